"""Carries out one power request: sends it, checks, and sends it again.

There are five procedures: start, wake, stop, toggle and restart. Each sends the
request in its own way, and calls `_follow` if there is a change to watch. That takes
its steps from `steps`.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import override

from ...bus import Kind, Lane
from ...codec import Reply
from ...errors import NoReplyError, NotSentError, PortError, Reason, refusal
from ...models.commands import POWER, POWER_COMMAND
from ...models.power_frames import Aim
from ...models.profile import Profile
from ..signal import Signal
from ..state import Store
from .belief import Event, State
from .reader import PowerReader
from .request import PowerRequest
from .steps import LEEWAY, READ_EVERY, Sighting, Step, needs_both_reads

# Seconds in which a set acknowledges `ka`, if it does before the change is over.
# Five times the slowest recorded reply.
_ACKNOWLEDGES_IN = 1.0


class Procedures:
    """The procedures for one request, which has the set alone while they run."""

    _KIND = Kind.ONCE

    def __init__(
        self,
        request: PowerRequest,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        signal: Signal,
        *,
        on_sent: Callable[[], None],
        is_superseded: Callable[[], bool],
    ) -> None:
        """Prepare to carry out a request."""
        self._now = asyncio.get_running_loop().time
        self._request = request
        self._progress = request.progress
        self._lane = lane
        self._profile = profile
        self._store = store
        self._reader = reader
        self._signal = signal
        self._on_sent = on_sent
        self._is_superseded = is_superseded
        self._belief = reader.belief
        self._believed = reader.belief.state
        self._sent_at = 0.0

    async def run(self) -> None:
        """Return with the set as asked, or raise the reason why it is not."""
        procedures = {
            Aim.ON: self._wake if self._request.wake else self._start,
            Aim.OFF: self._stop,
            Aim.TOGGLE: self._toggle,
            Aim.RESTART: self._restart,
        }
        await procedures[self._request.aim]()

    # The five procedures

    async def _start(self) -> None:
        # A set that is on already need not be left alone afterwards.
        worth_it = self._believed in (State.ON, State.STANDBY, State.UNHEARD)
        found = await self._read_first() if worth_it else None
        await self._change(found)

    async def _wake(self) -> None:
        if not await self._reader.is_on_now(wait=True):
            self._fire()
            await self._follow()

    async def _stop(self) -> None:
        found = await self._read_first() if self._believed is State.STANDBY else None
        await self._change(found)

    async def _change(self, found: State | None) -> None:
        """Send a start or a stop, and follow it unless the set was there already."""
        goal = State.ON if self._request.on else State.STANDBY
        # NG passes for standby, but a set that has never given a value may be running.
        if found is goal and self._belief.answers_reads:
            # It is safe to repeat, so not even this reading withholds it.
            asks = self._progress.asks
            await self._transmit()
            # Silence may mean that the set's remote has changed it just now. So may
            # being asked again while the reply was on its way.
            is_sure = not self._lane.misses and asks == self._progress.asks
            if is_sure or (found := await self._read_first()) is goal:
                return
        if await self._send(found):
            await self._follow()

    async def _toggle(self) -> None:
        self._progress.resolve_toggle(on=not await self._reader.is_on_now(wait=True))
        if await self._send(None):
            await self._follow()

    async def _restart(self) -> None:
        if await self._send(None):
            self._reader.note(Event.TOLD_TO_RESTART)
            await self._follow(stopping=self._profile.settle)

    # Following a request to its end

    async def _follow(self, stopping: float = 0) -> None:
        """Read the set until it is as asked. A restart is `stopping` for a time."""
        request, progress, reader = self._request, self._progress, self._reader
        progress.begin(self._lane.clock() - (self._now() - self._sent_at) + stopping)
        read_at, found = self._sent_at + (stopping or self._quiet_time), State.SILENT
        try:
            while await self._keep_quiet(until=read_at):
                read_at = self._now() + READ_EVERY
                seen = self._sighting(found := await self._read())
                phase, step = progress.next_step(seen)
                reader.log("%s: found %s while %s, so %s", request, found, phase, step)
                match step:
                    case Step.WAIT if progress.has_had_its_time(seen):
                        # Asking again and again must not keep a dead set shown on.
                        reader.note(Event.START_FAILED)
                    case Step.DONE | Step.ABANDON:
                        return
                    case Step.ASSUME:
                        reader.note(Event.FOUND_WRITE_ONLY)
                        found = State.ON
                        return
                    case Step.FAIL:
                        raise NotSentError(
                            Reason.DID_NOT_START if request.on else Reason.DID_NOT_STOP
                        )
                    case Step.FIRE:
                        self._fire()
                    case Step.SEND:
                        if not await self._send(found):
                            found = State.ON if request.on else State.STANDBY
                            return
                        found, read_at = State.SILENT, self._sent_at + self._quiet_time
                        if progress.acknowledged:
                            progress.begin(self._lane.clock())
        finally:
            reader.note(Event.ENDED_ON if found is State.ON else Event.ENDED_OFF)

    async def _keep_quiet(self, *, until: float) -> bool:
        """Leave the set alone, and return whether it is then worth reading."""
        progress, seconds = self._progress, until - self._now()
        if progress.likely_moot and not progress.acknowledged:
            return not await self._signal.until(self._is_superseded, seconds)
        await asyncio.sleep(seconds)
        # If a set that took a stop is running now, its remote has started it.
        return progress.on or not progress.acknowledged

    @property
    def _quiet_time(self) -> float:
        return self._progress.quiet_time(self._profile, self._belief)

    def _sighting(self, found: State) -> Sighting:
        return Sighting(
            found,
            self._profile,
            self._store.state,
            self._belief,
            since_sent=self._now() - self._sent_at,
            clock=self._lane.clock(),
            is_silent=self._lane.misses > 1,
            superseded=self._is_superseded(),
        )

    async def _read_first(self) -> State | None:
        found = await self._reader.read_once()
        return None if found is State.SILENT else found

    async def _read(self) -> State:
        """Read the set, with a single question while it may still be changing."""
        reader = self._reader
        if self._progress.likely_moot:
            needs_both = needs_both_reads(self._profile, self._belief)
            return await (reader.read_twice if needs_both else reader.read_surest)()
        slower = self._request.on and self._belief.answers_power_read
        quiet = self._profile.settle + LEEWAY * bool(slower)
        if self._now() - self._sent_at < quiet:
            return await self._reader.read_once()
        return await self._reader.read_twice()

    # Sending

    async def _send(self, found: State | None) -> bool:
        """Send the request. Return whether there is a change to follow."""
        request, progress = self._request, self._progress
        goal = State.ON if request.on else State.STANDBY
        is_plain = progress.sends > 0 or request.first is None
        for last_chance in (False, True):
            refused = await self._transmit()
            # A poll that was under way may have brought news.
            was = found or self._belief.state
            if refused and not is_plain:
                return False
            unheard_stop = is_plain and not request.on and was is State.ON
            if progress.acknowledged or not (refused or unheard_stop):
                break
            # Sets say NG when they are there already, and many go off without a
            # word. But the frame may also have been turned down, or lost.
            found = await self._reader.read_once()
            if refused and found is goal:
                return False
            if found in (goal, State.SILENT):
                break
            if refused or last_chance:
                raise refusal(refused) if refused else NoReplyError(Reason.SILENCE)
        progress.expect(
            likely_moot=was in (State.SILENT, State.UNHEARD)
            and self._reader.silent_for >= self._reader.longest_silence
        )
        self._announce()
        return True

    def _fire(self) -> None:
        assert self._request.wake
        self._reader.log("%s: firing the turn-on trigger", self._request)
        self._progress.fire(has_port=not self._lane.link.fault)
        self._request.wake()
        self._sent_at = self._now()
        self._announce()

    def _announce(self) -> None:
        request = self._request
        request.report()
        self._on_sent()
        self._reader.note(Event.TOLD_TO_START if request.on else Event.TOLD_TO_STOP)

    async def _transmit(self) -> Reply | None:
        """Put the request on its way once. Return the set's NG, if it gave one."""
        request, progress = self._request, self._progress
        first = None if progress.sends else request.first
        progress.sending(for_the_last_time=request.aim in (Aim.TOGGLE, Aim.RESTART))
        asks = progress.asks
        reply = await (first(request) if first else self._transmit_plain())
        # The wait for a reply is part of the quiet time, unless somebody asked again.
        has_waited = not (first or reply) and asks == progress.asks
        self._sent_at = self._now() - _ACKNOWLEDGES_IN * has_waited
        self._reader.log(
            "%s: send %d got %s", request, progress.sends, reply or "no reply"
        )
        data = request.frame.data if first and request.frame else bytes([request.on])
        # An OK with other data is the late one of an earlier request.
        if self._has_arrived(
            None if reply and reply.ok and reply.data != data else reply
        ):
            progress.acknowledge()
        if request.caller_was_told and request.on:
            # The caller was told that the start failed, so we do not send it again.
            progress.send_no_more()
        return reply if reply and not reply.ok else None

    async def _transmit_plain(self) -> Reply | None:
        data = bytes([self._request.on])
        try:
            with suppress(NoReplyError):
                return await self._lane.submit(
                    self._KIND, POWER_COMMAND, data, timeout=_ACKNOWLEDGES_IN
                )
        except PortError:
            if self._request.has_caller:
                raise
            # Nobody can be told, so it is owed once the port is back.
            self._progress.not_sent()
        return None

    def _has_arrived(self, reply: Reply | None) -> bool:
        # A set that was thought to be on, and is not, may still be stopping. It
        # can then acknowledge a start that it will not carry out.
        was_on = self._request.aim is Aim.ON and self._believed is State.ON
        in_doubt = was_on and self._progress.sends == 1 and not self._progress.fired
        return bool(reply and reply.ok) and not in_doubt


