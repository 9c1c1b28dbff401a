"""Standby, start-up and the turn-on trigger."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import async_get_device_automations

from homeassistant.components.device_automation import DeviceAutomationType
from homeassistant.setup import async_setup_component
from simulator import TV, Fault
from tests.helpers.rig import (
    ANSWERING,
    BACKLIGHT,
    DOMAIN,
    PLAYER,
    REMOTE,
    fails_with,
    now,
    our_warnings,
)

EVENING = ["ka 01", "xb 91", "kf 1e", "mg 28"]


def in_standby(model="webos", **quirks):
    tv = TV(model, on=False)
    vars(tv).update(quirks)
    return tv


STARTERS = {
    "deaf for 8 s": lambda: in_standby(),
    "deaf for 12 s": lambda: in_standby(start_time=12),
    "silent in standby": lambda: in_standby(silent_in_standby=True),
    "acknowledges late": lambda: in_standby("m94d"),
    "silent and late": lambda: in_standby(
        silent_in_standby=True, acknowledges_after_start=True
    ),
}


@pytest.mark.parametrize("poll_interval", [2, 8])
async def test_silent_standby(rig, caplog, poll_interval):
    tv = await rig.add_tv("lc7d", poll_interval=poll_interval)
    assert rig.state(ANSWERING) == "on"
    seen = rig.watch()
    tv.switch(on=False)
    await rig.until(lambda: rig.state() == "off", within=15)
    assert rig.state(ANSWERING) == rig.state(REMOTE) == "off"
    assert seen == ["on", "off"]

    await rig.reload()
    assert rig.state() == "off"
    await rig.call("turn_on")
    await rig.until(lambda: rig.attr("volume_level") == 0.2, within=11)
    assert our_warnings(caplog) == []


async def test_only_power_is_read_in_standby(rig):
    tv = await rig.add_tv(in_standby())
    await asyncio.sleep(70)
    assert set(rig.cable.received) == {"ka 01 ff"}
    assert (rig.state(), rig.state(ANSWERING), rig.state(BACKLIGHT)) == (
        "off",
        "on",
        "unknown",
    )
    tv.switch(on=True)
    await rig.until(lambda: rig.state(BACKLIGHT) == "80", within=20)


@pytest.mark.parametrize("starter", STARTERS)
async def test_script_needs_no_delays(rig, starter):
    tv = await rig.add_tv(STARTERS[starter]())
    seen = rig.watch()
    started = now()
    await rig.call("turn_on")
    assert now() - started < 2
    await rig.call("select_source", source="HDMI 2")
    await rig.call("volume_set", volume_level=0.3)
    await rig.call("set_value", BACKLIGHT, value=40)
    assert now() - started < tv.start_time + 3
    assert tv.done == EVENING
    assert set(tv.missed) <= ({"ka 01 ff"} if tv.start_time > 8 else set())
    assert seen == ["off", "on"]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("starter", STARTERS)
async def test_scene_needs_no_delays(hass, rig, starter, order):
    tv = await rig.add_tv(STARTERS[starter]())
    assert await async_setup_component(hass, "scene", {})
    await hass.async_block_till_done()
    entities = [
        (PLAYER, {"state": "on", "source": "HDMI 2", "volume_level": 0.3}),
        (BACKLIGHT, "40"),
    ]
    await hass.services.async_call(
        "scene", "apply", {"entities": dict(entities[::order])}, blocking=True
    )
    assert sorted(tv.done) == sorted(EVENING)


async def test_waiting_actions_keep_their_order(rig):
    tv = await rig.add_tv(in_standby())
    await asyncio.gather(
        rig.start("turn_on"),
        rig.start("volume_up"),
        rig.start("turn_on"),
        rig.start("select_source", source="TV"),
        rig.start("turn_off"),
        rig.start("turn_on"),
        rig.start("volume_down"),
    )
    assert tv.done == ["ka 01", "mc 02", "xb 00", "ka 00", "ka 01", "mc 03"]
    assert tv.missed == []


async def test_on_straight_after_off(rig, tv):
    seen = rig.watch()
    await rig.call("turn_off")
    started = now()
    await rig.call("turn_on")
    assert now() - started < 2
    await rig.call("volume_set", volume_level=0.3)
    assert tv.done == ["ka 00", "ka 01", "kf 1e"]
    assert tv.missed == []
    assert seen == ["on", "off", "on"]


async def test_settle_time_option(rig):
    tv = await rig.add_tv(in_standby(start_time=15), settle_time=15)
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert tv.missed == []


async def test_set_that_answers_power_before_it_is_ready(rig):
    tv = await rig.add_tv(in_standby(usb_playback=True))
    asyncio.get_running_loop().call_later(11, setattr, tv, "usb_playback", False)
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    assert tv.done == ["ka 01", "kf 1e"]


async def test_set_that_starts_into_usb_playback_takes_keys(rig):
    tv = await rig.add_tv(in_standby(usb_playback=True))
    await rig.call("turn_on")
    await rig.call("media_play")
    assert tv.done == ["ka 01", "mc b0"]


@pytest.mark.parametrize("silent", [False, True])
async def test_set_that_never_comes_up(rig, silent):
    await rig.add_tv(in_standby(wakes_by_serial=False, silent_in_standby=silent))
    seen = rig.watch()
    started = now()
    await rig.call("turn_on")
    with fails_with("did_not_start"):
        await rig.call("volume_set", volume_level=0.3)
    assert now() - started <= 30
    assert seen == ["off", "on", "off"]
    assert set(rig.writes) == {"ka 01 01"}


async def test_no_action_waits_longer_than_30_s(rig):
    await rig.add_tv(in_standby(start_time=20), settle_time=20)
    for service in ("turn_on", "turn_off", "turn_on"):
        rig.start(service)
    started = now()
    with fails_with("waited_too_long"):
        await rig.call("volume_up")
    assert now() - started == pytest.approx(30, abs=0.1)


@pytest.mark.parametrize(("on", "service"), [(False, "turn_on"), (True, "turn_off")])
async def test_lost_power_command_is_sent_again(rig, on, service):
    tv = await rig.add_tv(TV(on=on))
    tv.faults.append(Fault(f"ka 01 0{1 - on}", deaf=True))
    await rig.call(service)
    await asyncio.sleep(25)
    assert tv.is_on is not on
    assert rig.state() == ("off" if on else "on")


async def test_set_that_goes_off_without_a_word(rig, tv):
    tv.faults.append(Fault("ka 01 00", lost=True))
    await rig.call("turn_off")
    assert rig.state() == "off"
    assert rig.writes == ["ka 01 00"]


@pytest.mark.parametrize(
    ("faults", "key"),
    [
        ([{"refuse": "01"}], "refused"),
        ([{"deaf": True}, {"refuse": "01"}], "refused"),
        ([{"deaf": True}, {"deaf": True}], "silence"),
    ],
)
async def test_set_that_stays_on(rig, tv, faults, key):
    seen = rig.watch()
    tv.faults += [Fault("ka 01 00", **fault) for fault in faults]
    with fails_with(key):
        await rig.call("turn_off")
    assert seen == ["on"]


async def test_refused_power_on_is_an_error_if_the_set_is_off(rig):
    tv = await rig.add_tv(in_standby())
    tv.faults.append(Fault("ka 01 01", refuse="01"))
    with fails_with("refused"):
        await rig.call("turn_on")
    assert rig.state() == "off"


@pytest.mark.parametrize("believed_on", [True, False])
async def test_turning_on_a_set_that_is_on_costs_no_wait(rig, believed_on):
    tv = TV(on=believed_on)
    tv.refuses_needless_power = True
    await rig.add_tv(tv)
    tv.values["ka"] = "01"
    started = now()
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert now() - started < 1


@pytest.mark.parametrize("believed_on", [True, False])
async def test_turning_off_a_set_that_is_off(rig, believed_on):
    tv = TV(on=believed_on)
    tv.refuses_needless_power = True
    await rig.add_tv(tv)
    tv.values["ka"] = "00"
    await rig.call("turn_off")
    assert rig.state() == "off"


async def test_turn_on_just_after_the_remote_turned_it_off(rig, tv):
    tv.switch(on=False)
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    assert tv.done == ["ka 01", "kf 1e"]


@pytest.mark.parametrize("wait", [0, 20])
async def test_action_on_a_set_that_is_off(rig, tv, wait):
    await rig.call("turn_off")
    await asyncio.sleep(wait)
    with fails_with("is_off"):
        await rig.call("set_value", BACKLIGHT, value=1)
    assert rig.writes == ["ka 01 00"]


async def test_action_on_a_set_that_came_on_since_the_last_poll(rig):
    tv = await rig.add_tv(in_standby(), poll_interval=60)
    tv.values["ka"] = "01"
    await rig.call("volume_set", volume_level=0.3)
    assert rig.state() == "on"


async def wake_with_automation(hass, rig, trigger, wake):
    """Attach an automation whose action calls `wake`. Return its calls."""
    calls = []

    async def handle(call):
        calls.append(call.data["device"])
        await wake()

    hass.services.async_register("test", "wake", handle)
    action = {"action": "test.wake", "data": {"device": "{{ trigger.device_id }}"}}
    config = {"automation": {"triggers": trigger, "actions": action}}
    assert await async_setup_component(hass, "automation", config)
    await hass.async_block_till_done()
    return calls


@pytest.mark.parametrize("style", ["target", "entity_id", "device_id", "device"])
async def test_turn_on_trigger(hass, rig, style):
    tv = await rig.add_tv(in_standby(wakes_by_serial=False, silent_in_standby=True))
    device_id = rig.registered()[0].device_id
    trigger = {"trigger": "lg_serial.turn_on"} | {
        "target": {"target": {"entity_id": PLAYER}},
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

    calls = await wake_with_automation(hass, rig, trigger, infrared)
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    # A second toggle would turn it off again.
    await rig.call("turn_on")
    assert calls == [device_id]
    assert rig.writes == ["kf 01 1e"]


@pytest.mark.parametrize("by_key", [True, False])
async def test_trigger_may_wake_the_set_over_the_same_cable(hass, rig, by_key):
    tv = await rig.add_tv(in_standby())

    async def wake():
        await (
            rig.call("send_command", REMOTE, command="power")
            if by_key
            else rig.raw("ka", "01")
        )

    await wake_with_automation(
        hass, rig, {"trigger": "lg_serial.turn_on", "entity_id": PLAYER}, wake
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
    await wake_with_automation(hass, rig, trigger, None)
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
    await wake_with_automation(hass, rig, trigger, wake_on_lan)
    seen = rig.watch()
    await rig.call("turn_off")
    with fails_with("port_unreachable"):
        await rig.call("volume_up")
    await rig.call("turn_on")
    await rig.call("set_value", BACKLIGHT, value=40)
    assert tv.done == ["mg 28"]
    assert seen == ["off", "on"]

    await rig.port.unplug()
    await asyncio.sleep(1)
    await rig.call("turn_off", "automation.automation_0")
    assert seen == ["off", "on", "off", "unavailable"]
