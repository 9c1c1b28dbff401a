"""The 47LA6900, of 2013."""

from .channels import ATSC_2013, DVB_2013, JAPAN
from .keys import APP_KEYS
from .profile import Evidence, Profile
from .shared import ADD_SKIP, PLASMA_2013, SCREEN_MUTE, SINCE_2013
from .three_d import THREE_D

# fmt: off
PROFILE = Profile(
    name="47LA6900",
    settings=SINCE_2013 | SCREEN_MUTE | PLASMA_2013 | THREE_D,
    actions=ADD_SKIP,
    keys=APP_KEYS,
    tuners=(DVB_2013, ATSC_2013, JAPAN),
    probes_early=True,
    rare=frozenset({*PLASMA_2013, *ADD_SKIP, *SCREEN_MUTE}),
    evidence=Evidence.SIBLING,
)
