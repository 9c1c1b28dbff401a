"""What only signage has."""

import asyncio

import pytest

from homeassistant.helpers import device_registry as dr
from simulator import TV, Fault
from tests.helpers.household import quirky
from tests.helpers.rig import (
    ALL,
    SECOND,
    fails_with,
    our_warnings,
)

STANDBY_MODE = "select.lg_tv_standby_mode"
RESTART = "button.lg_tv_restart"


async def test_the_device_page_shows_the_model_through_standby(hass, rig):
    await rig.add_tv("signage")
    await rig.call("turn_off")
    await rig.reload()
    assert (
        dr.async_get(hass).async_get(rig.registered()[0].device_id).model == "49SH7DB"
    )


async def test_what_starts_disabled(rig):
    await rig.add_tv("signage")
    assert {e.translation_key for e in rig.registered() if e.disabled} == {
        "bass", "treble", "colour_temperature_kelvin", "ism_method", "fail_over",
        "panel_key_lock", "remote_key_lock", "speaker", "fan_fault", "restart",
        "colour_temperature_scale",
        "backlight",  # the light
    }  # fmt: skip


@pytest.mark.parametrize(
    ("text", "hours"),
    [("4D2", "1234"), ("7", "7"), ("04d2", "1234"), ("186a0", "100000"), ("4G2", None)],
)
async def test_hours_used_may_have_an_odd_number_of_digits(rig, text, hours):
    tv = TV("signage")
    tv.values["dl"] = text
    await rig.add_tv(tv)
    assert rig.state("sensor.lg_tv_hours_used") == (hours or "unknown")


@pytest.mark.parametrize(
    ("code", "shown"), [("32", ["unknown", "50"]), ("70", ["3200", "unknown"])]
)
async def test_a_panel_has_one_of_two_colour_temperatures(rig, code, shown):
    tv = TV("signage")
    tv.values["xu"] = code
    await rig.add_tv(tv, enable_all=True)
    await asyncio.sleep(60)
    kelvin = "number.lg_tv_colour_temperature"
    assert [rig.state(kelvin), rig.state(f"{kelvin}_0_to_100")] == shown
    assert rig.count("xu") < 12


@pytest.mark.parametrize(
    ("code", "shown"), [("00", "on"), ("02", "off"), (None, "unknown")]
)
async def test_fan(rig, code, shown):
    tv = quirky("signage", refused=set() if code else {"dw"})
    tv.values["dw"] = code
    await rig.add_tv(tv, enable_all=True)
    assert rig.state("binary_sensor.lg_tv_fan") == shown


async def test_a_reply_about_another_sub_command_is_no_answer(rig):
    tv = await rig.add_tv("signage")
    tv.faults += [Fault("sn", instead=b"n 01 OK9005x") for _ in range(9)]
    with fails_with("silence"):
        await rig.call("select_option", STANDBY_MODE, option="network_ready")
    tv.faults = [Fault("sv", instead=b"v 01 OK0300x")]
    assert (await rig.raw("sv", "02 ff"))["data"] == "0201"


async def test_restart_is_a_power_change(rig):
    tv = await rig.add_tv("signage", enable_all=True)
    seen = rig.watch()
    await rig.call("press", RESTART)
    await rig.call("volume_up")
    assert (tv.done, seen, set(tv.missed)) == (["ka 02", "mc 02"], ["on"], {"ka 01 ff"})
    assert len(tv.missed) < 6

    await rig.call("turn_off")
    with fails_with("is_off"):
        await rig.call("press", RESTART)


async def test_a_restart_gets_the_time_for_a_stop_and_a_start(rig):
    tv = await rig.add_tv(quirky("signage", start_time=30), enable_all=True)
    await rig.call("press", RESTART)
    await rig.call("volume_up")
    assert tv.done == ["ka 02", "mc 02"]


