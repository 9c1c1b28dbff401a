"""Presses one set's keys."""

import asyncio
from collections.abc import Sequence
from contextlib import nullcontext
from functools import partial
from itertools import cycle, islice

from ..errors import InputError, Reason
from ..models.commands import KEY_COMMAND, MUTE, VOLUME
from ..models.keys import (
    BASIC_KEYS,
    INPUT_CODES,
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
from .volume import VolumeLimit

MAX_PRESSES = 10_000

_UP, _DOWN, _MUTE = (BASIC_KEYS[name] for name in (VOLUME_UP, VOLUME_DOWN, MUTE_KEY))
# A key's acknowledgement does not say what the key did.
_CHANGES = {_UP: VOLUME, _DOWN: VOLUME, _MUTE: MUTE}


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
        # Whether our presses of the mute key have left a soundbar muted.
        self._muted = False

    async def press_list(
        self, names: Sequence[str], repeats: int, delay: float
    ) -> None:
        """Press keys in order, with no other list's keys in between."""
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
            self._read_back(set(codes.values()))

    async def press(self, name: str) -> None:
        """Press one key, without waiting for any list."""
        code = key_code(self._profile.keys, name)
        await self._press(code)
        self._read_back({code})

    async def mute(self, mute: bool) -> None:
        """Toggle a soundbar's mute, unless that would mute it when sound is wanted."""
        async with self._muting.turn():
            if self._muted:
                # A start that is under way unmutes it.
                await self._power.settled()
            if mute or self._muted:
                await self.press(MUTE_KEY)

    def forget_mute(self) -> None:
        """Note that the sound is on again, as it is after a start."""
        self._muted = False

    async def _press(self, code: int) -> None:
        press = partial(self._sender.command, _frame(code))
        await (self._limit.step_up(press) if code == _UP else press())
        if code in _CHANGES:
            # Soundbars take a volume key as the end of mute.
            self._muted = code == _MUTE and not self._muted

    def _read_back(self, codes: set[int]) -> None:
        keys = {_CHANGES[code] for code in codes & _CHANGES.keys()}
        if codes & INPUT_CODES:
            keys.add(self._store.state.source_key)
        self._poller.read_again(*keys)


def _frame(code: int) -> Frame:
    return Frame(KEY_COMMAND, bytes([code]), needs_reply=code not in POWER_CODES)
