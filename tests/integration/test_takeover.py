"""Taking a set over from the real built-in integration."""

import asyncio
import logging
from unittest.mock import patch

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry
import serialx

from homeassistant.components.homeassistant.exposed_entities import (
    async_expose_entity,
    async_should_expose,
)
from homeassistant.config_entries import ConfigEntryDisabler, ConfigEntryState
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    label_registry as lr,
)
from homeassistant.helpers.translation import async_get_translations
from homeassistant.setup import async_setup_component
from simulator import TV, Cable, PtyPort, TcpPort
from tests.helpers.flow import reconfigure, start, submit, submit_all, suggested
from tests.helpers.household import automate
from tests.helpers.rig import DOMAIN, fails_with

DEN = "media_player.den"
CODES = {
    "dtv_antenna": "00", "dtv_cable": "01", "analog_antenna": "10",
    "analog_cable": "11", "av1": "20", "av2": "21", "component1": "40",
    "component2": "41", "component3": "42", "rgb_pc": "60", "hdmi1": "90",
    "hdmi2": "91", "hdmi3": "92", "hdmi4": "93",
}  # fmt: skip


@pytest.fixture(autouse=True)
def unread_reply():
    """Drop the error that the built-in's library logs if it is unloaded in a poll."""

    def is_of_interest(record):
        error = record.exc_info and record.exc_info[1]
        return repr(error) != "ConnectionError('Connection lost')"

    logging.getLogger("homeassistant").addFilter(is_of_interest)
    yield
    logging.getLogger("homeassistant").removeFilter(is_of_interest)


@pytest.fixture
async def old(hass, rig):
    """Run the built-in integration on Set ID 3, with a renamed player."""
    await rig.connect(TV(set_id=3))
    entry = MockConfigEntry(
        domain="lg_tv_rs232", title="Den TV", data={"device": rig.port.url, "set_id": 3}
    )
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    er.async_get(hass).async_update_entity("media_player.den_tv", new_entity_id=DEN)
    await asyncio.sleep(1)
    yield entry
    if hass.config_entries.async_get_entry(entry.entry_id):
        await hass.config_entries.async_unload(entry.entry_id)


async def press_submit(hass, until=None):
    """Submit each form untouched, and return the last result."""
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": "user"}
    )
    while result["type"] is FlowResultType.FORM and result["step_id"] != until:
        assert not result["errors"]
        result = await submit(hass, result, **suggested(result))
    return result


async def is_running(hass, rig, old):
    await asyncio.sleep(1)
    assert old.state is ConfigEntryState.LOADED
    assert er.async_get(hass).async_get(DEN).platform == "lg_tv_rs232"
    assert hass.config_entries.async_entries(DOMAIN) == []
    await rig.call("volume_set", DEN, volume_level=0.07)
    return rig.cable.sets[3].done[-1] == "kf 07"


