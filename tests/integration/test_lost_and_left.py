"""Waiting when a reply is lost, a script is stopped, or a wish is replaced."""

import asyncio
import logging

import pytest

from homeassistant.setup import async_setup_component
from simulator import TV, Fault
from tests.helpers.household import in_standby, quirky
from tests.helpers.rig import BACKLIGHT, PLAYER, REMOTE, SCREEN, now, our_warnings

from .test_waiting import HDMI_2, MUTED, errors, taps


@pytest.fixture(autouse=True)
def slow_pace(rig):
    rig.pace = "slow"


async def starting(rig, **quirks):
    """Return a set that has just been asked to start."""
    tv = await rig.add_tv(in_standby(**quirks))
    await rig.call("turn_on")
    return tv


async def four_sets(rig, **quirks):
    """Return four sets in standby that say nothing until they are ready."""
    sets = [
        in_standby(set_id=n, silent_until_ready=True, **quirks) for n in range(1, 5)
    ]
    for tv in sets:
        await rig.add_tv(tv)
    return sets, [PLAYER, *(f"media_player.tv_{n}" for n in range(2, 5))]


async def turned_off_unseen(rig, **options):
    """Return a set that its remote has turned off since the last poll."""
    rig.pace = "quick"
    tv = await rig.add_tv(poll_interval=30, **options)
    await rig.between_rounds()
    tv.switch(on=False)
    await asyncio.sleep(10)
    assert rig.state() == "on"
    return tv


def open_with_an_input(rig, players):
    async def open_one(player):
        await rig.call("turn_on", player)
        await rig.call("select_source", player, **HDMI_2)

    return asyncio.gather(*map(open_one, players))


# Finding out whether a set is ready


@pytest.mark.parametrize("lost_at", [5, 7, 9, 13])
async def test_nobody_notices_a_lost_reply_during_a_start(rig, lost_at):
    sets, players = await four_sets(rig)
    seen = rig.watch()
    opening = open_with_an_input(rig, players)
    await asyncio.sleep(lost_at)
    sets[0].faults.append(Fault("ka 01 ff", lost=True))
    await opening
    assert (seen, sets[0].faults) == (["off", "on"], [])
    assert [tv.done for tv in sets] == [["ka 01", "xb 91"]] * 4


@pytest.mark.parametrize("ready_time", [9.2, 9.8, 10.4, 11, 11.6, 12.2])
async def test_our_own_questions_put_no_ok_in_doubt(rig, ready_time):
    sets, players = await four_sets(rig, ready_time=ready_time, pauses={"xb": 4})
    await open_with_an_input(rig, players)
    assert [tv.done for tv in sets] == [["ka 01", "xb 91"]] * 4
    assert not [frame for tv in sets for frame in tv.missed if frame.endswith(" 91")]


async def test_a_late_ok_to_a_start_does_not_pass_for_the_set_saying_on(rig):
    rig.pace = "quick"
    tv = await rig.add_tv(in_standby(silent_in_standby=True))
    await asyncio.sleep(10)
    seen = rig.watch()
    tv.faults.append(Fault("ka 01 01", late=1.1))
    await rig.call("turn_on")
    await rig.call("select_source", **HDMI_2)
    assert (seen, tv.done) == (["off", "on"], ["ka 01", "xb 91"])


async def test_a_lost_reply_after_a_long_pause_is_no_standby(rig):
    tv = await rig.add_tv(quirky(pauses={"xb": 4.9}))
    seen = rig.watch()
    await rig.call("select_source", **HDMI_2)
    tv.faults += [Fault("kl", lost=True), Fault("ka", lost=True)]
    await rig.call("media_play")
    assert seen == ["on"]


@pytest.mark.parametrize("habit", [{}, {"ignores_keys_until_ready": True}])
async def test_each_key_is_sent_once_when_the_set_is_ready(rig, habit):
    tv = await starting(rig, **habit)
    keys = rig.start("send_command", REMOTE, command=["home", "ok"])
    await asyncio.sleep(5)
    tv.faults.append(Fault(lost=True))
    await keys
    assert rig.writes == ["ka 01 01", "mc 01 7c", "mc 01 44"]
    assert tv.done == ["ka 01", "mc 7c", "mc 44"]


async def test_an_ok_to_a_key_does_not_show_that_the_set_is_ready(rig):
    tv = await starting(rig, usb_playback=True, start_time=8)
    await rig.call("media_play")
    assert (tv.done[-1], rig.attr("starting")) == ("mc b0", True)


async def test_neither_a_channel_nor_a_raw_command_is_tried(rig):
    await starting(rig)
    channel = {"media_content_type": "channel", "media_content_id": "5"}
    await asyncio.gather(rig.raw("kf", "0a"), rig.start("play_media", **channel))
    assert sorted(frame[:2] for frame in rig.writes) == ["ka", "kf", "ma"]


