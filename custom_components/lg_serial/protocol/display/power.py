"""The queue of one set's power changes, and the other actions' turns among them.

A change takes 6 to 12 seconds, in which sets lose commands or hang. It holds
the gate for that long. Every action passes the same gate, which is fair, so
actions and changes happen in the order in which they were asked for.
"""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager, suppress

from ..bus import Lane
from ..codec import Reply
from ..errors import LGError, NotSentError, PortError, Reason
from ..models.commands import POWER_COMMAND
from ..models.power_frames import Aim, Frame, aim_of
from ..models.profile import Profile
from .change import Change
from .gate import Gate
from .lookout import LEEWAY, Lookout
from .machine import State
from .pursuit import Pursuit, start_limit
from .state import Store

# Seconds.
MAX_WAIT = 30.0
_TURN_ON_RETURNS = 1.5
# A script that does not wait may set the backlight a moment before it turns on.
_GRACE = 0.5


class Power:
    """The power changes of one set."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        lookout: Lookout,
        on_settled: Callable[[], None],
    ) -> None:
        """Start with the gate open."""
        # Told of a request that failed when no caller was left to tell.
        self.on_failure: Callable[[bool, Reason], None] = lambda on, reason: None
        self._lane = lane
        self._profile = profile
        self._store = store
        self._lookout = lookout
        self._on_settled = on_settled
        self._gate = Gate()
        self._changes: list[Change] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._turning_on = asyncio.Event()
        self._actions_waiting = 0

    @property
    def changing(self) -> bool:
        """Whether the line to this set must stay quiet."""
        return bool(self._changes)

    @property
    def heading(self) -> bool | None:
        """Whether the set will be on once the changes under way are done."""
        return self._changes[-1].on if self._changes else self._store.state.power

    @property
    def wait_limit(self) -> float:
        """The seconds that a turn is waited for: enough for a stop and a start."""
        starting = start_limit(self._profile, self._store, at_worst=True)
        return self._profile.settle + starting + LEEWAY

    # Requests

    async def turn_on(self, wake: Callable[[], None] | None = None) -> None:
        """Start the set, by `wake` if given, without waiting for it to come up."""
        await self._request(Change(True, Aim.ON, wake=wake), _TURN_ON_RETURNS)

    async def turn_off(self, *, wakeable: bool = False) -> None:
        """Put the set in standby, after the actions that were asked for earlier."""
        # Behind another stop, it shows as off already.
        behind_a_stop = self.changing and self._store.state.is_on is False
        await self._request(
            Change(False, Aim.OFF, wakeable=wakeable), 0 if behind_a_stop else None
        )

    async def send(self, frame: Frame, aim: Aim) -> Reply | None:
        """Send a frame that changes power, and return its reply."""
        return await self._request(Change(self._guess(aim), aim, frame=frame))

    def relay(
        self, frame: Frame, sent: Callable[[], Awaitable[None]]
    ) -> asyncio.Task[None] | None:
        """Queue a frame that goes to all sets. `sent` is awaited in its turn."""
        aim = aim_of(frame, self._profile)
        if aim is None or self.wakes_by(frame):
            return None
        if aim is Aim.RESTART and not self.heading:
            return None
        return self._begin(Change(self._guess(aim), aim, relay=sent))

    def wakes_by(self, frame: Frame) -> bool:
        """Whether a frame may be the turn-on trigger's, which cannot wait for it."""
        if not (self._changes and self._changes[0].woken):
            return False
        aim = aim_of(frame, self._profile)
        is_read = aim is None and frame.command == POWER_COMMAND
        return is_read or aim in (Aim.ON, Aim.TOGGLE)

    def heard_late(self, reply: Reply) -> None:
        """Take a stray reply. Old sets acknowledge a start only once it is over."""
        if self._changes and (change := self._changes[0]).reported:
            expected = (POWER_COMMAND[1], True, bytes([change.on]))
            if (reply.letter, reply.ok, reply.data) == expected:
                change.acknowledge()

    async def is_on_now(self) -> bool:
        """Say whether the set is on or coming on, asking it if that can tell."""
        machine = self._lookout.machine
        if not self.changing and not machine.is_blind:
            was = machine.state
            with suppress(NotSentError):
                look = (
                    self._lookout.glance if was is State.SILENT else self._lookout.check
                )
                found = await look()
                # One that was talking in standby has been started by its remote.
                starting = found is State.SILENT and was is State.STANDBY
                return found is State.ON or (starting and not self._lane.link.fault)
        return bool(self.heading)

    async def close(self) -> None:
        """Give up all changes, and fail whoever waits for them."""
        self._gate.close()
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    def _guess(self, aim: Aim) -> bool:
        return not self.heading if aim is Aim.TOGGLE else aim is not Aim.OFF

    async def _request(
        self, change: Change, seconds: float | None = None
    ) -> Reply | None:
        last = self._changes[-1] if self._changes else None
        if last and self._may_join(last, change):
            change = last
            change.renew()
        change.expect_caller()
        if change is not last:
            self._begin(change)
        return await change.outcome(seconds)

    def _may_join(self, last: Change, change: Change) -> bool:
        # With actions in between, "on, volume, on" needs no second start either.
        # A stop that has been sent is not joined: the remote may have undone it.
        plain = not (change.frame or last.frame or last.relay)
        return plain and last.aim is change.aim and (last.on or not last.reported)

    @property
    def follows_all_sets(self) -> bool:
        """Whether the latest request came through Set ID 0."""
        return self.changing and self._changes[-1].relay is not None

    def _begin(self, change: Change) -> asyncio.Task[None]:
        if self._changes:
            self._changes[-1].superseded.set()
        else:
            self._lane.drop_polls()
        self._changes.append(change)
        self._publish()
        # An eager task has its place at the gate before the caller's next action.
        task = asyncio.Task(
            self._run(change),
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
        starting = any(
            change.on and (change.aim is not Aim.TOGGLE or change.reported)
            for change in self._changes
        )
        self._store.update({}, starting=starting)

    async def _run(self, change: Change) -> None:
        try:
            async with self._gate.turn(self.wait_limit):
                await self._carry_out(change)
            change.report()
        except LGError as err:
            if change.wakeable and isinstance(err, PortError):
                change.report()
                return
            change.report(err)
            actions_are_told = change.on and self._actions_waiting
            if not (
                change.explained or actions_are_told or err.reason is Reason.CLOSED
            ):
                self.on_failure(change.on, err.reason)
        finally:
            change.report(NotSentError(Reason.CLOSED))
            self._changes.remove(change)
            self._publish()
            if not self.changing:
                self._on_settled()

    async def _carry_out(self, change: Change) -> None:
        await Pursuit(
            change, self._lane, self._profile, self._store, self._lookout, self._publish
        ).run()

    # Other actions

    @asynccontextmanager
    async def admit(self, *, needs_on: bool) -> AsyncIterator[None]:
        """Wait for an action's turn. The body must queue it without waiting."""
        # A set that answers no read may be on, whatever it last acknowledged.
        needs_on = needs_on and not self._lookout.machine.is_blind
        if needs_on and (self.heading is False or self._lane.link.fault):
            await self._expect_turn_on()
        starting = self._store.state.starting
        self._actions_waiting += needs_on
        try:
            async with self._gate.turn(self.wait_limit):
                if needs_on and not self._store.state.power:
                    if starting:
                        raise NotSentError(Reason.DID_NOT_START)
                    await self._make_sure_it_is_on()
                yield
        finally:
            self._actions_waiting -= needs_on

    async def settled(self) -> None:
        """Wait for the changes that are under way now."""
        if self._tasks:
            await asyncio.wait(self._tasks)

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
        lookout = self._lookout
        looks = {State.STANDBY: lookout.make_sure, State.UNHEARD: lookout.check}
        look = looks.get(lookout.machine.state, lookout.glance)
        try:
            found = await look()
        except NotSentError:
            if not self.changing:
                raise
            # A later request has withdrawn the polls, but still waits its turn.
            found = await look()
        if found is not State.ON and not lookout.machine.is_blind:
            raise NotSentError(Reason.IS_OFF)
