"""What happens to a port happens once, and to all of its sets."""

import asyncio
import os

import pytest

from homeassistant.components.repairs import repairs_flow_manager
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.helpers import device_registry as dr, issue_registry as ir
from homeassistant.setup import async_setup_component
from simulator import TV, Cable, PtyPort
from tests.helpers.flow import (
    choices,
    keep_submitting,
    reconfigure,
    start,
    submit,
    submit_all,
    suggested,
)
from tests.helpers.household import in_standby
from tests.helpers.rig import DOMAIN, SECOND, our_warnings


@pytest.fixture
async def other(rig):
    """Plug in a second adapter, which also has sets 1 and 2."""
    port = PtyPort(Cable(TV(), TV(set_id=2)), rig.folder / "other")
    await port.plug()
    await rig.add_chain(2)
    yield port
    await rig.close()
    await port.unplug()


def ports(rig):
    return [entry.data["device"] for entry in rig.entries.values()]


async def test_a_swap_moves_every_entry_of_both_cables(hass, rig, other):
    for set_id in (1, 2):
        await submit(hass, await start(hass, other.url, set_id))
    result = await reconfigure(hass, rig.entries[1], device=other.url)
    shown = result["description_placeholders"]
    assert (shown["name"], shown["other"]) == ("LG TV, TV 2", "LG TV B, LG TV 2")
    await submit(hass, result)
    await asyncio.sleep(3)
    await rig.call("volume_set", SECOND, volume_level=0.01)
    await rig.call("volume_set", "media_player.lg_tv_2", volume_level=0.02)
    assert (other.cable.sets[2].done, rig.cable.sets[2].done) == (["kf 01"], ["kf 02"])


@pytest.mark.parametrize("is_gone", [True, False])
@pytest.mark.parametrize("is_there", [True, False])
async def test_the_others_come_along_unless_they_answer_only_on_the_old_port(
    hass, rig, other, is_gone, is_there
):
    if not is_there:
        del other.cable.sets[2]
    along = is_gone or is_there
    if is_gone:
        await rig.port.unplug()
        await asyncio.sleep(6)
    result = await submit(
        hass, await reconfigure(hass, rig.entries[1], device=other.url)
    )
    assert result["description_placeholders"]["names"] == "TV 2"
    assert suggested(result) == {"move_others": along}
    await submit(hass, result)
    await asyncio.sleep(3)
    assert ports(rig) == [other.url, other.url if along else rig.port.url]
    assert rig.state() == "on"
    assert not ir.async_get(hass).issues


async def test_a_better_spelling_is_for_the_whole_cable(hass, rig, other):
    url = f"device://{rig.port.url}"
    await submit(
        hass, await submit(hass, await reconfigure(hass, rig.entries[1], device=url))
    )
    assert ports(rig) == [url, url]
    await asyncio.sleep(3)


async def test_a_set_that_takes_its_neighbours_id_leaves_that_one(hass, rig, other):
    result = await reconfigure(hass, rig.entries[1], device=other.url, set_id=2)
    assert (await submit(hass, result))["reason"] == "reconfigure_successful"
    assert ports(rig) == [other.url, rig.port.url]
    await asyncio.sleep(3)


async def test_a_cable_whose_id_clashes_gets_the_old_port(hass, rig, other):
    theirs = (await submit(hass, await start(hass, other.url, 2)))["result"]
    await submit_all(hass, await reconfigure(hass, rig.entries[1], device=other.url))
    assert (ports(rig), theirs.data["device"]) == ([other.url] * 2, rig.port.url)
    await asyncio.sleep(3)


async def test_names_stay_text(hass, rig, other):
    device_id = rig.registered(2)[0].device_id
    dr.async_get(hass).async_update_device(device_id, name_by_user="Bar *1* [left](x)")
    escaped = r"Bar \*1\* \[left\](x)"
    result = await reconfigure(hass, rig.entries[1], device=other.url)
    result = await submit(hass, result)
    assert result["description_placeholders"]["names"] == escaped
    shown = (await repair(hass, rig))[0].translation_placeholders
    assert shown["names"] == f"LG TV, {escaped}"
    assert shown["name"] == "LG TV, Bar *1* [left](x)"


