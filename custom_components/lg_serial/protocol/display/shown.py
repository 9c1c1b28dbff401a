"""Decides how much of what we believe is shown. There is no I/O and no clock here.

Every change that is shown runs somebody's automation. So one is shown when the set
changed or somebody asked it to, and never for a moment of doubt. A short gap in the
port does not even get this far: the link waits it out.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from math import inf

from ..models.commands import POWER, Value
from ..models.relations import DEPENDENTS
from .state import DisplayState, source_key

# Seconds for which "on" waits for its values, and for which a stale value is still
# shown. Each is time enough to read them from a set that takes 190 ms to reply.
_WHOLE_WITHIN = 2.0
_HOLD = 3.0
# Seconds in which the settings of a set that has just become ready are read. The reads
# take turns with those of the other sets that start on the same cable.
_READ_WITHIN = 20.0


@dataclass(frozen=True, slots=True)
class Shown:
    """What the owner and their automations see. What is unknown is None or absent."""

    available: bool = True
    is_on: bool | None = None
    answering: bool | None = None
    values: Mapping[str, Value] = field(default_factory=dict)
    assumed: frozenset[str] = frozenset()
    # The cause of each change from what was shown before, where there is one.
    causes: Mapping[str, object] = field(default_factory=dict, compare=False)
    # The set is shown as on, but does not take commands yet.
    starting: bool = False
    # The latest start failed, and the set has not been seen running since.
    start_failed: bool = False
    # The set is off, or has started so lately that its settings may still be unread.
    was_just_off: bool = False

    @property
    def source(self) -> Value | None:
        """The input, by whichever command the set gives it."""
        return self.values.get(source_key(self.values))


class Presenter:
    """Turns each new belief, and the passing of time, into what is shown."""

    def __init__(self, shown: Shown) -> None:
        """Go on from what has been shown so far."""
        self.shown = shown
        # Whether a turn-on trigger can wake the set. If so, a set with no port is shown
        # as off, and not as unavailable.
        self.wakeable = False
        # The values that "on" waits for, besides the input.
        self.comes_with: frozenset[str] = frozenset()
        # Until when each value that we no longer know is still shown.
        self.held: dict[str, float] = {}
        self._whole_by = inf
        self._just_off_until = -inf
        self._was_ready = True

    def due(self, now: float) -> float:
        """Return when to call `update` again, even if nothing happens."""
        times = (self._whole_by, self._just_off_until, *self.held.values())
        return min((time for time in times if time > now), default=inf)

    def update(
        self, state: DisplayState, causes: Mapping[str, object], now: float
    ) -> None:
        """Decide what is shown from now on."""
        before = self.shown
        # A start is shown as on at once, unless the last one failed.
        presumed = state.starting and not state.start_failed
        found_on = self._is_whole(state, now)
        if presumed or found_on:
            is_on: bool | None = True
        elif (state.reachable and state.power is False) or (
            self.wakeable and not (state.reachable and before.available)
        ):
            is_on = False
        elif state.reachable and (before.available or _never_tells(state)):
            # There is no evidence yet, so off stays off and unknown stays unknown.
            is_on = False if before.is_on else before.is_on
        else:
            # The port is lost, or it is back and the set has not been heard yet.
            self.shown = replace(before, available=False, causes={})
            self.held.clear()
            return

        values = self._values(state, now, hold=found_on)
        changed = {key for key, _ in values.items() ^ before.values.items()}
        by_power = causes.get(POWER) if is_on != before.is_on else None
        heard = state.answering or state.power is not None or not state.reachable
        starting = bool(is_on and (state.booting or not state.power))
        # The time for reading the settings is counted from when the set is ready.
        if is_on is False:
            self._just_off_until = inf
        elif not starting:
            self._just_off_until = min(self._just_off_until, now + _READ_WITHIN)
        self.shown = Shown(
            is_on=is_on,
            answering=(presumed and before.answering)
            or (state.answering if heard else before.answering),
            values=values,
            assumed=state.assumed,
            causes={key: causes.get(key) or by_power for key in changed}
            | {POWER: by_power},
            starting=starting,
            start_failed=state.start_failed,
            was_just_off=now < self._just_off_until,
        )

    def _is_whole(self, state: DisplayState, now: float) -> bool:
        """Whether the set is on, and has given its main values or had its time."""
        if not (state.power and (state.reachable or state.starting)):
            self._whole_by = inf
            return False
        missing = {state.source_key, *self.comes_with} - state.assumed - {*state.values}
        if not missing or (self.shown.is_on and self.shown.available):
            self._whole_by = now
        self._whole_by = min(self._whole_by, now + _WHOLE_WITHIN)
        return now >= self._whole_by

    def _values(
        self, state: DisplayState, now: float, *, hold: bool
    ) -> dict[str, Value]:
        """Return the known values, and the stale ones while they are read again."""
        if state.ready and not self._was_ready:
            # The set was still switching, so reading only begins now.
            self.held.clear()
        self._was_ready = state.ready
        old = self.shown.values
        stale = old.keys() - state.values.keys() - self.shown.assumed if hold else ()
        self.held = {
            key: until
            for key in stale
            if (until := self.held.get(key, now + _HOLD)) > now
        }
        values = {**state.values, **{key: old[key] for key in self.held}}
        values.pop(POWER, None)
        for key, dependents in DEPENDENTS.items():
            if values.get(key) != old.get(key) and not self.held.keys().isdisjoint(
                dependents
            ):
                # An automation may answer a new input with a scene, and scenes skip a
                # value that is shown already. So the old input stays on show until
                # the new input's picture settings can be shown with it.
                values |= {k: old[k] for k in (key, *dependents) if k in old}
        return values


def _never_tells(state: DisplayState) -> bool:
    return POWER in state.assumed
