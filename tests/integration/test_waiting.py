"""What waits for a set is the owner's latest wish, and Off never waits for it."""

import asyncio

import pytest

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError
from simulator import TV, Fault
from simulator.download import load
from simulator.recorded import RecordedTV
from tests.helpers.household import in_standby, quirky, scene
from tests.helpers.rig import (
    ALL,
    BACKLIGHT,
    PLAYER,
    REMOTE,
    SECOND,
    fails_with,
    now,
    our_warnings,
)
from tools.model_tables import RECORDS

FILM = {PLAYER: {"state": "on", "source": "HDMI 2"}, BACKLIGHT: "10"}
FOR_ALL = {ALL: FILM[PLAYER] | {"volume_level": 0.5}, "number.tv_0_backlight": "10"}
HDMI_2 = {"source": "HDMI 2"}
MUTED = {"is_volume_muted": True}


@pytest.fixture
async def slow(rig):
    """Set up a slow set in standby."""
    rig.pace = "slow"
    return await rig.add_tv(in_standby(ready_time=50))


def start_scene(rig, entities):
    call = scene(rig.hass, "apply", entities=entities)
    return rig.hass.async_create_background_task(call, "scene")


async def errors(calls):
    results = await asyncio.gather(*calls, return_exceptions=True)
    return [result and result.translation_key for result in results]


async def taps(rig, count, service="volume_up", entity_id=PLAYER, **data):
    calls = []
    for _ in range(count):
        calls.append(rig.start(service, entity_id, **data))
        await asyncio.sleep(0.1)
    return calls


# Off


async def test_off_does_not_wait_for_a_held_action(rig, slow):
    await rig.call("turn_on")
    waiting = rig.start("select_source", **HDMI_2)
    await asyncio.sleep(5)
    assert await rig.timed("turn_off") < 1
    with fails_with("turned_off"):
        await waiting
    await asyncio.sleep(60)
    assert slow.done == ["ka 01", "ka 00"]


async def test_off_is_taken_when_the_room_is_full(rig, slow):
    await rig.call("turn_on")
    calls = [rig.start("volume_set", volume_level=n / 100) for n in range(101)]
    await asyncio.sleep(5)
    await rig.call("turn_off")
    assert (await errors(calls))[-2:] == ["turned_off", "queue_full"]


async def test_off_waits_out_the_pause_after_an_input_and_no_more(rig):
    rig.pace = "slow"
    tv = await rig.add_tv()
    calls = [rig.start("select_source", **HDMI_2), rig.start("media_play")]
    await asyncio.sleep(0.01)
    assert await rig.timed("turn_off") < 3
    assert await errors(calls) == [None, "turned_off"]
    assert (tv.done, "ka 01 00" in tv.missed) == (["xb 91", "ka 00"], False)


async def test_on_a_ready_set_only_the_first_few_keys_stay_ahead_of_off(rig):
    tv = await rig.add_tv(quirky(reply_time=0.19))
    calls = [rig.start("media_play") for _ in range(40)]
    assert await rig.timed("turn_off") < 3
    assert await errors(calls) == [None] * 10 + ["turned_off"] * 30
    assert tv.done == ["mc b0"] * 10 + ["ka 00"]


async def test_off_ends_a_list_between_its_keys(rig, tv):
    keys = rig.start("send_command", REMOTE, command=["1", "2"], delay_secs=30)
    await asyncio.sleep(1)
    assert await rig.timed("send_command", REMOTE, command="power_off") < 1
    async with asyncio.timeout(1):
        assert await errors([keys]) == ["turned_off"]


