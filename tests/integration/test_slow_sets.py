"""Sets as slow as the recorded ones, and what must keep its order meanwhile."""

import asyncio

import pytest

from homeassistant.setup import async_setup_component
from simulator import TV, Fault
from tests.helpers.household import automate, in_standby, quirky, when
from tests.helpers.rig import (
    ALL,
    BACKLIGHT,
    DOMAIN,
    PLAYER,
    REMOTE,
    SCREEN,
    our_warnings,
)

SILENTLY = pytest.mark.parametrize("silently", [False, True])


@SILENTLY
@pytest.mark.parametrize("ready_time", [20, 50])
async def test_on_is_not_ready(rig, silently, ready_time):
    rig.pace = "slow"
    tv = await rig.add_tv(
        in_standby(silent_until_ready=silently, ready_time=ready_time)
    )
    await rig.call("turn_on")
    assert await rig.timed("volume_up") < ready_time + 2
    await rig.call("select_source", source="HDMI 2")
    assert tv.done == ["ka 01", "mc 02", "xb 91"]


@SILENTLY
async def test_a_waiting_input_goes_before_the_first_reads(rig, silently):
    # The off leaves picture settings to be read. If one of them were read before the
    # next input, that action would have to wait until it had been read again.
    rig.pace = "slow"
    tv = await rig.add_tv(quirky(silent_until_ready=silently))
    await rig.call("select_source", source="HDMI 2")
    await asyncio.sleep(0.5)
    await rig.call("turn_off")
    await asyncio.sleep(10)
    await rig.call("turn_on")
    once_ready = []
    rig.cable.on_request = lambda frame: tv.is_ready and once_ready.append(frame)
    await rig.call("select_source", source="HDMI 3")
    frames = [frame for frame in once_ready if frame != "ka 01 ff"]
    # The first frame is the question that shows the set to be ready.
    assert frames[1] == "xb 01 92"
    assert "mg 01 ff" not in frames


async def test_a_set_that_is_not_ready_can_be_turned_off(rig):
    rig.pace = "slow"
    tv = await rig.add_tv(in_standby())
    await rig.call("turn_on")
    await asyncio.sleep(5)
    assert await rig.timed("turn_off") < 1
    await asyncio.sleep(10)
    assert (tv.is_on, len(tv.missed) < 3) == (False, True)


@SILENTLY
@pytest.mark.parametrize("off_the_network", [False, True])
async def test_an_action_waits_after_a_start_by_the_remote(
    hass, rig, silently, off_the_network
):
    tv = in_standby(start_time=0, ready_time=15, silent_until_ready=silently)
    await (rig.add_entry() if off_the_network else rig.add_tv(tv))
    volume = {"action": "media_player.volume_set", "entity_id": PLAYER}
    actions = [volume | {"data": {"volume_level": 0.3}}]
    runs = await automate(hass, when("on", to="on") | {"actions": actions})
    tv.switch(on=True)
    await rig.connect(tv)
    await asyncio.sleep(18)
    assert (runs, tv.done) == (["on"], ["kf 1e"])


async def test_a_set_that_was_playing_from_usb_all_along_is_not_waited_for(rig):
    await rig.add_tv(quirky(usb_playback=True))
    assert await rig.timed("media_pause") < 0.1


@pytest.mark.parametrize("model", ["signage", "webos"])
async def test_a_start_may_take_50_seconds(rig, caplog, model):
    tv = await rig.add_tv(in_standby(model, start_time=50, silent_in_standby=True))
    seen = rig.watch()
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert (tv.done, seen, our_warnings(caplog)) == (
        ["ka 01", "mc 02"],
        ["off", "on"],
        [],
    )


@pytest.mark.parametrize("drops_its_port", [False, True])
async def test_a_restart_of_50_seconds_shows_no_change(rig, drops_its_port):
    rig.pace = "slow"
    rig.use_tcp()
    tv = await rig.add_tv("signage", enable_all=True)
    lines = rig.logbook()
    await rig.call("press", "button.lg_tv_restart")
    if drops_its_port:
        await rig.port.unplug()
        await asyncio.sleep(45)
        await rig.port.plug()
    await rig.call("volume_up")
    await asyncio.sleep(10)
    assert tv.done == ["ka 02", "mc 02"]
    assert [entity_id for entity_id, _ in lines] == ["button.lg_tv_restart"]


@pytest.mark.parametrize("together", [False, True])
async def test_a_set_that_is_deaf_after_a_switch(rig, together):
    rig.pace = "slow"
    tv = await rig.add_tv()
    lines, calls = rig.watch(), []
    for service, entity_id, data in (
        ("select_source", PLAYER, {"source": "HDMI 2"}),
        ("send_command", REMOTE, {"command": "ok"}),
        ("turn_on", SCREEN, {}),
        ("select_source", PLAYER, {"source": "TV"}),
        ("turn_on", SCREEN, {}),
    ):
        calls.append(rig.start(service, entity_id, **data))
        await (asyncio.sleep(0.01) if together else calls[-1])
    await asyncio.gather(*calls)
    await rig.call("turn_off")
    assert tv.done == ["xb 91", "mc 44", "kd 00", "xb 00", "kd 00", "ka 00"]
    assert all(frame.endswith(" ff") for frame in tv.missed)
    assert lines == ["on", "off"]


