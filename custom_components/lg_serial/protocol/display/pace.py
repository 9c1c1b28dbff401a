"""How a cable's time for polling is divided among its sets and their values."""

from dataclasses import dataclass

# Seconds in which every setting is read: a minute, and on a crowded cable ten,
# each less a margin.
_CYCLE = 45.0
_SLOWEST_CYCLE = 570.0
# The least that a round reads: power, half of the main values, and now and then a
# setting. When even that does not fit, rounds follow each other without a pause.
_SMALLEST_ROUND = 2.8
# A silent set is asked less often by this many seconds for each other set.
_SILENT_SPACING = 0.3
_GOLDEN_RATIO = 0.618


@dataclass(frozen=True, slots=True)
class Load:
    """What a cable has to carry, as one of its sets sees it."""

    interval: float
    reads_per_second: float
    running: int
    resting: int

    @property
    def reads_per_round(self) -> float:
        """What a running set can read in one interval. The others take one read."""
        capacity = self.interval * self.reads_per_second - self.resting
        return capacity / max(self.running, 1)

    @property
    def round_deadline(self) -> float:
        """The seconds from one round until the next goes before a search or survey."""
        reads = self.running * _SMALLEST_ROUND + self.resting
        return max(self.interval + 1, 2 * reads / self.reads_per_second)

    @property
    def silent_spacing(self) -> float:
        """The least time between two rounds of a silent set."""
        return _SILENT_SPACING * (self.running + self.resting - 1)


class Pace:
    """Turns one set's shares, which are fractions, into whole reads."""

    def __init__(self, set_id: int) -> None:
        """Start out of step with the other sets, so that their long rounds spread."""
        self._main = set_id * _GOLDEN_RATIO % 1
        self._slow = set_id * _GOLDEN_RATIO**2 * 3 % 1

    def shares(
        self, load: Load, elapsed: float, main: int, slow: int
    ) -> tuple[int, int]:
        """Return how many of the main and of the slow values a round reads."""
        least = slow * min(elapsed / _SLOWEST_CYCLE, 1)
        spare = load.reads_per_round - 1
        main_share = max(main / 2, min(main, spare - least))
        slow_share = max(
            least, min(slow * min(elapsed / _CYCLE, 1), spare - main_share)
        )
        main_count, self._main = divmod(self._main + main_share, 1)
        slow_count, self._slow = divmod(self._slow + slow_share, 1)
        return int(main_count), int(slow_count)
