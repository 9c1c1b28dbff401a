"""Records what a release stores and sends, in a file named after its version.

Copy it to `tests/test_record.py` in a checkout of the release, and run it there. It
made `1.3.json` at commit af46fea, and `1.2.json` at ee7d1ff. The copies in ee7d1ff and
in c7fc829 made `1.1.json` and `1.0.json`.
"""

import asyncio
import json
from pathlib import Path

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry, flush_store

from custom_components.lg_serial.protocol.models import PROFILES
from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    floor_registry as fr,
    issue_registry as ir,
    label_registry as lr,
    restore_state,
)
from simulator import TV, Cable, PtyPort
from tests.helpers.flow import start, submit, suggested
from tests.integration.test_options_flow import STORED, submit as submit_options
from tools.package import INTEGRATION

VERSION = json.loads((INTEGRATION / "manifest.json").read_text())["version"]
OPTIONS = {
    "webos": STORED | {"max_volume": 25, "voice_search": True},
    "lu64": {"soundbar": True},
    "signage": {"poll_interval": 3},
}
OLD, OLD_ID = "media_player.old_tv", 9
WEBOS = list(PROFILES).index("webos") + 1


@pytest.fixture
def load_registries():
    return False


def actions(state):
    """Yield one use of everything that an entity offers."""
    attributes = state.attributes
    match state.domain:
        case "number":
            yield "set_value", {"value": attributes["min"] + 7 * attributes["step"]}
        case "select":
            yield from (
                ("select_option", {"option": o}) for o in attributes["options"][:3]
            )
        case "switch":
            yield from (("turn_off", {}), ("turn_on", {}))
        case "button":
            yield "press", {}
        case "remote":
            yield "send_command", {"command": ["menu", "5", "0x7c"]}
        case "media_player":
            yield from player_actions(state)


def player_actions(state):
    features = Feature(state.attributes["supported_features"])
    for source in state.attributes["source_list"]:
        yield "select_source", {"source": source}
    yield "volume_mute", {"is_volume_muted": True}
    if Feature.VOLUME_SET in features:
        yield "volume_set", {"volume_level": 0.3}
    if Feature.VOLUME_STEP in features:
        yield from ((name, {}) for name in ("volume_up", "media_pause"))
    if Feature.PLAY_MEDIA in features:
        for channel in ("7", "PBS") if f"tv_{WEBOS}" in state.entity_id else ("7",):
            yield (
                "play_media",
                {"media_content_type": "channel", "media_content_id": channel},
            )
    yield from (("turn_off", {}), ("turn_on", {}))


async def test_record(hass, rig, hass_storage):
    await load_everything(hass)
    models = dict(enumerate(PROFILES, 1)) | {0: "lu64"}
    await rig.connect(*(TV(model, n) for n, model in models.items() if n))
    rig.cable.sets[WEBOS].commands["xb"] = ".."
    for set_id, model in models.items():
        result = await submit(
            hass, await start(hass, rig.port.url, set_id), model=model
        )
        rig.entries[1] = result["result"]
        if model in OPTIONS and set_id:
            await submit_options(hass, rig, **OPTIONS[model])
    other = await take_over(hass, rig)
    entities = er.async_get(hass)
    entities.async_update_entity(
        "media_player.lg_tv_3", new_entity_id="media_player.den"
    )
    entities.async_update_entity(f"number.lg_tv_{WEBOS}_3d_depth", disabled_by=None)
    entities.async_update_entity(
        "number.lg_tv_6_tint", disabled_by=er.RegistryEntryDisabler.USER
    )
    await asyncio.sleep(60)

    # Twice, so that the second round starts from the values that are stored.
    sent = []
    for entity in list(entities.entities.values()) * 2:
        for service, data in (
            actions(hass.states.get(entity.entity_id)) if not entity.disabled else ()
        ):
            rig.cable.received.clear()
            await rig.call(service, entity.entity_id, **data)
            await asyncio.sleep(
                15 if service.startswith("turn") and entity.domain != "switch" else 0.2
            )
            sent.append([service, entity.entity_id, data, rig.writes])

    await restore_state.async_get(hass).async_dump_states()
    for store in (hass.config_entries, entities, dr.async_get(hass)):
        await flush_store(store._store)  # noqa: SLF001
    keys = ("config_entries", "device_registry", "entity_registry", "restore_state")
    storage = {f"core.{key}": hass_storage[f"core.{key}"] for key in keys}
    card = {
        "type": "custom:lg-serial-remote",
        "device": entities.async_get(OLD).device_id,
    }
    storage["lovelace"] = {
        "version": 1,
        "key": "lovelace",
        "data": {"config": {"views": [{"cards": [card]}]}},
    }
    text = json.dumps(
        {"storage": storage, "sent": sent[len(sent) // 2 :]}, separators=(",", ":")
    )
    text = text.replace(rig.port.url, "/dev/serial/by-id/adapter").replace(
        "},{", "},\n{"
    )
    text = text.replace(other.url, "/dev/serial/by-id/other")
    await rig.close()
    await other.unplug()
    path = Path(f"{VERSION.rpartition('.')[0]}.json")
    path.write_text(text.replace("],[", "],\n[") + "\n")  # noqa: ASYNC240


async def take_over(hass, rig):
    """Take a set on a second port over from the built-in integration."""
    port = PtyPort(Cable(TV(set_id=OLD_ID)), rig.folder / "other")
    port.cable.sets[OLD_ID].commands["xb"] = ".."
    port.cable.on_request = rig.cable.received.append
    port.cable.bytewise = False
    await port.plug()
    data = {"device": port.url, "set_id": OLD_ID}
    entry = MockConfigEntry(domain="lg_tv_rs232", title="Old TV", data=data)
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    result = await start(hass, port.url, OLD_ID)
    while result["type"] == "form":
        result = await submit(hass, result, **suggested(result))
    return port


async def load_everything(hass):
    dr.async_setup(hass)
    for helper in (ar, fr, lr, ir, dr, er, restore_state):
        await helper.async_load(hass)
