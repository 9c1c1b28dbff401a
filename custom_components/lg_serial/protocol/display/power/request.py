"""One request to change power, and what its callers get to hear of it."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field

from ...codec import Reply
from ...errors import LGError
from ...models.power_frames import Aim, Frame
from ..state import CAUSE
from .steps import Progress

# Puts a request on the wire, and returns the set's reply if there is one.
type Transmission = Callable[[PowerRequest], Awaitable[Reply | None]]


@dataclass(eq=False, slots=True)
class PowerRequest:
    """What was asked of a set's power, and who waits to hear of it."""

    progress: Progress
    aim: Aim
    # How it goes out the first time, if not as a plain `ka` to this set.
    first: Transmission | None = None
    # The key or raw command that `first` sends.
    frame: Frame | None = None
    # Fires the turn-on trigger.
    wake: Callable[[], None] | None = None
    # For a stop: something else wakes the set, which may have no port while off.
    wakeable: bool = False
    cause: object = field(default_factory=CAUSE.get)

    # A caller has been given an error, so the log need not be.
    caller_was_told: bool = field(default=False, init=False)
    _callers: int = field(default=0, init=False)
    _outcome: asyncio.Future[Reply | LGError | None] = field(
        default_factory=asyncio.Future, init=False
    )

    def __str__(self) -> str:
        """Name the request, for the log."""
        return f"request {self.aim.name.lower()}"

    @property
    def on(self) -> bool:
        """Whether the set is to end up on."""
        return self.progress.on

    @property
    def is_relayed(self) -> bool:
        """Whether somebody else sends it: Set ID 0, or the display before a reload."""
        return self.first is not None and self.frame is None

    @property
    def reported(self) -> bool:
        """Whether the callers have been let go."""
        return self._outcome.done()

    @property
    def has_caller(self) -> bool:
        """Whether somebody still waits to hear of it."""
        return self._callers > 0 and not self.reported

    def report(self, outcome: Reply | LGError | None = None) -> None:
        """Let the callers go on. Only the first outcome reaches them."""
        if not self.reported:
            self.caller_was_told = isinstance(outcome, LGError) and self.has_caller
            self._outcome.set_result(outcome)

    def expect_caller(self) -> None:
        """Count a caller, before the request can have any outcome."""
        self._callers += 1

    async def outcome(self, seconds: float | None = None) -> Reply | None:
        """Wait as a counted caller. After `seconds` the request goes on alone."""
        try:
            await asyncio.wait([self._outcome], timeout=seconds)
        finally:
            self._callers -= 1
        outcome = self._outcome.result() if self.reported else None
        if isinstance(outcome, LGError):
            raise outcome
        return outcome

    def continued(self) -> PowerRequest:
        """Return a request with which another display follows this one to its end."""
        aim, progress = Aim.ON if self.on else Aim.OFF, Progress(self.on)
        if not self.reported:
            return PowerRequest(progress, aim, cause=self.cause)
        # A stop gets only its quiet time, as the remote may have undone it.
        if self.progress.acknowledged or not self.on:
            progress.acknowledge()
        aim = self.aim if self.aim is Aim.RESTART else aim
        return PowerRequest(progress, aim, _sent_already, cause=self.cause)


async def _sent_already(_request: PowerRequest) -> None:
    return