async def test_submit_alone_takes_the_set_over(hass, rig, old):
    assert await async_setup_component(hass, "homeassistant", {})
    entities, devices = er.async_get(hass), dr.async_get(hass)
    area = ar.async_get(hass).async_get_or_create("Den")
    lr.async_get(hass).async_create("Screens")
    entities.async_update_entity(DEN, name="Telly", labels={"screens"})
    async_expose_entity(hass, "conversation", DEN, False)
    before = entities.async_get(DEN)
    devices.async_update_device(before.device_id, area_id=area.id, name_by_user="Big")
    device_trigger = {
        "trigger": "device", "domain": "media_player", "type": "turned_off",
        "device_id": before.device_id, "entity_id": before.id,
    }  # fmt: skip
    on_input = {"trigger": "state", "entity_id": DEN, "attribute": "source"}
    runs = await automate(
        hass,
        {"alias": "off", "triggers": device_trigger},
        {"alias": "hdmi2", "triggers": on_input | {"to": "hdmi2"}},
    )

    result = await press_submit(hass, until="take_over")
    assert result["description_placeholders"]["name"] == "Big"
    assert await is_running(hass, rig, old)
    assert (await submit(hass, result))["reason"] == "taken_over"
    [entry] = hass.config_entries.async_entries(DOMAIN)

    assert hass.config_entries.async_entries("lg_tv_rs232") == []
    assert entry.title == "Den TV"
    assert entry.data == {"device": rig.port.url, "set_id": 3, "model": "webos"}
    after, device = entities.async_get(DEN), devices.async_get(before.device_id)
    assert (after.platform, after.id, after.name) == (DOMAIN, before.id, "Telly")
    assert after.labels == {"screens"}
    assert not async_should_expose(hass, "conversation", DEN)
    assert (device.area_id, device.name_by_user) == (area.id, "Big")
    assert {e.device_id for e in entities.entities.values()} - {None} == {device.id}
    assert hass.states.async_entity_ids("media_player") == [DEN]

    tv = rig.cable.sets[3]
    for name, code in CODES.items():
        tv.set("xb", code)
        await rig.until(lambda name=name: rig.attr("source", DEN) == name, within=3)
    assert rig.attr("media_title", DEN) == "HDMI 4"
    await rig.call("turn_off", DEN)
    await asyncio.sleep(1)
    assert runs == ["hdmi2", "off"]

    # The stored names pass the options form.
    result = await hass.config_entries.options.async_init(entry.entry_id)
    result = await hass.config_entries.options.async_configure(
        result["flow_id"], {"source_names": entry.options["source_names"]}
    )
    assert result["type"] is FlowResultType.CREATE_ENTRY
    await asyncio.sleep(5)
    assert rig.attr("source_list", DEN)[:14] == sorted(CODES)


async def test_the_box_takes_our_names(hass, rig, old):
    await submit(hass, await press_submit(hass, until="take_over"), our_names=True)
    assert rig.attr("source", DEN) == "HDMI 1"
    assert rig.attr("source_list", DEN).index("HDMI 1") == sorted(CODES).index("hdmi1")


async def test_a_set_in_standby_and_a_disabled_entry(hass, rig, old):
    await hass.config_entries.async_set_disabled_by(
        old.entry_id, ConfigEntryDisabler.USER
    )
    rig.cable.sets[3].values["ka"] = "00"
    await press_submit(hass)
    await asyncio.sleep(3)
    assert rig.state(DEN) == "off"


async def test_the_rest_of_the_cable_comes_along(hass, rig, old):
    await rig.connect(TV(set_id=5))
    result = await submit(hass, await press_submit(hass, "model"), find_more=True)
    await submit(hass, await submit(hass, result))
    await asyncio.sleep(3)
    assert rig.state(DEN) == rig.state("media_player.lg_tv_5") == "on"


@pytest.mark.parametrize("step", ["examine", "model", "take_over"])
async def test_an_abandoned_flow_leaves_it_running(hass, rig, old, step):
    result = await press_submit(hass, until="user" if step == "examine" else step)
    if step == "examine":
        await hass.config_entries.flow.async_configure(
            result["flow_id"], suggested(result)
        )
    hass.config_entries.flow.async_abort(result["flow_id"])
    assert await is_running(hass, rig, old)


async def test_a_set_that_does_not_answer_stays_where_it_is(hass, rig, old):
    result = await press_submit(hass, until="take_over")
    rig.cable.sets[3].ignored = {"ka", "kl"}
    assert (await submit(hass, result))["errors"] == {"base": "no_answer"}
    rig.cable.sets[3].ignored = set()
    await asyncio.sleep(10)
    assert await is_running(hass, rig, old)


@pytest.mark.parametrize("step", ["model", "take_over"])
async def test_a_port_that_goes_meanwhile(hass, rig, old, step):
    rig.expects_errors = True
    result = await press_submit(hass, until=step)
    await rig.port.unplug()
    result = await submit(
        hass, result, **{"find_more": True} if step == "model" else {}
    )
    assert list(result["errors"].values()) == ["port_missing"]
    await rig.port.plug()
    await asyncio.sleep(30)
    assert await is_running(hass, rig, old)


