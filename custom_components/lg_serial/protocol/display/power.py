"""Turning a set on and off, and keeping other actions out of the way meanwhile.

A change takes 6 to 12 seconds, in which sets lose commands or hang. It holds
the gate for that long. Every action passes the same gate, which is fair, so
actions and changes happen in the order in which they were asked for.
"""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass, field
from itertools import cycle

from ..bus import QUEUE_LIMIT, Kind, Lane
from ..codec import ALL_SETS, READ, Reply
from ..errors import LGError, NoReplyError, NotSentError, PortError, Reason, refusal
from ..models.commands import OSD, POWER, POWER_COMMAND, SOURCE
from ..models.profile import Profile
from .state import Store

# Seconds.
MAX_WAIT = 30.0
_TURN_ON_RETURNS = 1.5
_START_LIMIT = 28.0
# The frame may have been lost, so it is sent once more after this long.
_SEND_AGAIN = 14.0
_PROBE_EVERY = 1.0
# A scene may set the backlight a moment before it turns the set on.
_SCENE_GRACE = 0.5
# Some sets answer to power this long before they take other commands.
_READY_LIMIT = 6.0


@dataclass(eq=False, slots=True)
class _Change:
    on: bool
    by_trigger: bool = False
    # Done when the callers may go on. It holds their error, if there is one.
    outcome: asyncio.Future[LGError | None] = field(default_factory=asyncio.Future)

    def report(self, error: LGError | None = None) -> None:
        if not self.outcome.done():
            self.outcome.set_result(error)


