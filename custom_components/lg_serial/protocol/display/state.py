"""What is known about one set, published as immutable snapshots."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

from ..models.commands import POWER, SOURCE, SOURCE_FALLBACK, Value
from ..models.profile import Profile

ANSWERING = "answering"


@dataclass(frozen=True, slots=True)
class DisplayState:
    """One moment's knowledge. A value that is not known is absent."""

    # The port works, and the set has since answered or stayed silent on it.
    reachable: bool = False
    answering: bool = False
    starting: bool = False
    values: Mapping[str, Value] = field(default_factory=lambda: MappingProxyType({}))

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

    def __init__(self, profile: Profile, *, all_assumed: bool) -> None:
        """Start knowing nothing."""
        self.state = DisplayState()
        self.on_change: Callable[[], None] = lambda: None
        # What cannot be read is remembered as written, through standby and faults.
        self.assumed = frozenset(
            key
            for key, setting in profile.settings.items()
            if all_assumed or setting.query is None
        )

    def update(self, values: Mapping[str, Value | None], **flags: Any) -> None:
        """Change values and flags in one step. None forgets a value."""
        merged = {**self.state.values, **values}
        known = {key: value for key, value in merged.items() if value is not None}
        state = replace(self.state, values=MappingProxyType(known), **flags)
        if state != self.state:
            self.state = state
            self.on_change()

    def forget(self, power: bool | None, **flags: Any) -> None:
        """Drop all that was read from the set, which is off or out of reach."""
        values: dict[str, Value | None] = dict.fromkeys(
            self.state.values.keys() - self.assumed
        )
        if power is not None:
            values[POWER] = power
        self.update(values, **flags)
