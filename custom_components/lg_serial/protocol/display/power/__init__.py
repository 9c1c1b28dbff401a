"""One set's power: what we believe, reading it, and carrying out requests."""

from .all_sets import AllSetsSwitch
from .belief import Event, State
from .gate import Gate
from .reader import PowerReader
from .switch import MAX_WAIT, PowerSwitch

__all__ = [
    "MAX_WAIT",
    "AllSetsSwitch",
    "Event",
    "Gate",
    "PowerReader",
    "PowerSwitch",
    "State",
]
