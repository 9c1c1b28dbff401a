"""One cable: turns, matching replies, deadlines, the port. It knows no setting."""

from .exchange import Bus
from .job import Kind, Rank, Urgency
from .lane import QUEUE_LIMIT, Lane
from .link import GAP, Opener, Streams

__all__ = [
    "GAP",
    "QUEUE_LIMIT",
    "Bus",
    "Kind",
    "Lane",
    "Opener",
    "Rank",
    "Streams",
    "Urgency",
]
