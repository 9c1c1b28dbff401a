"""One request to change power, and what its callers get to hear of it."""

import asyncio
from collections.abc import Awaitable, Callable
from dataclasses import dataclass, field
from functools import partial

from ...codec import Reply
from ...errors import LGError
from ...models.power_frames import Aim, Frame
from ..state import CAUSE


@dataclass(eq=False, slots=True)
class PowerRequest:
    """A request. Unless a field says otherwise, it is sent as `ka`."""

    # For a toggle, a guess until the set has been looked at.
    on: bool
    aim: Aim
    # A key or a raw command, whose caller wants its reply.
    frame: Frame | None = None
    # Fires the turn-on trigger.
    wake: Callable[[], None] | None = None
    # For a stop: something else wakes the set, which may have no port while off.
    wakeable: bool = False
    # Returns once Set ID 0 has sent the request.
    relay: Callable[[], Awaitable[None]] | None = None

    cause: object = field(default_factory=CAUSE.get)

    # The trigger has fired, and its automation may now use the cable.
    woken: bool = False
    # The set has acknowledged it, so only its owner can have undone it.
    acknowledged: bool = False
    # Somebody asked for the same again after it was sent, and after the trigger fired.
    renewed: bool = False
    wake_again: bool = False
    # A stop for a set so long silent that it is most likely off already.
    likely_moot: bool = False
    # A later request is waiting.
    superseded: asyncio.Event = field(default_factory=asyncio.Event)
    # A caller has been given an error, so the log need not be.
    caller_was_told: bool = False
    _callers: int = 0
    _outcome: asyncio.Future[Reply | LGError | None] = field(
        default_factory=asyncio.Future
    )

    def __str__(self) -> str:
        """Name the request, for the log."""
        return f"request {self.aim.name.lower()}"

    @property
    def reported(self) -> bool:
        """Whether the callers have been let go."""
        return self._outcome.done()

    def report(self, outcome: Reply | LGError | None = None) -> None:
        """Let the callers go on. Only the first outcome reaches them."""
        if not self.reported:
            self._outcome.set_result(outcome)
            self.caller_was_told = isinstance(outcome, LGError) and self._callers > 0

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

    def renew(self) -> None:
        """Take another request for the same thing."""
        self.renewed = self.wake_again = self.reported

    def take_renewal(self) -> bool:
        """Return whether it was asked for again. If so, it counts as unsent."""
        renewed, self.renewed = self.renewed, False
        self.acknowledged &= not renewed
        return renewed

    def continued(self) -> PowerRequest:
        """Return a request that follows this one, which has been sent, to its end."""
        aim = Aim.ON if self.on else Aim.OFF
        return PowerRequest(
            self.on,
            self.aim if self.aim is Aim.RESTART else aim,
            relay=partial(asyncio.sleep, 0),
            cause=self.cause,
            # A stop gets only its quiet time, as the remote may have undone it.
            acknowledged=self.acknowledged or not self.on,
        )

    def wake_up(self) -> None:
        """Fire the turn-on trigger."""
        assert self.wake
        self.woken, self.wake_again = True, False
        self.wake()
