"""One bus per port, a port's spellings, and the entries on a cable."""

from .entries import async_entries_on, async_latest_port, async_move, async_names
from .moves import ALONE, JOIN, SWAP, Move, async_plan_move
from .shared import Ports, async_get_ports
from .spelling import is_network, is_proxy, redact
from .typed import ambiguity, tidy

__all__ = [
    "ALONE",
    "JOIN",
    "SWAP",
    "Move",
    "Ports",
    "ambiguity",
    "async_entries_on",
    "async_get_ports",
    "async_latest_port",
    "async_move",
    "async_names",
    "async_plan_move",
    "is_network",
    "is_proxy",
    "redact",
    "tidy",
]
