"""What the remote card needs of the integration. The browser test has the card."""

import asyncio

import pytest

from custom_components.lg_serial.options import built_in_names
from custom_components.lg_serial.protocol import PROFILES
from homeassistant.core import Context
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import entity_registry as er
from simulator import TV
from tests.helpers.rig import DOMAIN, PLAYER, REMOTE, SECOND, fails_with

from .test_options_flow import submit


async def press(hass, key, context=None, **target):
    await hass.services.async_call(
        DOMAIN, "press_key", {"key": key, **target}, blocking=True, context=context
    )


async def test_press_key_presses_once_whatever_the_target(hass, rig, tv):
    await press(hass, " Volume Up", entity_id=PLAYER)
    await press(hass, 5, entity_id=REMOTE)
    await press(hass, "0x7C", entity_id=[PLAYER, REMOTE])
    await press(hass, "ok", device_id=rig.registered()[0].device_id)
    assert tv.done == ["mc 02", "mc 15", "mc 7c", "mc 44"]


async def test_press_key_has_the_rules_of_the_remote(hass, rig):
    tv = await rig.add_tv(max_volume=20)
    for key, error in (("nothing", "unknown_key"), ("0xfb", "unsafe_key")):
        with fails_with(error):
            await press(hass, key, entity_id=PLAYER)
    await press(hass, "volume_up", entity_id=PLAYER)
    assert tv.done == []
    await press(hass, "hdmi_2", context := Context(), entity_id=REMOTE)
    state = hass.states.get(PLAYER)
    assert (state.attributes["source"], state.context) == ("HDMI 2", context)


async def test_press_key_and_a_monitor_without_keys(hass, rig, tv):
    await rig.add_tv(TV("ud79", 2))
    with fails_with("no_keys"):
        await press(hass, "0x01", entity_id=SECOND)
    await press(hass, "0x01", entity_id="all")
    assert rig.writes == ["mc 01 01"]


@pytest.mark.real_time
async def test_the_card_is_served_and_told_what_a_set_has(
    hass,
    rig,
    hass_client,
    hass_ws_client,
    hass_read_only_user,
    hass_read_only_access_token,
):
    await rig.connect(TV("lc7d"), TV("signage", 2))
    entry = await rig.add_entry(1, "lc7d", favourites=[{"name": "A", "channel": "1"}])
    socket = await hass_ws_client(hass, hass_read_only_access_token)
    response = await (await hass_client()).get("/lg_serial/remote-card.js")
    assert "lg-serial-remote" in await response.text()

    async def ask(entity_id):
        await socket.send_json_auto_id(
            {"type": "lg_serial/remote", "entity_id": entity_id}
        )
        return await socket.receive_json()

    result = (await ask(PLAYER))["result"]
    assert (result["favourites"], result["max_volume"]) == (["A"], 100)
    assert {"menu", "home"} & set(result["keys"]) == {"menu"}
    # Favourites outlast a change to a model that has no tuner.
    await rig.add_entry(2, "signage", **entry.options)
    result = (await ask(SECOND))["result"]
    assert (result["favourites"], result["screen"]) == ([], "switch.tv_2_screen")
    assert {"menu", "guide", "channel_up"} & set(result["keys"]) == {"menu"}
    names = [{"source": "RGB", "name": "PC"}, {"source": "AV 1", "name": "av1"}]
    await rig.add_entry(3, source_names=names, hidden_sources=["HDMI 3"])
    result = (await ask("media_player.tv_3"))["result"]
    assert result["inputs"] == ["PC", "HDMI 1", "HDMI 2", "HDMI 4", "TV"]
    listed = rig.attr("source_list", "media_player.tv_3")
    assert result["rare_inputs"] == [n for n in listed if n not in result["inputs"]]
    await hass.config_entries.async_unload(entry.entry_id)
    for entity_id in (PLAYER, "media_player.nothing"):
        assert (await ask(entity_id))["error"]["code"] == "not_found"
    rig.expects_errors = True
    hass_read_only_user.mock_policy({})
    assert (await ask(SECOND))["error"]["code"] == "unauthorized"


@pytest.mark.real_time
async def test_inputs_that_only_keep_a_place_for_homekit_are_not_offered(
    hass, rig, hass_ws_client
):
    await rig.connect(TV("signage"))
    names = built_in_names(PROFILES["signage"])
    await rig.add_entry(
        1, "signage", source_names=names, built_in_order=True, voice_search=True
    )
    socket = await hass_ws_client(hass)
    await socket.send_json_auto_id({"type": "lg_serial/remote", "entity_id": PLAYER})
    result = (await socket.receive_json())["result"]
    offered, listed = result["inputs"] + result["rare_inputs"], rig.attr("source_list")
    assert listed[:14] == [name["name"] for name in names]
    places = [name for name in listed if name not in offered]
    assert len(places) == 8
    for name in places:
        with fails_with("unknown_source") as caught:
            await rig.call("select_source", source=name)
        named = caught.value.translation_placeholders["sources"]
        assert named == ", ".join(name for name in listed if name in offered)
    for name, results in ((places[0], 0), ("hdmi1", 1)):
        await socket.send_json_auto_id(
            {
                "type": "media_player/search_media",
                "entity_id": PLAYER,
                "search_query": name,
            }
        )
        found = (await socket.receive_json())["result"]["result"]
        assert [item["title"] for item in found].count(name) == results
    # With the set's own inputs hidden, the places would be all that is left.
    result, _ = await submit(hass, rig, hidden_sources=PROFILES["signage"].sources)
    assert result["errors"] == {"hidden_sources": "all_hidden"}


@pytest.mark.real_time
async def test_the_media_browser_gets_a_list_with_numbers(hass, rig, hass_ws_client):
    await rig.connect(TV())
    rows = [{"name": "BBC News", "channel": "231"}, {"name": "5", "channel": "5"}]
    await rig.add_entry(favourites=rows)
    socket = await hass_ws_client(hass)
    await socket.send_json_auto_id(
        {"type": "media_player/browse_media", "entity_id": PLAYER}
    )
    folder = (await socket.receive_json())["result"]
    assert folder["children_media_class"] == "track"
    assert [(c["title"], c["media_content_id"]) for c in folder["children"]] == [
        ("231 · BBC News", "BBC News"),
        ("5", "5"),
    ]


async def test_a_renamed_entity_goes_on_working(hass, rig, tv):
    er.async_get(hass).async_update_entity(PLAYER, new_entity_id="media_player.den")
    tv.set("xb", "91")
    await asyncio.sleep(3)
    assert rig.attr("source", "media_player.den") == "HDMI 2"
    await press(hass, "ok", entity_id="media_player.den")
    assert tv.done == ["mc 44"]


async def test_press_key_is_for_those_who_may_control(
    hass, rig, tv, hass_read_only_user
):
    context = Context(user_id=hass_read_only_user.id)
    await press(hass, "ok", context, entity_id="all")
    with pytest.raises(Unauthorized):
        await press(hass, "ok", context, entity_id=PLAYER)
    assert rig.writes == []
