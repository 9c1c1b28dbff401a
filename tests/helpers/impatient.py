"""A household that taps again and changes its mind, drawn from a seed.

Its scripts are stopped at any moment, and its cable loses a reply now and then.
It knows only Home Assistant and the simulator, so any release can be put through it.
"""

import asyncio
from dataclasses import dataclass, field
from itertools import cycle
from math import inf
from random import Random

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import restore_state
from simulator import TV, Fault

from .rig import now

STEPS = ["on"] * 5 + ["off"] * 3 + ["scene"] * 3 + ["remote"] * 2 + ["source"] * 2
STEPS += ["volume", "mute", "backlight", "steps", "keys", "retries", "reload"]
STEPS += ["cancel"] * 3 + ["lose"] * 3 + ["drop", "opening", "opening"]
MODELS = ["webos"] * 3 + ["lu64", "la6900", "tv_2010"]
INPUTS = {"HDMI 1": "90", "HDMI 2": "91", "HDMI 3": "92", "AV 1": "20"}
# Seconds: for a start, and then for the stages of a scene.
LONGEST_WAIT = 60
LONGEST_CALL = 75
# Seconds in which the frames that were ahead of an off on a ready set go out.
AHEAD_OF_OFF = 3
# Seconds after which a set's silence or standby has been seen.
SEEN_WITHIN = 12


@dataclass
class Ask:
    """One call. Its frames are given as commands and their data."""

    what: str
    target: int
    frames: dict
    at: float = field(default_factory=now)
    ended: float = inf
    error: str | None = None
    cancelled: bool = False
    presses: int = 1


class LostReply(Fault):
    """Loses the reply to a set's next request, and notes which request that was."""

    def __init__(self, household):
        """Wait for the next request."""
        super().__init__(lost=True)
        self.household = household

    def distort(self, delay, reply):
        """Note the request, and send nothing."""
        self.household.lost.append(self.household.frames[-1])
        self.household.tell(f"lost the reply to {self.household.frames[-1][1]}")
        return super().distort(delay, reply)


class Member:
    """One set, and what the household expects of it."""

    def __init__(self, random, model, set_id, pace):
        """Draw its habits."""
        self.tv = tv = TV(model, set_id, on=random.random() < 0.3)
        tv.set_pace(pace)
        if pace == "slow":
            tv.ready_time = random.choice([20, 20, 35, 50])
            tv.silent_until_ready = random.random() < 0.4
            tv.ignores_keys_until_ready = random.random() < 0.3
        self.max_volume = random.choice([100, 100, 100, 22, 40])
        tv.silent_in_standby = random.random() < 0.4
        # How it must end. None where either is right.
        self.wanted = tv.is_on
        # By then, all that has been asked of its power can have been done.
        self.calm_at = self.pressed_at = -inf
        # Spans in which it is off, or we cannot know that it is not ready.
        self.spans = [] if tv.is_on else [[-inf, inf]]
        # When it was turned off, by whom, and how late a frame may still come.
        self.offs = []

    def want(self, on):
        """Note a change of what is wanted."""
        self.wanted = on
        if on:
            for span in self.spans:
                span[1] = now() if span[1] == inf else span[1]
        else:
            self.spans.append([now(), inf])

    def was_off_during(self, ask):
        """Whether a call met an off, so that it may fail."""
        return any(a <= ask.ended and ask.at <= b for a, b in self.spans)


