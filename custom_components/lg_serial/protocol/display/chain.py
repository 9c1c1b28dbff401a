"""The sets that share a cable, as far as they bear on each other."""

from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from ..bus import Bus
from ..models.commands import VOLUME
from .dispatch import Dispatcher
from .power import PowerSwitch
from .publisher import Publisher
from .room import WaitingRoom
from .signal import Signal
from .state import Store
from .writer import Writer


@dataclass(frozen=True, eq=False, slots=True)
class Member:
    """The parts of a display that Set ID 0 has to do with."""

    is_broadcast: bool
    store: Store
    power: PowerSwitch
    room: WaitingRoom
    dispatcher: Dispatcher
    writer: Writer
    publisher: Publisher
    max_volume: int


@dataclass(slots=True)
class Chain:
    """The sets that have a display, and the displays for Set ID 0."""

    sets: list[Member] = field(default_factory=list)
    broadcasts: list[Member] = field(default_factory=list)
    signal: Signal = field(default_factory=Signal)

    def join(self, member: Member) -> None:
        """Add a display."""
        self._group(member).append(member)

    def leave(self, member: Member) -> None:
        """Remove a display."""
        self._group(member).remove(member)

    def rooms_facing(self, *, is_broadcast: bool) -> list[WaitingRoom]:
        """Return the sets' rooms to Set ID 0, and its room to a set."""
        return [one.room for one in (self.sets if is_broadcast else self.broadcasts)]

    def _group(self, member: Member) -> list[Member]:
        return self.broadcasts if member.is_broadcast else self.sets

    def lend_volume(self) -> None:
        """Show Set ID 0 the level of the quietest running set, if one is known.

        Voice assistants add to the level for "volume up", and fail without one.
        """
        for broadcast in self.broadcasts:
            states = (one.store.state for one in self.sets)
            levels = [
                s.values[VOLUME] for s in states if s.power and VOLUME in s.values
            ]
            if levels:
                broadcast.store.update({VOLUME: min(levels)})


_CHAINS: WeakKeyDictionary[Bus, Chain] = WeakKeyDictionary()


def chain_on(bus: Bus) -> Chain:
    """Return a cable's one chain."""
    return _CHAINS.setdefault(bus, Chain())
