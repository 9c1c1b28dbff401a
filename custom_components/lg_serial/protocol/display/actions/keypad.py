"""Presses one set's keys."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import cycle, islice

from ...errors import InputError, Reason
from ...models.commands import KEY_COMMAND, SOURCE, VOLUME
from ...models.keys import (
    BASIC_KEYS,
    KEY_EFFECTS,
    MUTE_KEY,
    POWER_CODES,
    VOLUME_DOWN,
    VOLUME_UP,
    key_code,
)
from ...models.power_frames import Frame
from ...models.profile import Profile
from ..polling import Poller
from ..state import Store
from .calls import Keys
from .room import WaitingRoom
from .sender import Sender
from .volume import NO_LIMIT, VolumeLimit

MAX_PRESSES = 10_000

_UP, _DOWN, _MUTE, _PLAY, _PAUSE = (
    BASIC_KEYS[name] for name in (VOLUME_UP, VOLUME_DOWN, MUTE_KEY, "play", "pause")
)


@dataclass(slots=True)
class Pressed:
    """What our keys have left behind, which a set does not report."""

    # Whether we have muted a soundbar, to which the set passes only its keys.
    muted: bool = False
    paused: bool = False


@dataclass(eq=False)
class Keypad:
    """The remote control of one display."""

    _profile: Profile
    _store: Store
    _sender: Sender
    _room: WaitingRoom
    _poller: Poller
    _limit: VolumeLimit
    pressed: Pressed

    async def press_list(
        self, names: Sequence[str], repeats: int, delay: float
    ) -> set[str]:
        """Press keys, with no other list's in between. Return what they change."""
        if (count := len(names) * repeats) > MAX_PRESSES:
            raise InputError(Reason.TOO_MANY_KEYS, count=count, limit=MAX_PRESSES)
        keys = self._profile.keys
        codes = {name: key_code(keys, name) for name in dict.fromkeys(names)}
        pressing = set(codes.values())
        try:
            with self._room.call() as call:
                # Power keys do not wait in the room, so they take up none of it.
                is_list = not pressing <= POWER_CODES.keys()
                if is_list:
                    self._announce(pressing)
                for index, name in enumerate(islice(cycle(names), count)):
                    if index:
                        await self._room.pause(delay)
                    call.keys_left = count - index - 1 if is_list else None
                    await self._press(codes[name])
        finally:
            changed = self._read_back(pressing)
        return changed

    async def press(self, name: str) -> None:
        """Press one key, without waiting for any list."""
        code = key_code(self._profile.keys, name)
        self._announce({code})
        await self._press(code)
        self._read_back({code})

    async def mute(self, mute: bool) -> None:
        """Toggle a soundbar's mute, unless that would mute it when sound is wanted."""
        if mute:
            self._room.drop_volume_steps()
        # A mute, a volume key or a restart that is ahead of this call changes whether
        # the soundbar is muted. So that is looked at only in the call's turn.
        async with self._sender.turn(needs_on=mute):
            if mute or self.pressed.muted:
                await self.press(MUTE_KEY)

    def _announce(self, codes: set[int]) -> None:
        if _MUTE in codes:
            self._room.drop_volume_steps()
        only_steps = codes <= {_UP, _DOWN}
        self._room.expect_keys(Keys.VOLUME_STEPS if only_steps else Keys.OTHERS)

    def forget(self) -> None:
        """Note that the set has stopped or started, which ends a mute and a pause."""
        self.pressed = Pressed()

    async def _press(self, code: int) -> None:
        frame = Frame(KEY_COMMAND, bytes([code]), needs_reply=code not in POWER_CODES)
        press = partial(self._sender.command, frame)
        await (self._limit.step_up(press) if code == _UP else press())

    def note(self, code: int) -> None:
        """Note a key that the set has taken, whoever sent it."""
        if code in (_UP, _DOWN, _MUTE):
            # Soundbars take a volume key as the end of mute.
            self.pressed.muted = code == _MUTE and not self.pressed.muted
        elif code in (_PLAY, _PAUSE):
            self.pressed.paused = code == _PAUSE
        level = self._store.state.values.get(VOLUME)
        if code in (_UP, _DOWN) and level is not None and VOLUME in self._store.assumed:
            level = int(level) + (1 if code == _UP else -1)
            self._store.update({VOLUME: max(0, min(level, NO_LIMIT))})

    def _read_back(self, codes: set[int]) -> set[str]:
        keys = {KEY_EFFECTS[code] for code in codes & KEY_EFFECTS.keys()}
        source_key = self._store.state.source_key
        self._poller.read_again(*(source_key if key == SOURCE else key for key in keys))
        return keys
