"""Standby and start-up."""

import asyncio
import logging

import pytest

from homeassistant.setup import async_setup_component
from simulator import TV, Fault
from tests.helpers.household import (
    in_standby,
)
from tests.helpers.rig import (
    ANSWERING,
    BACKLIGHT,
    PLAYER,
    REMOTE,
    fails_with,
    now,
    our_warnings,
)

EVENING = ["ka 01", "xb 91", "kf 1e", "mg 28"]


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
    assert set(tv.missed) <= ({"ka 01 ff"} if tv.name == "webos" else set())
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
    tv = await rig.add_tv(in_standby(), settle_time=8)
    await asyncio.gather(
        rig.start("turn_on"),
        rig.start("volume_up"),
        rig.start("turn_on"),
        rig.start("select_source", source="TV"),
        rig.start("volume_down"),
    )
    assert tv.done == ["ka 01", "mc 02", "xb 00", "mc 03"]
    assert tv.missed == []


async def test_on_straight_after_off(rig):
    tv = await rig.add_tv("lp1d")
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


async def test_taps_on_power_are_not_played_back(rig):
    tv = await rig.add_tv(in_standby(start_time=20), settle_time=20)
    await rig.call("turn_on")
    calls = [rig.start(service) for service in ("turn_on", "turn_off") * 3]
    await asyncio.gather(*calls, rig.start("turn_on"))
    await asyncio.sleep(5)
    await rig.call("volume_up")
    assert tv.done == ["ka 01", "ka 00", "ka 01", "mc 02"]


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
    await rig.until(lambda: rig.state() == "on", within=0.2)


async def test_a_turn_on_that_is_still_queued_shows_on(rig, tv):
    await rig.call("turn_off")
    await rig.call("turn_on")
    assert (rig.state(), tv.done) == ("on", ["ka 00"])


async def test_power_logs_its_decisions_and_an_idle_set_nothing(rig, caplog):
    tv = await rig.add_tv(in_standby(set_id=7))
    caplog.set_level(logging.DEBUG, "custom_components.lg_serial.protocol.display")
    await asyncio.sleep(60)
    caplog.clear()
    await asyncio.sleep(60)
    assert caplog.messages == []
    tv.faults.append(Fault("ka 07 01", deaf=True))
    await rig.call("turn_on", "media_player.tv_7")
    await asyncio.sleep(30)
    for line in (
        "request on: send 1 got no reply",
        "request on: found standby while changing, so send",
        "said_on, so believed on",
        "request on: done",
    ):
        assert f"Set 7: {line}" in caplog.text
    caplog.clear()
    await asyncio.sleep(60)
    assert caplog.messages == []
