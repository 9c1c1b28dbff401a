"""Power for Set ID 0, which reaches every set on the cable and hears none."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import override

from ...bus import Kind, Lane
from ...models.commands import POWER_COMMAND
from ...models.power_frames import Aim, Frame
from ...models.profile import Profile
from ..parts import Parts
from ..power import Event, PowerHooks, PowerReader, PowerRequest, PowerSwitch
from ..signal import Signal
from ..state import Store

# Sets that have no display cannot be asked whether they are done. They get the
# settle time this many times over: a TV may take 12 s to start where 8 is usual.
_SETTLES = {Aim.OFF: 1.0, Aim.ON: 1.5, Aim.RESTART: 2.5}


class _Broadcast:
    """One frame to all sets, which goes out once none of them is changing."""

    def __init__(self, frame: Frame, sets: list[PowerSwitch], signal: Signal) -> None:
        """Queue the frame with each set."""
        self.frame = frame
        self._signal = signal
        self._waiting: set[PowerSwitch] = set()
        self._is_over = asyncio.Event()
        tasks = {one: one.relay(frame, partial(self._await_it, one)) for one in sets}
        self._tasks = {one: task for one, task in tasks.items() if task}
        for task in self._tasks.values():
            task.add_done_callback(lambda _: signal.notify())

    async def _await_it(self, one: PowerSwitch, _request: PowerRequest) -> None:
        self._waiting.add(one)
        self._signal.notify()
        await self._is_over.wait()

    def is_due(self) -> bool:
        """Whether it is this frame's turn on every set."""
        return all(one in self._waiting or t.done() for one, t in self._tasks.items())

    def end(self) -> None:
        """Let each set check for itself. One that missed the frame sends its own."""
        self._is_over.set()

    def withdraw(self) -> None:
        """Take it out of the sets' queues."""
        for task in self._tasks.values():
            task.cancel()


class AllSetsSwitch(PowerSwitch):
    """Queues each request with every set too, so that each follows it to its end."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        signal: Signal,
        hooks: PowerHooks,
        sets: list[Parts],
    ) -> None:
        """Take the sets that have a display."""
        super().__init__(lane, profile, store, reader, signal, hooks)
        self._sets = sets
        self._broadcasts: dict[PowerRequest, _Broadcast] = {}

    @override
    def unfinished(self) -> list[PowerRequest]:
        # Each set follows the request for itself.
        return []

    @override
    async def turn_on(self, wake: Callable[[], None] | None = None) -> None:
        if not (
            self._requests and self._requests[-1].on and self._requests[-1].reported
        ):
            await super().turn_on()
            return
        # The sets that have no display are still starting, and another frame would
        # only keep the actions waiting for as long again.
        starts = (one.power.turn_on() for one in self._sets)
        await asyncio.gather(*starts, return_exceptions=True)

    @override
    def _may_join(self, last: PowerRequest, request: PowerRequest) -> bool:
        # Two requests become one only while the first has not been sent, and no set
        # has been told otherwise since it was queued.
        in_step = all(one.power.last_is_relayed for one in self._sets)
        return in_step and not last.reported and super()._may_join(last, request)

    @override
    def _drop(self, request: PowerRequest) -> None:
        super()._drop(request)
        self._broadcasts[request].withdraw()

    @override
    def _begin(self, request: PowerRequest) -> asyncio.Task[None]:
        frame = request.frame or Frame(POWER_COMMAND, bytes([request.on]))
        switches = [one.power for one in self._sets]
        self._broadcasts[request] = _Broadcast(frame, switches, self._signal)
        task = super()._begin(request)
        task.add_done_callback(lambda _: self._broadcasts.pop(request).end())
        return task

    @override
    async def _carry_out(self, request: PowerRequest) -> None:
        broadcast = self._broadcasts[request]
        # A frame for all sets that went ahead of this one may have made them deaf.
        await self._signal.until(
            lambda: (
                broadcast.is_due() and all(one.line_is_clear() for one in self._sets)
            )
        )
        request.progress.sending()
        await self._lane.submit(Kind.ONCE, *broadcast.frame[:2])
        broadcast.end()
        self._reader.note(Event.ENDED_ON if request.on else Event.TOLD_TO_STOP)
        request.report()
        plain = _SETTLES[Aim.ON if request.on else Aim.OFF]
        await asyncio.sleep(self._profile.settle * _SETTLES.get(request.aim, plain))
