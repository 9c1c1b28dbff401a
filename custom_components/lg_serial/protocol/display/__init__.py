"""One set: its actions, state, polling and power. It joins a bus to a profile."""

from .display import Display
from .parts import Handover

__all__ = ["Display", "Handover"]
