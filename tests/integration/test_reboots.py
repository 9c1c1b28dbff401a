"""Adapters trade names or a set is rewired, and Reconfigure puts every player right.

REBOOT_SEEDS=100 in the environment plays more reboots.
"""

import asyncio
import os
from pathlib import Path
from random import Random

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from simulator import TV, Cable, PtyPort
from tests.helpers.flow import (
    choices,
    keep_submitting,
    reconfigure,
    submit,
    submit_all,
    suggested,
)
from tests.helpers.rig import DOMAIN

SEEDS = int(os.environ.get("REBOOT_SEEDS", "20"))
CABLES = [(1,), (1, 2), (1, 2), (3, 4), (1, 2, 3), (2,)]


@pytest.fixture
async def plug(hass, rig):
    """Return a way to plug a cable in under one name, with entries for another."""
    ports = []

    async def plug(set_ids, name, stored):
        cable = Cable(*(TV("generic", set_id) for set_id in set_ids))
        cable.bytewise = False
        ports.append(port := PtyPort(cable, rig.folder / name))
        await port.plug()
        entries = []
        for set_id in set_ids:
            data = {"device": str(rig.folder / stored), "set_id": set_id}
            entries.append(
                MockConfigEntry(
                    domain=DOMAIN,
                    title=f"{stored} set {set_id}",
                    data=data | {"model": "generic"},
                )
            )
            entries[-1].add_to_hass(hass)
        return port, entries

    yield plug
    await rig.close()
    for port in ports:
        await port.unplug()


async def load(hass):
    await hass.config_entries.async_setup(
        hass.config_entries.async_entries(DOMAIN)[0].entry_id
    )
    await asyncio.sleep(3)


def stored(entries):
    return {entry.data["device"] for entry in entries}


def put_to_sleep(*sets):
    for tv in sets:
        tv.silent_in_standby, tv.values["ka"] = True, "00"


def wake(*sets):
    for tv in sets:
        tv.values["ka"] = "01"


def everything_stored(hass):
    return [dict(entry.data) for entry in hass.config_entries.async_entries(DOMAIN)]


async def reboot(plug, random):
    """Return three cables, each with its entries, whose adapters got random names."""
    # A fourth adapter may take one of the names.
    names = random.sample(range(random.choice([3, 4])), 3)
    return [
        await plug(random.choice(CABLES), f"usb{now}", f"usb{before}")
        for before, now in enumerate(names)
    ]


async def finish(hass, result, entry, port):
    """Press Submit while every set is awake, and choose only where that cannot tell.

    That is when the old port is gone, and the new one belongs to a cable with other
    IDs. A set that was rewired to a sleeping cable, and whose adapter was then taken
    away, gives the same answers.
    """
    theirs = {d["set_id"] for d in everything_stored(hass) if d["device"] == port.url}
    is_gone = not Path(entry.data["device"]).exists()  # noqa: ASYNC240
    result = await keep_submitting(hass, result)
    if is_gone and theirs and theirs.isdisjoint(port.cable.sets):
        assert choices(result)[:4] == ["retry", "back", "swap", "join"]
        result = await submit(hass, result, next="swap")
    return result


def assert_all_right(cables):
    for port, entries in cables:
        assert stored(entries) == {port.url}
        assert [entry.data["set_id"] for entry in entries] == [*port.cable.sets]


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_one_reconfigure_for_each_cable_and_only_submit(hass, plug, seed):
    random = Random(seed)
    cables = await reboot(plug, random)
    await load(hass)
    for port, entries in random.sample(cables, 3):
        entry = random.choice(entries)
        result = await reconfigure(hass, entry, device=port.url)
        result = await finish(hass, result, entry, port)
        assert result["reason"] == "reconfigure_successful"
        await asyncio.sleep(3)
    assert_all_right(cables)


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_with_sets_asleep_submit_ends_right_or_changes_nothing(hass, plug, seed):
    random = Random(seed)
    cables = await reboot(plug, random)
    sets = [tv for port, _ in cables for tv in port.cable.sets.values()]
    put_to_sleep(*(tv for tv in sets if random.random() < 0.4))
    await load(hass)
    for port, entries in random.sample(cables, 3):
        before = everything_stored(hass)
        result = await reconfigure(hass, random.choice(entries), device=port.url)
        result = await keep_submitting(hass, result)
        if "reason" not in result:
            assert everything_stored(hass) == before
            # The owner does as the form says, and the sets go back to sleep later.
            sleepers = [tv for tv in sets if not tv.is_on]
            wake(*sleepers)
            result = await finish(hass, result, entries[0], port)
            put_to_sleep(*sleepers)
        assert result["reason"] == "reconfigure_successful"
        assert_all_right([(port, entries)])
        await asyncio.sleep(3)
    assert_all_right(cables)


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_with_sets_asleep_a_rewired_set_never_moves_another(hass, plug, seed):
    random = Random(seed)
    cables = [await plug(random.choice(CABLES), f"usb{n}", f"usb{n}") for n in range(2)]
    source, (entry, *_) = await plug(random.choice([(5,), (5, 1), (5, 1, 6)]), "a", "a")
    target = cables[0][0]
    # The target's first set always sleeps, as it may have the ID of one that stays.
    put_to_sleep(next(iter(target.cable.sets.values())))
    target.cable.sets[5] = source.cable.sets.pop(5)
    for port in (source, target, cables[1][0]):
        put_to_sleep(*(tv for tv in port.cable.sets.values() if random.random() < 0.3))
    await load(hass)
    expected = everything_stored(hass)
    result = await reconfigure(hass, entry, device=target.url)
    if "reason" in await keep_submitting(hass, result):
        next(data for data in expected if data["set_id"] == 5)["device"] = target.url
    assert everything_stored(hass) == expected
    await asyncio.sleep(3)


