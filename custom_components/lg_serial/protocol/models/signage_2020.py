"""Signage with the picture modes of about 2020, as recorded on a 75UH5F."""

from dataclasses import replace

from . import signage
from .commands import choice
from .profile import Evidence

# fmt: off
PROFILE = replace(
    signage.PROFILE,
    settings={
        **signage.PROFILE.settings,
        "picture_mode": choice("dx", {
            "mall": 0, "general": 1, "government": 2, "transport": 3, "education": 4,
            "expert": 5, "aps": 8, "calibration": 0x11, "hospital": 0x12,
        }),
        "aspect_ratio": choice("kc", {"full_screen": 0x02, "original": 0x06}),
    },
    telltales=(),
    series="UH5F",
    exceptions={
        Evidence.DRIVER: (*signage.PROFILE.exceptions[Evidence.DRIVER], "aspect_ratio")
    },
)
