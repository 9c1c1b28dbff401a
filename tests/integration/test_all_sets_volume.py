"""Volume keys for Set ID 0, among the sets' own actions and their maximums."""

import asyncio
from itertools import cycle

import pytest

from simulator import TV, Fault
from tests.helpers.household import in_standby
from tests.helpers.rig import ALL, REMOTE, SECOND, now

from .test_waiting import MUTED, chain, errors


def keys_for_all(rig, key, count, delay):
    return rig.start(
        "send_command", "remote.tv_0", command=key, num_repeats=count, delay_secs=delay
    )


def level(tv):
    return int(tv.values["kf"], 16)


# Lists of keys


@pytest.mark.parametrize("delay", [0, 10])
async def test_one_sets_mute_does_not_wait_for_a_long_fade(rig, delay):
    rig.pace = "slow"
    first, second = await chain(rig, TV(), TV(set_id=2))
    fading = keys_for_all(rig, "volume_down", 60, delay)
    await asyncio.sleep(3)
    assert await rig.timed("volume_mute", **MUTED) < 4
    assert await rig.timed("volume_set", volume_level=0.1) < 1
    await fading
    await asyncio.sleep(2)
    assert (first.done.count("ke 00"), second.done) == (1, ["mc 03"] * 60)


@pytest.mark.parametrize(("soundbar", "frame"), [(False, "ke 00"), (True, "mc 09")])
async def test_one_sets_mute_follows_a_short_list(rig, soundbar, frame):
    first = await rig.add_tv(soundbar=soundbar)
    await chain(rig)
    steps = keys_for_all(rig, "volume_down", 4, 1)
    await asyncio.sleep(0.5)
    await asyncio.gather(steps, rig.start("volume_mute", **MUTED))
    assert first.done == [*["mc 03"] * 4, frame]


async def test_a_step_for_all_during_a_fade_does_not_hang(rig):
    await rig.add_tv(max_volume=50)
    await chain(rig, TV(set_id=2))
    calls = [keys_for_all(rig, "volume_down", 20, 5)]
    await asyncio.sleep(2)
    calls.append(rig.start("volume_mute", **MUTED))
    await asyncio.sleep(2)
    calls.append(rig.start("volume_up", ALL))
    async with asyncio.timeout(120):
        assert await errors(calls) == [None] * 3


async def test_a_fade_for_all_does_not_wait_for_a_later_start(rig):
    rig.pace = "slow"
    await chain(rig, TV(), in_standby(set_id=2, ready_time=50))
    began = now()
    fading = keys_for_all(rig, "volume_down", 10, 1)
    await asyncio.sleep(2.5)
    await rig.call("turn_on", SECOND)
    await fading
    assert now() - began < 20


# A set with a maximum


@pytest.mark.parametrize("how", ["off", "reload", "remote"])
async def test_one_sets_off_cancels_no_step_for_the_others(rig, how):
    rig.pace = "slow"
    one = await rig.add_tv(TV(), max_volume=50)
    two = await rig.add_tv(TV(set_id=2))
    await rig.add_entry(0)
    steps = rig.start(
        "send_command", "remote.tv_0", command="volume_up", num_repeats=8, delay_secs=0
    )
    await rig.next_request("mc 00")
    await asyncio.sleep(0.1)
    if how == "off":
        await rig.call("turn_off")
    elif how == "reload":
        await rig.reload()
    else:
        one.switch(on=False)
    result = await errors([steps])
    # A call for all sets returns before its last frame has crossed the cable.
    await asyncio.sleep(1)
    assert (result, two.done) == ([None], ["mc 02"] * 8)


async def test_a_step_for_all_with_a_set_that_is_reloaded_meanwhile(rig):
    rig.pace = "slow"
    await rig.add_tv(in_standby(ready_time=30), max_volume=50)
    [two] = await chain(rig, TV(set_id=2))
    steps = keys_for_all(rig, "volume_up", 8, 1)
    await asyncio.sleep(2.5)
    await rig.call("turn_on")
    await asyncio.sleep(8)
    await rig.reload()
    result = await errors([steps])
    await asyncio.sleep(1)
    assert (result, two.done) == ([None], ["mc 02"] * 8)


