"""The waiting room: the one place in which an action waits for its set.

An action waits here while its set is starting, not ready or switching, and holds
nothing meanwhile. So power and the polls never wait for it. Each wait ends in one of
four ways: the set takes the action, a newer wish replaces it, an off ends it, or it
has lasted as long as a start may.
"""

import asyncio
from collections import defaultdict
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress

from ..bus import QUEUE_LIMIT, Kind, Lane
from ..codec import ALL_SETS, Reply
from ..errors import LGError, NoReplyError, NotSentError, PortError, Reason
from ..models.profile import Profile
from ..models.relations import PAUSE_AFTER, Stage, keys_changed_by
from .calls import Call, Calls, Keys, Outgoing, Status
from .power import Hold, PowerReader, PowerSwitch, Readiness, State, Takes
from .signal import Signal
from .state import CAUSE, Store

# Calls for keys that may wait. Alexa sends ten volume steps at once.
KEY_CALLS = 10
# Calls that are made together arrive within a few turns of the event loop. This
# many take no time to speak of.
_TURNS = 10
# Seconds by which a script that does not wait may call `turn_on` after an action.
_GRACE = 0.5
# Seconds for the reply to a write that is only tried. Five times the slowest on record.
_TRIAL_TIMEOUT = 1.0


class _ReplacedError(Exception):
    """A newer wish has made a call pointless, so it succeeds without sending."""


class _TryAgainError(Exception):
    """A frame was not taken, and goes back to waiting."""


