"""From the zip to a restart, as a stranger would go."""

import os
import re
import shutil
import subprocess

from playwright.sync_api import expect, sync_playwright
import pytest

from tests.helpers import ser2net
from tools.instance import Instance, wait_for
from tools.package import ROOT
from tools.simulator_process import simulator

from .ui import SCREENSHOTS, UI

PLAYER = "media_player.lg_tv"
INTEGRATION_PAGE = "config/integrations/integration/lg_serial"


@pytest.fixture
def tv(tmp_path):
    with simulator(tmp_path, "lu64:1") as running:
        yield running


@pytest.fixture
def home(tmp_path):
    """Install by the README's own commands, and start Home Assistant."""
    instance = Instance(
        os.environ["HASS_PYTHON"], tmp_path / "config", ser2net.free_port()
    )
    install = re.search(
        r"```sh\n(scripts/package\n.*?)```", (ROOT / "README.md").read_text(), re.DOTALL
    )
    commands = install[1].replace("/config", str(instance.folder))
    subprocess.run(["bash", "-ec", commands], cwd=ROOT, check=True)
    try:
        instance.start()
        yield instance
    finally:
        instance.stop()


@pytest.fixture
def ui(home):
    shutil.rmtree(SCREENSHOTS, ignore_errors=True)
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--disable-background-networking"],
        )
        page = browser.new_page(
            viewport={"width": 1300, "height": 1300}, locale="en-GB"
        )
        yield UI(page, home.url)
        page.screenshot(path=SCREENSHOTS / "last.png")


def attribute(home, name):
    return home.api(f"states/{PLAYER}")["attributes"].get(name)


def arrives(tv, pattern):
    wait_for(
        lambda: any(re.fullmatch(pattern, frame) for frame in tv.received()),
        pattern,
        30,
    )


def add_the_set(ui, tv):
    ui.open("config/integrations/dashboard/add?domain=lg_serial")
    ui.click("OK")
    ui.sees("Connect an LG set", "port")
    ui.enter_port("/dev/no-such-port", 1)
    ui.sees("There is no such port", "missing-port")

    tv.type("1 ignore ka")
    ui.enter_port(f" {tv.device} ", 1)
    ui.sees("Looking for the set", "progress")
    ui.sees("Use a crossed (null modem) cable", "silence")
    tv.type("1 ignore")
    ui.page.get_by_text("Test again").click()
    ui.click("Submit")

    ui.sees("Consumer TV from 2014 onwards", "model")
    ui.page.locator("ha-selector-select").click()
    ui.page.get_by_text("43LU64 and similar").last.click()
    ui.click("Submit")
    ui.sees("Name and assign", "created")
    assert all(frame.endswith(" ff") for frame in tv.received())


def use_the_controls(ui, tv, home):
    wait_for(
        lambda: home.api("states/number.lg_tv_contrast")["state"] == "85",
        "the settings",
    )
    ui.open(f"config/devices/device/{home.render(f"device_id('{PLAYER}')")}")
    ui.sees("Colour temperature", "device")
    ui.row("toggle", "Screen").locator("ha-entity-toggle").click()
    arrives(tv, "kd 01 01")
    ui.row("number", "Backlight").locator("ha-slider").click()
    arrives(tv, "mg 01 3[1-3]")
    ui.row("number", "Equalizer 1").locator("ha-slider").click()
    arrives(tv, "jv 01 0a")
    ui.page.locator("hui-select-entity-row").filter(has_text="Aspect ratio").locator(
        "ha-select"
    ).click()
    ui.sees("Cinema zoom 1", "aspect-ratio")
    ui.page.get_by_text("Just scan").click()
    arrives(tv, "kc 01 09")

    tv.type("1 usb")
    ui.row("toggle", "Remote lock").locator("ha-entity-toggle").click()
    ui.sees("LG TV refused the command", "refused")
    tv.type("1 usb")

    tv.type("1 xb 40")
    wait_for(lambda: attribute(home, "source") == "Component 1", "the set's own change")
    ui.page.locator("hui-media-player-entity-row state-badge").click()
    dialog = ui.page.locator("ha-more-info-dialog")
    dialog.locator("ha-slider").click()
    arrives(tv, "kf 01 3[1-3]")
    dialog.get_by_role("button", name="Source").click()
    ui.sees("HDMI 2", "player")
    dialog.get_by_text("HDMI 2").click()
    arrives(tv, "xb 01 91")


