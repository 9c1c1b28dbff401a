"""One profile per family of sets. Codes are hexadecimal, as in LG's manuals."""

from collections.abc import Mapping
from dataclasses import replace
import re

from .channels import ATSC_2007, ATSC_2013, DVB_2005, DVB_2008, DVB_2013
from .codec import READ, Reply
from .commands import (
    FIRMWARE,
    MUTE,
    OSD,
    POWER,
    POWER_COMMAND,
    SERIAL_NUMBER,
    SOURCE,
    SOURCE_FALLBACK,
    VOLUME,
    Part,
    Reading,
    Setting,
    Value,
    choice,
    inputs,
    scale,
    toggle,
)
from .keys import BASIC_KEYS, LC7D_KEYS, M94D_KEYS, SMART_KEYS
from .profile import Evidence, Profile

GENERIC = "generic"

# fmt: off

# Settings that several families share

_COMMON = {
    POWER: toggle(POWER_COMMAND),
    VOLUME: scale("kf"),
    MUTE: toggle("ke", on=0),
    # With the video muted (10) there is no picture either.
    "screen": replace(toggle("kd", on=0), also={b"\x10": False}),
    OSD: toggle("kl"),
    "remote_lock": toggle("km"),
    "contrast": scale("kg"),
    "brightness": scale("kh"),
    "colour": scale("ki"),
    "tint": scale("kj"),
    "sharpness": scale("kk", 0x32),
    "balance": scale("kt"),
}
_OLD = _COMMON | {"sharpness": scale("kk")}
_TONE = {"treble": scale("kr"), "bass": scale("ks")}
_BACKLIGHT = {"backlight": scale("mg")}


def _equalizer_band(band: int) -> Setting:
    # One byte holds the band (3 bits) and the step (5 bits).
    return scale("jv", 20, code=lambda step: (band << 5 | step,), query=None)


_EQUALIZER = {f"equalizer_{band + 1}": _equalizer_band(band) for band in range(5)}
_ENERGY_SAVING = {"energy_saving": choice("jq", {
    "off": 0, "minimum": 1, "medium": 2, "maximum": 3, "auto": 4, "screen_off": 5,
})}
_SCREEN_MUTE = {"screen_mute": choice("kd", {"off": 0, "screen": 1, "video": 0x10})}
_PRESETS = {"medium": 0, "cool": 1, "warm": 2}

_RATIOS = {"4_3": 0x01, "16_9": 0x02}
_ZOOMS = {"zoom_1": 0x04, "zoom_2": 0x05}
_CINEMA_ZOOMS = {f"cinema_zoom_{n + 1}": 0x10 + n for n in range(16)}
_RATIOS_2007 = _RATIOS | {"horizon": 0x03} | _ZOOMS | {"by_programme": 0x06}
_RATIOS_2008 = _RATIOS | _ZOOMS | {"original": 0x06, "14_9": 0x07, "just_scan": 0x09}
_RATIOS_2013 = _RATIOS_2008 | {"full_wide": 0x0B}

# xb: the high nibble is the kind of input, the low one its number from 0.
_AV = {"AV 1": 0x20, "AV 2": 0x21}
_COMPONENT = {"Component 1": 0x40, "Component 2": 0x41}
_AERIAL = {"TV": 0x00, "Analogue TV": 0x10}
_CABLE = {"Cable": 0x01, "Analogue cable": 0x11}
_OLD_XB = _AERIAL | _AV | _COMPONENT | {"RGB": 0x60, "HDMI 1": 0x90}
_OLD_KB = {
    "TV": 0, "Analogue TV": 1, "AV 1": 2, "AV 2": 3, "Component 1": 4, "Component 2": 5,
}
_NEW_XB = {**_AERIAL, **_CABLE, "Satellite": 0x02, **_AV, **_COMPONENT, "RGB": 0x60}
# From 2010, sets report an HDMI input under any of four high nibbles.
_HDMI = {f"HDMI {n + 1}": (0x90 + n, 0x70 + n, 0x80 + n, 0xA0 + n) for n in range(4)}

