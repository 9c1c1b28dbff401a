"""Power for Set ID 0, which reaches every set on the cable and hears none."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from functools import partial
from typing import override

from ...bus import Kind, Lane
from ...models.commands import POWER_COMMAND
from ...models.power_frames import Aim, Frame
from ...models.profile import Profile
from ..state import Store
from .belief import Event
from .reader import PowerReader
from .readiness import Readiness
from .request import PowerRequest
from .switch import PowerSwitch


class _Barrier:
    """One frame to all sets, which goes out when it is every set's turn."""

    def __init__(self) -> None:
        self.arrivals: list[asyncio.Event] = []
        self.over = asyncio.Event()

    def invite(self, power: PowerSwitch, frame: Frame) -> None:
        arrived = asyncio.Event()
        if task := power.relay(frame, partial(self._attend, arrived)):
            task.add_done_callback(lambda _: arrived.set())
            self.arrivals.append(arrived)

    async def _attend(self, arrived: asyncio.Event) -> None:
        arrived.set()
        await self.over.wait()


class AllSetsSwitch(PowerSwitch):
    """Queues each request with every set too, so that each follows it to its end."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        readiness: Readiness,
        on_settled: Callable[[], None],
        sets: Callable[[], list[PowerSwitch]],
    ) -> None:
        """Take the power of each set that has a display."""
        super().__init__(lane, profile, store, reader, readiness, on_settled)
        self._sets = sets
        self._barriers: dict[PowerRequest, _Barrier] = {}

    @override
    def unfinished(self) -> list[PowerRequest]:
        # Each set follows the request for itself.
        return []

    @override
    def _may_join(self, last: PowerRequest, request: PowerRequest) -> bool:
        # Nothing checks on it once it is sent, and no set may have been told
        # otherwise since it was queued.
        in_step = all(power.follows_all_sets for power in self._sets())
        return in_step and not last.reported and super()._may_join(last, request)

    @override
    def _begin(self, request: PowerRequest) -> asyncio.Task[None]:
        barrier = self._barriers[request] = _Barrier()
        for power in self._sets():
            barrier.invite(power, _frame(request))
        task = super()._begin(request)
        # If the frame never goes out, each set sends its own when it checks.
        task.add_done_callback(lambda _: self._barriers.pop(request).over.set())
        return task

    @override
    async def _carry_out(self, request: PowerRequest) -> None:
        barrier, frame = self._barriers[request], _frame(request)
        for arrived in barrier.arrivals:
            await arrived.wait()
        await self._lane.submit(Kind.ONCE, frame.command, frame.data)
        barrier.over.set()
        self._reader.note(Event.ENDED_ON if request.on else Event.TOLD_TO_STOP)
        request.report()
        # There may be sets that have no display, so allow for the slowest of them.
        settles = {Aim.RESTART: 2.5}.get(request.aim, 1.5 if request.on else 1)
        await asyncio.sleep(self._profile.settle * settles)

    @override
    @asynccontextmanager
    async def admit(self, *, needs_on: bool) -> AsyncIterator[None]:
        async with self._gate.turn():
            while busy := [power for power in self._sets() if not power.is_settled]:
                await busy[0].settled()
            yield


def _frame(request: PowerRequest) -> Frame:
    return request.frame or Frame(POWER_COMMAND, bytes([request.on]))
