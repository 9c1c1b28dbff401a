"""A change is shown when the set changed or was asked to, and never for a doubt."""

import asyncio
from unittest.mock import Mock, patch

import pytest

from homeassistant.core import Context
from homeassistant.setup import async_setup_component
from simulator import Fault
from tests.helpers.flow import reconfigure, submit
from tests.helpers.household import (
    TRIGGER,
    automate,
    in_standby,
    quirky,
    scene,
    wake_by_infrared,
    when,
)
from tests.helpers.rig import (
    ALL,
    ANSWERING,
    BACKLIGHT,
    CONTRAST,
    PLAYER,
    REMOTE,
    SCREEN,
    now,
    our_warnings,
)

TO_OFF = when("to off", to="off")
OFF_TO_ON = when("off to on", from_="off", to="on")
WAKE = {"alias": "wake", "triggers": TRIGGER}
STANDBY_MODE = "select.lg_tv_standby_mode"
WAKE_ON_LAN = "switch.lg_tv_wake_on_lan"
BALANCE = "number.lg_tv_balance"


@pytest.fixture
async def panel(rig):
    """Set up signage on a network."""
    rig.use_tcp()
    return await rig.add_tv("signage")


@pytest.mark.parametrize("tcp", [False, True])
@pytest.mark.parametrize("gap", [0.5, 4.2])
async def test_a_short_gap_is_nothing(hass, rig, caplog, tcp, gap):
    if tcp:
        rig.use_tcp()
    tv = await rig.add_tv()
    runs, lines = await automate(hass, WAKE, TO_OFF, OFF_TO_ON), rig.logbook()
    await rig.port.unplug()
    await asyncio.sleep(0.1)
    action = rig.start("volume_up")
    await asyncio.sleep(gap)
    await rig.port.plug()
    await action
    await asyncio.sleep(10)
    assert (runs, lines, tv.done, our_warnings(caplog)) == ([], [], ["mc 02"], [])


async def test_a_panel_that_closes_once_a_minute(rig, panel, caplog):
    lines = rig.logbook()
    for level in range(1, 4):
        await asyncio.sleep(60)
        rig.port.hang_up()
        assert await rig.timed("volume_set", volume_level=level / 100) < 0.15
    assert panel.done == ["kf 01", "kf 02", "kf 03"]
    assert (lines, our_warnings(caplog)) == ([], [])


@pytest.mark.parametrize("delay", [0, 0.07])
async def test_a_panel_that_closes_after_every_reply(rig, panel, caplog, delay):
    lines = rig.logbook()
    rig.port.closes_after_reply, rig.port.closing_delay = True, delay
    for level in range(10):
        await rig.call("volume_set", volume_level=level / 100)
    await rig.call("send_command", REMOTE, command="ok", num_repeats=5, delay_secs=0)
    await asyncio.sleep(10)
    assert panel.done == [f"kf {level:02x}" for level in range(10)] + ["mc 44"] * 5
    assert (lines, our_warnings(caplog)) == ([], [])


@pytest.mark.parametrize("on", [False, True])
async def test_a_slow_panel_comes_back_to_the_network(hass, rig, panel, on):
    runs, seen = await automate(hass, WAKE, OFF_TO_ON), rig.watch()
    await rig.port.unplug()
    await asyncio.sleep(30)
    assert rig.state(STANDBY_MODE) == "power_off"
    panel.reply_time, panel.values["ka"] = 0.3, f"0{on:d}"
    await rig.port.plug()
    await asyncio.sleep(15)
    assert (runs, seen) == (["off to on"] * on, ["on", "off", "on"][: 2 + on])


async def test_nothing_is_unknown_on_the_way_back_from_an_outage(rig):
    tv = await rig.add_tv()
    await rig.port.unplug()
    await asyncio.sleep(30)
    tv.reply_time, lines = 0.19, rig.logbook()
    await rig.port.plug()
    await rig.next_request("ka")
    assert rig.state() == "unavailable"
    await rig.call("volume_set", volume_level=0.3)
    await asyncio.sleep(10)
    assert tv.done == ["kf 1e"]
    assert len(lines) == len(dict(lines))
    assert (dict(lines)[PLAYER], dict(lines)[BACKLIGHT]) == ("on", "80")


