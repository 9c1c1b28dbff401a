"""What goes on the wire, and when: merging, priorities and limits."""

import asyncio
from itertools import pairwise

import pytest

from simulator import TV, Fault
from tests.helpers.rig import BACKLIGHT, CONTRAST, fails_with, now


async def test_slider_values_merge_and_every_caller_gets_the_result(rig, tv):
    calls = []
    for step in range(1, 51):
        calls.append(rig.start("volume_set", volume_level=step / 100))
        await asyncio.sleep(0.01)
    before = len(rig.cable.received)
    await asyncio.gather(*calls)
    assert len(rig.cable.received) - before <= 2
    assert len(rig.writes) < 16
    assert rig.attr("volume_level") == 0.5


async def test_nothing_merges_across_a_key_or_an_input_change(rig, tv):
    await asyncio.gather(
        rig.start("media_stop"),
        rig.start("media_stop"),
        rig.start("volume_set", volume_level=0.1),
        rig.start("set_value", BACKLIGHT, value=1),
        rig.start("volume_set", volume_level=0.11),
        rig.start("media_stop"),
        rig.start("volume_set", volume_level=0.2),
        rig.start("set_value", BACKLIGHT, value=2),
        rig.start("select_source", source="AV 1"),
        rig.start("select_source", source="TV"),
        rig.start("set_value", BACKLIGHT, value=3),
    )
    assert tv.done == [
        "mc b1",
        "mc b1",
        "kf 0b",
        "mg 01",
        "mc b1",
        "kf 14",
        "mg 02",
        "xb 00",
        "mg 03",
    ]


async def test_merged_callers_share_a_refusal(rig, tv):
    tv.refused.add("kf")
    first = rig.start("volume_up")
    calls = [rig.start("volume_set", volume_level=level) for level in (0.1, 0.3)]
    for call in calls:
        with fails_with("refused"):
            await call
    await first
    assert rig.writes == ["mc 01 02", "kf 01 1e"]


async def test_cancelled_newer_write_gives_way_to_the_older(rig, tv):
    first = rig.start("volume_up")
    older, newer = (rig.start("volume_set", volume_level=level) for level in (0.1, 0.3))
    await asyncio.sleep(0.005)
    newer.cancel()
    await asyncio.gather(first, older)
    assert tv.done == ["mc 02", "kf 0a"]


@pytest.mark.parametrize("starting", [False, True])
async def test_queue_limit(rig, starting):
    tv = await rig.add_tv(TV(on=not starting))
    if starting:
        await rig.call("turn_on")
    calls = [asyncio.create_task(rig.raw("mc", "b1")) for _ in range(100)]
    await asyncio.sleep(0.001)
    with fails_with("queue_full"):
        await rig.call("volume_set", volume_level=0.1)
    await asyncio.gather(*calls)
    assert tv.done.count("mc b1") == 100


async def test_queue_for_a_dead_set_drains(rig, tv):
    tv.ignored = set(tv.commands)
    started = now()
    errors = await asyncio.gather(
        *(rig.start("media_play") for _ in range(50)), return_exceptions=True
    )
    assert {error.translation_key for error in errors} == {"silence", "turned_off"}
    assert now() - started < 31
    assert rig.state() == "off"


@pytest.mark.parametrize("silent", ["kf", "kg", "mg"])
async def test_overdue_poll_gives_way_to_an_action(rig, tv, silent):
    tv.faults.append(Fault(f"{silent} 01 ff", deaf=True))
    await rig.next_request(silent)
    started = now()
    await rig.call("set_value", BACKLIGHT, value=5)
    assert now() - started < 0.3


async def test_actions_stay_quick_while_their_own_read_gets_silence(rig, tv):
    tv.ignored = {"kf ff", "ke ff", "xb ff"}
    for step in range(60):
        await rig.next_request(("kf 01 ff", "ke", "xb", "ka"))
        started = now()
        await rig.call("volume_set", volume_level=step / 100)
        assert now() - started < 0.25


async def test_polling_goes_on_under_a_flood_of_actions(rig, tv):
    tv.values["xb"] = "00"
    end = now() + 14
    while now() < end:
        rig.start("set_value", CONTRAST, value=int(now() * 100) % 100)
        await asyncio.sleep(0.01)
    assert rig.attr("source") == "TV"
    await asyncio.sleep(1)


async def test_command_gap(rig):
    await rig.add_tv(command_gap=150)
    log = rig.record()
    await asyncio.gather(*(rig.start("media_stop") for _ in range(3)))
    await asyncio.sleep(5)
    assert min(b - a for (a, _), (b, _) in pairwise(log)) > 0.185
