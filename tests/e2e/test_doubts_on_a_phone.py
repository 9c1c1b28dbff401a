"""The forms for a set that is silent or busy, at the size of a phone."""

from contextlib import ExitStack

from playwright.sync_api import expect
import pytest

from tools.simulator_process import simulator

from .test_card_by_touch import PHONE


@pytest.fixture
def plug(tmp_path):
    """Return a way to start a cable, whose sets are silent in standby."""
    with ExitStack() as cables:

        def plug(name, *sets):
            (folder := tmp_path / name).mkdir()
            options = "--silent-standby", "--hide-reads"
            return cables.enter_context(simulator(folder, *sets, *options))

        yield plug


def add(ui, cable, set_id):
    ui.open("config/integrations/dashboard/add?domain=lg_serial")
    ui.click("OK")
    ui.enter_port(cable.device, set_id)


def reconfigure(ui, cable, set_id):
    ui.open("config/integrations/integration/lg_serial")
    row = ui.page.locator("ha-config-entry-row").first
    row.get_by_role("button", name="Menu").first.click()
    ui.click("Reconfigure", "menuitem")
    ui.enter_port(cable.device, set_id)


def is_in_view(ui, text, screen):
    ui.sees(text, screen)
    expect(ui.page.get_by_text(text).first).to_be_in_viewport()


def test_doubts_on_a_phone(plug, home, ui):
    ui.page.set_viewport_size(PHONE)
    bar, hall = plug("bar", "webos:2"), plug("hall", "webos:2", "webos:3:off")

    bar.type("2 usb")
    add(ui, bar, 1)
    is_in_view(ui, "did answer on this cable: 2", "other-id")
    ui.click("Submit")
    is_in_view(ui, "refuses the questions", "playing")
    bar.type("2 usb")
    ui.click("Submit")
    ui.sees("TV of 2014 or later")
    ui.click("Submit")
    ui.sees("add the card")

    reconfigure(ui, bar, 1)
    is_in_view(ui, "Set ID 1 did not answer", "silent-id")

    # To Home Assistant, set 2 has now been rewired to a cable whose set 3 sleeps.
    bar.type("2 off")
    step = home.flow("lg_serial", {"device": hall.device, "set_id": 3})
    home.submit(step, {"set_id": 3, "model": "webos"})
    reconfigure(ui, hall, 2)
    ui.sees("Confirm the model")
    ui.click("Submit")
    is_in_view(ui, "could not be found", "unsure")
    ui.click("Submit")
    is_in_view(ui, "so nothing was changed", "unsure-again")

    bar.type("unplug")
    ui.open("config/repairs")
    ui.page.get_by_text("is missing").click(force=True)
    ui.type_port(hall.device)
    ui.click("Submit")
    is_in_view(ui, "No answer came from LG TV 3", "repair")
    ui.page.get_by_text("Move every set of the old port").click()
    ui.click("Submit")
    ui.sees("The issue is repaired")

    den, study = plug("den", "webos:1"), plug("study", "webos:1")
    home.flow("lg_tv_rs232", {"device": den.device, "set_id": 1})
    add(ui, study, 1)
    ui.sees("Confirm the model")
    ui.click("Submit")
    is_in_view(ui, "The built-in entry has port", "take-over")
    expect(ui.page.get_by_role("switch", name="This is another set")).to_be_checked()