@pytest.mark.parametrize("poll_interval", [2, 60])
async def test_the_remotes_off_ends_a_scene_that_was_tapped_twice(rig, poll_interval):
    rig.pace = "slow"
    tv = await rig.add_tv(in_standby(ready_time=50), poll_interval=poll_interval)
    scenes = [start_scene(rig, FILM)]
    await asyncio.sleep(5)
    scenes.append(start_scene(rig, FILM))
    await asyncio.sleep(10)
    tv.switch(on=False)
    async with asyncio.timeout(12):
        assert await errors(scenes) == ["turned_off"] * 2
    await asyncio.sleep(120)
    assert (tv.is_on, rig.state(), set(tv.done)) == (False, "off", {"ka 01"})


@pytest.mark.parametrize("silent", [False, True])
async def test_off_ends_the_retries_of_a_start(rig, caplog, silent):
    await rig.add_tv(
        in_standby("signage", wakes_by_serial=False, silent_in_standby=silent)
    )
    await rig.call("turn_on")
    await asyncio.sleep(3)
    rig.cable.received.clear()
    assert await rig.timed("turn_off") < 20
    await asyncio.sleep(120)
    assert (set(rig.writes), our_warnings(caplog)) == ({"ka 01 00"}, [])


@pytest.mark.parametrize("acknowledged", [False, True])
async def test_off_catches_a_start_that_comes_up_much_later(rig, acknowledged):
    tv = await rig.add_tv(in_standby("signage", start_time=45, silent_in_standby=True))
    tv.faults += [Fault("ka 01 01", lost=True)] * (not acknowledged)
    seen = rig.watch()
    await rig.call("turn_on")
    assert await rig.timed("turn_off") < 20
    await asyncio.sleep(80)
    assert (tv.is_on, seen) == (False, ["off", "on", "off"])


async def test_keys_from_before_an_off_are_never_pressed(rig, slow):
    await rig.call("turn_on")
    keys = await taps(rig, 3, "send_command", REMOTE, command="ok")
    await rig.call("turn_off")
    await rig.call("turn_on")
    await rig.call("media_play")
    assert await errors(keys) == ["turned_off"] * 3
    assert slow.done == ["ka 01", "ka 00", "ka 01", "mc b0"]


async def test_off_ends_the_rest_of_a_scene(rig, tv):
    await rig.call("turn_off")
    film = start_scene(rig, {PLAYER: FILM[PLAYER]})
    await asyncio.sleep(1)
    await asyncio.gather(rig.start("turn_off"), rig.start("turn_on"))
    assert await errors([film]) == ["turned_off"]


async def test_turn_on_does_not_wait_for_each_tap_to_get_silence(rig):
    tv = await rig.add_tv(quirky(silent_in_standby=True), poll_interval=60)
    tv.switch(on=False)
    calls = await taps(rig, 10, "media_play")
    await rig.call("turn_on")
    await rig.until(lambda: tv.is_on, within=12)
    await errors(calls)


# The latest wish


async def test_ten_taps_wait_and_a_list_is_one_of_them(rig, slow):
    await rig.call("turn_on")
    long = rig.start("send_command", REMOTE, command="volume_up", num_repeats=12)
    calls = await taps(rig, 30)
    assert await errors([long, *calls]) == [None] * 10 + ["queue_full"] * 21
    assert slow.done.count("mc 02") == 12 + 9


async def test_taps_on_a_card_keep_their_order_among_other_actions(rig, slow):
    await rig.call("turn_on")
    calls = await taps(rig, 2, "send_command", REMOTE, command="ok")
    await asyncio.gather(*calls, rig.start("volume_set", volume_level=0.3))
    assert slow.done == ["ka 01", "mc 44", "mc 44", "kf 1e"]


async def test_only_the_last_of_several_inputs_is_selected(rig, slow):
    await rig.call("turn_on")
    names = ("TV", "HDMI 3", "HDMI 2")
    await asyncio.gather(*(rig.start("select_source", source=n) for n in names))
    assert slow.done == ["ka 01", "xb 91"]


@pytest.mark.parametrize("after", [0.1, 5])
async def test_the_slider_after_a_scene_holds(rig, slow, after):
    film = start_scene(rig, FILM)
    await asyncio.sleep(after)
    await asyncio.gather(film, rig.start("set_value", BACKLIGHT, value=90))
    assert (slow.values["xb"], rig.state(BACKLIGHT)) == ("91", "90")


