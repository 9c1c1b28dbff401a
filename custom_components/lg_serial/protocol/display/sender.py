"""Takes an action's frames to the lane, in their turn among the power changes."""

from collections.abc import Awaitable, Callable
from contextlib import suppress

from ..bus import Kind, Lane, Takes
from ..codec import Reply
from ..errors import NoReplyError, refusal
from ..models.power_frames import Aim, Frame, aim_of
from ..models.profile import Profile
from .polling import Poller
from .power import PowerSwitch
from .state import CAUSE


class Sender:
    """The way to the wire for everything that an owner asks of one set."""

    def __init__(
        self, lane: Lane, profile: Profile, power: PowerSwitch, poller: Poller
    ) -> None:
        """Keep the parts."""
        self._lane = lane
        self._profile = profile
        self._power = power
        self._poller = poller

    async def command(self, frame: Frame) -> None:
        """Send something that must not happen twice, and raise its NG."""
        if aim_of(frame, self._profile) is Aim.RESTART:
            async with self._power.admit(needs_on=True):
                pass
        check(await self.frame(Kind.ONCE, frame, needs_on=True))

    async def frame(self, kind: Kind, frame: Frame, *, needs_on: bool) -> Reply | None:
        """Send a frame, as a power change if it is one."""
        if self._power.wakes_by(frame):
            with suppress(*() if frame.needs_reply else (NoReplyError,)):
                return await self._lane.submit(kind, frame.command, frame.data)
            return None
        if aim := aim_of(frame, self._profile):
            return await self._power.send(frame, aim)
        return await self.send(kind, frame.command, frame.data, needs_on=needs_on)

    async def send(
        self,
        kind: Kind,
        command: str,
        data: bytes | Callable[[], Awaitable[bytes]],
        *,
        needs_on: bool = True,
        key: str | None = None,
        fence: bool = True,
    ) -> Reply | None:
        """Send a request in its turn. Its data may be worked out only then."""
        async with self._power.admit(needs_on=needs_on):
            answer = self._lane.submit(
                kind,
                command,
                data if isinstance(data, bytes) else await data(),
                key=key,
                fence=fence,
                needs=Takes.ALL,
                cause=CAUSE.get(),
            )
        try:
            return await answer
        except NoReplyError:
            self._poller.request_round()
            raise


def check(reply: Reply | None) -> None:
    """Raise the error of an NG."""
    if reply and not reply.ok:
        raise refusal(reply)