class Household:
    """One cable's sets, and everything that their owners do."""

    def __init__(self, rig, seed):
        """Draw the sets."""
        self.rig, self.hass, self.seed = rig, rig.hass, seed
        self.random = random = Random(seed)
        self.pace = random.choice(["quick", "slow", "slow"])
        self.model, count = random.choice(MODELS), random.choice([1, 1, 1, 2, 3, 4, 8])
        self.sets = {
            n: Member(random, self.model, n, self.pace) for n in range(1, count + 1)
        }
        self.targets = [*self.sets, *[0] * (random.random() < 0.5)]
        self.asks, self.tasks, self.reloads, self.story = [], [], [], []
        # The frames whose reply was lost, each with its time.
        self.lost, self.timers = [], []
        self.levels = cycle(random.sample(range(1, 70), 69))
        self.digits = cycle(range(10))

    async def live(self):
        """Play the evening, and return what went wrong."""
        rig = self.rig
        # Rounds of polling are timed from whole seconds. Starting on one lets a seed
        # play alone as it does among others.
        await asyncio.sleep(1 - now() % 1)
        rig.cable.sets.clear()
        rig.use_tcp()
        await rig.connect(*(one.tv for one in self.sets.values()))
        for set_id in self.targets:
            most = self.sets[set_id].max_volume if set_id else 100
            await rig.add_entry(set_id, self.model, max_volume=most)
        await asyncio.sleep(8)
        self.began, self.frames = now(), rig.record()
        for _ in range(self.random.randint(3, 12)):
            await self.step(self.random.choice(STEPS), self.random.choice(self.targets))
            await asyncio.sleep(self.random.choice([0.01, 0.1, 0.3, 1, 3, 5, 15]))
        await self.calm_down()
        checks = self.check_calls, self.check_frames, self.check_keys, self.check_sets
        faults = [fault for check in checks for fault in check()]
        for task in self.tasks:
            task.cancel()
        while rig.entries:
            await self.hass.config_entries.async_remove(
                rig.entries.popitem()[1].entry_id
            )
        # Nothing has been saved, so this forgets the removed entities' values.
        await restore_state.async_get(self.hass).async_load()
        rig.cable.received.clear()
        await rig.port.unplug()
        for timer in self.timers:
            timer.cancel()
        return faults

    async def calm_down(self):
        """Wait for the calls and the sets, and for what is shown to catch up."""
        if self.tasks:
            await asyncio.wait(self.tasks, timeout=LONGEST_CALL + 15)
        await asyncio.sleep(max(one.calm_at for one in self.sets.values()) - now())
        while not all(o.tv.is_ready and o.tv.is_listening for o in self.sets.values()):  # noqa: ASYNC110
            await asyncio.sleep(1)
        await asyncio.sleep(SEEN_WITHIN)
        # The settings of sets that have just started are read before any routine poll.
        for _ in range(60):
            is_shown = not any(map(self.shown_wrongly, self.sets))
            if is_shown and all(map(self.is_polled, self.sets)):
                return
            await asyncio.sleep(1)

    # What they do

    def tell(self, what):
        """Add to the story that a failure prints."""
        self.story.append(f"[{now() - self.began:.1f} {what}]")

    def members(self, target):
        """Return the sets that a call reaches."""
        return [one for n, one in self.sets.items() if target in (0, n)]

    @staticmethod
    def entity(domain, target, suffix=""):
        """Return an entity's ID."""
        return f"{domain}.{'lg_tv' if target == 1 else f'tv_{target}'}{suffix}"

    def ask(self, what, target, frames, action, **data):
        """Call an action, and do not wait for it."""
        ask = Ask(what, target, frames, presses=data.get("num_repeats", 1))
        self.asks.append(ask)
        domain, service = action.split(".")
        if domain != "scene":
            suffix = "_backlight" * (domain == "number")
            data["entity_id"] = self.entity(domain, target, suffix)

        async def call():
            try:
                await self.hass.services.async_call(domain, service, data, True)
            except HomeAssistantError as err:
                ask.error = err.translation_key
                self.tell(f"{what} {target}: {ask.error}")
            finally:
                ask.ended = now()

        self.tasks.append(self.hass.async_create_background_task(call(), what))

    async def step(self, kind, target):
        """Do one thing."""
        random, level = self.random, next(self.levels)
        source, muted = random.choice([*INPUTS]), random.random() < 0.5
        self.tell(f"{kind} {target}")
        wishes = {
            "source": ("xb", INPUTS[source], "select_source", {"source": source}),
            "volume": (
                "kf",
                f"{level:02x}",
                "volume_set",
                {"volume_level": level / 100},
            ),
            "mute": (
                "ke",
                f"0{not muted:d}",
                "volume_mute",
                {"is_volume_muted": muted},
            ),
        }
        if kind in wishes:
            command, code, service, data = wishes[kind]
            self.ask(kind, target, {command: code}, f"media_player.{service}", **data)
        elif kind == "backlight":
            self.ask(
                kind, target, {"mg": f"{level:02x}"}, "number.set_value", value=level
            )
        elif kind == "scene":
            self.power(target, on=True)
            player = {"state": "on", "source": source, "volume_level": level / 100}
            entities = {
                self.entity("number", target, "_backlight"): str(level),
                self.entity("media_player", target): player,
            }
            frames = {"ka": "01", "xb": INPUTS[source]}
            frames |= dict.fromkeys(("kf", "mg"), f"{level:02x}")
            self.ask(kind, target, frames, "scene.apply", entities=entities)
        elif kind == "steps":
            for _ in range(random.choice([1, 4, 14])):
                self.ask(kind, target, {"mc": "02"}, "media_player.volume_up")
                await asyncio.sleep(0.1)
        elif kind == "keys":
            digit, repeats = next(self.digits), random.choice([1, 3])
            data = {"command": str(digit), "num_repeats": repeats}
            self.ask(kind, target, {"mc": f"1{digit}"}, "remote.send_command", **data)
        else:
            await self.other_step(kind, target)

    async def other_step(self, kind, target):
        """Do something about power, or have something happen to the calls."""
        random = self.random
        if kind == "opening":
            for part in ("on", "source", "volume", "keys"):
                await self.step(part, target)
                await asyncio.sleep(0.01)
        elif kind == "cancel":
            self.cancel(random.choice([1, 1, 2, 3]))
        elif kind == "lose":
            self.lose_a_reply(self.sets[target or 1], random.uniform(0, 10))
        elif kind == "drop":
            self.drop()
        elif kind == "remote":
            self.remote(self.sets[target or 1])
        elif kind == "reload":
            began = now()
            await self.rig.reload(target)
            self.reloads.append((began, now()))
        else:
            on = kind != "off"
            for again in range(3 if kind == "retries" else 1):
                await asyncio.sleep(2 * bool(again))
                self.power(target, on=on)
                service = "media_player.turn_on" if on else "media_player.turn_off"
                self.ask(kind, target, {"ka": f"0{on:d}"}, service)

    def cancel(self, back):
        """Stop the script that made one of the latest calls."""
        if back <= len(self.tasks) and self.tasks[-back].cancel():
            self.asks[-back].cancelled = True
            self.tell(f"stopped {self.asks[-back].what}")

    def lose_a_reply(self, one, seconds):
        """Lose one reply, a while from now. Two in a row are another matter."""

        def lose():
            if not (one.tv.faults or (self.lost and now() < self.lost[-1][0] + 5)):
                one.tv.faults.append(LostReply(self))

        self.timers.append(self.hass.loop.call_later(seconds, lose))

    def drop(self):
        """Have the bridge hang up, which loses the reply to the frame on the wire."""
        self.lost += self.frames[-1:]
        self.rig.port.hang_up()

    def power(self, target, *, on):
        """Note a request for power."""
        members = self.members(target)
        calm = max(now(), *(one.calm_at for one in members))
        for one in members:
            is_quick = on and target and (one.wanted or self.pace == "slow")
            one.calm_at = min(calm + (5 if is_quick else 13), now() + 45)
            one.want(on)
            if not on:
                one.offs.append((now(), target, AHEAD_OF_OFF))
            elif now() < one.pressed_at + SEEN_WITHIN:
                self.too_brief_to_see(one)

    def remote(self, one):
        """Press power on the set's own remote, which a changing set misses."""
        tv = one.tv
        if not tv.is_listening:
            return
        # The remote wins only once our request has ended.
        is_contested = now() < one.calm_at
        tv.switch(on=not tv.is_on)
        one.want(tv.is_on)
        if tv.is_on:
            # A set that is silent in standby looks off until it speaks.
            one.spans.append([now(), now() + tv.start_time + 3])
        if is_contested:
            one.wanted = None
            one.spans.append([now(), inf])
        elif not tv.is_on:
            one.offs.append((now(), tv.set_id, SEEN_WITHIN))
        if tv.is_on and now() < one.pressed_at + SEEN_WITHIN:
            self.too_brief_to_see(one)
        one.pressed_at, one.calm_at = now(), max(one.calm_at, now()) + SEEN_WITHIN

    @staticmethod
    def too_brief_to_see(one):
        """Excuse a standby that ended before we could know of it."""
        one.offs = [off for off in one.offs if off[0] != one.pressed_at]

    # What must hold

    def check_calls(self):
        """Every call ends in time, off is prompt, and an error has a reason."""
        for ask in self.asks:
            took, members = ask.ended - ask.at, self.members(ask.target)
            # An off waits for the quiet of a change, and of Set ID 0's own before it.
            prompt = 24 if 0 in self.targets else 12
            limit = prompt if ask.what == "off" else LONGEST_CALL
            if took > limit + (ask.what != "off") * self.others_time(
                ask.target, ask.at, ask.ended
            ):
                yield f"{ask.what} at {ask.at - self.began:.1f} took {took:.0f} s"
            reasons = {
                "closed": self.meets_a_reload(ask),
                "queue_full": ask.what in ("steps", "keys") and self.taps_at(ask) > 10,
                "waited_too_long": took >= LONGEST_WAIT - 1,
                **dict.fromkeys(("silence", "port_lost"), self.lost_its_key(ask)),
            }
            met_off = ask.what not in ("on", "off", "retries") and any(
                one.was_off_during(ask) for one in members
            )
            if ask.error and not (met_off or reasons.get(ask.error)):
                yield f"{ask.what} at {ask.at - self.began:.1f} failed: {ask.error}"

    def lost_its_key(self, ask):
        """Whether a key got no reply. Nothing else may fail for one lost reply."""
        key = f"mc {ask.target:02x} {ask.frames.get('mc')}"
        return any(
            frame == key and ask.at <= at <= ask.ended for at, frame in self.lost
        )

    def others_time(self, target, began, ended):
        """Return the cable's time for other sets, which counts against nobody."""
        return self.sets[1].tv.reply_time * sum(
            began < at < min(ended, began + LONGEST_WAIT)
            and int(frame.split()[1], 16) != target != 0
            for at, frame in self.frames
        )

    def meets_a_reload(self, ask):
        """Whether an entry was reloaded while a call was under way."""
        return any(ask.at <= b and a <= ask.ended for a, b in self.reloads)

    def taps_at(self, ask):
        """Count the calls for keys that were under way with this one."""
        return sum(
            "mc" in other.frames and other.at <= ask.at <= other.ended
            for other in self.asks
            if other.target == ask.target
        )

    def check_frames(self):
        """No frame goes out long after its call, or after an off."""
        for at, frame in self.frames:
            command, set_id, data = frame.split(" ", 2)
            if data.endswith("ff") or (command, data) == ("ka", "00"):
                continue
            target = int(set_id, 16)
            asked = [
                ask.at
                for ask in self.asks
                if ask.at <= at
                and data in self.codes(ask, command)
                and ask.target in (target, 0)
            ]
            offs = [off for one in self.members(target) for off in one.offs]
            if not asked or at > asked[-1] + LONGEST_CALL + self.others_time(
                target, asked[-1], at
            ):
                yield f"{frame} at {at - self.began:.1f} was long after its call"
            elif any(
                asked[-1] < off_at < at - grace and (target or not by)
                for off_at, by, grace in offs
            ):
                yield f"{frame} at {at - self.began:.1f} came after an off"

    def codes(self, ask, command):
        """Return the data that a call may send, as a maximum may lower its volume."""
        code = ask.frames.get(command)
        if command != "kf" or code is None:
            return {code}
        limits = [one.max_volume for one in self.members(ask.target)]
        limits += [100] * (not ask.target)
        return {f"{min(int(code, 16), most):02x}" for most in limits}

    def check_keys(self):
        """No key is sent twice, and a call that succeeds has pressed its keys."""
        lists = [ask for ask in self.asks if ask.what == "keys"]
        for ask in lists if len(lists) <= 10 else ():
            code = ask.frames["mc"]
            sent = sum(f == f"mc {ask.target:02x} {code}" for _, f in self.frames)
            if sent > ask.presses:
                yield f"key {code} was sent {sent} times"
            if ask.target and not (ask.error or ask.cancelled):
                one = self.sets[ask.target]
                pressed = one.tv.done.count(f"mc {code}")
                if pressed != ask.presses and not one.was_off_during(ask):
                    yield f"key {code} succeeded, and was pressed {pressed} times"

    def check_sets(self):
        """Each set ends as last asked, is still polled, and is shown as it is."""
        for set_id, one in self.sets.items():
            if one.wanted not in (None, one.tv.is_on):
                yield f"set {set_id} ended {'on' if one.tv.is_on else 'off'}"
            for command, codes in self.last_wishes(set_id).items():
                if one.tv.values[command] not in codes:
                    yield f"set {set_id} ended with {command} {one.tv.values[command]}"
            if not self.is_polled(set_id):
                yield f"set {set_id} is not polled"
            if wrong := self.shown_wrongly(set_id):
                yield f"set {set_id} is shown as {wrong}"

    def is_polled(self, set_id):
        """Whether a set has been read in the last ten seconds."""
        recent = (frame for at, frame in self.frames if at > now() - 10)
        return any(frame.endswith(f" {set_id:02x} ff") for frame in recent)

    def last_wishes(self, set_id):
        """Return the values that may hold in the end, where nothing undid them."""
        wishes = {}
        for ask in self.asks:
            if ask.target not in (0, set_id):
                continue
            # Sets keep a backlight for each input, and steps move the volume.
            for command, other in (("xb", "mg"), ("mc", "kf")):
                if command in ask.frames and (other == "mg" or ask.what == "steps"):
                    wishes.pop(other, None)
            # Nobody hears whether a frame to all sets was taken, and a mute holds in
            # standby anyway.
            unheard = (not ask.target or ask.frames == {"ke": "00"}) and (
                self.sets[set_id].was_off_during(ask)
                or self.meets_a_reload(ask)
                or ask.ended - ask.at >= LONGEST_WAIT - 1
            )
            for command in ask.frames.keys() - {"ka", "mc"}:
                if ask.error or unheard:
                    wishes.pop(command, None)
                elif not ask.cancelled:
                    wishes[command] = self.codes(ask, command)
                elif command in wishes:
                    # It may have been sent before its script was stopped.
                    wishes[command] |= self.codes(ask, command)
        return wishes

    def shown_wrongly(self, set_id):
        """Return what is shown of a set, unless it is true."""
        rig, tv = self.rig, self.sets[set_id].tv
        player = self.entity("media_player", set_id)
        # A set that acknowledged a start, and was off again before it gave its first
        # value, cannot be told from one that answers no read.
        if rig.attr("assumed_state", player) and self.sets[set_id].wanted is None:
            return None
        shown, truth = [rig.state(player)], ["on" if tv.is_on else "off"]
        if tv.is_on:
            shown += [
                INPUTS.get(rig.attr("source", player)),
                rig.attr("volume_level", player),
                rig.attr("is_volume_muted", player),
                rig.state(self.entity("number", set_id, "_backlight")),
            ]
            truth += [
                tv.values["xb"],
                int(tv.values["kf"], 16) / 100,
                tv.values["ke"] == "00",
                str(int(tv.values["mg"], 16)),
            ]
        return shown if shown != truth else None

    def outcome(self):
        """Return how each call and each set ended, for comparing two releases."""
        return {
            "seed": self.seed,
            "calls": [
                (
                    f"{ask.what} {ask.target} at {ask.at - self.began:.1f}",
                    round(min(ask.ended - ask.at, 999), 1),
                    "cancelled" if ask.cancelled else ask.error,
                )
                for ask in self.asks
            ],
            "sets": [
                [one.tv.values[command] for command in ("ka", "xb", "kf", "ke", "mg")]
                for one in self.sets.values()
            ],
            "story": " ".join(self.story),
        }
