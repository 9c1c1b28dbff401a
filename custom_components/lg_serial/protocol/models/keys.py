"""The remote control's keys."""

from collections.abc import Mapping
from difflib import get_close_matches
from functools import cache
import re

from ..errors import InputError, Reason
from .commands import MUTE, SOURCE, VOLUME

VOLUME_UP = "volume_up"
VOLUME_DOWN = "volume_down"
MUTE_KEY = "mute"

# fmt: off
BASIC_KEYS = {
    "channel_up": 0x00, "channel_down": 0x01, VOLUME_UP: 0x02, VOLUME_DOWN: 0x03,
    "power": 0x08, MUTE_KEY: 0x09, "input": 0x0B, "sleep": 0x0E,
    **{str(digit): 0x10 + digit for digit in range(10)},
    "previous_channel": 0x1A, "favourite": 0x1E, "dash": 0x4C, "list": 0x53,
    "up": 0x40, "down": 0x41, "left": 0x07, "right": 0x06, "ok": 0x44,
    "back": 0x28, "exit": 0x5B, "menu": 0x43, "info": 0xAA, "guide": 0xAB,
    "red": 0x72, "green": 0x71, "yellow": 0x63, "blue": 0x61,
    "play": 0xB0, "stop": 0xB1, "pause": 0xBA, "fast_forward": 0x8E, "rewind": 0x8F,
    "text": 0x20, "text_option": 0x21, "subtitles": 0x39, "ratio": 0x79,
    "tv_radio": 0x0F, "radio": 0xF0, "pip": 0x60, "simplink": 0x7E, "auto_config": 0x99,
    # No remote has these, but the sets know them.
    "power_on": 0xC4, "power_off": 0xC5, "tv": 0xD6, "av_1": 0x5A, "av_2": 0xD0,
    "component_1": 0xBF, "component_2": 0xD4, "rgb": 0xD5, "hdmi_dvi": 0xC6,
    "hdmi_1": 0xCE, "hdmi_2": 0xCC, "hdmi_3": 0xE9, "hdmi_4": 0xDA,
    "ratio_4_3": 0x76, "ratio_16_9": 0x77, "ratio_zoom": 0xAF,
}
SMART_KEYS = BASIC_KEYS | {
    "home": 0x7C, "quick_menu": 0x45, "my_apps": 0x42, "user_guide": 0x7A,
    "record": 0xBD, "av_mode": 0x30, "audio_description": 0x91, "app": 0x9F,
    "soccer": 0xBB, "3d": 0xDC, "energy_saving": 0x95, "tv_pc": 0x9B,
    "live_menu": 0x9E, "recent": 0xB5,
}
APP_KEYS = SMART_KEYS | {
    "netflix": 0x56, "prime_video": 0x5C, "disney_plus": 0x31,
    "picture_mode": 0x4D, "sound_mode": 0x52,
}
LC7D_KEYS = BASIC_KEYS | {"sap": 0x0A, "picture": 0x4D, "sound": 0x52, "adjust": 0xCB}
M94D_KEYS = BASIC_KEYS | {
    "i_ii": 0x0A, "tv_pc": 0x0F, "mode": 0x22, "mix": 0x24, "time": 0x26,
    "reveal": 0x2A, "update": 0x62, "size": 0x64, "hold": 0x65, "index": 0x70,
}

_SERVICE_KEYS = {
    "in_stop": 0xFA, "in_start": 0xFB, "power_only": 0xFE, "ez_adjust": 0xFF,
}
UNSAFE_CODES = frozenset({
    *_SERVICE_KEYS.values(),
    # Factory checks and test patterns; hotel, demo, board and white-balance modes
    0xFC, 0xFD, 0xF8, 0xF9, 0xA6, 0xEA, 0xEB, 0xEC, 0xEE, 0xCF,
    0x1F, 0x23, 0x27, 0x35, 0x51, 0x69, 0x80, 0x88,
    # The volume jumps to 80, 30, 50 or 100
    0x84, 0x85, 0x86, 0x87,
})

_OTHER_NAMES = {
    "enter": "ok", "select": "ok", "return": "back", "settings": "menu",
    "favorite": "favourite", "forward": "fast_forward", "source": "input",
}
# fmt: on

# The keys that a set in standby listens to, and whether they turn it on. None toggles.
POWER_CODES = {
    BASIC_KEYS["power"]: None,
    BASIC_KEYS["power_on"]: True,
    BASIC_KEYS["power_off"]: False,
}


# The keys that select an input.
INPUT_CODES = frozenset(
    code
    for name, code in BASIC_KEYS.items()
    if re.fullmatch(r"tv|rgb|(av|component|hdmi)_\w+", name)
)


# The setting that each key changes, which the key's acknowledgement does not say.
KEY_EFFECTS = {
    BASIC_KEYS[VOLUME_UP]: VOLUME,
    BASIC_KEYS[VOLUME_DOWN]: VOLUME,
    BASIC_KEYS[MUTE_KEY]: MUTE,
    **dict.fromkeys(INPUT_CODES, SOURCE),
}


def fold(text: str) -> str:
    """Reduce typed text to what matters: `HDMI 1`, `hdmi_1` and `Hdmi-1` are one."""
    return re.sub(r"[\s_-]+", "", text).casefold()


@cache
def _by_spelling(names: tuple[str, ...]) -> dict[str, str]:
    return {fold(name): name for name in (*names, *_SERVICE_KEYS)} | _OTHER_NAMES


def key_code(keys: Mapping[str, int], typed: str) -> int:
    """Return the code of a key's name, or of a code written like `0x7c`."""
    wanted = fold(typed)
    if re.fullmatch("0x[0-9a-f]{2}", wanted):
        code = int(wanted, 16)
    elif name := _by_spelling(tuple(keys)).get(wanted):
        code = keys[name] if name in keys else _SERVICE_KEYS[name]
    else:
        nearest = get_close_matches(typed.strip().casefold()[:40], list(keys), cutoff=0)
        raise InputError(Reason.UNKNOWN_KEY, key=typed, nearest=", ".join(nearest))
    if code in UNSAFE_CODES:
        raise InputError(Reason.UNSAFE_KEY, key=typed)
    return code
