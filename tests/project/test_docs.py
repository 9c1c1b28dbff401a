"""The docs say what the code does."""

import asyncio
from datetime import datetime
import json
import re
from unittest.mock import patch

import pytest
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_mock_service,
)
import yaml

from custom_components.lg_serial.protocol import PROFILES
from homeassistant.components import conversation
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.const import __short_version__
from homeassistant.core import Context
from homeassistant.helpers import (
    device_registry as dr,
    entity_registry as er,
    label_registry as lr,
)
from homeassistant.setup import async_setup_component
from simulator import TV
from tests.helpers.household import in_standby, install_blueprints
from tests.helpers.rig import PLAYER, SECOND
from tools import model_tables
from tools.package import INTEGRATION, ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])


def examples(page):
    text = (ROOT / "docs" / page).read_text()
    return [*map(yaml.safe_load, re.findall(r"```yaml\n(.*?)```", text, re.DOTALL))]


EXAMPLES = examples("automations.md")
SCRIPTS = {
    name: script for item in EXAMPLES for name, script in item.get("script", {}).items()
}
EXPECTED = {
    "film": ["ka 01", "xb 91", "mg 28"],
    "radio": ["ma 02bc20", "kd 01"],
    "third_menu_item": ["mc 43", "mc 41", "mc 41", "mc 44"],
    "read_treble": [],
}


def test_model_tables_are_current():
    assert model_tables.PAGE.read_text() == model_tables.render(), (
        "run scripts/model-tables"
    )
    assert model_tables.MODELS_PAGE.read_text() == model_tables.render_models()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()
    ):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            slugs = [re.sub(r"[^\w -]", "", h.lower()) for h in headings]
            assert anchor in [slug.replace(" ", "-") for slug in slugs]


def test_every_option_is_documented():
    step = json.loads((INTEGRATION / "translations/en.json").read_text())["options"][
        "step"
    ]["init"]
    reference = (ROOT / "docs/reference.md").read_text()
    for label in (step["data"] | step["sections"]["advanced"]["data"]).values():
        assert f"| {label} |" in reference


def test_every_basic_key_is_documented():
    section = (ROOT / "docs/dashboard.md").read_text().partition("## Key names")[2]
    named = set(re.findall(r"`(\w+)`", section)) | {*"12345678", "hdmi_2", "hdmi_3"}
    assert set(PROFILES["generic"].keys) <= named <= set(PROFILES["webos"].keys)


@pytest.mark.parametrize("name", SCRIPTS)
async def test_script_example(hass, rig, name):
    tv = await rig.add_tv(TV(on=name != "film"))
    notes = async_mock_service(hass, "persistent_notification", "create")
    assert await async_setup_component(
        hass, "script", {"script": {name: SCRIPTS[name]}}
    )
    await hass.services.async_call("script", name, blocking=True)
    assert tv.done == EXPECTED[name]
    assert [note.data["message"] for note in notes] == ["Treble is 50"] * (
        name == "read_treble"
    )


async def test_trigger_example(hass, rig):
    example = EXAMPLES[-1]
    await rig.add_tv(TV(on=False))
    packets = async_mock_service(hass, "wake_on_lan", "send_magic_packet")
    assert await async_setup_component(hass, "automation", example)
    await rig.call("turn_on")
    await asyncio.sleep(1)
    assert len(packets) == 1
    assert rig.writes == []


async def test_scene_example(hass, rig, tv):
    assert await async_setup_component(hass, "scene", *examples("scenes.md"))
    await hass.async_block_till_done()
    await rig.call("turn_on", "scene.cinema")
    assert tv.done == ["ka 01", "xb 91", "mg 0a"]


async def test_wall_example(hass, rig):
    [example] = examples("video-walls.md")
    sets = [TV("signage", n) for n in range(2, 6)]
    await rig.connect(*sets)
    await rig.restart_with(sets)
    names = example["script"]["wall"]["sequence"][0]["data"]["displays"]
    for tv, name in zip(sets, names, strict=True):
        er.async_get(hass).async_update_entity(
            f"media_player.tv_{tv.set_id}", new_entity_id=name
        )
    assert await async_setup_component(hass, "script", example)
    await hass.services.async_call("script", "wall", blocking=True)
    assert [tv.done for tv in sets] == [
        ["dd 22", f"di 0{tile}", "dj 01"] for tile in range(1, 5)
    ]


@pytest.fixture
def no_schedule():
    """Keep time triggers from firing, whatever the real time of day is."""
    with patch("homeassistant.helpers.event._TrackPointUTCTime"):
        yield


def at(time):
    """Make time conditions see this time of day."""
    now = datetime.fromisoformat(f"2027-01-04 {time}Z")
    return patch("homeassistant.util.dt.now", return_value=now)


async def run(hass, name):
    """Run an automation as if one of its triggers had fired."""
    data = {"entity_id": f"automation.{name}", "skip_condition": False}
    await hass.services.async_call("automation", "trigger", data, blocking=True)


async def test_blueprint_examples(hass, rig, no_schedule):
    [example] = [item for item in EXAMPLES if "use_blueprint" in str(item)]
    tv = await rig.add_tv(in_standby())
    await install_blueprints(hass, rig)
    hass.states.async_set("sun.sun", "above_horizon")
    assert await async_setup_component(hass, "automation", example)
    with at("21:00"):
        await run(hass, "bedtime_lock")
        hass.states.async_set("sun.sun", "below_horizon")
        await asyncio.sleep(5)
        assert rig.writes == []
        tv.switch(on=True)
        await asyncio.sleep(30)
    assert set(tv.done) == {"km 01", "mg 1e"}
    tv.done.clear()
    with at("07:00"):
        await run(hass, "bedtime_lock")
        hass.states.async_set("sun.sun", "above_horizon")
        await asyncio.sleep(5)
    assert tv.done == ["km 00", "mg 5a"]


