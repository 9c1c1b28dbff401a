"""What the bus does so that an owner never sees its troubles."""

import asyncio
from itertools import pairwise

import pytest

from simulator import TV, Fault
from tests.helpers.rig import ALL, REMOTE, SECOND, fails_with


async def test_halves_of_two_broken_replies_do_not_make_a_value(rig, tv):
    await rig.between_rounds()
    tv.faults += [Fault("kf", cut=7), Fault("kf", instead=b"63x")]
    assert (await rig.raw("kf", "ff"))["data"] == "14"


@pytest.mark.parametrize("poll", [False, True])
async def test_nobody_talks_over_the_answers_to_all_sets(rig, poll):
    await rig.add_chain(2)
    await rig.add_entry(0, "lu64")
    await rig.between_rounds()
    log = rig.record()
    await rig.call("volume_set", ALL, volume_level=0.4)
    await (asyncio.sleep(0.3) if poll else rig.call("volume_up", SECOND))
    assert 0.04 < log[1][0] - log[0][0] < 0.15


async def test_a_quiet_bridge_is_not_reopened_under_an_action(rig):
    rig.use_tcp()
    tv = await rig.add_tv()
    await rig.between_rounds()
    tv.ignored = {f"{command} ff" for command in tv.commands}
    await asyncio.sleep(18)
    tv.faults.append(Fault("kg", late=2.5))
    assert (await rig.raw("kg", "01"))["ok"]
    assert rig.port.connections == 1


async def test_two_busy_sets_take_turns(rig):
    await rig.add_chain(2)
    await rig.between_rounds()
    calls = [
        rig.start("set_value", f"number.{name}_{setting}", value=1)
        for name in ("lg_tv", "tv_2")
        for setting in ("contrast", "brightness", "colour", "tint", "balance")
    ]
    await asyncio.gather(*calls)
    assert "".join(frame[4] for frame in rig.writes) == "1121212122"


async def test_an_acknowledgement_sent_twice_does_not_pass_for_a_lost_key(rig, tv):
    tv.faults += [Fault("mc", repeat_after=0.02), Fault("mc", deaf=True)]
    with fails_with("silence"):
        await rig.call("send_command", REMOTE, command=["up", "up"], delay_secs=0)


async def test_a_key_may_take_its_time(rig, tv):
    tv.faults.append(Fault("mc", late=2.5))
    await rig.call("media_next_track")
    assert rig.writes == ["mc 01 00"]


async def test_an_input_change_may_take_its_time(rig, tv):
    tv.faults.append(Fault("xb 01 91", late=0.8))
    await rig.call("select_source", source="HDMI 2")
    assert rig.writes == ["xb 01 91"]


async def test_a_slow_acknowledgement_does_not_slow_what_follows(rig, tv):
    for source in ("HDMI 2", "HDMI 1"):
        tv.faults.append(Fault("xb 01 9", late=0.8))
        await rig.call("select_source", source=source)
    tv.faults.append(Fault("", deaf=True))
    await rig.next_request("")
    assert await rig.timed("volume_set", volume_level=0.1) < 0.3


@pytest.mark.parametrize(("slow_replies", "waits"), [(1, False), (2, True)])
async def test_one_slow_reply_is_an_accident_and_two_are_a_habit(
    rig, tv, slow_replies, waits
):
    await rig.between_rounds()
    for _ in range(slow_replies):
        tv.faults.append(Fault("kh", late=0.2))
        await rig.raw("kh", "ff")
    tv.faults.append(Fault("", deaf=True))
    await rig.next_request("")
    assert (await rig.timed("volume_set", volume_level=0.1) > 0.25) is waits


async def test_a_damaged_reply_does_not_count_towards_the_next_slider_value(rig):
    tv = await rig.add_tv(command_gap=500, poll_interval=60)
    seen = rig.watch(attribute="volume_level")
    tv.faults += [Fault(f"kf 01 {v}", instead=b"f 01 OK33x") for v in ("32", "0a")]
    first = rig.start("volume_set", volume_level=0.5)
    await rig.next_request("kf 01 32")
    await asyncio.sleep(0.3)
    await asyncio.gather(first, rig.call("volume_set", volume_level=0.1))
    assert seen == [0.2, 0.1]


async def test_a_busy_set_is_not_hammered(rig, tv):
    tv.faults += [Fault("kf 01 32", refuse="03") for _ in range(8)]
    log = rig.record()
    await rig.call("volume_set", volume_level=0.5)
    times = [at for at, frame in log if frame == "kf 01 32"]
    assert min(b - a for a, b in pairwise(times)) > 0.2


async def test_a_set_that_never_gives_the_same_answer_is_given_up_on(rig, tv):
    tv.faults += [Fault("kf 01 32", instead=b"f 01 OK%02dx" % n) for n in range(20)]
    with fails_with("garbage"):
        await rig.call("volume_set", volume_level=0.5)
    assert len(rig.writes) < 10


async def test_a_key_refused_just_like_the_last_one_says_so(rig, tv):
    tv.refused |= {"kc", "mc"}
    await rig.raw("kc", "ff")
    with fails_with("refused"):
        await rig.call("volume_up")


async def test_a_healthy_set_is_asked_each_thing_once(rig):
    """Equal values under one letter, and a command that the set never answers."""
    tv = TV()
    tv.ignored.add("kb")
    await rig.add_tv(tv, poll_interval=60)
    for _ in range(2):
        with fails_with("silence"):
            await rig.raw("kb", "ff")
        rig.cable.received.clear()
        await rig.raw("xb", "ff")
        asked = rig.count("xb")
        await asyncio.sleep(6)
        rig.cable.received.clear()
        for _ in range(3):
            await rig.raw("kf", "ff")
        assert rig.count("kf") == 3
    assert asked == 1


async def test_polls_do_not_slip_between_quick_keys(rig):
    await rig.add_chain(8)
    await rig.next_request("ka")
    log = rig.record()
    await asyncio.gather(*(rig.start("media_stop") for _ in range(8)))
    keys = [index for index, (_, frame) in enumerate(log) if frame.startswith("mc")]
    assert keys[-1] - keys[0] == 7
