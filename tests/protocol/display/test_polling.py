"""Which values are read, and when."""

import asyncio
from itertools import pairwise

import pytest

from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from simulator import TV, Fault
from tests.helpers.rig import BACKLIGHT, CONTRAST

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


@pytest.mark.parametrize(
    ("interval", "reply_time"), [(2, 0.02), (2, 0.2), (20, 0.02), (60, 0.02)]
)
async def test_poll_rates(rig, interval, reply_time):
    tv = TV("lu64")
    tv.reply_time = reply_time
    await rig.add_tv(tv, poll_interval=interval)
    assert rig.state(BACKLIGHT) == "80"
    await asyncio.sleep(60)
    log = rig.record()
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


async def test_update_entity_reads_that_setting(hass, rig, tv):
    assert await async_setup_component(hass, "homeassistant", {})
    tv.values["mg"] = "07"
    await hass.services.async_call(
        "homeassistant", "update_entity", {"entity_id": BACKLIGHT}, blocking=True
    )
    assert rig.state(BACKLIGHT) == "7"


async def test_the_volume_is_back_soon_after_a_long_silence(rig, tv):
    tv.ignored = {"kf"}
    await asyncio.sleep(200)
    tv.ignored = set()
    await rig.until(lambda: rig.attr("volume_level") == 0.2, within=35)


async def test_a_setting_that_was_silent_is_read_when_the_set_starts_again(rig, tv):
    tv.ignored = {"kt"}
    await asyncio.sleep(200)
    tv.switch(on=False)
    await asyncio.sleep(15)
    tv.ignored = set()
    tv.switch(on=True)
    await rig.until(lambda: rig.state("number.lg_tv_balance") == "50", within=20)


async def test_silent_sets_leave_the_line_to_the_one_in_use(rig):
    await rig.add_chain(20, silent=range(2, 21))
    rig.cable.received.clear()
    await asyncio.sleep(60)
    assert rig.count("kf 01") > 20
    assert 5 < sum(frame[3:5] == "07" for frame in rig.cable.received) < 13
