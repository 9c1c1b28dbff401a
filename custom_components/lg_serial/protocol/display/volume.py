"""Keeps the volume within its owner's limit, by level and by key."""

import asyncio
from collections.abc import Awaitable, Callable

from ..errors import NotSentError, Reason
from ..models.commands import VOLUME
from .chain import Chain, Member
from .power import Gate

NO_LIMIT = 100


class VolumeLimit:
    """One display's limit. Set ID 0 keeps to those of the sets that it reaches."""

    def __init__(self, own: Member, chain: Chain) -> None:
        """Take the display's own parts, and those of its cable."""
        self._own = own
        self._chain = chain
        self._raising = Gate()

    @property
    def ceiling(self) -> int:
        """The highest level that may be written."""
        return min(one.max_volume for one in (self._own, *self._reached))

    @property
    def _reached(self) -> list[Member]:
        if not self._own.is_broadcast:
            return [self._own]
        return [
            one
            for one in self._chain.sets
            if one.store.state.is_on is not False and one.writer.has(VOLUME)
        ]

    async def step_up(self, press: Callable[[], Awaitable[object]]) -> None:
        """Press volume up, unless that would take a set past its limit."""
        if self.ceiling == NO_LIMIT:
            await press()
            return
        async with self._raising.turn():
            if not self._reached:
                # There is no set to ask, and a level cannot overshoot.
                level = min(_level(self._own) + 1, self.ceiling)
                await self._own.writer.write(VOLUME, level)
                return
            limits = {
                one: most
                for one in self._reached
                if (most := min(self._own.max_volume, one.max_volume)) < NO_LIMIT
            }
            # The remote may have changed a level since the last poll.
            await asyncio.gather(*(one.writer.read(VOLUME) for one in limits))
            if all(_level(one) < most for one, most in limits.items()):
                await press()


def _level(one: Member) -> int:
    """Return the level that a key would start from, after the writes that wait."""
    if (level := one.writer.coming.get(VOLUME)) is None:
        raise NotSentError(Reason.VOLUME_UNKNOWN)
    return int(level)