async def test_a_mute_after_a_scene_holds_and_does_not_wait_for_its_picture(rig, slow):
    slow.values["ke"] = "00"
    player = FILM[PLAYER] | {"is_volume_muted": False}
    film = start_scene(rig, FILM | {PLAYER: player})
    await asyncio.sleep(5)
    await asyncio.gather(film, rig.start("volume_mute", **MUTED))
    assert slow.done[-2:] == ["ke 00", "mg 0a"]


async def test_a_later_input_does_not_get_a_scenes_picture(rig, slow):
    film = start_scene(rig, FILM)
    await asyncio.sleep(5)
    await asyncio.gather(film, rig.start("select_source", source="TV"))
    assert slow.done == ["ka 01", "xb 91", "mg 0a", "xb 00"]


@pytest.mark.parametrize(
    ("service", "entity_id", "data", "frame"),
    [
        ("volume_mute", PLAYER, MUTED, "ke 00"),
        ("volume_set", PLAYER, {"volume_level": 0.1}, "kf 0a"),
        ("send_command", REMOTE, {"command": "mute"}, "mc 09"),
    ],
)
async def test_a_mute_or_a_level_drops_the_steps(rig, service, entity_id, data, frame):
    tv = await rig.add_tv(quirky(reply_time=0.19))
    calls = await taps(rig, 30)
    assert await rig.timed(service, entity_id, **data) < 1.5
    await asyncio.gather(*calls)
    assert tv.done[-1] == frame
    tv.done.clear()
    await asyncio.gather(*(rig.start("volume_up") for _ in range(10)))
    assert tv.done == ["mc 02"] * 10


# Every wait ends


async def retry_turn_on(rig, entity_id):
    while True:
        await rig.call("turn_on", entity_id)
        await asyncio.sleep(20)


@pytest.mark.parametrize("model", ["webos", "signage"])
async def test_another_turn_on_does_not_renew_a_wait(rig, model):
    dead = in_standby(model, wakes_by_serial=False, silent_in_standby=True)
    await rig.add_tv(dead)
    retries = asyncio.create_task(retry_turn_on(rig, PLAYER))
    await asyncio.sleep(1)
    began = now()
    calls = [rig.start("media_pause"), rig.start("media_play")]
    assert await errors(calls) == [None, "did_not_start"]
    assert now() - began < 63
    dead.wakes_by_serial = True
    await asyncio.sleep(60)
    retries.cancel()
    assert set(dead.done) == {"ka 01"}


async def test_a_second_turn_on_does_not_shorten_a_slow_start(rig, caplog):
    tv = await rig.add_tv(in_standby(start_time=50, silent_in_standby=True))
    await rig.call("turn_on")
    await rig.call("turn_on")
    await rig.call("media_play")
    assert (tv.done, our_warnings(caplog)) == (["ka 01", "mc b0"], [])


async def test_a_write_that_a_started_set_never_takes_gets_its_answer(rig):
    await rig.add_tv(in_standby(usb_playback=True))
    await rig.call("turn_on")
    with fails_with("refused"):
        async with asyncio.timeout(62):
            await rig.call("volume_set", volume_level=0.3)


# Any sign of being ready


async def test_keys_reach_a_set_that_started_into_usb_playback_in_a_minute(rig):
    rig.pace = "slow"
    tv = await rig.add_tv(in_standby(usb_playback=True, start_time=8, ready_time=9))
    await rig.call("turn_on")
    assert 59 < await rig.timed("send_command", REMOTE, command=["play", "ok"]) < 63
    assert rig.writes == ["ka 01 01", "mc 01 b0", "mc 01 44"]
    assert tv.done == ["ka 01", "mc b0", "mc 44"]