class WaitingRoom:
    """Lets one set's actions into its lane, in order, when the set can take them."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        power: PowerSwitch,
        readiness: Readiness,
        signal: Signal,
        others: Callable[[], list[WaitingRoom]],
    ) -> None:
        """Start empty. The `others` are the sets for Set ID 0, and the reverse."""
        self._lane = lane
        self._profile = profile
        self._store = store
        self._reader = reader
        self._power = power
        self._readiness = readiness
        self._signal = signal
        self._others = others
        self.calls = Calls()
        self._series: defaultdict[str, list[Call]] = defaultdict(list)
        # By slot: the place of the call that wrote it last, and its frame.
        self._written: dict[str | None, tuple[int, Outgoing]] = {}
        self._putting_back: set[asyncio.Task[None]] = set()
        self._is_closed = False

    @property
    def _is_open(self) -> bool:
        return not (self._power.changing or self._readiness.hold)

    @property
    def is_switching(self) -> bool:
        """Whether the set is in the pause after a change of input or mode."""
        return self._readiness.hold is Hold.SWITCH

    def line_is_clear(self) -> bool:
        """Whether no action is in the lane, and none has left the set deaf."""
        sending = any(call.status is Status.SENT for call in self.calls)
        return not sending and self._readiness.takes is not Takes.NOTHING

    def _other_calls(self) -> list[Call]:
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
        if sum(call.status is Status.QUEUED for call in self.calls) >= QUEUE_LIMIT:
            raise NotSentError(Reason.QUEUE_FULL, limit=QUEUE_LIMIT)
        call = Call(
            key, context, asyncio.current_task(), self._lane.clock(), place=place
        )
        self.calls.add(call)
        if self._is_closed:
            call.ended = NotSentError(Reason.CLOSED)
        try:
            with suppress(_ReplacedError):
                yield call
        except LGError as err:
            self._lane.journal.note(f"{key or 'an action'} failed: {err.reason}")
            raise
        finally:
            call.task, call.keys = None, Keys.NONE
            self._move(call, Status.OVER)
            self._leave(call, _TURNS if key and context else 0)

    def _leave(self, call: Call, turns: int) -> None:
        """Keep a scene's place for a moment, in case it has another call to make."""
        if turns:
            asyncio.get_running_loop().call_soon(self._leave, call, turns - 1)
        else:
            self.calls.remove(call)
            self._signal.notify()

    def _move(self, call: Call, status: Status) -> None:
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
            self._move(call, Status.ARRIVING)
            for _ in range(_TURNS):
                await asyncio.sleep(0)
            self._move(call, Status.STAGED)
            await self._signal.until(
                lambda: (
                    self.calls.stage_has_come(call)
                    or (power is False and not self._is_open)
                )
            )
            self._move(call, Status.RUNNING)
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
        self._written.clear()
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
            for call in (*self.calls, *self._other_calls()):
                if call.keys is Keys.VOLUME_STEPS and call.place < own.place:
                    call.ended = _ReplacedError()
        self._signal.notify()

    def close(self) -> None:
        """Fail every call, now and from now on."""
        self._is_closed = True
        for call in self.calls:
            call.ended = NotSentError(Reason.CLOSED)
        self._signal.notify()

    # Waiting

    async def _until(
        self, call: Call, condition: Callable[[], object], seconds: float | None = None
    ) -> bool:
        """Wait for a condition, unless the call is ended first."""
        met = await self._signal.until(lambda: call.ended or condition(), seconds)
        if call.ended:
            raise call.ended
        return met

    async def _within_limit(self, call: Call, condition: Callable[[], object]) -> None:
        """Wait for a condition, but no longer from the asking than a start may take."""
        while not await self._until(call, condition, 1):
            limit = self._power.longest_start
            if self._lane.clock() < call.since + limit:
                continue
            call.is_overdue = True
            if self._store.state.starting and not self._store.state.power:
                raise NotSentError(Reason.DID_NOT_START)
            # A set that only pauses between the frames ahead is getting on with it.
            is_starting = self._power.changing or self._readiness.hold is Hold.START
            if is_starting or call.status is not Status.QUEUED:
                raise NotSentError(Reason.WAITED_TOO_LONG, seconds=f"{limit:g}")

    async def pause(self, seconds: float) -> None:
        """Wait between two keys of a list."""
        with self.call() as call:
            await self._until(call, lambda: not seconds, seconds)
            call.since = self._lane.clock()

    @asynccontextmanager
    async def one_at_a_time(self, name: str) -> AsyncIterator[None]:
        """Wait for the earlier calls of a series whose frames must not mix."""
        series = self._series[name]
        with self.call() as call:
            series.append(call)
            try:
                await self._within_limit(call, lambda: series[0] is call)
                yield
            finally:
                series.remove(call)
                self._signal.notify()

    async def wait_for_turn(self, frame: Outgoing | None = None) -> None:
        """Wait until the set would be sent this call's frame."""
        needs_on = frame is None or frame.needs_on

        def is_off() -> bool:
            return needs_on and not self._power.may_take_actions

        with self.call() as call:
            call.frame = frame
            self._move(call, Status.QUEUED)
            try:
                while True:
                    await self._within_limit(
                        call, lambda: is_off() or self._may_go(call)
                    )
                    if not is_off():
                        return
                    await self.make_sure_it_is_on()
            finally:
                self._move(call, Status.RUNNING)

    async def make_sure_it_is_on(self) -> None:
        """Fail, unless the set turns out to be on or somebody turns it on."""
        power, link = self._power, self._lane.link
        with self.call() as call:
            grace = _GRACE if power.heading is False or link.fault else 0
            if await self._until(call, lambda: power.may_take_actions, grace):
                return
            if power.changing:
                raise NotSentError(Reason.IS_OFF)
            if link.fault:
                raise PortError(link.fault)
            # Its remote may have started it since the last poll. A set that was
            # talking in standby is given the time to come up.
            wait = self._reader.belief.state is State.STANDBY
            reading = asyncio.create_task(self._reader.is_on_now(wait=wait))
            reading.add_done_callback(self._reading_is_over)
            try:
                await self._until(call, lambda: reading.done() or power.changing)
            finally:
                reading.cancel()
            if not power.may_take_actions:
                raise NotSentError(Reason.IS_OFF)

    def _reading_is_over(self, reading: asyncio.Task[bool]) -> None:
        # A power request withdraws the reads, and then says what the set is doing.
        with suppress(asyncio.CancelledError, NotSentError):
            reading.result()
        self._signal.notify()

    def _may_go(self, call: Call) -> bool:
        frame = call.frame
        if self._power.changing or not self.calls.is_next(call):
            return False
        for other in (*self.calls, *self._other_calls()):
            # Until a frame is on the wire, the lane can replace it with a newer one.
            if other.goes_alone and not (
                call.replaces(other)
                and other in self.calls
                and not self._lane.is_sending(other.goes_alone)
            ):
                return False
        if self._lane.set_id == ALL_SETS:
            return not self._sets_are_busy(call)
        if any(call.must_follow(other) for other in self._other_calls()):
            return False
        if self._readiness.hold:
            return frame is not None and frame.kind in self._readiness.may_try
        return True

    def _switches(self, frame: Outgoing | None) -> bool:
        """Whether a frame may leave a set deaf for some seconds."""
        return frame is not None and not PAUSE_AFTER.isdisjoint(
            keys_changed_by(self._profile, frame.command, frame.data)
        )

    def _sets_are_busy(self, call: Call) -> bool:
        """Whether Set ID 0 must wait: for what is under way, and for short pauses."""
        if call.awaited is None:
            call.awaited = [room.still_busy(call) for room in self._others()]
        call.awaited = [is_busy for is_busy in call.awaited if is_busy()]
        is_sending = any(other.status is Status.SENT for other in self._other_calls())
        return bool(
            call.awaited
            or any(room.is_switching for room in self._others())
            or (is_sending and self._switches(call.frame) and not call.is_overdue)
        )

    def still_busy(self, later: Call) -> Callable[[], bool]:
        """Return a test of whether this set is still busy with what it is doing now."""
        changing = self._power.under_way()

        def is_busy() -> bool:
            if changing() or self._readiness.hold is Hold.START:
                # One set that does not come up must not cost the others their frame.
                return not (later.is_overdue or self._store.state.start_failed)
            return not self._store.state.start_failed and any(
                call.place < later.place
                and (call.key or call.status in (Status.QUEUED, Status.SENT))
                for call in self.calls
            )

        return is_busy

    # Sending

    async def send(self, frame: Outgoing) -> Reply | None:
        """Send a frame in its turn, and return the set's OK or NG."""
        with self.call() as call:
            while True:
                await self.wait_for_turn(frame)
                if self._is_overtaken(call, frame) or self.calls.is_replaced(
                    call, frame
                ):
                    raise _ReplacedError
                if frame.slot:
                    self._written[frame.slot] = call.place, frame
                with suppress(_TryAgainError):
                    reply = await self._transmit(call, frame)
                    break
            call.awaited = None
            for room in self._others() if self._lane.set_id == ALL_SETS else ():
                room.put_back(call, frame)
            return reply
        return None

    def _is_overtaken(self, call: Call, frame: Outgoing) -> bool:
        """Whether a later call wrote this value before a scene got round to it."""
        written = self._written.get(frame.slot)
        return bool(call.key and written and written[0] > call.place)

    def put_back(self, call: Call, frame: Outgoing) -> None:
        """Write this set's own value again, if a scene for all sets has undone it."""

        async def write(place: int, newer: Outgoing) -> None:
            with suppress(LGError), self.call(call.key, place=place):
                await self.send(newer)

        if self._is_overtaken(call, frame):
            task = asyncio.create_task(write(*self._written[frame.slot]))
            self._putting_back.add(task)
            task.add_done_callback(self._putting_back.discard)

    async def _transmit(self, call: Call, frame: Outgoing) -> Reply | None:
        """Put a frame in the lane. For a set that is not ready, that is a trial."""
        is_trial = self._readiness.hold is not None
        is_write = frame.kind is Kind.REPEATABLE
        self._readiness.may_try.clear()
        answer = self._lane.submit(
            Kind.ONCE if is_trial else frame.kind,
            frame.command,
            frame.data,
            key=frame.slot if is_write and not is_trial else None,
            fence=frame.fence,
            timeout=_TRIAL_TIMEOUT if is_trial and is_write else None,
            cause=CAUSE.get(),
        )
        answer.add_done_callback(lambda _: self._signal.notify())
        if is_trial or self._switches(frame):
            call.goes_alone = answer
        self._move(call, Status.SENT)
        try:
            await self._signal.until(
                lambda: (
                    answer.done()
                    or (self._wants_back(call) and not self._lane.is_sending(answer))
                )
            )
            if not answer.done():
                raise call.ended or _TryAgainError
            with suppress(*[NoReplyError] if is_trial and is_write else []):
                reply = answer.result()
                # The NG of a set that is not ready only means "not yet".
                if not is_trial or (reply and reply.ok):
                    return reply
            raise _TryAgainError
        finally:
            answer.cancel()
            call.goes_alone = None
            self._move(call, Status.RUNNING)

    def _wants_back(self, call: Call) -> bool:
        """Whether a frame should leave the lane again."""
        is_silent = self._lane.misses > 1
        if not call.ended:
            # Power must not wait for one frame after another to get silence.
            return is_silent and self._power.changing
        # A running set still gets the few frames that were ahead of an off.
        return (
            is_silent
            or isinstance(call.ended, _ReplacedError)
            or self._store.state.power is False
            or self.calls.index(call) >= KEY_CALLS
        )
