"""What we believe of one set's values, as immutable snapshots."""

from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from types import MappingProxyType
from typing import Any

from ..models.commands import POWER, SOURCE, SOURCE_FALLBACK, START_DELAY, Value
from ..models.profile import Profile
from ..models.relations import LOST_IN_STANDBY

# What a display may offer besides its settings and actions.
ANSWERING = "answering"
REMOTE = "remote"

# Set this around an action, and the changes that it makes are published with it.
CAUSE: ContextVar[object] = ContextVar("cause", default=None)


def source_key(values: Mapping[str, Value]) -> str:
    """Return which of a set's two input commands works."""
    only_fallback = SOURCE_FALLBACK in values and SOURCE not in values
    return SOURCE_FALLBACK if only_fallback else SOURCE


@dataclass(frozen=True, slots=True)
class DisplayState:
    """One moment's knowledge, doubts and all. A value that is not known is absent."""

    # The port is open.
    reachable: bool = False
    answering: bool = False
    # A start has been asked for, and is not over yet.
    starting: bool = False
    # The latest start came to nothing, and the set has not been on since.
    start_failed: bool = False
    # The set's actions are not held for a start or a change of input. This is true of
    # a set that is off, too.
    ready: bool = True
    values: Mapping[str, Value] = field(default_factory=lambda: MappingProxyType({}))
    # The settings that cannot be read, and show what was last acknowledged.
    assumed: frozenset[str] = frozenset()
    # It is on, and not ready because it has only just started.
    booting: bool = False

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
    def switching(self) -> bool:
        """Whether the set is in the pause that follows a change of input or mode."""
        return not (self.ready or self.booting)

    @property
    def source_key(self) -> str:
        """Which of a set's two input commands works."""
        return source_key(self.values)


class Store:
    """Holds a set's state and tells one listener when it changes."""

    def __init__(
        self,
        profile: Profile,
        state: DisplayState | None,
        on_change: Callable[[], None],
    ) -> None:
        """Start knowing nothing, or go on from an earlier state."""
        self._on_change = on_change
        self.state = replace(
            state or DisplayState(assumed=profile.unreadable), ready=True, booting=False
        )
        # The cause of each value, and of those that are about to arrive.
        self.causes: dict[str, object] = {}
        self.expected: dict[str, object] = {}
        # The cause of the power request that is in charge.
        self.requester: object = None

    @property
    def assumed(self) -> frozenset[str]:
        """What cannot be read is remembered as written, through standby and faults."""
        return self.state.assumed

    @property
    def lasting(self) -> frozenset[str]:
        """The values that not even an NG takes away.

        The power-on delay is among them, because it sets the limit of the next start.
        """
        return self.assumed | {START_DELAY}

    def outlasts_standby(self, key: str) -> bool:
        """Whether a value still holds when the set is off."""
        return key in self.assumed or key not in LOST_IN_STANDBY

    def assume(self, keys: frozenset[str]) -> None:
        """Say which settings cannot be read."""
        if keys != self.assumed:
            # What is now readable was only ever a guess.
            self.update(dict.fromkeys(self.assumed - keys - {POWER}), assumed=keys)

    def expect(self, keys: Iterable[str], cause: object) -> None:
        """Say what the next value of each of these is due to."""
        self.expected.update(dict.fromkeys(keys, cause))

    def update(self, values: Mapping[str, Value | None], **flags: Any) -> None:
        """Change values and flags in one step. None forgets a value."""
        state, changed = self.state, False
        for key, value in values.items():
            cause = None if value is None else self.expected.pop(key, None)
            if state.values.get(key) != value:
                self.causes[key], changed = cause, True
        if changed:
            merged = {**state.values, **values}
            known = {key: value for key, value in merged.items() if value is not None}
            flags["values"] = MappingProxyType(known)
        if any(getattr(state, name) != value for name, value in flags.items()):
            self.state = new = replace(state, **flags)
            if (new.power, new.starting) != (state.power, state.starting):
                self.causes[POWER] = self.requester
            self._on_change()

    def forget(self, power: bool | None, **flags: Any) -> None:
        """Drop what may have changed by the time that the set is heard on again."""
        lost = (key for key in self.state.values if not self.outlasts_standby(key))
        self.expected.clear()
        self.update({**dict.fromkeys(lost), POWER: power}, **flags)