async def test_no_write_is_tried_on_a_set_that_has_given_values_before(rig):
    await starting(rig)
    await rig.call("volume_set", volume_level=0.1)
    await rig.call("turn_off")
    await rig.call("turn_on")
    rig.cable.received.clear()
    await rig.call("volume_set", volume_level=0.3)
    assert rig.count("kf 01 1e") == 1


async def test_the_remotes_off_is_seen_soon_on_a_set_that_goes_silent(rig):
    quirks = {"silent_until_ready": True, "silent_in_standby": True, "ready_time": 50}
    tv = await rig.add_tv(in_standby(**quirks), poll_interval=60)
    await rig.call("turn_on")
    waiting = rig.start("media_play")
    await asyncio.sleep(20)
    tv.switch(on=False)
    async with asyncio.timeout(10):
        assert await errors([waiting]) == ["turned_off"]


@pytest.mark.parametrize(("command", "data"), [("fk", "00"), ("sn", "52 01")])
async def test_signage_is_waited_for_after_it_resets_a_picture(rig, command, data):
    tv = TV("signage")
    tv.commands[command] = ".*"
    tv.values.setdefault(command, "0000")
    tv.pauses = {command: 3.2}
    await rig.add_tv(tv)
    await rig.raw(command, data, unsafe=True)
    await rig.call("set_value", BACKLIGHT, value=10)
    assert (tv.done[-1], rig.count("mg 01 0a")) == ("mg 0a", 1)


# Callers that leave


async def test_a_restarted_script_waits_for_the_frame_that_it_left(hass, rig):
    tv = await rig.add_tv()
    steps = [
        {"action": "switch.turn_on", "target": {"entity_id": SCREEN}},
        {
            "action": "media_player.volume_set",
            "target": {"entity_id": PLAYER},
            "data": {"volume_level": 0.3},
        },
    ]
    scripts = {"script": {"film": {"mode": "restart", "sequence": steps}}}
    assert await async_setup_component(hass, "script", scripts)
    rig.start("turn_on", "script.film")
    await rig.next_request("kd 01 00")
    await rig.call("turn_on", "script.film")
    await rig.until(lambda: rig.state("script.film") == "off", within=15)
    assert tv.done == ["kd 00", "kd 00", "kf 1e"]
    assert [frame for frame in tv.missed if not frame.endswith("ff")] == []


async def test_an_input_stands_again_when_its_replacement_is_stopped(rig):
    tv = await starting(rig)
    first = rig.start("select_source", **HDMI_2)
    await asyncio.sleep(1)
    second = rig.start("select_source", source="HDMI 3")
    await asyncio.sleep(10)
    second.cancel()
    await first
    assert tv.done == ["ka 01", "xb 91"]


async def test_a_write_that_waits_for_the_cable_is_withdrawn_with_its_caller(rig):
    tv = await rig.add_tv()
    await rig.next_request("ka 01 ff")
    call = rig.start("volume_set", volume_level=0.9)
    await asyncio.sleep(0.05)
    call.cancel()
    await asyncio.sleep(5)
    assert tv.done == []


async def test_an_ok_from_before_the_remotes_off_does_not_answer_a_later_on(rig):
    tv = await rig.add_tv()
    first = rig.start("turn_on")
    await rig.next_request("ka 01 01")
    await asyncio.sleep(0.05)
    tv.switch(on=False)
    await asyncio.gather(first, rig.start("turn_on"))
    await rig.call("select_source", **HDMI_2)
    assert (tv.is_on, tv.done[-1]) == (True, "xb 91")


async def test_a_soundbars_mute_is_noted_though_its_script_is_stopped(rig):
    tv = await rig.add_tv(TV(), soundbar=True)
    sent = asyncio.ensure_future(rig.next_request("mc"))
    await asyncio.sleep(0)
    mute = rig.start("volume_mute", **MUTED)
    await sent
    mute.cancel()
    await asyncio.sleep(2)
    await rig.call("volume_mute", is_volume_muted=False)
    assert tv.done == ["mc 09", "mc 09"]


async def test_nothing_is_sent_for_an_entry_that_was_unloaded(hass, rig):
    await rig.add_tv(TV())
    await rig.add_tv(TV(set_id=2))
    calls = [rig.start("media_play") for _ in range(8)]
    await asyncio.sleep(0.05)
    calls.append(rig.start("turn_off"))
    await asyncio.sleep(0.05)
    await hass.config_entries.async_unload(rig.entries[1].entry_id)
    sent = len(rig.writes)
    await asyncio.wait(calls, timeout=100)
    await errors(calls)
    assert rig.writes[sent:] == []


