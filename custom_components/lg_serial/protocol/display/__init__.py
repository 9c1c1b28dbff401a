"""One set: its actions, state, polling and power. It joins a bus to a profile."""

from .display import Display

__all__ = ["Display"]
