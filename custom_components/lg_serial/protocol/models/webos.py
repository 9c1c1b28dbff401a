"""Consumer TVs from 2014 onwards."""

from .channels import ATSC_2013, DVB_2013, JAPAN
from .commands import choice
from .keys import APP_KEYS
from .profile import Evidence, Profile, Telltale
from .shared import (
    ADD_SKIP,
    AUTO_CONFIGURE,
    CINEMA_ZOOMS,
    EQUALIZER,
    PLASMA_2013,
    RATIOS_2013,
    SCREEN_MUTE,
    SINCE_2013,
    TONE,
)
from .three_d import THREE_D

# fmt: off
PROFILE = Profile(
    name=None,
    settings=SINCE_2013 | SCREEN_MUTE | TONE | EQUALIZER | PLASMA_2013 | THREE_D | {
        "aspect_ratio": choice("kc", RATIOS_2013 | {"21_9": 0x0C} | CINEMA_ZOOMS),
    },
    actions=AUTO_CONFIGURE | ADD_SKIP,
    keys=APP_KEYS,
    tuners=(DVB_2013, ATSC_2013, JAPAN),
    probes_early=True,
    rare=frozenset({
        *TONE, *PLASMA_2013, *THREE_D, *AUTO_CONFIGURE, *EQUALIZER, *ADD_SKIP,
        *SCREEN_MUTE,
    }),
    # No harmless read tells the 47LA6900 or the 43LU64 from this one.
    telltales=(Telltale("colour_temperature"),),
    evidence=Evidence.MANUAL,
    # The manual has most of the keys, and all the ratios but 21:9.
    exceptions={Evidence.DRIVER: ("aspect_ratio", "keys")},
)
