"""On is not ready: holds a set's actions until it takes more than power."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from itertools import cycle

from ...bus import Lane, Takes
from ...errors import NotSentError
from ...models.commands import MUTE
from ..state import Store
from .belief import State
from .reader import PowerReader

# Seconds. Recorded panels are fully up after 50, and deaf for 4 after a change.
SLOW_START = 60.0
_PAUSE = 6.0
_ASK_AFTER = 0.25
_ASK_AT_LEAST_EVERY = 1.0


class Readiness:
    """Asks a set that has just started or switched, until it gives a value."""

    def __init__(self, lane: Lane, store: Store, reader: PowerReader) -> None:
        """Take the set to be ready."""
        self.on_ready: Callable[[], None] = lambda: None
        self._lane = lane
        self._store = store
        self._reader = reader
        self._until = 0.0
        self._asking: asyncio.Task[None] | None = None

    def after_start(self) -> None:
        """Hold all actions but power, for as long as a start may take."""
        self._hold(Takes.POWER, SLOW_START)

    def after_switch(self) -> None:
        """Hold all actions, for as long as a change of input or mode may take."""
        self._hold(Takes.NOTHING, _PAUSE)

    def _hold(self, takes: Takes, seconds: float) -> None:
        if self._reader.belief.write_only:
            return
        self._until = max(self._until, self._lane.clock() + seconds)
        if self._asking:
            self._asking.cancel()
        self._asking = asyncio.create_task(self._ask(), name="lg_serial readiness")
        self._set(takes)

    async def wait(self) -> None:
        """Return once actions can go on."""
        while self._asking:
            await asyncio.wait([self._asking])

    async def close(self) -> None:
        """Stop asking."""
        if asking := self._asking:
            self._asking = None
            asking.cancel()
            self._lane.limit_to(Takes.ALL)
            await asyncio.wait([asking])

    async def _ask(self) -> None:
        reader, now = self._reader, asyncio.get_running_loop().time
        for count, key in enumerate(cycle((reader.witness, MUTE)), 1):
            running = reader.belief.state is State.ON and not reader.belief.write_only
            if not running or self._lane.clock() >= self._until:
                reader.log("no longer waiting for it to be ready")
                break
            again_at = now() + min(count * _ASK_AFTER, _ASK_AT_LEAST_EVERY)
            # A power request withdraws the polls.
            with suppress(NotSentError):
                if (reply := await reader.ask(key)) and reply.ok:
                    reader.log("ready at question %d", count)
                    break
            await asyncio.sleep(again_at - now())
        self._until, self._asking = 0.0, None
        self._set(Takes.ALL)
        self.on_ready()

    def _set(self, takes: Takes) -> None:
        self._lane.limit_to(takes)
        self._store.update({}, ready=takes is Takes.ALL)
