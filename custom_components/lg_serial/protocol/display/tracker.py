"""Turns one set's answers into its state."""

from ..bus import Lane
from ..codec import ALL_SETS, Reply, Request
from ..models.commands import POWER, POWER_COMMAND, SOURCES, Setting, Value
from ..models.profile import Profile
from .polling import Poller
from .power import Power
from .state import Store

type _Changes = dict[str, Value | None]


class Tracker:
    """Listens on a lane, so the state follows the wire's order and not the callers'."""

    def __init__(
        self, lane: Lane, profile: Profile, store: Store, poller: Poller, power: Power
    ) -> None:
        """Keep the parts that an answer affects."""
        self._lane = lane
        self._profile = profile
        self._store = store
        self._poller = poller
        self._power = power

    def answered(self, request: Request, reply: Reply | None) -> None:
        """Update the state from an answer, or from a write to all sets."""
        reply = reply or _presumed_reply(request)
        changes: _Changes = {}
        for key, setting in self._profile.by_command.get(request.command, {}).items():
            if request.data == setting.query and key not in self._store.assumed:
                changes |= self._read(key, setting, reply)
            elif setting.writable and not request.is_read:
                value = setting.decode(reply)
                changes |= {} if value is None else {key: value}
        if changes.get(POWER) is False:
            self._store.forget(False, reachable=True, answering=True)
        else:
            changes |= self._consequences(changes, written=not request.is_read)
            self._store.update(changes, reachable=True, answering=True)

    def _read(self, key: str, setting: Setting, reply: Reply) -> _Changes:
        value = setting.decode(reply)
        # A plain NG means "not now". A value out of range may be line noise.
        unusable = value is None and (reply.ok or reply.busy)
        if unusable and key != POWER:
            self._poller.failed(key)
            return {}
        self._poller.answered(key)
        if key == POWER and value is None:
            # A set that gives other values is on, whatever it says to this.
            if self._store.state.values.keys() - self._store.assumed - {POWER}:
                return {POWER: True}
            if unusable:
                return {}
        return {key: value}

    def _consequences(self, changes: _Changes, *, written: bool) -> _Changes:
        before = self._store.state
        keys = SOURCES if written else (before.source_key,)
        source = next((changes[key] for key in keys if key in changes), None)
        switched = source is not None and source != before.values.get(before.source_key)
        # Sets keep their picture settings per input.
        if switched or (changes.get(POWER) and not before.power):
            self._poller.read_all_again()
        # What the other input command last said is out of date too.
        return {key: source for key in SOURCES if switched and key in before.values}

    def overheard(self, request: Request) -> None:
        """Catch up with a write to all sets, whose outcome nobody heard."""
        if request.is_read:
            return
        if request.command == POWER_COMMAND:
            self._power.follow(request.data != b"\0")
            return
        for key, setting in self._profile.by_command.get(request.command, {}).items():
            if key not in self._store.assumed:
                self._poller.read_again(key)
            elif (value := setting.decode(_presumed_reply(request))) is not None:
                self._store.update({key: value})
        self._poller.request_round()

    def port_changed(self) -> None:
        """Forget what was read through a lost port, and read it again on its return."""
        # Set ID 0 never answers, so an open port is all there is to know.
        reachable = self._lane.set_id == ALL_SETS and not self._lane.link.fault
        self._store.forget(None, reachable=reachable, answering=False)
        self._poller.request_round()


def _presumed_reply(request: Request) -> Reply:
    return Reply(request.letter, ALL_SETS, not request.is_read, request.data.hex())
