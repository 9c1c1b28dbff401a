"""Makes one group of the calls that reach a set's entities together.

Home Assistant calls several entities at once, in no order, for an area, a label
or a scene, and gives the calls one context. The steps of a script share a
context too, but each has ended before the next begins.

A group knows what its calls mean together, for example that the set is being turned
off, so that writing its picture is pointless. The waiting room puts them in order.
"""

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager

from .protocol import DEPENDENTS, FINER


class CallGroup:
    """Calls with one context that overlap in time."""

    def __init__(self) -> None:
        """Start with no calls."""
        # Whether the group turns the set on or off. None if it does neither, or if its
        # toggle has not been decided yet.
        self.power: bool | None = None
        self._keys: set[str] = set()
        self._failed: set[str] = set()
        self._calls = 0
        self._was_on: asyncio.Future[bool] | None = None

    @property
    def is_over(self) -> bool:
        """Whether every call has ended."""
        return not self._calls

    def has_dropped(self, key: str) -> bool:
        """Whether the call for a setting should be skipped, because of another call.

        Screen is skipped if Screen mute is set too, as that holds the same value in
        more detail. The backlight is skipped if the change of input has failed, as it
        would be written to the old input's picture.
        """
        return FINER.get(key) in self._keys or any(
            key in DEPENDENTS.get(other, ()) for other in self._failed
        )

    @contextmanager
    def call(self, key: str, power: bool | None) -> Iterator[None]:
        """Count a call as part of the group for as long as it runs."""
        self._keys.add(key)
        self.power = self.power if power is None else power
        self._calls += 1
        try:
            yield
        except Exception:
            self._failed.add(key)
            raise
        finally:
            self._calls -= 1

    async def toggled(self, is_on_now: Callable[[], Awaitable[bool]]) -> bool:
        """Return whether a toggle turns the set on. The group decides that once."""
        if self._was_on is None:
            self._was_on = asyncio.ensure_future(is_on_now())
        self.power = not await asyncio.shield(self._was_on)
        return self.power


class CallGroups:
    """The groups under way for one set."""

    def __init__(self) -> None:
        """Start with none."""
        self._groups: dict[object, CallGroup] = {}
        # The number of calls to `turn_on` and `turn_off` so far, in any group. A toggle
        # uses it to see whether one of them arrived while it was reading the set.
        self.power_requests = 0

    @contextmanager
    def join(
        self, context_id: object, key: str, power: bool | None
    ) -> Iterator[CallGroup]:
        """Make a call part of its context's group."""
        group = self._groups.setdefault(context_id, CallGroup())
        try:
            with group.call(key, power):
                yield group
        finally:
            if group.is_over:
                del self._groups[context_id]
