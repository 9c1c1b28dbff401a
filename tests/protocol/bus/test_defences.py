"""What the bus does so that an owner never sees its troubles."""

import asyncio
from itertools import pairwise

import pytest

from simulator import TV, Fault
from tests.helpers.household import quirky
from tests.helpers.rig import ALL, BACKLIGHT, CONTRAST, REMOTE, SECOND, fails_with, now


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


async def test_no_poll_talks_over_a_set_that_is_about_to_answer(rig):
    """The others are silent, and their tries end at all sorts of moments."""
    await rig.add_tv(slow := quirky("generic", reply_time=0.2), poll_interval=1)
    for set_id in (2, 3):
        await rig.add_entry(set_id, poll_interval=1)
    await rig.next_request("ka 02")
    slow.faults.append(Fault(late=0.16))
    log = rig.record()
    await asyncio.sleep(20)
    gaps = [b - a for (a, frame), (b, _) in pairwise(log) if frame[3:5] == "01"]
    assert min(gaps) > 0.219
    assert gaps[0] > 0.37


async def test_an_adapter_that_holds_bytes_back_is_not_talked_over(rig):
    rig.cable.byte_time = 0
    tv = await rig.add_tv(quirky(reply_time=0.005))
    await rig.between_rounds()
    tv.faults.append(Fault(late=0.016))
    await rig.next_request("ka")
    assert await rig.timed("volume_set", volume_level=0.1) > 0.021


async def test_an_input_does_not_merge_across_a_picture_setting(rig, tv):
    await asyncio.gather(
        rig.start("volume_up"),
        rig.start("select_source", source="TV"),
        rig.start("set_value", BACKLIGHT, value=1),
        rig.start("select_source", source="HDMI 2"),
    )
    assert tv.done == ["mc 02", "xb 00", "mg 01", "xb 91"]


async def test_waiting_for_a_busy_set_uses_up_no_tries(rig, tv):
    tv.faults += [Fault("kf 01 32", refuse="03") for _ in range(7)]
    tv.faults.append(Fault("kf 01 32", deaf=True))
    await rig.call("volume_set", volume_level=0.5)
    assert tv.done == ["kf 32"]


async def test_a_newer_slider_value_gets_its_own_tries(rig):
    tv = await rig.add_tv(command_gap=500, poll_interval=60)
    tv.faults += [Fault(f"kf 01 {v}", deaf=True) for v in ("32", "32", "0a")]
    first = rig.start("volume_set", volume_level=0.5)
    for _ in range(2):
        await rig.next_request("kf 01 32")
    await asyncio.sleep(1.2)
    await asyncio.gather(first, rig.call("volume_set", volume_level=0.1))
    assert tv.done == ["kf 0a"]


async def test_a_raw_write_gets_the_value_that_the_set_settled_on(rig, tv):
    tv.volume_limit = 40
    assert (await rig.raw("kf", "5a"))["data"] == "28"


async def test_a_poll_does_not_pester_a_busy_set(rig, tv):
    await rig.between_rounds()
    rig.cable.received.clear()
    tv.faults += [Fault("kf", refuse="03") for _ in range(20)]
    await asyncio.sleep(3)
    assert rig.count("kf") == 1


@pytest.fixture
async def refresh(hass, rig):
    """Set up a set that is hardly polled. Give a way to have one setting read."""
    await rig.add_tv(poll_interval=60)

    async def refresh(entity_id, **fault):
        command = "kg" if entity_id == CONTRAST else "mg"
        rig.cable.sets[1].faults.append(Fault(command, **fault))
        hass.data["number"].get_entity(entity_id).display.read_again(
            [entity_id.rpartition("_")[2]]
        )
        await asyncio.sleep(0.4)

    return refresh


async def only_ever_gives(rig, command, data, late):
    """Read something whose own reply comes just after a stray one."""
    rig.cable.sets[1].faults.append(Fault(command, late=late))
    assert (await rig.raw(command, "ff"))["data"] == data


async def test_a_repeated_reply_does_not_pass_for_one_that_is_still_owed(rig, refresh):
    await refresh(CONTRAST, repeat_after=0.9)
    await refresh(BACKLIGHT, late=1)
    await asyncio.sleep(0.4)
    await only_ever_gives(rig, "kg", "55", late=0.5)


async def test_a_late_reply_pays_no_debt_if_it_could_be_either(rig, refresh):
    await refresh(CONTRAST, late=1.4)
    await refresh(BACKLIGHT, late=0.5)
    await asyncio.sleep(0.4)
    await only_ever_gives(rig, "mg", "50", late=0.5)


async def test_one_lost_reply_does_not_mean_that_the_set_lacks_the_command(
    rig, refresh
):
    await refresh(CONTRAST, lost=True)
    await asyncio.sleep(6)
    await refresh(CONTRAST, late=0.6)
    await only_ever_gives(rig, "mg", "50", late=0.5)


async def test_each_set_may_still_answer_a_write_to_all(rig):
    sets = await rig.add_chain(2)
    await rig.add_entry(0, "lu64")
    await rig.between_rounds()
    sets[1].faults += [Fault("kg 00", late=0.6), Fault("mg", late=0.5)]
    await rig.call("set_value", "number.tv_0_contrast", value=5)
    await asyncio.sleep(0.4)
    assert (await rig.raw("mg", "ff", SECOND))["data"] == "50"
    assert rig.count("kg 01") == 1


async def test_a_late_reply_between_two_good_copies_is_still_expected(rig):
    tv = await rig.add_tv(poll_interval=60)
    tv.values |= {"kg": "0e", "mg": "58"}
    await rig.between_rounds()
    # The lost reply puts the next one in doubt, so the backlight is read three times.
    tv.faults.append(Fault("kg", lost=True))
    await rig.raw("kg", "ff")
    tv.faults += [Fault("mg"), Fault("mg", late=4.9)]
    reading = asyncio.ensure_future(rig.raw("mg", "ff"))
    await rig.next_request("mg")
    await rig.next_request("mg")
    arrives = now() + 4.9
    await reading
    await asyncio.sleep(arrives - now() - 0.01)
    tv.faults.append(Fault("kg", late=0.2))
    assert (await rig.raw("kg", "ff"))["data"] == "0e"
