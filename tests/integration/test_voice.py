"""Assist, Alexa, Google, HomeKit and their blueprints, through their real code."""

import asyncio
from unittest.mock import patch

import pytest

from homeassistant.components import conversation
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.components.homekit.accessories import HomeDriver, get_accessory
from homeassistant.components.homekit.const import EVENT_HOMEKIT_TV_REMOTE_KEY_PRESSED
from homeassistant.components.homekit.iidmanager import AccessoryIIDStorage
from homeassistant.components.homekit.type_remotes import REMOTE_KEYS
from homeassistant.core import Context
from homeassistant.helpers import (
    area_registry as ar,
    device_registry as dr,
    entity_registry as er,
)
from homeassistant.setup import async_setup_component
from simulator import TV
from tests.helpers.household import LIGHT, enable, use_blueprint
from tests.helpers.rig import PLAYER, REMOTE, fails_with

FAVOURITES = [
    {"name": "BBC One", "channel": "1"},
    {"name": "Channel 4", "channel": "104"},
]


@pytest.fixture
async def say(hass, rig):
    for domain in ("homeassistant", "conversation"):
        assert await async_setup_component(hass, domain, {})

    async def say(text, language="en"):
        result = await conversation.async_converse(
            hass, text, None, Context(), language
        )
        # Assist answers without waiting for the action.
        await asyncio.sleep(10)
        return result.response.speech["plain"]["speech"]

    return say


async def test_assist(say, rig):
    await rig.add_tv(TV(on=False))
    for sentence, frame in [
        ("turn on the LG TV", "ka 01 01"),
        ("set LG TV volume to 29 percent", "kf 01 1d"),
        ("turn LG TV volume up", "mc 01 02"),
        ("mute the LG TV", "ke 01 00"),
        ("unmute the LG TV", "ke 01 01"),
        ("turn off the LG TV screen", "kd 01 01"),
        ("turn on the LG TV screen", "kd 01 00"),
        ("turn off the LG TV", "ka 01 00"),
    ]:
        rig.cable.received.clear()
        answer = await say(sentence)
        assert rig.writes == [frame], (sentence, answer)


async def test_assist_dims_the_light_once_it_is_exposed(hass, say, rig, tv):
    lounge = ar.async_get(hass).async_get_or_create("Lounge").id
    dr.async_get(hass).async_update_device(
        rig.registered()[0].device_id, area_id=lounge
    )
    # The manual warns of this.
    await say("set LG TV backlight to 100")
    await enable(rig, LIGHT)
    assert "not exposed" in await say("set LG TV backlight to 100")
    await say("turn off the lights in the lounge")
    assert tv.done == ["kf 64"]

    async_expose_entity(hass, "conversation", LIGHT, True)
    for sentence, done in [
        ("set LG TV backlight to 100", ["mg 64"]),
        ("set LG TV backlight to 40 percent", ["mg 28"]),
        ("turn off the LG TV backlight", ["kd 01"]),
        ("turn on the LG TV backlight", ["kd 00"]),
        ("set LG TV volume to 29 percent", ["kf 1d"]),
        ("turn off the lights in the lounge", ["kd 01"]),
    ]:
        tv.done.clear()
        answer = await say(sentence)
        assert tv.done == done, (sentence, answer)

    apart = ar.async_get(hass).async_get_or_create("Picture").id
    er.async_get(hass).async_update_entity(LIGHT, area_id=apart)
    tv.done.clear()
    await say("turn off the lights in the lounge")
    assert tv.done == []