@pytest.mark.parametrize("way", ["swap", "alone", "wake"])
async def test_the_owner_is_asked_if_a_sleeping_set_hides_a_trade(hass, plug, way):
    bar, (first, second) = await plug((1, 2), "usb1", "usb0")
    hall, theirs = await plug((1,), "usb0", "usb1")
    put_to_sleep(bar.cable.sets[1])
    await load(hass)
    before = everything_stored(hass)
    result = await submit(hass, await reconfigure(hass, second, device=bar.url))
    assert result["description_placeholders"] == {
        "set_id": "2",
        "silent": "usb0 set 1, usb1 set 1",
        "old_port": hall.url,
        "on_old": "ID 1",
        "port": bar.url,
        "on_new": "ID 2",
    }
    assert choices(result) == ["retry", "back", "swap", "alone"]
    assert (suggested(result), result["errors"]) == ({"next": "retry"}, {})
    result = await submit(hass, result)
    assert (result["step_id"], result["errors"]) == ("unsure", {"base": "no_answer"})
    assert everything_stored(hass) == before

    if way == "wake":
        wake(bar.cable.sets[1])
        await submit_all(hass, await submit(hass, result))
    else:
        await submit(hass, result, next=way)
    assert stored([second]) == {bar.url}
    ports = [{hall.url}, {bar.url}] if way == "alone" else [{bar.url}, {hall.url}]
    assert [stored([first]), stored(theirs)] == ports
    await asyncio.sleep(3)


@pytest.mark.parametrize(
    ("way", "is_unplugged"),
    [
        ("join", False),
        ("join", True),
        ("swap", False),
        ("wake", False),
        ("back", False),
    ],
)
async def test_a_set_is_rewired_to_a_cable_whose_set_sleeps(
    hass, plug, way, is_unplugged
):
    bar, [moved] = await plug((2,), "usb0", "usb0")
    hall, theirs = await plug((1,), "usb1", "usb1")
    hall.cable.sets[2] = bar.cable.sets.pop(2)
    put_to_sleep(hall.cable.sets[1])
    if is_unplugged:
        await bar.unplug()
    await load(hass)
    result = await submit(hass, await reconfigure(hass, moved, device=hall.url))
    shown = result["description_placeholders"]
    assert (shown["silent"], shown["on_old"]) == ("usb1 set 1", "nothing")
    assert choices(result) == ["retry", "back", "swap", "join"]
    if way == "wake":
        wake(hall.cable.sets[1])
    result = await submit(hass, result, next="retry" if way == "wake" else way)
    assert stored([moved]) == {bar.url if way == "back" else hall.url}
    assert stored(theirs) == {bar.url if way == "swap" else hall.url}
    if way == "back":
        assert suggested(result) == {"device": hall.url, "set_id": 2}
        assert not result["errors"]
    await asyncio.sleep(3)


async def test_ports_are_not_swapped_for_a_set_that_did_not_answer(hass, plug):
    bar, [ours] = await plug((1,), "usb0", "usb0")
    hall, _ = await plug((1,), "usb1", "usb1")
    put_to_sleep(hall.cable.sets[1])
    await load(hass)
    result = await reconfigure(hass, ours, device=hall.url)
    assert choices(result) == ["retry", "back", "swap"]
    await keep_submitting(hass, result)
    assert stored([ours]) == {bar.url}