@pytest.mark.parametrize("doubt", ["turn_off", "late", "lost", "first contact"])
async def test_signage_that_gives_its_values_in_standby_stays_off(rig, doubt):
    tv = quirky("signage", on=doubt == "turn_off", gives_values_in_standby=True)
    tv.faults += [Fault("ka", lost=True)] * (doubt == "first contact")
    await rig.add_tv(tv)
    if doubt == "turn_off":
        await rig.call("turn_off")
    seen = rig.watch()
    tv.faults += {
        "late": [Fault("ka", late=1.5)],
        "lost": [Fault("ka", lost=True)] * 4,
    }.get(doubt, [])
    await asyncio.sleep(40)
    assert seen == ["off"]


async def test_a_set_that_loses_its_power_read_is_soon_seen_on(rig):
    tv = await rig.add_tv(in_standby(), poll_interval=30)
    tv.values["ka"], tv.ignored = "01", {"ka ff"}
    await rig.until(lambda: rig.state() == "on", within=38)


@pytest.mark.parametrize("reply_time", [0.02, 0.19])
@pytest.mark.parametrize("lost", [0, 1])
async def test_on_arrives_whole(hass, rig, reply_time, lost):
    tv = await rig.add_tv(in_standby(reply_time=reply_time))
    loud = {
        "condition": "template",
        "value_template": "{{ trigger.to_state.attributes.volume_level > 0.3 }}",
    }
    runs = await automate(hass, when("loud", to="on") | {"conditions": loud})
    tv.values["kf"], tv.faults = "28", [Fault("kf", lost=True)] * lost
    tv.switch(on=True)
    await rig.until(lambda: rig.state() == "on", within=13)
    assert (rig.attr("source"), rig.attr("is_volume_muted")) == ("HDMI 1", False)
    await asyncio.sleep(1)
    assert runs == ["loud"]


async def test_on_does_not_wait_long_for_values_that_never_come(rig):
    tv = await rig.add_tv(in_standby(refused={"kf"}))
    await rig.between_rounds()
    tv.values["ka"] = "01"
    await rig.next_request("ka")
    started = now()
    await rig.until(lambda: rig.state() == "on", within=2.1)
    assert now() - started > 1.9


@pytest.mark.parametrize("trigger", [False, True])
async def test_a_dead_panel_is_off_after_the_first_failure(hass, rig, trigger):
    await rig.add_tv(
        in_standby("signage", silent_in_standby=True, wakes_by_serial=False)
    )
    again = {"actions": [{"action": "media_player.turn_on", "entity_id": PLAYER}]}
    runs = await automate(hass, TO_OFF | again, *[WAKE] * trigger)
    seen = rig.watch()
    await rig.call("turn_on")
    await asyncio.sleep(62)
    assert seen == ["off", "on", "off"]
    await asyncio.sleep(240)
    assert (seen, runs.count("to off")) == (["off", "on", "off"], 1)


async def test_asking_again_and_again_does_not_keep_a_dead_set_on(rig):
    tv = await rig.add_tv(in_standby(wakes_by_serial=False))
    seen = rig.watch()
    for _ in range(4):
        await rig.call("turn_on")
        await asyncio.sleep(10)
    assert seen == ["off", "on", "off"]
    tv.wakes_by_serial = True
    await rig.call("turn_on")
    await rig.until(lambda: rig.state() == "on", within=12)
    await rig.call("turn_off")
    await rig.call("turn_on")
    assert seen == ["off", "on"] * 3


