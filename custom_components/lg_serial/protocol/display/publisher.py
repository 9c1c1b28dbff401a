"""Gives the presenter each new belief and the time, and passes on what it shows."""

import asyncio
from collections.abc import Callable
from math import inf

from .shown import Presenter, Shown
from .state import Store


class Publisher:
    """The presenter's clock, and its one listener."""

    def __init__(
        self, store: Store, shown: Shown, on_change: Callable[[], None]
    ) -> None:
        """Go on from what has been shown so far."""
        self._on_change = on_change
        self.presenter = Presenter(shown)
        self._loop = asyncio.get_running_loop()
        self._store = store
        self._timer: asyncio.TimerHandle | None = None
        self._nothing_held = asyncio.Event()

    def publish(self) -> None:
        """Show the store's state, as far as it should be."""
        presenter, now = self.presenter, self._loop.time()
        before = presenter.shown
        presenter.update(self._store.state, self._store.causes, now)
        self.stop()
        if (due := presenter.due(now)) < inf:
            self._timer = self._loop.call_at(due, self.publish)
        if presenter.held:
            self._nothing_held.clear()
        if presenter.shown != before:
            self._on_change()

    def stop(self) -> None:
        """Stop the clock, and let go whoever waits."""
        if self._timer:
            self._timer.cancel()
        self._nothing_held.set()

    async def fresh(self) -> None:
        """Wait until every value that is shown is known, so that scenes are exact."""
        while not self._nothing_held.is_set():
            await self._nothing_held.wait()
