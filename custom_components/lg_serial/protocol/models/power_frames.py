"""Which frames change a set's power, besides a plain request to turn on or off."""

from enum import Enum, auto
from typing import NamedTuple

from .commands import KEY_COMMAND, POWER_COMMAND
from .keys import POWER_CODES
from .profile import Profile


class Aim(Enum):
    """What a request does to power."""

    ON = auto()
    OFF = auto()
    TOGGLE = auto()
    RESTART = auto()


class Frame(NamedTuple):
    """A key, a button or a raw command."""

    command: str
    data: bytes
    # Whether silence is an error. A set that starts may never acknowledge a key.
    needs_reply: bool = True


_BY_DATA = {b"\x00": Aim.OFF, b"\x01": Aim.ON, b"\x02": Aim.RESTART}
_BY_EFFECT = {True: Aim.ON, False: Aim.OFF, None: Aim.TOGGLE}


def aim_of(frame: Frame, profile: Profile) -> Aim | None:
    """Return what a frame does to the power of such a set, if anything."""
    if frame.command == POWER_COMMAND:
        return _BY_DATA.get(frame.data)
    if frame.command == KEY_COMMAND and profile.keys and frame.data[0] in POWER_CODES:
        return _BY_EFFECT[POWER_CODES[frame.data[0]]]
    return None
