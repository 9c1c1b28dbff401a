"""The 32LC7D, of 2007."""

from .channels import ATSC_2007, DVB_2005
from .commands import MUTE, OSD, SOURCE, SOURCE_FALLBACK, choice, inputs, toggle
from .keys import LC7D_KEYS
from .profile import Evidence, Profile, Telltale
from .shared import (
    ADD_SKIP,
    AERIAL,
    BACKLIGHT,
    BEFORE_2013,
    CABLE,
    OLD_KB,
    OLD_XB,
    PRESETS,
    RATIOS_2007,
    TONE,
)

# fmt: off
PROFILE = Profile(
    name="32LC7D",
    settings=BEFORE_2013 | TONE | BACKLIGHT | {
        SOURCE: inputs("xb", AERIAL | CABLE | OLD_XB | {"HDMI 2": 0x91}),
        SOURCE_FALLBACK: inputs("kb", OLD_KB | {
            "RGB": 7, "HDMI 1": 8, "HDMI 2": 9,
        }),
        "aspect_ratio": choice("kc", RATIOS_2007),
        "colour_preset": choice("ku", PRESETS | {"user": 3}),
        "ism_method": choice("jp", {
            "inversion": 1, "orbiter": 2, "white_wash": 4, "normal": 8,
        }),
        "low_power": toggle("jq"),
    },
    actions=ADD_SKIP,
    keys=LC7D_KEYS,
    tuners=(ATSC_2007, DVB_2005),
    # Only one edition of the manual lists the backlight.
    rare=frozenset({
        SOURCE_FALLBACK, "backlight", "ism_method", "low_power", *ADD_SKIP,
    }),
    gives_ng_codes=True,
    telltales=(Telltale(SOURCE_FALLBACK),),
    evidence=Evidence.MANUAL,
    exceptions={Evidence.SIBLING: (
        SOURCE, SOURCE_FALLBACK, MUTE, "screen", OSD, "remote_lock", "aspect_ratio",
        "colour_preset", "ism_method", "low_power", "channels", "keys",
    )},
)
