"""One request, from its callers to its answer, however many tries that takes."""

import asyncio
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto
from typing import NamedTuple

from ..codec import ALL_SETS, Reply, Request
from ..errors import LGError, NoReplyError, Reason

# Seconds for the reply to a write: five times the slowest on record.
_WRITE_TIMEOUT = 1.0
# The same for what cannot be sent again. A set acknowledges a channel or an input
# key only once the change is done.
_ONCE_TIMEOUT = 3.0
# Seconds between tries after NG03, "wait", and for how long they go on. Our choice.
_BUSY_PAUSE = 0.25
_BUSY_LIMIT = 5.0

_SILENT_TRIES = 3
_MAX_TRIES = 6
# A set that was changing power leaves a dozen reads unanswered. If doubts could
# use up a job's tries, each failed job would leave as many for the next.
_MAX_DOUBTS = 3


class Kind(Enum):
    """How urgent a request is, and whether it may be sent twice."""

    POLL = auto()  # a read that waits for a free line, and accepts silence
    PROBE = auto()  # the same, but somebody is waiting for it
    REPEATABLE = auto()  # an action that is sent again if its answer is lost
    ONCE = auto()  # an action such as a key press, which must not happen twice


class Rank(IntEnum):
    """Which polls an owner is waiting for most."""

    POWER = auto()  # a set that has not been heard, or is changing
    CHANGED = auto()  # values that have just become unknown
    UNREAD = auto()  # settings that have never been read
    ROUTINE = auto()


class Urgency(NamedTuple):
    """A poll's place in the queue. The smallest goes first."""

    rank: Rank
    # Orders the polls of one rank. Among equals, the sets take turns.
    due: float = 0.0
    # Whether it keeps to the polls' share of the line.
    paced: bool = False


ROUTINE = Urgency(Rank.ROUTINE, paced=True)


@dataclass(eq=False, slots=True)
class Job:
    """The callers of one request, and the evidence gathered for its answer.

    A reply with n doubts is believed once n + 1 transmissions have each brought
    it: at least one of those was the real answer.
    """

    kind: Kind
    request: Request
    urgency: Urgency = ROUTINE
    # Seconds to wait for the answer, in place of its kind's usual.
    timeout: float | None = None
    queued_at: float = 0.0
    # The set is expected to ignore it, so getting no reply is no news.
    tentative: bool = False
    # Told at once of each transmission, and of the end once the listeners have been.
    on_sent: Callable[[], None] | None = None
    on_end: Callable[[], None] | None = None
    callers: list[asyncio.Future[Reply | None]] = field(default_factory=list)
    not_before: float = 0.0
    _tries: int = 0
    _silences: int = 0
    _busy_since: float | None = None
    votes: Counter[Reply] = field(default_factory=Counter)
    _this_try: dict[Reply, int] = field(default_factory=dict)

    @property
    def expects_answer(self) -> bool:
        """False for a request to all sets, unless it is looking for one."""
        return self.request.set_id != ALL_SETS or self.kind is Kind.PROBE

    def join(self, urgency: Urgency) -> asyncio.Future[Reply | None]:
        """Add a caller, and return the future in which it gets the outcome."""
        future: asyncio.Future[Reply | None] = asyncio.Future()
        self.callers.append(future)
        self.urgency = min(self.urgency, urgency)
        return future

    @property
    def is_wanted(self) -> bool:
        """Whether any caller still waits for it."""
        return not all(future.done() for future in self.callers)

    @property
    def may_be_sent_again(self) -> bool:
        """Whether another try is safe, and within the limit."""
        return self.kind is not Kind.ONCE and self._tries < _MAX_TRIES

    def begin_try(self, read_timeout: float) -> float:
        """Note a transmission, and return how long to wait for its answer."""
        self._tries += 1
        self._this_try = {}
        least = {Kind.REPEATABLE: _WRITE_TIMEOUT, Kind.ONCE: _ONCE_TIMEOUT}
        return max(read_timeout, self.timeout or least.get(self.kind, 0.0))

    def believes(self, reply: Reply, doubts: int) -> bool:
        """Weigh a reply to the current try."""
        if reply not in self._this_try:
            self._this_try[reply] = doubts
            self.votes[reply] += 1
        if reply.acknowledges(self.request):
            # Two strays that both happen to hold our own data are not worth a wait.
            return self.votes[reply] > min(doubts, 1)
        # A set may limit a value, but a changed digit is more likely noise.
        odd = reply.ok and not self.request.is_read
        return self.votes[reply] > min(doubts + odd, _MAX_DOUBTS)

    @property
    def has_heard(self) -> bool:
        """Whether the current try brought any reply."""
        return bool(self._this_try)

    @property
    def best_guess(self) -> Reply | None:
        """For a request that cannot be sent again: the reply to settle for."""
        if self.kind is Kind.ONCE:
            for reply, doubts in self._this_try.items():
                if not doubts or reply.acknowledges(self.request):
                    return reply
        return None

    def after_timeout(self, heard: Reason) -> Reply | LGError | None:
        """Return the outcome of a try that convinced nobody, or None to try again."""
        if self.kind is Kind.ONCE:
            refusal = next((reply for reply in self._this_try if not reply.ok), None)
            return self.best_guess or refusal or NoReplyError(heard)
        self._silences += not self.has_heard
        allowed = _SILENT_TRIES if self.kind is Kind.REPEATABLE else 1
        if self._silences < allowed and self.may_be_sent_again:
            return None
        return NoReplyError(heard)

    def waits_out(self, reply: Reply, now: float, clock: float) -> bool:
        """Whether the set asked for time, and gets it. `clock` is its lane's."""
        if not reply.busy or self.kind in (Kind.POLL, Kind.PROBE):
            return False
        if self._busy_since is None:
            self._busy_since = clock
        self.not_before = now + _BUSY_PAUSE
        self._tries = 0
        return clock + _BUSY_PAUSE < self._busy_since + _BUSY_LIMIT

    def finish(self, outcome: Reply | LGError | None) -> None:
        """Give every caller the outcome."""
        for future in self.callers:
            if future.done():
                continue
            if isinstance(outcome, LGError):
                future.set_exception(outcome)
            else:
                future.set_result(outcome)


@dataclass(eq=False, slots=True)
class Try:
    """One transmission that waits for its answer. Times are on the loop's clock."""

    job: Job
    sent: float
    # From then on, actions and polls for other sets may take the line.
    yields_to_actions: float
    yields_to_polls: float
    deadline: float
    noise_before: int
    echoed: bool = False

    def hear_echo(self, request: Request) -> None:
        """Note a request that came back."""
        self.echoed |= request == self.job.request

    def believes(self, reply: Reply, doubts: int) -> bool:
        """Weigh a reply."""
        if self.job.believes(reply, doubts):
            return True
        if self.job.kind is not Kind.ONCE or self.job.best_guess:
            # Something has come, so a better reply is not worth a long wait.
            self.deadline = min(self.deadline, self.yields_to_actions)
        return False

    def trouble(self, noise: int) -> Reason:
        """Say what came in place of an answer, given the cable's count of noise."""
        if self.job.has_heard or noise > self.noise_before:
            return Reason.GARBAGE
        return Reason.ECHO if self.echoed else Reason.SILENCE
