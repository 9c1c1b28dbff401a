"""Set ID 0 is the group of a cable's sets, and has no belief or limits of its own."""

import asyncio
from itertools import cycle

import pytest

from homeassistant.core import Context
from simulator import TV
from tests.helpers.household import in_standby, quirky
from tests.helpers.rig import ALL, BACKLIGHT, PLAYER, SCREEN, SECOND, now

from .test_waiting import HDMI_2, MUTED, chain, errors, start_scene, taps

PLAYERS = [PLAYER, SECOND, "media_player.tv_3", "media_player.tv_4"]


@pytest.mark.parametrize("reload", [False, True])
async def test_a_reply_to_the_set_up_forms_search_is_not_its_own(hass, rig, reload):
    [tv] = await chain(rig, TV())
    flow = await hass.config_entries.flow.async_init(
        "lg_serial", context={"source": "user"}
    )
    typed = {"device": rig.port.url, "set_id": 7}
    await hass.config_entries.flow.async_configure(flow["flow_id"], typed)
    await asyncio.sleep(30)
    assert rig.count("ka 00 ff")
    if reload:
        await rig.reload(0)
    rig.cable.received.clear()
    await rig.call("media_play", ALL)
    await rig.raw("kf", "ff", ALL)
    await asyncio.sleep(30)
    assert [f for f in rig.cable.received if f[3:5] == "00"] == ["mc 00 b0", "kf 00 ff"]
    assert (tv.done, rig.attr("assumed_state", ALL)) == (["mc b0"], True)


async def test_it_shows_on_while_any_set_is_on(rig, pace):
    sets = await chain(rig, TV(), TV(set_id=2))
    await asyncio.sleep(1)
    seen = rig.watch(ALL)
    await rig.call("turn_off", ALL)
    await asyncio.sleep(20)
    for player in PLAYERS[:2]:
        await rig.call("turn_on", player)
    await asyncio.sleep(25)
    await rig.call("toggle", ALL)
    await asyncio.sleep(20)
    assert (seen, [tv.is_on for tv in sets]) == (["on", "off"] * 2, [False, False])

    for tv in sets:
        tv.switch(on=True)
    await asyncio.sleep(30)
    sets[0].switch(on=False)
    await asyncio.sleep(20)
    assert seen[4:] == ["on"]
    sets[1].switch(on=False)
    await asyncio.sleep(20)
    assert seen[4:] == ["on", "off"]


async def test_its_change_has_the_context_of_the_sets(hass, rig):
    await chain(rig, in_standby())
    await asyncio.sleep(1)
    context, data = Context(), {"entity_id": PLAYER}
    await hass.services.async_call("media_player", "turn_on", data, True, context)
    assert (rig.state(ALL), hass.states.get(ALL).context) == ("on", context)


async def test_it_goes_back_to_off_when_no_set_has_started(rig):
    await chain(rig, in_standby(wakes_by_serial=False))
    await rig.call("turn_on", ALL)
    assert rig.state(ALL) == "on"
    await asyncio.sleep(40)
    assert rig.state(ALL) == "off"


@pytest.mark.parametrize(
    ("service", "data", "frame"),
    [("volume_mute", MUTED, "ke 00"), ("volume_set", {"volume_level": 0.5}, "kf 32")],
)
@pytest.mark.parametrize("most", [100, 60])
async def test_one_sets_mute_cancels_no_step_for_the_others(
    rig, service, data, frame, most
):
    first = await rig.add_tv(in_standby(), max_volume=most)
    [second] = await chain(rig, in_standby(set_id=2))
    await rig.call("turn_on", ALL)
    calls = await taps(rig, 3, "volume_up", ALL)
    await asyncio.gather(*calls, rig.start(service, **data))
    await asyncio.sleep(1)
    assert second.done == ["ka 01", *["mc 02"] * 3]
    assert first.done == [*second.done, frame]


async def test_a_mute_for_all_drops_the_steps_that_wait_for_one_set(rig):
    [tv] = await chain(rig, in_standby())
    await rig.call("turn_on")
    calls = await taps(rig, 3)
    await asyncio.gather(*calls, rig.start("volume_mute", ALL, **MUTED))
    await asyncio.sleep(1)
    assert tv.done == ["ka 01", "ke 00"]