def change_the_options(ui, tv, home):
    ui.open(INTEGRATION_PAGE)
    ui.sees("LG TV", "integration")
    ui.click("Configure")
    ui.sees("Sound goes to a soundbar", "options")
    ui.page.get_by_text("Advanced", exact=True).click()
    ui.page.get_by_text("Tuner standard").scroll_into_view_if_needed()
    ui.sees("Tuner standard", "advanced-options")

    lists, form = ui.page.locator("ha-selector-object"), ui.page.locator("dialog-form")
    lists.nth(1).get_by_role("button", name="Add").click()
    form.get_by_role("textbox", name="Name").fill("News")
    form.get_by_role("textbox", name="Channel number").fill("231")
    form.locator("ha-selector-select").click()
    ui.sees("Pick it in the media browser", "favourite")
    form.get_by_text("Digital cable").click()
    form.get_by_role("button", name="Add").click()
    expect(form.get_by_role("textbox")).to_have_count(0)

    lists.first.get_by_role("button", name="Add").click()
    form.locator("ha-selector-select").click()
    form.get_by_text("HDMI 2").last.click()
    form.get_by_role("textbox", name="Name").fill("hdmi 1")
    ui.sees("Alexa knows only standard names", "input-name")
    form.get_by_role("button", name="Add").click()
    expect(form.get_by_role("textbox")).to_have_count(0)
    ui.click("Submit")
    ui.sees("is used twice", "bad-option")

    lists.first.get_by_role("button", name="Edit").click()
    form.get_by_role("textbox", name="Name").fill("Console")
    ui.click("Save")
    expect(form.get_by_role("textbox")).to_have_count(0)
    ui.click("Submit")
    ui.sees("Options successfully saved")
    wait_for(lambda: attribute(home, "source") == "Console", "the new name")

    ui.open(f"media-browser/{PLAYER}")
    ui.sees("News", "media-browser")
    card = ui.page.locator("ha-media-player-browse .child")
    card.hover()
    card.get_by_role("button", name="Play").click()
    arrives(tv, "ma 01 00 e7 90")


def move_to_a_bridge(ui, home, url):
    ui.open(INTEGRATION_PAGE)
    ui.page.locator("ha-config-entry-row").get_by_role(
        "button", name="Menu"
    ).first.click()
    ui.click("Reconfigure", "menuitem")
    ui.sees("Change the connection", "reconfigure")
    ui.enter_port(url, 1)
    ui.sees("43LU64 and similar")
    ui.click("Submit")
    ui.sees("Reconfiguration was successful", "reconfigured")
    wait_for(lambda: attribute(home, "source") == "HDMI 1", "the other set's input")


def snapshot(home):
    entities = home.render("integration_entities('lg_serial')")
    states = {entity_id: home.api(f"states/{entity_id}") for entity_id in entities}
    return {key: (state["state"], state["attributes"]) for key, state in states.items()}


def test_release(tmp_path, tv, home, ui):
    add_the_set(ui, tv)
    use_the_controls(ui, tv, home)
    change_the_options(ui, tv, home)

    def known(states):
        return {key for key, (state, _) in states.items() if state != "unknown"}

    # Three buttons and four equalizer bands have never been used.
    wait_for(lambda: len(now := snapshot(home)) - len(known(now)) == 7, "all settings")
    before = snapshot(home)
    home.stop()
    home.start()
    wait_for(lambda: snapshot(home) == before, "everything to be as it was")
    assert before["number.lg_tv_equalizer_1"][0] == "10"
    ui.open(f"config/devices/device/{home.render(f"device_id('{PLAYER}')")}")
    ui.sees("Just scan", "after-restart")

    # This release's serialx is newer than the one that the other tests use.
    (folder := tmp_path / "bridged").mkdir()
    with simulator(folder, "lu64:1") as bridged:
        command, url = ser2net.prepare(folder, "rfc2217", bridged.device)
        with subprocess.Popen(command) as bridge:
            try:
                move_to_a_bridge(ui, home, url)
                home.stop()
            finally:
                bridge.kill()

    assert complaints(home.log.read_text()) == []


def complaints(log):
    """Return the log's entries about us, or about blocking or deprecated calls."""
    entries = re.split(r"^(?=\d{4}-\d\d-\d\d )", log, flags=re.MULTILINE)
    expected = ("We found a custom integration", "LG TV refused the command")
    # The environment's own path, which is in every traceback, has "/lg_serial/" in it.
    ours = r"(?<!/)lg_serial|custom_components|serialx|LG.TV|blocking call|deprecat"
    return [
        entry
        for entry in entries
        if re.search(ours, entry, re.IGNORECASE)
        and not any(text in entry for text in expected)
    ]
