"""The queue of one set's power changes.

A change takes 6 to 50 seconds, in which sets lose commands or hang. So requests are
carried out one at a time, and other actions and the polls wait while there is one. A
request waits only for the one before it, and for the line to the set to be clear.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from ...bus import Kind, Lane
from ...codec import Reply
from ...errors import LGError, NoReplyError, NotSentError, PortError, Reason
from ...models.commands import POWER_COMMAND
from ...models.power_frames import Aim, Frame, aim_of
from ...models.profile import Profile
from ..signal import Signal
from ..state import Store
from .belief import Event
from .procedures import Procedures, WriteOnlyProcedures
from .reader import PowerReader
from .request import PowerRequest, Transmission
from .steps import SLOW_START, Progress, start_limit

# Seconds after which `turn_on` returns though its request is still queued: time for
# one read and one acknowledgement, so that a refusal reaches the caller.
_TURN_ON_RETURNS = 1.5


class PowerHooks(NamedTuple):
    """What a switch needs of the rest of its display."""

    # Whether no action is on the wire, and the set is not deaf from one.
    line_is_clear: Callable[[], bool]
    # Told just before each request is made.
    on_request: Callable[[], None]
    # Fails the actions that wait.
    end_actions: Callable[[Reason], None]
    # Told when no request is left.
    on_settled: Callable[[], None]
    # Told of every start that fails, and of a stop that fails with no caller left.
    on_failure: Callable[[bool, Reason], None]


class PowerSwitch:
    """The power changes of one set."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        signal: Signal,
        hooks: PowerHooks,
    ) -> None:
        """Start with no requests."""
        self._lane = lane
        self._profile = profile
        self._store = store
        self._reader = reader
        self._signal = signal
        self._hooks = hooks
        self._requests: list[PowerRequest] = []
        self._tasks: dict[PowerRequest, asyncio.Task[None]] = {}

    @property
    def changing(self) -> bool:
        """Whether the line to this set must stay quiet."""
        return bool(self._requests)

    @property
    def heading(self) -> bool | None:
        """Whether the set will be on once the changes under way are done."""
        return self._requests[-1].on if self._requests else self._reader.belief.is_on

    @property
    def may_take_actions(self) -> bool:
        """Whether the set is on or coming on, or cannot tell us that it is not."""
        return bool(self.heading) or self._reader.belief.write_only

    @property
    def longest_start(self) -> float:
        """The seconds that one start of this set may take."""
        begun = not self._requests or self._requests[0].progress.has_arrived
        limit = start_limit(self._profile, self._store.state, at_worst=begun)
        return max(limit, SLOW_START)

    def under_way(self) -> Callable[[], bool]:
        """Return a test of whether any request that is queued now still is."""
        queued = set(self._requests)
        return lambda: not queued.isdisjoint(self._requests)

    def unfinished(self) -> list[PowerRequest]:
        """Return what another switch must be given to take over from this one."""
        return [
            request.continued()
            for request in self._requests
            if request.reported or request.aim in (Aim.ON, Aim.OFF)
        ]

    def take_over(self, requests: list[PowerRequest]) -> None:
        """Go on with what another switch had begun."""
        for request in requests:
            self._begin(request)

    async def close(self) -> None:
        """Give up all changes, and fail whoever waits for them."""
        tasks = list(self._tasks.values())
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)

    # Requests

    async def turn_on(self, wake: Callable[[], None] | None = None) -> None:
        """Start the set, by `wake` if given, without waiting for it to come up."""
        request = PowerRequest(Progress(on=True), Aim.ON, wake=wake)
        await self._request(request, _TURN_ON_RETURNS)

    async def turn_off(self, *, wakeable: bool = False) -> None:
        """Put the set in standby."""
        # Behind another stop, it shows as off already.
        behind_a_stop = self.changing and self._store.state.is_on is False
        await self._request(
            PowerRequest(Progress(on=False), Aim.OFF, wakeable=wakeable),
            0 if behind_a_stop else None,
        )

    async def send(self, frame: Frame, aim: Aim) -> Reply | None:
        """Send a key or a raw command that changes power, and return its reply."""
        first = partial(self._transmit_frame, frame)
        return await self._request(PowerRequest(self._guess(aim), aim, first, frame))

    def relay(self, frame: Frame, sent: Transmission) -> asyncio.Task[None] | None:
        """Queue a frame that somebody else sends. `sent` is awaited in its turn."""
        aim = aim_of(frame, self._profile)
        if aim is None or self.wakes_by(frame):
            return None
        if aim is Aim.RESTART and not self.heading:
            return None
        request = PowerRequest(self._guess(aim), aim, sent)
        self._end_earlier_wishes(request)
        return self._begin(request)

    @property
    def last_is_relayed(self) -> bool:
        """Whether the latest request is one that somebody else sends."""
        return self.changing and self._requests[-1].is_relayed

    def wakes_by(self, frame: Frame) -> bool:
        """Whether the turn-on trigger's automation may have sent this frame.

        Such a frame skips the queue, because the start in the queue is waiting for it.
        """
        if not (self._requests and self._requests[0].progress.fired):
            return False
        aim = aim_of(frame, self._profile)
        is_read = aim is None and frame.command == POWER_COMMAND
        return is_read or aim in (Aim.ON, Aim.TOGGLE)

    def heard_stray(self, reply: Reply) -> None:
        """Take a stray reply. Old sets acknowledge a start only once it is over."""
        if self._requests and (request := self._requests[0]).reported:
            expected = (POWER_COMMAND[1], True, bytes([request.on]))
            if (reply.letter, reply.ok, reply.data) == expected:
                request.progress.acknowledge()

    async def is_on_now(self) -> bool:
        """Say whether the set is on or coming on, asking it if that can tell."""
        if not self.changing:
            with suppress(NotSentError):
                return await self._reader.is_on_now()
        return bool(self.heading)

    def _guess(self, aim: Aim) -> Progress:
        return Progress(not self.heading if aim is Aim.TOGGLE else aim is not Aim.OFF)

    async def _request(
        self, request: PowerRequest, seconds: float | None = None
    ) -> Reply | None:
        self._end_earlier_wishes(request)
        last = self._requests[-1] if self._requests else None
        if last and self._may_join(last, request):
            request = last
            request.progress.ask_again(self._lane.clock())
        request.expect_caller()
        if request is not last:
            self._begin(request)
        return await request.outcome(seconds)

    def _end_earlier_wishes(self, request: PowerRequest) -> None:
        """Let an off end the actions and the starts that have not been sent yet."""
        self._hooks.on_request()
        if not request.on:
            self._hooks.end_actions(Reason.TURNED_OFF)
        for earlier in self._requests[:] if request.aim is Aim.OFF else ():
            # A relayed start is sent whether or not this set still wants it.
            ours = not (earlier.is_relayed or earlier.progress.is_under_way)
            if ours and earlier.aim is not Aim.OFF:
                self._drop(earlier)

    def _drop(self, request: PowerRequest) -> None:
        self._reader.log("%s: dropped for a later off", request)
        # A key's caller is told. `turn_on` never promises that the set has started.
        request.report(NotSentError(Reason.TURNED_OFF) if request.frame else None)
        self._requests.remove(request)
        self._tasks[request].cancel()

    def _may_join(self, last: PowerRequest, request: PowerRequest) -> bool:
        # A stop that has been sent is not joined: the remote may have undone it.
        plain = not (request.first or last.first)
        return plain and last.aim is request.aim and (last.on or not last.reported)

    def _begin(self, request: PowerRequest) -> asyncio.Task[None]:
        self._requests.append(request)
        self._reader.log("%s: queued at place %d", request, len(self._requests))
        self._publish()
        task = self._tasks[request] = asyncio.Task(
            self._run(request),
            loop=asyncio.get_running_loop(),
            name="lg_serial power change",
            eager_start=True,
        )
        task.add_done_callback(lambda _: self._tasks.pop(request))
        return task

    def _publish(self) -> None:
        # A toggle may yet turn out to be a stop.
        starts = [
            request
            for request in self._requests
            if request.on and (request.aim is not Aim.TOGGLE or request.reported)
        ]
        in_charge = starts or self._requests
        self._store.requester = in_charge[0].cause if in_charge else None
        self._store.update({}, starting=bool(starts))
        self._signal.notify()

    async def _run(self, request: PowerRequest) -> None:
        try:
            await self._signal.until(
                lambda: self._requests[:1] == [request] and self._hooks.line_is_clear()
            )
            self._lane.drop_polls()
            await self._carry_out(request)
            self._reader.log("%s: done", request)
            request.report()
        except LGError as err:
            self._failed(request, err)
        finally:
            request.report(NotSentError(Reason.CLOSED))
            if request in self._requests:
                self._requests.remove(request)
            if self._requests:
                self._requests[0].progress.follow(request.progress)
            self._publish()
            if not self.changing:
                self._hooks.on_settled()

    def _failed(self, request: PowerRequest, error: LGError) -> None:
        """Tell the caller, the actions that wait, and the log."""
        self._reader.log("%s: failed with %s", request, error.reason)
        if request.wakeable and isinstance(error, PortError):
            request.report()
            return
        request.report(error)
        if request.on:
            self._reader.note(Event.START_FAILED)
            if request is self._requests[-1] and not self._reader.belief.is_on:
                self._hooks.end_actions(Reason.DID_NOT_START)
        # A start is logged even if a caller was told, because Home Assistant reports
        # only one of the errors of an action for many sets.
        was_told = request.caller_was_told and not request.on
        if not (was_told or error.reason is Reason.CLOSED):
            self._hooks.on_failure(request.on, error.reason)

    async def _carry_out(self, request: PowerRequest) -> None:
        kind = WriteOnlyProcedures if self._reader.belief.write_only else Procedures
        await kind(
            request,
            self._lane,
            self._profile,
            self._store,
            self._reader,
            self._signal,
            on_sent=self._publish,
            is_superseded=partial(self._is_superseded, request),
        ).run()

    def _is_superseded(self, request: PowerRequest) -> bool:
        """Whether a later request ends this one's tries. Only an off ends a start."""
        later = self._requests[1:]
        return any(one.aim is Aim.OFF or not request.on for one in later)

    async def _transmit_frame(
        self, frame: Frame, request: PowerRequest
    ) -> Reply | None:
        try:
            reply = await self._lane.submit(Kind.ONCE, frame.command, frame.data)
        except NoReplyError as err:
            # A set that starts or stops may never acknowledge a key.
            request.report(err if frame.needs_reply else None)
            return None
        request.report(reply)
        return reply
