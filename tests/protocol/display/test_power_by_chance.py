"""Any set, asked anything in any order, with an owner at the remote and a bad cable.

POWER_SEEDS=5000 in the environment runs more evenings, and 943-944 runs only one.
"""

import asyncio
from contextlib import suppress
import os
from random import Random

import pytest

from custom_components.lg_serial.protocol import PROFILES, Bus, Display, LGError
from custom_components.lg_serial.protocol.codec import Reply
from simulator import TV, Cable, Fault
from tests.helpers.rig import now
from tests.helpers.wire import Wire

SEEDS = range(*map(int, os.environ.get("POWER_SEEDS", "160").split("-")))
BATCHES = max(4, len(SEEDS) // 200)
STEPS = ["ask"] * 4 + ["remote"] * 3 + ["key", "raw", "all", "lose", "lose", "volume"]
STEPS += ["toggle", "restart", "gap", "gap", "input", "menu"]
# Values that are followed, with their commands. Sets keep the last for each input.
WATCHED = {"source": "xb", "volume": "kf", "balance": "kt", "contrast": "kg"}


def draw_set(random):
    tv = TV(random.choice(["webos", "lp1d", "signage"]), on=random.random() < 0.5)
    standby = random.choice(["silent", "answering", "ng"])
    tv.silent_in_standby = standby == "silent"
    tv.refuses_power_read_in_standby = standby == "ng"
    tv.ignored = {"ka ff"} if random.random() < 0.2 else set()
    tv.acknowledges_after_start = random.random() < 0.3
    tv.refuses_needless_power = random.random() < 0.3
    tv.start_time = random.choice([1.2, 4.4, 8, 12])
    tv.stop_time = random.choice([2, 6])
    tv.gives_values_in_standby = tv.name == "signage" and standby == "answering"
    if tv.gives_values_in_standby:
        tv.ignored = set()
    tv.refuses_reads = random.random() < 0.12
    if tv.refuses_reads:
        tv.start_time = min(tv.start_time, 8)
    elif random.random() < 0.2 and not tv.ignored:
        tv.set_pace("slow")
    return tv


class Evening:
    """One set, and everything that happens to it."""

    def __init__(self, seed):
        """Draw the set's habits and the owner's options."""
        self.random = random = Random(seed)
        self.tv = draw_set(random)
        self.settle = random.choice([None, None, 8, 11, 20])
        self.has_trigger = random.random() < 0.35
        self.interval = random.choice([2, 2, 30])
        self.story = [
            f"seed {seed}:",
            f"{self.tv.name} {self.tv.start_time}/{self.settle}",
        ]
        # How the set must end. None where either is right.
        self.wanted = self.tv.is_on
        self.complaints = []
        self.shown = []
        # Each of these may change the shown state once.
        self.causes = 1
        self.misfires = 0
        self.heard_in_standby = self.gave_a_value = self.unseen_start = False
        self.pressed_at = self.gap_ends = -99
        # The frame whose acknowledgement ends the request, if it is that plain.
        self.ends_with = None
        # By key: the value last shown, and what the set has held since.
        self.values, self.held = {}, {key: [] for key in WATCHED}
        self.wrong = []
        # Whether the owner's remote may have left a set other than it is assumed.
        self.unseen = self.tv.refuses_reads

    async def run(self):
        """Live through it, checking whenever things have calmed down."""
        self.cable, self.began = Cable(self.tv), now()
        self.cable.bytewise, self.cable.on_reply = False, self.replied
        self.cable.on_request = self.requested
        bus = Bus(wire := Wire(self.cable))
        self.wire, self.bus = wire, bus
        await bus.start()
        profile = PROFILES[self.tv.name].corrected(
            inputs={}, reverse_mute=False, standard=None, settle=self.settle
        )
        self.display, self.all_sets = Display(bus, 1, profile), Display(bus, 0, profile)
        self.display.set_wakeable(self.has_trigger)
        self.round_due = asyncio.Event()
        self.display.listen(self.changed, self.round_due.set, self.warned)
        self.all_sets.listen(lambda: None, lambda: None, self.warned)
        polling = asyncio.create_task(self.poll())
        try:
            await asyncio.sleep(self.random.choice([0, 10]))
            for _ in range(self.random.randint(1, 2)):
                for _ in range(self.random.randint(1, 5)):
                    await self.step()
                    await asyncio.sleep(self.random.choice([0, 0, 1, 3, 9]))
                await self.check()
        finally:
            polling.cancel()
            await self.display.close()
            await self.all_sets.close()
            await bus.close()

    async def check(self):
        """Wait for the end of all changes, and for a poll after it."""
        display, tv = self.display, self.tv
        async with asyncio.timeout(900):
            while display.power.changing or not (tv.is_listening and tv.is_ready):  # noqa: ASYNC110
                await asyncio.sleep(1)
        await asyncio.sleep(self.interval * (1 + len(tv.faults)) + 14)
        story = " ".join(self.story)
        # A set that acknowledged a start, and was off again before it gave its
        # first value, cannot be told from one that answers no read.
        assumed = tv.refuses_reads or (
            not self.gave_a_value and "power" in display.state.assumed
        )
        # Nor can that one show whether a request arrived that got no reply.
        in_doubt = self.unseen or "silence" in self.complaints
        if not assumed or (tv.refuses_reads and not (in_doubt or self.looks_off)):
            assert display.shown.is_on is tv.is_on, story
        # A caller that was told of silence knows that its frame may not have arrived.
        assert self.wanted in (None, tv.is_on) or "silence" in self.complaints, story
        assert not self.misfires, story
        assert len(self.shown) <= self.causes, story
        assert not self.wrong, story
        if tv.is_on and not assumed:
            # Settings are read once a minute.
            truth = {key: self.truth(key) for key in WATCHED}
            for _ in range(120):
                if truth.items() <= display.shown.values.items():
                    return
                await asyncio.sleep(1)
            assert truth.items() <= display.shown.values.items(), story

    @property
    def looks_off(self):
        """Whether the set's NG to every read still passes for standby."""
        return self.tv.refuses_reads and "power" not in self.display.state.assumed

    def truth(self, key):
        """Return the value that the set holds."""
        setting = self.display.profile.settings[key]
        return setting.decode(Reply("x", 1, True, self.tv.values[setting.command]))

    def requested(self, request):
        """Note a frame, and what the set holds before it acts on it."""
        self.cable.received.append(request)
        self.note_truth()

    def note_truth(self):
        """Note each value that the set has come to hold."""
        for key, held in self.held.items():
            if held[-1:] != [value := self.truth(key)]:
                held.append(value)

    async def poll(self):
        """Run the rounds as the coordinator does."""
        while True:
            self.round_due.clear()
            await self.display.poll(WATCHED, self.interval)
            pause = 2 if self.display.in_a_hurry else self.interval
            with suppress(TimeoutError):
                await asyncio.wait_for(self.round_due.wait(), pause)

    def changed(self):
        """Note what is shown."""
        shown = self.display.shown
        is_on = shown.is_on if shown.available else "unavailable"
        if (is_on is not None or self.shown) and self.shown[-1:] != [is_on]:
            self.shown.append(is_on)
            self.tell(f"shown={is_on}")
        self.note_truth()
        for key, held in self.held.items():
            before, value = self.values.get(key), shown.values.get(key)
            self.values[key] = value
            if value == before or key in shown.assumed:
                continue
            # A value goes only with the set, and comes only if the set has held it.
            if value is None:
                right = self.display.state.power is not True or self.in_trouble
            else:
                right = value in held
                del held[: held.index(value) if right else 0]
            if not right:
                self.wrong.append(key)
                self.tell(f"wrong {key}={value}")

    @property
    def in_trouble(self):
        """Whether a value may be out of reach, as the set or the port is."""
        tv = self.tv
        return (
            not (tv.is_on and tv.is_listening and tv.is_ready)
            or now() < self.gap_ends + 3
        )

    def warned(self, on, reason):
        """Note an error or a warning."""
        self.complaints.append(reason)
        self.causes += 1
        self.tell(reason)

    def replied(self, reply):
        """Note what the set has let us know."""
        if self.cable.received[-1].endswith("ff"):
            self.gave_a_value |= b"OK" in reply and not self.is_late(reply)
            state = self.display.state
            shown_off = state.is_on is False and not self.display.power.changing
            self.heard_in_standby |= shown_off and not self.tv.is_on
        if self.ends_with and reply == self.ends_with:
            self.ends_with = "ended"

    def is_late(self, reply):
        """Whether a reply may be the acknowledgement of a start, after it."""
        return self.tv.acknowledges_after_start and reply == b"a 01 OK01x"

    def tell(self, what):
        """Add to the story that a failure prints."""
        self.story.append(f"[{now() % 1000:.1f} {what}]")

    def infrared(self):
        """Send the toggle, which a set that is changing misses."""
        tv = self.tv
        self.tell("trigger")
        # It could have told us if it was up for both reads, or by going silent.
        # With no power read, one of the two is wasted until that is known.
        # One that answers no read cannot tell us at all.
        was_up = now() - self.pressed_at > tv.start_time + 2.2 and not tv.ignored
        could_tell = not tv.refuses_reads and not self.bus.fault
        self.misfires += tv.is_on and could_tell and (was_up or self.heard_in_standby)
        if tv.is_listening:
            tv.switch(on=not tv.is_on)

    async def step(self):
        """Do one thing."""
        random, tv = self.random, self.tv
        kind, on = random.choice(STEPS), random.random() < 0.5
        self.tell(f"{kind} {on}")
        if kind == "lose":
            tv.faults = [Fault(**{"lost" if on else "deaf": True})]
            # The first state rests on two reads, and catching a start on one.
            self.causes += not self.shown
            self.wanted = None if self.unseen_start else self.wanted
        elif kind == "gap":
            await self.lose_the_port(random.choice([0, 0.5, 4, 4, 9]))
        elif kind in ("volume", "input"):
            with suppress(LGError):
                await (
                    self.display.write("volume", random.randrange(9))
                    if kind == "volume"
                    else self.display.select_source("RGB" if on else "HDMI 1")
                )
        elif kind == "menu":
            if tv.is_on and tv.is_listening:
                self.note_truth()
                tv.set(random.choice(["kf", "kt", "kg"]), f"0{random.randrange(9)}")
        elif kind in ("toggle", "restart"):
            await self.press(kind)
        elif kind != "remote":
            await self.request(kind, on)
        elif tv.is_listening:
            await asyncio.sleep(0.05)
            ended = self.ends_with == "ended" or not self.display.power.changing
            tv.switch(on=not tv.is_on)
            self.unseen = True
            self.wanted, self.pressed_at = tv.is_on if ended else None, now()
            # A warning that the set did not start is no excuse for undoing a press.
            self.complaints.clear()
            self.causes += 1

    async def lose_the_port(self, seconds):
        """Drop the connection. Only a long gap may show, as going and coming back."""
        self.tell(f"for {seconds}")
        # A port that has not worked yet is given no time.
        await asyncio.sleep(self.began + 2.1 - now())
        # What is on the wire is lost with it.
        self.wanted = None if self.unseen_start else self.wanted
        self.gap_ends = now() + seconds + 2.3
        self.causes += 2 * (seconds > 5)
        await self.wire.drop(seconds)
        await asyncio.sleep(3.5 if seconds > 5 else 1.6)

    async def press(self, kind):
        """Press the power key or Restart, which are never sent twice."""
        display, tv = self.display, self.tv
        if kind == "restart" and "restart" not in display.profile.actions:
            return
        calm = tv.is_listening and not (display.power.changing or tv.faults)
        calm &= display.state.is_on is tv.is_on and not tv.refuses_reads
        self.wanted = tv.is_on ^ (kind == "toggle") if calm else None
        self.unseen, self.unseen_start, self.ends_with = True, False, None
        self.complaints.clear()
        self.causes += kind == "toggle" or not calm
        try:
            await (display.press(["power"]) if kind == "toggle" else display.run(kind))
        except LGError as err:
            self.warned(None, err.reason)

    async def request(self, kind, on):
        """Ask for power in one of the ways that there are."""
        display, tv = self.display, self.tv
        by_trigger = on and kind == "ask" and self.has_trigger
        plain = kind == "ask" and not by_trigger and not display.power.changing
        plain &= tv.is_listening and display.state.is_on is tv.is_on is (not on)
        self.ends_with = b"a 01 OK0%dx" % on if plain and not tv.faults else None
        # A set that is silent in standby shows that its remote had started it only
        # by speaking soon. If it does not, it may as well have been started later.
        up_in = self.pressed_at + tv.start_time - now()
        self.unseen_start = unseen = (
            not on and tv.is_on and not self.heard_in_standby and up_in > 0
        )
        self.wanted = None if unseen and (up_in > 7 or tv.faults) else on
        self.unseen = self.wanted is None or by_trigger or kind == "all"
        self.complaints.clear()
        self.causes += 1 + 2 * self.looks_off
        try:
            if kind == "key":
                await display.press(["power_on" if on else "power_off"])
            elif kind == "raw":
                if not (await display.send_raw("ka", f"0{on:d}", unsafe=False)).ok:
                    self.warned(on, "NG")
            elif kind == "all":
                await (self.all_sets.turn_on() if on else self.all_sets.turn_off())
            elif on:
                await display.turn_on(self.infrared if by_trigger else None)
            else:
                await display.turn_off()
        except LGError as err:
            self.warned(on, err.reason)


async def test_a_slow_start_by_the_remote_does_not_outlast_an_off_for_all_sets():
    await Evening(943).run()


@pytest.mark.parametrize("batch", range(BATCHES))
async def test_power_ends_as_last_wanted_and_is_shown_truly(batch):
    failures = []
    for seed in SEEDS[batch::BATCHES]:
        try:
            await Evening(seed).run()
        except AssertionError as err:
            failures.append(str(err))
    assert not failures, "\n".join(failures)
