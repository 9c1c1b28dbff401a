"""The blueprint that applies settings whenever the set is on."""

import asyncio
from unittest.mock import patch

import pytest

from homeassistant.core import CoreState
from tests.helpers.household import in_standby, quirky, use_blueprint
from tests.helpers.rig import BACKLIGHT, PLAYER

pytestmark = pytest.mark.usefixtures("pace")

DIM = {
    "action": "number.set_value",
    "target": {"entity_id": BACKLIGHT},
    "data": {"value": 30},
}
OWN_TRIGGER = {"trigger": "event", "event_type": "dusk"}


async def apply_when_on(rig, **inputs):
    inputs = {"media_player": PLAYER, "actions": [DIM]} | inputs
    return await use_blueprint(rig.hass, rig, "apply_when_on", **inputs)


@pytest.mark.parametrize("by_remote", [False, True])
async def test_it_runs_at_each_start_and_change_of_input(hass, rig, by_remote):
    tv = await rig.add_tv(in_standby())
    await apply_when_on(rig, triggers=[OWN_TRIGGER])
    hass.bus.async_fire("dusk")
    await asyncio.sleep(5)
    assert rig.writes == []

    for source in ("91", "92"):
        tv.values["mg"] = "50"
        if by_remote:
            tv.switch(on=True)
        else:
            await rig.call("turn_on")
        await asyncio.sleep(70)
        assert tv.values["mg"] == "1e"
        tv.done.clear()
        tv.set("xb", source)
        await asyncio.sleep(20)
        assert tv.done == ["mg 1e"]
        await rig.call("volume_up")
        await rig.call("turn_off")
        await asyncio.sleep(30)
        assert tv.done == ["mg 1e", "mc 02", "ka 00"]


async def test_it_runs_on_a_set_that_does_not_tell_its_input(rig):
    tv = await rig.add_tv(in_standby(refused={"xb", "kb"}))
    await apply_when_on(rig)
    await rig.call("turn_on")
    await asyncio.sleep(70)
    assert tv.done == ["ka 01", "mg 1e"]


async def test_it_does_not_run_for_a_start_that_fails(rig):
    await rig.add_tv(in_standby(wakes_by_serial=False))
    await apply_when_on(rig)
    await rig.call("turn_on")
    await asyncio.sleep(70)
    assert rig.attr("last_triggered", "automation.automation_0") is None


async def test_it_runs_when_a_running_set_is_first_heard(rig):
    await apply_when_on(rig)
    tv = await rig.add_tv(quirky(refused={"xb", "kb"}))
    assert tv.done == ["mg 1e"]


@pytest.mark.parametrize("now", ["start", "save", "trigger"])
@pytest.mark.parametrize("allowed", [False, True])
async def test_it_runs_now_if_the_conditions_hold(hass, rig, tv, now, allowed):
    if now == "start":
        hass.set_state(CoreState.not_running)
    config = await apply_when_on(
        rig, triggers=[OWN_TRIGGER], conditions=[f"{{{{ {allowed} }}}}"]
    )
    if now == "start":
        await hass.async_start()
    elif now == "save":
        with patch("homeassistant.config.load_yaml_config_file", return_value=config):
            await hass.services.async_call("automation", "reload", blocking=True)
    else:
        hass.bus.async_fire("dusk")
    await asyncio.sleep(5)
    assert tv.done == ["mg 1e"] * allowed


async def test_actions_that_change_the_input_come_to_an_end(hass, rig, tv):
    switch = {
        "action": "media_player.select_source",
        "target": {"entity_id": PLAYER},
        "data": {"source": "HDMI 2"},
    }
    await apply_when_on(rig, actions=[switch, DIM], triggers=[OWN_TRIGGER])
    hass.bus.async_fire("dusk")
    await asyncio.sleep(60)
    assert tv.done == ["xb 91", "xb 91", "mg 1e"]
