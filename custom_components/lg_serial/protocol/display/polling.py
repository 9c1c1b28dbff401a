"""Which values to read from one set, and when.

Rounds keep the known values fresh, at the pace that the cable allows. Beside
them, values that are unknown or stale are caught up on at once.
"""

import asyncio
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from math import inf

from ..bus import Kind, Lane, Rank, Urgency
from ..codec import Reply
from ..errors import LGError, NoReplyError, NotSentError, Reason
from ..models.commands import MUTE, POWER, SOURCE, SOURCE_FALLBACK, SOURCES, VOLUME
from ..models.profile import Profile
from .pace import Load, Pace
from .power import PowerReader, State
from .state import Store

# One lost reply changes nothing. This many in a row make a value unknown.
_STRIKES = 3
# Seconds before a read that keeps getting silence is tried again. It doubles, up to
# the second figure, or the third for input, volume and mute. All are our choice.
_BACKOFF = 8.0
_MAX_BACKOFF = 300.0
_MAX_MAIN_BACKOFF = 32.0
# Seconds after a change of input at which its picture is read once more. A set may
# still be switching, and give the old picture, when it acknowledges the input.
_SECOND_LOOK = 3.5
# A value that an owner is looking at is asked for this often more, this far apart.
_INSISTS = 3
_INSIST_EVERY = 0.6

# The values that an owner watches come before any that may get silence.
_MAIN = (VOLUME, MUTE, *SOURCES)


