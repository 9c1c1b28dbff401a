"""What sets offer, as data: one file for each family. Nothing here does any I/O."""

from . import (
    generic,
    la6900,
    lc7d,
    lp1d,
    lu64,
    m94d,
    signage,
    signage_2008,
    signage_2020,
    tv_2010,
    ud79,
    webos,
)

GENERIC = "generic"

# Set-up tries the families' telltales in this order.
PROFILES = {
    "ud79": ud79.PROFILE,
    "signage_2008": signage_2008.PROFILE,
    "signage": signage.PROFILE,
    "signage_2020": signage_2020.PROFILE,
    "m94d": m94d.PROFILE,
    "lp1d": lp1d.PROFILE,
    "lc7d": lc7d.PROFILE,
    "tv_2010": tv_2010.PROFILE,
    "webos": webos.PROFILE,
    "la6900": la6900.PROFILE,
    "lu64": lu64.PROFILE,
    GENERIC: generic.PROFILE,
}

# The forms list the newest TVs first, as most owners have one of those.
_TVS = ("webos", "lu64", "la6900", "tv_2010", "lc7d", "lp1d")
_SIGNAGE = ("signage_2020", "signage", "signage_2008")
MODELS_AS_LISTED = list(dict.fromkeys((*_TVS, *_SIGNAGE, *PROFILES)))
