"""The latest exchanges with one set, byte for byte, for bug reports."""

from struct import Struct

from ..codec import Request

_EXCHANGES = 60
_BYTES = 200
_TIME = Struct("d")


class Journal:
    """A bounded record of what was sent, and of what came back after each frame."""

    def __init__(self) -> None:
        """Start empty."""
        # One short string of bytes each, as a cable may have a hundred journals.
        self._exchanges: list[bytes] = []

    def sent(self, request: Request, now: float) -> None:
        """Begin an exchange."""
        self._exchanges.append(_TIME.pack(now) + request.encode())
        del self._exchanges[:-_EXCHANGES]

    def received(self, data: bytes) -> None:
        """Add to the latest exchange."""
        self._exchanges[-1] = (self._exchanges[-1] + data)[:_BYTES]

    def export(self) -> list[tuple[float, bytes, bytes]]:
        """Return each exchange's time and its bytes both ways. They may be secret."""
        found = []
        for exchange in self._exchanges:
            sent, end, received = exchange[_TIME.size :].partition(b"\r")
            found.append((_TIME.unpack_from(exchange)[0], sent + end, received))
        return found
