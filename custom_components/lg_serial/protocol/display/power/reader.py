"""Reads a set to see whether it is on, and keeps the belief up to date."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import asdict
import logging
from math import inf
from typing import Any

from ...bus import Kind, Lane, Rank, Urgency
from ...codec import READ, Reply
from ...errors import NoReplyError, PortError
from ...models.commands import OSD, POWER, SOURCE, Value
from ...models.profile import Profile
from ..state import Store
from .belief import Belief, Event, State
from .steps import longest_silence

_LOGGER = logging.getLogger(__package__)

AT_ONCE = Urgency(Rank.POWER)

# Silence means standby after this many tries, over this many seconds: longer than
# the 4 s for which a running set is deaf after a change.
_STANDBY_MISSES = 3
_STANDBY_SILENCE = 5.0


class PowerReader:
    """Reads one set's power, and turns answers and silence into events."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        belief: Belief,
        *,
        on_running: Callable[[bool], None],
        on_cycle: Callable[[], None],
    ) -> None:
        """Go on from a belief.

        `on_running` is told when the set is found running, and whether it may just
        have started. `on_cycle` is told when it has really stopped or started.
        """
        self.belief = belief
        self._on_running = on_running
        self._on_cycle = on_cycle
        self._now = asyncio.get_running_loop().time
        self._lane = lane
        self._profile = profile
        self._store = store
        # A read that only a running set answers. An old set may lack its input
        # command, but every TV has the on-screen display.
        self.witness = OSD if OSD in profile.settings else SOURCE
        self._witness_first = False

    def log(self, message: str, *args: object) -> None:
        """Say what was decided about this set, and why."""
        _LOGGER.debug("Set %d: %s", self._lane.set_id, text := message % args)
        self._lane.journal.note(text)

    def note(self, event: Event) -> None:
        """Change the belief by an event, and store the result."""
        belief = self.belief
        before = copy(belief)
        belief.handle(event)
        if belief != before:
            self.log("%s, so %s", event, belief)
        self._store.assume(
            self._profile.all_keys if belief.write_only else self._profile.unreadable
        )
        if (belief.is_on is False) != (
            before.is_on is False
        ) or event is Event.TOLD_TO_RESTART:
            self._on_cycle()
        # A set that was only assumed to be on, and now answers, may just have started.
        was_on = before.state is State.ON and before.write_only == belief.write_only
        if belief.state is State.ON and not was_on:
            first_contact = (
                before.state is State.UNHEARD and not self._lane.link.has_failed
            )
            self._on_running(not first_contact)
        if belief.is_on:
            self._store.update({POWER: True}, start_failed=belief.start_failed)
        else:
            self._store.forget(belief.is_on, start_failed=belief.start_failed)

    def report(self) -> dict[str, Any]:
        """Return the belief and the habits, for a bug report."""
        return asdict(self.belief)

    @property
    def is_in_doubt(self) -> bool:
        """Whether the set may be going silent, so that it should be read again soon."""
        belief = self.belief
        doubtful = self._lane.misses and belief.is_on is not False
        return bool(doubtful or belief.power_reads_ignored) and not belief.write_only

    @property
    def silent_for(self) -> float:
        """The seconds since the first of the tries in a row that got nothing."""
        if self._lane.link.fault:
            return inf
        return self._now() - self._lane.silent_since if self._lane.misses else 0.0

    @property
    def longest_silence(self) -> float:
        """For how many seconds a silence may only mean that the set is changing."""
        return longest_silence(self._profile, self._store.state, self.belief)

    async def poll(self, urgency: Urgency, interval: float) -> State:
        """Make the reading with which a round of polling starts."""
        state, questions = self.belief.state, self._questions()
        if state is State.UNHEARD and not self.belief.write_only:
            return await self._read_in_turn(questions)
        resting = state is State.SILENT and not self.belief.power_reads_ignored
        if resting and interval <= _STANDBY_SILENCE:
            # Silence is costly, so the two reads take turns.
            self._witness_first = not self._witness_first
            return await self._read_in_turn((questions[self._witness_first],), urgency)
        return await self._read_in_turn(questions, urgency)

    async def read_once(self) -> State:
        """Ask once, which is as much as a set that is changing should get."""
        return await self._read_in_turn(self._questions()[:1])

    async def read_surest(self) -> State:
        """Ask for power if the set is known to answer that, or else for the witness."""
        key = POWER if self.belief.answers_power_read else self.witness
        return await self._read_in_turn((key,))

    async def read_twice(self) -> State:
        """Ask for power, and then for the witness if that brings no value."""
        return await self._read_in_turn(self._questions())

    async def is_on_now(self, *, wait: bool = False) -> bool:
        """Say whether the set is on, asking it if that can tell.

        With `wait`, a set that has only just gone silent is given time to speak.
        """
        was, began = self.belief.state, self._now()
        if self.belief.write_only:
            return bool(self.belief.is_on)
        read = self.read_once if was is State.SILENT and not wait else self.read_twice
        while (found := await read()) is State.SILENT:
            if not wait:
                # A set that answered in standby, and is silent now, is starting.
                return was is State.STANDBY and not self._lane.link.fault
            # A set that answers every read with NG03, "wait", is never silent.
            # So the time that we have asked for counts too.
            if max(self.silent_for, self._now() - began) >= self.longest_silence:
                break
            await asyncio.sleep(0.5)
        return found is State.ON

    def _questions(self) -> tuple[str, str]:
        has_none = self.belief.answers_power_read is False
        return self.witness if has_none else POWER, self.witness

    async def _read_in_turn(
        self, keys: tuple[str, ...], urgency: Urgency = AT_ONCE
    ) -> State:
        """Read these until one tells: ON, STANDBY or SILENT."""
        queue, asked_power, declined = list(keys), 0, False
        while queue:
            key = queue.pop(0)
            reply = await self.ask(key, urgency)
            if (value := self._value(key, reply)) is not None:
                return await self._confirm(key, value, asked_power, urgency)
            asked_power += key == POWER
            if reply and not reply.ok and not reply.busy and not declined:
                # A set in standby may say NG, but so may one that plays from USB
                # or lacks the power read. Unless that is old news, ask twice.
                declined = True
                other = self.witness if key == POWER else POWER
                expected = urgency is not AT_ONCE and (
                    self.belief.state is State.STANDBY or self.belief.write_only
                )
                queue = [other] if expected else [other, key, other]
        # A set that has gone quiet since its NG may have been started just then.
        if declined and self._lane.misses < 2:
            if self._profile.may_refuse_reads:
                self.note(Event.FOUND_WRITE_ONLY)
            self.note(Event.DECLINED)
            return State.STANDBY
        self._judge_silence()
        return State.SILENT

    def _value(self, key: str, reply: Reply | None) -> Value | None:
        return self._profile.settings[key].decode(reply) if reply else None

    async def _confirm(
        self, key: str, value: Value, asked_power: int, urgency: Urgency
    ) -> State:
        """Say what a value means for power.

        If it came from the witness, we ask for power until that has been asked twice.
        """
        if key == POWER:
            return State.ON if value else State.STANDBY
        if self.belief.answers_power_read is not False:
            for _ in range(asked_power, 2):
                if (
                    on := self._value(POWER, await self.ask(POWER, urgency))
                ) is not None:
                    return State.ON if on else State.STANDBY
            self.note(Event.IGNORED_POWER_READ)
            self.note(Event.GAVE_VALUE)
        running = self.belief.answers_power_read is False or self.belief.is_on
        return State.ON if running else State.SILENT

    async def ask(
        self, key: str, urgency: Urgency = AT_ONCE, *, tentative: bool = False
    ) -> Reply | None:
        """Read one setting. Signage on a network has no port while it is off."""
        command = self._profile.settings[key].command
        with suppress(NoReplyError, PortError):
            return await self._lane.ask(
                Kind.POLL, command, READ, urgency, tentative=tentative
            )
        return None

    def _judge_silence(self) -> None:
        # A set that is switching is expected to be silent.
        misses = 0 if self._store.state.switching else self._lane.misses
        # A set that has not been heard has no state to protect from flicker.
        if (self.belief.state is State.UNHEARD and misses > 1) or (
            misses >= _STANDBY_MISSES and self.silent_for >= _STANDBY_SILENCE
        ):
            self.note(Event.FELL_SILENT)
            if self.belief.is_on is False:
                self._store.update({}, answering=False)
