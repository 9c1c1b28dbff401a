"""The 43LU64."""

from .channels import ATSC_2013, DVB_2013, JAPAN
from .commands import MUTE, OSD, SOURCE
from .keys import APP_KEYS
from .profile import Evidence, Profile
from .shared import ADD_SKIP, AUTO_CONFIGURE, EQUALIZER, SINCE_2013

# fmt: off
PROFILE = Profile(
    name="43LU64",
    settings=SINCE_2013 | EQUALIZER,
    actions=AUTO_CONFIGURE | ADD_SKIP,
    keys=APP_KEYS,
    tuners=(DVB_2013, ATSC_2013, JAPAN),
    probes_early=True,
    rare=frozenset({*EQUALIZER, *ADD_SKIP}),
    evidence=Evidence.MANUAL,
    exceptions={
        Evidence.SIBLING: (
            SOURCE, "screen", OSD, "remote_lock", "energy_saving", *EQUALIZER,
            *ADD_SKIP, "channels", "keys",
        ),
        Evidence.UNCONFIRMED: (MUTE, "aspect_ratio"),
    },
)