async def test_an_entry_that_fails_to_load_gives_everything_back(hass, rig, old):
    rig.expects_errors = True
    before = er.async_get(hass).async_get(DEN)
    result = await press_submit(hass, until="take_over")
    forward = hass.config_entries.async_forward_entry_setups

    async def fail(entry, platforms):
        if entry.domain == DOMAIN:
            raise RuntimeError
        await forward(entry, platforms)

    with patch.object(hass.config_entries, "async_forward_entry_setups", fail):
        assert (await submit(hass, result))["reason"] == "take_over_failed"
    assert await is_running(hass, rig, old)
    after = er.async_get(hass).async_get(DEN)
    assert (after.id, after.device_id) == (before.id, before.device_id)


async def test_another_set_on_its_port_is_no_take_over(hass, rig, old):
    assert (await start(hass, rig.port.url, 4))["errors"] == {"device": "port_busy"}
    assert await is_running(hass, rig, old)


async def test_a_set_that_is_here_already_is_not_offered(hass, rig, old):
    await rig.add_entry(3)
    result = await press_submit(hass, until="user")
    assert result["description_placeholders"] == {"note": ""}


async def test_all_its_input_names_work_in_actions(rig):
    tv = await rig.add_tv()
    tv.commands["xb"] = ".."
    for name in CODES:
        await rig.call("select_source", source=name.upper())
    assert tv.done == [f"xb {code}" for code in CODES.values()]


async def test_its_names_on_sets_with_other_codes(rig):
    tv = await rig.add_tv("signage_2008")
    await rig.call("select_source", source="rgb_pc")
    with fails_with("unknown_source"):
        await rig.call("select_source", source="dtv_antenna")
    assert tv.done == ["kb 07"]


@pytest.mark.parametrize("seconds", [0.01, 0.1, 0.5])
async def test_a_tab_that_is_closed_halfway_leaves_one_working_entry(
    hass, rig, old, seconds
):
    rig.expects_errors = True
    result = await press_submit(hass, until="take_over")
    request = asyncio.create_task(submit(hass, result))
    await asyncio.sleep(seconds)
    request.cancel()
    await asyncio.sleep(20)
    [entry] = [e for e in hass.config_entries.async_entries() if "lg_" in e.domain]
    assert er.async_get(hass).async_get(DEN).config_entry_id == entry.entry_id
    assert rig.state(DEN) == "on"


async def test_an_entry_that_never_comes_does_not_keep_it_paused(hass, rig, old):
    result = await press_submit(hass, until="take_over")
    with patch.object(hass.config_entries, "async_add"):
        assert (await submit(hass, result))["reason"] == "take_over_failed"
    assert await is_running(hass, rig, old)


async def test_an_unlisted_input_never_shows_under_another_ones_name(rig):
    tv = TV()
    tv.values["xb"] = "42"
    await rig.add_tv(tv, source_names=[{"source": "Input 0x42", "name": "hdmi1"}])
    assert rig.attr("source") == "Input 0x42"


async def test_the_old_names_are_translated_as_they_were(hass, rig, old):
    await press_submit(hass)
    key = er.async_get(hass).async_get(DEN).translation_key

    async def names(domain):
        texts = await async_get_translations(hass, "en", "entity", {domain})
        start = f"component.{domain}.entity.media_player.{key}.state_attributes.source"
        return [texts[f"{start}.state.{name}"] for name in CODES]

    assert await names(DOMAIN) == await names("lg_tv_rs232")


