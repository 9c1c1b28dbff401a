"""Whose turn it is on a cable. Times are on the loop's clock."""

from bisect import bisect_left, insort
from collections.abc import Callable, Iterable, Iterator
from itertools import count
from math import inf
from typing import NamedTuple

from .job import Job, Kind, Try, Urgency
from .lane import Lane

# Routine polls get this share of the line. Each is followed by its own pause, in
# which an action finds the line free.
POLL_SHARE = 0.83
# A timer that is this late does not lengthen the pauses.
_TIMER_SLACK = 0.004
# The line is kept free for this long for a more urgent job that is nearly due.
_NEAR = 0.1
# One tap is usually followed by another, so routine polls keep off the line after
# an action: for this many times its exchange, and at most this long.
_TAP_EXCHANGES = 2.2
_TAP_WAIT = 0.5
# Even so, one poll gets through after this many exchanges' time, within these bounds.
_STARVED_EXCHANGES = 12
_STARVED_BOUNDS = (1.0, 2.4)
# Time for the next of a series of urgent reads to be asked for.
_FOLLOW_UP = 0.002

type Turn = tuple[Lane, Job]


class _Waiting(NamedTuple):
    """A lane's most urgent poll. Among equals, the longest waiting goes first."""

    urgency: Urgency
    since: int
    lane: Lane
    job: Job


class Turns:
    """Chooses the next job: actions before polls, and the sets in turn."""

    def __init__(self, safe_at: Callable[[Job], float]) -> None:
        """Take the time from which a job's answer could not be mistaken."""
        self._safe_at = safe_at
        # Lanes with actions, the one that has waited longest first.
        self._acting: dict[Lane, None] = {}
        # Polls are kept in order, so that a long chain costs no more for each
        # exchange. Those that keep to the polls' share have a queue of their own.
        self._queues: dict[bool, list[_Waiting]] = {False: [], True: []}
        self._waiting: dict[Lane, _Waiting] = {}
        self._changed: dict[Lane, None] = {}
        self._order = count()
        self._latest: Try | None = None
        self._polls_from = 0.0
        self._passed_over_since = inf
        self._kept_off_until = 0.0
        self._starved_after = _STARVED_BOUNDS[0]

    def join(self, lane: Lane) -> None:
        """Note that a lane has work."""
        self._changed[lane] = None
        if lane.has_actions:
            self._acting.setdefault(lane)

    def began(self, lane: Lane, attempt: Try) -> None:
        """Give a try the line, and send its set to the back."""
        self._latest = attempt
        self._acting.pop(lane, None)
        self.join(lane)

    def ended(self, lane: Lane, attempt: Try, now: float) -> None:
        """Free the line, and charge a poll to the polls' share of it."""
        self.join(lane)
        if attempt is self._latest:
            self._latest = None
        held = min(now, attempt.yields_to_polls) - attempt.sent
        if attempt.job.kind is not Kind.POLL:
            least, most = _STARVED_BOUNDS
            self._starved_after = min(max(least, held * _STARVED_EXCHANGES), most)
            starved = now - self._passed_over_since > self._starved_after
            wait = 0 if starved else min(held * _TAP_EXCHANGES, _TAP_WAIT)
            self._kept_off_until = now + wait
        elif not attempt.job.urgency.paced:
            self._kept_off_until = max(self._kept_off_until, now + _FOLLOW_UP)
        else:
            start = max(self._polls_from, attempt.sent - _TIMER_SLACK)
            self._polls_from = start + held / POLL_SHARE

    def next(self, now: float) -> Turn | float:
        """Return the job to send now, or else when to look again."""
        action_at, action = self._earliest(now, self._actions())
        poll_at, poll = self._next_poll(now)
        starved = now - self._passed_over_since > self._starved_after
        if starved and poll_at < now + _NEAR:
            action_at = inf
        if poll and poll_at <= now and action_at > now + _NEAR:
            self._passed_over_since = inf
            return poll
        if action and action_at <= now:
            goes_on = poll or now < self._kept_off_until + _TAP_WAIT
            self._passed_over_since = (
                min(self._passed_over_since, now) if goes_on else now
            )
            return action
        return min(action_at, poll_at if poll_at > now else inf)

    def _earliest(self, now: float, turns: Iterable[Turn]) -> tuple[float, Turn | None]:
        """Of jobs that wait for the line alike, find the first that can go."""
        best_at, best = inf, None
        for lane, job in turns:
            free_at = max(now, self._line_free_at(job))
            at = max(free_at, lane.ready_at(job), self._safe_at(job))
            if at < best_at:
                best_at, best = at, (lane, job)
            if at == free_at:
                break
        return best_at, best

    def _actions(self) -> Iterator[Turn]:
        for lane in list(self._acting):
            if job := lane.next_action():
                yield lane, job
            elif not lane.has_actions:
                del self._acting[lane]

    def _next_poll(self, now: float) -> tuple[float, Turn | None]:
        while True:
            while self._changed:
                self._requeue(next(iter(self._changed)))
            found = (
                self._earliest(now, ((w.lane, w.job) for w in queue))
                for queue in self._queues.values()
            )
            at, turn = min(found, key=lambda f: (f[0], f[1][1].urgency if f[1] else ()))
            # Its callers may have left since it was queued.
            if turn is None or turn[0].next_poll() is turn[1]:
                return at, turn
            self._changed[turn[0]] = None

    def _requeue(self, lane: Lane) -> None:
        del self._changed[lane]
        if old := self._waiting.pop(lane, None):
            queue = self._queues[old.urgency.paced]
            del queue[bisect_left(queue, old)]
        if job := lane.next_poll():
            since = old.since if old else next(self._order)
            self._waiting[lane] = new = _Waiting(job.urgency, since, lane, job)
            insort(self._queues[job.urgency.paced], new)

    def _line_free_at(self, job: Job) -> float:
        polls = job.kind is Kind.POLL
        routine = polls and job.urgency.paced
        at = max(self._polls_from, self._kept_off_until) if routine else 0.0
        if latest := self._latest:
            at = max(at, latest.yields_to_polls if polls else latest.yields_to_actions)
        return at
