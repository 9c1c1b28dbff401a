"""The waiting room for Set ID 0, and how its calls and those of the sets take turns.

A frame for all sets waits in two steps:

1. It waits for what each set had under way when the frame was asked for: a change of
   power, a start, and earlier actions. This lasts no longer than one start may take.
   Meanwhile the sets go on with their later actions, except those that the frame
   would undo.
2. It waits a few seconds for a moment at which no set is switching, or between two
   frames that belong together. Meanwhile the sets begin nothing that would put that
   moment off.
"""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from typing import override

from ...bus import Lane
from ...codec import Reply
from ...errors import LGError
from ...models.commands import MUTE, VOLUME
from ...models.profile import Profile
from ...models.relations import DEPENDENTS, pauses_after
from ..actions import Call, Keys, Outgoing, Snapshot, Turn, Wait, WaitingRoom
from ..parts import Parts
from ..signal import Signal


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
        # For each call: the sets that it waits for, each with its test of being busy.
        self._awaited: dict[Call, dict[Parts, Callable[[], bool]]] = {}
        # For each setting that a waiting call would undo: the earliest such place.
        self._claims: dict[str, int] = {}
        self._putting_back: set[asyncio.Task[None]] = set()

    # Waiting for the sets

    @override
    async def send(self, frame: Outgoing) -> Reply | None:
        with self.call() as call:
            sets = () if self.has_turn(call) else self._sets
            tests = {one: _under_way(one, call.place) for one in sets}
            self._awaited[call] = {one: busy for one, busy in tests.items() if busy()}
            try:
                return await super().send(frame)
            finally:
                del self._awaited[call]

    def awaits_sets(self, call: Call) -> bool:
        """Whether a call is at the first step of its wait."""
        # One set that does not come up must not cost the others their frame.
        return bool(self._awaited.get(call)) and call.waited < self._look().limit

    @override
    def _is_stalled(self, seen: Snapshot) -> bool:
        return super()._is_stalled(seen) or any(self._awaited.values())

    def note_progress(self, one: Parts) -> None:
        """Stop waiting for a set that has finished, whatever it begins later."""
        for awaited in self._awaited.values():
            if one in awaited and not awaited[one]():
                del awaited[one]
        if self._awaited:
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
        state = one.store.state
        # A call that keeps the turn is waited for only while it is getting on.
        is_ready = state.ready and not one.power.changing
        theirs = one.room.in_lane or (one.room.order.turn if is_ready else None)
        return not (
            state.switching or (theirs and self._clash(theirs.call, theirs.frame))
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
        return would_be_undone or clashes

    @override
    def advance(self) -> None:
        # Between two of the group's frames, each set gets to send one of its own.
        for one in () if self.in_lane else self._sets:
            if any(call.wait is Wait.HELD for call in one.room.order.calls):
                one.room.advance()
        was = self._claims, self.in_lane
        super().advance()
        self._claims = {
            key: call.place
            for call in reversed(self.order.calls)
            if call.is_waiting or call.keeps_turn or call.keys is Keys.VOLUME_STEPS
            for key in _undone_by(call)
        }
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

        if one.room.order.is_overtaken(place, frame):
            task = asyncio.create_task(write_again(*one.room.order.written[frame.slot]))
            self._putting_back.add(task)
            task.add_done_callback(self._putting_back.discard)
        one.room.order.note_written(place, frame)
        one.room.wake()


def _under_way(one: Parts, place: int) -> Callable[[], bool]:
    """Return a test of whether a set is still busy with what it is doing now."""
    is_changing = one.power.under_way()

    def is_busy() -> bool:
        state, calls = one.store.state, one.room.order.calls
        return not state.start_failed and (
            is_changing()
            or state.booting
            or any(call.place < place and (call.key or call.frame) for call in calls)
        )

    return is_busy


def _undone_by(call: Call) -> tuple[str, ...]:
    """Return the settings that a call changes."""
    if call.keys is Keys.VOLUME_STEPS:
        # A volume key also ends a mute.
        return VOLUME, MUTE
    return (call.key, *DEPENDENTS.get(call.key, ())) if call.key else ()
