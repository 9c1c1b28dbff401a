"""The queue of one set's power changes, and the other actions' turns among them.

A change takes 6 to 50 seconds, in which sets lose commands or hang. It holds
the gate for that long. Every action passes the same gate, which is fair, so
actions and changes happen in the order in which they were asked for.
"""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

from ...bus import Lane
from ...codec import Reply
from ...errors import LGError, NotSentError, PortError, Reason
from ...models.commands import POWER_COMMAND
from ...models.power_frames import Aim, Frame, aim_of
from ...models.profile import Profile
from ..state import Store
from .belief import Event, State
from .gate import Gate
from .procedures import Procedures, WriteOnlyProcedures
from .reader import PowerReader
from .readiness import Readiness
from .request import PowerRequest

# Seconds.
_TURN_ON_RETURNS = 1.5
# A script that does not wait may set the backlight a moment before it turns on.
_GRACE = 0.5


class PowerSwitch:
    """The power changes of one set."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        readiness: Readiness,
        on_settled: Callable[[], None],
    ) -> None:
        """Start with the gate open."""
        # Told of a request that failed when no caller was left to tell.
        self.on_failure: Callable[[bool, Reason], None] = lambda on, reason: None
        self._lane = lane
        self._profile = profile
        self._store = store
        self._reader = reader
        self._readiness = readiness
        self._on_settled = on_settled
        self._gate = Gate()
        self._requests: list[PowerRequest] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._turning_on = asyncio.Event()
        self._actions_waiting = 0

    @property
    def changing(self) -> bool:
        """Whether the line to this set must stay quiet."""
        return bool(self._requests)

    @property
    def heading(self) -> bool | None:
        """Whether the set will be on once the changes under way are done."""
        return self._requests[-1].on if self._requests else self._store.state.power

    @property
    def is_settled(self) -> bool:
        """Whether the set can be sent an action straight away."""
        return not self.changing and self._store.state.ready

    def unfinished(self) -> list[PowerRequest]:
        """Return what another switch must be given to take over from this one."""
        sent = [request.continued() for request in self._requests if request.reported]
        # `turn_on` returns while it is still queued, so nobody would be told.
        if self.changing and self.heading and not self._requests[-1].reported:
            sent.append(PowerRequest(True, Aim.ON, cause=self._requests[-1].cause))
        return sent

    def take_over(self, requests: list[PowerRequest]) -> None:
        """Go on with what another switch had begun."""
        for request in requests:
            self._begin(request)

    # Requests

    async def turn_on(self, wake: Callable[[], None] | None = None) -> None:
        """Start the set, by `wake` if given, without waiting for it to come up."""
        await self._request(PowerRequest(True, Aim.ON, wake=wake), _TURN_ON_RETURNS)

    async def turn_off(self, *, wakeable: bool = False) -> None:
        """Put the set in standby, after the actions that were asked for earlier."""
        # Behind another stop, it shows as off already.
        behind_a_stop = self.changing and self._store.state.is_on is False
        await self._request(
            PowerRequest(False, Aim.OFF, wakeable=wakeable),
            0 if behind_a_stop else None,
        )

    async def send(self, frame: Frame, aim: Aim) -> Reply | None:
        """Send a frame that changes power, and return its reply."""
        return await self._request(PowerRequest(self._guess(aim), aim, frame=frame))

    def relay(
        self, frame: Frame, sent: Callable[[], Awaitable[None]]
    ) -> asyncio.Task[None] | None:
        """Queue a frame that goes to all sets. `sent` is awaited in its turn."""
        aim = aim_of(frame, self._profile)
        if aim is None or self.wakes_by(frame):
            return None
        if aim is Aim.RESTART and not self.heading:
            return None
        return self._begin(PowerRequest(self._guess(aim), aim, relay=sent))

    def wakes_by(self, frame: Frame) -> bool:
        """Whether a frame may be the turn-on trigger's, which cannot wait for it."""
        if not (self._requests and self._requests[0].woken):
            return False
        aim = aim_of(frame, self._profile)
        is_read = aim is None and frame.command == POWER_COMMAND
        return is_read or aim in (Aim.ON, Aim.TOGGLE)

    def heard_stray(self, reply: Reply) -> None:
        """Take a stray reply. Old sets acknowledge a start only once it is over."""
        if self._requests and (request := self._requests[0]).reported:
            expected = (POWER_COMMAND[1], True, bytes([request.on]))
            if (reply.letter, reply.ok, reply.data) == expected:
                request.acknowledged = True

    async def is_on_now(self) -> bool:
        """Say whether the set is on or coming on, asking it if that can tell."""
        if not self.changing:
            with suppress(NotSentError):
                return await self._reader.is_on_now()
        return bool(self.heading)

    async def close(self) -> None:
        """Give up all changes, and fail whoever waits for them."""
        self._gate.close()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)
        await self._readiness.close()

    def _guess(self, aim: Aim) -> bool:
        return not self.heading if aim is Aim.TOGGLE else aim is not Aim.OFF

    async def _request(
        self, request: PowerRequest, seconds: float | None = None
    ) -> Reply | None:
        last = self._requests[-1] if self._requests else None
        if last and self._may_join(last, request):
            request = last
            request.renew()
        request.expect_caller()
        if request is not last:
            self._begin(request)
        return await request.outcome(seconds)

    def _may_join(self, last: PowerRequest, request: PowerRequest) -> bool:
        # With actions in between, "on, volume, on" needs no second start either.
        # A stop that has been sent is not joined: the remote may have undone it.
        plain = not (request.frame or last.frame or last.relay)
        return plain and last.aim is request.aim and (last.on or not last.reported)

    @property
    def follows_all_sets(self) -> bool:
        """Whether the latest request came through Set ID 0."""
        return self.changing and self._requests[-1].relay is not None

    def _begin(self, request: PowerRequest) -> asyncio.Task[None]:
        if self._requests:
            self._requests[-1].superseded.set()
        self._requests.append(request)
        self._reader.log("%s: queued at place %d", request, len(self._requests))
        self._publish()
        # An eager task has its place at the gate before the caller's next action.
        task = asyncio.Task(
            self._run(request),
            loop=asyncio.get_running_loop(),
            name="lg_serial power change",
            eager_start=True,
        )
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        return task

    def _publish(self) -> None:
        if self.changing and self.heading:
            self._turning_on.set()
        else:
            self._turning_on.clear()
        # A toggle may yet turn out to be a stop.
        starts = [
            request
            for request in self._requests
            if request.on and (request.aim is not Aim.TOGGLE or request.reported)
        ]
        in_charge = starts or self._requests
        self._store.requester = in_charge[0].cause if in_charge else None
        self._store.update({}, starting=bool(starts))

    async def _run(self, request: PowerRequest) -> None:
        try:
            async with self._gate.turn():
                self._lane.drop_polls()
                await self._carry_out(request)
            self._reader.log("%s: done", request)
            request.report()
        except LGError as err:
            self._reader.log("%s: failed with %s", request, err.reason)
            if request.wakeable and isinstance(err, PortError):
                request.report()
                return
            request.report(err)
            if request.on:
                self._reader.note(Event.START_FAILED)
            actions_are_told = request.on and self._actions_waiting
            if not (
                request.caller_was_told
                or actions_are_told
                or err.reason is Reason.CLOSED
            ):
                self.on_failure(request.on, err.reason)
        finally:
            request.report(NotSentError(Reason.CLOSED))
            self._requests.remove(request)
            self._publish()
            if not self.changing:
                self._on_settled()

    async def _carry_out(self, request: PowerRequest) -> None:
        kind = WriteOnlyProcedures if self._reader.belief.write_only else Procedures
        await kind(
            request, self._lane, self._profile, self._store, self._reader, self._publish
        ).run()

    # Other actions

    @asynccontextmanager
    async def admit(self, *, needs_on: bool) -> AsyncIterator[None]:
        """Wait for an action's turn. The body queues it, and does not wait for it."""
        # A set that answers no read may be on, whatever it last acknowledged.
        needs_on = needs_on and not self._reader.belief.write_only
        if needs_on and (self.heading is False or self._lane.link.fault):
            await self._expect_turn_on()
        starting = self._store.state.starting
        self._actions_waiting += needs_on
        try:
            async with self._gate.turn():
                if needs_on and not self._store.state.power:
                    if starting:
                        raise NotSentError(Reason.DID_NOT_START)
                    await self._make_sure_it_is_on()
                yield
        finally:
            self._actions_waiting -= needs_on

    async def settled(self) -> None:
        """Wait for the changes that are under way now, and until the set is ready."""
        if self._tasks:
            await asyncio.wait(self._tasks)
        await self._readiness.wait()

    async def _expect_turn_on(self) -> None:
        fault = self._lane.link.fault
        with suppress(TimeoutError):
            async with asyncio.timeout(_GRACE):
                await self._turning_on.wait()
                return
        if self.changing:
            raise NotSentError(Reason.IS_OFF)
        if fault and self._lane.link.fault:
            raise PortError(fault)

    async def _make_sure_it_is_on(self) -> None:
        """Look, since its remote may have started it since the last poll."""
        belief = self._reader.belief
        is_on = await self._reader.is_on_now(wait=belief.state is State.STANDBY)
        if not is_on and not belief.write_only:
            raise NotSentError(Reason.IS_OFF)