@pytest.mark.parametrize("model", ["webos", "lc7d"])
@pytest.mark.parametrize("lost", ["ka 01 ff", "ka 01 01"])
async def test_turn_on_for_a_set_that_is_on_changes_nothing(rig, model, lost):
    tv = await rig.add_tv(model)
    await rig.between_rounds()
    lines, source = rig.logbook(), rig.watch(attribute="source")
    tv.faults.append(Fault(lost, lost=True))
    await rig.call("turn_on")
    await asyncio.sleep(20)
    assert (tv.faults, lines, source) == ([], [], ["HDMI 1"])


@pytest.mark.parametrize("how", ["action", "key", "raw", "remote", "all sets"])
@pytest.mark.usefixtures("pace")
async def test_a_new_input_is_one_line_if_one_value_differs(rig, how):
    tv = await rig.add_tv()
    tv.pictures["91",] = {"mg": "0a"}
    await rig.add_entry(0)
    await asyncio.sleep(1)
    lines = rig.logbook()
    match how:
        case "action" | "all sets":
            await rig.call(
                "select_source", PLAYER if how == "action" else ALL, source="HDMI 2"
            )
        case "key":
            await rig.call("send_command", REMOTE, command="hdmi_2")
        case "raw":
            await rig.raw("xb", "91")
        case "remote":
            tv.set("xb", "91")
            await asyncio.sleep(8)
    assert rig.state(BACKLIGHT) == "10"
    await asyncio.sleep(10)
    assert [line for line in lines if "tv_0" not in line[0]] == [(BACKLIGHT, "10")]


async def test_a_stale_value_is_unknown_after_three_seconds(rig, tv):
    tv.ignored = {"mg ff"}
    assert 3 < await rig.timed("select_source", source="HDMI 2") < 3.2
    assert (rig.state(BACKLIGHT), rig.state(CONTRAST)) == ("unknown", "85")


@pytest.mark.parametrize("times", [1, 3])
async def test_a_value_that_is_declined_for_a_moment_stays(rig, tv, times):
    lines = rig.logbook()
    tv.faults += [Fault("mg", refuse="00")] * times
    await asyncio.sleep(60)
    assert (tv.faults, lines) == ([], [])


@pytest.mark.usefixtures("pace")
@pytest.mark.parametrize("silent", [False, True])
async def test_an_evening(hass, rig, silent):
    tv = await rig.add_tv(quirky(silent_in_standby=silent))
    tv.switch(on=False)
    await asyncio.sleep(30)
    lines = rig.logbook()
    await rig.call("turn_on")
    for source in ("HDMI 2", "TV", "HDMI 1"):
        await asyncio.sleep(40)
        await rig.call("select_source", source=source)
    await rig.call("turn_off")
    await asyncio.sleep(40)
    assert len(lines) <= 28
    assert [state for entity_id, state in lines if entity_id == ANSWERING] == [
        "on",
        "off",
    ] * silent


@pytest.mark.parametrize("then", ["nothing", "reload", "restart"])
async def test_settings_keep_their_values_in_standby(rig, panel, then):
    await rig.call("turn_off")
    await asyncio.sleep(15)
    if then != "nothing":
        await getattr(rig, then)()
    assert (rig.state(STANDBY_MODE), rig.state(WAKE_ON_LAN)) == ("power_off", "off")
    assert (rig.state(BACKLIGHT), rig.state(SCREEN)) == ("unknown", "unknown")
    assert not rig.attr("assumed_state", STANDBY_MODE)


async def test_a_snapshot_of_standby_restores_what_it_showed(hass, rig, tv):
    await rig.call("turn_off")
    await scene(hass, "create", scene_id="night", snapshot_entities=[PLAYER, BALANCE])
    await rig.call("turn_on")
    await rig.call("set_value", BALANCE, value=1)
    await scene(hass, "turn_on", entity_id="scene.night")
    assert tv.done[-2:] == ["kt 32", "ka 00"]


