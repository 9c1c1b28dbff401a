"""Video walls."""

import asyncio

import pytest

from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from simulator import TV, Cable, PtyPort
from tests.helpers.rig import (
    DOMAIN,
    PLAYER,
    fails_with,
)

pytestmark = pytest.mark.usefixtures("pace")


def players(*set_ids):
    return [PLAYER if n == 1 else f"media_player.tv_{n}" for n in set_ids]


async def act(hass, service, context=None, **data):
    await hass.services.async_call(
        DOMAIN, service, data, blocking=True, context=context
    )


async def add_panels(rig, count):
    sets = [TV("signage", n + 1) for n in range(count)]
    await rig.connect(*sets)
    await rig.restart_with(sets)
    return sets


async def test_a_wall_across_two_ports(hass, rig):
    sets = await add_panels(rig, 5)
    other = PtyPort(Cable(old := TV("signage_2008", 6)), rig.folder / "other")
    await other.plug()
    entry = await rig.add_entry(6, "signage_2008", url=other.url)
    await act(
        hass, "join_wall", displays=players(2, 1, 3, 4, 5, 6), columns=3, natural=True
    )
    await act(hass, "leave_wall", entity_id=players(1, 6))
    await hass.config_entries.async_unload(entry.entry_id)
    await other.unplug()
    assert sets[0].done == ["dd 32", "di 02", "dj 01", "dd 00"]
    assert sets[1].done == ["dd 32", "di 01", "dj 01"]
    assert old.done == ["dd 32", "di 06", "dj 01", "dd 00"]


async def test_nothing_is_sent_unless_the_whole_wall_is_possible(hass, rig):
    await add_panels(rig, 16)
    for set_id, model in ((0, "signage"), (17, "webos"), (18, "signage_2008")):
        await rig.add_entry(set_id, model)
    for displays, columns, key in [
        (players(1, 2, 3), 2, "wall_not_full"),
        (players(1, 2, 3), 1.5, "wall_not_full"),
        (players(1, 2), 0, "wall_not_full"),
        (players(1, 2), -2, "wall_not_full"),
        (players(1, 2), "nan", "wall_not_full"),
        ([], 1, "wall_not_full"),
        (players(*range(1, 17)), 16, "wall_too_large"),
        (players(*range(1, 17)), 1, "wall_too_large"),
        (players(1, 2, 3, 4, 5, 18), 6, "wall_too_large"),
        (players(1, 2, 1, 3), 2, "wall_twice"),
        (players(1, 17), 2, "wall_cannot_tile"),
        (players(1, 0), 2, "wall_all_sets"),
        (players(1, 50), 2, "wall_not_a_set"),
        ([PLAYER, "remote.tv_2"], 2, "wall_not_a_set"),
    ]:
        with fails_with(key):
            await act(hass, "join_wall", displays=displays, columns=columns)
    with fails_with("wall_cannot_tile"):
        await act(hass, "leave_wall", entity_id=players(1, 17))
    with fails_with("wall_no_target"):
        await act(hass, "leave_wall", device_id=rig.registered(17)[0].device_id)
    assert rig.writes == []


async def test_the_others_are_done_if_some_fail(hass, rig):
    sets = await add_panels(rig, 4)
    sets[1].refused.add("di")
    await rig.call("turn_off", "media_player.tv_3")
    with fails_with("wall_failed") as caught:
        await act(hass, "join_wall", displays=players(1, 2, 3, 4), columns=2)
    assert "for TV 2, TV 3, and" in str(caught.value)
    assert "TV 2 refused" in str(caught.value)
    assert sets[3].done == ["dd 22", "di 04", "dj 00"]


async def test_leaving_follows_joining_and_passes_over_what_is_not_named(hass, rig):
    sets = await add_panels(rig, 2)
    tv = await rig.add_tv(TV(set_id=3))
    devices = [rig.registered(n)[0].device_id for n in (1, 3)]
    await asyncio.gather(
        act(hass, "join_wall", displays=players(1, 2), columns=2),
        act(hass, "leave_wall", device_id=devices),
    )
    await act(hass, "leave_wall", entity_id="all")
    assert sets[0].done == ["dd 21", "di 01", "dj 00", "dd 00", "dd 00"]
    assert tv.done == []


async def test_a_user_who_may_only_look_cannot_join(hass, rig, hass_read_only_user):
    await add_panels(rig, 2)
    context = Context(user_id=hass_read_only_user.id)
    with pytest.raises(Unauthorized):
        await act(hass, "join_wall", context, displays=players(1, 2), columns=2)
    assert rig.writes == []


async def test_leaving_names_a_set_in_the_target_that_has_no_port(hass, rig):
    await add_panels(rig, 1)
    await rig.port.unplug()
    await asyncio.sleep(10)
    with fails_with("wall_failed"):
        await act(hass, "leave_wall", device_id=rig.registered()[0].device_id)
