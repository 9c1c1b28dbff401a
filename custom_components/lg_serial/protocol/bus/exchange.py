"""Sending requests on one cable, and deciding which reply answers which."""

import asyncio
from collections.abc import Callable
import logging
from math import inf
from typing import Any

from ..codec import ALL_SETS, Decoder, Reply, Request
from ..errors import LGError, NoReplyError, NotSentError, PortError, Reason
from .job import Job, Kind, Try
from .lane import Lane
from .ledger import Ledger
from .link import Link, Opener
from .timing import ReplyTimer
from .turns import POLL_SHARE, Turns

_LOGGER = logging.getLogger(__package__)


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
            on_drop=self._dropped,
            may_recycle=self._may_recycle,
        )
        self.decoder = Decoder(self._takes_bare)
        self.stray_replies = 0
        self._ledger = Ledger()
        self._turns = Turns(lambda job: self._ledger.safe_at(job.request))
        self._reply_timer = ReplyTimer()
        self._lanes: dict[int, Lane] = {}
        # The tries that wait for an answer, by Set ID, the latest last.
        self._tries: dict[int, Try] = {}
        self._last_lane: Lane | None = None
        self._fault: Reason | None = None
        self._timer: asyncio.Handle | None = None
        self._pumping = False

    async def start(self, *, was_working: bool = False) -> None:
        """Return once the port has been tried. It is retried until closed.

        A port that `was_working` a moment ago is given some seconds to open.
        """
        await self.link.start(was_working=was_working)

    async def close(self) -> None:
        """Fail whoever still waits, and close the port."""
        self._abandon(NotSentError(Reason.CLOSED))
        await self.link.close()

    def reopen(self) -> None:
        """Let go of the port, and try it again."""
        self.link.reopen()

    @property
    def fault(self) -> Reason | None:
        """Why the port is not open, or None if it is."""
        return self.link.fault

    def report(self) -> dict[str, Any]:
        """Return what a bug report needs to know of the cable."""
        return {
            "fault": self.fault,
            "times_opened": self.link.opens,
            "sets": self.set_count,
            "noise_bytes": self.decoder.noise,
            "stray_replies": self.stray_replies,
        }

    def lane(self, set_id: int) -> Lane:
        """Return the lane for a Set ID."""
        if set_id not in self._lanes:
            self._lanes[set_id] = Lane(set_id, self.link, self._reply_timer, self._wake)
        return self._lanes[set_id]

    @property
    def set_count(self) -> int:
        """How many Set IDs are in use."""
        return sum(bool(lane.listeners) for lane in self._lanes.values())

    @property
    def polls_per_second(self) -> float:
        """How many routine reads the cable has time for."""
        return POLL_SHARE / max(self._reply_timer.typical, 0.01)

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
                self._abandon(PortError(Reason.PORT_LOST))
            if self._on_port:
                self._on_port(fault)
            for lane in self._lanes.values():
                lane.port_changed()
        self._pump()

    def _dropped(self) -> None:
        """Put back what was on the wire when the connection ended, if that is safe."""
        for attempt in list(self._tries.values()):
            lane = self._end(attempt, self._loop.time())
            if attempt.job.may_be_sent_again:
                _LOGGER.debug("Resending %s once the port is back", attempt.job.request)
            else:
                _LOGGER.debug(
                    "Giving up on %s: lost with the port", attempt.job.request
                )
                lane.finish(attempt.job, NoReplyError(Reason.PORT_LOST))
        self._pump()

    def _abandon(self, error: LGError) -> None:
        for attempt in list(self._tries.values()):
            self._end(attempt, self._loop.time())
        for lane in self._lanes.values():
            lane.fail_all(error)
        self._pump()

    # Sending

    def _wake(self, lane: Lane) -> None:
        self._turns.join(lane)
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
            due = self._send_what_is_due(now)
        finally:
            self._pumping = False
        if self._timer:
            self._timer.cancel()
        due = min([due, *(attempt.deadline for attempt in self._tries.values())])
        self._timer = self._loop.call_at(due, self._pump) if due < inf else None

    def _send_what_is_due(self, now: float) -> float:
        """Return when to look again."""
        while self.link.writable:
            if not isinstance(turn := self._turns.next(now), tuple):
                return turn
            self._send(*turn, now)
        return inf

    def _send(self, lane: Lane, job: Job, now: float) -> None:
        if lane.attempt:
            _LOGGER.debug("%s is overdue, and gives way", lane.attempt.job.request)
            self._expire(lane.attempt, now)
            return
        request = job.request
        if not self.link.write(request.encode()):
            return
        _LOGGER.debug("Sent %s", request)
        self.decoder.reset()
        self._ledger.sent(request, now, tentative=job.tentative)
        self._last_lane = lane
        attempt = lane.begin(job, now, self.decoder.noise)
        self._turns.began(lane, attempt)
        if job.expects_answer:
            self._tries[lane.set_id] = attempt
            return
        # Any number of sets answer at once. That passes unheard, as the try
        # keeps the line until it is overdue.
        lane.end(now)
        lane.finish(job, None)
        for other in self._lanes.values():
            if other is not lane:
                other.overhear(request)

    # Receiving

    def _received(self, data: bytes) -> None:
        if self._last_lane:
            self._last_lane.journal.received(data)
        if frames := self.decoder.feed(data):
            self._pump(frames)

    def _takes_bare(self, set_id: int) -> bool:
        lane = self._lanes.get(set_id)
        # A set that has no display may be answering a question to all sets.
        if not (lane and (lane.listeners or lane.attempt)):
            lane = self._lanes.get(ALL_SETS)
        return lane is not None and lane.takes_bare

    def _take(self, frame: Request | Reply, now: float) -> None:
        if isinstance(frame, Request):
            if attempt := self._tries.get(frame.set_id):
                attempt.hear_echo(frame)
            return
        _LOGGER.debug("Received %s", frame)
        self.link.answered()
        self._ledger.heard(frame, now)
        if (attempt := self._claimant(frame)) is None:
            self._take_stray(frame, now)
            return
        request = attempt.job.request
        if attempt.believes(frame, doubts := self._ledger.doubts(request, frame)):
            self._accept(attempt, frame, now)
        else:
            why = f"{doubts} earlier requests may have brought it"
            _LOGGER.debug(
                "Doubting %s: %s", frame, why if doubts else "it is not the data sent"
            )
            self._ledger.may_answer(request)

    def _claimant(self, reply: Reply) -> Try | None:
        """Find the try that a reply may answer. Some sets give their ID as 00."""
        if reply.set_id == ALL_SETS:
            candidates = list(reversed(self._tries.values()))
        else:
            candidates = [
                self._tries[id_]
                for id_ in (reply.set_id, ALL_SETS)
                if id_ in self._tries
            ]
        return next((a for a in candidates if a.job.request.may_get(reply)), None)

    def _take_stray(self, reply: Reply, now: float) -> None:
        """Learn what a late reply says about its set, but never use its value."""
        _LOGGER.debug("Ignoring %s, which no request is waiting for", reply)
        self.stray_replies += 1
        if debt := self._ledger.settle(reply, now):
            self._lanes[debt.request.set_id].answered_late(
                debt.request, now - debt.sent
            )
        if lane := self._lanes.get(reply.set_id):
            lane.pass_on(reply)

    def _accept(self, attempt: Try, reply: Reply, now: float) -> None:
        job, lane = attempt.job, self._end(attempt, now)
        self._ledger.answered(job.request, reply, job.votes[reply], now)
        lane.heard(job.request, now - attempt.sent)
        reply = lane.understood(job.request, reply)
        if job.waits_out(reply, now, lane.clock()):
            _LOGGER.debug("Resending %s shortly: the set asked for time", job.request)
        else:
            lane.finish(job, reply)

    def _expire(self, attempt: Try, now: float) -> None:
        job = attempt.job
        outcome = job.after_timeout(trouble := attempt.trouble(self.decoder.noise))
        if isinstance(outcome, Reply):
            self._accept(attempt, outcome, now)
            return
        lane = self._end(attempt, now)
        if not job.has_heard:
            lane.missed(attempt)
        if isinstance(outcome, NoReplyError):
            _LOGGER.debug("Giving up on %s after %s", job.request, trouble)
            lane.finish(job, outcome)
        else:
            _LOGGER.debug("Resending %s after %s", job.request, trouble)
            lane.count("resent")

    def _end(self, attempt: Try, now: float) -> Lane:
        lane = self._lanes[attempt.job.request.set_id]
        del self._tries[lane.set_id]
        lane.end(now)
        self._turns.ended(lane, attempt, now)
        return lane
