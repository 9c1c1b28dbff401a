"""One Set ID's place on a bus: its queues, and what the bus knows of that set."""

import asyncio
from collections import Counter, deque
from collections.abc import Callable
from typing import Protocol

from .codec import Reply, Request
from .errors import LGError, NotSentError, PortError, Reason
from .job import Job, Kind
from .journal import Journal
from .link import Link
from .timing import ReplyTimer

QUEUE_LIMIT = 100


class Listener(Protocol):
    """Hears what concerns one set, in the order in which it happened."""

    def answered(self, request: Request, reply: Reply | None) -> None:
        """Take a request's answer, even if its caller has left. None for Set ID 0."""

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
        self.listeners: list[Listener] = []
        self.actions: deque[Job] = deque()
        self.polls: deque[Job] = deque()
        # The job that is on the wire. It stays at the head of its queue.
        self.current: Job | None = None
        self.gap = 0.0
        self.rest_until = 0.0
        self.timer = ReplyTimer(cable)
        # Tries in a row that got nothing, and when the first of them was sent.
        self.misses = 0
        self.silent_since = 0.0
        self.counts: Counter[str] = Counter()
        self.journal = Journal()

    def submit(
        self,
        kind: Kind,
        command: str,
        data: bytes,
        *,
        key: str | None = None,
        fence: bool = True,
    ) -> asyncio.Future[Reply | None]:
        """Queue a request. Cancelling the future withdraws it, if it is not too late.

        The result is the set's OK or NG, or None for a write to all sets.
        """
        if self.link.fault:
            raise PortError(self.link.fault)
        request = Request(command, self.set_id, data)
        queue = self._queue(kind)
        if (job := self._merge_target(queue, key, fence)) is None:
            if len(queue) >= QUEUE_LIMIT:
                self.counts["queue_full"] += 1
                raise NotSentError(Reason.QUEUE_FULL, limit=QUEUE_LIMIT)
            queue.append(job := Job(kind, request, key, fence))
        future: asyncio.Future[Reply | None] = asyncio.Future()
        job.callers.append((future, request))
        self._wake(self)
        return future

    async def ask(self, kind: Kind, command: str, query: bytes) -> Reply:
        """Read something. Those who ask the same thing at once share the answer."""
        reply = await self.submit(kind, command, query, key=f"{command}{query.hex()}")
        assert reply is not None
        return reply

    def head(self, queue: deque[Job]) -> Job | None:
        """Return the next job to send from a queue, dropping abandoned ones."""
        while queue and queue[0] is not self.current:
            if queue[0].refresh():
                return queue[0]
            queue.popleft()
        return None

    def finish(self, job: Job, outcome: Reply | LGError | None) -> None:
        """End a job. Its callers resume later, so they find the new state."""
        self._queue(job.kind).remove(job)
        job.finish(outcome)
        if isinstance(outcome, LGError):
            self.counts[outcome.reason] += 1
        else:
            self.counts["ng" if outcome and not outcome.ok else "ok"] += 1
            for listener in self.listeners:
                listener.answered(job.request, outcome)

    def fail_all(self, error: LGError) -> None:
        """Fail every caller. A request on the wire still runs its course."""
        for job in (*self.actions, *self.polls):
            job.finish(error)

    def drop_polls(self) -> None:
        """Withdraw the polls, which would reach a set that must be left alone."""
        for job in self.polls:
            job.finish(NotSentError(Reason.IS_OFF))

    def _queue(self, kind: Kind) -> deque[Job]:
        return self.polls if kind is Kind.POLL else self.actions

    def _merge_target(
        self, queue: deque[Job], key: str | None, fence: bool
    ) -> Job | None:
        for job in reversed(queue) if key else ():
            if job is self.current:
                break
            if job.key == key:
                return job
            if fence or job.fence:
                break
        return None
