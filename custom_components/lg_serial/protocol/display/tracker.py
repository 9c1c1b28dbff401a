"""Turns one set's answers into its state."""

import asyncio

from ..bus import Lane
from ..codec import ALL_SETS, Reply, Request
from ..models.commands import POWER, SOURCES, Setting, Value
from ..models.profile import Profile
from ..models.relations import DEPENDENTS
from .polling import Poller
from .power import Event, PowerReader, PowerSwitch
from .state import Store

# Seconds. A set that answers at once goes straight from unavailable to its state.
_FIRST_ANSWER = 0.25

type _Changes = dict[str, Value | None]


class Tracker:
    """Listens on a lane, so the state follows the wire's order and not the callers'."""

    def __init__(
        self,
        lane: Lane,
        profile: Profile,
        store: Store,
        reader: PowerReader,
        poller: Poller,
        power: PowerSwitch,
    ) -> None:
        """Keep the parts that an answer affects."""
        self._lane = lane
        self._profile = profile
        self._store = store
        self._reader = reader
        self._poller = poller
        self._power = power
        self._opening: asyncio.TimerHandle | None = None

    def close(self) -> None:
        """Stop waiting for a first answer."""
        if self._opening:
            self._opening.cancel()

    def answered(self, request: Request, reply: Reply | None) -> None:
        """Update the state from an answer, or from a write to all sets."""
        heard, reply = reply is not None, reply or _presumed_reply(request)
        changes: _Changes = {}
        for key, setting in self._profile.by_command.get(request.command, {}).items():
            value = setting.decode(reply)
            if heard and value is not None:
                self._note_power(request, key, value)
            if key == POWER:
                continue
            if request.data == setting.query and key not in self._store.assumed:
                changes |= self._read(key, setting, reply)
            elif setting.writable and not request.is_read and value is not None:
                changes[key] = value
        if self._store.state.power is False and heard:
            changes = {k: v for k, v in changes.items() if k in self._store.lasting}
        self._apply(changes, written=not request.is_read)

    def _note_power(self, request: Request, key: str, value: Value) -> None:
        if key != POWER:
            self._reader.note(Event.GAVE_VALUE if request.is_read else Event.TOOK_WRITE)
        elif request.is_read:
            self._reader.note(Event.SAID_ON if value else Event.SAID_STANDBY)

    def _read(self, key: str, setting: Setting, reply: Reply) -> _Changes:
        value = setting.decode(reply)
        # A plain NG means "not now". A value out of range may be line noise.
        if value is None and (reply.ok or reply.busy):
            self._poller.failed(key)
            return {}
        self._poller.answered(key)
        return (
            {key: value} if value is not None or key not in self._store.lasting else {}
        )

    def _apply(self, changes: _Changes, *, written: bool) -> None:
        """Store new values, and drop those that they put out of date."""
        before = self._store.state
        stale: set[str] = set()
        is_back = False
        for key in changes.keys() & DEPENDENTS.keys():
            shown = before.source_key if key in SOURCES else key
            old, new = before.values.get(shown), changes[key]
            if new in (None, old) or not (written or key == shown):
                continue
            if written or old is not None:
                stale.update(DEPENDENTS[key])
            if key in SOURCES:
                is_back = old is None
                # What the other input command last said is out of date too.
                changes |= {k: new for k in SOURCES if k in before.values}
        changes |= dict.fromkeys(stale - before.assumed)
        self._store.update(changes, reachable=True, answering=True)
        if stale:
            self._poller.read_twice(stale)
        if is_back:
            self._poller.read_unknown()

    def heard_stray(self, reply: Reply) -> None:
        """Pass on a reply that nothing waited for."""
        self._power.heard_stray(reply)

    def overheard(self, request: Request) -> None:
        """Catch up with a write to all sets, whose outcome nobody heard."""
        if request.is_read:
            return
        settings = self._profile.by_command.get(request.command, {})
        if not settings:
            # A key, perhaps.
            self._poller.request_round()
        for key in settings.keys() - {POWER}:
            value = settings[key].decode(_presumed_reply(request))
            if key not in self._store.assumed:
                self._poller.read_again(key)
            elif value is not None and self._store.state.power is not False:
                self._store.update({key: value})

    def port_changed(self) -> None:
        """Forget what was read through a lost port, and read it again on its return."""
        self.close()
        is_open = not self._lane.link.fault
        # Set ID 0 never answers, so an open port is all there is to know.
        at_once = is_open and self._lane.set_id == ALL_SETS
        self._store.forget(None, reachable=at_once, answering=False)
        self._reader.note(Event.PORT_CHANGED)
        if is_open and not at_once:
            # Home Assistant skips what is unavailable, so this cannot wait long.
            self._opening = asyncio.get_running_loop().call_later(
                _FIRST_ANSWER, lambda: self._store.update({}, reachable=True)
            )
        self._poller.request_round()


def _presumed_reply(request: Request) -> Reply:
    return Reply(request.letter, ALL_SETS, not request.is_read, request.data.hex())
