"""Keeps the volume within its owner's limit, by level and by key."""

import asyncio
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING

from ..bus import Kind
from ..codec import READ
from ..errors import NotSentError, Reason
from ..models.commands import VOLUME
from .chain import Chain
from .gate import Gate

if TYPE_CHECKING:
    from .display import Display

NO_LIMIT = 100


class VolumeLimit:
    """One display's limit. Set ID 0 keeps to those of the sets that it reaches."""

    def __init__(self, display: Display, chain: Chain, most: int) -> None:
        """Take the highest level that is allowed."""
        self.most = most
        self._display = display
        self._chain = chain
        self._raising = Gate()

    @property
    def ceiling(self) -> int:
        """The highest level that may be written."""
        return min([self.most, *(display.limit.most for display in self._reached)])

    @property
    def _reached(self) -> list[Display]:
        if not self._display.is_broadcast:
            return [self._display]
        return [
            display
            for display in self._chain.sets
            if display.state.is_on is not False and display.offers(VOLUME)
        ]

    async def step_up(self, press: Callable[[], Awaitable[object]]) -> None:
        """Press volume up, unless that would take a set past its limit."""
        if self.ceiling == NO_LIMIT:
            await press()
            return
        async with self._raising.turn():
            if not self._reached:
                # There is no set to ask, and a level cannot overshoot.
                await self._display.write(VOLUME, _level(self._display) + 1)
                return
            limits = {
                display: most
                for display in self._reached
                if (most := min(self.most, display.limit.most)) < NO_LIMIT
            }
            # The remote may have changed a level since the last poll.
            await asyncio.gather(*map(_read, limits))
            if all(_level(display) < most for display, most in limits.items()):
                await press()


async def _read(display: Display) -> None:
    await display.sender.send(
        Kind.REPEATABLE, display.profile.settings[VOLUME].command, READ
    )


def _level(display: Display) -> int:
    """Return the level that a key would start from, after the writes that wait."""
    if (level := display.coming.get(VOLUME)) is None:
        raise NotSentError(Reason.VOLUME_UNKNOWN)
    return int(level)
