"""The 37LP1D, of 2005."""

from .channels import ATSC_2007, DVB_2005
from .commands import MUTE, OSD, SOURCE, SOURCE_FALLBACK, choice, inputs
from .keys import BASIC_KEYS
from .profile import Evidence, Profile, Telltale
from .shared import (
    BEFORE_2013,
    CINEMA_ZOOMS,
    OLD_KB,
    OLD_XB,
    PRESETS,
    RATIOS_2007,
    TONE,
)

# fmt: off
_EUROPEAN = {"14_9": 0x07, "full": 0x08}

PROFILE = Profile(
    name="37LP1D",
    settings=BEFORE_2013 | TONE | {
        # The kb codes are from a sibling's manual. No source gives the xb codes.
        SOURCE: inputs("kb", OLD_KB | {"RGB DTV": 6, "RGB": 7, "HDMI 1": 8}),
        SOURCE_FALLBACK: inputs("xb", OLD_XB),
        "aspect_ratio": choice("kc", RATIOS_2007 | _EUROPEAN | CINEMA_ZOOMS),
        "colour_preset": choice("ku", PRESETS),
        "pip_mode": choice("kn", {"off": 0, "pip": 1, "twin_1": 2, "twin_2": 3}),
        "pip_position": choice("kq", {
            "bottom_right": 0, "bottom_left": 1, "top_left": 2, "top_right": 3,
        }),
        "pip_source": choice("ky", {
            "tv": 0, "analogue_tv": 1, "av_1": 2, "av_2": 3,
        }),
        "pip_input": choice("xy", {
            name.lower().replace(" ", "_"): code for name, code in OLD_XB.items()
        }),
    },
    keys=BASIC_KEYS,
    tuners=(DVB_2005, ATSC_2007),
    rare=frozenset({SOURCE_FALLBACK, "pip_input"}),
    gives_ng_codes=True,
    telltales=(Telltale("pip_mode"),),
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
)
