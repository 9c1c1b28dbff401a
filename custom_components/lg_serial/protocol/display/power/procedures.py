"""Carries out one power request: sends it, checks, and sends it again.

There are five procedures: start, wake, stop, toggle and restart. Each ends in
the follower for a start or for a stop, which takes its steps from the table
in `belief`.
"""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import override

from ...bus import Kind, Lane
from ...codec import Reply
from ...errors import NoReplyError, NotSentError, PortError, Reason, refusal
from ...models.commands import POWER, POWER_COMMAND, START_DELAY
from ...models.power_frames import Aim, Frame
from ...models.profile import Profile
from ..state import Store
from .belief import Event, Phase, State, Step, next_step
from .reader import LEEWAY, PowerReader
from .readiness import SLOW_START
from .request import PowerRequest

# Seconds.
_ACKNOWLEDGES_IN = 1.0
_PROBE_EVERY = 1.0
_SEND_SPACING = 2.5
_SHORTEST_LIMIT = 28.0
_USUAL_START = 8.0
_LONGEST_DELAY = 250

# How often a request that is safe to repeat is sent. After a key, that is as `ka`.
_SENDS = 4

# Given what the set was found to be: sends a start again if it can, and says if it did.
type _Resend = Callable[[State, Phase], Awaitable[bool]]


