"""Builds the parts of one set's display, and passes events between them."""

import asyncio
from collections.abc import Callable, Collection
from contextlib import ExitStack
from copy import copy
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

from ..bus import Bus
from ..errors import NotSentError, Reason
from ..models.profile import Profile
from ..models.relations import LOST_IN_STANDBY
from .actions import (
    Call,
    Keypad,
    Pressed,
    Sender,
    Snapshot,
    VolumeLimit,
    WaitingRoom,
    Writer,
)
from .chain import Chain, chain_on
from .pace import Load
from .polling import Poller
from .power import (
    Belief,
    Hold,
    PowerHooks,
    PowerReader,
    PowerRequest,
    PowerSwitch,
    Readiness,
    State,
)
from .publisher import Publisher
from .shown import Shown
from .signal import Signal
from .state import DisplayState, Store
from .tracker import Tracker

# Seconds for which a display that has closed may come back, because its entry may only
# be reloading.
_RELOAD = 3.0


@dataclass(frozen=True, slots=True)
class Handover:
    """What a display knew when it closed, for the one that replaces it at once."""

    belief: Belief = field(default_factory=Belief)
    state: DisplayState | None = None
    shown: Shown = field(default_factory=Shown)
    pressed: Pressed = field(default_factory=Pressed)
    requests: list[PowerRequest] = field(default_factory=list)
    # Why the set was not ready, and for how many more seconds at most.
    hold: tuple[Hold, float] | None = None


class Listeners(NamedTuple):
    """Who is told of what. `Display.listen` explains them."""

    on_change: Callable[[], None] = lambda: None
    on_round_due: Callable[[], None] = lambda: None
    on_power_failure: Callable[[bool, Reason], None] = lambda on, reason: None