class Power:
    """The power changes of one set."""

    def __init__(
        self, lane: Lane, profile: Profile, store: Store, on_settled: Callable[[], None]
    ) -> None:
        """Start with the gate open."""
        self._now = asyncio.get_running_loop().time
        self._lane = lane
        self._profile = profile
        self._store = store
        self._on_settled = on_settled
        self._gate = asyncio.Lock()
        self._waiting = 0
        self._changes: list[_Change] = []
        self._tasks: set[asyncio.Task[None]] = set()
        self._turning_on = asyncio.Event()
        self._closed = False

    @property
    def changing(self) -> bool:
        """Whether the line to this set must stay quiet."""
        return bool(self._changes)

    @property
    def being_woken(self) -> bool:
        """Whether the change under way waits for a trigger to start the set."""
        return bool(self._changes) and self._changes[0].by_trigger

    async def turn_on(self, wake: Callable[[], None] | None = None) -> None:
        """Start the set, by `wake` if given, without waiting for it to come up."""
        change = self._begin(True, wake, by_trigger=wake is not None)
        await asyncio.wait([change.outcome], timeout=_TURN_ON_RETURNS)
        if change.outcome.done() and (error := change.outcome.result()):
            raise error

    async def turn_off(self) -> None:
        """Put the set in standby, after the actions that were asked for earlier."""
        if error := await asyncio.shield(self._begin(False, None).outcome):
            raise error

    def follow(self, on: bool) -> None:
        """Sit out a change that a key, or a command to all sets, has started."""
        if self.heading is not on:
            self._begin(on, lambda: None)

    async def close(self) -> None:
        """Give up all changes, and fail whoever waits for them."""
        self._closed = True
        for task in self._tasks:
            task.cancel()
        await asyncio.gather(*self._tasks, return_exceptions=True)

    @asynccontextmanager
    async def admit(self, *, needs_on: bool) -> AsyncIterator[None]:
        """Wait for an action's turn. The body must queue it without waiting."""
        needs_on = needs_on and self._lane.set_id != ALL_SETS
        if needs_on and (self.heading is False or self._lane.link.fault):
            await self._expect_turn_on()
        starting = self._store.state.starting
        async with self._turn():
            if needs_on and self._store.state.power is False:
                raise NotSentError(Reason.DID_NOT_START if starting else Reason.IS_OFF)
            yield

    @property
    def heading(self) -> bool | None:
        """Whether the set will be on once the changes under way are done."""
        return self._changes[-1].on if self._changes else self._store.state.power

    async def _expect_turn_on(self) -> None:
        with suppress(TimeoutError):
            async with asyncio.timeout(_SCENE_GRACE):
                await self._turning_on.wait()
                return
        if self.changing:
            raise NotSentError(Reason.IS_OFF)
        # It may have been turned on by its remote since the last poll.
        if not self._closed:
            await self._read_power()

    @asynccontextmanager
    async def _turn(self) -> AsyncIterator[None]:
        if self._waiting >= QUEUE_LIMIT:
            raise NotSentError(Reason.QUEUE_FULL, limit=QUEUE_LIMIT)
        self._waiting += 1
        try:
            async with asyncio.timeout(MAX_WAIT):
                await self._gate.acquire()
        except TimeoutError:
            raise NotSentError(Reason.WAITED_TOO_LONG) from None
        finally:
            self._waiting -= 1
        try:
            if self._closed:
                raise NotSentError(Reason.CLOSED)
            yield
        finally:
            self._gate.release()

    def _begin(
        self,
        on: bool,
        elsewhere: Callable[[], None] | None,
        *,
        by_trigger: bool = False,
    ) -> _Change:
        # With actions in between, "on, volume, on" needs no second start either.
        if self._changes and self._changes[-1].on is on:
            return self._changes[-1]
        self._changes.append(change := _Change(on, by_trigger))
        self._lane.drop_polls()
        # An eager task has its place at the gate before the caller's next action.
        task = asyncio.Task(
            self._run(change, elsewhere),
            loop=asyncio.get_running_loop(),
            name="lg_serial power change",
            eager_start=True,
        )
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        if change in self._changes:
            self._publish()
        return change

    def _publish(self) -> None:
        if self._changes and self._changes[-1].on:
            self._turning_on.set()
        else:
            self._turning_on.clear()
        self._store.update({}, starting=any(change.on for change in self._changes))

    async def _run(self, change: _Change, elsewhere: Callable[[], None] | None) -> None:
        try:
            async with self._turn():
                if self._lane.set_id == ALL_SETS:
                    await self._change_all(change)
                elif change.on:
                    await self._start(change, elsewhere)
                else:
                    await self._stop(change, elsewhere)
        except LGError as err:
            change.report(err)
        finally:
            change.report(NotSentError(Reason.CLOSED))
            self._changes.remove(change)
            self._publish()
        if not self.changing:
            self._on_settled()

    async def _change_all(self, change: _Change) -> None:
        await self._send(change.on)
        change.report()
        # Nothing can be probed, so allow for the slowest of sets.
        await asyncio.sleep(self._profile.settle * (1.5 if change.on else 1))

    async def _start(self, change: _Change, wake: Callable[[], None] | None) -> None:
        already_on = self._store.state.power and await self._probe_power()
        if already_on:
            # A trigger may send an infrared toggle, which would turn the set off.
            if not wake:
                await self._send(True)
            change.report()
            return
        started = self._now()
        if wake:
            wake()
        elif await self._send_checked(True):
            change.report()
            await self._await_ready()
            return
        change.report()
        if not await self._await_power(started, may_resend=not wake):
            self._store.forget(False, answering=not self._lane.misses)
            return
        await self._await_ready()

    async def _await_power(self, started: float, *, may_resend: bool) -> bool:
        settle = self._profile.settle
        await asyncio.sleep(started + settle - self._now())
        while not await self._probe_power():
            elapsed = self._now() - started
            if elapsed + _PROBE_EVERY >= _START_LIMIT:
                return False
            pause = _PROBE_EVERY
            if may_resend and _SEND_AGAIN <= elapsed < _START_LIMIT - settle - 3:
                may_resend = False
                sent = self._now()
                with suppress(PortError):
                    await self._send(True)
                pause = sent + settle - self._now()
            await asyncio.sleep(pause)
        return True

    async def _await_ready(self) -> None:
        limit = self._now() + _READY_LIMIT
        # An old set may lack its input command, but every set has the OSD.
        for key in cycle((SOURCE, OSD)):
            command = self._profile.settings[key].command
            with suppress(NoReplyError, PortError):
                if (await self._lane.ask(Kind.PROBE, command, READ)).ok:
                    return
            if self._now() >= limit:
                return
            await asyncio.sleep(_PROBE_EVERY / 2)

    async def _stop(
        self, change: _Change, elsewhere: Callable[[], None] | None
    ) -> None:
        if not elsewhere:
            if self._store.state.power is False and not await self._read_power():
                change.report()
                return
            if await self._send_checked(False):
                change.report()
                return
        self._store.forget(False)
        change.report()
        await asyncio.sleep(self._profile.settle)

    async def _send_checked(self, on: bool) -> bool:
        """Send a change. Return whether the set turns out to be there already."""
        reply = await self._send(on)
        if reply and not reply.ok:
            # Sets answer NG when they are already in that state.
            power = await self._read_power()
            if power is (not on):
                raise refusal(reply)
            return power is on
        # Many sets go off without a word, but the frame may also have been lost.
        if not reply and not on and await self._read_power():
            if not (reply := await self._send(on)):
                raise NoReplyError(Reason.SILENCE)
            if not reply.ok:
                raise refusal(reply)
        return False

    async def _send(self, on: bool) -> Reply | None:
        with suppress(NoReplyError):
            return await self._lane.submit(Kind.ONCE, POWER_COMMAND, bytes([on]))
        return None

    async def _read_power(self) -> bool | None:
        with suppress(NoReplyError):
            reply = await self._lane.ask(Kind.PROBE, POWER_COMMAND, READ)
            if (on := self._profile.settings[POWER].decode(reply)) is not None:
                return bool(on)
        return None

    async def _probe_power(self) -> bool:
        # Signage on a network has no port until it is up.
        with suppress(PortError):
            return bool(await self._read_power())
        return False
