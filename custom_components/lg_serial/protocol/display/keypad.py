"""Presses one set's keys."""

import asyncio
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass
from itertools import cycle, islice

from ..errors import InputError, Reason
from ..models.commands import KEY_COMMAND, SOURCE, VOLUME
from ..models.keys import (
    BASIC_KEYS,
    KEY_EFFECTS,
    MUTE_KEY,
    POWER_CODES,
    VOLUME_DOWN,
    VOLUME_UP,
    key_code,
)
from ..models.power_frames import Frame
from ..models.profile import Profile
from .polling import Poller
from .power import Gate, PowerSwitch
from .sender import Sender
from .state import Store
from .volume import NO_LIMIT, VolumeLimit

MAX_PRESSES = 10_000

_UP, _DOWN, _MUTE, _PLAY, _PAUSE = (
    BASIC_KEYS[name] for name in (VOLUME_UP, VOLUME_DOWN, MUTE_KEY, "play", "pause")
)


@dataclass(slots=True)
class Pressed:
    """What our keys have left behind, which a set does not report."""

    # A soundbar, to which the set passes only its keys.
    muted: bool = False
    paused: bool = False


class Keypad:
    """The remote control of one display."""

    def __init__(
        self,
        profile: Profile,
        store: Store,
        sender: Sender,
        power: PowerSwitch,
        poller: Poller,
        limit: VolumeLimit,
    ) -> None:
        """Start with nothing pressed."""
        self._profile = profile
        self._store = store
        self._sender = sender
        self._power = power
        self._poller = poller
        self._limit = limit
        self._lists = Gate()
        self._muting = Gate()
        self.pressed = Pressed()

    async def press_list(
        self, names: Sequence[str], repeats: int, delay: float
    ) -> set[str]:
        """Press keys, with no other list's in between. Return what they change."""
        if (count := len(names) * repeats) > MAX_PRESSES:
            raise InputError(Reason.TOO_MANY_KEYS, count=count, limit=MAX_PRESSES)
        keys = self._profile.keys
        codes = {name: key_code(keys, name) for name in dict.fromkeys(names)}
        # The list that has the turn may be waiting for this very key.
        waking = all(self._power.wakes_by(_frame(c)) for c in codes.values())
        try:
            async with nullcontext() if waking else self._lists.turn():
                for index, name in enumerate(islice(cycle(names), count)):
                    if index and delay:
                        await asyncio.sleep(delay)
                    await self._press(codes[name])
        finally:
            changed = self._read_back(set(codes.values()))
        return changed

    async def press(self, name: str) -> None:
        """Press one key, without waiting for any list."""
        code = key_code(self._profile.keys, name)
        await self._press(code)
        self._read_back({code})

    async def mute(self, mute: bool) -> None:
        """Toggle a soundbar's mute, unless that would mute it when sound is wanted."""
        async with self._muting.turn():
            if self.pressed.muted:
                # A start that is under way unmutes it.
                await self._power.settled()
            if mute or self.pressed.muted:
                await self.press(MUTE_KEY)

    def forget(self) -> None:
        """Note that the set has stopped or started, which undoes it all."""
        self.pressed = Pressed()

    async def _press(self, code: int) -> None:
        async def press() -> None:
            await self._sender.command(_frame(code))
            self._note(code)

        await (self._limit.step_up(press) if code == _UP else press())

    def _note(self, code: int) -> None:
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


def _frame(code: int) -> Frame:
    return Frame(KEY_COMMAND, bytes([code]), needs_reply=code not in POWER_CODES)
