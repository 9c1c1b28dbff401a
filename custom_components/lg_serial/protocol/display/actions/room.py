"""The waiting room, in which one set's actions wait for their turn.

An action that waits here holds no lock, so power and the polls never wait for it.
The room decides nothing itself. It tells the `Order` what happens, and puts the frame
that the order chooses into the set's lane on the bus.

The room has at most one frame in the lane. While that frame still waits for the
cable, it is only an offer, which is taken back if the order changes its choice.
"""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from copy import copy
import logging

from ...bus import Kind, Lane
from ...codec import Reply
from ...errors import LGError, NotSentError, Reason
from ..signal import Signal
from ..state import CAUSE
from .calls import Call, Keys, Outgoing, Snapshot, Status, Turn, Wait
from .order import Order, Outcome, ReplacedError

_LOGGER = logging.getLogger(__package__)

# Calls that are made together arrive within a few turns of the event loop. This
# many take no time to speak of.
_TURNS = 10
# Seconds for the reply to a trial. That is five times the slowest on record.
_TRIAL_TIMEOUT = 1.0
# Seconds between two looks at whether a call has become overdue.
TICK = 1.0


class WaitingRoom:
    """Holds one set's calls, from the asking until they have ended."""

    def __init__(
        self, lane: Lane, signal: Signal, look: Callable[[], Snapshot]
    ) -> None:
        """Start empty. `look` returns a snapshot of the set."""
        self.order = Order(self._tell)
        self._loop = asyncio.get_running_loop()
        self._lane = lane
        self._signal = signal
        self._look = look
        self._call_of: dict[object, Call] = {}
        # For each caller that waits: how it is told, and the cause of its action.
        self._waiters: dict[Call, tuple[asyncio.Future[Outcome], object]] = {}
        self._logged: dict[Call, Wait] = {}
        # The turn whose frame is in the lane, and the answer that it will get.
        self.in_lane: Turn | None = None
        self._answer: asyncio.Future[Reply | None] | None = None
        self._stalled_since: float | None = None
        self._soon: asyncio.Handle | None = None
        self._tick: asyncio.Handle | None = None
        self._is_closed = False
        signal.listen(self.wake)

    # Coming and going

    @contextmanager
    def call(
        self, key: str = "", context: object = None, place: int = 0
    ) -> Iterator[Call]:
        """Make a block of code one call. Inside another call, it is part of that."""
        if call := self._call_of.get(task := asyncio.current_task()):
            yield call
            return
        # The time that has passed so far must not count against the new call.
        self._count_time()
        call = self._call_of[task] = Call(key, context, place)
        self.order.add(call)
        if self._is_closed:
            call.ended = NotSentError(Reason.CLOSED)
        try:
            with suppress(ReplacedError):
                yield call
        except LGError as err:
            self._lane.journal.note(f"{key or 'an action'} failed: {err.reason}")
            raise
        finally:
            del self._call_of[task]
            call.status, call.keys, call.keys_left = Status.OVER, Keys.NONE, None
            self.wake()
            self._leave(call, _TURNS if key and context else 0)

    def _leave(self, call: Call, turns: int) -> None:
        """Keep a scene's place for a moment, in case it has another call to make."""
        if turns:
            self._loop.call_soon(self._leave, call, turns - 1)
        else:
            self.order.calls.remove(call)
            self._logged.pop(call, None)
            self._signal.notify()

    @asynccontextmanager
    async def call_among_others(
        self, key: str, context: object, power: bool | None
    ) -> AsyncIterator[None]:
        """Be one of the calls that share a context, and wait for the earlier stages."""
        with self.call(key, context) as call:
            if power is not None:
                self.order.ask_for_power(call, on=power)
            call.status = Status.ARRIVING
            self.wake()
            for _ in range(_TURNS):
                await asyncio.sleep(0)
            call.status = Status.STAGED
            await self._outcome(call)
            call.status = Status.RUNNING
            self.wake()
            yield

    @contextmanager
    def keeping_turn(self) -> Iterator[Call]:
        """Let no other call's frame come between the frames that a block sends."""
        with self.call() as call:
            is_outermost, call.keeps_turn = not call.keeps_turn, True
            error = None
            try:
                yield call
            except LGError as err:
                error = err
                raise
            finally:
                if is_outermost:
                    self.order.give_up_turn(call, error)
                    self._changed()

    def has_turn(self, call: Call) -> bool:
        """Whether a call has the set to itself."""
        return self.order.turn is not None and self.order.turn.call is call

    def expect_keys(self, keys: Keys) -> None:
        """Say that the present call presses keys. Taps beyond the limit are refused."""
        with self.call() as call:
            self.order.expect_keys(call, keys, self._look())

    # Waiting

    async def send(self, frame: Outgoing) -> Reply | None:
        """Send a frame in its turn, and return the set's OK or NG."""
        with self.call() as call:
            self.order.ask(call, frame, self._look())
            try:
                return await self._outcome(call)
            finally:
                if call.frame:
                    self.order.withdraw(call)
                    self.advance()

    async def _outcome(self, call: Call) -> Reply | None:
        future: asyncio.Future[Outcome] = self._loop.create_future()
        self._waiters[call] = future, CAUSE.get()
        try:
            self.advance()
            outcome = await future
        finally:
            del self._waiters[call]
        if isinstance(outcome, Exception):
            # Many callers may get one error, and each needs a traceback of its own.
            raise copy(outcome)
        return outcome

    def _tell(self, call: Call, outcome: Outcome) -> None:
        if not (future := self._waiters[call][0]).done():
            future.set_result(outcome)

    async def until(
        self, condition: Callable[[], object], seconds: float | None = None
    ) -> bool:
        """Wait for a condition, unless the present call is ended first."""
        with self.call() as call:
            met = await self._signal.until(lambda: call.ended or condition(), seconds)
            if call.ended:
                raise call.ended
        return met

    async def pause(self, seconds: float) -> None:
        """Wait between two keys of a list. The next key gets a limit of its own."""
        with self.call() as call:
            await self.until(lambda: not seconds, seconds)
            self._count_time()
            if call.waited < self._look().limit:
                call.waited = 0

    # Ending calls

    def make_way_for_power(self) -> None:
        """Note that a request for power is about to be made."""
        self.order.make_way_for_power(self._look())

    def end_all(self, reason: Reason) -> None:
        """Fail what has been asked for so far, because the set is off or going off."""
        by = self._call_of.get(asyncio.current_task())
        self.order.turn_off(reason, by)
        self._changed()

    def before_start(self, *, off_was_asked: bool) -> None:
        """Let the present call start the set, unless a later off has ended the call.

        A toggle may only just have found the set off. That ended every call, but it
        must not end the one that is about to turn the set on.
        """
        with self.call() as call:
            if call.ended and (off_was_asked or self._is_closed):
                raise call.ended
            call.ended = None

    def drop_volume_steps(self, place: int | None = None) -> None:
        """Drop the steps that wait before a place, by default the present call's."""
        with self.call() as call:
            self.order.drop_volume_steps(place or call.place)
        self._changed()

    def close(self) -> None:
        """Fail every call, now and from now on."""
        self._is_closed = True
        self.order.end(self.order.calls, NotSentError(Reason.CLOSED))
        self._changed()

    def _changed(self) -> None:
        self.advance()
        self._signal.notify()

    # Carrying out what the order chooses

    def wake(self) -> None:
        """Ask the order again, once whatever is changing just now has changed."""
        if not self._soon and (self.order.calls or self._tick):
            self._soon = self._loop.call_soon(self.advance)

    def advance(self) -> None:
        """Ask the order which frame goes next, and put that frame into the lane."""
        for handle in (self._soon, self._tick):
            if handle:
                handle.cancel()
        self._soon = self._tick = None
        self._count_time()
        seen = self._look()
        if self._answer and not self._lane.is_sending(self._answer):
            self.order.reconsider(seen)
        turn = self.order.choose(seen)
        self._log_reasons()
        is_stalled = self._waiters and self._is_stalled(seen)
        self._stalled_since = self._lane.clock() if is_stalled else None
        if is_stalled:
            self._tick = self._loop.call_later(TICK, self.advance)
        if not (self.order.turn and self.order.turn.frame):
            self._offer(turn)

    def _is_stalled(self, seen: Snapshot) -> bool:
        return self.order.is_stalled(seen)

    def _count_time(self) -> None:
        """Charge the calls for the time in which the set has taken no actions."""
        if (since := self._stalled_since) is not None:
            self._stalled_since = self._lane.clock()
            for call in self.order.calls:
                call.waited += self._stalled_since - since

    def _log_reasons(self) -> None:
        for call in self.order.calls if _LOGGER.isEnabledFor(logging.DEBUG) else ():
            if call.wait and call.wait is not self._logged.get(call):
                self._logged[call] = call.wait
                frame = call.frame and f"{call.frame.command} {call.frame.data.hex()}"
                name = call.key or (frame or "").strip() or "an action"
                _LOGGER.debug(
                    "Set %d: %s waits, as %s", self._lane.set_id, name, call.wait
                )

    def _offer(self, turn: Turn | None) -> None:
        """Make this turn's frame the one that waits in the lane."""
        old = self.in_lane
        if old and turn and (old.frame, old.trial) == (turn.frame, turn.trial):
            self.in_lane = turn
            return
        if self._answer:
            self._answer.cancel()
            self.in_lane = self._answer = None
            self._signal.notify()
        if not (turn and turn.frame):
            return
        if not turn.frame.command:
            self.order.begin(turn)
            return
        self.in_lane = turn
        try:
            self._answer = self._transmit(turn)
        except LGError as err:
            self._answer = self._loop.create_future()
            self._answer.set_exception(err)
        self._answer.add_done_callback(lambda _: self._answered())

    def _transmit(self, turn: Turn) -> asyncio.Future[Reply | None]:
        frame = turn.frame
        assert frame
        return self._lane.submit(
            Kind.ONCE if turn.trial else frame.kind,
            frame.command,
            frame.data,
            timeout=_TRIAL_TIMEOUT if turn.trial else None,
            cause=self._waiters[turn.call][1],
            tentative=bool(turn.trial),
            on_sent=self._sent,
            # The next frame must be in the lane before a poll can take the cable.
            on_end=self._answered,
        )

    def _sent(self) -> None:
        if self.in_lane and not (self.order.turn and self.order.turn.frame):
            self.order.begin(self.in_lane)

    def _answered(self) -> None:
        if not ((answer := self._answer) and answer.done()):
            return
        # A lost port fails a frame that has not been sent, too.
        self._sent()
        self.in_lane = self._answer = None
        try:
            outcome: Reply | LGError | None = answer.result()
        except LGError as err:
            outcome = err
        self.order.finish(outcome, self._look())
        self._changed()
