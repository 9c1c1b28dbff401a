"""The data on which the order of actions is decided: calls, frames and the set."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, StrEnum, auto
from typing import NamedTuple

from ...bus import Kind
from ...models.relations import Stage
from ..state import DisplayState


class Status(Enum):
    """How far a call has come."""

    # It has just been made, and other calls of its scene may be about to arrive.
    ARRIVING = auto()
    # It waits for the earlier stages of its scene to end.
    STAGED = auto()
    # Its frame waits to be sent.
    QUEUED = auto()
    # The set seems to be off, and the caller is finding out whether it really is.
    CHECKING = auto()
    # Its frame has been sent, or a newer one has been sent in its place.
    SENT = auto()
    # It has nothing to send just now, so other calls may pass it.
    RUNNING = auto()
    # It has ended, and keeps its place in case its scene makes another call.
    OVER = auto()


class Wait(StrEnum):
    """Why a call cannot go on yet, in the words of the debug log."""

    POWER = "the set is being turned on or off"
    START = "the set has started, and is not ready yet"
    SWITCH = "the set is changing its input or mode"
    STAGE = "an earlier stage of its scene has not ended"
    SCENE = "an earlier scene has not ended"
    LIST = "an earlier list of keys has not ended"
    BEHIND = "an earlier action goes first"
    HELD = "another Set ID is busy, or has an action that goes first"


class Keys(Enum):
    """What a call presses."""

    NONE = auto()
    VOLUME_STEPS = auto()
    OTHERS = auto()


@dataclass(frozen=True, slots=True)
class Outgoing:
    """A frame that a call wants sent. With no command, it only asks for the turn."""

    kind: Kind
    command: str = ""
    data: bytes = b""
    # The value on the set that it writes. A newer write to the same slot replaces it.
    slot: str | None = None
    # It changes what other frames mean, as an input does for the picture settings.
    fence: bool = True
    needs_on: bool = True
    # It is a write that does no harm if a set gets it before it is ready.
    may_be_tried: bool = False


@dataclass(eq=False, slots=True)
class Call:
    """One action, from the asking until it has returned. It may send many frames."""

    # The setting that it is about, if it is about one.
    key: str = ""
    # What the calls of one scene or script have in common.
    context: object = None
    # Calls go in the order of their places. Those of one scene share a place.
    place: int = 0
    # The settings that calls have written from this place.
    place_keys: set[str] = field(default_factory=set)
    stage: Stage = Stage.REST
    status: Status = Status.RUNNING
    frame: Outgoing | None = None
    wait: Wait | None = None
    keys: Keys = Keys.NONE
    # For a list of keys: how many are still to come after the present one.
    keys_left: int | None = None
    # No other call's frame may come between its frames.
    keeps_turn: bool = False
    # Its frame was about to be sent when power was asked for, and goes first.
    is_ahead: bool = False
    # The seconds that it has spent waiting for a set that took no actions.
    waited: float = 0.0
    # The error that it raises if it asks to send anything more.
    ended: Exception | None = None

    @property
    def is_waiting(self) -> bool:
        """Whether it has something to send that the set has not answered yet."""
        return self.status not in (Status.RUNNING, Status.OVER)


class Snapshot(NamedTuple):
    """All that the order needs to know of the set at one moment."""

    state: DisplayState
    # A request for power is under way, or waits for the line to be clear.
    changing: bool
    # The set is on or coming on, or is unable to tell us that it is not.
    may_be_on: bool
    # The set has said that it is on, and has not been told to stop or restart since.
    says_on: bool
    # The last two requests to the set got nothing at all.
    is_silent: bool
    # The seconds that one start of this set may take.
    limit: float
    # While the set is not ready, each new value of this permits one trial.
    trial: float | None
    # Says whether a call must wait for something outside this set's room.
    is_held: Callable[[Call], bool]

    @property
    def is_ready(self) -> bool:
        """Whether the set is neither changing power, starting up nor switching."""
        return self.state.ready and not self.changing


class Turn(NamedTuple):
    """The call that has the set, and the frame that it sends."""

    call: Call
    # This is None between the frames of a call that keeps the turn.
    frame: Outgoing | None
    # The earlier writes that this one replaces. They share its outcome.
    replaced: tuple[Call, ...] = ()
    # The permit from the snapshot, if the frame is only tried.
    trial: float | None = None
