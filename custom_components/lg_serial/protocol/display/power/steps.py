"""Decides the next step of a power request. There is no I/O and no clock here.

Theory of operation. A set that starts or stops says nothing for some seconds, and
may lose the very command that asks it to. So a request is sent, the set is left
alone, and then it is read about once a second. Each reading is a `Sighting`, which
`Progress.next_step` turns into a `Step` in three moves:

1. `_phase` says how long the change has had: it may still be CHANGING, it is
   OVERDUE, or its time has EXPIRED.
2. `_STEPS` gives the step for that phase and for what the set was found to be.
3. `_for_start` or `_for_stop` withholds a SEND that would be wrong or too soon.

`procedures` carries the steps out, and decides none of them.
"""

from dataclasses import dataclass
from enum import StrEnum, auto
from math import inf
from typing import NamedTuple

from ...models.commands import START_DELAY
from ...models.profile import Profile
from ..state import DisplayState
from .belief import Belief, State

# Seconds from a start until the slowest panels in public records take commands
# (50), with a margin.
SLOW_START = 60.0
# Seconds for a start that nothing shows to have begun: two tries of 14 s, which is
# the usual settle time and the leeway.
_SHORTEST_LIMIT = 28.0
# Seconds by which a change may outlast the settle time before it counts as lost.
LEEWAY = 6.0
# Seconds of signage's "power on delay" at its highest setting, from the manuals.
_LONGEST_DELAY = 250
# Seconds between two reads of a set that is changing. Our choice, to be gentle.
READ_EVERY = 1.0
# Seconds between two transmissions of a start, so that two reads fit between them.
_SEND_SPACING = 2.5
# Seconds after which a TV that its remote has started speaks, by the manuals' wait.
_USUAL_START = 8.0

# How often a request that is safe to repeat is sent. If a power key was sent first, the
# repeats are sent as `ka`.
SENDS = 4


class Phase(StrEnum):
    """How long a request has been under way."""

    CHANGING = auto()  # the set may still be carrying it out
    OVERDUE = auto()  # it should have by now
    EXPIRED = auto()


class Step(StrEnum):
    """What to do next about a request."""

    DONE = auto()
    WAIT = auto()
    SEND = auto()
    FIRE = auto()  # the turn-on trigger
    FAIL = auto()
    ABANDON = auto()  # a later request takes over
    ASSUME = auto()  # the set took a start and answers no read, so it counts as on


# fmt: off
# By whether the set is wanted on, and what it was found to be: a step per phase.
_STEPS = {
    (True,  State.ON):      (Step.DONE, Step.DONE, Step.DONE),
    (True,  State.STANDBY): (Step.SEND, Step.SEND, Step.FAIL),
    (True,  State.SILENT):  (Step.WAIT, Step.SEND, Step.FAIL),
    (False, State.ON):      (Step.SEND, Step.SEND, Step.FAIL),
    (False, State.STANDBY): (Step.DONE, Step.DONE, Step.DONE),
    (False, State.SILENT):  (Step.WAIT, Step.DONE, Step.DONE),
}
# fmt: on


def next_step(on: bool, found: State, phase: Phase) -> Step:
    """Look a step up in the table."""
    return dict(zip(Phase, _STEPS[on, found], strict=True))[phase]


def start_limit(profile: Profile, state: DisplayState, *, at_worst: bool) -> float:
    """Return the seconds that a start gets: enough for a second try.

    Pass `at_worst` if the start is known to have begun. It then gets the longest limit.
    """
    unread = _LONGEST_DELAY if at_worst and START_DELAY in profile.settings else 0
    delay = int(state.values.get(START_DELAY, unread))
    least = SLOW_START if at_worst or profile.starts_slowly else _SHORTEST_LIMIT
    return max(least, 2 * (profile.settle + LEEWAY)) + delay


