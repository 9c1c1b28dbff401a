"""One cable: whose turn it is, which reply is whose, and when to stop waiting."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass
import logging
from math import inf

from .codec import ALL_SETS, Decoder, Reply, Request
from .errors import LGError, NoReplyError, NotSentError, PortError, Reason
from .job import Job, Kind
from .lane import Lane
from .ledger import Ledger
from .link import Link, Opener
from .timing import ReplyTimer

_LOGGER = logging.getLogger(__name__)

# Polls get this share of the line, and may run this many seconds ahead of it.
_POLL_SHARE = 0.5
_POLL_BURST = 0.4
# The line is kept free for this long for a more urgent job that is nearly due.
_NEAR = 0.1
# Under a flood of actions, one poll gets through this often.
_POLL_STARVED = 1.0


@dataclass(slots=True)
class _Try:
    """One transmission that waits for its answer. Times are on the loop's clock."""

    lane: Lane
    job: Job
    sent: float
    # From then on, actions and polls for other sets may take the line.
    yields_to_actions: float
    yields_to_polls: float
    deadline: float
    noise_before: int
    echoed: bool = False


class Bus:
    """Runs the requests of every set on a cable, one at a time.

    A second request goes out only when the first is overdue. There is no
    worker task: every event ends in `_pump`, which sends what is due and sets
    the one timer.
    """

    def __init__(
        self,
        opener: Opener,
        *,
        bridged: bool = False,
        on_port: Callable[[Reason | None], None] | None = None,
    ) -> None:
        """Prepare a bus. A bridged port is reopened after long silence."""
        self._loop = asyncio.get_running_loop()
        self._bridged = bridged
        self._on_port = on_port
        self.link = Link(
            opener,
            on_data=self._received,
            on_change=self._link_changed,
            may_recycle=self._may_recycle,
        )
        self.decoder = Decoder()
        self.stray_replies = 0
        self._ledger = Ledger()
        self._reply_timer = ReplyTimer()
        self._lanes: dict[int, Lane] = {}
        # Lanes with work, the one that has waited longest first.
        self._turns: dict[int, Lane] = {}
        self._tries: dict[int, _Try] = {}
        self._latest: _Try | None = None
        self._fault: Reason | None = None
        self._quiet_until = 0.0
        self._polls_from = 0.0
        self._passed_over_since = inf
        self._timer: asyncio.Handle | None = None
        self._pumping = False

    def lane(self, set_id: int) -> Lane:
        """Return the lane for a Set ID."""
        if set_id not in self._lanes:
            self._lanes[set_id] = Lane(set_id, self.link, self._reply_timer, self._wake)
        return self._lanes[set_id]

    @property
    def set_count(self) -> int:
        """How many Set IDs are in use."""
        return sum(bool(lane.listeners) for lane in self._lanes.values())

    async def close(self) -> None:
        """Fail whoever still waits, and close the port."""
        self._abandon(NotSentError(Reason.CLOSED))
        await self.link.close()

    def _may_recycle(self) -> bool:
        # Reopening a local port would gain nothing, and drop DTR, which powers
        # some adapters.
        return self._bridged and all(
            attempt.job.kind is Kind.POLL for attempt in self._tries.values()
        )

    def _link_changed(self) -> None:
        if (fault := self.link.fault) != self._fault:
            self._fault = fault
            if fault:
                self._abandon(PortError(fault))
            if self._on_port:
                self._on_port(fault)
            for lane in self._lanes.values():
                for listener in lane.listeners:
                    listener.port_changed()
        self._pump()

    def _abandon(self, error: LGError) -> None:
        for lane in self._lanes.values():
            lane.fail_all(error)
            lane.current = None
            lane.misses = 0
        self._tries.clear()
        self._pump()

    # Sending

    def _wake(self, lane: Lane) -> None:
        self._turns.setdefault(lane.set_id, lane)
        self._pump()

    def _pump(self, frames: list[Request | Reply] | None = None) -> None:
        # Listeners may queue requests while they are told of an answer.
        if self._pumping:
            return
        self._pumping = True
        try:
            now = self._loop.time()
            for frame in frames or ():
                self._take(frame, now)
            for attempt in [a for a in self._tries.values() if a.deadline <= now]:
                self._expire(attempt, now)
            while (due := self._send_next(now)) <= now:
                pass
        finally:
            self._pumping = False
        if self._timer:
            self._timer.cancel()
        due = min([due, *(attempt.deadline for attempt in self._tries.values())])
        self._timer = self._loop.call_at(due, self._pump) if due < inf else None

    def _send_next(self, now: float) -> float:
        """Send one job if one is due. Return when to look again."""
        action_at, action = self._earliest(now, polls=False)
        poll_at, poll = self._earliest(now, polls=True)
        if not self.link.writable:
            return inf
        starved = now - self._passed_over_since > _POLL_STARVED
        if starved and poll_at < now + _NEAR:
            action_at = inf
        if poll and poll_at <= now and action_at > now + _NEAR:
            self._passed_over_since = inf
            self._send(*poll, now)
        elif action and action_at <= now:
            self._passed_over_since = min(self._passed_over_since, now) if poll else inf
            self._send(*action, now)
        else:
            return min(action_at, poll_at if poll_at > now else inf)
        return now

    def _earliest(
        self, now: float, *, polls: bool
    ) -> tuple[float, tuple[Lane, Job] | None]:
        """Find the first job in turn that is due, or else the next to become so."""
        best_at, best = inf, None
        line_free = self._line_free_at(polls=polls)
        for lane in list(self._turns.values()):
            if job := lane.head(lane.polls if polls else lane.actions):
                if (at := max(line_free, self._ready_at(lane, job))) < best_at:
                    best_at, best = at, (lane, job)
                if at <= max(now, line_free):
                    break
            elif not lane.actions and not lane.polls:
                del self._turns[lane.set_id]
        return best_at, best

    def _line_free_at(self, *, polls: bool) -> float:
        at = max(self._quiet_until, self._polls_from if polls else 0.0)
        if attempt := self._holder:
            at = max(
                at, attempt.yields_to_polls if polls else attempt.yields_to_actions
            )
        return at

    @property
    def _holder(self) -> _Try | None:
        """The latest try, while it still waits."""
        latest = self._latest
        return (
            latest if latest and self._tries.get(latest.lane.set_id) is latest else None
        )

    def _ready_at(self, lane: Lane, job: Job) -> float:
        at = max(job.not_before, lane.rest_until, self._ledger.safe_at(job.request))
        if attempt := self._tries.get(lane.set_id):
            # On one set, only a poll gives way, and only to an action.
            return (
                max(at, attempt.yields_to_actions)
                if attempt.job.kind is Kind.POLL
                else inf
            )
        return at

    def _send(self, lane: Lane, job: Job, now: float) -> None:
        if overdue_poll := self._tries.get(lane.set_id):
            self._expire(overdue_poll, now)
            return
        request = job.request
        if not self.link.write(request.encode()):
            return
        _LOGGER.debug("Sent %s", request)
        self.decoder.reset()
        self._ledger.sent(request, now)
        lane.journal.sent(request, now)
        self._turns[lane.set_id] = self._turns.pop(lane.set_id)
        overdue = now + lane.timer.overdue
        self._latest = _Try(
            lane,
            job,
            sent=now,
            yields_to_actions=overdue,
            yields_to_polls=overdue if lane.misses else now + lane.timer.timeout,
            deadline=now + job.begin_try(lane.timer.timeout),
            noise_before=self.decoder.noise,
        )
        if lane.set_id == ALL_SETS and job.kind is not Kind.PROBE:
            # Any number of sets answer at once. Let that pass unheard.
            self._quiet_until = overdue
            lane.rest_until = now + lane.gap
            lane.finish(job, None)
            for other in self._lanes.values():
                for listener in other.listeners if other is not lane else ():
                    listener.overheard(request)
        else:
            lane.current = job
            self._tries[lane.set_id] = self._latest

    # Receiving

    def _received(self, data: bytes) -> None:
        if self._latest:
            self._latest.lane.journal.received(data)
        if frames := self.decoder.feed(data):
            self._pump(frames)

    def _take(self, frame: Request | Reply, now: float) -> None:
        if isinstance(frame, Request):
            if (attempt := self._holder) and attempt.job.request == frame:
                attempt.echoed = True
            return
        _LOGGER.debug("Received %s", frame)
        self._ledger.heard(frame, now)
        if (attempt := self._claimant(frame)) is None:
            self._take_stray(frame, now)
        elif attempt.job.believes(
            frame, self._ledger.doubts(attempt.job.request, frame)
        ):
            self._accept(attempt, frame, now)
        elif attempt.job.kind is not Kind.ONCE or attempt.job.best_guess:
            # Something has come, so a better reply is not worth a long wait.
            attempt.deadline = min(attempt.deadline, attempt.yields_to_actions)

    def _claimant(self, reply: Reply) -> _Try | None:
        """Find the try that a reply may answer. Some sets give their ID as 00."""
        if reply.set_id == ALL_SETS:
            candidates = list(reversed(self._tries.values()))
        else:
            candidates = [
                self._tries[id_]
                for id_ in (reply.set_id, ALL_SETS)
                if id_ in self._tries
            ]
        return next(
            (a for a in candidates if a.job.request.letter == reply.letter), None
        )

    def _take_stray(self, reply: Reply, now: float) -> None:
        """Learn what a late reply says about its set, but never use its value."""
        self.stray_replies += 1
        if debt := self._ledger.settle(reply, now):
            lane = self._lanes[debt.request.set_id]
            lane.counts["late"] += 1
            lane.misses = 0
            if debt.request.is_read:
                lane.timer.add(now - debt.sent)

    def _accept(self, attempt: _Try, reply: Reply, now: float) -> None:
        lane, job = attempt.lane, attempt.job
        self._end(attempt, now)
        lane.misses = 0
        asked = self._ledger.answered(job.request, reply, job.votes[reply], now)
        # With several transmissions out, there is no telling which was answered.
        if asked == 1 and job.request.is_read:
            lane.timer.add(now - attempt.sent)
        if not job.waits_out(reply, now):
            lane.finish(job, reply)

    def _expire(self, attempt: _Try, now: float) -> None:
        lane, job = attempt.lane, attempt.job
        if job.has_heard or self.decoder.noise > attempt.noise_before:
            heard = Reason.GARBAGE
        else:
            heard = Reason.ECHO if attempt.echoed else Reason.SILENCE
        outcome = job.after_timeout(heard)
        if isinstance(outcome, Reply):
            self._accept(attempt, outcome, now)
            return
        self._end(attempt, now)
        if not job.has_heard:
            if not lane.misses:
                lane.silent_since = attempt.sent
            lane.misses += 1
        if isinstance(outcome, NoReplyError):
            lane.finish(job, outcome)
        else:
            lane.counts["resent"] += 1

    def _end(self, attempt: _Try, now: float) -> None:
        lane = attempt.lane
        del self._tries[lane.set_id]
        lane.current = None
        lane.rest_until = now + lane.gap
        if attempt.job.kind is Kind.POLL:
            held = min(now, attempt.yields_to_polls) - attempt.sent
            start = max(self._polls_from, attempt.sent - _POLL_BURST)
            self._polls_from = start + held / _POLL_SHARE
