"""How settings bear on each other. A key means the same in every family."""

from enum import IntEnum, auto

from .commands import (
    KEY_COMMAND,
    MUTE,
    POWER,
    SOURCE,
    SOURCE_FALLBACK,
    TUNE_COMMAND,
    VOLUME,
)
from .keys import KEY_EFFECTS
from .profile import Profile


class Stage(IntEnum):
    """The order in which settings that are wanted at once must be written."""

    POWER = auto()
    LAYOUT = auto()
    INPUT = auto()
    SECOND_INPUT = auto()
    MODE = auto()
    SAVING = auto()
    REST = auto()
    LAST = auto()


_STAGES = {
    SOURCE: Stage.INPUT,
    SOURCE_FALLBACK: Stage.SECOND_INPUT,
    "picture_mode": Stage.MODE,
    "energy_saving": Stage.SAVING,
    POWER: Stage.POWER,
    VOLUME: Stage.INPUT,
    MUTE: Stage.INPUT,
    # A new layout copies the main input into the other panes.
    "layout": Stage.LAYOUT,
    "pip_mode": Stage.MODE,
    "sound_mode": Stage.MODE,
    "mode_3d": Stage.MODE,
    "format_3d": Stage.MODE,
    "screen": Stage.LAST,
}

# Sets keep these for each input and each picture mode.
_PICTURE = (
    "picture_mode", "energy_saving", "backlight", "contrast", "brightness", "colour",
    "tint", "sharpness", "colour_preset", "colour_temperature",
    "colour_temperature_kelvin",
)  # fmt: skip
_PER_INPUT = (*_PICTURE, "aspect_ratio", "signal")
# The values that a change of each of these puts out of date.
DEPENDENTS = {
    SOURCE: _PER_INPUT,
    SOURCE_FALLBACK: _PER_INPUT,
    "picture_mode": _PICTURE[1:],
    "energy_saving": _PICTURE[2:],
    "layout": ("pane_2", "pane_3", "pane_4"),
}

# These settings may be different after a start or a mains cut. Home Assistant's scenes
# skip an entity that shows the wanted value already, so they are not shown in standby.
LOST_IN_STANDBY = frozenset({
    SOURCE, SOURCE_FALLBACK, VOLUME, MUTE, "screen", "screen_mute", "pip_mode",
    "remote_lock", "temperature", "abnormal_status",
    *(key for keys in DEPENDENTS.values() for key in keys),
})  # fmt: skip

# After a write to one of these, a set may ignore commands for some seconds.
PAUSE_AFTER = frozenset({*DEPENDENTS, "screen", "mode_3d", "format_3d", "pip_mode"})
# Signage is recorded to pause after two commands that are not settings: the picture
# reset, and copying the picture to all inputs.
_PAUSING_FRAMES = {("fk", b"\x00"), ("sn", b"\x52\x01")}

# The values that an action changes without saying so.
AFTER_ACTION = {"swap": (SOURCE, "pane_2")}

# The second of each pair holds the same value as the first, in more detail.
FINER = {"screen": "screen_mute", SOURCE_FALLBACK: SOURCE}


def stage_of(key: str) -> Stage:
    """Return a setting's place in the order."""
    return _STAGES.get(key, Stage.REST)


def keys_changed_by(profile: Profile, command: str, data: bytes) -> set[str]:
    """Return the settings that a write changes, whether or not it names them."""
    if command == KEY_COMMAND and profile.keys:
        return {KEY_EFFECTS[code] for code in data if code in KEY_EFFECTS}
    if command == TUNE_COMMAND:
        return {SOURCE}
    return set(profile.by_command.get(command, ()))


def pauses_after(profile: Profile, command: str, data: bytes) -> bool:
    """Whether a set may ignore commands for some seconds after this write."""
    return (command, data) in _PAUSING_FRAMES or not PAUSE_AFTER.isdisjoint(
        keys_changed_by(profile, command, data)
    )
