"""The M1994D, M2094D and M2294D monitors, which have a tuner."""

from .channels import ATSC_2007, DVB_2008
from .commands import MUTE, OSD, SOURCE, choice, inputs
from .keys import M94D_KEYS
from .profile import Evidence, Profile, Telltale
from .shared import (
    ABNORMAL_STATUS,
    ADD_SKIP,
    AERIAL,
    AUTO_CONFIGURE,
    AV,
    BACKLIGHT,
    BEFORE_2013,
    PRESETS,
    RATIOS_2008,
    equalizer,
)

# fmt: off
_BANDS = ("120_hz", "200_hz", "500_hz", "1200_hz", "3_khz", "7500_hz", "12_khz")
_EQUALIZER = equalizer(len(_BANDS), 31)

PROFILE = Profile(
    name="M1994D/M2094D/M2294D",
    settings=BEFORE_2013 | BACKLIGHT | ABNORMAL_STATUS | _EQUALIZER | {
        SOURCE: inputs("xb", AERIAL | AV | {
            "Component 1": 0x40, "RGB": 0x60, "HDMI 1": 0x90, "HDMI 2": 0x91,
        }),
        "aspect_ratio": choice("kc", RATIOS_2008),
        "colour_preset": choice("ku", PRESETS),
    },
    actions=AUTO_CONFIGURE | ADD_SKIP,
    keys=M94D_KEYS,
    tuners=(DVB_2008, ATSC_2007),
    rare=frozenset({*_EQUALIZER, *ADD_SKIP}),
    labels={
        key: f"equalizer_{band}" for key, band in zip(_EQUALIZER, _BANDS, strict=True)
    },
    gives_ng_codes=True,
    telltales=(Telltale("abnormal_status"),),
    evidence=Evidence.MANUAL,
    exceptions={
        Evidence.SIBLING: (
            SOURCE, MUTE, "screen", OSD, "remote_lock", "aspect_ratio",
            "colour_preset", "abnormal_status", *ADD_SKIP, "channels", "keys",
            *_EQUALIZER,
        ),
    },
)
