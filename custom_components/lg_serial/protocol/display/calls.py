"""The calls in a waiting room, and the order among them. There is no I/O here.

Calls go in the order in which they were asked for. Those that Home Assistant makes
together, for a scene or an area, share one place, and go by stage within it.
"""

import asyncio
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import count, takewhile

from ..bus import Kind
from ..codec import Reply
from ..errors import LGError
from ..models.commands import MUTE, POWER, VOLUME
from ..models.relations import DEPENDENTS, Stage, stage_of

# Places are counted for all sets together, so that Set ID 0 can compare them.
_PLACES = count(1)


class Status(Enum):
    """Where a call is."""

    ARRIVING = auto()  # others of its scene may be about to come
    STAGED = auto()  # it waits for its scene's earlier stages
    RUNNING = auto()  # it has no frame to send just now, and is in nobody's way
    QUEUED = auto()  # its frame waits for the set
    SENT = auto()  # its frame is in the lane
    OVER = auto()  # it has ended, and its scene's next call may be about to come


class Keys(Enum):
    """What a call presses."""

    NONE = auto()
    VOLUME_STEPS = auto()
    OTHERS = auto()


@dataclass(frozen=True, slots=True)
class Outgoing:
    """A frame that a call wants sent."""

    kind: Kind
    command: str
    data: bytes
    # The value on the set that it writes. A newer write to that replaces it.
    slot: str | None = None
    # It changes what other frames mean, so nothing is replaced across it.
    fence: bool = True
    needs_on: bool = True


@dataclass(eq=False, slots=True)
class Call:
    """One action, from the asking until it has returned."""

    # The setting that it is about, if it is about one.
    key: str
    # What the calls of one scene or script have in common.
    context: object
    task: object
    # On the lane's clock: when it was asked for, or its list's next key fell due.
    since: float
    stage: Stage = Stage.REST
    place: int = 0
    # The settings that calls have written from this place.
    place_keys: set[str] = field(default_factory=set)
    status: Status = Status.RUNNING
    frame: Outgoing | None = None
    # Its frame may leave the set deaf, or be turned down, so none may follow yet.
    # This is the frame's answer to come.
    goes_alone: asyncio.Future[Reply | None] | None = None
    keys: Keys = Keys.NONE
    # Set ID 0: a test for each set, of whether that is still waited for.
    awaited: list[Callable[[], bool]] | None = None
    is_overdue: bool = False
    # What it raises in place of sending any more.
    ended: Exception | None = None

    @property
    def is_waiting(self) -> bool:
        """Whether it has something to send that has not left the room."""
        return self.status in (Status.ARRIVING, Status.STAGED, Status.QUEUED)

    def replaces(self, other: Call) -> bool:
        """Whether both write one value, and this write is safe to merge."""
        mine, theirs = self.frame, other.frame
        if not (mine and theirs and mine.slot):
            return False
        return mine.slot == theirs.slot and mine.kind is Kind.REPEATABLE

    def must_follow(self, other: Call) -> bool:
        """Whether an earlier call to all sets would undo this one, if it came after."""
        undone = (other.key, *DEPENDENTS.get(other.key, ())) if other.key else ()
        return other.is_waiting and other.place < self.place and self.key in undone


class Calls(list[Call]):
    """The calls for one set, in the order of their places."""

    def add(self, call: Call) -> None:
        """Give a call the last place, or that of its scene."""
        call.stage, call.place = stage_of(call.key), call.place or next(_PLACES)
        # A scene makes the media player's calls one after another, each setting
        # once. A script that repeats a setting goes to the back each time.
        for other in self if call.key and call.context else ():
            is_over = other.status is Status.OVER
            if other.context == call.context and not (
                is_over and call.key in other.place_keys
            ):
                call.place, call.place_keys = other.place, other.place_keys
                if is_over and call.key != POWER:
                    # The scene's limit runs on, and an off ends the rest of it.
                    was_ended = isinstance(other.ended, LGError)
                    call.ended = other.ended if was_ended else None
                    call.since = other.since
        call.place_keys.add(call.key)
        self.insert(sum(other.place <= call.place for other in self), call)

    def _before(self, call: Call) -> Iterator[Call]:
        return takewhile(lambda other: other is not call, self)

    def stage_has_come(self, call: Call) -> bool:
        """Whether the earlier stages of a call's scene are over."""
        return not any(
            other.place == call.place and other.stage < call.stage for other in self
        )

    def is_next(self, call: Call) -> bool:
        """Whether no other call's frame must go before this one's."""
        # Sound and keys have nothing to do with the picture that a scene is setting.
        passes_scenes = call.key in ("", VOLUME, MUTE)
        return not any(
            other.is_waiting
            and not (
                other.status is Status.STAGED
                and (passes_scenes or other.place == call.place)
            )
            for other in self._before(call)
        )

    def is_replaced(self, call: Call, frame: Outgoing) -> bool:
        """Whether a newer write to the same value waits, with no fence between."""
        earlier = set(self._before(call))
        for other in self if frame.slot else ():
            is_staged = other.status is Status.STAGED and other.place >= call.place
            if is_staged:
                return False
            if other is call or other in earlier or other.status is not Status.QUEUED:
                continue
            if other.replaces(call):
                return True
            if frame.fence or not other.frame or other.frame.fence:
                return False
        return False
