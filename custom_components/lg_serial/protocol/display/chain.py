"""The displays that share a cable, as far as they need to know of each other."""

from dataclasses import dataclass, field
from typing import Any, Protocol
from weakref import WeakKeyDictionary

from ..bus import Bus
from .actions import Call


class Group[SetT](Protocol):
    """A display that acts on all the sets of a cable. `all_sets` has the only one."""

    def follow_sets(self) -> None:
        """Take note that the state of a set has changed."""

    def note_progress(self, one: SetT) -> None:
        """Take note that a set may have finished something."""

    def holds_back(self, one: SetT, call: Call) -> bool:
        """Whether a set's call must wait for one of the group's."""


@dataclass(slots=True)
class Chain[SetT]:
    """The sets of one cable that have a display, and any group of them."""

    sets: list[SetT] = field(default_factory=list)
    groups: list[Group[SetT]] = field(default_factory=list)


_CHAINS: WeakKeyDictionary[Bus, Chain[Any]] = WeakKeyDictionary()


def chain_on(bus: Bus) -> Chain[Any]:
    """Return a cable's one chain."""
    return _CHAINS.setdefault(bus, Chain())
