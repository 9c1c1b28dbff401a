"""Hands each of an action's frames to the power switch or to the waiting room."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from dataclasses import dataclass

from ...bus import Kind, Lane
from ...codec import Reply
from ...errors import NoReplyError, NotSentError, PortError, Reason, refusal
from ...models.power_frames import Aim, Frame, aim_of
from ...models.profile import Profile
from ..polling import Poller
from ..power import PowerReader, PowerSwitch, State
from ..signal import Signal
from .calls import Outgoing
from .order import MayBeOffError
from .room import WaitingRoom

# A script that does not wait for its steps may call `turn_on` just after an action.
# An action for a set that is off waits this many seconds for that.
_GRACE = 0.5


@dataclass(eq=False)
class Sender:
    """The way to the wire for everything that an owner asks of one set."""

    _lane: Lane
    _profile: Profile
    _reader: PowerReader
    _power: PowerSwitch
    _room: WaitingRoom
    _poller: Poller
    _signal: Signal

    async def command(self, frame: Frame) -> None:
        """Send something that must not happen twice, and raise its NG."""
        if aim_of(frame, self._profile) is Aim.RESTART:
            await self._make_sure_it_is_on()
        check(await self.frame(Kind.ONCE, frame, needs_on=True))

    async def frame(self, kind: Kind, frame: Frame, *, needs_on: bool) -> Reply | None:
        """Send a frame, as a request for power if it changes power."""
        if self._power.wakes_by(frame):
            with suppress(*() if frame.needs_reply else (NoReplyError,)):
                return await self._lane.submit(kind, frame.command, frame.data)
            return None
        if aim := aim_of(frame, self._profile):
            return await self._power.send(frame, aim)
        return await self.send(Outgoing(kind, *frame[:2], needs_on=needs_on))

    async def send(self, frame: Outgoing) -> Reply | None:
        """Send a frame in its turn, and return the set's OK or NG."""
        with self._room.call():
            while True:
                try:
                    return await self._room.send(frame)
                except MayBeOffError:
                    await self._make_sure_it_is_on()
                except NoReplyError:
                    # The set may have gone off, which the next poll will show.
                    self._poller.request_round()
                    raise

    @asynccontextmanager
    async def turn(
        self, slot: str | None = None, *, needs_on: bool = True
    ) -> AsyncIterator[bool]:
        """Wait until the set is ours alone, for a block that must look before it sends.

        A block that is going to write a `slot` is given False if a newer write to that
        slot has gone in its place.
        """
        with self._room.keeping_turn() as call:
            await self.send(
                Outgoing(Kind.ONCE, slot=slot, fence=not slot, needs_on=needs_on)
            )
            yield self._room.has_turn(call)

    async def _make_sure_it_is_on(self) -> None:
        """Fail, unless the set turns out to be on or somebody turns it on."""
        power, link = self._power, self._lane.link
        grace = _GRACE if power.heading is False or link.fault else 0
        if await self._room.until(lambda: power.may_take_actions, grace):
            return
        if power.changing:
            raise NotSentError(Reason.IS_OFF)
        if link.fault:
            raise PortError(link.fault)
        # Its remote may have started it since the last poll. A set that was talking
        # in standby, and is silent now, is given the time to come up.
        wait = self._reader.belief.state is State.STANDBY
        reading = asyncio.create_task(self._reader.is_on_now(wait=wait))
        reading.add_done_callback(self._reading_is_over)
        try:
            await self._room.until(lambda: reading.done() or power.changing)
        finally:
            reading.cancel()
        if not power.may_take_actions:
            raise NotSentError(Reason.IS_OFF)

    def _reading_is_over(self, reading: asyncio.Task[bool]) -> None:
        # A request for power withdraws the reads, and then says what the set is doing.
        with suppress(asyncio.CancelledError, NotSentError):
            reading.result()
        self._signal.notify()


def check(reply: Reply | None) -> None:
    """Raise the error of an NG."""
    if reply and not reply.ok:
        raise refusal(reply)
