"""A set as one of many things in an area or under a label."""

import asyncio

import pytest

from homeassistant.core import Context
from homeassistant.helpers import (
    area_registry as ar,
    entity_registry as er,
    label_registry as lr,
)
from homeassistant.setup import async_setup_component
from tests.helpers.household import in_standby, in_the_room, quirky
from tests.helpers.rig import PLAYER, REMOTE, SCREEN, fails_with

pytestmark = pytest.mark.usefixtures("pace")

MOOT = [
    ("turn_off", SCREEN, {}),
    ("volume_mute", PLAYER, {"is_volume_muted": True}),
    ("media_pause", PLAYER, {}),
    ("media_stop", PLAYER, {}),
]


@pytest.mark.parametrize("model", ["webos", "lc7d"])
@pytest.mark.parametrize("on", [False, True])
async def test_bedtime(rig, model, on):
    tv = await rig.add_tv(quirky(model, on=on))
    await in_the_room(rig, "turn_off")
    await asyncio.sleep(20)
    assert (rig.writes, tv.is_on, tv.values["kd"]) == (["ka 01 00"], False, "00")


async def test_bedtime_with_the_device_for_all_sets_in_the_room(rig):
    sets = await rig.add_chain(2)
    await rig.add_entry(0, "lu64")
    await in_the_room(rig, "turn_off")
    await asyncio.sleep(30)
    assert [(tv.is_on, tv.values["kd"]) for tv in sets] == [(False, "00")] * 2


@pytest.mark.parametrize("soundbar", [False, True])
@pytest.mark.parametrize("silent", [False, True])
async def test_what_holds_in_standby_succeeds_and_sends_nothing(rig, silent, soundbar):
    await rig.add_tv(in_standby(silent_in_standby=silent), soundbar=soundbar)
    for service, entity_id, data in MOOT:
        await rig.call(service, entity_id, **data)
    with fails_with("is_off"):
        await rig.call("turn_on", SCREEN)
    assert rig.writes == []


@pytest.mark.parametrize("ago", [1, 7])
@pytest.mark.parametrize(("service", "entity_id", "data"), MOOT[:3])
async def test_it_succeeds_just_after_the_remote_too(
    rig, service, entity_id, data, ago
):
    tv = await rig.add_tv(poll_interval=60)
    tv.switch(on=False)
    await asyncio.sleep(ago)
    await rig.call(service, entity_id, **data)
    assert (tv.values["kd"], tv.values["ke"]) == ("00", "01")


async def test_a_running_set_that_refuses_still_says_so(rig, tv):
    tv.usb_playback = True
    with fails_with("refused"):
        await rig.call("turn_off", SCREEN)


@pytest.mark.parametrize("model", ["webos", "lc7d"])
async def test_the_room_toggles_once_and_shows_a_picture(rig, model):
    tv = await rig.add_tv(model)
    tv.values["kd"] = "01"
    await asyncio.sleep(50)
    for _ in range(2):
        await in_the_room(rig, "toggle")
        await asyncio.sleep(20)
    assert tv.done == ["ka 00", "ka 01", "kd 00"]


@pytest.mark.parametrize(
    ("service", "on", "done"),
    [
        ("turn_off", True, ["ka 00"]),
        ("toggle", True, ["ka 00"]),
        ("toggle", False, ["ka 01", "kd 00"]),
    ],
)
async def test_a_label_on_every_entity(hass, rig, service, on, done):
    tv = await rig.add_tv(quirky(on=on))
    assert await async_setup_component(hass, "homeassistant", {})
    label = lr.async_get(hass).async_create("TV").label_id
    for entity in rig.registered():
        er.async_get(hass).async_update_entity(entity.entity_id, labels={label})
    await hass.services.async_call(
        "homeassistant", service, {"label_id": label}, blocking=True
    )
    assert tv.done == done


async def test_the_steps_of_a_script_are_not_one_group(hass, rig, tv):
    context = Context()
    for entity_id in (SCREEN, PLAYER, REMOTE, SCREEN):
        await hass.services.async_call(
            entity_id.partition(".")[0],
            "toggle",
            {"entity_id": entity_id},
            blocking=True,
            context=context,
        )
    assert tv.done == ["kd 01", "ka 00", "ka 01", "kd 00"]


@pytest.mark.parametrize("silent", [False, True])
@pytest.mark.parametrize("ours_first", [False, True])
async def test_the_room_toggles_once_with_a_universal_player_in_it(
    hass, rig, ours_first, silent
):
    commands = {
        action: {"action": f"media_player.{action}", "target": {"entity_id": PLAYER}}
        for action in ("turn_on", "turn_off")
    }
    universal = {
        "platform": "universal",
        "name": "Family",
        "unique_id": "family",
        "children": [PLAYER],
        "commands": commands,
    }
    assert await async_setup_component(
        hass, "media_player", {"media_player": universal}
    )
    tv = await rig.add_tv(in_standby(silent_in_standby=silent))
    area = ar.async_get(hass).async_get_or_create("Lounge")
    er.async_get(hass).async_update_entity("media_player.family", area_id=area.id)
    players = ["media_player.family", PLAYER]
    seen = rig.watch()
    for on in (True, False):
        await in_the_room(rig, "toggle")
        await asyncio.sleep(70)
        assert tv.is_on is on
    for on in (True, False):
        # Home Assistant calls the players of an area in no fixed order.
        await asyncio.gather(
            *(rig.call("toggle", one) for one in players[:: -1 if ours_first else 1])
        )
        await asyncio.sleep(70)
        assert tv.is_on is on
    assert seen == ["off", "on", "off", "on", "off"]
