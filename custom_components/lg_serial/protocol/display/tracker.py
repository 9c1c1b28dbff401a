"""Turns one set's answers into its state."""

from dataclasses import dataclass

from ..bus import Lane
from ..codec import Reply, Request
from ..models.commands import KEY_COMMAND, POWER, SOURCE, SOURCES, Setting, Value
from ..models.profile import Profile
from ..models.relations import DEPENDENTS, keys_changed_by, pauses_after
from .actions import Keypad
from .polling import Poller
from .power import Event, Hold, PowerReader, PowerSwitch, Readiness
from .state import Store

type _Changes = dict[str, Value | None]


@dataclass(eq=False)
class Tracker:
    """Listens on a lane, so the state follows the wire's order and not the callers'."""

    _lane: Lane
    _profile: Profile
    _store: Store
    _reader: PowerReader
    _poller: Poller
    _power: PowerSwitch
    _readiness: Readiness
    _keypad: Keypad

    def answered(self, request: Request, reply: Reply | None) -> None:
        """Update the state from an answer."""
        assert reply
        # This is noted before power is, or a set that says "standby" would for a
        # moment look like a silent one.
        self._store.update({}, answering=True)
        changes: _Changes = {}
        for key, setting in self._profile.by_command.get(request.command, {}).items():
            if (value := setting.decode(reply)) is not None:
                self._note_power(request, key, value)
            if key == POWER:
                continue
            # A set may say OK to a key while it takes nothing else, so only a setting
            # shows that it is ready.
            if reply.ok:
                self._readiness.heard_value(key, was_read=request.is_read)
            if request.data == setting.query and key not in self._store.assumed:
                changes |= self._read(key, setting, reply)
            elif setting.writable and not request.is_read and value is not None:
                changes[key] = value
        if self._store.state.power is False:
            changes = {
                k: v for k, v in changes.items() if self._store.outlasts_standby(k)
            }
        if reply.ok and not request.is_read:
            self._took(request)
        self._apply(changes, written=not request.is_read)

    def _took(self, request: Request) -> None:
        """Note a write that the set is carrying out."""
        keys = keys_changed_by(self._profile, request.command, request.data)
        self._store.expect(keys - {POWER}, request.cause)
        if request.command == KEY_COMMAND and self._profile.keys:
            self._keypad.note(request.data[0])
        if pauses_after(self._profile, request.command, request.data):
            self._readiness.begin(Hold.SWITCH)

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
        if value is not None or self._is_up:
            self._poller.answered(key)
        if value is None and (key in self._store.lasting or not self._is_up):
            return {}
        if value is None and key in self._store.state.values:
            self._poller.insist(key)
        return {key: value}

    @property
    def _is_up(self) -> bool:
        """Whether an NG is about the value, and not about the set's power."""
        state = self._store.state
        return bool(state.power) and state.ready and not self._power.changing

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
                self._store.expect(DEPENDENTS[key], self._store.expected.get(key))
            if key in SOURCES:
                is_back = old is None
                # What the other input command last said is out of date too.
                changes |= {k: new for k in SOURCES if k in before.values}
        self._drop(stale, changes, answering=True)
        if is_back:
            self._poller.read_unknown(also=DEPENDENTS[SOURCE])

    def _drop(self, stale: set[str], changes: _Changes, **flags: bool) -> None:
        """Forget stale values, and have them read again."""
        stale = stale - self._store.assumed
        if stale:
            self._poller.insist(*stale & self._store.state.values.keys())
        self._store.update(changes | dict.fromkeys(stale), **flags)
        if stale:
            self._poller.read_twice(stale)

    def heard_stray(self, reply: Reply) -> None:
        """Pass on a reply that nothing waited for."""
        self._power.heard_stray(reply)

    def overheard(self, request: Request) -> None:
        """Catch up with a write that reached the set, whose answer was not heard."""
        if request.is_read or self._store.state.power is False:
            return
        if request.command not in self._profile.by_command:
            # It may have been a key, which can change anything.
            self._poller.request_round()
        self._took(request)
        known = self._store.state.values
        presumed = presumed_values(self._profile, request)
        stale = {key for key in presumed if presumed[key] != known.get(key)}
        stale.update(*(DEPENDENTS.get(key, ()) for key in list(stale)))
        self._store.expect(stale, request.cause)
        assumed = presumed.keys() & self._store.assumed
        self._drop(stale, {key: presumed[key] for key in assumed})
        self._poller.read_again(*presumed)

    def port_changed(self) -> None:
        """Forget what was read through a lost port, and read it again on its return."""
        self._store.update({}, reachable=False, answering=False)
        self._reader.note(Event.PORT_CHANGED)
        self._store.update({}, reachable=not self._lane.link.fault)
        self._poller.request_round()


def presumed_values(profile: Profile, request: Request) -> dict[str, Value]:
    """Return the values, other than power, that a set has if it took a write."""
    reply = Reply(request.letter, request.set_id, True, request.data.hex())
    settings = profile.by_command.get(request.command, {})
    values = {key: settings[key].decode(reply) for key in settings.keys() - {POWER}}
    return {key: value for key, value in values.items() if value is not None}
