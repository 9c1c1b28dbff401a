"""What several families have in common. Codes are hexadecimal, as in LG's manuals."""

from dataclasses import replace
import re

from ..codec import Reply
from .commands import (
    MUTE,
    OSD,
    POWER,
    POWER_COMMAND,
    SOURCE,
    VOLUME,
    Reading,
    Setting,
    choice,
    inputs,
    scale,
    toggle,
)

# fmt: off
COMMON = {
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
BEFORE_2013 = COMMON | {"sharpness": scale("kk")}
TONE = {"treble": scale("kr"), "bass": scale("ks")}
BACKLIGHT = {"backlight": scale("mg")}
ENERGY_SAVING = {"energy_saving": choice("jq", {
    "off": 0, "minimum": 1, "medium": 2, "maximum": 3, "auto": 4, "screen_off": 5,
})}
SCREEN_MUTE = {"screen_mute": choice("kd", {"off": 0, "screen": 1, "video": 0x10})}
PLASMA_2013 = {
    "ism_method": choice("jp", {"orbiter": 2, "normal": 8, "colour_wash": 0x20}),
}
PRESETS = {"medium": 0, "cool": 1, "warm": 2}


def equalizer(bands: int, top: int) -> dict[str, Setting]:
    """Describe the bands. One byte holds the band (3 bits) and the step (5 bits)."""

    def steps(band: int) -> Setting:
        return scale("jv", top, code=lambda step: (band << 5 | step,), query=None)

    return {f"equalizer_{band + 1}": steps(band) for band in range(bands)}


def _number(reply: Reply, digits: str) -> int | None:
    """Return a hexadecimal reading, if it has this many digits."""
    is_number = re.fullmatch(f"[0-9A-Fa-f]{{{digits}}}", reply.text)
    return int(reply.text, 16) if is_number else None


EQUALIZER = equalizer(5, 20)
GAUGES = {
    "temperature": Reading("dn", parse=lambda reply: _number(reply, "2")),
    # Some panels may leave out leading zeros, and give 1,234 hours as 4D2.
    "hours_used": Reading("dl", parse=lambda reply: _number(reply, "1,8")),
}
ABNORMAL_STATUS = {"abnormal_status": choice("kz", {
    "normal": 0, "no_signal": 1, "off_by_remote": 2, "off_by_sleep_timer": 3,
    "off_by_serial": 4, "supply_lost": 5, "mains_lost": 6, "fan_alarm": 7,
    "off_by_timer": 8, "auto_off": 9,
}, writable=False)}

# The values of the aspect ratio command, kc.
RATIOS = {"4_3": 0x01, "16_9": 0x02}
ZOOMS = {"zoom_1": 0x04, "zoom_2": 0x05}
CINEMA_ZOOMS = {f"cinema_zoom_{n + 1}": 0x10 + n for n in range(16)}
RATIOS_2007 = RATIOS | {"horizon": 0x03} | ZOOMS | {"by_programme": 0x06}
RATIOS_2008 = RATIOS | ZOOMS | {"original": 0x06, "14_9": 0x07, "just_scan": 0x09}
RATIOS_2013 = RATIOS_2008 | {"full_wide": 0x0B}

# The values of the input command, xb. The first digit is the kind of input, and the
# second is its number, counted from 0.
AV = {"AV 1": 0x20, "AV 2": 0x21}
COMPONENT = {"Component 1": 0x40, "Component 2": 0x41}
AERIAL = {"TV": 0x00, "Analogue TV": 0x10}
CABLE = {"Cable": 0x01, "Analogue cable": 0x11}
OLD_XB = AERIAL | AV | COMPONENT | {"RGB": 0x60, "HDMI 1": 0x90}
# From 2010, sets report an HDMI input with any of four first digits.
HDMI = {f"HDMI {n + 1}": (0x90 + n, 0x70 + n, 0x80 + n, 0xA0 + n) for n in range(4)}

# The values of the older input command, kb.
OLD_KB = {
    "TV": 0, "Analogue TV": 1, "AV 1": 2, "AV 2": 3, "Component 1": 4, "Component 2": 5,
}

SINCE_2013 = COMMON | BACKLIGHT | ENERGY_SAVING | {
    SOURCE: inputs("xb", {
        **AERIAL, **CABLE, "Satellite": 0x02, **AV, **COMPONENT, "RGB": 0x60, **HDMI,
    }),
    "aspect_ratio": choice("kc", RATIOS_2013 | CINEMA_ZOOMS),
    "colour_temperature": scale("xu"),
}

ADD_SKIP = {"add_channel": ("mb", b"\x01"), "skip_channel": ("mb", b"\x00")}
AUTO_CONFIGURE = {"auto_configure": ("ju", b"\x01")}
