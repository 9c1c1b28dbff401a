"""The displays that share a cable."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

from ..bus import Bus
from ..models.commands import VOLUME

if TYPE_CHECKING:
    from .display import Display


@dataclass(slots=True)
class Chain:
    """The sets that have a display, and the displays for Set ID 0."""

    sets: list[Display] = field(default_factory=list)
    broadcasts: list[Display] = field(default_factory=list)

    def join(self, display: Display) -> None:
        """Add a display."""
        self._group(display).append(display)

    def leave(self, display: Display) -> None:
        """Remove a display."""
        self._group(display).remove(display)

    def _group(self, display: Display) -> list[Display]:
        return self.broadcasts if display.is_broadcast else self.sets

    def lend_volume(self) -> None:
        """Until Set ID 0 has sent a level, show it the quietest set's.

        Voice assistants add to the level for "volume up", and fail without one.
        """
        for broadcast in self.broadcasts:
            if VOLUME not in broadcast.state.values:
                levels = (display.state.values.get(VOLUME) for display in self.sets)
                known = (level for level in levels if level is not None)
                broadcast.store.update({VOLUME: min(known, default=None)})


_CHAINS: WeakKeyDictionary[Bus, Chain] = WeakKeyDictionary()


def chain_on(bus: Bus) -> Chain:
    """Return a cable's one chain."""
    return _CHAINS.setdefault(bus, Chain())
