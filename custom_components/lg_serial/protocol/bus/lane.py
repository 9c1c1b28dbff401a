"""One Set ID's place on a bus: its queues, and what the bus knows of that set."""

import asyncio
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from operator import attrgetter
from typing import Any, Protocol, cast

from ..codec import Reply, Request
from ..errors import LGError, NotSentError, PortError, Reason
from .job import ROUTINE, Job, Kind, Try, Urgency
from .journal import Journal
from .link import Link
from .timing import FIRST_OVERDUE, ReplyTimer

QUEUE_LIMIT = 100
# Seconds for which a set that has never answered keeps other polls waiting.
_STRANGER_HOLD = 0.12


class Listener(Protocol):
    """Hears what concerns one set, in the order in which it happened."""

    def answered(self, request: Request, reply: Reply | None) -> None:
        """Take a request's answer, even if its caller has left. None for Set ID 0."""

    def heard_stray(self, reply: Reply) -> None:
        """Take note of a reply that nothing waited for, but show no value from it."""

    def overheard(self, request: Request) -> None:
        """Take note of a write that went to all sets."""

    def port_changed(self) -> None:
        """Take note that the port was lost or is back."""


class Lane:
    """The requests that wait for one set."""

    def __init__(
        self, set_id: int, link: Link, cable: ReplyTimer, wake: Callable[[Lane], None]
    ) -> None:
        """Prepare a lane. `wake` tells the bus that it has work."""
        self.set_id = set_id
        self.link = link
        self._wake = wake
        self._now = asyncio.get_running_loop().time
        self._kept_waiting = 0.0
        self.listeners: list[Listener] = []
        self._actions: list[Job] = []
        self._polls: list[Job] = []
        # The try that is on the wire. Its job stays in its queue.
        self.attempt: Try | None = None
        self._rest = 0.0
        self._bare_takers = 0
        # Whether the set is known to put a reason in its NG.
        self.gives_ng_codes = False
        self._rest_until = 0.0
        self.timer = ReplyTimer(cable)
        # Tries in a row that got nothing, and when the first of them was sent.
        self.misses = 0
        self.silent_since = 0.0
        self.counts: Counter[str] = Counter()
        self.journal = Journal()

    # For the set's display

    def attach(self, listener: Listener, rest: float) -> None:
        """Add a listener. `rest` is a pause after each exchange, in seconds."""
        self.listeners.append(listener)
        self._rest = rest

    def detach(self, listener: Listener) -> None:
        """Remove a listener."""
        self.listeners.remove(listener)

    @contextmanager
    def taking_bare_replies(self) -> Iterator[None]:
        """Accept replies that end in a carriage return, for the time being."""
        self._bare_takers += 1
        try:
            yield
        finally:
            self._bare_takers -= 1

    @property
    def takes_bare(self) -> bool:
        """Whether a reply may end in a carriage return."""
        return self._bare_takers > 0

    def clock(self) -> float:
        """Return a time that stands still while the set waits for the line.

        Limits are measured on it, so that a busy cable counts against nobody.
        """
        return self._now() - self._kept_waiting

    def submit(
        self,
        kind: Kind,
        command: str,
        data: bytes,
        *,
        urgency: Urgency = ROUTINE,
        timeout: float | None = None,
        cause: object = None,
        tentative: bool = False,
        on_sent: Callable[[], None] | None = None,
        on_end: Callable[[], None] | None = None,
    ) -> asyncio.Future[Reply | None]:
        """Queue a request. Cancelling the future withdraws it, if it is not too late.

        The result is the set's OK or NG, or None for a write to all sets. `Job`
        explains the other arguments.
        """
        if self.link.fault:
            raise PortError(self.link.fault)
        request = Request(command, self.set_id, data, cause)
        queue = self._queue(kind)
        # Those who wait for the same poll share its answer. Writes are merged before
        # they get here, by the set's waiting room.
        polls = (job for job in queue if kind is Kind.POLL and not self._is_out(job))
        if (
            job := next((job for job in polls if job.request == request), None)
        ) is None:
            if len(queue) >= QUEUE_LIMIT:
                self.count("queue_full")
                raise NotSentError(Reason.QUEUE_FULL, limit=QUEUE_LIMIT)
            job = Job(kind, request, urgency, timeout, self._now())
            job.tentative, job.on_sent, job.on_end = tentative, on_sent, on_end
            queue.append(job)
        future = job.join(urgency)
        self._wake(self)
        return future

    def ask(
        self,
        kind: Kind,
        command: str,
        query: bytes,
        urgency: Urgency = ROUTINE,
        *,
        tentative: bool = False,
    ) -> asyncio.Future[Reply]:
        """Queue a read, which always has a reply unless it fails."""
        answer = self.submit(kind, command, query, urgency=urgency, tentative=tentative)
        return cast(asyncio.Future[Reply], answer)

    def is_sending(self, answer: asyncio.Future[Any]) -> bool:
        """Whether a caller's request is on the wire, too late to be withdrawn."""
        return self.attempt is not None and answer in self.attempt.job.callers

    def fail_all(self, error: LGError) -> None:
        """Fail every caller. A request on the wire still runs its course."""
        for job in (*self._actions, *self._polls):
            job.finish(error)

    def drop_polls(self) -> None:
        """Withdraw the polls, which would reach a set that must be left alone."""
        for job in self._polls:
            job.finish(NotSentError(Reason.IS_OFF))

    @property
    def has_actions(self) -> bool:
        """Whether any action waits, or is on the wire."""
        return bool(self._actions)

    def report(self) -> dict[str, Any]:
        """Return what a bug report needs to know of the set's traffic."""
        return {
            "reply_times_ms": [round(seconds * 1000) for seconds in self.timer.samples],
            "counts": dict(self.counts),
        }

    # For the bus

    def next_action(self) -> Job | None:
        """Return the next action to send, dropping abandoned ones."""
        while self._actions and not self._is_out(self._actions[0]):
            if (job := self._actions[0]).is_wanted:
                return job
            self._actions.pop(0)
        return None

    def next_poll(self) -> Job | None:
        """Return the most urgent poll, dropping abandoned ones."""
        if self.attempt:
            return None
        self._polls = [job for job in self._polls if job.is_wanted]
        return min(self._polls, key=attrgetter("urgency"), default=None)

    def ready_at(self, job: Job) -> float:
        """Return the time from which the set can be sent a job."""
        at = max(job.not_before, self._rest_until)
        if self.attempt is None:
            return at
        # On one set, only a poll gives way, and only to an action.
        gives_way = self.attempt.job.kind is Kind.POLL
        return max(at, self.attempt.yields_to_actions) if gives_way else inf

    def begin(self, job: Job, now: float, noise: int) -> Try:
        """Note that a job has been sent, and return its try."""
        self.journal.sent(job.request, now)
        # A routine poll waits by choice, and nobody is waiting for it.
        if not (job.kind is Kind.POLL and job.urgency.paced):
            self._kept_waiting += max(0, now - max(job.queued_at, self.ready_at(job)))
        overdue = now + self.timer.overdue
        if not self.timer.samples and job.expects_answer:
            # There may be no such set, and thirty of those must not take a minute.
            yields_to_polls = min(overdue, now + _STRANGER_HOLD)
            overdue = min(overdue, now + FIRST_OVERDUE)
        elif self.misses or job.tentative or not job.expects_answer:
            yields_to_polls = overdue
        else:
            yields_to_polls = now + self.timer.timeout
        self.attempt = Try(
            job,
            sent=now,
            yields_to_actions=overdue,
            yields_to_polls=yields_to_polls,
            deadline=now + job.begin_try(self.timer.timeout),
            noise_before=noise,
        )
        if job.on_sent:
            job.on_sent()
        return self.attempt

    def end(self, now: float) -> None:
        """Note that the try is over, however it went."""
        self.attempt = None
        self._rest_until = now + self._rest

    def understood(self, request: Request, reply: Reply) -> Reply:
        """Tell an NG's code from the refused data, which recent sets hand back."""
        if reply.ok or reply.data != request.data:
            self.gives_ng_codes |= reply.busy
            return reply
        return replace(reply, handed_back=not self.gives_ng_codes)

    def heard(self, request: Request, seconds: float) -> None:
        """Note an answer, and how long it took."""
        self.misses = 0
        # Sets acknowledge some writes only once they are done.
        if request.is_read:
            self.timer.add(seconds)

    def answered_late(self, request: Request, seconds: float) -> None:
        """Note an answer that came after its try was given up."""
        self.count("late")
        self.heard(request, seconds)

    def missed(self, attempt: Try) -> None:
        """Note a try that got nothing."""
        if attempt.job.tentative:
            return
        if not self.misses:
            self.silent_since = attempt.sent
        self.misses += 1

    def count(self, what: str) -> None:
        """Count an event, for the report."""
        self.counts[what] += 1

    def finish(self, job: Job, outcome: Reply | LGError | None) -> None:
        """End a job. Its callers resume later, so they find the new state."""
        self._queue(job.kind).remove(job)
        job.finish(outcome)
        if isinstance(outcome, LGError):
            self.count(outcome.reason)
        else:
            self.count("ng" if outcome and not outcome.ok else "ok")
            for listener in self.listeners:
                listener.answered(job.request, outcome)
        if job.on_end:
            job.on_end()

    def overhear(self, request: Request) -> None:
        """Pass on a request that went to all sets."""
        for listener in self.listeners:
            listener.overheard(request)

    def pass_on(self, stray: Reply) -> None:
        """Pass on a reply from this set that nothing waited for."""
        for listener in self.listeners:
            listener.heard_stray(stray)

    def port_changed(self) -> None:
        """Pass on that the port was lost or is back."""
        self.misses = 0
        if self.listeners:
            self.journal.note(f"the port is {self.link.fault or 'open'}")
        for listener in self.listeners:
            listener.port_changed()

    def _queue(self, kind: Kind) -> list[Job]:
        return self._polls if kind is Kind.POLL else self._actions

    def _is_out(self, job: Job) -> bool:
        return self.attempt is not None and self.attempt.job is job