@pytest.fixture
async def bar(hass, rig, no_schedule):
    """Set up three sets in standby, labelled as the page says, and its examples."""
    sets = [in_standby("webos", set_id) for set_id in (1, 2, 3)]
    await rig.connect(*sets)
    await rig.restart_with(sets)
    await asyncio.sleep(5)
    label = lr.async_get(hass).async_create("Bar").label_id
    for tv in sets:
        for entity in rig.registered(tv.set_id):
            if entity.translation_key in (
                "tv",
                "backlight",
                "remote_lock",
                "start_failed",
            ):
                er.async_get(hass).async_update_entity(entity.entity_id, labels={label})
    config = {"automation": [], "script": {}}
    for example in examples("many-sets.md"):
        config["automation"] += example.get("automation", [])
        config["script"] |= example.get("script", {})
    for domain in config:
        assert await async_setup_component(hass, domain, config)
    return sets


@pytest.mark.parametrize("dead", [(), (1, 3)], ids=str)
async def test_a_day_in_the_bar(hass, rig, bar, dead):
    rig.expects_errors = bool(dead)
    notes = async_mock_service(hass, "persistent_notification", "create")
    for tv in bar:
        tv.wakes_by_serial = tv.set_id not in dead
    for name in ("open_the_bar", "morning_report", "close_the_bar"):
        await run(hass, name)
    for tv in bar:
        day = ["ka 01", "xb 91", "mg 5a", "km 01", "km 00", "ka 00"]
        assert tv.set_id in dead or tv.done == day
    assert [note.data["message"] for note in notes] == [
        "These sets did not come on: LG TV, TV 3"
    ] * bool(dead)


async def test_keeping_a_panel_on(hass, rig, bar):
    for time, done in (("23:30", []), ("12:00", ["ka 01"]), ("12:05", ["ka 01"])):
        with at(time):
            await run(hass, "keep_the_panel_on")
        await asyncio.sleep(30)
        assert bar[0].done == done


async def test_one_channel_and_one_input_for_all(hass, rig, bar):
    await run(hass, "open_the_bar")
    MockConfigEntry(
        domain="group",
        title="Bar sets",
        options={
            "group_type": "media_player",
            "name": "Bar sets",
            "entities": hass.states.async_entity_ids("media_player"),
            "hide_members": False,
        },
    ).add_to_hass(hass)
    assert await async_setup_component(hass, "group", {})
    await asyncio.sleep(1)
    for name in ("match_day", "show_the_menu"):
        await hass.services.async_call("script", name, blocking=True)
    await asyncio.sleep(5)
    assert [tv.done[4:] for tv in bar] == [["ma 006510", "xb 92"]] * 3


async def test_a_devices_label_reaches_the_screen_and_not_the_lock(hass, rig, tv):
    label = lr.async_get(hass).async_create("Bar").label_id
    dr.async_get(hass).async_update_device(
        rig.registered()[0].device_id, labels={label}
    )
    await hass.services.async_call("switch", "turn_off", {"label_id": label}, True)
    await hass.services.async_call(
        "number", "set_value", {"label_id": label, "value": 9}, True
    )
    assert tv.done == ["kd 01"]


async def test_home_theatre_example(hass, rig):
    for domain in ("homeassistant", "conversation"):
        assert await async_setup_component(hass, domain, {})
    assert await async_setup_component(
        hass, "media_player", *examples("home-theatre.md")
    )
    # A second simulated set stands in for the receiver.
    await rig.connect(tv := in_standby(), receiver := in_standby("webos", 2))
    await rig.add_entry(1, soundbar=True)
    await rig.add_entry(2)
    er.async_get(hass).async_update_entity(
        SECOND, new_entity_id="media_player.receiver"
    )
    hass.states.async_set("media_player.webos_tv", "unavailable")
    await asyncio.sleep(5)

    family = "media_player.television"
    assert rig.state(family) == "off"
    await rig.call("turn_on", family)
    await rig.call("select_source", family, source="HDMI 2")
    await rig.call("volume_set", family, volume_level=0.3)
    await rig.call("volume_mute", family, is_volume_muted=True)
    for action in ("volume_up", "volume_down", "media_pause"):
        await rig.call(action, family)
    await asyncio.sleep(5)
    assert (rig.attr("source", family), rig.attr("volume_level", family)) == (
        "HDMI 2",
        0.3,
    )
    hass.states.async_set("media_player.webos_tv", "playing")
    await asyncio.sleep(1)
    assert rig.state(family) == "playing"

    async def error_of(sentence):
        result = await conversation.async_converse(
            hass, sentence, None, Context(), "en"
        )
        await asyncio.sleep(1)
        return result.response.error_code

    for entity_id in (PLAYER, family):
        async_expose_entity(hass, "conversation", entity_id, True)
    assert await error_of("turn television volume up") is None
    assert await error_of("set LG TV volume to 30 percent") == "no_valid_targets"
    takes_steps = await error_of("turn LG TV volume up") is None
    assert takes_steps == (__short_version__ != "2026.10")
    await asyncio.sleep(5)
    await rig.call("turn_off", family)
    await asyncio.sleep(1)
    assert rig.state(family) == "off"
    assert tv.done == ["ka 01", "xb 91", "mc ba", *["mc 02"] * takes_steps, "ka 00"]
    assert receiver.done == [
        "ka 01",
        "kf 1e",
        "ke 00",
        "mc 02",
        "mc 03",
        "mc 02",
        "ka 00",
    ]
