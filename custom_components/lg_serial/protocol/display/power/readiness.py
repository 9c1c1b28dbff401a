"""Finds out when a set that is on takes other commands besides on and off.

A set that has just started says NG, or nothing, to all other commands for up to 50
seconds. After a change of input or mode it is deaf for up to 4. In both cases its
actions are held, and the set is asked for one value after another. The tracker ends
the hold as soon as the set gives any value, or takes one.

Whether there is a hold is kept only in the set's state, as `ready` and `booting`.
"""

import asyncio
from contextlib import suppress
from enum import Enum
from itertools import count, cycle

from ...bus import Lane
from ...errors import NotSentError
from ...models.commands import MUTE, SOURCE, VOLUME
from ...models.profile import Profile
from ..signal import Signal
from ..state import Store
from .belief import State
from .reader import PowerReader
from .steps import SLOW_START

# Seconds between questions. They begin quickly, for sets that need only a moment.
_ASK_AFTER = 0.25
_ASK_AT_LEAST_EVERY = 1.0
# Power is read after every third question, so that the remote's off is seen.
_POWER_EVERY = 3


class Hold(Enum):
    """Why a set is not ready, and for how many seconds at most."""

    START = SLOW_START
    # This is the longest pause in public records, 4 s, and a margin.
    SWITCH = 6.0


class Readiness:
    """Asks a set that has just started or switched, until it shows that it is ready."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        signal: Signal,
    ) -> None:
        """Take the set to be ready."""
        self._lane = lane
        self._store = store
        self._reader = reader
        self._signal = signal
        # The values to ask for besides the witness, and those that it has ever given.
        self._others = [k for k in (SOURCE, MUTE, VOLUME) if k in profile.settings]
        self._given: set[str] = set()
        self._until = 0.0
        self._asking: asyncio.Task[None] | None = None
        # When the set last said that it is on, during the present hold.
        self._heard_at: float | None = None

    @property
    def hold(self) -> tuple[Hold, float] | None:
        """Why the set is not ready, and for how many more seconds it is waited for."""
        if (state := self._store.state).ready:
            return None
        hold = Hold.START if state.booting else Hold.SWITCH
        return hold, self._until - self._lane.clock()

    @property
    def is_deaf(self) -> bool:
        """Whether the set is switching, and would not even hear a power command."""
        return self._store.state.switching and self._heard_at is None

    @property
    def trial(self) -> float | None:
        """A new value each time that a write may be tried on the set.

        A set that has answered one of our questions before needs no trial.
        """
        return None if self._given else self._heard_at

    def begin(self, hold: Hold, seconds: float | None = None) -> None:
        """Hold the set's actions."""
        if self._reader.belief.write_only:
            return
        if self._asking:
            self._asking.cancel()
        self._asking = asyncio.create_task(self._ask(), name="lg_serial readiness")
        until = self._lane.clock() + (hold.value if seconds is None else seconds)
        self._until, self._heard_at = max(self._until, until), None
        booting = self._store.state.booting or hold is Hold.START
        self._store.update({}, ready=False, booting=booting)

    def heard_value(self, key: str, *, was_read: bool) -> None:
        """Note that the set has given or taken a value other than power."""
        if was_read and key in (self._reader.witness, *self._others):
            self._given.add(key)
        self.end(f"it has answered for {key}")

    def end(self, why: str) -> None:
        """Let the actions go on."""
        if asking := self._asking:
            asking.cancel()
            self._reader.log("no longer waiting for it to be ready: %s", why)
            self._until, self._asking = 0.0, None
            self._store.update({}, ready=True, booting=False)

    async def close(self) -> None:
        """Stop asking."""
        if asking := self._asking:
            self.end("closed")
            await asyncio.wait([asking])

    async def _ask(self) -> None:
        reader, now = self._reader, asyncio.get_running_loop().time
        # A set may lack any one value, so several take turns.
        given = [key for key in self._others if key in self._given]
        questions = cycle((reader.witness, *(given or self._others)))
        key = next(questions)
        for number in count():
            if reader.belief.state is not State.ON or self._lane.clock() >= self._until:
                break
            again_at = now() + min((number + 1) * _ASK_AFTER, _ASK_AT_LEAST_EVERY)
            # A request for power withdraws the reads.
            with suppress(NotSentError):
                # Silence from a deaf set does not suggest that it lacks this value.
                if (reply := await reader.ask(key, tentative=True)) or not self.is_deaf:
                    key = next(questions)
                is_due = number % _POWER_EVERY == 0 or self.is_deaf or self._lane.misses
                if is_due and await reader.read_once() is State.ON:
                    self._heard_at = now()
                    self._signal.notify()
                    if self._store.state.switching and self.trial and not reply:
                        # It may never answer our questions, and it is no longer deaf.
                        break
            await asyncio.sleep(again_at - now())
        self.end("asking can tell no more")
