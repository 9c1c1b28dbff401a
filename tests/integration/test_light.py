"""The picture as a light."""

import asyncio
from itertools import permutations

import pytest

from custom_components.lg_serial.protocol import PROFILES
from homeassistant.const import EntityCategory
from homeassistant.core import Context
from homeassistant.helpers import entity_registry as er
from simulator import TV
from tests.helpers.household import (
    LIGHT,
    enable,
    in_standby,
    in_the_room,
    quirky,
    scene,
)
from tests.helpers.rig import BACKLIGHT, PLAYER, SCREEN, fails_with

pytestmark = pytest.mark.usefixtures("pace")


async def add_with_light(rig, tv="webos"):
    tv = await rig.add_tv(tv)
    await enable(rig, LIGHT)
    return tv


@pytest.mark.parametrize("model", PROFILES)
async def test_a_set_with_a_backlight_has_a_disabled_light(hass, rig, model):
    await rig.add_tv(TV(model))
    await rig.reload()
    entity = er.async_get(hass).async_get(LIGHT)
    settings = PROFILES[model].settings
    assert bool(entity) == ("backlight" in settings)
    if entity:
        assert "screen" in settings
        assert (entity.disabled, entity.entity_category) == (
            True,
            EntityCategory.CONFIG,
        )


async def test_every_percentage_reads_back_as_it_was_set(rig):
    tv = await add_with_light(rig)
    for percent in range(1, 101):
        await rig.call("turn_on", LIGHT, brightness_pct=percent)
        assert round(rig.attr("brightness", LIGHT) / 255 * 100) == percent
        assert rig.state(BACKLIGHT) == str(percent)
    assert tv.done == [f"mg {percent:02x}" for percent in range(1, 101)]


async def test_it_agrees_with_the_number_and_the_screen_switch(rig):
    tv = await add_with_light(rig)
    await rig.call("set_value", BACKLIGHT, value=20)
    assert rig.attr("brightness", LIGHT) == 51
    for by, other in permutations((LIGHT, SCREEN)):
        for state in ("off", "on"):
            await rig.call(f"turn_{state}", by)
            assert (rig.state(other), rig.state()) == (state, "on")
    await rig.call("turn_on", LIGHT, brightness_pct=0)
    await rig.call("turn_on", LIGHT, brightness_pct=30)
    assert tv.done == ["mg 14", *["kd 01", "kd 00"] * 2, "kd 01", "mg 1e", "kd 00"]


async def test_it_follows_the_set_without_the_number_and_the_switch(rig):
    tv = await rig.add_tv()
    await enable(rig, LIGHT, disable=(BACKLIGHT, SCREEN))
    tv.values["mg"] = "14"
    await rig.until(lambda: rig.attr("brightness", LIGHT) == 51, within=65)
    tv.values["kd"] = "01"
    await rig.until(lambda: rig.state(LIGHT) == "off", within=65)


async def test_dimming_undoes_an_off_that_still_waits(rig):
    tv = await add_with_light(rig)
    await asyncio.gather(
        rig.start("select_source", source="HDMI 2"),
        rig.start("turn_off", LIGHT),
        rig.start("turn_on", LIGHT, brightness_pct=30),
    )
    assert (tv.values["kd"], tv.values["mg"]) == ("00", "1e")


async def test_a_screen_that_is_only_assumed_to_be_on_is_turned_on(rig):
    [tv] = await rig.add_chain(1)
    await rig.add_entry(0)
    await enable(rig, everywhere := "light.tv_0_backlight")
    await rig.call("turn_on", everywhere)
    await rig.call("turn_off", SCREEN)
    await rig.call("turn_on", everywhere, brightness_pct=30)
    await asyncio.sleep(5)
    assert tv.values["kd"] == "00"


@pytest.mark.parametrize("silent", [False, True])
async def test_in_standby_it_is_off_and_sends_nothing(rig, silent):
    await add_with_light(rig, in_standby(silent_in_standby=silent))
    seen = rig.watch(LIGHT)
    await rig.call("turn_on", LIGHT, brightness_pct=40)
    for action in ("turn_on", "toggle", "turn_off"):
        await rig.call(action, LIGHT)
    await asyncio.sleep(30)
    assert (seen, rig.state(), rig.writes) == (["off"], "off", [])


