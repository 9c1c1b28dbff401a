"""The docs say what the code does."""

import asyncio
import json
import re

import pytest
from pytest_homeassistant_custom_component.common import async_mock_service
import yaml

from custom_components.lg_serial.protocol import PROFILES
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from simulator import TV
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
    [example] = [item for item in EXAMPLES if "automation" in item]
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
