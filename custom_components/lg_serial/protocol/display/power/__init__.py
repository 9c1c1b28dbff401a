"""One set's power: what we believe, reading it, and carrying out requests."""

from .all_sets import AllSetsSwitch
from .belief import Belief, Event, State
from .gate import Gate
from .reader import PowerReader
from .readiness import Readiness
from .request import PowerRequest
from .switch import PowerSwitch

__all__ = [
    "AllSetsSwitch",
    "Belief",
    "Event",
    "Gate",
    "PowerReader",
    "PowerRequest",
    "PowerSwitch",
    "Readiness",
    "State",
]