async def test_a_toggle_that_finds_the_set_off_does_not_end_its_script(hass, rig):
    tv = await turned_off_unseen(rig)
    steps = [
        {"action": "media_player.toggle", "data": {"entity_id": PLAYER}},
        {
            "action": "media_player.select_source",
            "data": {"entity_id": PLAYER} | HDMI_2,
        },
    ]
    scripts = {"script": {"film": {"sequence": steps}}}
    assert await async_setup_component(hass, "script", scripts)
    await hass.services.async_call("script", "film", blocking=True)
    assert tv.done == ["ka 01", "xb 91"]


async def test_a_spoken_channel_that_finds_the_set_off_starts_it(rig):
    tv = await turned_off_unseen(rig, voice_search=True)
    await rig.call("play_media", media_content_type="channel", media_content_id="5")
    assert [frame[:2] for frame in tv.done] == ["ka", "ma"]


async def test_an_off_ends_a_spoken_channel_that_was_asked_for_before_it(rig):
    tv = await rig.add_tv(voice_search=True)
    play = rig.start("play_media", media_content_type="channel", media_content_id="5")
    await asyncio.sleep(0.1)
    await rig.call("turn_off")
    assert await errors([play]) == ["turned_off"]
    await asyncio.sleep(60)
    assert tv.done == ["ka 00"]


async def test_a_spoken_channel_starts_no_set_whose_entry_has_been_unloaded(hass, rig):
    tv = await turned_off_unseen(rig, voice_search=True)
    await rig.add_tv(TV(set_id=2))
    await rig.next_request("ka 02")
    play = rig.start("play_media", media_content_type="channel", media_content_id="5")
    await hass.config_entries.async_unload(rig.entries[1].entry_id)
    assert await errors([play]) == ["closed"]
    await asyncio.sleep(20)
    assert tv.done == []


@pytest.mark.parametrize("gap", [0.05, 0.15])
async def test_a_double_tap_on_toggle_gives_no_error(rig, gap):
    tv = await rig.add_tv()
    await rig.between_rounds()
    calls = [rig.start("toggle")]
    await asyncio.sleep(gap)
    calls.append(rig.start("toggle"))
    result = await errors(calls)
    await asyncio.sleep(60)
    assert (result, tv.is_on) == ([None, None], True)


# A replaced write


async def test_both_levels_hear_that_the_set_refused_the_second(rig):
    tv = await starting(rig)
    tv.commands["kf"] = "0a"
    calls = [rig.start("volume_set", volume_level=level) for level in (0.1, 0.3)]
    assert (await errors(calls), tv.done) == (["refused"] * 2, ["ka 01"])


async def test_both_levels_hear_that_the_set_was_turned_off(rig):
    await starting(rig)
    calls = [rig.start("volume_set", volume_level=level) for level in (0.1, 0.3)]
    await asyncio.sleep(10)
    await rig.call("turn_off")
    assert await errors(calls) == ["turned_off"] * 2


@pytest.mark.parametrize(("takes", "error"), [("91|a6", None), ("91", "refused")])
async def test_an_input_shares_the_outcome_of_all_its_replacements_codes(
    rig, takes, error
):
    tv = await rig.add_tv(in_standby("signage_2020"))
    tv.commands["xb"] = takes
    await rig.call("turn_on")
    calls = [rig.start("select_source", source=name) for name in ("HDMI 2", "HDMI 3")]
    assert await errors(calls) == [error] * 2
    assert tv.done == ["ka 01", *["xb a6"] * (not error)]


async def test_a_replaced_write_does_not_take_the_ok_to_an_unlock_for_its_own(rig):
    tv = await rig.add_tv("la6900", enable_all=True)
    tv.commands["xv"] = "0904"
    await rig.next_request("ka")
    depth = "number.lg_tv_3d_depth"
    calls = [rig.start("set_value", depth, value=value) for value in (3, 4)]
    assert (await errors(calls), tv.done) == (["refused"] * 2, ["xv 0904"])


async def test_only_the_last_volume_is_sent_though_an_input_is_between(rig):
    tv = await starting(rig)
    await asyncio.gather(
        rig.start("volume_set", volume_level=0.8),
        rig.start("select_source", **HDMI_2),
        rig.start("volume_set", volume_level=0.1),
    )
    assert tv.done == ["ka 01", "kf 0a", "xb 91"]


async def test_a_backlight_is_not_merged_across_an_input(rig):
    tv = await starting(rig)
    await asyncio.gather(
        rig.start("set_value", BACKLIGHT, value=10),
        rig.start("select_source", **HDMI_2),
        rig.start("set_value", BACKLIGHT, value=20),
    )
    assert tv.done == ["ka 01", "mg 0a", "xb 91", "mg 14"]


