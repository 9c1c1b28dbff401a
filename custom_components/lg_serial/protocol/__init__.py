"""LG's RS-232 control protocol, over any pair of asyncio streams.

Nothing here imports Home Assistant or a serial library, and no command letter
appears outside this package. This module is the door: the integration imports
only the names below.
"""

from .bus import GAP, Bus, Streams
from .codec import ALL_SETS, MAX_SET_ID
from .display import Display, Handover
from .display.probe import Findings, answering, any_answers, examine, search
from .display.shown import Shown
from .display.state import ANSWERING, CAUSE, REMOTE, DisplayState
from .errors import InputError, LGError, PortError, Reason, refusal
from .models import GENERIC, MODELS_AS_LISTED, PROFILES
from .models.channels import DEFAULT_BAND, is_channel_number, standard_sold_in
from .models.commands import (
    FIRMWARE,
    MODEL_NAME,
    MUTE,
    POWER,
    SERIAL_NUMBER,
    SOURCE,
    START_DELAY,
    VOLUME,
    Value,
)
from .models.keys import VOLUME_DOWN, VOLUME_UP, fold
from .models.profile import Profile
from .models.raw import parse_input_code
from .models.relations import DEPENDENTS, FINER, Stage, stage_of

__all__ = [
    "ALL_SETS",
    "ANSWERING",
    "CAUSE",
    "DEFAULT_BAND",
    "DEPENDENTS",
    "FINER",
    "FIRMWARE",
    "GAP",
    "GENERIC",
    "MAX_SET_ID",
    "MODELS_AS_LISTED",
    "MODEL_NAME",
    "MUTE",
    "POWER",
    "PROFILES",
    "REMOTE",
    "SERIAL_NUMBER",
    "SOURCE",
    "START_DELAY",
    "VOLUME",
    "VOLUME_DOWN",
    "VOLUME_UP",
    "Bus",
    "Display",
    "DisplayState",
    "Findings",
    "Handover",
    "InputError",
    "LGError",
    "PortError",
    "Profile",
    "Reason",
    "Shown",
    "Stage",
    "Streams",
    "Value",
    "answering",
    "any_answers",
    "examine",
    "fold",
    "is_channel_number",
    "parse_input_code",
    "refusal",
    "search",
    "stage_of",
    "standard_sold_in",
]
