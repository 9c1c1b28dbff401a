"""Moving a set to another port, Set ID or model."""

import asyncio
from unittest.mock import patch

import pytest
import serialx

from homeassistant.helpers import device_registry as dr, entity_registry as er
from simulator import TV, Cable, PtyPort
from tests.helpers.flow import defaults, reconfigure, start, submit, suggested
from tests.helpers.rig import PLAYER


async def test_reconfigure_can_correct_a_password(hass, rig):
    rig.use_tcp()
    await rig.connect(TV())
    real_open = serialx.open_serial_connection

    async def proxy(url, **settings):
        if url.endswith("wrong"):
            raise serialx.SerialException
        return await real_open(url=rig.port.url, **settings)

    with patch("serialx.open_serial_connection", proxy):
        entry = await rig.add_entry(url="esphome://127.0.0.1/0?password=wrong")
        result = await entry.start_reconfigure_flow(hass)
        result = await submit(
            hass, result, device="esphome://127.0.0.1/0?password=right"
        )
        await submit(hass, result)
        await rig.until(lambda: rig.state() == "on", within=3)


async def test_reconfigure_keeps_entities(hass, rig):
    await rig.add_tv("webos", poll_interval=5)
    er.async_get(hass).async_update_entity(PLAYER, name="Lounge")
    before = {entity.entity_id: entity.id for entity in rig.registered()}
    entry, old_port = rig.entries[1], rig.port

    # Nothing need change: the entry is not its own duplicate.
    result = await entry.start_reconfigure_flow(hass)
    assert suggested(result) == {"device": old_port.url, "set_id": 1}
    result = await submit(hass, await submit(hass, result, **suggested(result)))
    assert result["reason"] == "reconfigure_successful"
    await hass.async_block_till_done()

    await old_port.unplug()
    await asyncio.sleep(0.1)
    rig.use_tcp()
    await rig.connect(TV("lu64", 3))
    result = await entry.start_reconfigure_flow(hass)
    result = await submit(hass, result, device=old_port.url, set_id=3)
    assert (result["step_id"], result["errors"]) == (
        "reconfigure",
        {"device": "port_missing"},
    )
    result = await submit(hass, result, device=rig.port.url, set_id=3)
    await submit(hass, result, model="lu64")
    await hass.async_block_till_done()

    after = {entity.entity_id: entity.id for entity in rig.registered()}
    assert after.items() < before.items()
    assert "select.lg_tv_screen_mute" in before.keys() - after.keys()
    assert entry.options == {"poll_interval": 5}
    assert er.async_get(hass).async_get(PLAYER).name == "Lounge"
    await rig.call("volume_set", volume_level=0.3)
    assert rig.writes == ["kf 03 1e"]


async def test_reconfigure_offers_the_owners_model_and_not_the_guess(hass, rig):
    await rig.add_tv("lu64")
    result = await rig.entries[1].start_reconfigure_flow(hass)
    result = await submit(hass, result, **suggested(result))
    assert defaults(result)["model"] == "lu64"


async def test_reconfigure_suggests_a_recognised_model_over_other(hass, rig):
    await rig.connect(TV("signage"))
    entry = await rig.add_entry(model="generic")
    assert defaults(await reconfigure(hass, entry))["model"] == "signage"


DEPTH = "number.lg_tv_3d_depth"
MODE = "select.lg_tv_3d_mode"


async def change_model(hass, rig, model):
    await submit(hass, await reconfigure(hass, rig.entries[1]), model=model)
    await asyncio.sleep(5)
    return {e.translation_key: e.disabled_by for e in rig.registered()}


@pytest.mark.parametrize(
    "models", [("la6900",), ("la6900", "webos"), ("lu64", "la6900"), ("lc7d", "m94d")]
)
async def test_a_new_model_looks_like_a_fresh_one(hass, rig, tv, models):
    for model in models:
        entities = await change_model(hass, rig, model)
    await rig.add_entry(4, model)
    assert entities == {e.translation_key: e.disabled_by for e in rig.registered(4)}
    assert all(hass.states.get(e.entity_id) for e in rig.registered() if not e.disabled)


async def test_the_owners_choices_outlast_changes_of_model(hass, rig, tv):
    registry = er.async_get(hass)
    registry.async_update_entity(DEPTH, disabled_by=None)
    registry.async_update_entity(MODE, disabled_by=er.RegistryEntryDisabler.USER)
    await asyncio.sleep(35)
    for model in ("la6900", "webos"):
        entities = await change_model(hass, rig, model)
        assert (entities["depth_3d"], entities["mode_3d"]) == (None, "user")


async def test_an_entity_that_the_owner_brought_back_stays(hass, rig):
    await rig.add_tv("la6900")
    for disabled_by in (er.RegistryEntryDisabler.USER, None):
        er.async_get(hass).async_update_entity(DEPTH, disabled_by=disabled_by)
        await rig.reload()
    assert (await change_model(hass, rig, "webos"))["depth_3d"] is None


async def test_input_names_never_double_after_a_change_of_model(hass, rig):
    tv = await rig.add_tv(
        "lc7d",
        source_names=[{"source": "HDMI 2", "name": "Satellite"}],
        extra_sources=[{"name": "hdmi3", "code": "70"}],
    )
    await change_model(hass, rig, "webos")
    names = rig.attr("source_list")
    assert (names.count("Satellite"), "HDMI 3" in names, "hdmi3" in names) == (
        1,
        True,
        False,
    )
    await rig.call("select_source", source="Satellite")
    assert tv.done == ["xb 91"]


async def test_the_device_page_has_the_family_and_the_address(hass, rig):
    rig.use_tcp()
    await rig.connect()
    await rig.add_entry(7, url=f"socket://me:SECRET@127.0.0.1:{rig.port.port}")
    device = dr.async_get(hass).async_get(rig.registered(7)[0].device_id)
    assert (device.model_id, device.hw_version) == (
        "TV of 2014 or later",
        f"Set ID 7, socket://**REDACTED**@127.0.0.1:{rig.port.port}",
    )


async def test_the_device_page_follows_the_model(hass, rig):
    tv = await rig.add_tv("signage")
    pages = []
    tv.refused.add("fv")
    for model in ("lu64", "signage"):
        await change_model(hass, rig, model)
        device = dr.async_get(hass).async_get(rig.registered()[0].device_id)
        pages.append((device.model, device.sw_version))
    assert pages == [("43LU64", None), (None, "04.13.50")]


@pytest.fixture
async def other(hass, rig, tv):
    """Add a second adapter, whose set also has ID 1."""
    port = PtyPort(Cable(TV()), rig.folder / "other")
    await port.plug()
    entry = (await submit(hass, await start(hass, port.url)))["result"]
    yield port, entry
    await rig.close()
    await port.unplug()


async def test_a_swap_whose_partner_has_gone_is_a_plain_move(hass, rig, other):
    port, entry = other
    result = await reconfigure(hass, rig.entries[1], device=port.url)
    await hass.config_entries.async_remove(entry.entry_id)
    assert (await submit(hass, result))["step_id"] == "model"


async def test_a_taken_id_on_the_same_port_is_no_swap(hass, rig, tv):
    await rig.add_tv(TV(set_id=2))
    result = await reconfigure(hass, rig.entries[1], set_id=2)
    assert result["errors"] == {"base": "already_configured"}
