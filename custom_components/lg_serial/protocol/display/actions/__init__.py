"""One set's actions, from the moment that they are asked for until they have ended.

`writer`, `keypad` and `volume` turn an action into frames, and `sender` hands each
frame to the waiting room in `room`. The room asks `order` which frame goes next.
`calls` has the data that those two share.
"""

from .calls import Call, Keys, Outgoing, Snapshot, Turn, Wait
from .keypad import Keypad, Pressed
from .room import WaitingRoom
from .sender import Sender, check
from .volume import NO_LIMIT, VolumeLimit
from .writer import Writer

__all__ = [
    "NO_LIMIT",
    "Call",
    "Keypad",
    "Keys",
    "Outgoing",
    "Pressed",
    "Sender",
    "Snapshot",
    "Turn",
    "VolumeLimit",
    "Wait",
    "WaitingRoom",
    "Writer",
    "check",
]