def longest_silence(profile: Profile, state: DisplayState, belief: Belief) -> float:
    """Return for how many seconds silence may only mean that the set is changing."""
    if belief.answers_in_standby:
        return profile.settle + LEEWAY + int(state.values.get(START_DELAY, 0))
    return profile.settle if belief.last_heard_on else 0.0


def needs_both_reads(profile: Profile, belief: Belief) -> bool:
    """Whether a set may lack the power read, or answer nothing else until ready."""
    return belief.answers_power_read is None and profile.probes_early


class Sighting(NamedTuple):
    """One reading of a set, with all else that the next step depends on."""

    found: State
    profile: Profile
    state: DisplayState
    belief: Belief
    # Seconds since the request was last sent.
    since_sent: float
    # The lane's clock, on which limits are measured.
    clock: float
    # The last two reads got nothing at all, not even an NG.
    is_silent: bool
    # A later request ends this one's tries.
    superseded: bool


@dataclass(slots=True)
class Progress:
    """How far one request has come. Only these methods change it."""

    # For a toggle, a guess until the set has been read.
    on: bool
    _max_sends: int = SENDS
    sends: int = 0
    # How often it has been asked for, and at which of those counts the set last
    # acknowledged it and the trigger last fired. 0 is never.
    asks: int = 1
    _acknowledged_ask: int = 0
    _fired_ask: int = 0
    # Its limit runs from `_began`, which asking again moves on.
    _began: float = 0.0
    _first_began: float = 0.0
    # The trigger fired while the set had no port, as signage on a network has none.
    _fired_without_port: bool = False
    # A stop for a set so long silent that it is most likely off already.
    likely_moot: bool = False
    # Until then, a start that was abandoned may still bring a silent set up.
    _may_start_until: float = -inf

    @property
    def acknowledged(self) -> bool:
        """Whether the set has taken it, so that only its remote can have undone it."""
        return self._acknowledged_ask == self.asks

    @property
    def has_arrived(self) -> bool:
        """Whether the set has taken it at any time."""
        return self._acknowledged_ask > 0

    @property
    def fired(self) -> bool:
        """Whether the trigger has fired, so that its automation may use the cable."""
        return self._fired_ask > 0

    @property
    def is_under_way(self) -> bool:
        """Whether anything may have reached the set."""
        return self.sends > 0 or self.fired

    def resolve_toggle(self, *, on: bool) -> None:
        """Say which way a toggle goes."""
        self.on = on

    def sending(self, *, for_the_last_time: bool = False) -> None:
        """Count a transmission."""
        self.sends += 1
        if for_the_last_time:
            self.send_no_more()

    def send_no_more(self) -> None:
        """Have the request only watched from now on."""
        self._max_sends = self.sends

    def not_sent(self) -> None:
        """Take back a transmission that a lost port kept from going out."""
        self.sends -= 1

    def acknowledge(self) -> None:
        """Note the set's OK."""
        self._acknowledged_ask = self.asks

    def fire(self, *, has_port: bool) -> None:
        """Note that the trigger has fired."""
        self._fired_without_port |= not (has_port or self.fired)
        self._fired_ask = self.asks

    def ask_again(self, clock: float) -> None:
        """Take another call for the same thing: the remote may have undone ours."""
        self.asks += 1
        self._began = clock
        self.sends = min(self.sends, SENDS - 1)

    def begin(self, clock: float) -> None:
        """Start the limit's time."""
        self._began = self._first_began = clock

    def expect(self, *, likely_moot: bool) -> None:
        """Say whether a stop that has just been sent was probably needless."""
        self.likely_moot = likely_moot and not self.on

    def follow(self, earlier: Progress) -> None:
        """Take over from the request before this one."""
        if not self.on:
            self._may_start_until = earlier._may_start_until

    def quiet_time(self, profile: Profile, belief: Belief) -> float:
        """Return the seconds from a transmission until the set may be read."""
        if self.acknowledged and not self.on:
            return profile.settle
        if self.likely_moot:
            # If the set speaks by then, its remote had started it before we asked.
            earlier = READ_EVERY * needs_both_reads(profile, belief)
            return min(profile.settle, _USUAL_START) - earlier
        return READ_EVERY if profile.probes_early else profile.settle

    def next_step(self, seen: Sighting) -> tuple[Phase, Step]:
        """Decide what to do about the set as it was found."""
        phase = self._phase(seen, self._began)
        step = next_step(self.on, seen.found, phase)
        decide = self._for_start if self.on else self._for_stop
        return phase, decide(step, phase, seen)

    def has_had_its_time(self, seen: Sighting) -> bool:
        """Whether a start would have failed by now, had nobody asked again."""
        return self.on and self._phase(seen, self._first_began) is Phase.EXPIRED

    def _limit(self, seen: Sighting) -> float:
        # A set that says NG to every read has finished starting, and will never
        # give the value that we wait for. Any other may just be slow.
        may_be_slow = bool(seen.belief.answers_reads) or seen.is_silent
        limit = start_limit(
            seen.profile, seen.state, at_worst=self.has_arrived and may_be_slow
        )
        # Nothing acknowledges the trigger, so its start is taken to have begun.
        return max(limit, SLOW_START if self.fired and not self.has_arrived else 0)

    def _phase(self, seen: Sighting, began: float) -> Phase:
        if seen.clock < self._may_start_until and not seen.superseded:
            return Phase.CHANGING
        if seen.clock + READ_EVERY >= began + self._limit(seen):
            return Phase.EXPIRED
        settle = seen.profile.settle
        if self.on:
            takes = settle + LEEWAY
        elif self.likely_moot:
            takes = 0
        else:
            takes = max(settle, longest_silence(seen.profile, seen.state, seen.belief))
        return Phase.OVERDUE if seen.since_sent >= takes else Phase.CHANGING

    def _for_start(self, step: Step, phase: Phase, seen: Sighting) -> Step:
        if step is Step.FAIL:
            took_it = self.has_arrived and not seen.belief.answers_reads
            return Step.ASSUME if took_it else Step.FAIL
        if step is Step.DONE:
            return step
        overdue, in_standby = phase is Phase.OVERDUE, seen.found is State.STANDBY
        # The trigger gets its time before `ka 01` follows. But Wake-on-LAN may
        # bring signage back to the network, and no further.
        half_awake = self._fired_without_port and in_standby
        triggers_turn = self.fired and not (self.sends or overdue or half_awake)
        if seen.superseded:
            # A set that may be starting gets its quiet time. If it comes up even
            # later, the stop that follows is still watching for it.
            is_quiet_time = not in_standby and seen.since_sent < seen.profile.settle
            may_be_starting = self.has_arrived and not (
                overdue and seen.state.reachable
            )
            if is_quiet_time or may_be_starting or triggers_turn:
                return Step.WAIT
            self._may_start_until = self._began + self._limit(seen)
            return Step.ABANDON
        if self.acknowledged or step is Step.WAIT:
            return Step.WAIT
        # The trigger may be a toggle, and its last firing may still be at work.
        fire_again = 0 < self._fired_ask < self.asks
        if fire_again and overdue and (in_standby or not self.sends):
            return Step.FIRE
        has_no_port = self.fired and not seen.state.reachable
        too_soon = triggers_turn or seen.since_sent < _SEND_SPACING
        if too_soon or has_no_port or self.sends >= self._max_sends:
            return Step.WAIT
        return Step.SEND

    def _for_stop(self, step: Step, _phase: Phase, seen: Sighting) -> Step:
        # NG passes for standby. But a set that has never given a value may also be
        # running and refuse every read, so the stop is sent now that it listens.
        only_ng = seen.found is State.STANDBY and not seen.belief.answers_reads
        if only_ng and self.sends == 1 < self._max_sends:
            step = Step.SEND
        if step in (Step.WAIT, Step.DONE):
            return step
        if seen.superseded:
            return Step.ABANDON
        return Step.FAIL if self.sends >= self._max_sends else step
