"""The display for Set ID 0: how its parts differ, and what it shows."""

from collections.abc import Collection
from typing import override

from ...bus import Kind
from ...codec import READ, Reply, Request
from ...models.commands import POWER, VOLUME
from ..actions import Call
from ..parts import Parts
from ..power import Event, PowerHooks
from ..tracker import Tracker, presumed_values
from .room import GroupRoom
from .switch import AllSetsSwitch
from .volume import GroupLimit


class _GroupTracker(Tracker):
    """Keeps what was sent as the state, and listens to no reply."""

    @override
    def answered(self, request: Request, reply: Reply | None) -> None:
        # Only the set-up form's search gets a reply here, from one set or another.
        if not (reply or request.is_read):
            values = presumed_values(self._profile, request)
            self._took(request)
            self._apply({**values}, written=True)

    @override
    def heard_stray(self, reply: Reply) -> None:
        return


class GroupParts(Parts):
    """The parts of the display for Set ID 0."""

    _TRACKER = _GroupTracker
    room: GroupRoom

    @override
    def _build_room(self) -> GroupRoom:
        sets = self._chain.sets
        return GroupRoom(self.lane, self.signal, self._look, self.profile, sets)

    @override
    def _build_switch(self, hooks: PowerHooks) -> AllSetsSwitch:
        core = (self.lane, self.profile, self.store, self.reader)
        hooks = hooks._replace(on_settled=self.follow_sets)
        return AllSetsSwitch(*core, self.signal, hooks, self._chain.sets)

    @override
    def _build_limit(self, most: int) -> GroupLimit:
        own = (self.store, self.sender, self.writer)
        return GroupLimit(most, *own, self.room, self._chain.sets)

    @override
    def _join_chain(self) -> None:
        self._chain.groups.append(self)
        self._attached.callback(self._chain.groups.remove, self)
        # The display before this one may have been for a single set.
        self.reader.belief.answers_reads = self.reader.belief.answers_power_read = None
        self.reader.note(Event.FOUND_WRITE_ONLY)

    @override
    def _stopped_or_started(self) -> None:
        # The waiting calls go on, as sets that have no display may still be running.
        self.keypad.forget()

    # Waiting

    @override
    def _is_held(self, call: Call) -> bool:
        return self.room.awaits_sets(call)

    def note_progress(self, one: Parts) -> None:
        """Take note that a set may have finished something."""
        self.room.note_progress(one)

    def holds_back(self, one: Parts, call: Call) -> bool:
        """Whether a set's call must wait for one of the group's."""
        return self.room.holds_back(one, call)

    # What is shown

    @override
    def _tell_groups(self) -> None:
        return

    def follow_sets(self) -> None:
        """Show on while any set is on, and the level of the quietest running set."""
        shown = [one.publisher.presenter.shown for one in self._chain.sets]
        states = {one.is_on for one in shown}
        is_known = True in states or states == {False}
        is_on = True in states
        if is_known and is_on != self.reader.belief.is_on and not self.power.changing:
            causes = (one.causes.get(POWER) for one in shown)
            self.store.requester = next(filter(None, causes), None)
            self.reader.note(Event.ENDED_ON if is_on else Event.TOLD_TO_STOP)

        # Voice assistants add to the level for "volume up", and fail without one. A
        # set whose level is being read again may be the quietest, so it is waited for.
        levels = [
            one.store.state.values.get(VOLUME)
            for one, seen in zip(self._chain.sets, shown, strict=True)
            if one.store.state.power
            and (VOLUME in one.store.state.values or VOLUME in seen.values)
        ]
        if levels and None not in levels:
            self.store.update({VOLUME: min(int(level or 0) for level in levels)})

    @override
    async def poll(
        self, wanted: Collection[str], once: Collection[str], interval: float
    ) -> None:
        self.follow_sets()
        # If no set has a display, we ask Set ID 1, the factory default, for its volume.
        volume = self.profile.settings.get(VOLUME)
        is_wanted = VOLUME in wanted or VOLUME not in self.store.state.values
        if volume and is_wanted and not self._chain.sets:
            reply = await self._bus.lane(1).ask(Kind.POLL, volume.command, READ)
            if (level := volume.decode(reply)) is not None:
                self.store.update({VOLUME: level})

    @override
    async def fresh(self) -> None:
        for one in self._chain.sets[:]:
            await one.fresh()
