"""The waiting room for Set ID 0, and how its calls and those of the sets take turns.

A frame for all sets waits in two steps:

1. It waits for what each set had under way when the frame was asked for: a change of
   power, a start, and earlier actions. This lasts no longer than one start may take.
   Meanwhile the sets go on with their later actions, except those for a setting that
   the frame is going to change.
2. It waits a few seconds until no set is switching, and no set is partway through
   frames that belong together. Meanwhile the sets begin nothing of either kind.
"""

import asyncio
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from math import inf
from typing import override

from ...bus import Lane
from ...codec import Reply
from ...errors import LGError
from ...models.commands import MUTE, VOLUME
from ...models.profile import Profile
from ...models.relations import DEPENDENTS, pauses_after
from ..actions import Call, Keys, Outgoing, Snapshot, Turn, Wait, WaitingRoom
from ..actions.room import TICK
from ..parts import Parts
from ..signal import Signal

# Seconds for which volume keys keep a set's mute or level waiting, from the first step.
_BRIEF_LIST = 5.0


class GroupRoom(WaitingRoom):
    """Holds the calls for all sets."""

    def __init__(
        self,
        lane: Lane,
        signal: Signal,
        look: Callable[[], Snapshot],
        profile: Profile,
        sets: list[Parts],
    ) -> None:
        """Take the sets that have a display."""
        super().__init__(lane, signal, look)
        self._profile = profile
        self._sets = sets
        # For each call, the sets that it still waits for. They are found by their lane,
        # which stays the same when a set's entry is reloaded.
        self._awaited: dict[Call, dict[Lane, _UnderWay]] = {}
        # For each setting that a waiting call would undo: the earliest such place.
        self._claims: dict[str, int] = {}
        # For each call, the time from which its `_BRIEF_LIST` is counted.
        self._began: dict[Call, float] = {}
        # The sets whose level a volume step goes by.
        self._being_read: Collection[Parts] = ()
        self._putting_back: set[asyncio.Task[None]] = set()

    # Waiting for the sets

    @override
    async def send(self, frame: Outgoing) -> Reply | None:
        with self.call() as call:
            if call not in self._awaited:
                work = (_UnderWay(one, call.place) for one in self._sets)
                self._awaited[call] = {w.one.lane: w for w in work if w.goes_on()}
            return await super().send(frame)

    def awaits_sets(self, call: Call) -> bool:
        """Whether a call is at the first step of its wait."""
        # One set that does not come up must not cost the others their frame.
        return self._has_busy_sets(call) and call.waited < self._look().limit

    def _has_busy_sets(self, call: Call) -> bool:
        # A set whose last start failed is waited for only once it has come up.
        awaited = self._awaited.get(call, {}).values()
        return any(
            not work.one.store.state.start_failed and not work.one.is_gone
            for work in awaited
        )

    @override
    def make_way_for_power(self) -> None:
        # If a list of keys starts the sets, its next key has to wait for that start.
        if call := self._call_of.get(asyncio.current_task()):
            self._awaited.pop(call, None)
        super().make_way_for_power()

    @override
    def _is_stalled(self, seen: Snapshot) -> bool:
        return super()._is_stalled(seen) or any(map(self._has_busy_sets, self._awaited))

    def note_progress(self, one: Parts) -> None:
        """Stop waiting for a set that has finished, whatever it begins later."""
        for call, awaited in self._awaited.items() if one.is_open else ():
            if work := awaited.pop(one.lane, None):
                work = work if work.one is one else _UnderWay(one, call.place)
                if work.goes_on():
                    awaited[one.lane] = work
        self._signal.notify()

    @override
    def _transmit(self, turn: Turn) -> asyncio.Future[Reply | None]:
        return asyncio.Task(self._when_quiet(turn), loop=self._loop, eager_start=True)

    async def _when_quiet(self, turn: Turn) -> Reply | None:
        await self._signal.until(lambda: all(map(self._is_quiet, self._sets)))
        turn = self.in_lane or turn
        assert turn.frame
        await super()._transmit(turn)
        for one in self._sets:
            self._note_written(one, turn.call.place, turn.frame)
        return None

    def _is_quiet(self, one: Parts) -> bool:
        # A call that keeps the turn is waited for only while it is getting on.
        theirs = one.room.in_lane or (one.room.order.turn if one.is_ready else None)
        return not (
            one.store.state.switching
            or (theirs and self._clash(theirs.call, theirs.frame))
        )

    def _clash(self, call: Call, theirs: Outgoing | None) -> bool:
        """Whether a set's call and the group's frame must not overlap.

        Either frame may make the set deaf to the other. Or the call may need the set
        to itself, as a volume step does between reading the level and pressing the key.
        """
        return self.in_lane is not None and (
            call.keeps_turn
            or any(
                frame and pauses_after(self._profile, frame.command, frame.data)
                for frame in (self.in_lane.frame, theirs)
            )
        )

    # Keeping the sets waiting

    def holds_back(self, one: Parts, call: Call) -> bool:
        """Whether a set's call must wait for one of the group's."""
        would_be_undone = self._claims.get(call.key, call.place) < call.place
        # A frame that is in the set's lane already keeps its turn.
        clashes = not one.room.in_lane and self._clash(call, call.frame)
        is_in_the_way = one in self._being_read and may_change_volume(call)
        return would_be_undone or clashes or is_in_the_way

    @contextmanager
    def reading(self, sets: Collection[Parts]) -> Iterator[None]:
        """Keep these sets from changing their volume until the present turn is over.

        If the block fails, no key is going to follow it, so they may go on at once.
        """
        self._being_read = sets
        try:
            yield
        except LGError:
            self._being_read = ()
            self._note_step()
            raise
        # If a set is at its maximum, this is all of the step, as no key is sent.
        self._note_step()

    def _note_step(self) -> None:
        """Begin the `_BRIEF_LIST` of this volume step and of the calls behind it.

        Twenty taps thus keep a mute waiting no longer than one list of twenty keys.
        A call that is waiting for a set to start is left out, so its mute waits too.
        """
        for call in self.order.calls:
            if not self.awaits_sets(call):
                self._began.setdefault(call, self._loop.time())

    def _claimed_by(self, call: Call) -> tuple[str, ...]:
        """Return the settings for which a set's later calls wait behind this one."""
        if call.keys is Keys.VOLUME_STEPS:
            # A volume key also ends a mute. But nobody's mute waits for a long fade,
            # or for a list that is itself waiting for one.
            is_long = self._loop.time() > self._began.get(call, inf) + _BRIEF_LIST
            return () if is_long or call.wait is Wait.LIST else (VOLUME, MUTE)
        if call.key and (call.is_waiting or call.keeps_turn):
            return call.key, *DEPENDENTS.get(call.key, ())
        return ()

    @override
    def advance(self) -> None:
        self._being_read = self._being_read if self.order.turn else ()
        # Between two of the group's frames, each set gets to send one of its own.
        for one in () if self.in_lane else self._sets:
            if any(call.wait is Wait.HELD for call in one.room.order.calls):
                one.room.advance()
        was, calls = (self._claims, self.in_lane), self.order.calls
        self._awaited = {c: self._awaited[c] for c in calls if c in self._awaited}
        self._began = {c: self._began[c] for c in calls if c in self._began}
        super().advance()
        if self.in_lane and self.in_lane.call.keys is Keys.VOLUME_STEPS:
            self._note_step()
        self._claims = {
            key: call.place
            for call in reversed(calls)
            for key in self._claimed_by(call)
        }
        if VOLUME in self._claims and not self._tick:
            # A list's claim may run out during a pause between its keys.
            self._tick = self._loop.call_later(TICK, self.advance)
        for one in self._sets if was != (self._claims, self.in_lane) else ():
            one.room.wake()

    @override
    def drop_volume_steps(self, place: int | None = None) -> None:
        with self.call() as call:
            for one in self._sets:
                one.room.drop_volume_steps(call.place)
            super().drop_volume_steps()

    def _note_written(self, one: Parts, place: int, frame: Outgoing) -> None:
        """Tell a set's room of a write, and repair any newer value that it undid.

        A scene makes the media player's calls one by one. So a scene for all sets may
        get to the volume after somebody has since changed the volume of one set.
        """

        async def write_again(newer_place: int, newer: Outgoing) -> None:
            with suppress(LGError), one.room.call(place=newer_place):
                await one.sender.send(newer)

        if (order := one.room.order).is_overtaken(place, frame):
            task = asyncio.create_task(write_again(*order.written[frame.slot]))
            self._putting_back.add(task)
            task.add_done_callback(self._putting_back.discard)
        order.note_written(place, frame)
        one.room.wake()


class _UnderWay:
    """What one set was busy with when a call for all sets was made."""

    def __init__(self, one: Parts, place: int) -> None:
        self.one = one
        self._place = place
        self._is_changing = one.power.under_way()

    def goes_on(self) -> bool:
        """Whether the set is still busy with it."""
        earlier = (c for c in self.one.room.order.calls if c.place < self._place)
        return (
            self._is_changing()
            or self.one.store.state.booting
            or any(call.key or call.frame for call in earlier)
        )


def may_change_volume(call: Call) -> bool:
    """Whether a call writes the volume or presses keys."""
    return call.key == VOLUME or call.keys is not Keys.NONE
