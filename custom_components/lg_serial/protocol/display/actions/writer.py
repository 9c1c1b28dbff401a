"""Writes one set's settings, and knows which writes still wait."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import dataclass, field, replace

from ...bus import Kind
from ...errors import NoReplyError, Reason, RefusedError
from ...models.commands import SOURCE, SOURCES, Value
from ...models.profile import Profile
from ...models.relations import DEPENDENTS
from ..polling import Poller
from ..state import Store
from .calls import Outgoing
from .room import WaitingRoom
from .sender import Sender, check


@dataclass(eq=False)
class Writer:
    """Turns a setting and a value into frames."""

    _profile: Profile
    _store: Store
    _sender: Sender
    _room: WaitingRoom
    _poller: Poller
    # What callers have asked for and the set has not yet acknowledged, in order.
    _asked: list[tuple[str, Value]] = field(default_factory=list, init=False)

    @property
    def coming(self) -> dict[str, Value]:
        """The values as they will be once the writes that wait are done."""
        return {**self._store.state.values, **dict(self._asked)}

    def has(self, key: str) -> bool:
        """Whether the set has such a setting."""
        return key in self._profile.settings

    def slot(self, key: str) -> str:
        """Return the value on the set that a setting is written to."""
        return SOURCE if key in SOURCES else self._profile.slot(key)

    async def read(self, key: str) -> None:
        """Read a setting in its turn among the writes."""
        setting = self._profile.settings[key]
        assert setting.query
        await self._sender.send(
            Outgoing(Kind.REPEATABLE, setting.command, setting.query)
        )

    def source_keys(self, name: str) -> list[str]:
        """Return the settings that can select an input, the working one first."""
        settings, working = self._profile.settings, self._store.state.source_key
        keys = [key for key in SOURCES if self.has(key) and settings[key].offers(name)]
        return sorted(keys, key=lambda key: key != working)

    async def select_source(self, name: str) -> None:
        """Change the input, with whichever command and code the set takes."""
        errors: list[RefusedError | NoReplyError] = []
        with self._room.keeping_turn():
            for key in self.source_keys(name) or [SOURCE]:
                others = self._profile.settings[key].instead.get(name, ())
                for value in (name, *others):
                    try:
                        return await self.write(key, value)
                    except (RefusedError, NoReplyError) as err:
                        errors.append(err)
                        if err.reason not in (Reason.REFUSED, Reason.UNSUPPORTED):
                            break
            raise errors[0]

    async def write(self, key: str, value: Value) -> None:
        """Change a setting."""
        setting = self._profile.settings[key]
        frame = Outgoing(
            Kind.REPEATABLE,
            setting.command,
            setting.encode(value, self.coming),
            slot=self.slot(key),
            fence=setting.fence or key in DEPENDENTS,
            may_be_tried=True,
        )
        self._asked.append((key, value))
        try:
            with self._room.keeping_turn() if setting.unlocked_by else nullcontext():
                reply = await self._sender.send(frame)
                if reply and not reply.ok and setting.unlocked_by:
                    unlock = Outgoing(Kind.ONCE, setting.command, setting.unlocked_by)
                    await self._sender.send(unlock)
                    reply = await self._sender.send(replace(frame, kind=Kind.ONCE))
                check(reply)
        except NoReplyError:
            # Perhaps only the acknowledgement was lost.
            self._poller.read_again(key)
            raise
        finally:
            self._asked.remove((key, value))

    async def write_frames(self, frames: Sequence[tuple[str, bytes]]) -> None:
        """Write several frames that belong together, such as those for a video wall."""
        with self._room.keeping_turn():
            for frame in frames:
                outgoing = Outgoing(Kind.REPEATABLE, *frame, may_be_tried=True)
                check(await self._sender.send(outgoing))
