"""The turn-on trigger."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import async_get_device_automations

from homeassistant.components.device_automation import DeviceAutomationType
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    label_registry as lr,
)
from simulator import Fault
from tests.helpers.household import (
    TRIGGER,
    in_standby,
    quirky,
    wake_by_infrared,
    wake_with_automation,
)
from tests.helpers.rig import (
    BACKLIGHT,
    DOMAIN,
    PLAYER,
    REMOTE,
    fails_with,
    our_warnings,
)

pytestmark = pytest.mark.usefixtures("pace")


@pytest.mark.parametrize(
    "style", ["target", "entity_id", "device_id", "device", "editor", "options"]
)
async def test_turn_on_trigger(hass, rig, style):
    tv = await rig.add_tv(in_standby(wakes_by_serial=False, silent_in_standby=True))
    device_id = rig.registered()[0].device_id
    trigger = {"trigger": "lg_serial.turn_on"} | {
        "target": {"target": {"entity_id": PLAYER}},
        "editor": {"target": {"entity_id": PLAYER}, "options": {}},
        "options": {"options": {"device_id": [device_id]}},
        "entity_id": {"entity_id": PLAYER},
        "device_id": {"device_id": device_id},
        "device": {
            "trigger": "device",
            "domain": DOMAIN,
            "device_id": device_id,
            "type": "turn_on",
        },
    }[style]

    async def infrared():
        tv.switch(on=not tv.is_on)

    calls = await wake_with_automation(hass, trigger, infrared)
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    # A second toggle would turn it off again.
    await rig.call("turn_on")
    assert calls == [device_id]
    assert (set(rig.writes), tv.done.count("kf 1e")) == ({"kf 01 1e"}, 1)


@pytest.mark.parametrize("by_key", [True, False])
async def test_trigger_may_wake_the_set_over_the_same_cable(hass, rig, by_key):
    tv = await rig.add_tv(in_standby())

    tv.faults.append(Fault("mc", lost=True))

    async def wake():
        await (
            rig.call("send_command", REMOTE, command="power")
            if by_key
            else rig.raw("ka", "01")
        )

    await wake_with_automation(
        hass, {"trigger": "lg_serial.turn_on", "entity_id": PLAYER}, wake
    )
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    await asyncio.sleep(20)
    assert tv.done == ["mc 08" if by_key else "ka 01", "kf 1e"]
    assert rig.state() == "on"


async def test_device_page_offers_the_trigger(hass, rig, tv):
    triggers = await async_get_device_automations(
        hass, DeviceAutomationType.TRIGGER, rig.registered()[0].device_id
    )
    assert [t["type"] for t in triggers if t["domain"] == DOMAIN] == ["turn_on"]


async def test_trigger_for_something_else_is_explained(hass, rig, tv, caplog):
    rig.expects_errors = True
    trigger = {
        "trigger": "lg_serial.turn_on",
        "target": {"entity_id": "media_player.other"},
    }
    await wake_with_automation(hass, trigger, None)
    assert "does not target any LG Serial device" in caplog.text


async def test_signage_whose_port_is_down_while_it_is_off(hass, rig):
    rig.use_tcp()
    tv = await rig.add_tv("signage")
    await rig.port.unplug()
    await rig.reload()
    assert rig.state() == "unavailable"

    async def wake_on_lan():
        await asyncio.sleep(12)
        await rig.port.plug()

    trigger = {"trigger": "lg_serial.turn_on", "entity_id": PLAYER}
    await wake_with_automation(hass, trigger, wake_on_lan)
    seen = rig.watch()
    await rig.call("turn_off")
    with fails_with("port_unreachable"):
        await rig.call("volume_up")
    await rig.call("turn_on")
    await rig.call("set_value", BACKLIGHT, value=40)
    assert tv.done == ["mg 28"]
    assert seen == ["off", "on"]

    await rig.port.unplug()
    await asyncio.sleep(6)
    await rig.call("turn_off", "automation.automation_0")
    assert seen == ["off", "on", "off", "unavailable"]


@pytest.mark.parametrize(
    "quirk", [{}, {"refuses_power_read_in_standby": True}], ids=str
)
@pytest.mark.parametrize(("ago", "lost"), [(3, 0), (9, 0), (9, 1), (7.5, 1)])
async def test_toggle_spares_a_set_that_the_remote_started(hass, rig, ago, lost, quirk):
    tv = await rig.add_tv(in_standby(**quirk), poll_interval=30)
    fired = await wake_by_infrared(hass, tv)
    await rig.between_rounds()
    tv.switch(on=True)
    await asyncio.sleep(ago)
    tv.faults += [Fault(lost=True)] * lost
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert (fired, tv.is_on) == ([], True)


async def test_toggle_spares_a_set_that_the_remote_starts_between_two_reads(hass, rig):
    tv = in_standby(refuses_power_read_in_standby=True)
    await rig.add_tv(tv, poll_interval=30)
    fired = await wake_by_infrared(hass, tv)
    rig.start("turn_on")
    await rig.next_request("ka")
    tv.switch(on=True)
    await rig.call("volume_up")
    assert fired == []


async def test_toggle_spares_signage_that_sits_out_its_power_on_delay(hass, rig):
    tv = quirky("signage")
    tv.values["fh"] = "3c"
    await rig.add_tv(tv)
    fired = await wake_by_infrared(hass, tv)
    for on in (False, True):
        tv.switch(on=on)
        await asyncio.sleep(30)
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert fired == []


@pytest.mark.parametrize("heard_on", [False, True])
async def test_toggle_spares_a_set_that_has_no_power_read(hass, rig, heard_on):
    tv = quirky(on=heard_on, silent_in_standby=True, ignored={"ka ff"})
    await rig.add_tv(tv, poll_interval=10)
    fired = await wake_by_infrared(hass, tv)
    tv.switch(on=False)
    await asyncio.sleep(60)
    await rig.next_request("kl")
    await asyncio.sleep(3)
    tv.values["ka"] = "01"
    tv.faults += [Fault("kl", lost=True)] * heard_on
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert fired == []


@pytest.mark.parametrize("once_answered", [False, True])
async def test_a_set_long_silent_gets_its_trigger_at_once(hass, rig, once_answered):
    tv = await rig.add_tv(in_standby(silent_in_standby=not once_answered))
    fired = await wake_by_infrared(hass, tv)
    tv.silent_in_standby = True
    await asyncio.sleep(20)
    await rig.call("turn_on")
    await rig.until(lambda: fired, within=1.6)


@pytest.mark.parametrize("silent", [False, True])
async def test_trigger_waits_for_a_set_that_is_stopping(hass, rig, silent):
    tv = await rig.add_tv(quirky(silent_in_standby=silent))
    fired = await wake_by_infrared(hass, tv)
    tv.switch(on=False)
    await asyncio.sleep(1)
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert (len(fired), tv.is_on) == (1, True)


async def test_a_set_that_only_says_wait_does_not_hold_the_trigger_for_ever(hass, rig):
    tv = await rig.add_tv(in_standby())
    fired = await wake_by_infrared(hass, tv)
    tv.faults += [Fault(refuse="03")] * 1000
    await rig.call("turn_on")
    await asyncio.sleep(10)
    assert not fired
    await rig.until(lambda: fired, within=6)


@pytest.mark.parametrize("requests", [1, 2])
async def test_trigger_fires_once_for_each_request(hass, rig, caplog, requests):
    await rig.add_tv(in_standby(wakes_by_serial=False))
    fired = await wake_with_automation(hass, TRIGGER, lambda: asyncio.sleep(0))
    for _ in range(requests):
        await rig.call("turn_on")
        await asyncio.sleep(5)
    assert len(fired) == 1
    await asyncio.sleep(60)
    assert (len(fired), set(rig.writes)) == (requests, {"ka 01 01"})
    [warning] = our_warnings(caplog)
    assert "turn-on automation" in warning


async def test_signage_that_wakes_only_onto_the_network_is_then_turned_on(hass, rig):
    rig.use_tcp()
    tv = await rig.add_tv(in_standby("signage"))
    await wake_with_automation(hass, TRIGGER, rig.port.plug)
    await rig.port.unplug()
    await asyncio.sleep(5)
    await rig.call("media_pause")
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert tv.done == ["ka 01", "mc 02"]


async def test_triggers_key_passes_a_list_that_waits_for_the_set(hass, rig):
    tv = await rig.add_tv(in_standby())

    async def wake():
        await asyncio.sleep(1)
        await rig.call("send_command", REMOTE, command="power")

    await wake_with_automation(hass, TRIGGER, wake)
    await rig.call("turn_on")
    await rig.call("send_command", REMOTE, command=["1", "2"])
    assert tv.done == ["mc 08", "mc 11", "mc 12"]


async def test_no_toggle_goes_to_a_set_that_is_assumed_on(hass, rig):
    tv = await rig.add_tv(quirky("ud79", refuses_reads=True))
    await rig.call("select_source", source="USB-C")
    await asyncio.sleep(2)
    await wake_by_infrared(hass, tv)
    await rig.call("turn_on")
    assert await rig.timed("select_source", source="HDMI 1") < (
        1 if rig.pace == "quick" else 3
    )
    assert tv.is_on


@pytest.mark.parametrize(
    "quirk", [{}, {"silent_in_standby": True}, {"refuses_reads": True}], ids=str
)
async def test_the_cable_starts_a_set_that_the_trigger_did_not(
    hass, rig, caplog, quirk
):
    tv = await rig.add_tv(in_standby("ud79", **quirk))
    # One that answers no read cannot say when it is ready.
    tv.ready_time *= not tv.refuses_reads
    fired = await wake_with_automation(hass, TRIGGER, lambda: asyncio.sleep(0))
    await rig.call("turn_on")
    await asyncio.sleep(7)
    assert rig.writes == []
    await rig.call("select_source", source="USB-C")
    assert (len(fired), tv.done) == (1, ["ka 01", "xb e0"])
    assert our_warnings(caplog) == []


async def test_a_start_by_the_trigger_may_take_45_seconds(hass, rig):
    tv = in_standby(wakes_by_serial=False, silent_in_standby=True, start_time=45)
    await rig.add_tv(tv)
    await wake_by_infrared(hass, tv)
    seen = rig.watch()
    await rig.call("turn_on")
    await asyncio.sleep(70)
    assert seen == ["off", "on"]


@pytest.mark.parametrize("kind", ["area", "label"])
async def test_the_trigger_follows_sets_that_join_and_leave(hass, rig, kind):
    tv = await rig.add_tv(in_standby(ready_time=1))
    if kind == "area":
        key = ar.async_get(hass).async_get_or_create("Den").id
        joined, left = {"area_id": key}, {"area_id": None}
    else:
        key = lr.async_get(hass).async_create("Asleep").label_id
        joined, left = {"labels": {key}}, {"labels": set()}
    trigger = {"trigger": "lg_serial.turn_on", "target": {f"{kind}_id": key}}
    calls = await wake_with_automation(hass, trigger, lambda: asyncio.sleep(0))
    for change in (joined, left):
        dr.async_get(hass).async_update_device(rig.registered()[0].device_id, **change)
        await rig.call("turn_on")
        await asyncio.sleep(40)
        tv.switch(on=False)
        await asyncio.sleep(20)
        assert len(calls) == 1


async def test_the_trigger_outlasts_a_rename_and_ends_with_its_automation(hass, rig):
    tv = await rig.add_tv(in_standby(ready_time=1))
    calls = await wake_by_infrared(hass, tv)
    er.async_get(hass).async_update_entity(PLAYER, new_entity_id="media_player.den")
    for _ in range(2):
        await asyncio.sleep(20)
        await rig.call("turn_on", "media_player.den")
        await asyncio.sleep(20)
        tv.switch(on=False)
        await hass.services.async_call(
            "automation", "turn_off", {"entity_id": "all"}, True
        )
    assert len(calls) == 1