async def test_a_key_is_not_tried_on_a_set_that_would_ignore_it(rig):
    rig.pace = "slow"
    await rig.add_tv(in_standby(silent_until_ready=True))
    await rig.call("turn_on")
    await rig.call("media_play")
    assert rig.writes == ["ka 01 01", "mc 01 b0"]


@pytest.mark.parametrize("reads", [("kl", "ke"), ("kl", "ke", "xb", "kf")])
async def test_a_set_that_lacks_our_reads_is_not_unready(rig, reads):
    await rig.add_tv(in_standby(ignored={f"{command} ff" for command in reads}))
    await rig.call("turn_on")
    assert await rig.timed("select_source", **HDMI_2) < 12
    assert await rig.timed("media_play") < 2


async def test_the_recorded_panel_that_lacks_both_first_reads(rig):
    [path] = [path for path in RECORDS if "55vx1d" in path.stem.lower()]
    await rig.connect(tv := RecordedTV(download := load(path)))
    tv.values["ka"] = "00"
    await rig.add_entry(download.set_id, download.model)
    await asyncio.sleep(10)
    [player] = rig.hass.states.async_entity_ids("media_player")
    first, *later = rig.attr("source_list", player)[:4]
    await rig.call("turn_on", player)
    assert await rig.timed("select_source", player, source=first) < 20
    for source in later:
        assert await rig.timed("select_source", player, source=source) < 1.5


async def test_a_reload_hands_over_that_the_set_is_not_ready(rig, slow):
    await rig.call("turn_on")
    await asyncio.sleep(8)
    await rig.reload()
    assert rig.attr("starting")
    await rig.call("select_source", **HDMI_2)
    assert slow.done == ["ka 01", "xb 91"]


async def test_a_reload_hands_over_an_off_that_waits(rig):
    tv = await rig.add_tv(in_standby())
    await rig.call("turn_on")
    off = rig.start("turn_off")
    await asyncio.sleep(1)
    await rig.reload()
    with pytest.raises(HomeAssistantError):
        await off
    await asyncio.sleep(30)
    assert tv.done == ["ka 01", "ka 00"]


# Set ID 0


async def chain(rig, *sets):
    for tv in sets:
        await rig.add_tv(tv)
    await rig.add_entry(0)
    return sets


async def test_all_sets_on_an_input_and_off(rig, pace):
    sets = await chain(rig, in_standby(), in_standby(set_id=2))
    await rig.call("turn_on", ALL)
    waiting = rig.start("select_source", ALL, **HDMI_2)
    await asyncio.sleep(5)
    assert await rig.timed("turn_off", ALL) < 10
    assert await errors([waiting]) == ["turned_off"]
    await asyncio.sleep(20)
    assert [tv.done for tv in sets] == [["ka 01", "ka 00"]] * 2
    await rig.next_request("ka 02 ff")


@pytest.mark.parametrize(("after", "within"), [(1, 30), (60, 1)])
async def test_a_dead_set_does_not_keep_the_others_from_muting(rig, after, within):
    dead = in_standby(set_id=2, wakes_by_serial=False, silent_in_standby=True)
    running, _ = await chain(rig, TV(), dead)
    retries = asyncio.create_task(retry_turn_on(rig, SECOND))
    await asyncio.sleep(after)
    assert await rig.timed("volume_mute", ALL, **MUTED) < within
    retries.cancel()
    await asyncio.sleep(0.1)
    assert running.done == ["ke 00"]


async def test_a_set_that_never_gets_ready_does_not_cost_the_others_a_frame(rig):
    running, _ = await chain(rig, TV(), in_standby(set_id=2, usb_playback=True))
    await rig.call("turn_on", SECOND)
    assert await rig.timed("volume_mute", ALL, **MUTED) < 63
    await asyncio.sleep(0.1)
    assert running.done == ["ke 00"]


