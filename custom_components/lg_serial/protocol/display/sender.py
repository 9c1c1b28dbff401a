"""Sends an action's frames: those for power to the switch, the rest to the room."""

from contextlib import suppress
from dataclasses import dataclass

from ..bus import Kind, Lane
from ..codec import Reply
from ..errors import NoReplyError, refusal
from ..models.power_frames import Aim, Frame, aim_of
from ..models.profile import Profile
from .calls import Outgoing
from .dispatch import Dispatcher
from .polling import Poller
from .power import PowerSwitch


@dataclass(eq=False)
class Sender:
    """The way to the wire for everything that an owner asks of one set."""

    _lane: Lane
    _profile: Profile
    _power: PowerSwitch
    _dispatcher: Dispatcher
    _poller: Poller

    async def command(self, frame: Frame) -> None:
        """Send something that must not happen twice, and raise its NG."""
        if aim_of(frame, self._profile) is Aim.RESTART:
            await self._dispatcher.make_sure_it_is_on()
        check(await self.frame(Kind.ONCE, frame, needs_on=True))

    async def frame(self, kind: Kind, frame: Frame, *, needs_on: bool) -> Reply | None:
        """Send a frame, as a power change if it is one."""
        if self._power.wakes_by(frame):
            with suppress(*() if frame.needs_reply else (NoReplyError,)):
                return await self._lane.submit(kind, frame.command, frame.data)
            return None
        if aim := aim_of(frame, self._profile):
            return await self._power.send(frame, aim)
        return await self.send(Outgoing(kind, *frame[:2], needs_on=needs_on))

    async def send(self, frame: Outgoing) -> Reply | None:
        """Send a frame in its turn. Silence may mean that the set has gone off."""
        try:
            return await self._dispatcher.send(frame)
        except NoReplyError:
            self._poller.request_round()
            raise


def check(reply: Reply | None) -> None:
    """Raise the error of an NG."""
    if reply and not reply.ok:
        raise refusal(reply)