_NEW = _COMMON | _BACKLIGHT | _ENERGY_SAVING | {
    SOURCE: inputs("xb", {**_NEW_XB, **_HDMI}),
    "aspect_ratio": choice("kc", _RATIOS_2013 | _CINEMA_ZOOMS),
    "colour_temperature": scale("xu"),
}
_PLASMA_2013 = {
    "ism_method": choice("jp", {"orbiter": 2, "normal": 8, "colour_wash": 0x20}),
}

_3D_MODES = choice("xt", {"on": 0, "off": 1, "3d_to_2d": 2, "2d_to_3d": 3}).codes
_3D_FORMATS = choice("xt", {
    "top_and_bottom": 0, "side_by_side": 1, "checkerboard": 2,
    "frame_sequential": 3, "column": 4, "row": 5,
}).codes


def _3d_data(known: Mapping[str, Value]) -> bytes:
    """Return mode, format, eye order (right first) and depth."""
    return (
        _3D_MODES[known.get("mode_3d", "on")]
        + _3D_FORMATS[known.get("format_3d", "top_and_bottom")]
        + bytes([0, int(known.get("depth_3d", 10))])
    )


_3D = {
    "mode_3d": Part("xt", _3D_MODES, position=0, whole=_3d_data),
    "format_3d": Part("xt", _3D_FORMATS, position=1, whole=_3d_data),
    "depth_3d": scale("xv", 20, code=lambda n: (1, n), query=None),
    "viewpoint_3d": scale(
        "xv", 20, value=lambda n: n - 10, code=lambda n: (2, n), query=None
    ),
}

_ADD_SKIP = {"add_channel": ("mb", b"\x01"), "skip_channel": ("mb", b"\x00")}
_AUTO_CONFIGURE = {"auto_configure": ("ju", b"\x01")}

# Signage has two codes for a digital input: one for video, one for a computer.
_SIGNAGE_INPUTS = {"AV 1": 0x20, "Component 1": 0x40, "RGB": 0x60} | {
    name + suffix: code
    for name, codes in {
        "HDMI 1": (0x90, 0xA0), "HDMI 2": (0x91, 0xA1), "HDMI 3": (0x92, 0xA2),
        "DVI-D": (0x80, 0x70), "DisplayPort": (0xC0, 0xD0), "OPS": (0x98, 0xA8),
        "OPS or DVI": (0x95, 0xA5), "HDMI 3 or DVI": (0x96, 0xA6),
    }.items()
    for suffix, code in zip(("", " (PC)"), codes, strict=True)
} | {"Media player": 0xE0, "Other": 0xE1, "Multi screen": 0xE2, "Web page": 0xE3}


def _number(reply: Reply, most_bytes: int) -> int | None:
    return int.from_bytes(reply.data) if 0 < len(reply.data) <= most_bytes else None


def _version(reply: Reply) -> str:
    """Return 04.13.50 for 041350."""
    return ".".join(re.findall("..", reply.text)) if reply.data else reply.text


# The profiles, in the order in which their telltales are tried

