"""Follows one power request to its end: sends it, checks, and sends it again."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from math import inf

from ..bus import Kind, Lane
from ..codec import Reply
from ..errors import NoReplyError, NotSentError, PortError, Reason, refusal
from ..models.commands import POWER, POWER_COMMAND, START_DELAY
from ..models.power_frames import Aim
from ..models.profile import Profile
from .change import Change
from .lookout import LEEWAY, Lookout
from .machine import Event, Phase, State, Step, next_step
from .state import Store

# Seconds.
_ACKNOWLEDGES_IN = 1.0
_PROBE_EVERY = 1.0
_SEND_SPACING = 2.5
_SHORTEST_LIMIT = 28.0
_USUAL_START = 8.0
_LONGEST_DELAY = 250

# How often a request may be sent. After a key, it is sent again as `ka`.
_SENDS = {Aim.ON: 4, Aim.OFF: 4, Aim.TOGGLE: 1, Aim.RESTART: 1}


def start_limit(profile: Profile, store: Store, *, at_worst: bool) -> float:
    """Return the seconds that a start gets: enough for a second try."""
    unread = _LONGEST_DELAY if at_worst and START_DELAY in profile.settings else 0
    delay = int(store.state.values.get(START_DELAY, unread))
    return max(_SHORTEST_LIMIT, 2 * (profile.settle + LEEWAY)) + delay


class Pursuit:
    """Carries out the machine's steps for one request, while it has the set alone."""

    def __init__(
        self,
        change: Change,
        lane: Lane,
        profile: Profile,
        store: Store,
        lookout: Lookout,
        on_sent: Callable[[], None],
    ) -> None:
        """Prepare to follow a request."""
        self._now = asyncio.get_running_loop().time
        self._change = change
        self._lane = lane
        self._profile = profile
        self._store = store
        self._lookout = lookout
        self._on_sent = on_sent
        self._machine = lookout.machine
        self._believed = lookout.machine.state
        # To be turned off, but so long silent that it is most likely off already.
        self._asleep = False
        self._wake = change.wake
        self._port_was_down = bool(lane.link.fault)
        self._sends = 0
        self._sends_left = _SENDS[change.aim] if not change.wake else 1
        self._began = self._sent = inf

    async def run(self) -> None:
        """Return with the set as asked, or raise the reason why it is not."""
        change = self._change
        found = await self._look_first()
        if change.aim is Aim.TOGGLE:
            change.turn_out(on=found is not State.ON)
        if change.aim is not Aim.RESTART and found is self._goal:
            if self._wake:
                return
            # It is safe to repeat, so not even this belief withholds it.
            await self._transmit()
            if await self._was_there_already():
                return
            self._announce()
        elif not await self._send(found):
            return
        self._began = self._sent
        await self._follow()

    @property
    def _goal(self) -> State:
        return State.ON if self._change.on else State.STANDBY

    async def _look_first(self) -> State | None:
        change = self._change
        if self._machine.is_blind:
            return State.ON if self._machine.is_on else State.SILENT
        if change.wake or change.aim is Aim.TOGGLE:
            return await self._lookout.make_sure()
        # A set that is there already need not be left alone afterwards.
        worth_it = self._believed is State.STANDBY or (
            change.on and self._believed is not State.SILENT
        )
        if worth_it and (found := await self._lookout.glance()) is not State.SILENT:
            return found
        return None

    async def _was_there_already(self) -> bool:
        if not self._machine.is_blind:
            return True
        # It was only assumed to be on. One that is starting does not even say NG.
        may_ask = self._change.taken and self._profile.probes_early
        return may_ask and await self._lookout.ask(POWER) is not None

    # Sending

    async def _send(self, found: State | None) -> bool:
        """Send the request. Return whether there is a change to sit out."""
        change = self._change
        typed = change.frame and not self._sends
        for last_chance in (False, True):
            refused = await self._transmit()
            # A poll that was under way may have brought news.
            was = found or self._machine.state
            if refused and typed:
                return False
            unheard_stop = not (change.on or change.relay or typed)
            if change.taken or not (refused or (unheard_stop and was is State.ON)):
                break
            # Sets say NG when they are there already, and many go off without a
            # word. But the frame may also have been turned down, or lost.
            found = await self._lookout.glance()
            if refused and found is self._goal:
                return False
            if found in (self._goal, State.SILENT):
                break
            if refused or last_chance:
                raise refusal(refused) if refused else NoReplyError(Reason.SILENCE)
        self._asleep = (
            not change.on
            and was in (State.SILENT, State.UNHEARD)
            and self._lookout.silent_for >= self._lookout.patience
        )
        self._announce()
        return True

    def _announce(self) -> None:
        change = self._change
        change.report()
        self._on_sent()
        self._lookout.note(Event.TOLD_TO_START if change.on else Event.TOLD_TO_STOP)

    async def _transmit(self) -> Reply | None:
        """Put the request on its way once. Return the set's NG, if it gave one."""
        change, first, blind = self._change, not self._sends, self._machine.is_blind
        self._sends += 1
        self._sends_left -= 1
        reply, waited = None, 0.0
        if self._wake:
            change.wake_up()
        elif change.relay and first:
            await change.relay()
        elif change.frame and first:
            reply = await self._transmit_typed()
        else:
            # Without reads, only an acknowledgement shows that it arrived.
            kind = Kind.REPEATABLE if blind else Kind.ONCE
            with suppress(NoReplyError, *(() if first else (PortError,))):
                reply = await self._lane.submit(
                    kind, POWER_COMMAND, bytes([change.on]), timeout=_ACKNOWLEDGES_IN
                )
            waited = 0 if reply else _ACKNOWLEDGES_IN
        self._sent = self._now() - waited
        # A set that was thought to be on, and is not, may still be stopping. It
        # can then acknowledge what it will not do.
        doubtful = first and change.aim is Aim.ON and self._believed is State.ON
        if (reply and reply.ok and not doubtful) or (blind and not waited):
            change.acknowledge()
        return reply if reply and not reply.ok else None

    async def _transmit_typed(self) -> Reply | None:
        change = self._change
        assert change.frame
        try:
            reply = await self._lane.submit(
                Kind.ONCE, change.frame.command, change.frame.data
            )
        except NoReplyError as err:
            # A set that starts or stops may never acknowledge a key.
            change.report(err if change.frame.needs_reply else None)
            return None
        change.report(reply)
        return reply

    # Following

    async def _follow(self) -> None:
        change, found = self._change, State.SILENT
        look_at = self._sent + self._quiet_time
        try:
            while await self._pause(look_at):
                if change.taken and (self._machine.is_blind or not change.on):
                    found = self._goal
                    break
                look_at = self._now() + _PROBE_EVERY
                found = await self._look()
                self._take_news(found)
                step = next_step(change.on, found, self._phase, may_send=self._may_send)
                if step is Step.FAIL:
                    found = self._give_up()
                if step is Step.SEND:
                    if await self._send(found):
                        found, look_at = State.SILENT, self._sent + self._quiet_time
                        continue
                    found = self._goal
                if step is not Step.WAIT:
                    break
        finally:
            self._lookout.note(Event.ENDED_ON if found is State.ON else Event.ENDED_OFF)
        if found is State.ON and not self._machine.is_blind:
            await self._await_ready()

    def _take_news(self, found: State) -> None:
        if self._change.take_renewal():
            self._began, self._sends_left = self._now(), max(self._sends_left, 1)
        if self._wake and self._port_was_down and found is State.STANDBY:
            # Wake-on-LAN may bring signage back to the network, and no further.
            self._wake, self._sends_left = None, _SENDS[Aim.ON]

    async def _pause(self, until: float) -> bool:
        """Leave the set alone. False if there is no longer any reason to."""
        change = self._change
        if change.taken or not self._asleep:
            await asyncio.sleep(until - self._now())
            return True
        with suppress(TimeoutError):
            async with asyncio.timeout_at(until):
                await change.superseded.wait()
        return not change.superseded.is_set()

    @property
    def _quiet_time(self) -> float:
        change, settle = self._change, self._profile.settle
        if self._asleep and not change.taken:
            # If it speaks by then, its remote had started it before we asked.
            return min(settle, _USUAL_START)
        cannot_tell = self._machine.is_blind or change.aim is Aim.RESTART
        if cannot_tell or (change.taken and not change.on):
            return settle
        return _PROBE_EVERY if self._profile.probes_early else settle

    async def _look(self) -> State:
        if self._machine.is_blind:
            # It may have missed a stop because its remote had just started it.
            again = not self._change.on and self._sends == 1
            return State.ON if again else State.SILENT
        if self._asleep:
            return await self._lookout.last_glance()
        quiet = self._profile.settle
        if self._change.on and self._machine.answers_power_read:
            quiet += LEEWAY
        gently = self._now() - self._sent < quiet
        return await self._lookout.glance() if gently else await self._lookout.check()

    @property
    def _time_left(self) -> float:
        limit = start_limit(self._profile, self._store, at_worst=self._change.taken)
        if self._change.aim is Aim.RESTART:
            limit += self._profile.settle
        return self._began + limit - self._now() - _PROBE_EVERY

    @property
    def _phase(self) -> Phase:
        if self._time_left <= 0:
            return Phase.EXPIRED
        settle = self._profile.settle
        if self._change.on:
            takes = settle + LEEWAY
        else:
            takes = 0 if self._asleep else max(settle, self._lookout.patience)
        return Phase.OVERDUE if self._now() - self._sent >= takes else Phase.CHANGING

    @property
    def _may_send(self) -> bool:
        change = self._change
        if change.taken or change.explained or self._sends_left <= 0:
            return False
        if self._wake:
            # The trigger may be a toggle, and its last firing may still be at work.
            return self._phase is Phase.OVERDUE
        return not change.on or self._now() - self._sent >= _SEND_SPACING

    def _give_up(self) -> State:
        change = self._change
        if change.on and change.taken and not self._machine.answers_reads:
            self._lookout.note(Event.FOUND_BLIND)
            return State.ON
        raise NotSentError(Reason.DID_NOT_START if change.on else Reason.DID_NOT_STOP)

    async def _await_ready(self) -> None:
        # Some sets answer to power several seconds before they take other commands.
        limit = self._now() + LEEWAY
        while not await self._lookout.is_ready() and self._now() < limit:  # noqa: ASYNC110
            await asyncio.sleep(_PROBE_EVERY / 2)