async def test_all_sets_does_not_wait_for_a_start_that_came_later(rig):
    await chain(rig, in_standby(), in_standby(set_id=2, start_time=40))
    await rig.call("turn_on")
    mute = rig.start("volume_mute", ALL, **MUTED)
    await asyncio.sleep(3)
    await rig.call("turn_on", SECOND)
    async with asyncio.timeout(8):
        await mute


async def test_tapping_on_for_all_sets_again_keeps_nothing_waiting_longer(rig):
    await chain(rig, in_standby())
    began = now()
    for _ in range(3):
        await rig.call("turn_on", ALL)
    await rig.call("volume_mute", ALL, **MUTED)
    assert now() - began < 13


async def test_off_for_all_sets_drops_an_on_that_was_not_sent(rig):
    [tv] = await chain(rig, quirky(silent_in_standby=True))
    await rig.call("turn_off", ALL)
    await rig.call("turn_on", ALL)
    assert await rig.timed("turn_off", ALL) < 9
    await asyncio.sleep(0.1)
    assert rig.state() == "off"
    await asyncio.sleep(60)
    assert (set(tv.done), rig.state()) == ({"ka 00"}, "off")


async def test_one_sets_input_after_that_of_all_sets_holds(rig):
    rig.pace = "slow"
    sets = await chain(rig, TV(), in_standby(set_id=2))
    await rig.call("turn_on", SECOND)
    await asyncio.gather(
        rig.start("select_source", ALL, **HDMI_2),
        rig.start("select_source", source="TV"),
    )
    assert [tv.done for tv in sets] == [["xb 91", "xb 00"], ["ka 01", "xb 91"]]


async def test_one_sets_volume_outlasts_an_earlier_scene_for_all_sets(rig):
    rig.pace = "slow"
    sets = await chain(rig, TV(), in_standby(set_id=2))
    film = start_scene(rig, {ALL: FILM[PLAYER] | {"volume_level": 0.5}})
    await asyncio.sleep(5)
    assert await rig.timed("volume_set", volume_level=0.1) < 1
    await film
    await asyncio.sleep(2)
    assert [tv.values["kf"] for tv in sets] == ["0a", "32"]


async def test_all_sets_does_not_speak_into_one_sets_pause(rig):
    rig.pace = "slow"
    first, _ = await chain(rig, TV(), in_standby(set_id=2))
    await rig.call("turn_on", SECOND)
    volume = rig.start("volume_set", ALL, volume_level=0.5)
    await asyncio.sleep(18.5)
    await rig.call("turn_on", "switch.lg_tv_screen")
    await volume
    await asyncio.sleep(0.1)
    assert first.done == ["kd 00", "kf 32"]


async def test_an_input_for_all_sets_does_not_deafen_one_to_its_keys(rig):
    rig.pace = "slow"
    [tv] = await chain(rig, TV())
    await rig.call("turn_on", ALL)
    every = rig.start("select_source", ALL, **HDMI_2)
    await asyncio.sleep(11)
    await asyncio.gather(every, *(rig.start("media_play") for _ in range(10)))
    assert tv.done.count("mc b0") == 10


async def test_a_later_volume_for_all_sets_outlasts_that_one(rig):
    # On the scene's input already, the set has nothing to read again. So the two
    # volumes for all sets go out straight after each other.
    plain = TV()
    plain.set("xb", "91")
    await chain(rig, plain)
    film = start_scene(rig, FOR_ALL)
    await asyncio.sleep(5)
    await rig.call("volume_set", volume_level=0.1)
    await asyncio.gather(film, rig.start("volume_set", ALL, volume_level=0.2))
    await asyncio.sleep(2)
    assert plain.values["kf"] == "14"


async def test_taps_are_not_played_to_a_silent_set_beyond_their_limit(rig):
    tv = await rig.add_tv(in_standby(silent_in_standby=True, start_time=2))
    await rig.call("turn_on")
    tv.values["ka"] = "00"
    began = now()
    await errors(await taps(rig, 10))
    assert now() - began < 70


