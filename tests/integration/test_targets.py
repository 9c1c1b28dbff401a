"""Which sets a target holds, for the turn-on trigger and for `press_key`."""

import asyncio

import pytest

from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
    label_registry as lr,
)
from homeassistant.helpers.target import TargetSelection
from tests.helpers.household import in_standby, wake_with_automation
from tests.helpers.rig import (
    BACKLIGHT,
    DOMAIN,
    PLAYER,
    REMOTE,
    SCREEN,
    SECOND,
    our_warnings,
)

can_exclude = pytest.mark.skipif(
    not hasattr(TargetSelection, "exclude"),
    reason="Targets cannot exclude anything in this Home Assistant",
)


def all_in_the_bar(rig):
    area = ar.async_get(rig.hass).async_get_or_create("Bar").id
    for set_id in rig.entries:
        device_id = rig.registered(set_id)[0].device_id
        dr.async_get(rig.hass).async_update_device(device_id, area_id=area)
    return {"area_id": area}


async def woken_by(rig, target, *players):
    """Turn these players on, and return the devices for which the trigger fired."""
    trigger = {"trigger": "lg_serial.turn_on", "target": target}
    calls = await wake_with_automation(rig.hass, trigger, lambda: asyncio.sleep(0))
    for player in players:
        await rig.call("turn_on", player)
    await asyncio.sleep(20)
    return calls


async def press(hass, target):
    await hass.services.async_call(DOMAIN, "press_key", {"key": "ok", **target}, True)


@pytest.mark.parametrize("labelled", [PLAYER, REMOTE, SCREEN, BACKLIGHT])
async def test_the_trigger_follows_a_label_only_on_the_player(hass, rig, labelled):
    await rig.add_tv(in_standby())
    label = lr.async_get(hass).async_create("Evening").label_id
    er.async_get(hass).async_update_entity(labelled, labels={label})
    assert len(await woken_by(rig, {"label_id": label}, PLAYER)) == (labelled == PLAYER)


@pytest.mark.parametrize("named", ["remote", "device"])
async def test_the_trigger_takes_a_named_set_whose_player_is_hidden(hass, rig, named):
    await rig.add_tv(in_standby())
    player = er.async_get(hass).async_update_entity(
        PLAYER, hidden_by=er.RegistryEntryHider.USER
    )
    targets = {
        "remote": {"entity_id": REMOTE},
        "device": {"device_id": player.device_id},
    }
    assert await woken_by(rig, targets[named], PLAYER) == [player.device_id]


@can_exclude
@pytest.mark.parametrize("by", ["area", "device"])
async def test_the_trigger_leaves_out_an_excluded_player(rig, by):
    await rig.add_chain(2, silent=(1, 2))
    devices = [rig.registered(set_id)[0].device_id for set_id in (1, 2)]
    target = all_in_the_bar(rig) if by == "area" else {"device_id": devices}
    target["exclude"] = {"entity_id": PLAYER}
    assert await woken_by(rig, target, PLAYER, SECOND) == devices[1:]


@can_exclude
@pytest.mark.parametrize("everything", [False, True])
async def test_press_key_leaves_out_an_excluded_player(hass, rig, everything):
    sets = await rig.add_chain(2)
    target = {"entity_id": "all"} if everything else all_in_the_bar(rig)
    await press(hass, target | {"exclude": {"entity_id": PLAYER}})
    assert [tv.done for tv in sets] == [[], ["mc 44"]]


@pytest.mark.parametrize("entity_id", [PLAYER, REMOTE])
async def test_press_key_logs_a_set_that_it_skips(hass, rig, tv, caplog, entity_id):
    await press(hass, {"entity_id": entity_id})
    assert our_warnings(caplog) == []
    await rig.port.unplug()
    await asyncio.sleep(10)
    caplog.clear()
    await press(hass, {"entity_id": entity_id})
    assert our_warnings(caplog) == [
        f"Referenced entities {entity_id} are missing or not currently available"
    ]