@pytest.mark.parametrize("after", [0, 0.2, 0.4, 0.6])
async def test_a_level_for_all_does_not_come_between_a_steps_read_and_key(rig, after):
    rig.pace = "slow"
    tv = await rig.add_tv(max_volume=90)
    await chain(rig, in_standby(set_id=2))
    await rig.call("turn_on", SECOND)
    level = rig.start("volume_set", ALL, volume_level=0.1)
    await asyncio.sleep(15 + after)
    keys = {"command": "volume_up", "num_repeats": 20, "delay_secs": 0}
    await asyncio.gather(level, rig.start("send_command", REMOTE, **keys))
    assert tv.done.count("mc 02") == 20


@pytest.mark.parametrize("own", ["step", "level"])
@pytest.mark.parametrize("kind", ["tap", "list"])
async def test_steps_for_all_and_for_one_keep_the_maximum(rig, pace, own, kind):
    one = await rig.add_tv(TV(), max_volume=50)
    await chain(rig, TV(set_id=2))
    levels = []
    rig.cable.on_reply = lambda _: levels.append(level(one))
    unit = 0.01 if pace == "quick" else 0.07
    for n in range(-4, 7):
        await rig.call("volume_set", volume_level=0.49 if own == "step" else 0.3)
        await asyncio.sleep(7)
        acts = [
            lambda: (
                rig.start("volume_up", ALL)
                if kind == "tap"
                else keys_for_all(rig, "volume_up", 3, 0.4)
            ),
            lambda: (
                rig.start("volume_up")
                if own == "step"
                else rig.start("volume_set", volume_level=0.5)
            ),
        ][:: 1 if n >= 0 else -1]
        first = acts[0]()
        await asyncio.sleep(abs(n) * unit)
        await asyncio.gather(first, acts[1]())
        await asyncio.sleep(3)
    assert max(levels) == 50


@pytest.mark.parametrize("how", ["ignored", "lost", "refused"])
async def test_steps_for_all_keep_the_maximum_of_a_set_that_gives_no_level(rig, how):
    one = await rig.add_tv(TV(), max_volume=30)
    await chain(rig, TV(set_id=2))
    await rig.call("volume_set", volume_level=0.28)
    await asyncio.sleep(5)
    if how == "ignored":
        one.ignored.add("kf ff")
    elif how == "refused":
        one.refused.add("kf")
    else:
        one.set("kf", "1e")
        one.faults += [Fault("kf 01 ff", lost=True) for _ in range(3)]
    result = await errors([keys_for_all(rig, "volume_up", 15, 0.4)])
    expected = {"ignored": "silence", "lost": "silence", "refused": "volume_unknown"}
    assert (result, level(one)) == ([expected[how]], 30 if how == "lost" else 28)


async def test_a_step_waits_for_the_level_of_a_set_that_was_started_meanwhile(rig):
    rig.pace = "slow"
    first = await rig.add_tv(in_standby(), max_volume=22)
    await chain(rig)
    steps = keys_for_all(rig, "volume_up", 6, 1)
    await asyncio.sleep(0.5)
    await rig.call("turn_on")
    assert (await errors([steps]), level(first)) == ([None], 22)


async def test_on_for_all_while_a_frame_for_all_waits_for_a_step(rig):
    rig.pace = "slow"
    tv = await rig.add_tv(max_volume=50)
    await chain(rig)
    keys = keys_for_all(rig, "ok", 2, 3)
    await asyncio.sleep(2.5)
    tv.faults.append(Fault("kf 01 ff", lost=True))
    step = rig.start("volume_up")
    await asyncio.sleep(1)
    async with asyncio.timeout(20):
        await asyncio.gather(keys, step, rig.start("turn_on", ALL))
    assert level(tv) == 21


