"""Which values to read from one set, and when."""

import asyncio
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from math import ceil, inf

from ..bus import Kind, Lane
from ..errors import NoReplyError
from ..models.commands import MUTE, POWER, SOURCE, SOURCE_FALLBACK, SOURCES, VOLUME
from ..models.profile import Profile
from .state import Store

# Seconds in which every wanted setting is read once: a minute, less a margin.
_CYCLE = 45.0
# A round takes at most this many, unless a long interval needs more.
_SETTINGS_PER_ROUND = 4

# One lost reply changes nothing. This many in a row make a value unknown.
_STRIKES = 3
# Seconds before a read that keeps getting silence is tried again. It doubles.
_BACKOFF = 8.0
_MAX_BACKOFF = 300.0
_MAX_MAIN_BACKOFF = 32.0

# Silence means standby after this many tries, over this many seconds.
_STANDBY_MISSES = 3
_STANDBY_SILENCE = 5.0
# A silent set is asked less often by this many seconds per set on its cable.
_SILENT_SPACING = 0.3

_MAIN = frozenset({POWER, *SOURCES, VOLUME, MUTE})


class Poller:
    """Reads a set in rounds. The answers reach the store through the lane."""

    def __init__(
        self, lane: Lane, profile: Profile, store: Store, set_count: Callable[[], int]
    ) -> None:
        """Start with everything unread."""
        self._now = asyncio.get_running_loop().time
        self._lane = lane
        self._settings = profile.settings
        self._store = store
        self._set_count = set_count
        self._read_at: dict[str, float] = {}
        self._retry_at: dict[str, float] = {}
        self._strikes: Counter[str] = Counter()
        self._once: set[str] = set()
        self._round_at = -inf
        self._credit = 0.0
        self._backlog = False
        self.on_round_due: Callable[[], None] = lambda: None

    def request_round(self) -> None:
        """Ask whoever runs the rounds not to wait for the next one's time."""
        self.on_round_due()

    @property
    def in_a_hurry(self) -> bool:
        """Whether the next round should not wait for a long poll interval."""
        state = self._store.state
        doubtful = self._lane.misses and state.is_on is not False
        return bool(self._backlog or doubtful)

    def read_again(self, key: str) -> None:
        """Read one value in the next round, even if it is not polled."""
        if key not in self._store.assumed:
            self._once.add(key)

    def read_all_again(self) -> None:
        """Treat every setting as unread: the set has started, or changed input."""
        self._read_at.clear()
        self._retry_at.clear()
        self._strikes.clear()

    def answered(self, key: str) -> None:
        """Note that the set has just given a value, or declined to."""
        self._read_at[key] = self._now()
        self._once.discard(key)
        self._retry_at.pop(key, None)
        del self._strikes[key]

    def failed(self, key: str) -> None:
        """Note a read that brought no value that can be used."""
        self._strikes[key] += 1
        self._once.discard(key)
        if (strikes := self._strikes[key]) > 1:
            limit = _MAX_MAIN_BACKOFF if key in _MAIN else _MAX_BACKOFF
            self._retry_at[key] = self._now() + min(
                _BACKOFF * 2 ** min(strikes - 2, 8), limit
            )
        self._read_at.pop(key, None)
        if strikes >= _STRIKES:
            self._store.update({key: None})

    def judge_silence(self) -> None:
        """Take sustained silence for standby."""
        lane = self._lane
        if self._store.state.is_on is None:
            # There is no state to protect from flicker.
            silent = lane.misses > 1
        else:
            silent = (
                lane.misses >= _STANDBY_MISSES
                and self._now() - lane.silent_since >= _STANDBY_SILENCE
            )
        if silent:
            self._store.forget(False, reachable=True, answering=False)

    async def round(
        self, wanted: Collection[str], interval: float, paused: Callable[[], bool]
    ) -> None:
        """Read power and, if the set is on, the main values and a few settings."""
        elapsed = self._now() - self._round_at
        resting = self._lane.misses and self._store.state.is_on is False
        if resting and elapsed < _SILENT_SPACING * (self._set_count() - 1):
            return
        self._round_at = self._now()
        self._backlog = False
        for key in self._keys(wanted, interval, elapsed):
            if paused():
                return
            await self._read(key)

    def _keys(
        self, wanted: Collection[str], interval: float, elapsed: float
    ) -> Iterator[str]:
        """Yield what to read next, each choice made after the previous answer."""
        yield POWER
        if self._lane.misses and not self._store.state.reachable:
            yield POWER
        for key in self._main(wanted):
            if not self._worth_reading:
                return
            if self._is_due(key):
                yield key
        for key in self._some_settings(wanted, interval, elapsed):
            if not self._worth_reading:
                return
            yield key

    @property
    def _worth_reading(self) -> bool:
        # Silence to one read may be the command's fault, but not to power as well.
        silent = POWER in self._strikes and self._lane.misses > 1
        return self._store.state.is_on is not False and not silent

    def _main(self, wanted: Collection[str]) -> Iterator[str]:
        # The values that an owner watches come before any that may get silence.
        yield from (key for key in (VOLUME, MUTE) if key in wanted)
        yield self._store.state.source_key
        values = self._store.state.values
        if SOURCE_FALLBACK in self._settings and values.keys().isdisjoint(SOURCES):
            yield SOURCE_FALLBACK

    def _some_settings(
        self, wanted: Collection[str], interval: float, elapsed: float
    ) -> list[str]:
        """Choose the unread settings, and this round's share of the rest."""
        # The input command that is not in use is worth asking now and then.
        slow = {*wanted, SOURCE} - {POWER, VOLUME, MUTE, self._store.state.source_key}
        slow -= self._store.assumed
        keys = sorted(
            (key for key in self._settings if key in slow and self._is_due(key)),
            key=lambda key: (self._read_at.get(key, -inf), self._strikes[key]),
        )
        most = max(_SETTINGS_PER_ROUND, ceil(len(keys) * interval / _CYCLE))
        self._credit = min(self._credit + len(keys) * min(elapsed / _CYCLE, 1), most)
        share = ceil(self._credit)
        self._credit -= share
        unread = sum(key not in self._read_at for key in keys)
        self._backlog = unread > most
        return list(
            dict.fromkeys([*self._once, *keys[: min(max(share, unread), most)]])
        )

    def _is_due(self, key: str) -> bool:
        return self._retry_at.get(key, -inf) <= self._now()

    async def _read(self, key: str) -> None:
        setting = self._settings[key]
        assert setting.query
        try:
            await self._lane.ask(Kind.POLL, setting.command, setting.query)
        except NoReplyError:
            if key == POWER:
                self._strikes[POWER] += 1
            else:
                self.failed(key)
            self.judge_silence()
