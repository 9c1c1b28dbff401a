"""The docs say what the code does."""

import asyncio
import json
import re

import pytest
from pytest_homeassistant_custom_component.common import async_mock_service
import yaml

from homeassistant.setup import async_setup_component
from simulator import TV
from tools import dashboard, model_tables
from tools.package import INTEGRATION, ROOT

PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")])
EXAMPLES = [
    yaml.safe_load(block)
    for block in re.findall(
        r"```yaml\n(.*?)```", (ROOT / "docs/automations.md").read_text(), re.DOTALL
    )
]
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


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text()
    ):
        target = page.parent / path if path else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_every_option_is_documented():
    step = json.loads((INTEGRATION / "translations/en.json").read_text())["options"][
        "step"
    ]["init"]
    reference = (ROOT / "docs/reference.md").read_text()
    for label in (step["data"] | step["sections"]["advanced"]["data"]).values():
        assert f"| {label} |" in reference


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


async def test_the_dashboard_is_the_demos_and_fits_any_tv(hass, rig):
    assert dashboard.PAGE.read_text() == dashboard.render(), "run scripts/model-tables"
    block = re.search(r"```yaml\n(.*?)```", dashboard.render(), re.DOTALL)[1]
    assert yaml.safe_load(block) == dashboard.build(dashboard.EXAMPLE)
    await rig.add_tv("generic")
    assert all(map(hass.states.get, dashboard.EXAMPLE))
    keys = re.findall(r"command: '?(\w+)", block)
    await rig.call("send_command", "remote.lg_tv", command=keys)
    assert len(rig.writes) == len(keys) == 17
