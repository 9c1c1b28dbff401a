"""Takes frames from the waiting room to the lane, when the set can take them."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field

from ..bus import QUEUE_LIMIT, Kind, Lane
from ..codec import ALL_SETS, Reply
from ..errors import LGError, NoReplyError, NotSentError, PortError, Reason
from ..models.profile import Profile
from ..models.relations import PAUSE_AFTER, keys_changed_by
from .calls import Call, Keys, Outgoing, Status
from .power import Hold, PowerReader, PowerSwitch, Readiness, State
from .room import KEY_CALLS, ReplacedError, WaitingRoom
from .signal import Signal
from .state import CAUSE, Store

# Seconds by which a script that does not wait may call `turn_on` after an action.
_GRACE = 0.5
# Seconds for the reply to a write that is only tried. Five times the slowest on record.
_TRIAL_TIMEOUT = 1.0


class _TryAgainError(Exception):
    """A frame was not taken, and goes back to waiting."""


@dataclass(eq=False)
class Dispatcher:
    """Decides when each of one set's frames may go, and sends it."""

    _lane: Lane
    _profile: Profile
    _store: Store
    _reader: PowerReader
    _power: PowerSwitch
    _readiness: Readiness
    _room: WaitingRoom
    _signal: Signal
    # For Set ID 0: the sets that it reaches.
    _others: Callable[[], list[Dispatcher]]
    _putting_back: set[asyncio.Task[None]] = field(default_factory=set, init=False)

    @property
    def is_switching(self) -> bool:
        """Whether the set is in the pause after a change of input or mode."""
        return self._readiness.hold is Hold.SWITCH

    async def wait_for_turn(self, frame: Outgoing | None = None) -> None:
        """Wait until the set would be sent this call's frame."""
        needs_on = frame is None or frame.needs_on

        def is_off() -> bool:
            return needs_on and not self._power.may_take_actions

        with self._room.call() as call:
            if sum(c.status is Status.QUEUED for c in self._room.calls) >= QUEUE_LIMIT:
                raise NotSentError(Reason.QUEUE_FULL, limit=QUEUE_LIMIT)
            call.frame = frame
            self._room.move(call, Status.QUEUED)
            try:
                while True:
                    await self._room.within_limit(
                        call, lambda: is_off() or self._may_go(call)
                    )
                    if not is_off():
                        return
                    await self.make_sure_it_is_on()
            finally:
                self._room.move(call, Status.RUNNING)

    async def make_sure_it_is_on(self) -> None:
        """Fail, unless the set turns out to be on or somebody turns it on."""
        power, link = self._power, self._lane.link
        with self._room.call() as call:
            grace = _GRACE if power.heading is False or link.fault else 0
            if await self._room.until(call, lambda: power.may_take_actions, grace):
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
                await self._room.until(call, lambda: reading.done() or power.changing)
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
        if self._power.changing or not self._room.calls.is_next(call):
            return False
        for other in (*self._room.calls, *self._room.other_calls()):
            # Until a frame is on the wire, the lane can replace it with a newer one.
            if other.goes_alone and not (
                call.replaces(other)
                and other in self._room.calls
                and not self._lane.is_sending(other.goes_alone)
            ):
                return False
        if self._lane.set_id == ALL_SETS:
            return not self._sets_are_busy(call)
        if any(call.must_follow(other) for other in self._room.other_calls()):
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
            call.awaited = [one.still_busy(call) for one in self._others()]
        call.awaited = [is_busy for is_busy in call.awaited if is_busy()]
        is_sending = any(
            other.status is Status.SENT for other in self._room.other_calls()
        )
        return bool(
            call.awaited
            or any(one.is_switching for one in self._others())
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
                for call in self._room.calls
            )

        return is_busy

    # Sending

    async def send(self, frame: Outgoing) -> Reply | None:
        """Send a frame in its turn, and return the set's OK or NG."""
        with self._room.call() as call:
            while True:
                await self.wait_for_turn(frame)
                reached = self._others() if self._lane.set_id == ALL_SETS else []
                if self._is_overtaken(call, frame) or self._room.calls.is_replaced(
                    call, frame
                ):
                    raise ReplacedError
                for one in (self, *reached):
                    one.note_written(call, frame)
                with suppress(_TryAgainError):
                    reply = await self._transmit(call, frame)
                    break
            call.awaited = None
            for one in reached:
                one.put_back(call, frame)
            return reply

    def _is_overtaken(self, call: Call, frame: Outgoing) -> bool:
        """Whether a later call wrote this value before a scene got round to it."""
        written = self._room.written.get(frame.slot)
        return bool(call.key and written and written[0] > call.place)

    def note_written(self, call: Call, frame: Outgoing) -> None:
        """Keep the latest wish for each value."""
        if frame.slot and not self._is_overtaken(call, frame):
            self._room.written[frame.slot] = call.place, frame

    def put_back(self, call: Call, frame: Outgoing) -> None:
        """Write this set's own value again, if a scene for all sets has undone it."""

        async def write(place: int, newer: Outgoing) -> None:
            with suppress(LGError), self._room.call(call.key, place=place):
                await self.send(newer)

        if self._is_overtaken(call, frame):
            task = asyncio.create_task(write(*self._room.written[frame.slot]))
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
        self._room.move(call, Status.SENT)
        try:
            await self._signal.until(
                lambda: (
                    answer.done()
                    or (self._wants_back(call) and not self._lane.is_sending(answer))
                )
            )
            if not answer.done():
                is_late = self._room.has_run_out(call)
                raise call.ended or (
                    self._room.too_long() if is_late else _TryAgainError
                )
            with suppress(*[NoReplyError] if is_trial and is_write else []):
                reply = answer.result()
                # The NG of a set that is not ready only means "not yet".
                if not is_trial or (reply and reply.ok):
                    return reply
            raise _TryAgainError
        finally:
            answer.cancel()
            call.goes_alone = None
            self._room.move(call, Status.RUNNING)

    def _wants_back(self, call: Call) -> bool:
        """Whether a frame should leave the lane again."""
        is_silent = self._lane.misses > 1
        if not call.ended:
            # Power must not wait for one frame after another to get silence, and
            # nor must a call whose time is up.
            return is_silent and (self._power.changing or self._room.has_run_out(call))
        # A running set still gets the few frames that were ahead of an off.
        return (
            is_silent
            or isinstance(call.ended, ReplacedError)
            or self._store.state.power is False
            or (
                call.keys is not Keys.NONE and self._room.calls.index(call) >= KEY_CALLS
            )
        )
