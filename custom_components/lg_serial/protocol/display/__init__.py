"""One set: its actions, state, polling and power. It joins a bus to a profile."""

from .display import Display, Handover

__all__ = ["Display", "Handover"]
