"""Rooms, scenes and automations around the simulated sets."""

import asyncio
from pathlib import Path
import shutil
from unittest.mock import patch

from homeassistant.core import callback
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
)
from homeassistant.setup import async_setup_component
from simulator import TV

from .rig import PLAYER

BLUEPRINTS = Path(__file__).parents[2] / "blueprints"
LIGHT = "light.lg_tv_backlight"
TRIGGER = {"trigger": "lg_serial.turn_on", "entity_id": PLAYER}


def quirky(model="webos", set_id=1, *, on=True, **quirks):
    tv = TV(model, set_id, on=on)
    assert quirks.keys() <= vars(tv).keys()
    vars(tv).update(quirks)
    return tv


def in_standby(model="webos", set_id=1, **quirks):
    return quirky(model, set_id, on=False, **quirks)


async def enable(rig, *entity_ids, disable=()):
    """Enable some entities and disable others, and let the entry reload."""
    registry = er.async_get(rig.hass)
    with patch("homeassistant.config_entries.RELOAD_AFTER_UPDATE_DELAY", 0):
        for entity_id in entity_ids:
            registry.async_update_entity(entity_id, disabled_by=None)
        for entity_id in disable:
            registry.async_update_entity(
                entity_id, disabled_by=er.RegistryEntryDisabler.USER
            )
    await asyncio.sleep(10)
    rig.cable.received.clear()


async def install_blueprints(hass, rig):
    hass.config.config_dir = str(rig.folder)
    await hass.async_add_executor_job(
        shutil.copytree, BLUEPRINTS, rig.folder / "blueprints"
    )


async def use_blueprint(hass, rig, name, /, **inputs):
    """Set up an automation from one of our blueprints, and return its configuration."""
    await install_blueprints(hass, rig)
    automation = {"use_blueprint": {"path": f"lg_serial/{name}.yaml", "input": inputs}}
    assert await async_setup_component(hass, "automation", {"automation": automation})
    await hass.async_block_till_done()
    return {"automation": automation}


async def wake_with_automation(hass, trigger, wake):
    """Attach an automation whose action calls `wake`. Return its calls."""
    calls = []

    async def handle(call):
        calls.append(call.data["device"])
        await wake()

    hass.services.async_register("test", "wake", handle)
    action = {"action": "test.wake", "data": {"device": "{{ trigger.device_id }}"}}
    config = {"automation": {"triggers": trigger, "actions": action}}
    assert await async_setup_component(hass, "automation", config)
    await hass.async_block_till_done()
    return calls


async def wake_by_infrared(hass, tv):
    """Attach an automation that sends the toggle, which a changing set misses."""

    async def toggle():
        if tv.is_listening:
            tv.switch(on=not tv.is_on)

    return await wake_with_automation(hass, TRIGGER, toggle)


async def in_the_room(rig, service):
    """Put every set in one area, and call an action of Home Assistant's own on it."""
    hass = rig.hass
    assert await async_setup_component(hass, "homeassistant", {})
    area = ar.async_get(hass).async_get_or_create("Lounge")
    for set_id in rig.entries:
        device_id = rig.registered(set_id)[0].device_id
        dr.async_get(hass).async_update_device(device_id, area_id=area.id)
    await hass.services.async_call(
        "homeassistant", service, {"area_id": area.id}, blocking=True
    )


async def scene(hass, service, **data):
    if "scene" not in hass.config.components:
        assert await async_setup_component(hass, "scene", {})
        await asyncio.sleep(0.01)
    await hass.services.async_call("scene", service, data, blocking=True)


async def automate(hass, *automations):
    """Set up automations. Return a list that collects the alias of each one run."""
    runs = []
    hass.services.async_register(
        "test", "ran", callback(lambda call: runs.append(call.data["alias"]))
    )
    config = [
        item
        | {
            "mode": "parallel",
            "actions": [
                {"action": "test.ran", "data": {"alias": item["alias"]}},
                *item.get("actions", ()),
            ],
        }
        for item in automations
    ]
    assert await async_setup_component(hass, "automation", {"automation": config})
    await asyncio.sleep(0.01)
    return runs


def when(alias, **state):
    """Return an automation on the player's state."""
    state = {key.rstrip("_"): value for key, value in state.items()}
    return {
        "alias": alias,
        "triggers": {"trigger": "state", "entity_id": PLAYER, **state},
    }