async def test_an_action_for_all_sets_waits_until_they_are_ready(rig):
    rig.pace = "slow"
    tv = await rig.add_tv(in_standby())
    await rig.add_entry(0)
    await rig.call("turn_on", ALL)
    await rig.call("turn_on", "switch.tv_0_screen")
    await rig.call("volume_up", ALL)
    await asyncio.sleep(1)
    assert tv.done == ["ka 01", "kd 00", "mc 02"]


async def test_a_set_that_is_ready_at_once_costs_one_exchange(rig, tv):
    await rig.between_rounds()
    rig.cable.received.clear()
    await rig.call("turn_on", SCREEN)
    await rig.call("volume_down")
    assert rig.cable.received[:3] == ["kd 01 00", "kl 01 ff", "mc 01 03"]


@pytest.mark.parametrize("start_time", [2, 50])
async def test_a_wall_of_25_from_standby(hass, rig, caplog, start_time):
    rig.pace = "slow"
    sets = [in_standby("signage", n, start_time=start_time) for n in range(2, 27)]
    await rig.connect(*sets)
    await rig.restart_with(sets)
    await asyncio.sleep(10)
    players = [f"media_player.tv_{tv.set_id}" for tv in sets]
    await hass.services.async_call(
        "media_player", "turn_on", {"entity_id": players}, True
    )
    await hass.services.async_call(
        DOMAIN, "join_wall", {"displays": players, "columns": 5}, True
    )
    assert [tv.done[-3:] for tv in sets] == [
        ["dd 55", f"di {n:02x}", "dj 00"] for n in range(1, 26)
    ]
    assert our_warnings(caplog) == []


async def test_routine_polls_keep_off_the_line_between_taps_but_not_for_long(rig):
    rig.pace = "slow"
    await rig.add_tv()
    await rig.call("volume_set", volume_level=0)
    log, times = rig.record(), []
    for step in range(30):
        await asyncio.sleep(0.1 + step % 4 / 10)
        times.append(await rig.timed("volume_set", volume_level=step / 100))
    polls = [at for at, frame in log if frame.endswith(" ff")]
    assert max(times[:4]) < 0.22
    assert len(polls) > 3
    assert max(b - a for a, b in zip([log[0][0], *polls], polls, strict=False)) < 3.2


@pytest.mark.usefixtures("pace")
@pytest.mark.parametrize("order", [1, -1])
async def test_a_group_is_turned_off_and_then_a_scene_turns_one_on(hass, rig, order):
    tv = await rig.add_tv()
    flows = hass.config_entries.flow
    flow_id = (await flows.async_init("group", context={"source": "user"}))["flow_id"]
    await flows.async_configure(flow_id, {"next_step_id": "media_player"})
    await flows.async_configure(flow_id, {"name": "TVs", "entities": [PLAYER]})
    entities = dict([(PLAYER, "on"), (BACKLIGHT, "10")][::order])
    steps = [
        {"action": "media_player.turn_off", "entity_id": "media_player.tvs"},
        {"action": "scene.apply", "data": {"entities": entities}},
    ]
    assert await async_setup_component(hass, "scene", {})
    assert await async_setup_component(
        hass, "script", {"script": {"film": {"sequence": steps}}}
    )
    await asyncio.sleep(1)
    await hass.services.async_call("script", "film", blocking=True)
    await asyncio.sleep(30)
    assert tv.done == ["ka 00", "ka 01", "mg 0a"]


@pytest.mark.parametrize("has_entry", [False, True])
async def test_set_id_0_follows_the_quietest_running_set(rig, has_entry):
    sets = [TV(set_id=1), TV(set_id=2), TV(set_id=3, on=False)]
    await rig.connect(*sets)
    for tv in sets if has_entry else ():
        await rig.add_entry(tv.set_id)
    await rig.add_entry(0)
    await asyncio.sleep(5)
    seen = rig.watch(ALL, "volume_level")
    await rig.call("volume_set", ALL, volume_level=0.5)
    await asyncio.sleep(5)
    sets[0].values["kf"] = "0a"
    await asyncio.sleep(3)
    assert seen == [0.2, 0.5, 0.1]


async def play_pause(rig, tv):
    await rig.call("media_play_pause")
    return {"mc b0": "play", "mc ba": "pause"}[tv.done[-1]]


@pytest.mark.parametrize("in_standby_too", [False, True])
async def test_a_pause_ends_with_the_evening(rig, tv, in_standby_too):
    await rig.call("media_pause")
    tv.switch(on=False)
    await asyncio.sleep(20)
    if in_standby_too:
        await rig.call("media_pause")
    tv.switch(on=True)
    await asyncio.sleep(20)
    assert await play_pause(rig, tv) == "pause"


@pytest.mark.parametrize("doubt", ["outage", "reload", "lost reply"])
async def test_what_was_pressed_outlasts_a_doubt(rig, doubt):
    tv = await rig.add_tv(soundbar=True)
    await rig.call("send_command", REMOTE, command=["pause", "mute"])
    match doubt:
        case "outage":
            await rig.port.unplug()
            await asyncio.sleep(20)
            await rig.port.plug()
        case "reload":
            await rig.reload()
        case "lost reply":
            await rig.between_rounds()
            tv.faults.append(Fault("ka 01 ff", lost=True))
            await rig.call("turn_on")
    await asyncio.sleep(10)
    await rig.call("volume_mute", is_volume_muted=False)
    assert (tv.done.count("mc 09"), await play_pause(rig, tv)) == (2, "play")


async def test_a_restart_ends_a_pause(rig):
    tv = await rig.add_tv("signage")
    await rig.call("media_pause")
    await rig.raw("ka", "02")
    assert await play_pause(rig, tv) == "pause"