@pytest.mark.parametrize("after", [2.6, 2.8, 3.0])
async def test_a_step_for_all_reads_only_once_the_sets_own_step_is_over(rig, after):
    rig.pace = "slow"
    tv = await rig.add_tv(max_volume=21, poll_interval=60)
    await chain(rig)
    keys = keys_for_all(rig, ["ok", "volume_up"], 1, 3)
    await asyncio.sleep(after)
    await asyncio.gather(keys, rig.start("volume_up"))
    await asyncio.sleep(1)
    assert level(tv) == 21


async def test_one_tap_for_all_does_not_freeze_the_other_sets(rig):
    rig.pace = "slow"
    one = await rig.add_tv(in_standby(ready_time=45), max_volume=50, poll_interval=30)
    await rig.add_tv(TV(set_id=2))
    await chain(rig)
    await rig.next_request("ka 01 ff")
    await asyncio.sleep(1)
    one.switch(on=True)
    await asyncio.sleep(3)
    tap = rig.start("volume_up", ALL)
    await asyncio.sleep(2)
    took = await asyncio.gather(
        rig.timed("send_command", "remote.tv_2", command="channel_up"),
        rig.timed("select_source", SECOND, source="HDMI 2"),
    )
    await tap
    assert max(took) < 6


async def test_a_mute_does_not_wait_for_a_tap_that_is_behind_a_long_fade(rig):
    await rig.add_tv()
    await chain(rig)
    calls = [keys_for_all(rig, "volume_down", 20, 10)]
    await asyncio.sleep(3)
    calls.append(keys_for_all(rig, "volume_down", 1, 0.4))
    await asyncio.sleep(3)
    took = await rig.timed("volume_mute", **MUTED)
    await asyncio.gather(*calls)
    assert took < 6


@pytest.mark.parametrize(("count", "delay"), [(9, 0.4), (25, 0)])
async def test_a_mute_waits_about_five_seconds_at_most_in_a_bar(rig, count, delay):
    rig.pace = "slow"
    for n in range(1, 7):
        await rig.add_tv(TV(set_id=n), max_volume=60)
    await chain(rig)
    steps = keys_for_all(rig, "volume_up", count, delay)
    await asyncio.sleep(0.5)
    took = await rig.timed("volume_mute", **MUTED)
    await steps
    assert took < 8


async def test_a_reload_during_a_steps_read_keeps_the_maximum(rig):
    rig.pace = "slow"
    tv = await rig.add_tv(max_volume=20, poll_interval=60)
    await chain(rig, TV(set_id=2))
    step = rig.start("volume_up", ALL)
    await rig.next_request("kf 01 ff")
    await rig.reload()
    await step
    await asyncio.sleep(1)
    assert level(tv) == 20


@pytest.mark.parametrize("after", [0.3, 0.5, 0.7, 0.9])
async def test_steps_for_all_wait_for_a_set_that_goes_deaf_while_they_read(rig, after):
    rig.pace = "slow"
    sets = [await rig.add_tv(TV(set_id=n), max_volume=50) for n in (1, 2)]
    sets.append(await rig.add_tv(TV(set_id=3), max_volume=24))
    await chain(rig)
    await rig.call("turn_off", "switch.tv_3_screen")
    await asyncio.sleep(10)
    steps = keys_for_all(rig, "volume_up", 6, 0.4)
    await rig.next_request("mc 00")
    await asyncio.sleep(after)
    await asyncio.gather(steps, rig.start("turn_on", "switch.tv_3_screen"))
    await asyncio.sleep(3)
    assert [level(tv) for tv in sets] == [24, 24, 24]


@pytest.mark.parametrize("silent", [False, True])
async def test_steps_for_all_wait_for_a_set_that_its_remote_has_started(rig, silent):
    rig.pace = "slow"
    one = await rig.add_tv(TV(on=False), max_volume=50)
    one.silent_until_ready = silent
    two = await rig.add_tv(TV(set_id=2), max_volume=50)
    await chain(rig)
    one.switch(on=True)
    steps = keys_for_all(rig, "volume_up", 4, 0.4)
    await asyncio.sleep(8)
    assert await rig.timed("send_command", "remote.tv_2", command="ok") < 1
    await steps
    await asyncio.sleep(1)
    assert (level(one), level(two)) == (24, 24)


