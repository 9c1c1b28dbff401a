"""One bus per port, a port's spellings, and the entries on a cable."""

from .entries import async_entries_on, async_move, async_names
from .shared import Ports, async_get_ports
from .spelling import is_network, redact
from .typed import ambiguity, tidy

__all__ = [
    "Ports",
    "ambiguity",
    "async_entries_on",
    "async_get_ports",
    "async_move",
    "async_names",
    "is_network",
    "redact",
    "tidy",
]
