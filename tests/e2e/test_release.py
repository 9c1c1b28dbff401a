"""From the zip to a restart, as a stranger would go."""

import subprocess

from playwright.sync_api import expect
import pytest

from tests.helpers import ser2net
from tools.instance import wait_for
from tools.simulator_process import simulator

from .checks import PLAYER, arrives, attribute, complaints
from .ui import fill

INTEGRATION_PAGE = "config/integrations/integration/lg_serial"


@pytest.fixture
def tv(tmp_path):
    with simulator(tmp_path, "lu64:1") as running:
        yield running


def add_the_set(ui, tv):
    ui.open("config/integrations/dashboard/add?domain=lg_serial")
    ui.click("OK")
    ui.sees("Connect an LG set", "port")
    ui.enter_port("/dev/no-such-port", 1)
    ui.sees("There is no such port", "missing-port")

    tv.type("1 ignore ka kl")
    ui.enter_port(f" {tv.device} ", 1)
    ui.sees("Looking for the set", "progress")
    ui.sees("needs a crossed (null modem) cable", "silence")
    tv.type("1 ignore")
    ui.click("Submit")

    ui.sees("TV of 2014 or later", "model")
    ui.page.locator("ha-selector-select").click()
    ui.page.get_by_text("TV for hotels").last.click()
    ui.click("Submit")
    ui.sees("add the card", "created")
    assert all(frame.endswith(" ff") for frame in tv.received())


def use_the_controls(ui, tv, home):
    wait_for(
        lambda: home.api("states/number.lg_tv_contrast")["state"] == "85",
        "the settings",
    )
    ui.open(f"config/devices/device/{home.render(f"device_id('{PLAYER}')")}")
    ui.sees("Colour temperature", "device")
    ui.sees(f"Set ID 1, {tv.device}")
    ui.sees("TV for hotels")
    ui.row("toggle", "Screen").locator("ha-entity-toggle").click()
    arrives(tv, "kd 01 01")
    ui.row("number", "Backlight").locator("ha-slider").click()
    arrives(tv, "mg 01 3[1-3]")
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
    ui.sees("Options for LG TV", "options")
    ui.sees("Give inputs your own names")
    ui.sees("Name channels")
    ui.page.get_by_text("Advanced", exact=True).click()
    ui.sees("Add inputs that")
    ui.page.get_by_text("Tuner standard").scroll_into_view_if_needed()
    ui.sees("Tuner standard", "advanced-options")

    lists, form = ui.page.locator("ha-selector-object"), ui.page.locator("dialog-form")
    lists.last.get_by_role("button", name="Add").click()
    fill(form.get_by_role("textbox", name="Name"), "News")
    fill(form.get_by_role("textbox", name="Channel number"), "231")
    form.locator("ha-selector-select").click()
    ui.sees("Pick it in the media browser", "favourite")
    form.get_by_text("Digital cable").click()
    form.get_by_role("button", name="Add").click()
    expect(form.get_by_role("textbox")).to_have_count(0)

    lists.first.get_by_role("button", name="Add").click()
    form.locator("ha-selector-select").click()
    form.get_by_text("HDMI 2").last.click()
    fill(form.get_by_role("textbox", name="Name"), "hdmi 1")
    ui.sees("Alexa knows only standard names", "input-name")
    form.get_by_role("button", name="Add").click()
    expect(form.get_by_role("textbox")).to_have_count(0)
    ui.click("Submit")
    ui.sees("is used twice", "bad-option")

    lists.first.get_by_role("button", name="Edit").click()
    fill(form.get_by_role("textbox", name="Name"), "Console")
    ui.click("Save")
    expect(form.get_by_role("textbox")).to_have_count(0)
    paste = ui.page.get_by_role("textbox", name="Paste favourites")
    fill(paste, "Name, Number\nBBC One, 1\nBBC Two")
    ui.click("Submit")
    ui.sees('cannot be used: "BBC Two"', "bad-line")
    expect(ui.page.get_by_text("cannot be used")).to_be_in_viewport()
    fill(paste, paste.input_value() + " 2")
    ui.click("Submit")
    ui.sees("Options successfully saved")
    wait_for(lambda: attribute(home, "source") == "Console", "the new name")

    ui.open(f"media-browser/{PLAYER}")
    ui.sees("BBC Two", "media-browser")
    ui.page.get_by_role("listitem").filter(has_text="231 · News").click()
    arrives(tv, "ma 01 00 e7 90")


def move_to_a_bridge(ui, home, url):
    ui.open(INTEGRATION_PAGE)
    ui.page.locator("ha-config-entry-row").get_by_role(
        "button", name="Menu"
    ).first.click()
    ui.click("Reconfigure", "menuitem")
    ui.sees("Change the connection", "reconfigure")
    ui.enter_port(url, 1)
    ui.sees("TV for hotels")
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

    # One button has never been used.
    wait_for(lambda: len(now := snapshot(home)) - len(known(now)) == 1, "all settings")
    before = snapshot(home)
    home.stop()
    home.start()
    wait_for(lambda: snapshot(home) == before, "everything to be as it was")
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
