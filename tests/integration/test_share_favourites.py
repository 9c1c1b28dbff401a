"""Replacing a set's favourites, and giving them to the other sets on its cable."""

import asyncio

from homeassistant.data_entry_flow import FlowResultType
from simulator import TV
from tests.helpers.rig import SECOND

from .test_choose_columns import answer
from .test_options_flow import as_shown, favourites, submit
from .test_paste_favourites import NEWS, stored

SPORT = {"name": "Sport", "channel": "401"}


async def test_replacing_keeps_only_what_is_new(hass, rig):
    await rig.add_tv(favourites=NEWS)
    changes = {"favourites": [*NEWS, SPORT], "paste_favourites": "3 ITV"}
    await submit(hass, rig, replace_favourites=True, **changes)
    assert stored(rig) == [("Sport", "401"), ("ITV", "3")]
    assert "replace_favourites" not in rig.entries[1].options
    await submit(hass, rig, replace_favourites=True)
    assert stored(rig) == []


async def test_a_text_of_which_nothing_can_be_used_replaces_nothing(hass, rig):
    await rig.add_tv(favourites=NEWS)
    result, typed = await submit(
        hass, rig, replace_favourites=True, paste_favourites="ITV"
    )
    result = await answer(hass, result, typed)
    assert result["errors"] == {"paste_favourites": "nothing_to_replace_with"}
    assert stored(rig) == [("News", "1")]


async def test_sharing_is_offered_only_beside_a_set_with_a_tuner(hass, rig, tv):
    async def is_offered():
        result = await hass.config_entries.options.async_init(rig.entries[1].entry_id)
        return "share_favourites" in as_shown(result["data_schema"])

    await rig.add_tv(TV("signage", 2))
    await rig.add_entry(3, url=str(rig.folder / "another-cable"))
    assert not await is_offered()
    await rig.add_tv(TV(set_id=4))
    assert await is_offered()


async def test_sharing_adds_and_updates_and_deletes_nothing(hass, rig):
    await rig.add_tv(favourites=NEWS)
    theirs = [{"name": "news", "channel": "53"}, SPORT]
    second = await rig.add_tv(TV(set_id=2), favourites=theirs, max_volume=30)
    await rig.add_tv(TV(set_id=3), tuner="cable")
    await submit(hass, rig)
    assert rig.entries[2].options["favourites"] == theirs

    await submit(hass, rig, paste_favourites="3 ITV", share_favourites=True)
    itv = {"name": "ITV", "channel": "3"}
    assert rig.entries[2].options == {
        "favourites": [*NEWS, SPORT, itv],
        "max_volume": 30,
    }
    # The numbers are those of the aerial, whichever tuner the other set usually uses.
    assert rig.entries[3].options["favourites"] == [
        item | {"tuner": "aerial"} for item in (*NEWS, itv)
    ]
    assert "share_favourites" not in rig.entries[1].options
    await asyncio.sleep(5)
    await rig.call(
        "play_media", SECOND, media_content_type="channel", media_content_id="ITV"
    )
    assert second.done == ["ma 000310"]

    # A set that has them all already is not reloaded.
    running = rig.entries[2].runtime_data
    await submit(hass, rig, share_favourites=True)
    assert rig.entries[2].runtime_data is running


async def test_two_names_for_channel_0_are_shared(hass, rig):
    zeros = [{"name": name, "channel": "0"} for name in ("Info", "Welcome")]
    await rig.add_tv(favourites=zeros)
    await rig.add_tv(TV(set_id=2))
    await submit(hass, rig, share_favourites=True)
    assert rig.entries[2].options["favourites"] == zeros


async def test_a_list_that_is_over_the_limit_already_is_not_cut(hass, rig):
    await rig.add_tv(favourites=NEWS)
    await rig.add_tv(TV(set_id=2), favourites=favourites(2001))
    result, typed = await submit(hass, rig, share_favourites=True)
    await answer(hass, result, typed)
    assert rig.entries[2].options["favourites"] == favourites(2001)


async def test_sets_that_cannot_take_a_channel_are_named_first(hass, rig, tv):
    await rig.add_tv(TV("m94d", 2))
    await rig.add_tv(TV(set_id=3), favourites=favourites(1999))
    await rig.add_tv(TV(set_id=4))
    text = "1 News\n1500 Film\nOops"
    result, typed = await submit(
        hass, rig, paste_favourites=text, share_favourites=True
    )
    assert result["errors"] == {"paste_favourites": "unreadable_line"}
    result = await answer(hass, result, typed)
    assert result["errors"] == {"share_favourites": "cannot_share"}
    assert result["description_placeholders"]["value"] == 'TV 2 ("Film"), TV 3 ("Film")'
    assert rig.entries[1].options == rig.entries[4].options == {}

    result = await answer(hass, result, typed)
    assert result["type"] is FlowResultType.CREATE_ENTRY
    counts = [len(entry.options["favourites"]) for entry in rig.entries.values()]
    assert counts == [2, 1, 2000, 2]
