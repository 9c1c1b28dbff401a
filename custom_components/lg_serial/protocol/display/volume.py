"""Keeps the volume within its owner's limit, by level and by key."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from ..errors import NotSentError, Reason
from ..models.commands import POWER, VOLUME
from .chain import Chain, Member

NO_LIMIT = 100


@dataclass(eq=False)
class VolumeLimit:
    """One display's limit. Set ID 0 keeps to those of the sets that it reaches."""

    _own: Member
    _chain: Chain

    @property
    def most(self) -> int:
        """This display's own limit."""
        return self._own.max_volume

    @property
    def ceiling(self) -> int:
        """The highest level that may be written, by what is believed of the sets."""
        running = (one for one in self._sets if one.store.state.is_on is not False)
        return min([self.most, *map(self._limit, running)])

    async def write(self, level: int) -> None:
        """Write a level, or the highest that is allowed."""
        level = min(level, self.most)
        if any(self._limit(one) < level for one in self._sets):
            # Which sets a frame to all of them reaches is known only in its turn.
            await self._own.dispatcher.wait_for_turn()
            level = min([level, *map(self._limit, await self._running_below(level))])
        await self._own.writer.write(VOLUME, level)

    async def step_up(self, press: Callable[[], Awaitable[object]]) -> None:
        """Press volume up, unless that would take a set past its limit."""
        if all(self._limit(one) == NO_LIMIT for one in (self._own, *self._sets)):
            await press()
            return
        async with self._own.room.one_at_a_time("volume up"):
            limited = await self._running_below(NO_LIMIT)
            if not self._sets or any(VOLUME in one.store.assumed for one in limited):
                # There is no true level to go by, and a level cannot overshoot.
                await self.write(min(_level(self._own) + 1, NO_LIMIT))
                return
            # The remote may have changed a level since the last poll.
            for one in limited:
                await one.writer.read(VOLUME)
            if all(_level(one) < self._limit(one) for one in limited):
                await press()

    @property
    def _sets(self) -> list[Member]:
        if not self._own.is_broadcast:
            return [self._own]
        return [one for one in self._chain.sets if one.writer.has(VOLUME)]

    def _limit(self, one: Member) -> int:
        return min(self.most, one.max_volume)

    async def _running_below(self, level: int) -> list[Member]:
        """Return the sets that a frame may reach, and whose limit is below a level."""

        async def may_be_on(one: Member) -> bool:
            state = one.store.state
            if one is self._own or state.is_on is not False or POWER in state.assumed:
                return True
            # Its remote may have started it since the last poll.
            return await one.power.is_on_now()

        limited = [one for one in self._sets if self._limit(one) < level]
        return [one for one in limited if await may_be_on(one)]


def _level(one: Member) -> int:
    """Return the level that a key would start from, after the writes that wait."""
    if (level := one.writer.coming.get(VOLUME)) is None:
        raise NotSentError(Reason.VOLUME_UNKNOWN)
    return int(level)
