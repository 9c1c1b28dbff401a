"""One set, as the integration sees it: its state, and the actions on it."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import AbstractAsyncContextManager, suppress
from typing import Any

from ..bus import Bus, Kind
from ..codec import ALL_SETS, Reply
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
from ..models.relations import AFTER_ACTION, DEPENDENTS
from .actions import NO_LIMIT
from .all_sets import GroupParts
from .memory import remembered, restore
from .parts import Handover, Listeners, Parts
from .report import survey, traffic
from .shown import Shown
from .state import ANSWERING, CAUSE, REMOTE, DisplayState

# Seconds for which an action waits to see what it has done to the input.
_READ_BACK = 3.0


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
        build = GroupParts if self.is_broadcast else Parts
        self._parts = parts = build(bus, set_id, profile, max_volume, handover)
        self.lane, self.store, self.poller = parts.lane, parts.store, parts.poller
        self.power, self.sender, self.limit = parts.power, parts.sender, parts.limit
        self._room, self._writer, self._keypad = parts.room, parts.writer, parts.keypad
        parts.open(gap, handover)

    async def close(self) -> Handover | None:
        """Detach from the bus, and fail the actions that still wait."""
        return await self._parts.close()

    # State

    def listen(
        self,
        on_change: Callable[[], None],
        on_round_due: Callable[[], None],
        on_power_failure: Callable[[bool, Reason], None],
    ) -> None:
        """Be told when `shown` changes, when `poll` should not wait, and of failures.

        The last is told of each start (True) that fails, and of a stop (False) that
        fails with no caller left to hear of it.
        """
        self._parts.listeners = Listeners(on_change, on_round_due, on_power_failure)

    @property
    def state(self) -> DisplayState:
        """What is believed of the set now, which may waver."""
        return self.store.state

    @property
    def shown(self) -> Shown:
        """What to show of the set."""
        return self._parts.publisher.presenter.shown

    def set_wakeable(self, wakeable: bool) -> None:
        """Say whether a trigger can wake the set. If so, it is off without a port."""
        self._parts.publisher.presenter.wakeable = wakeable
        self._parts.state_changed()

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
        restore(self.store, self._parts.reader, self.profile, set_id, values)

    async def report(self) -> dict[str, Any]:
        """Return the set's recent traffic, and what it says to every known read."""
        # Taken before the survey, which would push the frames of interest out.
        report = traffic(self.lane)
        report["power"] = self._parts.reader.report()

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
        self._parts.publisher.presenter.comes_with = self.profile.all_keys & main
        # The state already shows a lost port or a power change.
        with suppress(LGError):
            if not self.power.changing:
                await self._parts.poll(wanted, once, interval)

    @property
    def in_a_hurry(self) -> bool:
        """Whether the next round should not wait for a long poll interval."""
        return self._parts.reader.is_in_doubt

    def read_again(self, keys: Collection[str]) -> None:
        """Have these values read now, even if they are not polled."""
        self.poller.read_again(*(key for key in keys if key != POWER))

    # Actions

    def call(
        self, key: str = "", context: object = None, power: bool | None = None
    ) -> AbstractAsyncContextManager[None]:
        """Make everything inside a block one call, with one place in the waiting room.

        Calls that name a setting and share a context are applied as a scene is.
        """
        return self._room.call_among_others(key, context, power)

    async def turn_on(self, wake: Callable[[], None] | None = None) -> None:
        """Start the set, by `wake` if given, without waiting for it to come up."""
        is_stopping = self.power.changing and not self.power.heading
        self._room.before_start(off_was_asked=is_stopping)
        await self.power.turn_on(wake)

    async def turn_off(self, *, wakeable: bool = False) -> None:
        """Put the set in standby. A `wakeable` set with no port counts as off."""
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
        await self._parts.signal.until(lambda: self.state.ready)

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
        await self._parts.fresh()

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
        await self._writer.write_frames(walls.join(columns, rows, tile, natural))

    async def leave_wall(self) -> None:
        """Show the whole picture."""
        await self._writer.write_frames(walls.LEAVE)

    async def tune(self, channel: str, band: str) -> None:
        """Change the channel, in whichever form of the command the set takes."""
        assert self.profile.tuner
        *others, last = self.profile.tuner.forms(channel, band)
        with self._room.keeping_turn():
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
        """Press keys in order. No other list's keys come between them.

        If one of the names is not a key, none of them is pressed.
        """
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