@pytest.mark.parametrize("its_id", [1, 4])
async def test_a_silent_set_keeps_its_id_beside_a_neighbour_that_answers(
    hass, rig, its_id
):
    await rig.add_tv(in_standby("lc7d", its_id, silent_in_standby=True))
    await rig.connect(TV("signage", 2))
    result = await reconfigure(hass, rig.entries[its_id])
    assert result["description_placeholders"]["found_id"] == "2"
    result = await keep_submitting(hass, result, times=2)
    assert result["step_id"] == "other_id"
    result = await submit(hass, result, next="add")
    assert result["reason"] == "reconfigure_successful"
    assert rig.entries[its_id].data == {
        "device": rig.port.url, "set_id": its_id, "model": "lc7d"
    }  # fmt: skip
    await asyncio.sleep(3)


@pytest.mark.parametrize("typed", [5, 7])
async def test_a_set_whose_id_was_changed_is_not_saved_with_the_old(
    hass, rig, tv, typed
):
    tv.set_id = 5
    result = await reconfigure(hass, rig.entries[1])
    assert suggested(result) == {"set_id": 1, "next": "retry", "model": "webos"}
    for _ in range(2):
        result = await submit(hass, result)
        assert result["description_placeholders"]["found_id"] == "5"
    result = await submit(hass, result, **suggested(result) | {"set_id": typed})
    if typed == 5:
        assert result["reason"] == "reconfigure_successful"
    else:
        assert suggested(result)["set_id"] == 7
    assert rig.entries[1].data["set_id"] == (5 if typed == 5 else 1)
    await asyncio.sleep(3)


async def repair(hass, rig):
    """Unplug the cable, open its one repair, and return a way to submit a port."""
    assert await async_setup_component(hass, "repairs", {})
    await rig.port.unplug()
    await asyncio.sleep(6)
    [issue] = ir.async_get(hass).issues.values()
    flows = repairs_flow_manager(hass)
    form = await flows.async_init(DOMAIN, context={"issue_id": issue.issue_id})
    assert form["description_placeholders"]["port"] == rig.port.url

    async def enter(device, **more):
        typed = {"device": device, **more}
        enter.form = await flows.async_configure(form["flow_id"], typed)
        return enter.form.get("errors", {}).get("device")

    return issue, enter


async def test_one_repair_names_the_sets_and_moves_them_all(hass, rig, other):
    device_id = rig.registered(2)[0].device_id
    dr.async_get(hass).async_update_device(device_id, name_by_user="Bar")
    await rig.add_entry(0)
    await rig.add_entry(9)
    issue, enter = await repair(hass, rig)
    assert issue.translation_placeholders == {
        "name": "LG TV, Bar, TV 0, \N{HORIZONTAL ELLIPSIS}",
        "names": "LG TV, Bar, TV 0, TV 9",
        "port": rig.port.url,
    }
    assert await enter("COM3") == "port_windows"
    assert await enter(rig.port.url) == "port_missing"
    assert ports(rig) == [rig.port.url] * 4
    assert await enter(f' "{other.url}" ') is None
    await asyncio.sleep(5)
    assert ports(rig) == [other.url] * 4
    assert "ka 00 ff" not in other.cable.received
    assert rig.state() == rig.state(SECOND) == "on"
    assert not ir.async_get(hass).issues


async def test_a_repair_asks_twice_to_take_another_cables_port(hass, rig, other):
    theirs = (await submit(hass, await start(hass, other.url, 2)))["result"]
    _, enter = await repair(hass, rig)
    assert await enter(other.url) == "ids_taken"
    assert theirs.data["device"] == other.url
    assert await enter(other.url) is None
    assert (ports(rig), theirs.data["device"]) == ([other.url] * 2, rig.port.url)
    await asyncio.sleep(5)


