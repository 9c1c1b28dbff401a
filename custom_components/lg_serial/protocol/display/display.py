"""One set: the actions on it, and the parts that keep its state true."""

import asyncio
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractAsyncContextManager, ExitStack, suppress
from copy import copy
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

from ..bus import Bus, Kind
from ..codec import ALL_SETS, READ, Reply
from ..errors import (
    InputError,
    LGError,
    NoReplyError,
    NotSentError,
    Reason,
    RefusedError,
)
from ..models import walls
from ..models.commands import MUTE, POWER, SOURCE, TUNE_COMMAND, VOLUME, Value
from ..models.power_frames import Frame
from ..models.profile import Profile
from ..models.raw import is_known_read, is_unsafe, parse_command, parse_data
from ..models.relations import AFTER_ACTION, DEPENDENTS, LOST_IN_STANDBY
from .calls import Outgoing
from .chain import Member, chain_on
from .dispatch import Dispatcher
from .keypad import Keypad, Pressed
from .memory import remembered, restore
from .pace import Load
from .polling import Poller
from .power import (
    AllSetsSwitch,
    Belief,
    Event,
    Hold,
    PowerHooks,
    PowerReader,
    PowerRequest,
    PowerSwitch,
    Readiness,
)
from .publisher import Publisher
from .report import survey, traffic
from .room import WaitingRoom
from .sender import Sender, check
from .shown import Shown
from .state import ANSWERING, CAUSE, REMOTE, DisplayState, Store
from .tracker import Tracker
from .volume import NO_LIMIT, VolumeLimit
from .writer import Writer

# Seconds for which an action waits to see what it has done to the input.
_READ_BACK = 3.0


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


class _Listeners(NamedTuple):
    on_change: Callable[[], None] = lambda: None
    on_round_due: Callable[[], None] = lambda: None
    on_power_failure: Callable[[bool, Reason], None] = lambda on, reason: None


