"""On is not ready: finds out when a set takes more than power.

A set that has just started says NG, or nothing, to all but power for up to 50
seconds. After a change of input or mode it is deaf for up to 4. Either ends with
any sign of life: a value besides power, or the set's OK to an action.
"""

import asyncio
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from enum import Enum, IntEnum, auto
from itertools import count

from ...bus import Kind, Lane
from ...errors import NotSentError
from ...models.commands import MUTE, SOURCE
from ..state import Store
from .belief import State
from .reader import PowerReader
from .steps import SLOW_START

# Seconds between questions. They begin quickly, for sets that need only a moment.
_ASK_AFTER = 0.25
_ASK_AT_LEAST_EVERY = 1.0
# Power is read, and a waiting action may be tried, after each this many questions.
_TRIAL_EVERY = 3


class Takes(IntEnum):
    """Which requests a set takes at the moment."""

    NOTHING = auto()
    POWER = auto()
    ALL = auto()


class Hold(Enum):
    """Why a set is not ready, and for how many seconds at most."""

    START = SLOW_START
    # The longest pause in public records, 4 s, and a margin.
    SWITCH = 6.0


class Readiness:
    """Asks a set that has just started or switched, until it shows that it is ready."""

    def __init__(
        self,
        lane: Lane,
        store: Store,
        reader: PowerReader,
        on_change: Callable[[], None],
    ) -> None:
        """Take the set to be ready."""
        self.hold: Hold | None = None
        self.takes = Takes.ALL
        # The kinds of action of which one may be sent now, to see if it is taken.
        self.may_try: set[Kind] = set()
        self._lane = lane
        self._store = store
        self._reader = reader
        self._on_change = on_change
        self._until = 0.0
        self._asking: asyncio.Task[None] | None = None

    @property
    def seconds_left(self) -> float:
        """For how long the set is still waited for."""
        return self._until - self._lane.clock()

    def begin(self, hold: Hold, seconds: float | None = None) -> None:
        """Hold the set's actions."""
        if self._reader.belief.write_only:
            return
        if self._asking:
            self._asking.cancel()
        self._asking = asyncio.create_task(self._ask(), name="lg_serial readiness")
        until = self._lane.clock() + (hold.value if seconds is None else seconds)
        self._until = max(self._until, until)
        self._set(
            self.hold if self.hold is Hold.START else hold,
            Takes.POWER if hold is Hold.START else Takes.NOTHING,
        )

    def end(self, why: str) -> None:
        """Let the actions go on."""
        if asking := self._asking:
            asking.cancel()
            self._reader.log("no longer waiting for it to be ready: %s", why)
            self._until, self._asking = 0.0, None
            self._set(None, Takes.ALL)

    async def close(self) -> None:
        """Stop asking."""
        if asking := self._asking:
            self.end("closed")
            await asyncio.wait([asking])

    async def _ask(self) -> None:
        reader, now = self._reader, asyncio.get_running_loop().time
        # Some sets lack both of the first two reads, so the input is asked for too,
        # once the set listens. It is not asked again after silence, as the bus would
        # then doubt the acknowledgement of a new input.
        reads, spare = deque((reader.witness, MUTE)), [SOURCE]
        said_ng = False
        for number in count():
            if reader.belief.state is not State.ON or self.seconds_left <= 0:
                break
            again_at = now() + min((number + 1) * _ASK_AFTER, _ASK_AT_LEAST_EVERY)
            self.may_try.clear()
            # A power request withdraws the reads.
            with suppress(NotSentError):
                if (reply := await reader.ask(reads[0])) and reply.ok:
                    return self.end("it gave a value")
                is_deaf = self.takes is Takes.NOTHING and not reply
                if not is_deaf and ((key := reads.popleft()) != SOURCE or reply):
                    reads.append(key)
                said_ng |= reply is not None
                is_due = number % _TRIAL_EVERY == 0 or self.takes is Takes.NOTHING
                if is_due and await reader.read_once() is State.ON:
                    self._allow_trial(said_ng=said_ng)
                    reads.extendleft(spare)
                    said_ng, spare = False, []
            await asyncio.sleep(again_at - now())
        return self.end("it is not on, or has had its time")

    def _allow_trial(self, *, said_ng: bool) -> None:
        """Let an action show that the set is ready, as it may lack all our reads."""
        # A key that gets silence cannot be sent again, as it may have been pressed.
        keys = [Kind.ONCE] if said_ng or self.hold is Hold.SWITCH else []
        self._set(self.hold, Takes.POWER, Kind.REPEATABLE, *keys)

    def _set(self, hold: Hold | None, takes: Takes, *may_try: Kind) -> None:
        self.hold, self.takes, self.may_try = hold, takes, set(may_try)
        self._store.update({}, ready=hold is None, booting=hold is Hold.START)
        self._on_change()