async def test_homekit_dims_the_light(hass, rig, tv):
    await enable(rig, LIGHT)
    await (iids := AccessoryIIDStorage(hass, "test")).async_initialize()
    # The driver is never started, so nothing is announced on the network.
    with patch("pyhap.accessory_driver.AccessoryDriver.persist"):
        driver = HomeDriver(
            hass, "test", "Bridge", "Bridge", iids, address="127.0.0.1", loop=hass.loop
        )
        lamp = get_accessory(hass, driver, hass.states.get(LIGHT), 1, {})
        driver.add_accessory(lamp)
    lamp.run()

    async def write(**values):
        characteristics = [
            {"aid": 1, "iid": getattr(lamp, f"char_{name}").to_HAP()["iid"], "value": v}
            for name, v in values.items()
        ]
        driver.set_characteristics({"characteristics": characteristics}, "phone")
        await asyncio.sleep(2)
        return lamp.char_on.value, lamp.char_brightness.value

    assert await write() == (True, 80)
    assert await write(on=True, brightness=33) == (True, 33)
    assert await write(on=False) == (False, 33)
    assert await write(on=True) == (True, 33)
    assert tv.done == ["mg 21", "kd 01", "kd 00"]
    await rig.call("turn_off")
    assert await write() == (False, 33)
    lamp.async_stop()


async def test_assist_blueprint(hass, say, rig):
    tv = await rig.add_tv(TV(on=False), favourites=FAVOURITES, tuner_standard="dvb")
    await use_blueprint(hass, rig, "assist_source_and_channel", media_player=PLAYER)
    for sentence, done, answer in [
        ("switch the TV to HDMI 2", ["ka 01", "xb 91"], "Switched to HDMI 2"),
        ("change TV to hdmi three", ["xb 92"], "Switched to HDMI 3"),
        ("switch the TV to channel 394", ["ma 018a10"], "Switched to 394"),
        ("tune the TV to BBC 1", ["ma 000110"], "Switched to BBC One"),
        ("switch the TV to channel four", ["ma 006810"], "Switched to Channel 4"),
        (
            "switch the TV to the moon",
            [],
            "The TV has no input or channel called the moon",
        ),
    ]:
        tv.done.clear()
        assert await say(sentence) == answer
        assert tv.done == done


async def test_assist_blueprint_admits_a_failure(hass, say, rig, tv):
    rig.expects_errors = True
    await use_blueprint(hass, rig, "assist_source_and_channel", media_player=PLAYER)
    answer = await say("switch the TV to channel 99999")
    assert answer == "The TV did not switch to 99999"
    assert rig.writes == []

    tv.usb_playback = True
    assert await say("switch the TV to HDMI 2") == "The TV did not switch to HDMI 2"
    tv.usb_playback = False
    assert await say("switch the TV to HDMI 2") == "Switched to HDMI 2"


@pytest.mark.parametrize("channel", ["30 dash 10", "30.10", "30-10"])
async def test_assist_blueprint_with_subchannels_and_no_favourites(
    hass, say, rig, channel
):
    await rig.add_tv("lc7d")
    await use_blueprint(hass, rig, "assist_source_and_channel", media_player=PLAYER)
    await say(f"switch the TV to channel {channel}")
    assert rig.writes == ["ma 01 00 00 1e 00 0a 22"]


async def test_homekit_blueprint(hass, rig, tv):
    await use_blueprint(hass, rig, "homekit_remote", media_player=PLAYER, remote=REMOTE)
    expected = {
        "arrow_up": "40", "arrow_down": "41", "arrow_left": "07", "arrow_right": "06",
        "select": "44", "back": "28", "exit": "5b", "information": "aa", "rewind": "8f",
        "fast_forward": "8e", "next_track": "00", "previous_track": "01",
    }  # fmt: skip
    assert {*expected, "play_pause"} == set(REMOTE_KEYS.values())
    for entity_id in (PLAYER, "media_player.another"):
        for key in expected:
            hass.bus.async_fire(
                EVENT_HOMEKIT_TV_REMOTE_KEY_PRESSED,
                {"entity_id": entity_id, "key_name": key},
            )
    await asyncio.sleep(3)
    assert tv.done == [f"mc {code}" for code in expected.values()]