@pytest.mark.parametrize("models", [("generic", "webos"), ("webos", "generic")])
async def test_the_old_names_outlast_a_change_of_model(hass, rig, old, models):
    result = await submit(hass, await press_submit(hass, "model"), model=models[0])
    await submit(hass, result)
    [entry] = hass.config_entries.async_entries(DOMAIN)
    await submit(hass, await reconfigure(hass, entry), model=models[1])
    await asyncio.sleep(3)
    for name, code in CODES.items():
        rig.cable.sets[3].set("xb", code)
        await rig.until(lambda name=name: rig.attr("source", DEN) == name, within=3)
    assert rig.attr("source_list", DEN)[:14] == sorted(CODES)


async def test_a_renamed_entry_does_not_rename_the_player(hass, rig, old):
    hass.config_entries.async_update_entry(old, title="Serial one")
    await press_submit(hass)
    assert rig.attr("friendly_name", DEN) == "Den TV"


@pytest.fixture
async def new_port(rig):
    """Plug in a second adapter, whose set also has ID 3."""
    rig.expects_errors = True
    port = PtyPort(Cable(TV(set_id=3)), rig.folder / "new")
    await port.plug()
    yield port
    await rig.close()
    await port.unplug()


@pytest.mark.parametrize("its_set", ["running", "asleep", "unplugged"])
async def test_on_another_port_it_is_this_set_only_if_its_port_is_gone(
    hass, rig, old, new_port, its_set
):
    if its_set != "running":
        await hass.config_entries.async_unload(old.entry_id)
        rig.cable.sets[3].ignored = {"ka"}
        if its_set == "unplugged":
            await rig.port.unplug()
        await hass.config_entries.async_setup(old.entry_id)
        assert old.state is ConfigEntryState.SETUP_RETRY
    result = await submit(hass, await start(hass, new_port.url, 3))
    shown = result["description_placeholders"]
    assert (shown["old_port"], shown["old_id"]) == (rig.port.url, "3")
    assert (shown["port"], shown["set_id"]) == (new_port.url, "3")
    await submit_all(hass, result)
    is_taken_over = its_set == "unplugged"
    platform = er.async_get(hass).async_get(DEN).platform
    assert platform == (DOMAIN if is_taken_over else "lg_tv_rs232")
    assert len(hass.config_entries.async_entries(DOMAIN)) == 1
    assert bool(hass.config_entries.async_entries("lg_tv_rs232")) != is_taken_over


async def test_a_port_that_is_in_use_is_not_a_lost_one(hass, rig, old, new_port):
    await hass.config_entries.async_unload(old.entry_id)
    async with serialx.async_serial_for_url(rig.port.url, baudrate=9600):
        result = await submit(hass, await start(hass, new_port.url, 3))
    assert suggested(result)["another_set"]


async def test_a_take_over_on_another_port_can_be_chosen(hass, rig, old, new_port):
    await hass.config_entries.async_unload(old.entry_id)
    result = await submit(hass, await start(hass, new_port.url, 3))
    tv = new_port.cable.sets.pop(3)
    result = await submit(hass, result, another_set=False)
    assert result["errors"] == {"base": "no_answer"}
    assert not suggested(result)["another_set"]
    new_port.cable.sets[3] = tv
    assert (await submit(hass, result, another_set=False))["reason"] == "taken_over"


@pytest.mark.parametrize(
    ("lost_ids", "offered", "is_sure"),
    [([3], 0, True), ([5, 3], 1, True), ([5], 0, False), ([3, 3], 0, False)],
)
async def test_the_entry_that_lost_its_port_is_offered(
    hass, rig, old, new_port, lost_ids, offered, is_sure
):
    for number, set_id in enumerate(lost_ids):
        data = {"device": str(rig.folder / f"gone{number}"), "set_id": set_id}
        entry = MockConfigEntry(domain="lg_tv_rs232", title=f"Lost {number}", data=data)
        entry.add_to_hass(hass)
    result = await submit(hass, await start(hass, new_port.url, 3))
    assert result["description_placeholders"]["name"] == f"Lost {offered}"
    assert suggested(result)["another_set"] != is_sure
    await submit_all(hass, result)
    left = hass.config_entries.async_entries("lg_tv_rs232")
    assert (old in left, len(left)) == (True, 1 + len(lost_ids) - is_sure)


