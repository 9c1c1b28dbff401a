"""Consumer TVs of 2010 to 2012, such as the 42PJ350 and the 55LW9800."""

from .channels import ATSC_2007, DVB_2013, JAPAN
from .commands import SOURCE, choice, inputs, scale
from .keys import SMART_KEYS
from .profile import Evidence, Profile, Telltale
from .shared import (
    ADD_SKIP,
    AERIAL,
    AUTO_CONFIGURE,
    AV,
    BACKLIGHT,
    BEFORE_2013,
    CABLE,
    CINEMA_ZOOMS,
    COMPONENT,
    ENERGY_SAVING,
    HDMI,
    PLASMA_2013,
    RATIOS,
    SCREEN_MUTE,
    TONE,
)
from .three_d import THREE_D_2011

# fmt: off
_SOME_SETS = PLASMA_2013 | THREE_D_2011
_EUROPEAN = {"full_wide": 0x0B, "14_9": 0x07}

PROFILE = Profile(
    name=None,
    settings=BEFORE_2013 | TONE | BACKLIGHT | ENERGY_SAVING | SCREEN_MUTE | {
        SOURCE: inputs("xb", {
            **AERIAL, **CABLE, **AV, **COMPONENT, "RGB": 0x60, **HDMI,
        }),
        "aspect_ratio": choice("kc", RATIOS | {
            "zoom_1": 0x04, "original": 0x06, "just_scan": 0x09,
        } | CINEMA_ZOOMS | _EUROPEAN),
        "colour_temperature": scale("xu"),
    } | _SOME_SETS,
    actions=AUTO_CONFIGURE | ADD_SKIP,
    keys=SMART_KEYS,
    tuners=(DVB_2013, ATSC_2007, JAPAN),
    rare=frozenset({*_SOME_SETS, *AUTO_CONFIGURE, *ADD_SKIP, *SCREEN_MUTE}),
    # The sharpness of later sets ends at 50, so only a higher value proves the family.
    telltales=(Telltale("sharpness", range(51, 101)),),
    gives_ng_codes=True,
    evidence=Evidence.MANUAL,
    exceptions={
        Evidence.SIBLING: (*THREE_D_2011, "aspect_ratio", "keys"),
        Evidence.UNCONFIRMED: (*PLASMA_2013, "channels"),
    },
)
