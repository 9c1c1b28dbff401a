"""Adding a whole cable in one flow."""

import asyncio

import pytest

from simulator import TV, Fault
from tests.helpers.flow import defaults, start, submit, submit_all
from tests.helpers.household import in_standby, quirky
from tests.helpers.rig import DOMAIN, now

pytestmark = pytest.mark.usefixtures("pace")


async def find_more(hass, rig, set_id=1, **first):
    result = await start(hass, rig.port.url, set_id)
    return await submit(hass, result, find_more=True, **first)


def stored(hass):
    entries = hass.config_entries.async_entries(DOMAIN)
    return {e.data["set_id"]: (e.title, e.data["model"]) for e in entries}


async def test_a_mixed_cable(hass, rig):
    await rig.connect(
        TV("lu64"),
        TV("lu64", 2),
        TV("signage", 10),
        TV("ud79", 11),
        TV("lp1d", 12),
        in_standby("webos", 20),
        in_standby("lc7d", 21),
        quirky("lc7d", 99, reply_time=0.7),
    )
    result = await find_more(hass, rig, model="lu64")
    assert defaults(result) == {"sets": ["2", "10", "11", "12", "20", "99"]}
    options = result["data_schema"].schema["sets"].config["options"]
    assert options[-1]["label"] == "ID 99: TV of 2007 (32LC7D)"
    assert rig.writes == []

    await submit(hass, result, sets=["2", "10", "11", "20", "99"])
    assert stored(hass) == {
        1: ("LG TV", "lu64"),
        2: ("LG TV 2", "lu64"),
        10: ("LG TV 10", "signage"),
        11: ("LG TV 11", "ud79"),
        20: ("LG TV 20", "lu64"),
        99: ("LG TV 99", "lc7d"),
    }
    for entry in hass.config_entries.async_entries(DOMAIN):
        assert entry.data.keys() == {"device", "set_id", "model"}
    await rig.call("volume_set", "media_player.lg_tv_10", volume_level=0.3)
    assert rig.writes == ["kf 0a 1e"]


@pytest.mark.parametrize(("count", "reply_time"), [(99, 0.02), (6, 0.7)])
async def test_every_set_is_found(hass, rig, count, reply_time):
    ids = range(100 - count, 100)
    await rig.connect(*(quirky("webos", n, reply_time=reply_time) for n in ids))
    result = await find_more(hass, rig, ids[0])
    assert defaults(result)["sets"] == [str(n) for n in ids[1:]]


async def test_the_ports_other_sets_keep_working_and_are_not_listed(hass, rig, tv):
    await rig.connect(TV(set_id=2), TV(set_id=3))
    flow = asyncio.create_task(find_more(hass, rig, 2))
    await rig.next_request("ka 05")
    assert await rig.timed("volume_set", volume_level=0.3) < 0.16 + 2 * tv.reply_time
    tv.values["kf"] = "05"
    await rig.until(
        lambda: rig.attr("volume_level") == 0.05,
        within=4.5 if rig.pace == "quick" else 8,
    )
    assert defaults(await flow) == {"sets": ["3"]}


async def test_a_slow_set_takes_actions_during_the_search(hass, rig):
    await rig.add_tv(quirky("generic", reply_time=0.4))
    await rig.connect(TV(set_id=2, on=False))
    flow = asyncio.create_task(find_more(hass, rig, 2))
    await rig.next_request("ka 05")
    assert await rig.timed("volume_set", volume_level=0.3) < 0.9
    await flow


@pytest.mark.parametrize("reply_time", [0.03, 0.19, 0.3, 0.7])
async def test_a_set_that_gives_no_id_makes_no_ghost(hass, rig, reply_time):
    nameless = quirky(
        "webos", 5, form="{letter} 00 {status}{data}x", reply_time=reply_time
    )
    await rig.connect(TV(), nameless)
    result = await find_more(hass, rig)
    assert defaults(result) == {"sets": ["5"]}


async def test_no_other_set(hass, rig):
    await rig.connect(TV())
    started = now()
    result = await find_more(hass, rig)
    assert (result["step_id"], now() - started < 20) == ("alone", True)
    await submit(hass, result)
    assert stored(hass) == {1: ("LG TV", "webos")}