@pytest.mark.parametrize("after", [0.5, 0.7, 0.9])
async def test_an_off_for_a_set_that_has_been_read_cancels_no_step(rig, after):
    rig.pace = "slow"
    one, *others = [await rig.add_tv(TV(set_id=n), max_volume=50) for n in (1, 2, 3)]
    await chain(rig)
    steps = keys_for_all(rig, "volume_up", 6, 0.4)
    await rig.next_request("mc 00")
    await asyncio.sleep(after)
    await asyncio.gather(steps, rig.start("turn_off"))
    await asyncio.sleep(3)
    assert (one.is_on, [level(tv) for tv in others]) == (False, [26, 26])


async def test_many_short_lists_keep_a_mute_waiting_no_longer_than_one(rig):
    rig.pace = "slow"
    for n in (1, 2):
        await rig.add_tv(TV(set_id=n), max_volume=60)
    await chain(rig)
    lists = [keys_for_all(rig, "volume_up", 5, 0.4) for _ in range(5)]
    await asyncio.sleep(1)
    took = await rig.timed("volume_mute", **MUTED)
    await asyncio.gather(*lists)
    assert took < 6


async def test_a_mute_follows_a_step_that_waits_behind_other_frames_for_all(rig):
    rig.pace = "slow"
    [tv] = await chain(rig, TV())
    calls = [
        rig.start("select_source", ALL, source="HDMI 2"),
        rig.start("send_command", "remote.tv_0", command="ok"),
        rig.start("select_source", ALL, source="HDMI 3"),
        rig.start("volume_down", ALL),
    ]
    await asyncio.sleep(1)
    await asyncio.gather(*calls, rig.start("volume_mute", **MUTED))
    assert tv.done[-2:] == ["mc 03", "ke 00"]


async def test_a_key_goes_on_while_a_step_for_all_waits_to_read_again(rig):
    rig.pace = "slow"
    one = await rig.add_tv(TV(on=False), max_volume=50, poll_interval=60)
    await rig.add_tv(TV(set_id=2), max_volume=50, poll_interval=60)
    await chain(rig)
    one.switch(on=True)
    step = rig.start("volume_up", ALL)
    await rig.next_request("kf 01 ff")
    took = await rig.timed("send_command", "remote.tv_2", command="ok")
    await step
    assert took < 4


async def test_a_step_for_all_ends_although_a_set_is_deaf_whenever_it_is_read(rig):
    rig.pace = "slow"
    for n in (1, 2, 3):
        tv = await rig.add_tv(TV(set_id=n), max_volume=50, poll_interval=60)
    tv.pauses = {"xb": 4}
    await chain(rig)

    async def change_input_just_before_each_read():
        for source in cycle(["HDMI 2", "HDMI 3"]):
            await rig.next_request("kf 01 ff")
            rig.start("select_source", "media_player.tv_3", source=source)

    changing = asyncio.create_task(change_input_just_before_each_read())
    await asyncio.sleep(0)
    began = now()
    async with asyncio.timeout(120):
        assert await errors([rig.start("volume_up", ALL)]) == ["silence"]
    changing.cancel()
    assert now() - began > 55
    await asyncio.sleep(10)


async def step_waiting_for_set_1(rig, *others):
    """Return a step for all that waits for a set which its remote has just started."""
    rig.pace = "slow"
    one = await rig.add_tv(in_standby(ready_time=40), max_volume=50)
    for tv, maximum in others:
        await rig.add_tv(tv, max_volume=maximum)
    await chain(rig)
    one.switch(on=True)
    step = rig.start("volume_up", ALL)
    await asyncio.sleep(6)
    return step


async def test_a_waiting_step_keeps_the_maximum_of_a_set_that_is_reloaded(rig):
    step = await step_waiting_for_set_1(rig, (two := TV(set_id=2), 25))
    await rig.reload(2)
    two.set("kf", "19")
    await step
    await asyncio.sleep(1)
    assert level(two) == 25


