"""The way in which the parts of one display wait for each other."""

import asyncio
from collections.abc import Callable
from contextlib import suppress


class Signal:
    """Wakes those who wait, so that each can test its own condition again.

    Whoever waits like this holds nothing, and so cannot block anybody by accident.
    """

    def __init__(self) -> None:
        """Start with nobody waiting."""
        self._event = asyncio.Event()
        self._listeners: list[Callable[[], None]] = []

    def listen(self, listener: Callable[[], None]) -> None:
        """Have a function called on each change."""
        self._listeners.append(listener)

    def notify(self) -> None:
        """Say that something has changed."""
        self._event.set()
        self._event.clear()
        for listener in self._listeners:
            listener()

    async def until(
        self, condition: Callable[[], object], seconds: float | None = None
    ) -> bool:
        """Wait for a condition, and say if it holds. One that does costs no wait."""
        with suppress(TimeoutError):
            async with asyncio.timeout(seconds):
                while not condition():
                    await self._event.wait()
                return True
        return False