async def test_alexa(hass, rig, hass_client):
    await rig.add_tv(favourites=FAVOURITES, no_volume_polling=True)
    assert await async_setup_component(hass, "alexa", {"alexa": {"smart_home": None}})
    client = await hass_client()

    async def ask(namespace, name, **payload):
        header = {
            "namespace": namespace,
            "name": name,
            "payloadVersion": "3",
            "messageId": "1",
        }
        directive = {"header": header, "payload": payload}
        if name != "Discover":
            directive["endpoint"] = {"endpointId": "media_player#lg_tv"}
        response = await client.post(
            "/api/alexa/smart_home", json={"directive": directive}
        )
        await asyncio.sleep(1)
        return (await response.json())["event"]

    found = (await ask("Alexa.Discovery", "Discover"))["payload"]["endpoints"]
    [player] = [item for item in found if item["endpointId"] == "media_player#lg_tv"]
    assert player["displayCategories"] == ["TV"]
    abilities = {item["interface"]: item for item in player["capabilities"]}
    assert {"Alexa.PowerController", "Alexa.Speaker", "Alexa.ChannelController"} < set(
        abilities
    )
    inputs = {item["name"] for item in abilities["Alexa.InputController"]["inputs"]}
    assert inputs >= {"TV", "CABLE", "HDMI 1", "HDMI 4"}

    await ask("Alexa.InputController", "SelectInput", input="HDMI 2")
    for channel, metadata in (({"number": "394"}, {}), ({}, {"name": "bbc one"})):
        await ask(
            "Alexa.ChannelController",
            "ChangeChannel",
            channel=channel,
            channelMetadata=metadata,
        )
    await ask("Alexa.ChannelController", "SkipChannels", channelCount=1)
    assert rig.writes == ["xb 01 91", "ma 01 01 8a 10", "ma 01 00 01 10", "mc 01 00"]
    await ask("Alexa.Speaker", "AdjustVolume", volume=10)
    assert rig.writes[-1] == "kf 01 1e"


async def test_google(hass, rig, hass_client):
    await rig.add_tv(no_volume_polling=True)
    config = {"google_assistant": {"project_id": "test"}}
    assert await async_setup_component(hass, "homeassistant", {})
    assert await async_setup_component(hass, "google_assistant", config)
    client = await hass_client()

    async def ask(intent, **payload):
        request = {"intent": f"action.devices.{intent}", "payload": payload}
        response = await client.post(
            "/api/google_assistant", json={"requestId": "1", "inputs": [request]}
        )
        await asyncio.sleep(1)
        return (await response.json())["payload"]

    [player] = [item for item in (await ask("SYNC"))["devices"] if item["id"] == PLAYER]
    assert player["type"] == "action.devices.types.TV"
    traits = {trait.rpartition(".")[2] for trait in player["traits"]}
    assert traits >= {"OnOff", "Volume", "InputSelector", "Channel"}

    for command, params in (
        ("SetInput", {"newInput": "HDMI 2"}),
        ("selectChannel", {"channelNumber": "394"}),
        ("volumeRelative", {"relativeSteps": 10}),
    ):
        execution = {"command": f"action.devices.commands.{command}", "params": params}
        await ask(
            "EXECUTE",
            commands=[{"devices": [{"id": PLAYER}], "execution": [execution]}],
        )
    assert rig.writes == ["xb 01 91", "ma 01 01 8a 10", "kf 01 1e"]


@pytest.mark.parametrize("entries", [[1], [0], [0, 1], [1, 0]], ids=str)
async def test_assist_has_a_level_to_add_to(say, rig, entries):
    await rig.connect(tv := TV())
    for set_id in entries:
        await rig.add_entry(set_id, no_volume_polling=True)
    await asyncio.sleep(3)
    await say(f"turn up {'TV 0' if 0 in entries else 'LG TV'} volume by 10 percent")
    assert tv.done == ["kf 1e"]


SEARCHABLE = {
    "voice_search": True,
    "source_names": [{"source": "HDMI 2", "name": "Games console"}],
    "hidden_sources": ["RGB"],
    "favourites": [
        {"name": "BBC One HD", "channel": "101"},
        {"name": "CBBC Two", "channel": "203"},
        {"name": "BBC Two England", "channel": "2"},
        {"name": "Das Erste", "channel": "11"},
        *FAVOURITES,
    ],
}