@pytest.mark.parametrize("namesake", ["awake", "asleep", "on the old port"])
async def test_an_id_on_the_old_port_may_be_another_cables(hass, rig, plug, namesake):
    """Set 2 answers on a new adapter, and some set with ID 1 on the old one."""
    if namesake == "on the old port":
        new, (stays, moved) = await plug((1, 2), "usb2", "usb0")
        old, _ = await plug((1,), "usb0", "by-id-hall")
        (rig.folder / "by-id-hall").symlink_to(old.url)
        put_to_sleep(new.cable.sets[1])
    else:
        old, (stays, moved) = await plug((1, 2), "usb0", "usb0")
        hall, _ = await plug((1,), "usb1", "usb1")
        new, _ = await plug((), "usb2", "usb2")
        new.cable.sets[2] = old.cable.sets.pop(2)
        put_to_sleep(*[hall.cable.sets[1]] * (namesake == "asleep"))
    await load(hass)
    result = await keep_submitting(hass, await reconfigure(hass, moved, device=new.url))
    assert stored([stays]) == {old.url}
    assert stored([moved]) == {new.url if namesake == "awake" else old.url}
    if namesake == "asleep":
        assert "usb1 set 1" in result["description_placeholders"]["silent"]
    await asyncio.sleep(3)


async def test_a_set_that_must_stay_is_not_taken_for_a_stranger(hass, plug):
    """Set 1 cannot follow set 5, as its ID is taken, and set 6 sleeps beside it."""
    bar, (moved, *rest) = await plug((5, 1, 6), "usb0", "usb0")
    hall, _ = await plug((1, 2), "usb1", "usb1")
    hall.cable.sets[5] = bar.cable.sets.pop(5)
    put_to_sleep(bar.cable.sets[6])
    await load(hass)
    result = await submit(hass, await reconfigure(hass, moved, device=hall.url))
    assert choices(result) == ["retry", "back", "join", "alone"]
    await submit(hass, result, next="alone")
    assert (stored([moved]), stored(rest)) == ({hall.url}, {bar.url})
    await asyncio.sleep(3)


async def test_a_set_that_answers_on_the_old_port_settles_it(hass, plug):
    bar, (stays, moved) = await plug((1, 2), "usb0", "usb0")
    hall, theirs = await plug((3,), "usb1", "usb1")
    hall.cable.sets[2] = bar.cable.sets.pop(2)
    put_to_sleep(hall.cable.sets[3])
    await load(hass)
    await submit_all(hass, await reconfigure(hass, moved, device=hall.url))
    assert (stored([moved, *theirs]), stored([stays])) == ({hall.url}, {bar.url})
    await asyncio.sleep(3)


async def test_one_set_that_came_along_speaks_for_those_that_sleep(hass, plug):
    bar, ours = await plug((1, 2, 3), "usb1", "usb0")
    await plug((), "usb0", "usb0")
    put_to_sleep(bar.cable.sets[3])
    await load(hass)
    await submit_all(hass, await reconfigure(hass, ours[0], device=bar.url))
    assert stored(ours) == {bar.url}
    await asyncio.sleep(3)


async def test_a_stranger_on_the_old_port_shows_that_the_cable_has_left(hass, plug):
    bar, ours = await plug((1, 2), "usb2", "usb0")
    await plug((3,), "usb0", "usb1")
    put_to_sleep(bar.cable.sets[2])
    await load(hass)
    await submit_all(hass, await reconfigure(hass, ours[0], device=bar.url))
    assert stored(ours) == {bar.url}
    await asyncio.sleep(3)


@pytest.mark.parametrize("has_company", [False, True])
async def test_an_entry_for_all_sets_is_no_evidence(hass, rig, plug, has_company):
    """Set 2 is rewired to a cable that has no entries, or whose set 3 sleeps."""
    bar, (all_sets, moved) = await plug((0, 2), "usb0", "usb0")
    hall, _ = await plug((0, 3) * has_company, "usb1", "usb1")
    put_to_sleep(*hall.cable.sets.values())
    hall.cable.sets[2] = bar.cable.sets.pop(2)
    bar.cable.sets.clear()
    await load(hass)
    await keep_submitting(hass, await reconfigure(hass, moved, device=hall.url))
    assert stored([all_sets, moved]) == {bar.url if has_company else hall.url}
    await asyncio.sleep(3)


async def test_a_set_that_is_rewired_joins_the_other_cable(hass, plug):
    bar, (moved, stays) = await plug((1, 2), "usb0", "usb0")
    hall, theirs = await plug((3, 4), "usb1", "usb1")
    hall.cable.sets[1] = bar.cable.sets.pop(1)
    await load(hass)
    await submit_all(hass, await reconfigure(hass, moved, device=hall.url))
    assert (stored([moved, *theirs]), stored([stays])) == ({hall.url}, {bar.url})
    await asyncio.sleep(3)


