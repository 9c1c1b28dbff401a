"""One bus per port, a port's spellings, and the entries on a cable."""

from .entries import async_entries_on
from .shared import Ports, async_get_ports
from .spelling import redact
from .typed import ambiguity, tidy

__all__ = [
    "Ports",
    "ambiguity",
    "async_entries_on",
    "async_get_ports",
    "redact",
    "tidy",
]