async def test_a_running_set_that_refuses_says_so(rig):
    tv = await add_with_light(rig)
    tv.refused.add("mg")
    with fails_with("refused"):
        await rig.call("turn_on", LIGHT, brightness_pct=40)


@pytest.mark.parametrize("by_remote", [False, True])
@pytest.mark.parametrize(("screen", "states"), [("00", ["on", "off"]), ("01", [])])
async def test_a_start_and_a_stop_show_no_doubt(rig, by_remote, screen, states):
    tv = await add_with_light(rig, in_standby())
    tv.values["kd"] = screen
    seen = rig.watch(LIGHT)
    for on in (True, False):
        if by_remote:
            tv.switch(on=on)
        else:
            await rig.call("turn_on" if on else "turn_off")
        await asyncio.sleep(90)
    assert seen == ["off", *states]


async def test_a_set_that_never_tells_of_its_screen_is_not_shown_off(rig):
    await add_with_light(rig, in_standby(refused={"kd"}))
    await rig.call("turn_on")
    await asyncio.sleep(90)
    assert rig.state(LIGHT) == rig.state(SCREEN) == "unknown"


async def test_a_change_is_credited_to_its_action(hass, rig):
    await add_with_light(rig)
    for action, data in (("turn_off", {}), ("turn_on", {"brightness_pct": 9})):
        await hass.services.async_call(
            "light", action, {"entity_id": LIGHT, **data}, True, context := Context()
        )
        assert hass.states.get(LIGHT).context is context
    assert hass.states.get(BACKLIGHT).context is context


async def test_turning_off_a_rooms_lights_spares_the_film(hass, rig):
    tv = await add_with_light(rig)
    await in_the_room(rig, "turn_on")
    tv.done.clear()
    await hass.services.async_call("light", "turn_off", {"area_id": "lounge"}, True)
    assert tv.done == []


@pytest.mark.parametrize("on", [False, True])
async def test_in_a_scene_it_comes_after_the_input_and_the_mode(hass, rig, on):
    tv = await add_with_light(rig, "signage")
    wanted = {
        PLAYER: {"state": "on", "source": "HDMI 2"},
        "select.lg_tv_picture_mode": "game",
        LIGHT: {"state": "on", "brightness": 26},
    }
    for order in permutations(wanted):
        tv.set("xb", "90")
        tv.set("dx", "01")
        tv.values["ka"] = f"0{on:d}"
        await asyncio.sleep(12)
        tv.done.clear()
        await scene(hass, "apply", entities={key: wanted[key] for key in order})
        assert tv.done[:4] == ["ka 01", "xb 91", "dx 04", "mg 0a"]
    assert tv.pictures["90", "01"]["mg"] == "50"


async def test_a_scene_whose_input_fails_spares_the_old_inputs_backlight(hass, rig):
    tv = await add_with_light(rig, quirky(refused={"xb"}))
    entities = {
        LIGHT: {"state": "on", "brightness": 26},
        PLAYER: {"state": "on", "source": "HDMI 2"},
    }
    with fails_with("refused"):
        await scene(hass, "apply", entities=entities)
    await asyncio.sleep(1)
    assert tv.done == ["ka 01"]


@pytest.mark.parametrize("light", ["off", {"state": "on", "brightness": 9}], ids=str)
async def test_a_scene_that_turns_the_set_off_leaves_the_picture(hass, rig, light):
    tv = await add_with_light(rig)
    await scene(hass, "apply", entities={LIGHT: light, PLAYER: "off"})
    assert tv.done == ["ka 00"]


async def test_a_snapshot_restores_a_backlight_of_0(hass, rig):
    tv = await add_with_light(rig)
    await rig.call("set_value", BACKLIGHT, value=0)
    await scene(hass, "create", scene_id="dark", snapshot_entities=[LIGHT])
    await rig.call("turn_on", LIGHT, brightness_pct=70)
    await scene(hass, "turn_on", entity_id="scene.dark")
    assert tv.done == ["mg 00", "mg 46", "mg 00"]