PROFILES = {
    "signage": Profile(
        name=None,
        settings=_COMMON | _BACKLIGHT | _ENERGY_SAVING | _TONE | {
            SOURCE: inputs("xb", _SIGNAGE_INPUTS),
            "aspect_ratio": choice("kc", _RATIOS | {
                "zoom_1": 0x04, "by_programme": 0x06, "just_scan": 0x09, "58_9": 0x21,
                "vertical_zoom": 0x30, "all_direction_zoom": 0x31,
            } | _CINEMA_ZOOMS),
            "colour_temperature_kelvin": scale(
                "xu", 0xD2 - 0x70,
                value=lambda n: 3200 + 100 * n, code=lambda n: (0x70 + n,)
            ),
            "ism_method": choice("jp", {
                "orbiter": 2, "white_wash": 4, "normal": 8,
                "user_image": 0x90, "user_video": 0x91,
            }),
            "picture_mode": choice("dx", {
                "vivid": 0, "standard": 1, "cinema": 2, "sport": 3, "game": 4,
                "expert_1": 5, "expert_2": 6, "aps": 8, "calibration": 0x11,
                "hospital": 0x12,
            }),
            "sound_mode": choice("dy", {
                "clear_voice": 0, "standard": 1, "music": 2, "cinema": 3, "sport": 4,
                "game": 5, "user": 6, "news": 7,
            }),
            "temperature": Reading("dn", parse=lambda reply: _number(reply, 1)),
            "hours_used": Reading("dl", parse=lambda reply: _number(reply, 4)),
            "signal": Setting(
                "sv", {False: b"\x02\x00", True: b"\x02\x01"},
                query=b"\x02" + READ, writable=False,
            ),
            SERIAL_NUMBER: Reading("fy"),
            FIRMWARE: Reading("fz", parse=_version),
        },
        keys=SMART_KEYS,
        rare=frozenset({*_TONE, "colour_temperature_kelvin", "ism_method"}),
        settle=10.0,
        telltales=("temperature", "hours_used"),
        evidence=Evidence.MANUAL,
        exceptions={Evidence.DRIVER: (
            MUTE, "sharpness", "colour_temperature_kelvin", "ism_method",
            "picture_mode", "sound_mode", "keys",
        )},
    ),
    "m94d": Profile(
        name="M1994D/M2094D/M2294D",
        settings=_OLD | _BACKLIGHT | _EQUALIZER | {
            SOURCE: inputs("xb", _AERIAL | _AV | {
                "Component 1": 0x40, "RGB": 0x60, "HDMI 1": 0x90, "HDMI 2": 0x91,
            }),
            "aspect_ratio": choice("kc", _RATIOS_2008),
            "colour_preset": choice("ku", _PRESETS),
            "abnormal_status": choice("kz", {
                "normal": 0, "no_signal": 1, "off_by_remote": 2,
                "off_by_sleep_timer": 3, "off_by_serial": 4, "supply_lost": 5,
                "mains_lost": 6, "fan_alarm": 7, "off_by_timer": 8, "auto_off": 9,
            }, writable=False),
        },
        actions=_AUTO_CONFIGURE | _ADD_SKIP,
        keys=M94D_KEYS,
        tuners=(DVB_2008, ATSC_2007),
        telltales=("abnormal_status",),
        evidence=Evidence.MANUAL,
        exceptions={
            Evidence.SIBLING: (
                SOURCE, MUTE, "screen", OSD, "remote_lock", "aspect_ratio",
                "colour_preset", "abnormal_status", *_ADD_SKIP, "channels", "keys",
            ),
            Evidence.UNCONFIRMED: tuple(_EQUALIZER),
        },
    ),
    "lp1d": Profile(
        name="37LP1D",
        settings=_OLD | _TONE | {
            # A sibling's manual gives the kb codes; nothing found gives xb's.
            SOURCE: inputs("kb", _OLD_KB | {"RGB DTV": 6, "RGB": 7, "HDMI 1": 8}),
            SOURCE_FALLBACK: inputs("xb", _OLD_XB),
            "aspect_ratio": choice("kc", _RATIOS_2007 | _CINEMA_ZOOMS),
            "colour_preset": choice("ku", _PRESETS),
            "pip_mode": choice("kn", {"off": 0, "pip": 1, "twin_1": 2, "twin_2": 3}),
            "pip_position": choice("kq", {
                "bottom_right": 0, "bottom_left": 1, "top_left": 2, "top_right": 3,
            }),
            "pip_source": choice("ky", {
                "tv": 0, "analogue_tv": 1, "av_1": 2, "av_2": 3,
            }),
            "pip_input": choice("xy", {
                name.lower().replace(" ", "_"): code for name, code in _OLD_XB.items()
            }),
        },
        keys=BASIC_KEYS,
        tuners=(DVB_2005, ATSC_2007),
        rare=frozenset({SOURCE_FALLBACK, "pip_input"}),
        telltales=("pip_mode",),
        evidence=Evidence.MANUAL,
        exceptions={
            Evidence.SIBLING: (
                SOURCE, "screen", OSD, "remote_lock", "aspect_ratio", "colour_preset",
                "pip_position", "pip_source",
            ),
            Evidence.UNCONFIRMED: (
                SOURCE_FALLBACK, MUTE, "pip_mode", "pip_input", "channels", "keys",
            ),
        },
    ),
    "lc7d": Profile(
        name="32LC7D",
        settings=_OLD | _TONE | _BACKLIGHT | {
            SOURCE: inputs("xb", _AERIAL | _CABLE | _OLD_XB | {"HDMI 2": 0x91}),
            SOURCE_FALLBACK: inputs("kb", _OLD_KB | {
                "RGB": 7, "HDMI 1": 8, "HDMI 2": 9,
            }),
            "aspect_ratio": choice("kc", _RATIOS_2007),
            "colour_preset": choice("ku", _PRESETS | {"user": 3}),
            "ism_method": choice("jp", {
                "inversion": 1, "orbiter": 2, "white_wash": 4, "normal": 8,
            }),
            "low_power": toggle("jq"),
        },
        actions=_ADD_SKIP,
        keys=LC7D_KEYS,
        tuners=(ATSC_2007, DVB_2005),
        # Only one edition of the manual lists the backlight.
        rare=frozenset({SOURCE_FALLBACK, "backlight", "ism_method", "low_power"}),
        telltales=(SOURCE_FALLBACK,),
        evidence=Evidence.MANUAL,
        exceptions={Evidence.SIBLING: (
            SOURCE, SOURCE_FALLBACK, MUTE, "screen", OSD, "remote_lock", "aspect_ratio",
            "colour_preset", "ism_method", "low_power", "channels", "keys",
        )},
    ),
    "webos": Profile(
        name=None,
        settings=_NEW | _SCREEN_MUTE | _TONE | _EQUALIZER | _PLASMA_2013 | _3D | {
            "aspect_ratio": choice("kc", _RATIOS_2013 | {"21_9": 0x0C} | _CINEMA_ZOOMS),
        },
        actions=_AUTO_CONFIGURE | _ADD_SKIP,
        keys=SMART_KEYS,
        tuners=(DVB_2013, ATSC_2013),
        rare=frozenset({*_TONE, *_PLASMA_2013, *_3D, *_AUTO_CONFIGURE}),
        # No harmless read tells the next two from this one.
        telltales=("colour_temperature",),
        evidence=Evidence.MANUAL,
        # The manual has most of the keys, and all the ratios but 21:9.
        exceptions={Evidence.DRIVER: ("aspect_ratio", "keys")},
    ),
    "la6900": Profile(
        name="47LA6900",
        settings=_NEW | _SCREEN_MUTE | _PLASMA_2013 | _3D,
        actions=_ADD_SKIP,
        keys=SMART_KEYS,
        tuners=(DVB_2013, ATSC_2013),
        rare=frozenset(_PLASMA_2013),
        evidence=Evidence.SIBLING,
    ),
    "lu64": Profile(
        name="43LU64",
        settings=_NEW | _EQUALIZER,
        actions=_AUTO_CONFIGURE | _ADD_SKIP,
        keys=SMART_KEYS,
        tuners=(DVB_2013, ATSC_2013),
        evidence=Evidence.MANUAL,
        exceptions={
            Evidence.SIBLING: (
                SOURCE, "screen", OSD, "remote_lock", "energy_saving", *_EQUALIZER,
                *_ADD_SKIP, "channels", "keys",
            ),
            Evidence.UNCONFIRMED: (MUTE, "aspect_ratio"),
        },
    ),
    GENERIC: Profile(
        name=None,
        settings=_COMMON | {
            SOURCE: inputs("xb", {
                **_AERIAL, **_AV, **_COMPONENT, "RGB": 0x60, **_HDMI,
            }),
            "aspect_ratio": choice("kc", _RATIOS | {"zoom_1": 0x04, "original": 0x06}),
        },
        keys=BASIC_KEYS,
        tuners=(DVB_2013, ATSC_2013),
        evidence=Evidence.SIBLING,
    ),
}