async def test_sets_added_meanwhile_are_not_added_twice(hass, rig):
    await rig.connect(TV(), TV(set_id=2), TV(set_id=3))
    result = await find_more(hass, rig)
    for set_id in (1, 2):
        await rig.add_entry(set_id)
    assert (await submit(hass, result))["reason"] == "already_configured"
    assert len(hass.config_entries.async_entries(DOMAIN)) == len(stored(hass)) == 3


async def test_port_lost_during_the_search(hass, rig):
    await rig.connect(TV())
    flow = asyncio.create_task(find_more(hass, rig))
    await rig.next_request("ka 09")
    await rig.port.unplug()
    assert (await flow)["errors"] == {"device": "port_lost"}


async def test_closing_the_dialog_ends_the_search(hass, rig, tv):
    await rig.connect(TV(set_id=2))
    result = await start(hass, rig.port.url, 2)
    await hass.config_entries.flow.async_configure(
        result["flow_id"], {"find_more": True}
    )
    await rig.next_request("ka 09")
    hass.config_entries.flow.async_abort(result["flow_id"])
    await asyncio.sleep(10)
    assert rig.count("ka 0b") == 0


async def test_every_set_is_identified_on_a_busy_cable(hass, rig):
    running = [TV("signage", n) for n in range(1, 5)]
    await rig.connect(*running)
    await rig.restart_with(running)
    models = {5: "signage", 6: "webos", 7: "lc7d", 8: "generic"}
    await rig.connect(
        *(TV(model, n) for n, model in models.items()),
        in_standby("webos", 9),
        TV("signage_2008", 10),
    )
    rig.cable.sets[10].faults.append(Fault("kb", lost=True))
    rig.cable.sets[7].faults.append(Fault("kb", lost=True))
    result = await submit(hass, await start(hass, rig.port.url, 5), find_more=True)
    options = result["data_schema"].schema["sets"].config["options"]
    assert [option["label"].partition(" \N{EN DASH} ")[2] for option in options] == [
        "",
        "",
        "not recognised",
        "a guess, as it is in standby",
        "",
    ]
    await submit(hass, result)
    assert {n: stored(hass)[n][1] for n in (*models, 10)} == models | {
        10: "signage_2008"
    }


async def test_sets_that_garble_each_other_on_id_0_are_searched_for(hass, rig):
    await rig.connect(*(TV(set_id=n) for n in (2, 3, 4)))
    result = await start(hass, rig.port.url)
    assert result["description_placeholders"]["found_id"] == "2, 3, 4"
    assert defaults(result) == {"set_id": 2, "model": "webos", "find_more": True}
    await submit_all(hass, result)
    assert stored(hass) == {n: (f"LG TV {n}", "webos") for n in (2, 3, 4)}
    assert rig.count("ka 63 ff") == 1


async def test_each_of_those_sets_keeps_its_own_model(hass, rig):
    await rig.connect(TV(set_id=2), TV("signage", 3))
    result = await start(hass, rig.port.url)
    await submit_all(hass, await submit(hass, result, set_id=3, model="signage"))
    assert (stored(hass)[2][1], stored(hass)[3][1]) == ("webos", "signage")


async def test_a_further_set_that_plays_media_gets_the_first_ones_model(hass, rig):
    await rig.connect(TV(), quirky("webos", 2, usb_playback=True))
    result = await find_more(hass, rig)
    [option] = result["data_schema"].schema["sets"].config["options"]
    assert option["label"].endswith("playing media")
    await submit(hass, result)
    assert stored(hass)[2][1] == "webos"


async def test_another_of_the_ids_that_answered_gets_its_own_model(hass, rig):
    await rig.connect(TV(set_id=2), TV("signage", 3), TV("lc7d", 4))
    result = await start(hass, rig.port.url)
    await submit_all(hass, await submit(hass, result, set_id=3))
    models = {set_id: model for set_id, (_, model) in stored(hass).items()}
    assert models == {2: "webos", 3: "signage", 4: "lc7d"}


async def test_the_other_ids_are_still_added_after_playback_has_stopped(hass, rig):
    await rig.connect(tv := quirky("webos", 2, usb_playback=True), TV(set_id=3))
    result = await submit(hass, await start(hass, rig.port.url))
    tv.usb_playback = False
    await submit_all(hass, result)
    assert stored(hass) == {n: (f"LG TV {n}", "webos") for n in (2, 3)}
