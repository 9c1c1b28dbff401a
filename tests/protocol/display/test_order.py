"""Every sequence of events up to some length, played on the pure order of actions.

ORDER_DEPTH=7 in the environment plays longer sequences. With `-s`, the test prints
how many states it has covered.
"""

from dataclasses import dataclass, field
import os
import pickle

import pytest

from custom_components.lg_serial.protocol.bus import Kind
from custom_components.lg_serial.protocol.codec import Reply
from custom_components.lg_serial.protocol.display.actions.calls import (
    Call,
    Keys,
    Outgoing,
    Snapshot,
    Status,
)
from custom_components.lg_serial.protocol.display.actions.order import Order
from custom_components.lg_serial.protocol.display.state import DisplayState
from custom_components.lg_serial.protocol.errors import NoReplyError, Reason

DEPTH = int(os.environ.get("ORDER_DEPTH", "5"))
LIMIT = 60
# What each kind of call writes, and whether that is a fence. A key writes nothing.
KINDS = {"volume": False, "backlight": False, "source": True, "": True}
OK, NG = (Reply("x", 1, ok, "00") for ok in (True, False))
STATES = {
    "ready": DisplayState(),
    "starting": DisplayState(ready=False, booting=True),
}


def never(call):
    return False


@dataclass
class World:
    """An order, the set and room around it, and the record that is checked."""

    state: str
    # A request for off waits for the line, or is being carried out.
    off: str = ""
    trial: float | None = None
    # Calls by their number, which is also their place and their frame's data.
    calls: dict = field(default_factory=dict)
    outcomes: dict = field(default_factory=dict)
    left: set = field(default_factory=set)
    sent: list = field(default_factory=list)
    taken: list = field(default_factory=list)
    # The calls up to this number were asked before the latest off.
    before_off: int = 0

    def __post_init__(self):
        """Make the order."""
        self.order = Order(self.tell)

    def tell(self, call, outcome):
        """Take an outcome, and check it."""
        assert call.place not in self.outcomes, "a call ends only once"
        assert call.place not in self.left, "a caller that has left hears nothing"
        self.outcomes[call.place] = outcome
        if outcome is None or outcome is OK:
            later = [n for n in self.taken if n >= call.place and self.same(n, call)]
            assert later, "success means that the set took this value or a later one"

    def same(self, number, call):
        """Whether a numbered call is this one, or writes the same value."""
        return number == call.place or (call.key and self.calls[number].key == call.key)

    @property
    def seen(self):
        """The snapshot of the set."""
        on = not self.off
        state = STATES[self.state]
        return Snapshot(state, not on, True, on, False, LIMIT, self.trial, never)

    @property
    def on_the_wire(self):
        """The turn whose frame waits for its answer."""
        return self.order.turn

    def events(self):
        """Return all that can happen next."""
        events = [("arrive", key) for key in KINDS]
        events += [("leave", call.place) for call in self.order.calls]
        if self.on_the_wire:
            events += [("answer", how) for how in ("ok", "ng", "silence")]
        elif self.offered:
            events.append(("transmit",))
        if self.off == "sent":
            events.append(("start",))
        elif not self.off:
            events.append(("turn_off",))
        if self.state == "starting" and not self.off:
            events += [("get_ready",), ("permit_trial",)]
            events += [("run_out",)] * bool(self.order.calls)
        return events

    def arrive(self, key):
        """Make a call, which asks for its one frame."""
        number = len(self.calls) + 1
        call = self.calls[number] = Call(key, place=number)
        self.order.add(call)
        kind = Kind.REPEATABLE if key else Kind.ONCE
        call.keys = Keys.NONE if key else Keys.OTHERS
        data, slot = bytes([number]), key or None
        frame = Outgoing(kind, "xx", data, slot, KINDS[key], may_be_tried=bool(key))
        self.order.ask(call, frame, self.seen)

    def leave(self, number):
        """Have a caller leave."""
        self.left.add(number)
        self.order.withdraw(self.calls[number])

    def transmit(self):
        """Put the chosen frame on the wire, and check that it may go."""
        turn = self.offered
        number, call = turn.frame.data[0], turn.call
        assert number not in self.left, "nothing is sent for a caller that has left"
        assert number > self.before_off or self.off == "waiting", "after an off"
        if self.state != "ready":
            is_overdue = any(c.waited >= LIMIT for c in (call, *turn.replaced))
            assert is_overdue or (call.key and self.trial), "a key is never tried"
        keys = [n for n in self.sent if not self.calls[n].key]
        assert call.key or number > max(keys, default=0), "keys keep their order"
        self.sent.append(number)
        self.order.begin(turn)

    def answer(self, how):
        """End the frame on the wire, and check the order of what the set takes."""
        number = self.order.turn.frame.data[0]
        if how == "ok":
            call = self.calls[number]
            for other in (self.calls[n] for n in self.taken if n > number):
                keys = {call.key, other.key}
                assert keys in ({"volume", "source"}, {"volume", "backlight"}), (
                    "only the volume passes another setting, and nothing passes a key"
                )
            self.taken.append(number)
        outcome = {"ok": OK, "ng": NG, "silence": NoReplyError(Reason.SILENCE)}[how]
        self.order.finish(outcome, self.seen)

    def turn_off(self):
        """Ask for off."""
        self.order.make_way_for_power(self.seen)
        self.order.turn_off(Reason.TURNED_OFF, None)
        self.off, self.before_off = "waiting", len(self.calls)

    def start(self):
        """Have the set start again after an off."""
        self.off, self.state, self.trial = "", "starting", None

    def get_ready(self):
        """Have the set show that it is ready."""
        self.state, self.trial = "ready", None

    def permit_trial(self):
        """Allow one more write to be tried."""
        self.trial = len(self.sent) + 1.0

    def run_out(self):
        """Let more time pass than a start may take."""
        for call in self.order.calls:
            call.waited = LIMIT + 5

    def settle(self):
        """Do what the room does after each event, and check what must then hold."""
        self.offered = self.order.choose(self.seen)
        self.order.calls[:] = [call for call in self.order.calls if call.frame]
        if self.off == "waiting" and not (self.offered or self.on_the_wire):
            self.off = "sent"
        waiting = {call.place for call in self.order.calls}
        assert waiting | self.left | self.outcomes.keys() == self.calls.keys()
        if self.state == "ready" and not self.off and waiting:
            assert self.offered or self.on_the_wire, "a ready set has a next call"
        for call in self.order.calls:
            is_next = self.offered and call in (
                self.offered.call,
                *self.offered.replaced,
            )
            assert call.wait or is_next or call.status is Status.SENT, "says why"

    def run_to_the_end(self):
        """Let the set get ready and answer everything. Every call must then end."""
        for _ in range(4 * len(self.calls) + 4):
            if self.on_the_wire:
                self.answer("ok")
            elif self.offered:
                self.transmit()
            elif self.off:
                self.start()
            elif self.state != "ready":
                self.get_ready()
            else:
                break
            self.settle()
        assert self.left | self.outcomes.keys() == self.calls.keys(), "every call ends"

    def fingerprint(self):
        """Return all that the future depends on, so that equal states are seen once."""
        turn = self.order.turn
        return (
            (self.state, self.off, self.trial, self.before_off),
            tuple(
                (c.key, c.status, c.is_ahead, c.waited, bool(c.ended), bool(c.frame))
                for c in self.calls.values()
            ),
            turn and (turn.call.place, turn.trial),
            (tuple(self.sent), tuple(self.taken), frozenset(self.left)),
        )


def copy_of(world):
    return pickle.loads(pickle.dumps(world))


@pytest.mark.parametrize("state", STATES)
def test_every_sequence_of_events_keeps_the_rules(state):
    first = World(state)
    first.settle()
    seen, frontier = {first.fingerprint()}, [(first, ())]
    for _ in range(DEPTH):
        worlds, frontier = frontier, []
        for before, story in worlds:
            for event in before.events():
                world = copy_of(before)
                try:
                    getattr(world, event[0])(*event[1:])
                    world.settle()
                    if (fingerprint := world.fingerprint()) not in seen:
                        seen.add(fingerprint)
                        frontier.append((copy_of(world), (*story, event)))
                        world.run_to_the_end()
                except AssertionError as err:
                    pytest.fail(f"{err} after {(*story, event)}")
    print(f"From {state}, sequences of {DEPTH} events reach {len(seen):,} states")  # noqa: T201
    assert len(seen) > 4**DEPTH
