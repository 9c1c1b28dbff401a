"""How long a set takes to answer, learned from its replies."""

from collections import deque
from statistics import median

# Seconds. They apply until a first reply has been timed.
_FIRST_TYPICAL = 0.04
FIRST_OVERDUE = 0.2
_FIRST_TIMEOUT = 1.0

_MIN_TIMEOUT = 0.3
# USB adapters hold bytes back for up to 16 ms.
_JITTER = 0.02


class ReplyTimer:
    """The recent reply times of one set, or of a whole cable."""

    def __init__(self, cable: ReplyTimer | None = None) -> None:
        """Take the cable's timer as a guess for a set that has not answered yet."""
        self.samples: deque[float] = deque(maxlen=12)
        self._cable = cable
        self._overdue = FIRST_OVERDUE

    def add(self, seconds: float) -> None:
        """Learn from one reply."""
        self.samples.append(seconds)
        # One very slow reply is an accident; two are a habit.
        slow = sorted(self.samples)[-2 if len(self.samples) > 2 else -1]
        self._overdue = slow * 1.5 + _JITTER
        if self._cable:
            self._cable.add(seconds)

    @property
    def typical(self) -> float:
        """The time that an exchange usually takes."""
        return median(self.samples) if self.samples else _FIRST_TYPICAL

    @property
    def overdue(self) -> float:
        """The time after which a reply is unlikely, and others may use the line."""
        if self._cable and not self.samples:
            return self._cable.overdue
        return self._overdue

    @property
    def timeout(self) -> float:
        """The time after which a read has got silence."""
        least = _MIN_TIMEOUT if self.samples else _FIRST_TIMEOUT
        return max(least, self.overdue * 1.25)