async def test_a_repair_leaves_a_cable_that_is_named_by_its_adapter(hass, rig, other):
    (by_id := rig.folder / "by-id-other").symlink_to(other.url)
    await submit(hass, await start(hass, str(by_id), 2))
    _, enter = await repair(hass, rig)
    assert [await enter(other.url) for _ in range(2)] == ["already_configured"] * 2


async def test_a_repair_moves_a_cable_that_has_two_spellings(hass, rig, other):
    await rig.add_entry(3, url=os.readlink(rig.port.url))  # noqa: PTH115
    _, enter = await repair(hass, rig)
    assert await enter(other.url) is None
    assert ports(rig) == [other.url] * 3
    await asyncio.sleep(5)


async def test_a_repair_whose_sets_have_been_deleted_just_ends(hass, rig, other):
    _, enter = await repair(hass, rig)
    for entry in rig.entries.values():
        await hass.config_entries.async_remove(entry.entry_id)
    assert await enter(other.url) is None


async def test_a_program_can_insist_on_a_silent_port_in_a_repair(hass, rig, other):
    other.cable.sets.clear()
    _, enter = await repair(hass, rig)
    assert [await enter(other.url), await enter(other.url)] == ["no_answer", None]
    await asyncio.sleep(5)


async def test_submit_alone_moves_no_set_to_a_silent_port_in_a_repair(hass, rig, other):
    sets, other.cable.sets = other.cable.sets, {}
    _, enter = await repair(hass, rig)
    assert await enter(other.url) == "no_answer"
    assert enter.form["description_placeholders"]["silent"] == "LG TV, TV 2"
    assert await enter(**suggested(enter.form)) == "no_answer"
    assert ports(rig) == [rig.port.url] * 2
    other.cable.sets = sets
    assert await enter(**suggested(enter.form)) is None
    assert ports(rig) == [other.url] * 2
    await asyncio.sleep(5)


@pytest.mark.parametrize("way", ["swap", "join"])
async def test_a_repair_asks_about_a_sleeping_set_on_the_new_port(
    hass, rig, other, way
):
    theirs = await rig.add_entry(3, url=other.url)
    _, enter = await repair(hass, rig)
    assert [await enter(other.url) for _ in range(2)] == ["no_answer"] * 2
    assert enter.form["description_placeholders"]["silent"] == "TV 3"
    assert choices(enter.form) == ["retry", "swap", "join"]
    # A choice does not carry over to a port that is typed with it.
    assert await enter(f"device://{other.url}", next=way) == "no_answer"
    assert await enter(f"device://{other.url}", next=way) is None
    assert ports(rig)[:2] == [f"device://{other.url}"] * 2
    assert theirs.data["device"] == (rig.port.url if way == "swap" else other.url)
    await asyncio.sleep(5)


async def test_a_repair_does_not_join_a_cable_whose_id_clashes_by_then(
    hass, rig, other
):
    await rig.add_entry(3, url=other.url)
    _, enter = await repair(hass, rig)
    assert await enter(other.url) == "no_answer"
    await submit(hass, await start(hass, other.url, 2))
    assert await enter(other.url, next="join") == "ids_taken"
    assert ports(rig)[:2] == [rig.port.url] * 2


async def test_the_repair_lasts_as_long_as_any_of_its_sets(hass, rig, other):
    await repair(hass, rig)
    await hass.config_entries.async_remove(rig.entries[1].entry_id)
    [issue] = ir.async_get(hass).issues.values()
    assert issue.translation_placeholders["names"] == "TV 2"
    # A flow that tries the missing port does not take it away.
    await start(hass, rig.port.url, 5)
    assert len(ir.async_get(hass).issues) == 1


async def test_a_change_of_model_is_for_one_set(hass, rig, other):
    result = await submit(hass, await reconfigure(hass, rig.entries[1]), model="webos")
    assert result["reason"] == "reconfigure_successful"
    await asyncio.sleep(3)


async def test_shutting_down_is_no_outage(hass, rig, caplog):
    await rig.add_chain(2)
    hass.bus.async_fire(EVENT_HOMEASSISTANT_STOP)
    await asyncio.sleep(1)
    await hass.config_entries.async_unload(rig.entries[1].entry_id)
    assert our_warnings(caplog) == []
