"""Commercial displays that select inputs with `xb`."""

from collections.abc import Iterator
import re

from ..codec import READ, Reply
from .commands import (
    FIRMWARE,
    MODEL_NAME,
    MUTE,
    POWER_COMMAND,
    SERIAL_NUMBER,
    SOURCE,
    START_DELAY,
    Reading,
    Setting,
    choice,
    inputs,
    scale,
    toggle,
)
from .keys import SMART_KEYS
from .profile import Evidence, Profile, Telltale
from .shared import BACKLIGHT, CINEMA_ZOOMS, COMMON, ENERGY_SAVING, GAUGES, RATIOS, TONE

# fmt: off
# Signage has two codes for a digital input: one for video, one for a computer.
# Panels differ in which pair they give to a socket, so each row ends with the sockets
# that its pair of codes can stand for.
_PAIRS = (
    ("HDMI 1", 0x90, 0xA0, {"HDMI 1"}),
    ("HDMI 2", 0x91, 0xA1, {"HDMI 2"}),
    ("HDMI 3", 0x92, 0xA2, {"HDMI 3"}),
    ("DVI-D", 0x80, 0x70, {"DVI"}),
    ("DisplayPort", 0xC0, 0xD0, {"DisplayPort"}),
    ("OPS", 0x98, 0xA8, {"OPS"}),
    ("OPS or DVI", 0x95, 0xA5, {"OPS", "DVI"}),
    ("HDMI 3 or DVI", 0x96, 0xA6, {"HDMI 3", "DVI"}),
    ("HDMI 2, 3 or DVI", 0x97, 0xA7, {"HDMI 2", "HDMI 3", "DVI"}),
    ("HDMI 2 or OPS", 0x99, 0xA9, {"HDMI 2", "OPS"}),
    ("DisplayPort or USB-C", 0xC1, 0xD1, {"DisplayPort", "USB-C"}),
    ("HDMI 3", 0xC2, 0xD2, {"HDMI 3"}),
    ("HDBaseT", 0xC3, 0xD3, {"HDBaseT"}),
)


def _digital_inputs() -> Iterator[tuple[str, tuple[int, ...], tuple[int, ...]]]:
    """Yield each input's name, its own codes, and those to try if it is refused."""
    for name, sockets in {row[0]: row[3] for row in _PAIRS}.items():
        own = [row[1:3] for row in _PAIRS if row[0] == name]
        wider = [row[1:3] for row in _PAIRS if row[3] >= sockets]
        for kind, suffix in enumerate(("", " (PC)")):
            others = [code for pair in wider for code in (pair[kind], pair[1 - kind])]
            yield name + suffix, tuple(pair[kind] for pair in own), tuple(others[1:])


_INPUTS: dict[str, int | tuple[int, ...]] = {
    "AV 1": 0x20, "Component 1": 0x40, "RGB": 0x60,
    **{name: codes for name, codes, _ in _digital_inputs()},
    "Media player": 0xE0, "Other": 0xE1, "Multi screen": 0xE2, "Web page": 0xE3,
}


_STANDBY_MODES = (
    "power_off", "keep_aspect", "screen_off", "always_off", "off_with_backlight",
    "network_ready",
)
# These settings decide whether a panel can be woken, and whether it stays on.
_WAKING = {
    "standby_mode": Setting(
        "sn", {name: bytes([0x0C, code]) for code, name in enumerate(_STANDBY_MODES)},
        query=b"\x0c" + READ,
    ),
    "wake_on_lan": toggle("fw"),
    "mains_return": choice("tr", {"last_state": 0, "standby": 1, "on": 2}),
    "no_signal_off": toggle("fg"),
    "no_use_off": choice("mn", {"never": 0, "4_hours": 1, "6_hours": 2, "8_hours": 3}),
    START_DELAY: scale("fh", 250),
}
_LOCKS = {"unlocked": 0, "all_but_power": 1, "all": 2}
_RARE = {
    "fail_over": choice("mi", {"off": 0, "auto": 1, "custom": 2}),
    "panel_key_lock": choice("to", _LOCKS),
    "remote_key_lock": choice("tp", _LOCKS),
    "speaker": toggle("dv"),
    # The SM series counts from warm to cool, as TVs do. Other panels use kelvin.
    "colour_temperature": scale("xu"),
    # A panel that has no fan answers 02.
    "fan_fault": Setting(
        "dw", {True: b"\x00", False: b"\x01"}, also={b"\x02": False}, writable=False
    ),
}


def _model_name(reply: Reply) -> str | None:
    """Return 75UH5F for 373555483546."""
    name = reply.data.decode("latin-1").strip("\0 ")
    return name if name.isascii() and name.isprintable() and len(name) > 2 else None


def _version(reply: Reply) -> str:
    """Return 04.13.50 for 041350."""
    return ".".join(re.findall("..", reply.text)) if reply.data else reply.text


PROFILE = Profile(
    name=None,
    settings=COMMON | BACKLIGHT | ENERGY_SAVING | TONE | GAUGES | _WAKING | _RARE | {
        SOURCE: inputs(
            "xb", _INPUTS, {name: others for name, _, others in _digital_inputs()}
        ),
        "aspect_ratio": choice("kc", RATIOS | {
            "zoom_1": 0x04, "by_programme": 0x06, "just_scan": 0x09, "58_9": 0x21,
            "vertical_zoom": 0x30, "all_direction_zoom": 0x31,
        } | CINEMA_ZOOMS),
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
            "hospital": 0x12, "photo": 9,
        }),
        "sound_mode": choice("dy", {
            "clear_voice": 0, "standard": 1, "music": 2, "cinema": 3, "sport": 4,
            "game": 5, "user": 6, "news": 7,
        }),
        "signal": Setting(
            "sv", {False: b"\x02\x00", True: b"\x02\x01"},
            query=b"\x02" + READ, writable=False,
        ),
        MODEL_NAME: Reading("fv", parse=_model_name),
        SERIAL_NUMBER: Reading("fy"),
        FIRMWARE: Reading("fz", parse=_version),
    },
    actions={"restart": (POWER_COMMAND, b"\x02")},
    keys=SMART_KEYS,
    probes_early=True,
    starts_slowly=True,
    rare=frozenset({
        *TONE, *_RARE, "restart", "colour_temperature_kelvin", "ism_method",
    }),
    settle=10.0,
    telltales=(
        *map(Telltale, GAUGES),
        Telltale("signal", last=True),
        # Only signage has the input codes that stand for one of several sockets.
        Telltale(SOURCE, [name for name in _INPUTS if " or " in name], last=True),
    ),
    wall_size=15,
    labels={"colour_temperature": "colour_temperature_scale"},
    evidence=Evidence.MANUAL,
    exceptions={Evidence.DRIVER: (
        SOURCE, MUTE, "sharpness", "colour_temperature_kelvin", "ism_method",
        "picture_mode", "sound_mode", "keys", MODEL_NAME, "standby_mode",
        "wake_on_lan", "mains_return", START_DELAY, "fail_over", "remote_key_lock",
        "colour_temperature",
    )},
)
