"""Adapters trade names in a reboot, and Reconfigure puts every player right.

REBOOT_SEEDS=100 in the environment plays more reboots.
"""

import asyncio
import os
from random import Random

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from simulator import TV, Cable, PtyPort
from tests.helpers.flow import reconfigure, submit_all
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
                MockConfigEntry(domain=DOMAIN, data=data | {"model": "generic"})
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


@pytest.mark.parametrize("seed", range(SEEDS))
async def test_one_reconfigure_for_each_cable_and_only_submit(hass, plug, seed):
    random = Random(seed)
    # A fourth adapter may take one of the names.
    names = random.sample(range(random.choice([3, 4])), 3)
    cables = [
        await plug(random.choice(CABLES), f"usb{now}", f"usb{before}")
        for before, now in enumerate(names)
    ]
    await load(hass)
    for port, entries in random.sample(cables, 3):
        entry = random.choice(entries)
        await submit_all(hass, await reconfigure(hass, entry, device=port.url))
        await asyncio.sleep(3)
    for port, entries in cables:
        assert stored(entries) == {port.url}
        assert [entry.data["set_id"] for entry in entries] == [*port.cable.sets]


async def test_a_set_that_is_rewired_joins_the_other_cable(hass, plug):
    bar, (moved, stays) = await plug((1, 2), "usb0", "usb0")
    hall, theirs = await plug((3, 4), "usb1", "usb1")
    hall.cable.sets[1] = bar.cable.sets.pop(1)
    await load(hass)
    await submit_all(hass, await reconfigure(hass, moved, device=hall.url))
    assert (stored([moved, *theirs]), stored([stays])) == ({hall.url}, {bar.url})
    await asyncio.sleep(3)


@pytest.mark.parametrize("answers", [False, True])
@pytest.mark.parametrize("name", ["usb1", "by-id-hall"])
async def test_a_cable_is_joined_if_it_answers_or_is_named_by_its_adapter(
    hass, plug, name, answers
):
    bar, ours = await plug((1,), "usb0", "usb0")
    hall, theirs = await plug((3,), name, name)
    hall.cable.sets = bar.cable.sets | (hall.cable.sets if answers else {})
    await load(hass)
    await submit_all(hass, await reconfigure(hass, ours[0], device=hall.url))
    assert stored(theirs) == {hall.url if answers or "by-id" in name else bar.url}
    await asyncio.sleep(3)


async def test_a_cable_with_a_by_id_name_is_not_dragged_along(hass, rig, plug):
    bar, ours = await plug((1, 2), "usb1", "usb0")
    hall, theirs = await plug((3,), "usb0", "by-id-hall")
    (by_id := rig.folder / "by-id-hall").symlink_to(hall.url)
    await load(hass)
    await submit_all(hass, await reconfigure(hass, ours[0], device=bar.url))
    assert (stored(ours), stored(theirs)) == ({bar.url}, {str(by_id)})
    await asyncio.sleep(3)
