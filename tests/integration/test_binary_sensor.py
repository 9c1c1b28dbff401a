"""The sensors that tell a dead set from a sleeping one."""

import asyncio

import pytest

from tests.helpers.household import in_standby
from tests.helpers.rig import ALL, ANSWERING

pytestmark = pytest.mark.usefixtures("pace")

FAILED = "binary_sensor.lg_tv_failed_to_start"


@pytest.mark.parametrize("silent", [False, True])
async def test_failed_to_start_is_on_until_the_set_is_seen_running(rig, silent):
    tv = await rig.add_tv(in_standby(wakes_by_serial=False, silent_in_standby=silent))
    seen = rig.watch(FAILED)
    await rig.call("turn_on")
    await rig.until(lambda: seen == ["off", "on"], within=65)
    assert rig.attr("device_class", FAILED) == "problem"
    for action in ("turn_on", "turn_off"):
        await rig.call(action)
        await asyncio.sleep(70)
    assert seen == ["off", "on"]
    await rig.reload()
    await asyncio.sleep(10)
    assert rig.state(FAILED) == "on"
    tv.switch(on=True)
    await rig.until(lambda: rig.state(FAILED) == "off", within=60)


@pytest.mark.parametrize("silent", [False, True])
async def test_a_set_that_starts_and_stops_has_not_failed(rig, silent):
    await rig.add_tv(in_standby(silent_in_standby=silent))
    seen = rig.watch(FAILED)
    for action in ("turn_on", "turn_off", "turn_on"):
        await rig.call(action)
        await asyncio.sleep(70)
    assert seen == ["off"]


async def test_a_start_for_all_sets_shows_which_one_failed(hass, rig):
    dead, _ = await rig.add_chain(2, silent=(1, 2))
    dead.wakes_by_serial = False
    await rig.add_entry(0, "lu64")
    await rig.call("turn_on", ALL)
    await asyncio.sleep(90)
    assert {
        state.entity_id: state.state
        for state in hass.states.async_all("binary_sensor")
        if state.entity_id.endswith("failed_to_start")
    } == {FAILED: "on", "binary_sensor.tv_2_failed_to_start": "off"}


@pytest.mark.parametrize("on", [False, True])
async def test_answering_does_not_pass_through_off_when_the_port_returns(rig, on):
    tv = await rig.add_tv()
    tv.switch(on=on)
    await asyncio.sleep(30)
    seen = rig.watch(ANSWERING)
    await rig.port.unplug()
    await asyncio.sleep(10)
    await rig.port.plug()
    await asyncio.sleep(20)
    assert seen == ["on", "unavailable", "on"]