async def test_an_entry_on_the_network_is_offered_but_not_dialled(
    hass, rig, old, new_port
):
    bridge = TcpPort(Cable())
    await bridge.plug()
    data = {"device": bridge.url, "set_id": 3}
    MockConfigEntry(domain="lg_tv_rs232", title="Hall", data=data).add_to_hass(hass)
    opener = serialx.open_serial_connection
    with patch("serialx.open_serial_connection", wraps=opener) as opened:
        result = await submit(hass, await start(hass, new_port.url, 3))
    await bridge.unplug()
    assert {call.kwargs["url"] for call in opened.mock_calls} == {new_port.url}
    assert result["description_placeholders"]["name"] == "Hall"
    assert suggested(result)["another_set"]


async def test_going_back_forgets_the_sets_that_were_found(hass, rig, old, new_port):
    await hass.config_entries.async_unload(old.entry_id)
    rig.cable.sets = {n: TV(set_id=n) for n in (5, 6)}
    result = await start(hass, rig.port.url, 3)
    assert suggested(result)["find_more"]
    result = await submit(hass, result, next="back")
    result = await submit(hass, result, device=new_port.url, set_id=0)
    assert not suggested(result)["find_more"]


async def test_another_tv_in_standby_is_tested_again(hass, rig, old, new_port):
    new_port.cable.sets[3].values["ka"] = "00"
    assert suggested(await start(hass, new_port.url, 3))["next"] == "retry"


async def test_the_player_is_found_by_its_entry(hass, rig, old):
    await hass.config_entries.async_set_disabled_by(
        old.entry_id, ConfigEntryDisabler.USER
    )
    er.async_get(hass).async_update_entity(DEN, new_unique_id="changed")
    await press_submit(hass)
    assert er.async_get(hass).async_get(DEN).platform == DOMAIN


async def test_nothing_is_removed_unless_the_player_has_moved(hass, rig, old):
    er.async_get(hass).async_get_or_create(
        "media_player", "lg_tv_rs232", "second", config_entry=old
    )
    assert (await press_submit(hass))["reason"] == "take_over_failed"
    assert await is_running(hass, rig, old)


@pytest.mark.parametrize("asleep_for", [0, 60])
async def test_it_is_not_paused_for_a_set_that_is_silent(hass, rig, old, asleep_for):
    rig.expects_errors = True
    await rig.connect(TV(set_id=5))
    tv = rig.cable.sets[3]
    tv.silent_in_standby, tv.values["ka"] = True, "00"
    seen = rig.watch(DEN)
    await asyncio.sleep(asleep_for)
    assert (await start(hass, rig.port.url, 3))["errors"] == {"base": "no_answer"}
    assert old.state is ConfigEntryState.LOADED
    assert "unavailable" not in seen


async def test_a_silent_set_keeps_its_id(hass, rig, old):
    rig.expects_errors = True
    await hass.config_entries.async_unload(old.entry_id)
    await rig.connect(TV(set_id=5))
    del rig.cable.sets[3]
    result = await press_submit(hass, until="other_id")
    assert (suggested(result)["set_id"], suggested(result)["model"]) == (3, "generic")
    assert (await submit(hass, result, set_id=5))["step_id"] == "take_over"


async def test_the_sets_that_answer_beside_it_keep_their_models(hass, rig, old):
    """The set's ID was changed from 3 to 6, and a panel has joined its cable."""
    rig.expects_errors = True
    await hass.config_entries.async_unload(old.entry_id)
    rig.cable.sets = {5: TV("signage", 5), 6: TV(set_id=6)}
    result = await press_submit(hass, until="other_id")
    await submit_all(hass, await submit(hass, result, set_id=6))
    entries = hass.config_entries.async_entries(DOMAIN)
    models = {entry.data["set_id"]: entry.data["model"] for entry in entries}
    assert models == {5: "signage", 6: "webos"}