async def test_a_restart_that_is_not_acknowledged_is_not_repeated(rig):
    tv = await rig.add_tv("signage", enable_all=True)
    tv.faults.append(Fault("ka 01 02", lost=True))
    with fails_with("silence"):
        await rig.call("press", RESTART)
    await rig.call("volume_up")
    assert rig.writes == ["ka 01 02", "mc 01 02"]


async def test_a_restart_of_all_sets_leaves_those_in_standby(rig, caplog):
    sets = [await rig.add_tv(quirky("signage", n, on=n == 1)) for n in (1, 2)]
    await rig.add_entry(0, "signage")
    seen = rig.watch(SECOND)
    await rig.raw("ka", "02", ALL)
    await rig.call("volume_up")
    await asyncio.sleep(60)
    assert (sets[0].done, seen, our_warnings(caplog)) == (
        ["ka 02", "mc 02"],
        ["off"],
        [],
    )


@pytest.mark.parametrize("known", ["read", "restored", "never"])
async def test_a_power_on_delay_is_waited_out(hass, rig, caplog, known):
    tv = quirky(
        "signage", on=known != "never", acknowledges_after_start=known != "never"
    )
    tv.values["fh"] = "fa"
    await rig.add_tv(tv)
    await rig.call("turn_off")
    await asyncio.sleep(15)
    if known == "restored":
        await rig.restart()
    tv.faults += [Fault("ka 01 01", lost=True)] * (known != "never")
    seen = rig.watch()
    await rig.call("turn_on")
    assert 250 < await rig.timed("volume_up") < 262
    assert (seen, our_warnings(caplog)) == (["off", "on"], [])


async def test_set_id_1000(rig):
    await rig.add_tv(TV("signage", 1000))
    await rig.call("volume_set", "media_player.tv_1000", volume_level=0.3)
    assert rig.writes == ["kf 3e8 1e"]


async def test_older_signage_has_inputs(rig):
    await rig.add_tv("signage_2008")
    assert rig.attr("source") == "HDMI 1"
    await rig.call("select_source", source="RGB")
    assert rig.writes == ["kb 01 07"]


@pytest.mark.parametrize(
    ("asked", "tried", "shown"),
    [
        ("HDMI 3", "92 a2 96 a6", "HDMI 3 or DVI (PC)"),
        ("HDMI 3 (PC)", "a2 92 a6", "HDMI 3 or DVI (PC)"),
        ("HDMI 3", "92 a2 96 a6 97 a7 c2", "HDMI 3"),
        ("HDMI 2", "91 a1 97 a7 99", "HDMI 2 or OPS"),
        ("DisplayPort", "c0 d0 c1", "DisplayPort or USB-C"),
        ("HDBaseT", "c3 d3", "HDBaseT (PC)"),
    ],
)
async def test_a_refused_input_is_tried_under_its_other_codes(rig, asked, tried, shown):
    rig.pace = "slow"
    tv = await rig.add_tv("signage_2020")
    tv.commands["xb"] = tried[-2:]
    await rig.call("select_source", source=asked)
    assert rig.writes == [f"xb 01 {code}" for code in tried.split()]
    assert rig.attr("source") == shown


async def test_an_input_that_is_refused_under_every_code(rig):
    tv = await rig.add_tv("signage_2020")
    tv.commands["xb"] = "90"
    with fails_with("refused") as caught:
        await rig.call("select_source", source="DisplayPort")
    assert "NG c0" in str(caught.value)
    assert len(rig.writes) == 4
    tv.ignored.add("xb")
    with fails_with("silence"):
        await rig.call("select_source", source="DisplayPort")
    assert set(rig.writes[4:]) == {"xb 01 c0"}


async def test_another_code_never_undoes_a_later_choice(rig):
    tv = await rig.add_tv("signage_2020")
    tv.commands["xb"] = "9[01]|a6"
    first = rig.start("select_source", source="HDMI 3")
    await rig.next_request("xb 01 92")
    await rig.call("select_source", source="HDMI 2")
    await first
    assert tv.done == ["xb 91"]