async def test_each_change_is_credited_to_the_action_that_made_it(hass, rig):
    tv = await rig.add_tv(in_standby())
    tv.pictures["91",] = {"mg": "0a"}
    changes = []
    hass.bus.async_listen(
        "state_changed", lambda e: changes.append(e.data["new_state"])
    )

    def first(entity_id, value, attribute=None):
        return next(
            state.context
            for state in sorted(changes, key=lambda state: state.last_updated)
            if state.entity_id == entity_id
            and value == (state.attributes.get(attribute) if attribute else state.state)
        )

    calls = {
        "turn_on": {},
        "select_source": {"source": "HDMI 2"},
        "volume_set": {"volume_level": 0.3},
        "volume_up": {},
    }
    contexts = {service: Context() for service in calls}
    # Home Assistant forgets a context by the wall clock.
    with patch.multiple("homeassistant.helpers.entity", time=Mock(time=now), timer=now):
        await asyncio.gather(
            *(
                hass.services.async_call(
                    "media_player",
                    service,
                    {"entity_id": PLAYER, **data},
                    True,
                    contexts[service],
                )
                for service, data in calls.items()
            )
        )
        await asyncio.sleep(1)
        tv.values["kf"] = "05"
        await asyncio.sleep(3)
    assert first(PLAYER, "on") == first(REMOTE, "on") == contexts["turn_on"]
    assert first(PLAYER, "HDMI 2", "source") == contexts["select_source"]
    assert first(BACKLIGHT, "10") == contexts["select_source"]
    assert first(PLAYER, 0.3, "volume_level") == contexts["volume_set"]
    assert first(PLAYER, 0.31, "volume_level") == contexts["volume_up"]
    assert first(PLAYER, 0.05, "volume_level") not in contexts.values()

    await hass.services.async_call(
        "media_player", "turn_off", {"entity_id": PLAYER}, True, off := Context()
    )
    assert hass.states.get(BACKLIGHT).context == off


async def test_set_id_0_becomes_a_set_that_is_silent_in_standby(hass, rig):
    await rig.connect(tv := in_standby("lc7d"))
    entry = await rig.add_entry(0, "lc7d")
    await rig.call("turn_on", ALL)
    await asyncio.sleep(20)
    tv.switch(on=False)
    await submit(hass, await reconfigure(hass, entry, set_id=1), model="lc7d")
    await asyncio.sleep(10)
    assert (rig.state(ALL), rig.attr("assumed_state", ALL)) == ("off", None)


@pytest.mark.parametrize(
    "tv",
    [
        lambda: in_standby(refuses_reads=True),
        lambda: in_standby("ud79", refuses_reads=True),
        lambda: in_standby("lc7d"),
    ],
)
@pytest.mark.parametrize("queued", [False, True])
async def test_a_reload_does_not_lose_a_start(rig, tv, queued, caplog):
    tv = await rig.add_tv(tv())
    if queued:
        await rig.call("turn_on")
        await rig.call("turn_off")
    await rig.call("turn_on")
    await asyncio.sleep(3)
    seen = rig.watch()
    await rig.reload()
    await asyncio.sleep(70)
    assert (seen, tv.is_on, our_warnings(caplog)) == (
        ["on", "unavailable", "on"],
        True,
        [],
    )


async def test_a_restart_does_not_lose_the_start_of_a_set_that_answers_no_read(rig):
    await rig.add_tv(in_standby("ud79", refuses_reads=True))
    await rig.call("turn_on")
    await rig.restart()
    assert rig.state() == "on"


@pytest.mark.usefixtures("pace")
async def test_a_reload_shows_nothing_as_unknown(rig):
    await rig.add_tv("signage")
    before = {state.entity_id: state.state for state in rig.hass.states.async_all()}
    lines = rig.logbook()
    await rig.reload()
    await asyncio.sleep(10)
    assert [(e, s) for e, s in lines if s not in ("unavailable", before[e])] == []


