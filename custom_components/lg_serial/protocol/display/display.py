"""One set: the actions on it, and the parts that keep its state true."""

import asyncio
from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import nullcontext, suppress
from typing import Any

from ..bus import Bus, Kind
from ..codec import ALL_SETS, READ, Reply
from ..errors import (
    InputError,
    NoReplyError,
    NotSentError,
    PortError,
    Reason,
    RefusedError,
    refusal,
)
from ..models.commands import (
    KEY_COMMAND,
    MUTE,
    POWER_COMMAND,
    SOURCE,
    SOURCES,
    TUNE_COMMAND,
    VOLUME,
    Value,
)
from ..models.keys import (
    BASIC_KEYS,
    MUTE_KEY,
    POWER_CODES,
    VOLUME_DOWN,
    VOLUME_UP,
    key_code,
)
from ..models.profile import Profile
from ..models.raw import is_unsafe, parse_command, parse_data
from .polling import Poller
from .power import MAX_WAIT, Power
from .probe import survey
from .state import ANSWERING, DisplayState, Store
from .tracker import Tracker

# A key's acknowledgement does not say what the key did.
_KEY_CHANGES = {
    BASIC_KEYS[VOLUME_UP]: VOLUME,
    BASIC_KEYS[VOLUME_DOWN]: VOLUME,
    BASIC_KEYS[MUTE_KEY]: MUTE,
}


