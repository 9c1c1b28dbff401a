"""A first-come, first-served queue with a limit on its length."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from ...bus import QUEUE_LIMIT
from ...errors import NotSentError, Reason


class Gate:
    """Lets one through at a time."""

    def __init__(self) -> None:
        """Start open."""
        self._lock = asyncio.Lock()
        self._waiting = 0
        self._closed = False

    def close(self) -> None:
        """Fail everyone whose turn comes from now on."""
        self._closed = True

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        """Wait for a turn. At a free gate this does not suspend."""
        if self._waiting >= QUEUE_LIMIT:
            raise NotSentError(Reason.QUEUE_FULL, limit=QUEUE_LIMIT)
        self._waiting += 1
        try:
            await self._lock.acquire()
        finally:
            self._waiting -= 1
        try:
            if self._closed:
                raise NotSentError(Reason.CLOSED)
            yield
        finally:
            self._lock.release()
