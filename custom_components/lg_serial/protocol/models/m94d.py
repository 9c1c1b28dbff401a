"""The M1994D, M2094D and M2294D monitors, which have a tuner."""

from .channels import ATSC_2007, DVB_2008
from .commands import MUTE, OSD, SOURCE, choice, inputs
from .keys import M94D_KEYS
from .profile import Evidence, Profile
from .shared import (
    ADD_SKIP,
    AERIAL,
    AUTO_CONFIGURE,
    AV,
    BACKLIGHT,
    BEFORE_2013,
    EQUALIZER,
    PRESETS,
    RATIOS_2008,
)

# fmt: off
PROFILE = Profile(
    name="M1994D/M2094D/M2294D",
    settings=BEFORE_2013 | BACKLIGHT | EQUALIZER | {
        SOURCE: inputs("xb", AERIAL | AV | {
            "Component 1": 0x40, "RGB": 0x60, "HDMI 1": 0x90, "HDMI 2": 0x91,
        }),
        "aspect_ratio": choice("kc", RATIOS_2008),
        "colour_preset": choice("ku", PRESETS),
        "abnormal_status": choice("kz", {
            "normal": 0, "no_signal": 1, "off_by_remote": 2,
            "off_by_sleep_timer": 3, "off_by_serial": 4, "supply_lost": 5,
            "mains_lost": 6, "fan_alarm": 7, "off_by_timer": 8, "auto_off": 9,
        }, writable=False),
    },
    actions=AUTO_CONFIGURE | ADD_SKIP,
    keys=M94D_KEYS,
    tuners=(DVB_2008, ATSC_2007),
    telltales=("abnormal_status",),
    evidence=Evidence.MANUAL,
    exceptions={
        Evidence.SIBLING: (
            SOURCE, MUTE, "screen", OSD, "remote_lock", "aspect_ratio",
            "colour_preset", "abnormal_status", *ADD_SKIP, "channels", "keys",
        ),
        Evidence.UNCONFIRMED: tuple(EQUALIZER),
    },
)
