"""Which values are read, and when."""

import asyncio
from itertools import pairwise

import pytest

from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.setup import async_setup_component
from simulator import TV, Fault
from tests.helpers.household import quirky
from tests.helpers.rig import BACKLIGHT, CONTRAST, now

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


async def test_a_set_that_never_gives_its_input_is_still_read_at_each_start(rig):
    await rig.add_tv(quirky(refused={"xb"}))
    await rig.call("turn_off")
    await rig.call("turn_on")
    await rig.call("volume_up")
    await asyncio.sleep(2)
    assert (rig.state(BACKLIGHT), rig.state(CONTRAST)) == ("80", "85")


async def test_settings_return_as_soon_as_usb_playback_ends(rig, tv):
    tv.usb_playback = True
    await asyncio.sleep(60)
    tv.usb_playback = False
    await rig.until(lambda: "unknown" not in map(rig.state, (BACKLIGHT, CONTRAST)), 3)


async def test_a_first_read_that_is_lost_is_soon_made_again(hass, rig):
    faults = [Fault(command, lost=True) for command in ("kg", "fv")]
    await rig.add_tv(quirky("signage", faults=faults))
    await asyncio.sleep(2)
    device = dr.async_get(hass).async_get(rig.registered()[0].device_id)
    assert (rig.state(CONTRAST), device.model) == ("85", "49SH7DB")


async def test_reads_that_the_set_ignores_do_not_hold_up_the_others(rig):
    await rig.add_tv(quirky(ignored={"kc", "kg", "kh", "ki", "kj"}))
    await asyncio.sleep(10)
    await rig.call("select_source", source="HDMI 2")
    await rig.until(lambda: rig.state(BACKLIGHT) == "80", within=1)


async def test_a_set_that_goes_off_is_not_asked_for_all_its_settings(rig, tv):
    await rig.between_rounds()
    await rig.call("select_source", source="HDMI 2")
    tv.switch(on=False)
    await asyncio.sleep(6)
    assert sum(not frame.startswith(("ka", "kl")) for frame in tv.missed) <= 3


async def test_a_whole_chain_that_loses_its_mains_is_soon_shown_off(hass, rig):
    await rig.add_chain(12)
    rig.cable.sets.clear()
    states = hass.states.async_all
    await rig.until(lambda: {s.state for s in states("media_player")} == {"off"}, 13)


async def test_silent_sets_leave_the_line_to_the_one_in_use(rig):
    await rig.add_chain(20, silent=range(2, 21))
    rig.cable.received.clear()
    await asyncio.sleep(60)
    assert rig.count("kf 01") > 20
    assert 5 < sum(frame[3:5] == "07" for frame in rig.cable.received) < 13


async def test_every_setting_is_read_straight_after_set_up(rig):
    await rig.connect(TV("signage"))
    started = now()
    await rig.add_entry(model="signage")
    await rig.until(lambda: rig.state("sensor.lg_tv_hours_used") == "7210", within=5)
    await rig.until(lambda: rig.state("switch.lg_tv_wake_on_lan") == "off", within=5)
    assert now() - started < 1.5


async def test_thirty_silent_sets_are_soon_shown_off(hass, rig):
    await rig.connect()
    started = now()
    await rig.restart_with([TV("generic", n + 1) for n in range(30)])
    states = hass.states.async_all
    await rig.until(lambda: {s.state for s in states("media_player")} == {"off"}, 20)
    assert now() - started < 10


@pytest.fixture
async def crowd(rig):
    """With replies of 0.1 s, eight sets are as many as the cable can carry."""
    sets = [quirky("generic", n + 1, reply_time=0.1) for n in range(8)]
    await rig.connect(*sets)
    await rig.restart_with(sets)
    return sets


async def test_after_a_restart_every_sets_volume_comes_before_the_rest(rig, crowd):
    await asyncio.sleep(20)
    commands = [frame[:2] for frame in rig.cable.received]
    assert commands[: commands.index("kc")].count("kf") >= len(crowd)


async def test_a_toggle_on_a_crowded_cable_does_not_wait_for_the_polls(rig, crowd):
    await asyncio.sleep(20)
    # A read and a write, and a poll or two that each may find on the line.
    for tv in crowd[:0:-1]:
        assert await rig.timed("toggle", f"media_player.tv_{tv.set_id}") < 6 * 0.12


async def test_polls_that_wait_never_reach_a_set_that_is_stopping(rig, crowd):
    await asyncio.sleep(20)
    await rig.call("turn_off", "media_player.tv_5")
    await asyncio.sleep(10)
    assert crowd[4].missed == []


async def test_a_crowded_cable_gives_its_time_to_what_is_watched(rig, crowd):
    await asyncio.sleep(20)
    log = rig.record()
    await asyncio.sleep(600)

    def longest_gap(start):
        return max(b - a for a, b in pairwise(t for t, f in log if f.startswith(start)))

    assert longest_gap("ka 05") < 3.2
    assert max(longest_gap(f"{command} 05") for command in ("kf", "ke", "xb")) < 6.4
    assert {"kg 05 ff", "kt 05 ff", "kc 05 ff"} < {frame for _, frame in log}
    assert 0.75 < len(log) * 0.12 / 600 < 0.85

    await rig.call("select_source", source="HDMI 2")
    await rig.until(lambda: rig.state(CONTRAST) == "85", within=1.5)


async def test_a_changed_value_is_written_to_its_own_entity_alone(hass, rig, tv):
    reported = hass.states.get(CONTRAST).last_reported
    await rig.call("set_value", BACKLIGHT, value=3)
    assert rig.state(BACKLIGHT) == "3"
    assert hass.states.get(CONTRAST).last_reported == reported


async def test_a_long_poll_interval_does_not_multiply_the_wait_for_off(rig):
    tv = await rig.add_tv(quirky(silent_in_standby=True), poll_interval=60)
    await asyncio.sleep(70)
    tv.switch(on=False)
    await rig.next_request("ka")
    await rig.until(lambda: rig.state() == "off", within=9)


async def test_a_set_that_comes_back_without_its_power_read(rig):
    tv = await rig.add_tv(quirky(silent_in_standby=True))
    tv.switch(on=False)
    await asyncio.sleep(30)
    tv.ignored.add("ka ff")
    tv.values["ka"] = "01"
    await rig.next_request("kl")
    await rig.until(lambda: rig.state() == "on", within=6)


async def test_power_is_read_while_a_value_that_got_ng_is_asked_for_again(rig):
    tv = await rig.add_tv(poll_interval=60)
    await rig.between_rounds()
    tv.values["ka"] = "00"
    await rig.call("volume_up")
    await rig.until(lambda: rig.state() == "off", within=1)
