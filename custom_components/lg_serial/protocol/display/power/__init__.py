"""One set's power: what we believe, reading it, and carrying out requests."""

from .belief import Belief, Event, State
from .reader import PowerReader
from .readiness import Hold, Readiness
from .request import PowerRequest
from .switch import PowerHooks, PowerSwitch

__all__ = [
    "Belief",
    "Event",
    "Hold",
    "PowerHooks",
    "PowerReader",
    "PowerRequest",
    "PowerSwitch",
    "Readiness",
    "State",
]