async def test_voice_search(say, rig):
    # Assist logs a search that finds nothing.
    rig.expects_errors = True
    tv = await rig.add_tv(TV(on=False), **SEARCHABLE)
    for sentence, language, done in [
        ("play RGB on the LG TV", "en", []),
        ("play channel 99999 on the LG TV", "en", []),
        ("play bbcone on the LG TV", "en", ["ka 01", "ma 000110"]),
        ("play BBC two on the LG TV", "en", ["ma 000210"]),
        ("play channel 12 on the LG TV", "en", ["ma 000c10"]),
        ("play channel 4 on the LG TV", "en", ["ma 006810"]),
        ("play games console on the LG TV", "en", ["xb 91"]),
        ("spiele Das Erste auf LG TV", "de", ["ma 000b10"]),
        ("spiele Kanal 12 auf LG TV", "de", ["ma 000c10"]),
    ]:
        tv.done.clear()
        answer = await say(sentence, language)
        assert tv.done == done, (sentence, answer)


async def test_a_search_for_nothing_finds_nothing(hass, rig):
    await rig.add_tv(**SEARCHABLE)
    found = await hass.services.async_call(
        "media_player",
        "search_media",
        {"entity_id": PLAYER, "search_query": " ? "},
        blocking=True,
        return_response=True,
    )
    assert found[PLAYER].result == []


async def test_voice_search_is_off_by_default(say, rig):
    tv = await rig.add_tv(favourites=FAVOURITES)
    await say("play BBC One on the LG TV")
    assert tv.done == []


async def test_voice_search_with_no_tuner(say, rig):
    rig.expects_errors = True
    tv = await rig.add_tv("signage", **SEARCHABLE)
    for name in ("BBC One", "channel 12", "games console"):
        await say(f"play {name} on the LG TV")
    assert tv.done == ["xb 91"]


async def test_a_channel_that_cannot_exist_does_not_start_the_set(rig):
    await rig.add_tv(TV(on=False), voice_search=True)
    with fails_with("bad_channel"):
        await rig.call("play_media", media_content_type="channel", media_content_id="x")
    assert rig.writes == []


LINE_UP = [
    "RTLZWEI", "RTL Television", "Super RTL", "SAT.1 Gold", "SAT.1", "Great! Action",
    "Canal+", "Canal", "ITV+1", "ITV1", "Télé Première", "A&E", "Crime and Law",
    "#Vamos", "Drama.TV",
]  # fmt: skip
SAID = {
    "RTL": "RTL Television", "RTL zwei": "RTLZWEI", "Sat 1": "SAT.1", "sat eins": None,
    "Great Action": "Great! Action", "canal plus": "Canal+", "Canal más": "Canal+",
    "canal": "Canal", "ITV plus 1": "ITV+1", "ITV 1": "ITV1",
    "tele premiere": "Télé Première",
    "A and E": "A&E", "A und E": "A&E", "a y e": "A&E", "A et E": "A&E",
    "A en E": "A&E", "AE": "A&E", "crime & law": "Crime and Law", "vamos": "#Vamos",
    "drama punkt tv": "Drama.TV", "zwe": "RTLZWEI",
}  # fmt: skip


async def test_a_name_is_found_as_it_is_spoken(hass, rig):
    favourites = [{"name": name, "channel": str(n)} for n, name in enumerate(LINE_UP)]
    tv = await rig.add_tv(favourites=favourites, voice_search=True)
    for said, name in SAID.items():
        data = {"entity_id": PLAYER, "search_query": said}
        found = await hass.services.async_call(
            "media_player", "search_media", data, True, return_response=True
        )
        assert next((item.title for item in found[PLAYER].result), None) == name, said
    await rig.call("play_media", media_content_type="channel", media_content_id="Sat 1")
    assert tv.done == ["ma 000410"]