class Display:
    """A set on a bus, or with Set ID 0 all of them at once."""

    def __init__(
        self,
        bus: Bus,
        set_id: int,
        profile: Profile,
        *,
        gap: float = 0,
        max_volume: int = NO_LIMIT,
        handover: Handover | None = None,
    ) -> None:
        """Attach to the bus. `gap` is a pause after each exchange, in seconds."""
        handover = handover or Handover()
        self.profile = profile
        self.is_broadcast = set_id == ALL_SETS
        self._bus = bus
        self._chain = chain = chain_on(bus)
        self._listeners = _Listeners()
        # Nothing is published or read until all the parts are there.
        self._is_open = False
        self.lane = lane = bus.lane(set_id)
        lane.gives_ng_codes = profile.gives_ng_codes
        self.store = store = Store(profile, handover.state, self._changed)
        self._publisher = Publisher(
            store,
            handover.shown,
            lambda: self._listeners.on_change(),
        )
        self._reader = reader = PowerReader(
            lane,
            profile,
            store,
            handover.belief,
            on_running=self._running,
            on_cycle=self._cycled,
        )
        core = (lane, profile, store, reader)
        self._readiness = readiness = Readiness(
            lane, store, reader, self._readiness_changed
        )
        self.poller = poller = Poller(
            *core,
            paused=lambda: self.power.changing or not self._is_open,
            request_round=lambda: self._listeners.on_round_due(),
        )
        hooks = PowerHooks(
            line_is_clear=lambda: self._room.line_is_clear(),
            end_actions=lambda reason: self._room.end_all(reason),
            on_settled=poller.request_round,
            on_failure=lambda *why: self._listeners.on_power_failure(*why),
        )
        self.power: PowerSwitch = (
            AllSetsSwitch(
                *core, chain.signal, hooks, lambda: [s.power for s in chain.sets]
            )
            if self.is_broadcast
            else PowerSwitch(*core, chain.signal, hooks)
        )
        others = partial(chain.rooms_facing, is_broadcast=self.is_broadcast)
        room = WaitingRoom(lane, store, self.power, readiness, chain.signal, others)
        self._room: WaitingRoom = room
        dispatcher = Dispatcher(
            *core,
            self.power,
            readiness,
            room,
            chain.signal,
            lambda: [one.dispatcher for one in chain.sets],
        )
        self.sender = sender = Sender(lane, profile, self.power, dispatcher, poller)
        self._writer = writer = Writer(profile, store, sender, poller)
        self._member = Member(
            self.is_broadcast,
            store,
            self.power,
            room,
            dispatcher,
            writer,
            self._publisher,
            max_volume,
        )
        self.limit = VolumeLimit(self._member, chain)
        self._keypad = Keypad(
            profile,
            store,
            sender,
            room,
            dispatcher,
            poller,
            self.limit,
            handover.pressed,
        )
        self._tracker = Tracker(*core, poller, self.power, readiness)
        self._open(gap, handover)

    def _open(self, gap: float, handover: Handover) -> None:
        self._attached = ExitStack()
        if self.profile.bare_replies:
            self._attached.enter_context(self.lane.taking_bare_replies())
        self._chain.join(self._member)
        self.lane.attach(self._tracker, gap)
        if self.is_broadcast:
            self._reader.note(Event.FOUND_WRITE_ONLY)
        if self._bus.fault or not self.state.reachable:
            self._tracker.port_changed()
        if handover.hold:
            self._readiness.begin(*handover.hold)
        self.power.take_over(handover.requests)
        self._is_open = True
        self._changed()

    async def close(self) -> Handover | None:
        """Detach from the bus, and fail the actions that still wait."""
        if not self._is_open:
            return None
        hold = self._readiness.hold
        handover = Handover(
            copy(self._reader.belief),
            self.state,
            self.shown,
            self._keypad.pressed,
            self.power.unfinished(),
            (hold, self._readiness.seconds_left) if hold else None,
        )
        self._is_open, self._listeners = False, _Listeners()
        self.lane.detach(self._tracker)
        self._attached.close()
        self._chain.leave(self._member)
        self._publisher.stop()
        self._room.close()
        self.lane.fail_all(NotSentError(Reason.CLOSED))
        await self.power.close()
        await asyncio.gather(self.poller.close(), self._readiness.close())
        self.lane.fail_all(NotSentError(Reason.CLOSED))
        return handover

    def _running(self, just_started: bool) -> None:
        if just_started:
            self.store.expect(LOST_IN_STANDBY, self.store.requester)
            self._readiness.begin(Hold.START)
        self.poller.read_all_again()

    def _cycled(self) -> None:
        self._keypad.forget()
        if self._reader.belief.is_on is False:
            self._readiness.end("it is off")
            if not self.power.changing and self.state.power:
                self._room.end_all(Reason.TURNED_OFF)

    def _readiness_changed(self) -> None:
        self.poller.readiness_changed()
        self._chain.signal.notify()

    def _changed(self) -> None:
        if not self._is_open:
            return
        self._chain.signal.notify()
        self._publisher.publish()
        # A level that is being read again must not let a louder set's through.
        state = self.state
        if not self.is_broadcast and (VOLUME in state.values or not state.power):
            self._chain.lend_volume()

    # State

    def listen(
        self,
        on_change: Callable[[], None],
        on_round_due: Callable[[], None],
        on_power_failure: Callable[[bool, Reason], None],
    ) -> None:
        """Be told when `shown` changes, when `poll` should not wait, and of failures.

        The last is a request for on (True) or off that failed with no caller left.
        """
        self._listeners = _Listeners(on_change, on_round_due, on_power_failure)

    @property
    def state(self) -> DisplayState:
        """What is believed of the set now, which may waver."""
        return self.store.state

    @property
    def shown(self) -> Shown:
        """What to show of the set."""
        return self._publisher.presenter.shown

    def set_wakeable(self, wakeable: bool) -> None:
        """Say whether something else can wake the set. Having no port is then off."""
        self._publisher.presenter.wakeable = wakeable
        self._changed()

    @property
    def coming(self) -> dict[str, Value]:
        """The values as they will be once the writes that wait are done."""
        return self._writer.coming

    @property
    def paused(self) -> bool:
        """Whether pause was pressed last, and not play, since the set started."""
        return self._keypad.pressed.paused

    def offers(self, key: str) -> bool:
        """Whether there is such a setting or action. Set ID 0 has no readings."""
        if setting := self.profile.settings.get(key):
            return setting.writable or not self.is_broadcast
        others = {ANSWERING: not self.is_broadcast, REMOTE: bool(self.profile.keys)}
        return others.get(key, key in self.profile.actions)

    def shows_in_standby(self, key: str) -> bool:
        """Whether a setting keeps its value when the set is off."""
        return self.store.outlasts_standby(key)

    def remembered(self, keys: Collection[str]) -> dict[str, Any]:
        """Return those of these values that a restart should not lose."""
        return remembered(self.store, self.lane.set_id, keys)

    def restore(self, values: Mapping[str, Any], *, same_set: bool = True) -> None:
        """Take remembered values back, if they are still possible."""
        set_id = self.lane.set_id if same_set else None
        restore(self.store, self._reader, self.profile, set_id, values)

    async def report(self) -> dict[str, Any]:
        """Return the set's recent traffic, and what it says to every known read."""
        # Taken before the survey, which would push the frames of interest out.
        report = traffic(self.lane)
        report["power"] = self._reader.report()

        def can_ask() -> bool:
            is_off = self.state.is_on is False
            return not (is_off or self.power.changing or self.is_broadcast)

        await self._until_ready()
        reads = await survey(self.lane, self.profile, can_ask) if can_ask() else None
        return report | {"reads": reads}

    # Polling

    async def poll(
        self, wanted: Collection[str], interval: float, once: Collection[str] = ()
    ) -> None:
        """Run one round of reads. Those in `once` are read only after each start."""
        main = {VOLUME, MUTE} & {*wanted, *once}
        self._publisher.presenter.comes_with = self.profile.all_keys & main
        # The state already shows a lost port or a power change.
        with suppress(LGError):
            if self.is_broadcast:
                await self._borrow_volume(polled=VOLUME in wanted)
            elif not self.power.changing:
                sets = self._chain.sets
                running = sum(bool(one.store.state.power) for one in sets)
                load = Load(
                    interval, self._bus.polls_per_second, running, len(sets) - running
                )
                await self.poller.round(wanted, once, load)
        self._chain.lend_volume()

    async def _borrow_volume(self, *, polled: bool) -> None:
        """With no other display to lend a level, ask the factory's Set ID."""
        volume = self.profile.settings.get(VOLUME)
        wanted = polled or VOLUME not in self.state.values
        if volume and wanted and not self._chain.sets and not self.power.changing:
            reply = await self._bus.lane(1).ask(Kind.POLL, volume.command, READ)
            if (level := volume.decode(reply)) is not None:
                self.store.update({VOLUME: level})

    @property
    def in_a_hurry(self) -> bool:
        """Whether the next round should not wait for a long poll interval."""
        return self._reader.is_in_doubt

    def read_again(self, keys: Collection[str]) -> None:
        """Have these values read now, even if they are not polled."""
        self.poller.read_again(*(key for key in keys if key != POWER))

    # Actions

    def call(
        self, key: str = "", context: object = None, power: bool | None = None
    ) -> AbstractAsyncContextManager[None]:
        """Make the actions inside one call, which has one place in the waiting room.

        Calls that name a setting and share a context are applied as a scene is.
        """
        return self._room.call_among_others(key, context, power)

    async def turn_on(self, wake: Callable[[], None] | None = None) -> None:
        """Start the set, by `wake` if given, without waiting for it to come up."""
        await self.power.turn_on(wake)

    async def turn_off(self, *, wakeable: bool = False) -> None:
        """Put the set in standby. If it is `wakeable`, having no port is being off."""
        await self.power.turn_off(wakeable=wakeable)

    async def is_on_now(self) -> bool:
        """Say whether the set is on or coming on, on fresh evidence."""
        return await self.power.is_on_now()

    async def is_off_after(self, error: LGError) -> bool:
        """Say whether an action failed only because the set is off."""
        if isinstance(error, NotSentError | InputError):
            return error.reason in (
                Reason.IS_OFF,
                Reason.TURNED_OFF,
                Reason.DID_NOT_START,
            )
        # Its remote may have turned it off since the last poll. A read would have
        # to wait behind any other actions, each of which may get silence too.
        piling_up = isinstance(error, NoReplyError) and self.lane.has_actions
        return not piling_up and not await self.is_on_now()

    async def write(self, key: str, value: Value) -> None:
        """Change a setting."""
        with self._room.call(key):
            if key == VOLUME or (key == MUTE and value):
                self._room.drop_volume_steps()
            if key == VOLUME:
                await self.limit.write(int(value))
            else:
                await self._writer.write(key, value)
        await self._see_effects({key})

    async def _until_ready(self) -> None:
        await self._chain.signal.until(lambda: not self._readiness.hold)

    async def _see_effects(
        self, changed: Collection[str], *, read: bool = False
    ) -> None:
        """Wait until nothing that an action has made stale is still shown.

        Where the action does not say what it did, that must be `read` first.
        """
        if DEPENDENTS.keys().isdisjoint(changed):
            return
        if read:
            await self._until_ready()
            await self.poller.caught_up(_READ_BACK)
        for one in self._chain.sets[:] if self.is_broadcast else [self._member]:
            await one.publisher.fresh()

    def has_source(self, name: str) -> bool:
        """Whether an input can be selected by this name."""
        return bool(self._writer.source_keys(name))

    async def select_source(self, name: str) -> None:
        """Change the input."""
        with self._room.call(SOURCE):
            await self._writer.select_source(name)
        await self._see_effects({SOURCE})

    async def run(self, action: str) -> None:
        """Run one of the profile's actions."""
        await self.sender.command(Frame(*self.profile.actions[action]))
        changed = AFTER_ACTION.get(action, ())
        self.store.update(dict.fromkeys(self.store.assumed.intersection(changed)))
        self.store.expect(changed, CAUSE.get())
        self.read_again(changed)
        await self._see_effects(changed, read=True)

    async def join_wall(
        self, columns: int, rows: int, tile: int, natural: bool
    ) -> None:
        """Show one tile of a video wall. Tiles count from 1, by rows."""
        await self._write_all(walls.join(columns, rows, tile, natural))

    async def leave_wall(self) -> None:
        """Show the whole picture."""
        await self._write_all(walls.LEAVE)

    async def _write_all(self, frames: Sequence[tuple[str, bytes]]) -> None:
        async with self._room.one_at_a_time("tiling"):
            for frame in frames:
                check(await self.sender.send(Outgoing(Kind.REPEATABLE, *frame)))

    async def tune(self, channel: str, band: str) -> None:
        """Change the channel, in whichever form of the command the set takes."""
        assert self.profile.tuner
        *others, last = self.profile.tuner.forms(channel, band)
        with self._room.call():
            for data in others:
                with suppress(RefusedError):
                    await self.sender.command(Frame(TUNE_COMMAND, data))
                    break
            else:
                await self.sender.command(Frame(TUNE_COMMAND, last))
        self.read_again([self.state.source_key])

    async def press(
        self, names: Sequence[str], *, repeats: int = 1, delay: float = 0
    ) -> None:
        """Press keys in order, as one unit among lists. One bad name stops them all."""
        with self._room.call():
            changed = await self._keypad.press_list(names, repeats, delay)
            await self._see_effects(changed, read=True)

    async def press_key(self, name: str) -> None:
        """Press one key, without waiting for any list."""
        with self._room.call():
            await self._keypad.press(name)

    async def mute_by_key(self, mute: bool) -> None:
        """Mute or unmute a soundbar, to which the set passes only its keys."""
        with self._room.call(MUTE):
            await self._keypad.mute(mute)

    async def send_raw(self, command: str, data: str, *, unsafe: bool) -> Reply | None:
        """Send a typed command, and return the OK or NG. None for Set ID 0."""
        frame = Frame(parse_command(command), parse_data(data))
        if is_unsafe(frame.command, frame.data) and not unsafe:
            raise InputError(
                Reason.UNSAFE_COMMAND, command=f"{frame.command} {frame.data.hex(' ')}"
            )
        is_read = is_known_read(frame.command, frame.data, self.profile)
        kind = Kind.REPEATABLE if is_read else Kind.ONCE
        reply = await self.sender.frame(kind, frame, needs_on=False)
        await self._see_effects(self.profile.by_command.get(frame.command, ()))
        return reply
