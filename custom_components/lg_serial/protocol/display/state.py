"""What is known about one set, published as immutable snapshots."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

from ..models.commands import POWER, SOURCE, SOURCE_FALLBACK, START_DELAY, Value
from ..models.profile import Profile

# What a display may offer besides its settings and actions.
ANSWERING = "answering"
REMOTE = "remote"


@dataclass(frozen=True, slots=True)
class DisplayState:
    """One moment's knowledge. A value that is not known is absent."""

    # The port is open.
    reachable: bool = False
    answering: bool = False
    starting: bool = False
    values: Mapping[str, Value] = field(default_factory=lambda: MappingProxyType({}))
    # The settings that cannot be read, and show what was last acknowledged.
    assumed: frozenset[str] = frozenset()

    @property
    def power(self) -> bool | None:
        """Whether the set was last known to be on, a start under way aside."""
        power = self.values.get(POWER)
        return None if power is None else bool(power)

    @property
    def is_on(self) -> bool | None:
        """Whether the set is on, or on its way there."""
        return self.starting or self.power

    @property
    def source_key(self) -> str:
        """Which of a set's two input commands works."""
        only_fallback = SOURCE_FALLBACK in self.values and SOURCE not in self.values
        return SOURCE_FALLBACK if only_fallback else SOURCE


class Store:
    """Holds a set's state and tells one listener when it changes."""

    def __init__(self, profile: Profile) -> None:
        """Start knowing nothing."""
        self.on_change: Callable[[], None] = lambda: None
        self.state = DisplayState(assumed=profile.unreadable)

    @property
    def assumed(self) -> frozenset[str]:
        """What cannot be read is remembered as written, through standby and faults."""
        return self.state.assumed

    @property
    def lasting(self) -> frozenset[str]:
        """The values that outlive standby. The delay is needed just then."""
        return self.assumed | {START_DELAY}

    def assume(self, keys: frozenset[str]) -> None:
        """Say which settings cannot be read."""
        if keys != self.assumed:
            # What is now readable was only ever a guess.
            self.update(dict.fromkeys(self.assumed - keys - {POWER}), assumed=keys)

    def update(self, values: Mapping[str, Value | None], **flags: Any) -> None:
        """PowerRequest values and flags in one step. None forgets a value."""
        state = self.state
        if any(state.values.get(key) != value for key, value in values.items()):
            merged = {**state.values, **values}
            known = {key: value for key, value in merged.items() if value is not None}
            flags["values"] = MappingProxyType(known)
        if any(getattr(state, name) != value for name, value in flags.items()):
            self.state = replace(state, **flags)
            self.on_change()

    def forget(self, power: bool | None, **flags: Any) -> None:
        """Drop all that was read from the set, which is off or out of reach."""
        values: dict[str, Value | None] = dict.fromkeys(
            self.state.values.keys() - self.lasting
        )
        if power is not None:
            values[POWER] = power
        self.update(values, **flags)