def start_limit(profile: Profile, store: Store, *, at_worst: bool) -> float:
    """Return the seconds that a start gets: enough for a second try.

    One that is known to have begun is allowed for `at_worst`.
    """
    unread = _LONGEST_DELAY if at_worst and START_DELAY in profile.settings else 0
    delay = int(store.state.values.get(START_DELAY, unread))
    least = SLOW_START if at_worst or profile.starts_slowly else _SHORTEST_LIMIT
    return max(least, 2 * (profile.settle + LEEWAY)) + delay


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
        on_sent: Callable[[], None],
    ) -> None:
        """Prepare to carry out a request."""
        self._now = asyncio.get_running_loop().time
        self._request = request
        self._lane = lane
        self._profile = profile
        self._store = store
        self._reader = reader
        self._on_sent = on_sent
        self._belief = reader.belief
        self._believed = reader.belief.state
        self._sends = 0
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
        found = await self._look_first() if worth_it else None
        if found is State.ON:
            # It is safe to repeat, so not even this belief withholds it.
            await self._transmit()
        elif await self._send(found):
            await self._follow_start(self._start_again)

    async def _wake(self) -> None:
        request, port_was_down = self._request, bool(self._lane.link.fault)
        if await self._reader.is_on_now(wait=True):
            return

        async def send_again(found: State, phase: Phase) -> bool:
            # Wake-on-LAN may bring signage back to the network, and no further.
            half_awake = port_was_down and found is State.STANDBY
            # The trigger may be a toggle, and its last firing may still be at work.
            overdue = phase is Phase.OVERDUE
            if (
                overdue
                and request.wake_again
                and (found is State.STANDBY or not self._sends)
            ):
                self._fire()
                return True
            if (overdue or half_awake or self._sends) and not self._lane.link.fault:
                return await self._start_again(found, phase)
            return False

        self._fire()
        await self._follow_start(send_again)

    async def _stop(self) -> None:
        found = await self._look_first() if self._believed is State.STANDBY else None
        if found is State.STANDBY:
            await self._transmit()
        elif await self._send(found):
            await self._follow_stop(_SENDS)

    async def _toggle(self) -> None:
        is_on = await self._reader.is_on_now(wait=True)
        self._request.on = not is_on
        if await self._send(None):
            await (self._follow_stop(1) if is_on else self._follow_start(None))

    async def _restart(self) -> None:
        if await self._send(None):
            self._reader.note(Event.TOLD_TO_RESTART)
            await self._follow_start(None, stopping=self._profile.settle)

    # The two followers

    async def _follow_start(self, resend: _Resend | None, stopping: float = 0) -> None:
        """Watch a start to its end. A restart is `stopping` for some seconds first."""
        request, takes = self._request, self._profile.settle + LEEWAY
        renewed_for = 0.0
        began = self._lane.clock() - (self._now() - self._sent_at) + stopping
        look_at, found = self._sent_at + (stopping or self._first_look), State.SILENT
        try:
            while found is not State.ON:
                await asyncio.sleep(look_at - self._now())
                look_at = self._now() + _PROBE_EVERY
                found = await self._look(on=True)
                if request.take_renewal():
                    renewed_for += self._lane.clock() - began
                    began, self._sends = (
                        self._lane.clock(),
                        min(self._sends, _SENDS - 1),
                    )
                phase = self._phase(began, takes)
                step = self._step(found, phase, may_send=resend is not None)
                if step is Step.FAIL:
                    found = self._give_up_start()
                elif step is Step.SEND and resend and await resend(found, phase):
                    look_at = self._sent_at + self._first_look
                    began = self._lane.clock() if request.acknowledged else began
                elif self._phase(began - renewed_for, takes) is Phase.EXPIRED:
                    # Asking again and again must not keep a dead set shown as on.
                    self._reader.note(Event.START_FAILED)
        finally:
            self._reader.note(Event.ENDED_ON if found is State.ON else Event.ENDED_OFF)

    async def _start_again(self, found: State, phase: Phase) -> bool:
        """Send `ka 01` if it is time to, and return whether it was."""
        if self._sends >= _SENDS or self._now() - self._sent_at < _SEND_SPACING:
            return False
        return await self._send(found)

    async def _follow_stop(self, sends: int) -> None:
        """Watch a stop to its end. It may be sent this many times in all."""
        request, settle = self._request, self._profile.settle
        began, found = self._lane.clock(), State.SILENT
        look_at = self._sent_at + self._quiet_time
        try:
            while await self._pause(look_at) and not request.acknowledged:
                look_at = self._now() + _PROBE_EVERY
                found = await self._look(on=False)
                takes = 0 if request.likely_moot else max(settle, self._reader.patience)
                step = self._step(
                    found, self._phase(began, takes), may_send=self._sends < sends
                )
                if step is Step.FAIL:
                    raise NotSentError(Reason.DID_NOT_STOP)
                if step is Step.DONE:
                    return
                if step is Step.SEND:
                    must_follow, found = await self._send(found), State.SILENT
                    if not must_follow:
                        return
                    look_at = self._sent_at + self._quiet_time
        finally:
            self._reader.note(Event.ENDED_ON if found is State.ON else Event.ENDED_OFF)

    def _phase(self, began: float, takes: float) -> Phase:
        """Say how long it has been. `began` is on the lane's clock."""
        # One that says NG to every read is up, and will never say so.
        unsure = self._belief.answers_reads or self._lane.misses > 1
        has_begun = bool(self._request.acknowledged and unsure)
        limit = start_limit(self._profile, self._store, at_worst=has_begun)
        if self._request.woken and not self._request.acknowledged:
            limit = max(limit, SLOW_START)
        if self._lane.clock() + _PROBE_EVERY >= began + limit:
            return Phase.EXPIRED
        return Phase.OVERDUE if self._now() - self._sent_at >= takes else Phase.CHANGING

    def _step(self, found: State, phase: Phase, *, may_send: bool) -> Step:
        request = self._request
        may_send &= not (request.acknowledged or request.caller_was_told)
        step = next_step(request.on, found, phase, may_send=may_send)
        self._reader.log("%s: found %s while %s, so %s", request, found, phase, step)
        return step

    def _give_up_start(self) -> State:
        if self._request.acknowledged and not self._belief.answers_reads:
            self._reader.note(Event.FOUND_WRITE_ONLY)
            return State.ON
        raise NotSentError(Reason.DID_NOT_START)

    # Looking and waiting

    async def _look_first(self) -> State | None:
        found = await self._reader.glance()
        return None if found is State.SILENT else found

    async def _look(self, *, on: bool) -> State:
        if self._request.likely_moot:
            return await self._reader.last_glance()
        quiet = self._profile.settle
        if on and self._belief.answers_power_read:
            quiet += LEEWAY
        gently = self._now() - self._sent_at < quiet
        return await self._reader.glance() if gently else await self._reader.check()

    @property
    def _quiet_time(self) -> float:
        request, settle = self._request, self._profile.settle
        if request.acknowledged:
            return settle
        if request.likely_moot:
            # If it speaks by then, its remote had started it before we asked.
            return min(settle, _USUAL_START)
        return self._first_look

    @property
    def _first_look(self) -> float:
        return _PROBE_EVERY if self._profile.probes_early else self._profile.settle

    async def _pause(self, until: float) -> bool:
        """Leave a set alone that was told to stop. False if that has no point now."""
        request = self._request
        if request.acknowledged or not request.likely_moot:
            await asyncio.sleep(until - self._now())
            return True
        with suppress(TimeoutError):
            async with asyncio.timeout_at(until):
                await request.superseded.wait()
        return not request.superseded.is_set()

    # Sending

    async def _send(self, found: State | None) -> bool:
        """Send the request. Return whether there is a change to sit out."""
        request = self._request
        goal = State.ON if request.on else State.STANDBY
        typed = request.frame and not self._sends
        for last_chance in (False, True):
            refused = await self._transmit()
            # A poll that was under way may have brought news.
            was = found or self._belief.state
            if refused and typed:
                return False
            unheard_stop = not (request.on or request.relay or typed)
            if request.acknowledged or not (
                refused or (unheard_stop and was is State.ON)
            ):
                break
            # Sets say NG when they are there already, and many go off without a
            # word. But the frame may also have been turned down, or lost.
            found = await self._reader.glance()
            if refused and found is goal:
                return False
            if found in (goal, State.SILENT):
                break
            if refused or last_chance:
                raise refusal(refused) if refused else NoReplyError(Reason.SILENCE)
        request.likely_moot = (
            not request.on
            and was in (State.SILENT, State.UNHEARD)
            and self._reader.silent_for >= self._reader.patience
        )
        self._announce()
        return True

    def _fire(self) -> None:
        self._reader.log("%s: firing the turn-on trigger", self._request)
        self._request.wake_up()
        self._sent_at = self._now()
        self._announce()

    def _announce(self) -> None:
        request = self._request
        request.report()
        self._on_sent()
        self._reader.note(Event.TOLD_TO_START if request.on else Event.TOLD_TO_STOP)

    async def _transmit(self) -> Reply | None:
        """Put the request on its way once. Return the set's NG, if it gave one."""
        request, first = self._request, not self._sends
        self._sends += 1
        reply, waited = None, 0.0
        if request.relay and first:
            await request.relay()
        elif request.frame and first:
            reply = await self._transmit_typed(request.frame)
        else:
            try:
                with suppress(NoReplyError):
                    reply = await self._lane.submit(
                        self._KIND,
                        POWER_COMMAND,
                        bytes([request.on]),
                        timeout=_ACKNOWLEDGES_IN,
                    )
            except PortError:
                if not request.reported:
                    raise
                # It is owed once the port is back.
                self._sends -= 1
            waited = 0 if reply else _ACKNOWLEDGES_IN
        self._sent_at = self._now() - waited
        self._reader.log(
            "%s: send %d got %s", request, self._sends, reply or "no reply"
        )
        if self._has_arrived(reply):
            request.acknowledged = True
        return reply if reply and not reply.ok else None

    async def _transmit_typed(self, frame: Frame) -> Reply | None:
        try:
            reply = await self._lane.submit(Kind.ONCE, frame.command, frame.data)
        except NoReplyError as err:
            # A set that starts or stops may never acknowledge a key.
            self._request.report(err if frame.needs_reply else None)
            return None
        self._request.report(reply)
        return reply

    def _has_arrived(self, reply: Reply | None) -> bool:
        # A set that was thought to be on, and is not, may still be stopping. It
        # can then acknowledge what it will not do.
        was_on = self._request.aim is Aim.ON and self._believed is State.ON
        was_on &= not self._request.woken
        return bool(reply and reply.ok) and not (was_on and self._sends == 1)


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
        await self._start_if_need_be()

    async def _start_if_need_be(self) -> None:
        await self._transmit()
        # It was only assumed to be on. One that is starting does not even say NG.
        may_ask = self._request.acknowledged and self._profile.probes_early
        if may_ask and await self._reader.ask(POWER):
            self._reader.note(Event.ENDED_ON)
        else:
            self._announce()
            await self._follow_start(self._start_again)

    @override
    async def _look_first(self) -> State | None:
        return State.SILENT

    @override
    async def _look(self, *, on: bool) -> State:
        if on:
            return State.ON if self._request.acknowledged else State.STANDBY
        # It may have missed a stop because its remote had just started it.
        return State.ON if self._sends == 1 else State.SILENT

    @property
    @override
    def _first_look(self) -> float:
        return self._profile.settle

    @override
    def _has_arrived(self, reply: Reply | None) -> bool:
        # NG says that it is there already. A toggle cannot be sent until it is sure.
        return reply is not None or self._request.aim in (Aim.TOGGLE, Aim.RESTART)
