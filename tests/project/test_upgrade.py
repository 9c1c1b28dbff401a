"""A configuration as a release really stored it loads whole, and acts as it did."""

import asyncio
from contextlib import suppress
from itertools import groupby
import json
from pathlib import Path

import pytest

from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    floor_registry as fr,
    issue_registry as ir,
    label_registry as lr,
    restore_state,
)
from homeassistant.setup import async_setup_component
from simulator import TV, Cable, PtyPort
from tests.helpers.rig import DOMAIN

OLD = "media_player.old_tv"
# What an upgrade adds: the platform, the key, and whether it starts disabled.
ADDED = {
    ("binary_sensor", "start_failed", False),
    ("light", "backlight", True),
    ("number", "colour_temperature_scale", True),
}
RECORDINGS = {
    path.stem: path.read_text()
    for path in sorted((Path(__file__).parent / "stored").glob("*.json"))
}


@pytest.fixture
def load_registries():
    """Leave the registries to the test, which loads them from the recording."""
    return False


@pytest.fixture
async def other(rig):
    port = PtyPort(Cable(tv := TV(set_id=9)), rig.folder / "other")
    tv.commands["xb"] = ".."
    port.cable.on_request = rig.cable.received.append
    await port.plug()
    yield port
    await rig.close()
    await port.unplug()


def rows(storage, name, key):
    return storage[f"core.{name}"]["data"][key]


@pytest.mark.parametrize(
    ("release", "count"), [("1.0", 9), ("1.1", 12), ("1.2", 14), ("1.3", 14)]
)
async def test_release(hass, rig, hass_storage, other, release, count):
    text = RECORDINGS[release].replace("/dev/serial/by-id/adapter", rig.port.url)
    # From 1.2 a set is on a second port, and its frames are collected with the others.
    text = text.replace("/dev/serial/by-id/other", other.url)
    hass_storage.update(json.loads(text)["storage"])
    storage, sent = json.loads(text).values()
    entries = rows(storage, "config_entries", "entries")
    await rig.connect(
        *(TV(e["data"]["model"], n) for e in entries if (n := e["data"]["set_id"]))
    )
    for tv in rig.cable.sets.values():
        if tv.name == "webos":
            tv.commands["xb"] = ".."
    dr.async_setup(hass)
    for helper in (ar, fr, lr, ir, dr, er, restore_state):
        await helper.async_load(hass)
    await hass.config_entries.async_initialize()
    assert await async_setup_component(hass, DOMAIN, {})
    await asyncio.sleep(15)

    assert len(entries) == count
    for old in entries:
        entry = hass.config_entries.async_get_entry(old["entry_id"])
        assert entry.state is ConfigEntryState.LOADED
        assert (entry.data, entry.options) == (old["data"], old["options"])
    devices = {device["id"] for device in rows(storage, "device_registry", "devices")}
    assert {e.device_id for e in er.async_get(hass).entities.values()} == devices
    stored = rows(storage, "entity_registry", "entities")
    known = {old["id"] for old in stored}
    added = {
        (entity.domain, entity.translation_key, entity.disabled)
        for entity in er.async_get(hass).entities.values()
        if entity.id not in known
    }
    assert release == "1.0" or added == ADDED
    for old in stored:
        entity = er.async_get(hass).async_get(old["entity_id"])
        for field in ("id", "unique_id", "device_id", "disabled_by"):
            assert getattr(entity, field) == old[field]
        ours = old["options"].get(DOMAIN)
        assert not ours or entity.options[DOMAIN] == ours
        assert entity.disabled or rig.state(entity.entity_id) != "unavailable"

    # One is left over from an entity's earlier ID.
    restored = [
        row
        for row in storage["core.restore_state"]["data"]
        if row["state"]["attributes"].get("assumed_state")
        and row["extra_data"]
        and row["state"]["entity_id"] != "media_player.lg_tv_3"
    ]
    assert len(restored) >= 20
    for old in restored:
        assert rig.state(old["state"]["entity_id"]) == old["state"]["state"]

    if dashboard := storage.get("lovelace"):
        [card] = dashboard["data"]["config"]["views"][0]["cards"]
        # The card finds the player by its device, and the inputs keep their old names.
        assert er.async_get(hass).async_get(OLD).device_id == card["device"]
        listed = [
            data["source"] for _, e, data, _ in sent if e == OLD and "source" in data
        ]
        assert (rig.attr("source_list", OLD), "hdmi1" in listed) == (listed, True)

    assert len(sent) > 400
    for service, entity_id, data, recorded in sent:
        # A write whose reply was in doubt at the time was sent twice.
        frames = [frame for frame, _ in groupby(recorded)]
        rig.cable.received.clear()
        await rig.call(service, entity_id, **data)
        # A start waits for the stop before it. A frame too many shows in the next row.
        with suppress(TimeoutError):
            await rig.until(lambda frames=frames: rig.writes == frames, within=15)
        assert rig.writes == frames, (service, entity_id, data)
    await asyncio.sleep(15)
    assert rig.writes == frames