async def test_a_cable_that_is_named_by_its_adapter_is_joined_in_its_sleep(hass, plug):
    bar, ours = await plug((1,), "usb0", "usb0")
    hall, theirs = await plug((3,), "by-id-hall", "by-id-hall")
    put_to_sleep(hall.cable.sets[3])
    hall.cable.sets[1] = bar.cable.sets.pop(1)
    await load(hass)
    await submit_all(hass, await reconfigure(hass, ours[0], device=hall.url))
    assert stored([*ours, *theirs]) == {hall.url}
    await asyncio.sleep(3)


async def test_a_cable_with_a_by_id_name_is_not_dragged_along(hass, rig, plug):
    bar, ours = await plug((1, 2), "usb1", "usb0")
    hall, theirs = await plug((3,), "usb0", "by-id-hall")
    (by_id := rig.folder / "by-id-hall").symlink_to(hall.url)
    await load(hass)
    await submit_all(hass, await reconfigure(hass, ours[0], device=bar.url))
    assert (stored(ours), stored(theirs)) == ({bar.url}, {str(by_id)})
    await asyncio.sleep(3)


@pytest.mark.parametrize("is_asleep", [False, True])
async def test_two_sets_trade_cables_and_their_neighbours_stay(hass, plug, is_asleep):
    bar, (stays, moved) = await plug((1, 2), "usb0", "usb0")
    hall, _ = await plug((3, 4), "usb1", "usb1")
    hall.cable.sets[2], bar.cable.sets[3] = (
        bar.cable.sets.pop(2),
        hall.cable.sets.pop(3),
    )
    put_to_sleep(*[bar.cable.sets[1]] * is_asleep)
    await load(hass)
    await keep_submitting(hass, await reconfigure(hass, moved, device=hall.url))
    assert stored([stays]) == {bar.url}
    assert stored([moved]) == {bar.url if is_asleep else hall.url}
    await asyncio.sleep(3)


async def test_two_sets_are_rewired_and_a_third_stays(hass, plug):
    bar, (*moved, stays) = await plug((1, 2, 3), "usb0", "usb0")
    new, _ = await plug((), "usb1", "usb1")
    new.cable.sets = {n: bar.cable.sets.pop(n) for n in (1, 2)}
    await load(hass)
    for entry in moved:
        await submit_all(hass, await reconfigure(hass, entry, device=new.url))
        await asyncio.sleep(3)
    assert (stored(moved), stored([stays])) == ({new.url}, {bar.url})


async def test_a_set_that_answers_on_the_old_port_is_not_called_silent(hass, plug):
    bar, (_, moved) = await plug((1, 2), "usb0", "usb0")
    hall, _ = await plug((3,), "usb1", "usb1")
    hall.cable.sets[2] = bar.cable.sets.pop(2)
    put_to_sleep(*hall.cable.sets.values())
    await load(hass)
    result = await reconfigure(hass, moved, device=hall.url)
    result = await submit(hass, result, next="add")
    assert result["description_placeholders"]["silent"] == "usb0 set 2, usb1 set 3"


@pytest.mark.parametrize("came_along", [False, True])
async def test_a_bridge_that_is_out_of_reach_may_still_have_its_sets(
    hass, rig, plug, came_along
):
    rig.use_tcp()
    await rig.add_chain(2)
    await rig.port.unplug()
    new, _ = await plug((), "usb0", "usb0")
    new.cable.sets = {n: TV("lu64", n) for n in ((1, 2) if came_along else (1,))}
    result = await reconfigure(hass, rig.entries[1], device=new.url)
    result = await keep_submitting(hass, result)
    assert stored(rig.entries.values()) == {new.url if came_along else rig.port.url}
    if not came_along:
        assert result["description_placeholders"]["silent"] == "TV 2"
        assert choices(result) == ["retry", "back", "join", "alone"]
    await asyncio.sleep(3)


async def test_ports_are_not_swapped_under_a_set_that_has_stayed(hass, plug):
    """Some set 1 answers on the new port, but set 2 is still on the old one."""
    bar, ours = await plug((1, 2), "usb0", "usb0")
    hall, _ = await plug((1,), "usb1", "usb1")
    await load(hass)
    result = await reconfigure(hass, ours[0], device=hall.url)
    result = await keep_submitting(hass, result)
    assert result["description_placeholders"]["silent"] == "usb1 set 1"
    assert stored(ours) == {bar.url}


async def test_the_entry_for_all_sets_can_put_a_trade_right(hass, plug):
    bar, ours = await plug((0, 2), "usb1", "usb0")
    hall, theirs = await plug((3,), "usb0", "usb1")
    del bar.cable.sets[0]
    await load(hass)
    await submit_all(hass, await reconfigure(hass, ours[0], device=bar.url))
    assert (stored(ours), stored(theirs)) == ({bar.url}, {hall.url})
    await asyncio.sleep(3)
