"""LG's RS-232 control protocol, over any pair of asyncio streams.

Nothing here imports Home Assistant or a serial library, and no command letter
appears outside this package. This module is the door: the integration imports
only the names below.
"""

from . import moved
from .bus import Bus, Streams
from .codec import ALL_SETS, MAX_SET_ID
from .display import Display
from .display.probe import Findings, examine
from .display.state import ANSWERING, DisplayState
from .errors import InputError, LGError, PortError, Reason, refusal
from .models import GENERIC, PROFILES
from .models.channels import ATSC, DEFAULT_BAND, DVB, is_channel_number
from .models.commands import (
    FIRMWARE,
    MUTE,
    POWER,
    SERIAL_NUMBER,
    SOURCE,
    VOLUME,
    Value,
)
from .models.keys import MUTE_KEY, VOLUME_DOWN, VOLUME_UP, fold
from .models.profile import Profile
from .models.raw import parse_input_code

__all__ = [
    "ALL_SETS",
    "ANSWERING",
    "ATSC",
    "DEFAULT_BAND",
    "DVB",
    "FIRMWARE",
    "GENERIC",
    "MAX_SET_ID",
    "MUTE",
    "MUTE_KEY",
    "POWER",
    "PROFILES",
    "SERIAL_NUMBER",
    "SOURCE",
    "VOLUME",
    "VOLUME_DOWN",
    "VOLUME_UP",
    "Bus",
    "Display",
    "DisplayState",
    "Findings",
    "InputError",
    "LGError",
    "PortError",
    "Profile",
    "Reason",
    "Streams",
    "Value",
    "examine",
    "fold",
    "is_channel_number",
    "parse_input_code",
    "refusal",
]

moved.install(__name__)
