"""What happened to one set, byte for byte, for bug reports.

The latest exchanges cover less than a minute of polling. So failures and power
decisions are kept apart from them, each with the exchanges around it.
"""

import asyncio
from collections.abc import Iterable
from dataclasses import dataclass
from struct import Struct

from ..codec import Request

_EXCHANGES = 60
_BYTES = 200
_TIME = Struct("d")
_INCIDENTS = 60
# The exchanges that an incident keeps from before it, and from after it.
_BEFORE = 4
_AFTER = 2

# An exchange's time, and its bytes both ways. They may be secret.
type Exchange = tuple[float, bytes, bytes]


@dataclass(slots=True)
class Incident:
    """A failure or a decision."""

    at: float
    what: str
    # How many exchanges there had been by then.
    after: int
    packed: list[bytearray]
    times: int = 1

    @property
    def exchanges(self) -> list[Exchange]:
        """The exchanges around it."""
        return _unpack(self.packed)


class Journal:
    """A bounded record of what was sent, and of what came back after each frame."""

    def __init__(self) -> None:
        """Start empty."""
        self.incidents: list[Incident] = []
        # One short string of bytes each, as a cable may have a hundred journals.
        self._exchanges: list[bytearray] = []
        self._count = 0

    def sent(self, request: Request, now: float) -> None:
        """Begin an exchange."""
        self._exchanges.append(bytearray(_TIME.pack(now) + request.encode()))
        del self._exchanges[:-_EXCHANGES]
        self._count += 1
        for incident in reversed(self.incidents):
            if incident.after + _AFTER < self._count:
                break
            incident.packed.append(self._exchanges[-1])

    def received(self, data: bytes) -> None:
        """Add to the latest exchange."""
        self._exchanges[-1] += data[: _BYTES - len(self._exchanges[-1])]

    def note(self, what: str) -> None:
        """Keep an incident. One that repeats is only counted."""
        if self.incidents and self.incidents[-1].what == what:
            self.incidents[-1].times += 1
            return
        now = asyncio.get_running_loop().time()
        before = self._exchanges[-_BEFORE:]
        self.incidents.append(Incident(now, what, self._count, before))
        del self.incidents[:-_INCIDENTS]

    def export(self) -> list[Exchange]:
        """Return the latest exchanges."""
        return _unpack(self._exchanges)


def _unpack(packed: Iterable[bytearray]) -> list[Exchange]:
    found = []
    for exchange in packed:
        sent, end, received = bytes(exchange[_TIME.size :]).partition(b"\r")
        found.append((_TIME.unpack_from(exchange)[0], sent + end, received))
    return found