class Poller:
    """Reads one set. The answers reach the store through the lane."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        *,
        paused: Callable[[], bool],
        request_round: Callable[[], None],
    ) -> None:
        """Start with everything unread. Nothing is read while `paused`.

        `request_round` asks whoever runs the rounds not to wait for the next one.
        """
        self.request_round = request_round
        self._loop = asyncio.get_running_loop()
        self._lane = lane
        self._settings = profile.settings
        self._store = store
        self._reader = reader
        self._paused = paused
        self._pace = Pace(lane.set_id)
        self._polled: Collection[str] = ()
        self._once: Collection[str] = ()
        self._asked_at: dict[str, float] = {}
        self._retry_at: dict[str, float] = {}
        self._strikes: Counter[str] = Counter()
        self._stale: dict[str, Rank] = {}
        self._catching_up: asyncio.Task[None] | None = None
        self._unsure: set[str] = set()
        self._second_look: asyncio.TimerHandle | None = None
        self._insisting: Counter[str] = Counter()
        self._next_try: asyncio.TimerHandle | None = None
        self._round_at = -inf
        self._answers: set[asyncio.Future[Reply]] = set()

    async def close(self) -> None:
        """Stop reading."""
        for timer in (self._second_look, self._next_try):
            if timer:
                timer.cancel()
        if self._catching_up:
            self._catching_up.cancel()
            await self.caught_up()

    def readiness_changed(self) -> None:
        """Take back the reads that a set would miss, or go on once it is ready."""
        for answer in () if self._store.state.ready else self._answers:
            if not (answer.done() or self._lane.is_sending(answer)):
                answer.set_exception(NotSentError(Reason.BUSY))
        self.read_again()

    # Catching up

    def read_again(self, *keys: str, rank: Rank = Rank.CHANGED) -> None:
        """Read these values now, even if they are not polled."""
        for key in keys:
            if key in self._settings and key not in self._store.assumed:
                self._stale[key] = min(rank, self._stale.get(key, rank))
        idle = self._catching_up is None or self._catching_up.done()
        if self._stale and idle and self._worth_reading:
            self._catching_up = self._loop.create_task(
                self._catch_up(), name="lg_serial catching up"
            )

    def read_all_again(self) -> None:
        """Treat every value as unread, since the set has started."""
        self._asked_at.clear()
        self._insisting.clear()
        self._read_unread()

    def read_unknown(self, also: Collection[str]) -> None:
        """Ask again for what the set declined, as it now gives other things."""
        values = self._store.state.values
        asked = (key for key in self._wanted if key in self._asked_at)
        self.read_again(*(key for key in asked if key in also or key not in values))

    def insist(self, *keys: str) -> None:
        """Ask a few more times for these, if their next reads bring no value."""
        for key in keys:
            self._insisting[key] = _INSISTS + 1

    def _try_again(self) -> None:
        self._next_try = None
        self.read_again(*(key for key in self._wanted if key in self._insisting))

    def read_twice(self, keys: Collection[str]) -> None:
        """Read those of these values that are in use: now, and a little later."""
        wanted = [key for key in self._wanted if key in keys]
        self.read_again(*wanted)
        self._unsure.update(wanted)
        if self._second_look:
            self._second_look.cancel()
        self._second_look = self._loop.call_later(_SECOND_LOOK, self._look_again)

    def _look_again(self) -> None:
        self.read_again(*(key for key in self._wanted if key in self._unsure))
        self._unsure.clear()

    async def caught_up(self, seconds: float | None = None) -> None:
        """Wait for the stale values to be read."""
        if self._catching_up and not self._catching_up.done():
            await asyncio.wait([self._catching_up], timeout=seconds)

    def _read_unread(self) -> None:
        unread = [key for key in self._wanted if key not in self._asked_at]
        self.insist(*(key for key in unread if key in _MAIN and key not in self._stale))
        self.read_again(*unread, rank=Rank.UNREAD)

    async def _catch_up(self) -> None:
        # A lost port or a power change ends it. The next round takes it up again.
        with suppress(LGError):
            while self._stale and self._worth_reading:
                key = min(self._stale, key=self._place)
                await self._read(key, Urgency(self._stale[key]))

    def _place(self, key: str) -> tuple[int, ...]:
        """Order the stale values. One that is still shown can wait."""
        known = key in self._store.state.values
        return self._stale[key], self._strikes[key], key not in _MAIN, known

    # Rounds

    async def round(
        self, polled: Collection[str], once: Collection[str], load: Load
    ) -> None:
        """Read power and, if the set is on, its share of the other values."""
        self._polled, self._once = polled, once
        belief = self._reader.belief
        resting = self._lane.misses and belief.is_on is False
        if resting and self._loop.time() < self._round_at + load.silent_spacing:
            return
        urgency = Urgency(
            Rank.ROUTINE, self._round_at + load.round_deadline, paced=True
        )
        found = await self._reader.poll(urgency, load.interval)
        elapsed, self._round_at = self._loop.time() - self._round_at, self._loop.time()
        if found is not State.ON:
            return
        self._read_unread()
        for key in self._choose(load, elapsed):
            if self._worth_reading and key not in self._stale:
                await self._read(key, urgency)
        await self.caught_up(load.interval)

    def _choose(self, load: Load, elapsed: float) -> list[str]:
        """Return this round's reads: of each kind, those asked longest ago."""
        due = [
            key
            for key in self._wanted
            if key not in self._stale
            and self._is_due(key)
            and (key not in self._once or self._strikes[key])
        ]
        source_key = self._store.state.source_key
        main = [key for key in due if key in (VOLUME, MUTE, source_key)]
        slow = [key for key in due if key not in main]
        main_count, slow_count = self._pace.shares(load, elapsed, len(main), len(slow))
        chosen = {
            *self._oldest(main, main_count),
            *self._oldest(slow, slow_count),
            *self._oldest([key for key in slow if self._strikes[key]], 1),
        }
        return [key for key in due if key in chosen]

    def _oldest(self, keys: Iterable[str], count: int) -> list[str]:
        return sorted(keys, key=lambda key: self._asked_at.get(key, -inf))[:count]

    @property
    def _wanted(self) -> list[str]:
        """The values in use.

        Sets have two commands for the input, and some answer only the older one.
        The newer is asked even then, as its NG may only have meant "not now".
        """
        keys = {*self._polled, *self._once, SOURCE, self._store.state.source_key}
        keys -= {POWER, *self._store.assumed}
        ordered = dict.fromkeys((*_MAIN, *self._settings))
        return [key for key in ordered if key in keys and key in self._settings]

    @property
    def _worth_reading(self) -> bool:
        # Silence to one read may be the command's fault, but not to several.
        return (
            self._reader.belief.state is State.ON
            and self._store.state.ready
            and self._lane.misses < _STRIKES
            and not self._paused()
        )

    # Single reads

    async def _read(self, key: str, urgency: Urgency) -> None:
        setting = self._settings[key]
        assert setting.query
        answer = self._lane.ask(Kind.POLL, setting.command, setting.query, urgency)
        self._answers.add(answer)
        try:
            await answer
        except NoReplyError:
            self.failed(key)
        finally:
            self._answers.discard(answer)
        was_insisting = self._next_try is not None
        self._go_on_insisting(key)
        declined = not self._lane.misses and self._worth_reading
        if declined and self._next_try and not was_insisting:
            # A set says NG in standby too. It may have gone off, and asking for this
            # value again and again must not keep that from being seen.
            await self._reader.read_once()
        if (
            key == SOURCE
            and SOURCE_FALLBACK in self._settings
            and self._store.state.values.keys().isdisjoint(SOURCES)
            and self._is_due(SOURCE_FALLBACK)
        ):
            await self._read(SOURCE_FALLBACK, urgency)

    def _go_on_insisting(self, key: str) -> None:
        left = self._insisting.pop(key, 0) - 1
        if left <= 0 or key in self._store.state.values:
            self._store.expected.pop(key, None)
            return
        self._insisting[key] = left
        self._next_try = self._next_try or self._loop.call_later(
            _INSIST_EVERY, self._try_again
        )

    def _is_due(self, key: str) -> bool:
        return self._retry_at.get(key, -inf) <= self._loop.time()

    def answered(self, key: str) -> None:
        """Note that the set has just given a value, or declined to."""
        self._note_asked(key)
        self._retry_at.pop(key, None)
        del self._strikes[key]

    def failed(self, key: str) -> None:
        """Note a read that brought no value that can be used."""
        self._note_asked(key)
        self._strikes[key] += 1
        if (strikes := self._strikes[key]) > 1:
            limit = _MAX_MAIN_BACKOFF if key in _MAIN else _MAX_BACKOFF
            self._retry_at[key] = self._loop.time() + min(
                _BACKOFF * 2 ** min(strikes - 2, 8), limit
            )
        if strikes >= _STRIKES:
            self._store.update({key: None})

    def _note_asked(self, key: str) -> None:
        self._asked_at[key] = self._loop.time()
        self._stale.pop(key, None)
