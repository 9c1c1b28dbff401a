"""What we believe of one set's power, as a table of transitions.

There is no I/O and no clock here. The belief is the one record of whether a set is
on: the store's power value is published from it, and what is shown from the store.
"""

from dataclasses import asdict, dataclass
from enum import StrEnum, auto


class State(StrEnum):
    """The belief. Reading the set finds it ON, in STANDBY or SILENT."""

    UNHEARD = auto()
    ON = auto()
    STANDBY = auto()  # it says so
    SILENT = auto()  # shown as off, since many sets say nothing in standby
    STARTING = auto()
    STOPPING = auto()
    RESTARTING = auto()  # it was on when told to start, and may never have stopped


class Event(StrEnum):
    """Everything that bears on power."""

    SAID_ON = auto()
    SAID_STANDBY = auto()
    GAVE_VALUE = auto()  # it answered another read
    TOOK_WRITE = auto()
    IGNORED_POWER_READ = auto()  # twice, while it answered another one
    DECLINED = auto()  # NG to the power read and to another one
    FELL_SILENT = auto()
    PORT_CHANGED = auto()
    # From any source: an entity, a key, a raw command, Set ID 0
    TOLD_TO_START = auto()
    TOLD_TO_STOP = auto()
    TOLD_TO_RESTART = auto()
    START_FAILED = auto()
    ENDED_ON = auto()
    ENDED_OFF = auto()
    # It takes commands but answers no read, so its acknowledgements must do.
    FOUND_WRITE_ONLY = auto()


_TOLD = {
    Event.TOLD_TO_START: State.STARTING,
    Event.TOLD_TO_STOP: State.STOPPING,
    Event.ENDED_ON: State.ON,
}
_SIGNS_OF_LIFE = dict.fromkeys(
    (Event.SAID_ON, Event.GAVE_VALUE, Event.TOOK_WRITE), State.ON
)
_STEADY = {
    **_TOLD,
    **_SIGNS_OF_LIFE,
    Event.SAID_STANDBY: State.STANDBY,
    Event.DECLINED: State.STANDBY,
    Event.FELL_SILENT: State.SILENT,
    Event.PORT_CHANGED: State.UNHEARD,
}
_CHANGING = {**_TOLD, Event.ENDED_OFF: State.SILENT}

# An event that a state's row lacks leaves it as it is. Most sets go quiet while
# they change, some go on reporting the old state, and signage drops its port.
_TRANSITIONS = {
    State.UNHEARD: _STEADY | {Event.ENDED_OFF: State.SILENT},
    State.ON: _STEADY | {Event.TOLD_TO_START: State.RESTARTING},
    State.STANDBY: _STEADY,
    State.SILENT: _STEADY,
    State.STARTING: _CHANGING | _SIGNS_OF_LIFE,
    State.STOPPING: _CHANGING,
    State.RESTARTING: _CHANGING
    | _SIGNS_OF_LIFE
    | {Event.TOLD_TO_START: State.RESTARTING},
}
_SHOWN = {State.UNHEARD: None, State.ON: True, State.RESTARTING: True}
# We decide that a set lacks the power read once it has ignored one check, or three in
# a row if it has answered that read before.
_LACKS_IT_AFTER = {None: 1, False: 1, True: 3}
_SAYS_NOTHING_IF_WRITE_ONLY = {Event.DECLINED, Event.FELL_SILENT, Event.PORT_CHANGED}


@dataclass(slots=True)
class Belief:
    """One set's state, and the habits that it has shown. None is "not known yet"."""

    state: State = State.UNHEARD
    answers_reads: bool | None = None
    answers_power_read: bool | None = None
    answers_in_standby: bool = False
    # It was running when it last spoke, and no stop has been seen through since.
    last_heard_on: bool = False
    start_failed: bool = False
    power_reads_ignored: int = 0

    def __str__(self) -> str:
        """Put it into words, for the log."""
        habits = (f"{k}={v}" for k, v in asdict(self).items() if k != "state")
        return f"believed {self.state} ({', '.join(habits)})"

    @property
    def is_on(self) -> bool | None:
        """Whether the set is running."""
        return _SHOWN.get(self.state, False)

    @property
    def write_only(self) -> bool:
        """Whether all that is known of the set is what it acknowledged."""
        return self.answers_reads is False

    def handle(self, event: Event) -> None:
        """Learn from an event, and make its transition."""
        self._learn(event)
        if self._tells_of_power(event):
            self.state = _TRANSITIONS[self.state].get(event, self.state)
        if self.state is State.ON or event is Event.ENDED_OFF:
            self.last_heard_on = self.state is State.ON
        self.start_failed &= self.state is not State.ON

    def _tells_of_power(self, event: Event) -> bool:
        # Some signage answers all other reads in standby too. So if a set may have a
        # power read, only that read can show that it is on.
        if event is Event.GAVE_VALUE:
            return self.answers_power_read is False
        if event is Event.TOOK_WRITE:
            return not self.answers_power_read
        return not (self.write_only and event in _SAYS_NOTHING_IF_WRITE_ONLY)

    def _learn(self, event: Event) -> None:
        match event:
            case Event.SAID_ON | Event.SAID_STANDBY:
                self.answers_reads = self.answers_power_read = True
                self.answers_in_standby |= event is Event.SAID_STANDBY
                self.power_reads_ignored = 0
            case Event.START_FAILED:
                self.start_failed = True
            case Event.GAVE_VALUE:
                self.answers_reads = True
            case Event.IGNORED_POWER_READ:
                self.power_reads_ignored += 1
                if self.power_reads_ignored >= _LACKS_IT_AFTER[self.answers_power_read]:
                    self.answers_power_read, self.power_reads_ignored = False, 0
            case Event.FOUND_WRITE_ONLY if not self.answers_reads:
                self.answers_reads = False
            case Event.DECLINED | Event.FELL_SILENT if (
                self.state is State.ON and not self.answers_reads
            ):
                # The set counted as on only because it acknowledged a write. It
                # has never given a value, so its silence says nothing of power.
                self.answers_reads = False
            case Event.DECLINED:
                self.answers_in_standby = True