async def test_the_last_sets_off_cancels_nothing_for_sets_with_no_entry(rig):
    [tv] = await chain(rig, TV())
    rig.cable.sets[2] = stranger = TV(set_id=2)
    keys = rig.start(
        "send_command", "remote.tv_0", command="ok", num_repeats=3, delay_secs=10
    )
    tv.switch(on=False)
    await keys
    await asyncio.sleep(1)
    assert (rig.state(ALL), stranger.done) == ("off", ["mc 44"] * 3)


@pytest.mark.parametrize("entries", [True, False])
async def test_fifteen_steps_at_once_all_arrive(rig, entries):
    await rig.connect(tv := TV())
    await chain(rig, *[tv] * entries)
    await asyncio.gather(*(rig.start("volume_down", ALL) for _ in range(15)))
    await asyncio.sleep(1)
    assert tv.done == ["mc 03"] * 15


async def keep_calling(rig, player, service, name, values):
    for value in values:
        await rig.call(service, player, **{name: value})


async def test_an_input_for_all_gets_between_the_steps_of_four_fades(rig):
    rig.pace = "slow"
    sets = await chain(rig, *(TV(set_id=n) for n in range(1, 5)))
    fades = [
        asyncio.create_task(
            keep_calling(
                rig, player, "volume_set", "volume_level", (n / 100 for n in range(90))
            )
        )
        for player in PLAYERS
    ]
    await asyncio.sleep(3)
    assert await rig.timed("select_source", ALL, **HDMI_2) < 8
    await asyncio.gather(*fades)
    assert [(tv.values["xb"], tv.values["kf"]) for tv in sets] == [("91", "59")] * 4
    assert not [f for tv in sets for f in tv.missed if not f.endswith("ff")]


async def test_a_mute_for_all_gets_between_inputs_that_keep_changing(rig):
    rig.pace = "slow"
    sets = await chain(rig, *(quirky(set_id=n, pauses={"xb": 3}) for n in (1, 2, 3)))
    changes = []
    for player in PLAYERS[:3]:
        inputs = cycle(["HDMI 2", "HDMI 1"])
        calling = keep_calling(rig, player, "select_source", "source", inputs)
        changes.append(asyncio.create_task(calling))
        await asyncio.sleep(1.2)
    assert await rig.timed("volume_mute", ALL, **MUTED) < 15
    await asyncio.sleep(10)
    for task in changes:
        assert task.cancel()
    assert [tv.values["ke"] for tv in sets] == ["00"] * 3


async def test_one_sets_input_gets_between_the_keys_of_a_long_list_for_all(rig):
    rig.pace = "slow"
    [tv] = await chain(rig, TV())
    keys = rig.start("send_command", "remote.tv_0", command="ok", num_repeats=100)
    await asyncio.sleep(1)
    source = rig.start("select_source", **HDMI_2)
    await rig.until(lambda: "xb 91" in tv.done, within=2)
    await asyncio.gather(source, keys)
    await asyncio.sleep(1)
    assert tv.done.count("mc 44") == 100


async def test_one_sets_pause_does_not_hold_up_another_sets_volume(rig):
    rig.pace = "slow"
    await chain(rig, TV(), TV(set_id=2))
    await rig.call("turn_on", "switch.lg_tv_screen")
    mute = rig.start("volume_mute", ALL, **MUTED)
    await asyncio.sleep(0.1)
    assert await rig.timed("volume_set", SECOND, volume_level=0.3) < 1.5
    await mute


async def test_levels_above_one_sets_maximum_are_merged_too(rig):
    tv = await rig.add_tv(in_standby(), max_volume=30)
    await chain(rig)
    await rig.call("turn_on", ALL)
    began = now()
    calls = [rig.start("volume_set", ALL, volume_level=n / 10) for n in range(4, 9)]
    assert await errors(calls) == [None] * 5
    await asyncio.sleep(1)
    assert (tv.done, now() - began < 15) == (["ka 01", "kf 1e"], True)


# Failed starts, reloads and offs


