"""What goes on the wire, and when: merging, priorities, polling and limits."""

import asyncio
from itertools import pairwise

import pytest

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from simulator import TV, Fault

from .rig import BACKLIGHT, CONTRAST, fails_with, now

SETTINGS = (
    "kc",
    "kd",
    "kg",
    "kh",
    "ki",
    "kj",
    "kk",
    "kl",
    "km",
    "kt",
    "mg",
    "jq",
    "xu",
)


def record_times(rig):
    log = []
    rig.cable.on_request = lambda request: log.append((now(), request))
    return log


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
        rig.start("volume_up"),
        rig.start("volume_up"),
        rig.start("volume_set", volume_level=0.1),
        rig.start("set_value", BACKLIGHT, value=1),
        rig.start("volume_set", volume_level=0.11),
        rig.start("volume_up"),
        rig.start("volume_set", volume_level=0.2),
        rig.start("set_value", BACKLIGHT, value=2),
        rig.start("select_source", source="AV 1"),
        rig.start("select_source", source="TV"),
        rig.start("set_value", BACKLIGHT, value=3),
    )
    assert tv.done == [
        "mc 02",
        "mc 02",
        "kf 0b",
        "mg 01",
        "mc 02",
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
    calls = [rig.start("media_stop") for _ in range(100)]
    await asyncio.sleep(0.001)
    with fails_with("queue_full"):
        await rig.call("media_play")
    await asyncio.gather(*calls)
    assert tv.done.count("mc b1") == 100


async def test_queue_for_a_dead_set_drains(rig, tv):
    tv.ignored = set(tv.commands)
    started = now()
    errors = await asyncio.gather(
        *(rig.start("media_stop") for _ in range(50)), return_exceptions=True
    )
    assert {error.translation_key for error in errors} == {"silence", "waited_too_long"}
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


@pytest.mark.parametrize(
    ("interval", "reply_time"), [(2, 0.02), (2, 0.2), (20, 0.02), (60, 0.02)]
)
async def test_poll_rates(rig, interval, reply_time):
    tv = TV("lu64")
    tv.reply_time = reply_time
    await rig.add_tv(tv, poll_interval=interval)
    assert rig.state(BACKLIGHT) == "80"
    await asyncio.sleep(60)
    log = record_times(rig)
    await asyncio.sleep(240)

    def gaps(command):
        return [
            b - a
            for a, b in pairwise(at for at, frame in log if frame.startswith(command))
        ]

    assert {frame[:2] for _, frame in log} == {"ka", "kf", "ke", "xb", *SETTINGS}
    for command in SETTINGS:
        assert (
            20
            < sum(gaps(command)) / len(gaps(command))
            <= max(gaps(command)) + 0.01
            < 61
        )
    if reply_time < 0.1:
        assert gaps("ka") == pytest.approx([interval] * len(gaps("ka")), abs=0.01)


async def test_one_lost_reply_leaves_no_lasting_cost(rig, tv):
    tv.faults.append(Fault("kf", lost=True))
    await asyncio.sleep(12)
    rig.cable.received.clear()
    await asyncio.sleep(20)
    assert rig.count("kf") == 10


async def test_disabled_entities_are_not_polled(hass, rig, tv):
    er.async_get(hass).async_update_entity(
        BACKLIGHT, disabled_by=er.RegistryEntryDisabler.USER
    )
    await asyncio.sleep(120)
    assert rig.count("mg") == rig.count("kr") == 0
    assert rig.count("kg") > 1


async def test_settings_are_read_soon_after_an_input_change(rig, tv):
    tv.values |= {"xb": "00", "mg": "01", "kg": "02"}
    await rig.until(
        lambda: (rig.state(BACKLIGHT), rig.state(CONTRAST)) == ("1", "2"), within=10
    )


async def test_silent_reads_back_off_and_recover(rig, tv):
    tv.ignored = {"kg"}
    await asyncio.sleep(400)
    assert 3 < rig.count("kg") < 10
    assert rig.state(CONTRAST) == "unknown"
    tv.ignored = set()
    await rig.until(lambda: rig.state(CONTRAST) == "85", within=305)


async def test_command_gap(rig):
    await rig.add_tv(command_gap=150)
    log = record_times(rig)
    await asyncio.gather(*(rig.start("media_stop") for _ in range(3)))
    await asyncio.sleep(5)
    assert min(b - a for (a, _), (b, _) in pairwise(log)) > 0.185


async def test_update_entity_reads_that_setting(hass, rig, tv):
    assert await async_setup_component(hass, "homeassistant", {})
    tv.values["mg"] = "07"
    await hass.services.async_call(
        "homeassistant", "update_entity", {"entity_id": BACKLIGHT}, blocking=True
    )
    assert rig.state(BACKLIGHT) == "7"
