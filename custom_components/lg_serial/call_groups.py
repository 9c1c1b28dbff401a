"""Makes one group of the calls that reach a set's entities together.

Home Assistant calls several entities at once, in no order, for an area, a label
or a scene, and gives the calls one context. The steps of a script share a
context too, but each has ended before the next begins.
"""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import dataclass

from .protocol import DEPENDENTS, FINER, Stage, stage_of

# Calls that are made together arrive within a few turns of the event loop. Every
# call waits this many, which takes no time to speak of and keeps them in order.
_TURNS = 10


async def _let_others_arrive() -> None:
    for _ in range(_TURNS):
        await asyncio.sleep(0)


@dataclass(eq=False, slots=True)
class _Call:
    stage: Stage
    power: bool | None


class CallGroup:
    """Calls with one context that overlap in time."""

    def __init__(self) -> None:
        """Start with no calls."""
        # What is asked of power, once that is known.
        self.power: bool | None = None
        self._keys: set[str] = set()
        self._failed: set[str] = set()
        self._calls: list[_Call] = []
        self._changed = asyncio.Event()
        self._was_on: asyncio.Future[bool] | None = None

    @property
    def is_over(self) -> bool:
        """Whether every call has ended."""
        return not self._calls

    def has_dropped(self, key: str) -> bool:
        """Whether another call says it better, or it would land on the wrong input."""
        return FINER.get(key) in self._keys or any(
            key in DEPENDENTS.get(other, ()) for other in self._failed
        )

    @asynccontextmanager
    async def call(self, key: str, power: bool | None) -> AsyncIterator[None]:
        """Run a call after those of earlier stages."""
        self._keys.add(key)
        self.power = self.power if power is None else power
        if power:
            # Opposite requests keep their order, and the rest is for after the start.
            for earlier in self._calls:
                if earlier.power is False:
                    earlier.stage = Stage.POWER
        # A set goes off last, as it takes nothing afterwards.
        call = _Call(Stage.LAST if power is False else stage_of(key), power)
        self._calls.append(call)
        self._tell_the_others()
        try:
            await _let_others_arrive()
            # A scene makes the media player's calls one after another, so the end
            # of one may not be the end of its stage.
            while self._must_wait(call):
                await self._changed.wait()
                await _let_others_arrive()
            yield
        except Exception:
            self._failed.add(key)
            raise
        finally:
            self._calls.remove(call)
            self._tell_the_others()

    def _must_wait(self, call: _Call) -> bool:
        earlier = self._calls[: self._calls.index(call)]
        return any(other.stage < call.stage for other in self._calls) or any(
            {other.power, call.power} == {True, False} for other in earlier
        )

    def _tell_the_others(self) -> None:
        self._changed.set()
        self._changed.clear()

    async def toggled(self, is_on_now: Callable[[], Awaitable[bool]]) -> bool:
        """Decide which way power toggles, once for all who ask."""
        if self._was_on is None:
            self._was_on = asyncio.ensure_future(is_on_now())
        self.power = not await asyncio.shield(self._was_on)
        return self.power


class CallGroups:
    """The groups under way for one set."""

    def __init__(self) -> None:
        """Start with none."""
        self._groups: dict[object, CallGroup] = {}

    @asynccontextmanager
    async def join(
        self, context_id: object, key: str, power: bool | None
    ) -> AsyncIterator[CallGroup]:
        """Make a call part of its context's group, and wait for its stage."""
        group = self._groups.setdefault(context_id, CallGroup())
        try:
            async with group.call(key, power):
                yield group
        finally:
            if group.is_over:
                del self._groups[context_id]