async def test_off_waits_one_settle_time_for_a_start_that_nothing_confirms(rig):
    await rig.add_tv(in_standby(wakes_by_serial=False, silent_in_standby=True))
    await rig.call("turn_on")
    assert await rig.timed("turn_off") < 10


async def test_a_scene_for_all_sets_has_one_limit(rig):
    running, _ = await chain(rig, TV(), in_standby(set_id=2, wakes_by_serial=False))
    rig.cable.sets[2].usb_playback = True
    asyncio.get_running_loop().call_later(
        20, rig.cable.sets[2].values.update, {"ka": "01"}
    )
    async with asyncio.timeout(65):
        await start_scene(rig, FOR_ALL)
    await asyncio.sleep(1)
    assert running.done[-3:] == ["xb 91", "kf 32", "mg 0a"]


async def test_a_volume_that_an_off_has_ended_is_not_put_back(rig):
    rig.pace = "slow"
    [tv] = await chain(rig, in_standby())
    film = start_scene(rig, FOR_ALL)
    await asyncio.sleep(3)
    ended = rig.start("volume_set", volume_level=0.1)
    await asyncio.sleep(5)
    await rig.call("turn_off")
    await rig.call("turn_on")
    await errors([film, ended])
    await asyncio.sleep(40)
    assert "kf 0a" not in tv.done


async def test_a_script_that_repeats_a_setting_goes_to_the_back(hass, rig, slow):
    async def script(context):
        for level in (0.1, 0.3):
            data = {"entity_id": PLAYER, "volume_level": level}
            await hass.services.async_call(
                "media_player", "volume_set", data, True, context
            )

    await rig.call("turn_on")
    running = asyncio.create_task(script(Context()))
    await asyncio.sleep(1)
    await asyncio.gather(running, rig.start("volume_set", volume_level=0.5))
    assert slow.values["kf"] == "1e"


async def test_a_later_input_waits_for_all_of_a_scenes_stages(rig):
    rig.pace = "slow"
    tv = await rig.add_tv("signage")
    film = start_scene(rig, FILM | {"select.lg_tv_picture_mode": "game"})
    await asyncio.sleep(1)
    await asyncio.gather(film, rig.start("select_source", source="HDMI 1"))
    assert tv.done == ["ka 01", "xb 91", "dx 04", "mg 0a", "xb 90"]


async def test_a_scenes_off_does_not_wait_for_its_own_settings(rig, slow):
    await rig.call("turn_on")
    await asyncio.sleep(5)
    async with asyncio.timeout(2):
        await start_scene(rig, {PLAYER: "off", "number.lg_tv_balance": "7"})
    assert slow.done == ["ka 01", "ka 00"]


async def test_keys_in_the_lane_are_not_sent_once_the_set_is_seen_off(rig, tv):
    await rig.between_rounds()
    tv.values["ka"] = "00"
    reading = asyncio.create_task(rig.raw("ka", "ff"))
    await rig.next_request("ka 01 ff")
    await errors([rig.start("media_play") for _ in range(5)])
    await reading
    assert rig.count("mc") <= 1


async def test_off_does_not_wait_for_each_tap_to_get_silence(rig):
    tv = await rig.add_tv(quirky(ignored={"mc"}), poll_interval=60)
    calls = await taps(rig, 8, "media_play")
    assert await rig.timed("turn_off") < 10
    await errors(calls)
    assert not tv.is_on


async def test_the_input_shows_that_a_set_without_our_first_reads_is_ready(rig):
    await rig.add_tv(in_standby(ignored={"kl ff", "ke ff"}))
    await rig.call("turn_on")
    assert await rig.timed("media_play") < 12


async def test_a_read_that_waits_is_not_sent_into_the_pause_after_an_input(rig):
    rig.pace = "slow"
    tv = await rig.add_tv()
    await rig.between_rounds()
    keys = [rig.start("volume_down") for _ in range(2)]
    await asyncio.gather(*keys, rig.start("select_source", **HDMI_2))
    assert "kf 01 ff" not in tv.missed
