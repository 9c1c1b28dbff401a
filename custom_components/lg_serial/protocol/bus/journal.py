"""The latest exchanges with one set, byte for byte, for bug reports."""

import re
from struct import Struct

from ..codec import Request

_EXCHANGES = 60
_BYTES = 200
_TIME = Struct("d")
# Only a serial number is this long after the letter y. It may arrive late,
# during another exchange, so it is found by its shape.
_SERIAL_NUMBER = re.compile(rb"(y +\w+ +OK ?)[0-9a-wyz]{3,}", re.IGNORECASE)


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

    def export(self, now: float) -> list[dict[str, float | str]]:
        """Return the record, oldest first, without the set's serial number."""
        return [_exported(exchange, now) for exchange in self._exchanges]


def _exported(exchange: bytes, now: float) -> dict[str, float | str]:
    sent, end, received = exchange[_TIME.size :].partition(b"\r")
    return {
        "seconds_ago": round(now - _TIME.unpack_from(exchange)[0], 3),
        "sent": (sent + end).decode(),
        "received": _SERIAL_NUMBER.sub(rb"\1**REDACTED**", received).decode(
            "ascii", "backslashreplace"
        ),
    }
