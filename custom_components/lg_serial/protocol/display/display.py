"""One set: the actions on it, and the parts that keep its state true."""

import asyncio
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import ExitStack, suppress
from typing import Any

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
from ..models.commands import POWER, SOURCE, SOURCES, TUNE_COMMAND, VOLUME, Value
from ..models.power_frames import Frame
from ..models.profile import Profile
from ..models.raw import is_known_read, is_unsafe, parse_command, parse_data
from ..models.relations import AFTER_ACTION
from .chain import Member, chain_on
from .keypad import Keypad
from .pace import Load
from .polling import Poller
from .power import AllSetsSwitch, Event, PowerReader, PowerSwitch
from .probe import survey
from .sender import Sender, check
from .state import ANSWERING, REMOTE, DisplayState, Store
from .tracker import Tracker
from .volume import NO_LIMIT, VolumeLimit
from .writer import Writer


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
    ) -> None:
        """Attach to the bus. `gap` is a pause after each exchange, in seconds."""
        self.profile = profile
        self.is_broadcast = set_id == ALL_SETS
        self._bus = bus
        self._chain = chain = chain_on(bus)
        self.lane = lane = bus.lane(set_id)
        self.store = store = Store(profile)
        self._reader = reader = PowerReader(lane, profile, store)
        self.poller = Poller(lane, profile, store, reader, lambda: self.power.changing)
        parts = (lane, profile, store, reader, self.poller.request_round)
        self.power = (
            AllSetsSwitch(*parts, lambda: [one.power for one in chain.sets])
            if self.is_broadcast
            else PowerSwitch(*parts)
        )
        self.sender = Sender(lane, profile, self.power, self.poller)
        self._writer = Writer(profile, store, self.sender, self.poller)
        self._member = Member(
            self.is_broadcast, store, self.power, self._writer, max_volume
        )
        self._limit = VolumeLimit(self._member, chain)
        self._keypad = Keypad(
            profile, store, self.sender, self.power, self.poller, self._limit
        )
        self._tiling = asyncio.Lock()
        self._tracker = Tracker(lane, profile, store, reader, self.poller, self.power)
        if self.is_broadcast:
            reader.note(Event.FOUND_WRITE_ONLY)
        else:
            reader.on_running = self._started
        self._attached = ExitStack()
        if profile.bare_replies:
            self._attached.enter_context(lane.taking_bare_replies())
        chain.join(self._member)
        lane.attach(self._tracker, gap)
        self._tracker.port_changed()

    async def close(self) -> None:
        """Detach from the bus, and fail the actions that still wait."""
        if self._tracker not in self.lane.listeners:
            return
        self.lane.detach(self._tracker)
        self._attached.close()
        self._chain.leave(self._member)
        self._tracker.close()
        self.store.on_change = lambda: None
        await self.poller.close()
        await self.power.close()
        self.lane.fail_all(NotSentError(Reason.CLOSED))

    def _started(self) -> None:
        self._keypad.forget_mute()
        self.poller.read_all_again()

    # State

    def listen(
        self,
        on_change: Callable[[], None],
        on_round_due: Callable[[], None],
        on_power_failure: Callable[[bool, Reason], None],
    ) -> None:
        """Be told of a new state, when `poll` should not wait, and of lone failures.

        The last is a request for on (True) or off that failed with no caller left.
        """
        self.store.on_change = on_change
        self.poller.on_round_due = on_round_due
        self.power.on_failure = on_power_failure

    @property
    def state(self) -> DisplayState:
        """What is known of the set now."""
        return self.store.state

    @property
    def coming(self) -> dict[str, Value]:
        """The values as they will be once the writes that wait are done."""
        return self._writer.coming

    def offers(self, key: str) -> bool:
        """Whether there is such a setting or action. Set ID 0 has no readings."""
        if setting := self.profile.settings.get(key):
            return setting.writable or not self.is_broadcast
        others = {ANSWERING: not self.is_broadcast, REMOTE: bool(self.profile.keys)}
        return others.get(key, key in self.profile.actions)

    def remembered(self, keys: Collection[str]) -> dict[str, Value]:
        """Return those of these values that a restart should not lose."""
        values = self.state.values
        return {
            key: values[key] for key in self.store.lasting & values.keys() & {*keys}
        }

    def restore(self, values: Mapping[str, Any]) -> None:
        """Take remembered values back, if they are still possible."""
        settings = self.profile.settings
        values = {
            key: value
            for key, value in values.items()
            if key in settings and value in settings[key].codes
        }
        # A value that can be read is remembered only of a set that answers no read.
        if values.keys() - self.store.lasting:
            self._reader.note(Event.FOUND_WRITE_ONLY)
        if POWER in values and POWER in self.store.assumed:
            self._reader.note(Event.ENDED_ON if values[POWER] else Event.ENDED_OFF)
        self.store.update({key: values[key] for key in self.store.lasting & {*values}})

    async def report(self) -> dict[str, Any]:
        """Return the set's recent traffic, and what it says to every known read."""
        # Taken before the survey, which would push the frames of interest out.
        report = self.lane.report(asyncio.get_running_loop().time())
        report["power"] = self._reader.report()

        def can_ask() -> bool:
            is_off = self.state.is_on is False
            return not (is_off or self.power.changing or self.is_broadcast)

        reads = await survey(self.lane, self.profile, can_ask) if can_ask() else None
        return report | {"reads": reads}

    # Polling

    async def poll(
        self, wanted: Collection[str], interval: float, once: Collection[str] = ()
    ) -> None:
        """Run one round of reads. Those in `once` are read only after each start."""
        # The state already shows a lost port or a power change.
        with suppress(LGError):
            if self.is_broadcast:
                await self._borrow_volume()
            elif not self.power.changing:
                sets = self._chain.sets
                running = sum(bool(one.store.state.power) for one in sets)
                load = Load(
                    interval, self._bus.polls_per_second, running, len(sets) - running
                )
                await self.poller.round(wanted, once, load)
        self._chain.lend_volume()

    async def _borrow_volume(self) -> None:
        """With no other display to lend a level, ask the factory's Set ID."""
        volume = self.profile.settings.get(VOLUME)
        if volume and not self._chain.sets and VOLUME not in self.state.values:
            reply = await self._bus.lane(1).ask(Kind.POLL, volume.command, READ)
            self.store.update({VOLUME: self.coming.get(VOLUME, volume.decode(reply))})

    @property
    def in_a_hurry(self) -> bool:
        """Whether the next round should not wait for a long poll interval."""
        return self.poller.in_a_hurry

    def read_again(self, keys: Collection[str]) -> None:
        """Have these values read now, even if they are not polled."""
        self.poller.read_again(*(key for key in keys if key != POWER))

    # Actions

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
            return error.reason in (Reason.IS_OFF, Reason.DID_NOT_START)
        # Its remote may have turned it off since the last poll. A look would have
        # to wait behind any other actions, each of which may get silence too.
        piling_up = isinstance(error, NoReplyError) and self.lane.has_actions
        return not piling_up and not await self.is_on_now()

    async def write(self, key: str, value: Value) -> None:
        """PowerRequest a setting."""
        if key == VOLUME:
            value = min(int(value), self._limit.ceiling)
        await self._writer.write(key, value)

    def has_source(self, name: str) -> bool:
        """Whether an input can be selected by this name."""
        return bool(self._source_keys(name))

    async def select_source(self, name: str) -> None:
        """PowerRequest the input, with whichever of its two commands the set takes."""
        *others, last = self._source_keys(name) or [SOURCE]
        for key in others:
            with suppress(RefusedError, NoReplyError):
                await self.write(key, name)
                return
        await self.write(last, name)

    def _source_keys(self, name: str) -> list[str]:
        settings, working = self.profile.settings, self.state.source_key
        keys = [
            key for key in SOURCES if key in settings and settings[key].offers(name)
        ]
        return sorted(keys, key=lambda key: key != working)

    async def run(self, action: str) -> None:
        """Run one of the profile's actions."""
        await self.sender.command(Frame(*self.profile.actions[action]))
        changed = AFTER_ACTION.get(action, ())
        self.store.update(dict.fromkeys(self.store.assumed.intersection(changed)))
        self.read_again(changed)

    async def join_wall(
        self, columns: int, rows: int, tile: int, natural: bool
    ) -> None:
        """Show one tile of a video wall. Tiles count from 1, by rows."""
        await self._write_all(walls.join(columns, rows, tile, natural))

    async def leave_wall(self) -> None:
        """Show the whole picture."""
        await self._write_all(walls.LEAVE)

    async def _write_all(self, frames: Sequence[tuple[str, bytes]]) -> None:
        async with self._tiling:
            for command, data in frames:
                check(await self.sender.send(Kind.REPEATABLE, command, data))

    async def tune(self, channel: str, band: str) -> None:
        """PowerRequest the channel, in whichever form of the command the set takes."""
        assert self.profile.tuner
        *others, last = self.profile.tuner.forms(channel, band)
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
        await self._keypad.press_list(names, repeats, delay)

    async def press_key(self, name: str) -> None:
        """Press one key, without waiting for any list."""
        await self._keypad.press(name)

    async def mute_by_key(self, mute: bool) -> None:
        """Mute or unmute a soundbar, to which the set passes only its keys."""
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
        return await self.sender.frame(kind, frame, needs_on=False)
