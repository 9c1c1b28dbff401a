"""Keeps one set's volume within the maximum that its owner has chosen."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from ...errors import NotSentError, Reason
from ...models.commands import VOLUME
from ..state import Store
from .sender import Sender
from .writer import Writer

NO_LIMIT = 100


@dataclass(eq=False)
class VolumeLimit:
    """Limits both the levels that are written and the volume-up key."""

    most: int
    _store: Store
    _sender: Sender
    _writer: Writer

    @property
    def ceiling(self) -> int:
        """The highest level that may be written now."""
        return self.most

    @property
    def level(self) -> int:
        """The level that a key would start from."""
        if (level := self._store.state.values.get(VOLUME)) is None:
            raise NotSentError(Reason.VOLUME_UNKNOWN)
        return int(level)

    async def write(self, level: int) -> None:
        """Write a level, or the highest that is allowed."""
        await self._writer.write(VOLUME, min(level, self.most))

    async def step_up(self, press: Callable[[], Awaitable[object]]) -> None:
        """Press volume up, unless that would go past the maximum."""
        if not self._applies():
            await press()
            return
        async with self._sender.turn():
            if (has_room := await self._has_room_for_a_step()) is None:
                # There is no true level to go by. A key could overshoot, but a
                # level cannot.
                await self.write(min(self.level + 1, NO_LIMIT))
            elif has_room:
                await press()

    def _applies(self) -> bool:
        return self.most < NO_LIMIT

    async def _has_room_for_a_step(self) -> bool | None:
        """Read the level, as the remote may have changed it. None if it cannot be."""
        if VOLUME in self._store.assumed:
            return None
        await self._writer.read(VOLUME)
        return self.level < self.most