async def test_a_waiting_step_keeps_the_maximum_of_a_set_that_is_started(rig):
    step = await step_waiting_for_set_1(rig, (two := in_standby(set_id=2), 20))
    await rig.call("turn_on", SECOND)
    await step
    await asyncio.sleep(1)
    assert (two.is_on, level(two)) == (True, 20)


@pytest.mark.parametrize("after", [3, 4.3, 5])
async def test_a_step_keeps_the_maximum_of_a_deaf_set_that_is_reloaded(rig, after):
    rig.pace = "slow"
    one = await rig.add_tv(max_volume=20)
    [two] = await chain(rig, TV(set_id=2))
    await rig.call("turn_off", "switch.lg_tv_screen")
    await asyncio.sleep(10)
    steps = keys_for_all(rig, "volume_up", 2, 2)
    await asyncio.sleep(1)
    await asyncio.sleep(after - await rig.timed("turn_on", "switch.lg_tv_screen"))
    await rig.reload()
    await steps
    await asyncio.sleep(6)
    assert (level(one), level(two)) == (20, 20)


@pytest.mark.parametrize("how", ["reload", "unload"])
async def test_a_waiting_step_stays_a_step_for_a_set_with_no_entry(rig, how):
    rig.cable.sets[2] = two = TV(set_id=2)
    two.set("kf", "05")
    others = [(TV(set_id=3), 100)] if how == "unload" else []
    step = await step_waiting_for_set_1(rig, *others)
    began = now()
    if how == "reload":
        await rig.reload()
    else:
        await rig.hass.config_entries.async_unload(rig.entries[1].entry_id)
    await step
    await asyncio.sleep(1)
    assert (two.done, now() - began < 10) == (["mc 02"], how == "unload")


@pytest.mark.parametrize("delay", [0, 30])
async def test_a_step_waits_for_a_set_that_is_deaf_after_its_remote(rig, delay):
    one = TV("signage")
    one.set("fh", f"{delay:02x}")
    await rig.add_tv(one, max_volume=50)
    await asyncio.sleep(60)
    await rig.call("turn_off")
    await asyncio.sleep(30)
    [two] = await chain(rig, TV(set_id=2))
    one.switch(on=True)
    await rig.call("volume_up", ALL)
    await asyncio.sleep(1)
    assert (level(one), level(two)) == (21, 21)


@pytest.mark.parametrize("lost", [2, 100])
async def test_a_step_waits_only_briefly_for_a_silence_in_standby(rig, lost):
    one = await rig.add_tv(TV(on=False), max_volume=50)
    [two] = await chain(rig, TV(set_id=2))
    one.faults += [Fault("", lost=True) for _ in range(lost)]
    assert 1 < await rig.timed("volume_up", ALL) < 20
    await asyncio.sleep(1)
    assert two.done == ["mc 02"]


@pytest.mark.parametrize("after", range(28, 36))
async def test_a_running_set_that_loses_replies_keeps_its_maximum(rig, after):
    step = await step_waiting_for_set_1(rig, (two := TV(set_id=2), 20))
    await asyncio.sleep(after)
    two.faults += [Fault("", lost=True) for _ in range(2)]
    await step
    await asyncio.sleep(1)
    assert level(two) == 20


async def test_a_waiting_step_does_not_wait_for_a_later_start(rig):
    two, three = in_standby(set_id=2, ready_time=40), TV(set_id=3)
    two.silent_until_ready = True
    step = await step_waiting_for_set_1(rig, (two, 50), (three, 100))
    began = now()
    await asyncio.sleep(25)
    await rig.call("turn_on", SECOND)
    await step
    # Set 1 is ready after 34 s. Asking the silent set 2 would take seconds more.
    assert now() - began < 38
    await asyncio.sleep(1)
    assert three.done == ["mc 02"]


