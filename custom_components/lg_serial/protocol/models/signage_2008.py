"""Older commercial displays, such as the M4716C, which select inputs with `kb`."""

from .commands import SOURCE, choice, inputs
from .keys import BASIC_KEYS
from .profile import Evidence, Profile, Telltale
from .shared import (
    ABNORMAL_STATUS,
    BEFORE_2013,
    CINEMA_ZOOMS,
    GAUGES,
    PRESETS,
    RATIOS,
    ZOOMS,
)

# fmt: off
PROFILE = Profile(
    name=None,
    settings=BEFORE_2013 | GAUGES | ABNORMAL_STATUS | {
        SOURCE: inputs("kb", {
            "AV 1": 2, "Component 1": 4, "Component 2": 5, "RGB DTV": 6, "RGB": 7,
            "HDMI 1": 8, "HDMI 1 (PC)": 9,
        }),
        # Code 09 is 1:1 on a PC input. On other inputs, the menu calls it Just Scan.
        "aspect_ratio": choice("kc", RATIOS | {"horizon": 3} | ZOOMS | {
            "original": 6, "14_9": 7, "full": 8, "1_1": 9, "full_wide": 0x0B,
        } | CINEMA_ZOOMS),
        "colour_preset": choice("ku", PRESETS | {"user": 3}),
    },
    keys=BASIC_KEYS,
    settle=10.0,
    gives_ng_codes=True,
    telltales=tuple(Telltale(key, confirmed_by=SOURCE) for key in GAUGES),
    wall_size=5,
    evidence=Evidence.MANUAL,
    exceptions={
        Evidence.SIBLING: ("abnormal_status",), Evidence.UNCONFIRMED: ("keys",),
    },
)
