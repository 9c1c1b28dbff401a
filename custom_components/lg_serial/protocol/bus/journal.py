"""The latest exchanges with one set, byte for byte, for bug reports."""

from collections import deque
from dataclasses import dataclass
import re

from ..codec import Request

_EXCHANGES = 60
_BYTES = 160
# Only a serial number is this long after the letter y. It may arrive late,
# during another exchange, so it is found by its shape.
_SERIAL_NUMBER = re.compile(rb"(y +\w+ +OK ?)[0-9a-wyz]{3,}", re.IGNORECASE)


@dataclass(slots=True)
class _Exchange:
    at: float
    request: Request
    received: bytes = b""


class Journal:
    """A bounded record of what was sent, and of what came back after each frame."""

    def __init__(self) -> None:
        """Start empty."""
        self._exchanges: deque[_Exchange] = deque(maxlen=_EXCHANGES)

    def sent(self, request: Request, now: float) -> None:
        """Begin an exchange."""
        self._exchanges.append(_Exchange(now, request))

    def received(self, data: bytes) -> None:
        """Add to the latest exchange."""
        latest = self._exchanges[-1]
        latest.received = (latest.received + data)[:_BYTES]

    def export(self, now: float) -> list[dict[str, float | str]]:
        """Return the record, oldest first, without the set's serial number."""
        return [
            {
                "seconds_ago": round(now - exchange.at, 3),
                "sent": exchange.request.encode().decode(),
                "received": _SERIAL_NUMBER.sub(
                    rb"\1**REDACTED**", exchange.received
                ).decode("ascii", "backslashreplace"),
            }
            for exchange in self._exchanges
        ]
