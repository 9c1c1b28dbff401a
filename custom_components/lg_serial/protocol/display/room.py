"""The waiting room: the one place in which an action waits for its set.

An action waits here while its set is starting, not ready or switching, and holds
nothing meanwhile. So power and the polls never wait for it. Each wait ends in one of
four ways: the set takes the action, a newer wish replaces it, an off ends it, or it
has lasted as long as a start may.

`calls` has the order among the calls, and `dispatch` decides when a frame may go.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from dataclasses import dataclass, field

from ..bus import Lane
from ..errors import LGError, NotSentError, Reason
from ..models.relations import Stage
from .calls import Call, Calls, Keys, Outgoing, Status
from .power import Hold, PowerSwitch, Readiness, Takes
from .signal import Signal
from .state import Store

# Calls for keys that may wait. Alexa sends ten volume steps at once.
KEY_CALLS = 10
# Calls that are made together arrive within a few turns of the event loop. This
# many take no time to speak of.
_TURNS = 10


class ReplacedError(Exception):
    """A newer wish has made a call pointless, so it succeeds without sending."""


@dataclass(eq=False)
class WaitingRoom:
    """Holds one set's calls, from the asking until they have ended."""

    _lane: Lane
    _store: Store
    _power: PowerSwitch
    _readiness: Readiness
    _signal: Signal
    # The sets' rooms for Set ID 0, and its room for a set.
    _others: Callable[[], list[WaitingRoom]]
    calls: Calls = field(default_factory=Calls, init=False)
    # By slot: the place of the call that wrote it last, and its frame.
    written: dict[str | None, tuple[int, Outgoing]] = field(
        default_factory=dict, init=False
    )
    _series: dict[str, list[Call]] = field(default_factory=dict, init=False)
    _is_closed: bool = field(default=False, init=False)

    @property
    def _is_open(self) -> bool:
        return not (self._power.changing or self._readiness.hold)

    def line_is_clear(self) -> bool:
        """Whether no action is in the lane, and none has left the set deaf."""
        sending = any(call.status is Status.SENT for call in self.calls)
        return not sending and self._readiness.takes is not Takes.NOTHING

    def other_calls(self) -> list[Call]:
        """Return the calls in the other rooms that bear on this one."""
        return [call for room in self._others() for call in room.calls]

    # Coming and going

    def _current(self) -> Call | None:
        task = asyncio.current_task()
        return next((call for call in self.calls if call.task is task), None)

    @contextmanager
    def call(
        self, key: str = "", context: object = None, place: int = 0
    ) -> Iterator[Call]:
        """Be one call. Used inside another, it is a part of that one."""
        if call := self._current():
            yield call
            return
        call = Call(
            key, context, asyncio.current_task(), self._lane.clock(), place=place
        )
        self.calls.add(call)
        if self._is_closed:
            call.ended = NotSentError(Reason.CLOSED)
        try:
            with suppress(ReplacedError):
                yield call
        except LGError as err:
            self._lane.journal.note(f"{key or 'an action'} failed: {err.reason}")
            raise
        finally:
            call.task, call.keys = None, Keys.NONE
            self.move(call, Status.OVER)
            self._leave(call, _TURNS if key and context else 0)

    def _leave(self, call: Call, turns: int) -> None:
        """Keep a scene's place for a moment, in case it has another call to make."""
        if turns:
            asyncio.get_running_loop().call_soon(self._leave, call, turns - 1)
        else:
            self.calls.remove(call)
            self._signal.notify()

    def move(self, call: Call, status: Status) -> None:
        """Say where a call is now."""
        call.status = status
        self._signal.notify()

    @asynccontextmanager
    async def call_among_others(
        self, key: str, context: object, power: bool | None
    ) -> AsyncIterator[None]:
        """Be one of the calls that share a context, and wait for the earlier stages."""
        with self.call(key, context) as call:
            if power is False:
                # A scene's off comes last, as the set takes nothing afterwards.
                call.stage = Stage.LAST
            for earlier in self.calls if power else ():
                if earlier.key == key:
                    # Opposite requests keep their order.
                    earlier.stage = Stage.POWER
            self.move(call, Status.ARRIVING)
            for _ in range(_TURNS):
                await asyncio.sleep(0)
            self.move(call, Status.STAGED)
            await self._signal.until(
                lambda: (
                    self.calls.stage_has_come(call)
                    or (power is False and not self._is_open)
                )
            )
            self.move(call, Status.RUNNING)
            yield

    def expect_keys(self, keys: Keys) -> None:
        """Say that this call presses keys. Taps beyond the limit are refused."""
        pressing = sum(call.keys is not Keys.NONE for call in self.calls)
        if pressing >= KEY_CALLS and not (self._is_open and self._power.heading):
            raise NotSentError(Reason.QUEUE_FULL, limit=KEY_CALLS)
        with self.call() as call:
            call.keys = keys

    # Ending calls

    def end_all(self, reason: Reason) -> bool:
        """Fail what has been asked for so far, and say whether anything waited."""
        self.written.clear()
        own = self._current()
        ending = [
            call
            for call in self.calls
            if call.status is not Status.ARRIVING
            and not (own and own.place == call.place)
        ]
        for call in ending:
            call.ended = call.ended or NotSentError(reason)
        self._signal.notify()
        return any(call.status is Status.QUEUED for call in ending)

    def drop_volume_steps(self) -> None:
        """Drop the earlier steps that still wait, for a mute or a level."""
        with self.call() as own:
            for call in (*self.calls, *self.other_calls()):
                if call.keys is Keys.VOLUME_STEPS and call.place < own.place:
                    call.ended = ReplacedError()
        self._signal.notify()

    def close(self) -> None:
        """Fail every call, now and from now on."""
        self._is_closed = True
        for call in self.calls:
            call.ended = NotSentError(Reason.CLOSED)
        self._signal.notify()

    # Waiting

    async def until(
        self, call: Call, condition: Callable[[], object], seconds: float | None = None
    ) -> bool:
        """Wait for a condition, unless the call is ended first."""
        met = await self._signal.until(lambda: call.ended or condition(), seconds)
        if call.ended:
            raise call.ended
        return met

    async def within_limit(self, call: Call, condition: Callable[[], object]) -> None:
        """Wait for a condition, but no longer from the asking than a start may take."""
        while not await self.until(call, condition, 1):
            if not self.has_run_out(call):
                continue
            call.is_overdue = True
            # A set that only pauses between the frames ahead is getting on with it.
            is_starting = self._power.changing or self._readiness.hold is Hold.START
            if is_starting or call.status is not Status.QUEUED:
                raise self.too_long()

    def has_run_out(self, call: Call) -> bool:
        """Whether a call has waited as long as a start may take."""
        return self._lane.clock() >= call.since + self._power.longest_start

    def too_long(self) -> NotSentError:
        """Return the error for a call that has."""
        if self._store.state.starting and not self._store.state.power:
            return NotSentError(Reason.DID_NOT_START)
        seconds = f"{self._power.longest_start:g}"
        return NotSentError(Reason.WAITED_TOO_LONG, seconds=seconds)

    async def pause(self, seconds: float) -> None:
        """Wait between two keys of a list."""
        with self.call() as call:
            await self.until(call, lambda: not seconds, seconds)
            call.since = self._lane.clock()

    @asynccontextmanager
    async def one_at_a_time(self, name: str) -> AsyncIterator[None]:
        """Wait for the earlier calls of a series whose frames must not mix."""
        series = self._series.setdefault(name, [])
        with self.call() as call:
            series.append(call)
            try:
                await self.within_limit(call, lambda: series[0] is call)
                yield
            finally:
                series.remove(call)
                self._signal.notify()