class WriteOnlyProcedures(Procedures):
    """For a set that answers no read, and is taken to do what it acknowledges."""

    # Only an acknowledgement shows that a frame arrived.
    _KIND = Kind.REPEATABLE

    @override
    async def _start(self) -> None:
        await (self._start_if_need_be() if self._belief.is_on else super()._start())

    @override
    async def _wake(self) -> None:
        if not self._belief.is_on:
            self._fire()
            await asyncio.sleep(self._profile.settle)
        if self._progress.fired and self._is_superseded():
            self._reader.note(Event.ENDED_ON)
        else:
            await self._start_if_need_be()

    async def _start_if_need_be(self) -> None:
        """Start a set that may be running already."""
        await self._transmit()
        if await self._is_running():
            self._reader.note(Event.ENDED_ON)
        else:
            self._announce()
            await self._follow()

    @override
    async def _send(self, found: State | None) -> bool:
        is_repeat = self._request.on and self._progress.has_arrived
        return await super()._send(found) and not (
            is_repeat and await self._is_running()
        )

    async def _is_running(self) -> bool:
        """Ask a set that has taken a start. While starting it would not even say NG."""
        may_ask = self._progress.acknowledged and self._profile.probes_early
        return may_ask and await self._reader.ask(POWER) is not None

    @override
    async def _read_first(self) -> State | None:
        return State.SILENT

    @override
    async def _read(self) -> State:
        if self._request.on:
            return State.ON if self._progress.acknowledged else State.STANDBY
        # It may have missed a stop because its remote had just started it, so the stop
        # is sent twice. A set that talks in standby, and is still silent then, may be
        # slow to start, and gets a third.
        is_changing = self._belief.answers_in_standby and self._lane.misses > 0
        return State.ON if self._progress.sends < 2 + is_changing else State.SILENT

    @property
    @override
    def _quiet_time(self) -> float:
        moot = self._progress.likely_moot
        return super()._quiet_time if moot else self._profile.settle

    @override
    def _has_arrived(self, reply: Reply | None) -> bool:
        # NG says that it is there already. A toggle cannot be sent until it is sure.
        return reply is not None or self._request.aim in (Aim.TOGGLE, Aim.RESTART)