class Display:
    """A set on a bus, or with Set ID 0 all of them at once."""

    def __init__(
        self, bus: Bus, set_id: int, profile: Profile, *, gap: float = 0
    ) -> None:
        """Attach to the bus. `gap` is a pause after each exchange, in seconds."""
        self.profile = profile
        self.is_broadcast = set_id == ALL_SETS
        self.lane = bus.lane(set_id)
        self.store = Store(profile, all_assumed=self.is_broadcast)
        self.poller = Poller(self.lane, profile, self.store, lambda: bus.set_count)
        self.power = Power(self.lane, profile, self.store, self.poller.request_round)
        self._tracker = Tracker(self.lane, profile, self.store, self.poller, self.power)
        # What callers have asked for and the set has not yet acknowledged.
        self._asked: dict[str, Value] = {}
        self.lane.attach(self._tracker, gap)
        self._tracker.port_changed()

    async def close(self) -> None:
        """Detach from the bus, and fail the actions that still wait."""
        if self._tracker not in self.lane.listeners:
            return
        self.lane.detach(self._tracker)
        self.poller.on_round_due = self.store.on_change = lambda: None
        await self.power.close()
        self.lane.fail_all(NotSentError(Reason.CLOSED))

    def listen(
        self, on_change: Callable[[], None], on_round_due: Callable[[], None]
    ) -> None:
        """Be told when the state changes, and when `poll` should not wait its time."""
        self.store.on_change = on_change
        self.poller.on_round_due = on_round_due

    @property
    def state(self) -> DisplayState:
        """What is known of the set now."""
        return self.store.state

    @property
    def assumed(self) -> frozenset[str]:
        """The settings that cannot be read, and show what was last written."""
        return self.store.assumed

    def restore(self, values: Mapping[str, Any]) -> None:
        """Take assumed values from before a restart, if they are still possible."""
        self.store.update(
            {
                key: value
                for key, value in values.items()
                if key in self.assumed and self.profile.settings[key].offers(value)
            }
        )

    async def report(self) -> dict[str, Any]:
        """Return the set's recent traffic, and what it says to every known read."""
        # Taken before the survey, which would push the frames of interest out.
        report = self.lane.report(asyncio.get_running_loop().time())
        can_ask = self.state.is_on is not False and not (
            self.power.changing or self.is_broadcast
        )
        return report | {"reads": await survey(self.lane) if can_ask else None}

    def offers(self, key: str) -> bool:
        """Whether there is such a setting or action. Set ID 0 has no readings."""
        if setting := self.profile.settings.get(key):
            return setting.writable or not self.is_broadcast
        return key in self.profile.actions or (
            key == ANSWERING and not self.is_broadcast
        )

    async def poll(self, wanted: Collection[str], interval: float) -> None:
        """Run one round of reads. `wanted` names the values that are in use."""
        if not self.is_broadcast and not self.power.changing:
            # The state already shows a lost port.
            with suppress(PortError, NotSentError):
                await self.poller.round(wanted, interval, lambda: self.power.changing)

    @property
    def in_a_hurry(self) -> bool:
        """Whether the next round should not wait for a long poll interval."""
        return self.poller.in_a_hurry

    def read_again(self, keys: Collection[str]) -> None:
        """Have the next round read these values, even if they are not polled."""
        for key in self.profile.settings.keys() & keys:
            self.poller.read_again(key)

    # Actions

    async def turn_on(self, wake: Callable[[], None] | None = None) -> None:
        """Start the set, by `wake` if given, without waiting for it to come up."""
        await self.power.turn_on(wake)

    async def turn_off(self) -> None:
        """Put the set in standby."""
        await self.power.turn_off()

    async def write(self, key: str, value: Value) -> None:
        """Change a setting."""
        setting = self.profile.settings[key]
        data = setting.encode(value, {**self.store.state.values, **self._asked})
        self._asked[key] = value
        try:
            _check(
                await self._send(
                    Kind.REPEATABLE, setting.command, data, key=key, fence=setting.fence
                )
            )
        except NoReplyError:
            # Perhaps only the acknowledgement was lost.
            self.poller.read_again(key)
            raise
        finally:
            if self._asked.get(key) == value:
                del self._asked[key]

    def has_source(self, name: str) -> bool:
        """Whether an input can be selected by this name."""
        return bool(self._source_keys(name))

    async def select_source(self, name: str) -> None:
        """Change the input, with whichever of its two commands the set takes."""
        *others, last = self._source_keys(name) or [SOURCE]
        for key in others:
            with suppress(RefusedError, NoReplyError):
                await self.write(key, name)
                return
        await self.write(last, name)

    def _source_keys(self, name: str) -> list[str]:
        settings, working = self.profile.settings, self.store.state.source_key
        keys = [
            key for key in SOURCES if key in settings and settings[key].offers(name)
        ]
        return sorted(keys, key=lambda key: key != working)

    async def run(self, action: str) -> None:
        """Run one of the profile's actions."""
        _check(await self._send(Kind.ONCE, *self.profile.actions[action]))

    async def tune(self, channel: str, band: str) -> None:
        """Change the channel."""
        assert self.profile.tuner
        data = self.profile.tuner.encode(channel, band)
        _check(await self._send(Kind.ONCE, TUNE_COMMAND, data))

    async def press(
        self, names: Sequence[str], *, repeats: int = 1, delay: float = 0
    ) -> None:
        """Press keys in order. One unknown name, and none is pressed."""
        codes = [key_code(self.profile.keys, name) for name in names]
        for index in range(len(codes) * repeats):
            if index and delay:
                await asyncio.sleep(delay)
            if (code := codes[index % len(codes)]) in POWER_CODES:
                await self._press_power(code)
            else:
                _check(await self._send(Kind.ONCE, KEY_COMMAND, bytes([code])))
        if changed := {_KEY_CHANGES[code] for code in codes if code in _KEY_CHANGES}:
            for key in changed:
                self.poller.read_again(key)
            self.poller.request_round()

    async def _press_power(self, code: int) -> None:
        on = POWER_CODES[code]
        was_on = None if self.power.being_woken else self.power.heading
        # A set that starts or stops may never acknowledge the key.
        with suppress(NoReplyError):
            _check(
                await self._send(Kind.ONCE, KEY_COMMAND, bytes([code]), needs_on=False)
            )
        if was_on is not None:
            self.power.follow(not was_on if on is None else on)

    async def send_raw(self, command: str, data: str, *, unsafe: bool) -> Reply | None:
        """Send a typed command, and return the OK or NG. None for Set ID 0."""
        letters, payload = parse_command(command), parse_data(data)
        if (harmful := is_unsafe(letters, payload)) and not unsafe:
            raise InputError(
                Reason.UNSAFE_COMMAND, command=f"{letters} {payload.hex(' ')}"
            )
        kind = Kind.REPEATABLE if payload.endswith(READ) and not harmful else Kind.ONCE
        return await self._send(kind, letters, payload, needs_on=False)

    async def _send(
        self,
        kind: Kind,
        command: str,
        data: bytes,
        *,
        needs_on: bool = True,
        key: str | None = None,
        fence: bool = True,
    ) -> Reply | None:
        # A turn-on trigger may itself send a power key, which must not wait for it.
        is_power = command == POWER_COMMAND or (
            command == KEY_COMMAND and data[0] in POWER_CODES
        )
        waking = is_power and self.power.being_woken
        async with nullcontext() if waking else self.power.admit(needs_on=needs_on):
            answer = self.lane.submit(kind, command, data, key=key, fence=fence)
        try:
            async with asyncio.timeout(MAX_WAIT):
                return await answer
        except TimeoutError:
            raise NotSentError(Reason.WAITED_TOO_LONG) from None
        except NoReplyError:
            if not self.power.changing:
                self.poller.judge_silence()
            raise


def _check(reply: Reply | None) -> None:
    if reply and not reply.ok:
        raise refusal(reply)