async def test_a_step_goes_on_if_a_set_is_started_while_it_is_read(rig):
    rig.pace = "slow"
    one = await rig.add_tv(TV(), max_volume=50, poll_interval=60)
    [two] = await chain(rig, TV(set_id=2))
    one.switch(on=False)
    await asyncio.gather(rig.start("volume_up", ALL), rig.start("turn_on"))
    await asyncio.sleep(1)
    assert two.done == ["mc 02"]


@pytest.mark.parametrize("target", [SECOND, ALL])
async def test_a_needless_turn_on_lets_no_step_past_the_maximum(rig, target):
    rig.pace = "slow"
    await rig.add_tv(max_volume=50)
    two = await rig.add_tv(TV(set_id=2), max_volume=20)
    await chain(rig)
    step = rig.start("volume_up", ALL)
    await asyncio.sleep(0.01)
    await asyncio.gather(step, rig.start("turn_on", target))
    await asyncio.sleep(1)
    assert level(two) == 20


@pytest.mark.parametrize("tenths", range(10, 24))
async def test_a_reload_during_a_list_of_steps_keeps_the_maximum(rig, tenths):
    rig.pace = "slow"
    await rig.add_tv(max_volume=50)
    two = await rig.add_tv(TV(set_id=2), max_volume=22)
    await chain(rig)
    steps = keys_for_all(rig, "volume_up", 6, 0.4)
    await asyncio.sleep(tenths / 10)
    await rig.reload(2)
    await steps
    await asyncio.sleep(1)
    assert level(two) == 22


@pytest.mark.parametrize("by_remote", [False, True])
async def test_a_waiting_step_sends_nothing_once_no_set_has_an_entry(rig, by_remote):
    rig.pace = "slow"
    rig.cable.sets[2] = two = TV(set_id=2)
    one = await rig.add_tv(max_volume=50)
    await chain(rig)
    await rig.call("turn_off")
    await asyncio.sleep(30)
    if by_remote:
        one.switch(on=True)
    else:
        await rig.call("turn_on")
    await asyncio.sleep(1)
    step = rig.start("volume_up", ALL)
    await asyncio.sleep(9)
    await rig.hass.config_entries.async_unload(rig.entries[1].entry_id)
    result = await errors([step])
    await asyncio.sleep(1)
    assert (result, two.done) == (["volume_unknown"], [])


async def test_taps_that_fail_keep_a_mute_waiting_no_longer_than_others(rig):
    rig.pace = "slow"
    one = await rig.add_tv(max_volume=50)
    await chain(rig, TV(set_id=2))
    one.ignored.add("kf ff")
    taps = [rig.start("volume_up", ALL) for _ in range(10)]
    await asyncio.sleep(3)
    took = await rig.timed("volume_mute", SECOND, **MUTED)
    assert (await errors(taps), took < 8) == (["silence"] * 10, True)


async def test_a_mute_follows_a_step_that_waits_to_read_a_level(rig):
    step = await step_waiting_for_set_1(rig, (two := TV(set_id=2), 100))
    await asyncio.gather(step, rig.start("volume_mute", SECOND, **MUTED))
    assert two.done == ["mc 02", "ke 00"]


async def test_a_mute_follows_a_tap_that_waits_for_a_start_after_other_keys(rig):
    rig.pace = "slow"
    one, _ = await chain(rig, TV(), in_standby(set_id=2))
    calls = [keys_for_all(rig, "volume_down", 3, 1)]
    await asyncio.sleep(0.3)
    await rig.call("turn_on", SECOND)
    calls.append(rig.start("volume_down", ALL))
    await asyncio.sleep(8)
    await asyncio.gather(*calls, rig.start("volume_mute", **MUTED))
    assert one.done == [*["mc 03"] * 4, "ke 00"]


async def test_a_mute_does_not_wait_for_a_long_fade_that_is_at_the_maximum(rig):
    await rig.add_tv(max_volume=20)
    await chain(rig)
    fading = keys_for_all(rig, "volume_up", 30, 1)
    await asyncio.sleep(8)
    took = await rig.timed("volume_mute", **MUTED)
    await fading
    assert took < 1