@pytest.mark.usefixtures("pace")
@pytest.mark.parametrize("by_remote", [False, True])
async def test_a_scene_that_answers_a_new_input_sets_its_picture(hass, rig, by_remote):
    tv = await rig.add_tv()
    await rig.call("set_value", BACKLIGHT, value=10)
    assert await async_setup_component(hass, "scene", {})
    dim = {"action": "scene.apply", "data": {"entities": {BACKLIGHT: "10"}}}
    await automate(
        hass, when("film", attribute="source", to="HDMI 2") | {"actions": [dim]}
    )
    if by_remote:
        tv.set("xb", "91")
    else:
        rig.start("select_source", source="HDMI 2")
        within = 0.55 if rig.pace == "quick" else 5
        await rig.until(lambda: rig.attr("source") == "HDMI 2", within)
    await asyncio.sleep(15)
    assert (tv.values["xb"], tv.values["mg"]) == ("91", "0a")


async def test_a_scene_locks_a_remote_that_a_mains_cut_has_unlocked(hass, rig, tv):
    await rig.enable_all()
    lock = "switch.lg_tv_remote_lock"
    await rig.call("turn_on", lock)
    await rig.call("turn_off")
    await asyncio.sleep(20)
    tv.values["km"] = "00"
    await scene(hass, "apply", entities={PLAYER: "on", lock: "on"})
    assert tv.values["km"] == "01"


async def test_a_reload_behind_a_bridge_that_is_slow_to_accept_shows_no_off(hass, rig):
    rig.use_tcp()
    tv = await rig.add_tv()
    await wake_by_infrared(hass, tv)
    seen, entry_id = rig.watch(), rig.entries[1].entry_id
    await hass.config_entries.async_unload(entry_id)
    await rig.port.unplug()
    setting_up = asyncio.create_task(hass.config_entries.async_setup(entry_id))
    await asyncio.sleep(0.5)
    await rig.port.plug()
    await setting_up
    await asyncio.sleep(10)
    assert seen == ["on", "unavailable", "on"]


async def test_a_tv_does_not_inherit_the_assumed_state_of_a_monitor(hass, rig):
    await rig.add_tv(quirky("ud79", refuses_reads=True))
    await rig.call("select_source", source="USB-C")
    await asyncio.sleep(10)
    assert (rig.state(), rig.attr("assumed_state")) == ("on", True)
    await rig.connect(in_standby(silent_in_standby=True))
    entry = rig.entries[1]
    hass.config_entries.async_update_entry(entry, data=entry.data | {"model": "webos"})
    await rig.reload()
    await asyncio.sleep(20)
    assert (rig.state(), rig.attr("assumed_state")) == ("off", None)


async def test_a_call_with_no_context_is_not_credited_to_the_last_caller(hass, rig, tv):
    user = Context()
    await hass.services.async_call(
        "media_player", "media_play", {"entity_id": PLAYER}, True, user
    )
    await asyncio.sleep(60)
    # Assist changes the volume by calling the entity itself.
    await hass.data["media_player"].get_entity(PLAYER).async_set_volume_level(0.3)
    assert rig.attr("volume_level") == 0.3
    assert hass.states.get(PLAYER).context.id != user.id


@pytest.mark.parametrize(("away", "first"), [(5, "on"), (15, "off")])
async def test_what_was_known_is_handed_over_only_while_it_is_fresh(
    hass, rig, away, first
):
    tv = await rig.add_tv(quirky(silent_in_standby=True))
    entry_id = rig.entries[1].entry_id
    await hass.config_entries.async_unload(entry_id)
    tv.values["ka"] = "00"
    await asyncio.sleep(away)
    seen = rig.watch()
    await hass.config_entries.async_setup(entry_id)
    await asyncio.sleep(20)
    assert next(state for state in seen if state in ("on", "off")) == first


async def test_starting_is_an_attribute_and_no_line_in_the_logbook(rig, pace):
    await rig.add_tv(in_standby())
    seen, lines = rig.watch(attribute="starting"), rig.logbook()
    await rig.call("turn_on")
    await rig.call("select_source", source="HDMI 2")
    await rig.call("turn_on")
    assert seen == [None, True, None]
    assert [line for line in lines if line[0] == PLAYER] == [(PLAYER, "on")]