class Parts:
    """The parts of one set's display.

    A part is handed the parts that were built before it. Whatever has to go the other
    way goes through a method of this class. The one circle is between the waiting
    room and the power switch: the room sees the switch only through `_look`, and the
    switch sees the room only through its `PowerHooks`.
    """

    _TRACKER = Tracker

    def __init__(
        self, bus: Bus, set_id: int, profile: Profile, most: int, handover: Handover
    ) -> None:
        """Build the parts. Nothing is published or read until `open` is called."""
        self.profile = profile
        self.listeners = Listeners()
        self._bus = bus
        self._chain: Chain[Parts] = chain_on(bus)
        self.is_open = False
        self._closed_at = inf
        self._was_ready = True
        self._attached = ExitStack()
        self.signal = signal = Signal()
        self.lane = lane = bus.lane(set_id)

        # What is known of the set.
        self.store = store = Store(profile, handover.state, self.state_changed)
        self.publisher = Publisher(store, handover.shown, self._shown_changed)
        self.reader = reader = PowerReader(
            lane,
            profile,
            store,
            handover.belief,
            on_running=self._found_running,
            on_cycle=self._stopped_or_started,
        )
        core = (lane, profile, store, reader)
        self._readiness = Readiness(*core, signal)
        self.poller = poller = Poller(
            *core, paused=self._polls_are_paused, request_round=self._request_round
        )

        # What is asked of the set.
        self.room = room = self._build_room()
        self.power = power = self._build_switch(
            PowerHooks(
                self.line_is_clear,
                room.make_way_for_power,
                room.end_all,
                self._request_round,
                self._failed,
            )
        )
        self.sender = sender = Sender(
            lane, profile, reader, power, room, poller, signal
        )
        self.writer = Writer(profile, store, sender, room, poller)
        self.limit = self._build_limit(most)
        self.keypad = Keypad(
            profile, store, sender, room, poller, self.limit, handover.pressed
        )
        self._tracker = self._TRACKER(
            *core, poller, power, self._readiness, self.keypad
        )

    def _build_room(self) -> WaitingRoom:
        return WaitingRoom(self.lane, self.signal, self._look)

    def _build_switch(self, hooks: PowerHooks) -> PowerSwitch:
        core = (self.lane, self.profile, self.store, self.reader)
        return PowerSwitch(*core, self.signal, hooks)

    def _build_limit(self, most: int) -> VolumeLimit:
        return VolumeLimit(most, self.store, self.sender, self.writer)

    # Opening and closing

    def open(self, gap: float, handover: Handover) -> None:
        """Attach to the bus, and go on with what the last display had begun."""
        self.lane.gives_ng_codes = self.profile.gives_ng_codes
        if self.profile.bare_replies:
            self._attached.enter_context(self.lane.taking_bare_replies())
        self.lane.attach(self._tracker, gap)
        self._attached.callback(self.lane.detach, self._tracker)
        self._join_chain()
        if self._bus.fault or not self.store.state.reachable:
            self._tracker.port_changed()
        if handover.hold:
            self._readiness.begin(*handover.hold)
        self.power.take_over(handover.requests)
        self.is_open = True
        self.state_changed()

    def _join_chain(self) -> None:
        self._chain.sets.append(self)
        self._attached.callback(self._chain.sets.remove, self)
        self.signal.listen(self._made_progress)

    async def close(self) -> Handover | None:
        """Detach from the bus, and fail the actions that still wait."""
        if not self.is_open:
            return None
        handover = Handover(
            copy(self.reader.belief),
            self.store.state,
            self.publisher.presenter.shown,
            self.keypad.pressed,
            self.power.unfinished(),
            self._readiness.hold,
        )
        self.is_open, self.listeners = False, Listeners()
        self._closed_at = asyncio.get_running_loop().time()
        self._attached.close()
        self.publisher.stop()
        self.room.close()
        self.lane.fail_all(NotSentError(Reason.CLOSED))
        await self.power.close()
        await asyncio.gather(self.poller.close(), self._readiness.close())
        self.lane.fail_all(NotSentError(Reason.CLOSED))
        return handover

    # Reading

    async def poll(
        self, wanted: Collection[str], once: Collection[str], interval: float
    ) -> None:
        """Run one round of reads, at the pace that the cable's sets leave for it."""
        sets = self._chain.sets
        running = sum(bool(one.store.state.power) for one in sets)
        load = Load(interval, self._bus.polls_per_second, running, len(sets) - running)
        await self.poller.round(wanted, once, load)

    async def fresh(self) -> None:
        """Wait until nothing that an action has made stale is still shown."""
        await self.publisher.fresh()

    # What the parts ask

    def _look(self) -> Snapshot:
        return Snapshot(
            self.store.state,
            changing=self.power.changing,
            may_be_on=self.power.may_take_actions,
            says_on=self.reader.belief.state is State.ON,
            is_silent=self.lane.misses > 1,
            limit=self.power.longest_start,
            trial=self._readiness.trial,
            is_held=self._is_held,
        )

    def _is_held(self, call: Call) -> bool:
        return any(group.holds_back(self, call) for group in self._chain.groups)

    @property
    def is_ready(self) -> bool:
        """Whether the set is neither changing power, starting up nor switching."""
        return self.store.state.ready and not self.power.changing

    @property
    def is_gone(self) -> bool:
        """Whether the display has been closed for longer than a reload takes."""
        return asyncio.get_running_loop().time() >= self._closed_at + _RELOAD

    def line_is_clear(self) -> bool:
        """Whether the set would hear a power command now."""
        return not (self.room.in_lane or self._readiness.is_deaf)

    def _polls_are_paused(self) -> bool:
        return self.power.changing or not self.is_open

    # What the parts tell

    def _found_running(self, just_started: bool) -> None:
        if just_started:
            self.store.expect(LOST_IN_STANDBY, self.store.requester)
            self._readiness.begin(Hold.START)
        self.poller.read_all_again()

    def _stopped_or_started(self) -> None:
        self.keypad.forget()
        if self.reader.belief.is_on is False:
            self._readiness.end("it is off")
            if not self.power.changing and self.store.state.power:
                self.room.end_all(Reason.TURNED_OFF)

    def state_changed(self) -> None:
        """Wake whoever waits for the set, and publish its state."""
        # The room is woken before the poller, so that an action which has waited for
        # the set to be ready takes the free line ahead of the first read.
        self.signal.notify()
        if self._was_ready != self.store.state.ready:
            self._was_ready = self.store.state.ready
            self.poller.readiness_changed()
        if self.is_open:
            self.publisher.publish()
            self._tell_groups()

    def _shown_changed(self) -> None:
        self.listeners.on_change()
        self._tell_groups()

    def _tell_groups(self) -> None:
        for group in self._chain.groups:
            group.follow_sets()

    def _made_progress(self) -> None:
        for group in self._chain.groups:
            group.note_progress(self)

    def _request_round(self) -> None:
        self.listeners.on_round_due()

    def _failed(self, on: bool, reason: Reason) -> None:
        self.listeners.on_power_failure(on, reason)
