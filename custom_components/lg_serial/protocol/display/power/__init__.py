"""One set's power: what we believe, reading it, and carrying out requests."""

from .all_sets import AllSetsSwitch
from .belief import Belief, Event, State
from .reader import PowerReader
from .readiness import Hold, Readiness, Takes
from .request import PowerRequest
from .switch import PowerHooks, PowerSwitch

__all__ = [
    "AllSetsSwitch",
    "Belief",
    "Event",
    "Hold",
    "PowerHooks",
    "PowerReader",
    "PowerRequest",
    "PowerSwitch",
    "Readiness",
    "State",
    "Takes",
]