async def test_a_burst_of_levels_on_a_ready_set_never_fills_the_room(rig):
    tv = await rig.add_tv()
    levels = [n % 90 / 100 for n in range(250)]
    await asyncio.gather(*(rig.start("volume_set", volume_level=n) for n in levels))
    assert tv.done in (["kf 45"], ["kf 00", "kf 45"])


# Order and limits


async def test_a_write_after_off_and_on_is_not_merged_with_one_before_them(rig):
    tv = await rig.add_tv()
    calls = [rig.start("volume_down") for _ in range(3)]
    calls.append(rig.start("set_value", BACKLIGHT, value=10))
    for service in ("turn_off", "turn_on"):
        await asyncio.sleep(0.01)
        calls.append(rig.start(service))
    await asyncio.sleep(0.01)
    await asyncio.gather(*calls, rig.start("set_value", BACKLIGHT, value=20))
    assert tv.done[3:] == ["mg 0a", "ka 00", "ka 01", "mg 14"]


async def test_silence_long_ago_does_not_cost_a_key_its_place_before_an_off(rig):
    tv = await rig.add_tv()
    tv.ignored.add("mg")
    assert await errors([rig.start("set_value", BACKLIGHT, value=10)]) == ["silence"]
    await asyncio.sleep(60)
    await rig.next_request("ka 01 ff")
    pause = rig.start("media_pause")
    await asyncio.sleep(0.01)
    await asyncio.gather(pause, rig.start("turn_off"))
    assert tv.done == ["mc ba", "ka 00"]


async def test_the_mute_key_is_taken_when_ten_steps_wait(rig):
    tv = await rig.add_tv(in_standby())
    await rig.call("turn_on")
    steps = await taps(rig, 10)
    mute = rig.start("send_command", REMOTE, command="mute")
    outcome = await errors([mute, *steps])
    assert (outcome[0], tv.done) == (None, ["ka 01", "mc 09"])


async def test_time_behind_a_long_list_of_keys_counts_against_nobody(rig):
    tv = await rig.add_tv()
    long = rig.start("send_command", REMOTE, command="ok", num_repeats=70, delay_secs=1)
    await asyncio.sleep(1)
    began, mute = now(), rig.start("send_command", REMOTE, command="mute")
    await asyncio.sleep(65)
    await rig.call("turn_on")
    await asyncio.gather(long, mute)
    assert (tv.done[-1], now() - began > 70) == ("mc 09", True)


@pytest.mark.parametrize("apart", [0, 0.1])
async def test_volume_down_does_not_overtake_steps_that_check_the_maximum(rig, apart):
    tv = await rig.add_tv(max_volume=21)
    calls = []
    for service in ["volume_up"] * 3 + ["volume_down"]:
        calls.append(rig.start(service))
        await asyncio.sleep(apart)
    await asyncio.gather(*calls)
    assert tv.done == ["mc 02", "mc 03"]


async def test_waiting_keys_go_before_a_restart_that_was_asked_for_later(rig):
    tv = await rig.add_tv("signage")
    calls = await taps(rig, 5, "volume_down")
    await asyncio.gather(*calls, rig.raw("ka", "02"))
    assert tv.done == ["mc 03"] * 5 + ["ka 02"]


async def test_no_poll_comes_between_keys_that_wait(rig):
    await rig.add_tv()
    await asyncio.gather(*(rig.start("volume_down") for _ in range(4)))
    first = rig.cable.received.index("mc 01 03")
    assert rig.cable.received[first : first + 4] == ["mc 01 03"] * 4


async def test_the_debug_log_says_why_each_call_waits(rig, caplog):
    await starting(rig)
    caplog.set_level(logging.DEBUG, "custom_components.lg_serial")
    await asyncio.gather(
        rig.start("select_source", **HDMI_2),
        rig.start("send_command", REMOTE, command="ok"),
    )
    assert [line for line in caplog.messages if "mc 44 waits" in line] == [
        "Set 1: mc 44 waits, as the set is being turned on or off",
        "Set 1: mc 44 waits, as the set has started, and is not ready yet",
        "Set 1: mc 44 waits, as an earlier action goes first",
        "Set 1: mc 44 waits, as the set is changing its input or mode",
    ]


async def test_each_of_two_dead_sets_gets_its_warning(hass, rig, caplog):
    for set_id in (1, 2):
        await rig.add_tv(in_standby(set_id=set_id, wakes_by_serial=False))
    players = [PLAYER, "media_player.tv_2"]
    await asyncio.gather(*(rig.start("turn_on", player) for player in players))
    calls = [rig.start("select_source", player, **HDMI_2) for player in players]
    assert await errors(calls) == ["did_not_start"] * 2
    await asyncio.sleep(60)
    assert sorted(line[:5] for line in our_warnings(caplog)) == ["LG TV", "TV 2 "]
