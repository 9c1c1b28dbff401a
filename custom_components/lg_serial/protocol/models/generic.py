"""Any other set: only what all of them have."""

from .channels import ATSC_2013, DVB_2013, JAPAN
from .commands import SOURCE, choice, inputs
from .keys import BASIC_KEYS
from .profile import Evidence, Profile
from .shared import AERIAL, AV, COMMON, COMPONENT, HDMI, RATIOS

# fmt: off
PROFILE = Profile(
    name=None,
    settings=COMMON | {
        SOURCE: inputs("xb", {
            **AERIAL, **AV, **COMPONENT, "RGB": 0x60, **HDMI,
        }),
        "aspect_ratio": choice("kc", RATIOS | {"zoom_1": 0x04, "original": 0x06}),
    },
    keys=BASIC_KEYS,
    tuners=(DVB_2013, ATSC_2013, JAPAN),
    evidence=Evidence.SIBLING,
)