async def test_a_set_whose_last_start_failed_gets_the_input_for_all(rig):
    rig.pace = "slow"
    sets = await chain(rig, in_standby(wakes_by_serial=False))
    await rig.call("turn_on")
    await asyncio.sleep(200)
    sets[0].wakes_by_serial = True
    await rig.call("turn_on", ALL)
    await rig.call("select_source", ALL, **HDMI_2)
    await asyncio.sleep(30)
    assert sets[0].done == ["ka 01", "xb 91"]


@pytest.mark.parametrize("at", [1, 5, 14])
async def test_a_reloaded_set_gets_the_input_for_all(rig, at):
    rig.pace = "slow"
    sets = await chain(rig, in_standby(ready_time=30))
    await rig.call("turn_on", ALL)
    waiting = rig.start("select_source", ALL, **HDMI_2)
    await asyncio.sleep(at)
    await rig.reload()
    await waiting
    await asyncio.sleep(30)
    assert sets[0].values["xb"] == "91"


async def test_a_reload_of_all_sets_ends_a_frame_that_is_ahead_of_power(rig):
    rig.pace = "slow"
    await chain(rig, TV())
    await rig.call("turn_on", SCREEN)
    mute = rig.start("volume_mute", ALL, **MUTED)
    await asyncio.sleep(0.3)
    start = rig.start("turn_on", ALL)
    await asyncio.sleep(0.3)
    await rig.reload(0)
    async with asyncio.timeout(1):
        assert await errors([mute, start]) == ["closed"] * 2


@pytest.mark.parametrize("before", ["screen", "volume"])
async def test_off_for_all_is_not_sent_into_the_pause_of_its_input(rig, before):
    rig.pace = "slow"
    one, stranger = TV(), TV(set_id=2)
    await chain(rig, one)
    stranger.set_pace("slow")
    rig.cable.sets[2] = stranger
    await asyncio.sleep(3)
    if before == "screen":
        await rig.call("turn_on", SCREEN)
    else:
        await rig.call("volume_set", ALL, volume_level=0.3)
    calls = [rig.start("select_source", ALL, **HDMI_2)]
    await asyncio.sleep(0.3)
    calls.append(rig.start("turn_off", ALL))
    await errors(calls)
    await asyncio.sleep(40)
    assert (one.is_on, stranger.is_on) == (False, False)


async def test_a_scenes_off_for_all_ends_its_settings_that_wait(rig):
    rig.pace = "slow"
    await chain(rig, TV(), in_standby(set_id=2, ready_time=50))
    await rig.call("turn_on", SECOND)
    await asyncio.sleep(12)
    async with asyncio.timeout(5):
        await start_scene(rig, {ALL: "off", "number.tv_0_backlight": "10"})
    await asyncio.sleep(60)
    assert rig.writes == ["ka 02 01", "ka 00 00"]


@pytest.mark.parametrize("how", ["remove", "unload"])
async def test_a_removed_set_is_not_waited_for(hass, rig, how):
    rig.pace = "slow"
    await chain(rig, TV(), in_standby(set_id=2, ready_time=30))
    await rig.call("turn_on", SECOND)
    waiting = rig.start("volume_set", ALL, volume_level=0.3)
    await asyncio.sleep(3)
    entries = hass.config_entries
    await (entries.async_remove if how == "remove" else entries.async_unload)(
        rig.entries[2].entry_id
    )
    assert await rig.timed("volume_set", volume_level=0.1) < 6
    await waiting


async def test_a_list_for_all_waits_for_the_start_that_it_made(rig):
    rig.pace = "slow"
    _, second = await chain(rig, TV(), in_standby(set_id=2))
    await rig.call("send_command", "remote.tv_0", command=["exit", "0xc4", "play"])
    await asyncio.sleep(1)
    assert second.done[-2:] == ["mc c4", "mc b0"]


async def test_one_sets_backlight_is_not_merged_across_an_input_for_all(rig):
    rig.pace = "slow"
    [tv] = await chain(rig, in_standby())
    await rig.call("turn_on")
    await asyncio.gather(
        rig.start("set_value", BACKLIGHT, value=10),
        rig.start("select_source", ALL, **HDMI_2),
        rig.start("set_value", BACKLIGHT, value=20),
    )
    assert tv.done == ["ka 01", "mg 0a", "xb 91", "mg 14"]
