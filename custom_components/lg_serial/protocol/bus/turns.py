"""Whose turn it is on a cable. Times are on the loop's clock."""

from collections.abc import Callable, Iterable, Iterator
from math import inf

from .job import Job, Kind, Try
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


class Turns:
    """Chooses the next job: actions before polls, and the sets in turn."""

    def __init__(self, safe_at: Callable[[Job], float]) -> None:
        """Take the time from which a job's answer could not be mistaken."""
        self._safe_at = safe_at
        # Lanes with work, the one that has waited longest first.
        self._lanes: dict[int, Lane] = {}
        self._latest: Try | None = None
        self._polls_from = 0.0
        self._passed_over_since = inf
        self._kept_off_until = 0.0
        self._starved_after = _STARVED_BOUNDS[0]

    def join(self, lane: Lane) -> None:
        """Note that a lane has work."""
        self._lanes.setdefault(lane.set_id, lane)

    def began(self, lane: Lane, attempt: Try) -> None:
        """Give a try the line, and send its set to the back."""
        self._latest = attempt
        self._lanes[lane.set_id] = self._lanes.pop(lane.set_id)

    def ended(self, attempt: Try, now: float) -> None:
        """Free the line, and charge a poll to the polls' share of it."""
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
        poll_at, poll = self._earliest(now, self._polls())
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
        """Find the first job in turn that is due, or else the next to become so."""
        best_at, best = inf, None
        for lane, job in turns:
            if (at := self._line_free_at(job)) >= best_at:
                continue
            at = max(at, lane.ready_at(job), self._safe_at(job))
            if at < best_at:
                best_at, best = at, (lane, job)
            if at <= now:
                break
        return best_at, best

    def _actions(self) -> Iterator[Turn]:
        for lane in list(self._lanes.values()):
            if job := lane.next_action():
                yield lane, job
            elif lane.is_idle:
                del self._lanes[lane.set_id]

    def _polls(self) -> list[Turn]:
        turns = (
            (lane, job) for lane in self._lanes.values() if (job := lane.next_poll())
        )
        return sorted(turns, key=lambda turn: turn[1].urgency)

    def _line_free_at(self, job: Job) -> float:
        polls = job.kind is Kind.POLL
        routine = polls and job.urgency.paced
        at = max(self._polls_from, self._kept_off_until) if routine else 0.0
        if latest := self._latest:
            at = max(at, latest.yields_to_polls if polls else latest.yields_to_actions)
        return at
