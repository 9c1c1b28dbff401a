"""Writes one set's settings, and knows which writes still wait."""

from dataclasses import replace

from ..bus import Kind
from ..errors import NoReplyError, Reason, RefusedError
from ..models.commands import SOURCE, SOURCES, Value
from ..models.profile import Profile
from ..models.relations import DEPENDENTS
from .calls import Outgoing
from .polling import Poller
from .sender import Sender, check
from .state import Store


class Writer:
    """Turns a setting and a value into frames."""

    def __init__(
        self, profile: Profile, store: Store, sender: Sender, poller: Poller
    ) -> None:
        """Start with nothing asked for."""
        self._profile = profile
        self._store = store
        self._sender = sender
        self._poller = poller
        # What callers have asked for and the set has not yet acknowledged.
        self._asked: dict[str, Value] = {}

    @property
    def coming(self) -> dict[str, Value]:
        """The values as they will be once the writes that wait are done."""
        return {**self._store.state.values, **self._asked}

    def has(self, key: str) -> bool:
        """Whether the set has such a setting."""
        return key in self._profile.settings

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
        for key in self.source_keys(name) or [SOURCE]:
            for value in (name, *self._profile.settings[key].instead.get(name, ())):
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
            slot=SOURCE if key in SOURCES else self._profile.slot(key),
            fence=setting.fence or key in DEPENDENTS,
        )
        self._asked[key] = value
        try:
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
            if self._asked.get(key) == value:
                del self._asked[key]
