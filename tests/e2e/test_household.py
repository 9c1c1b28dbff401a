"""A whole cable in one flow, and what the automation and scene editors save."""

import pytest

from tools.instance import wait_for
from tools.simulator_process import simulator

from .checks import PLAYER, arrives, attribute, complaints
from .ui import fill


@pytest.fixture
def cable(tmp_path):
    sets = ("webos:1", "signage:2", "signage:3", "lc7d:4")
    with simulator(tmp_path, *sets, "--start-time", "2") as running:
        yield running


def add_the_cable(ui, cable, home):
    ui.open("config/integrations/dashboard/add?domain=lg_serial")
    ui.click("OK")
    ui.enter_port("COM3", 1)
    ui.sees("a port name from Windows", "windows-port")
    ui.enter_port(f'"{cable.device}/"', 1)
    ui.sees("Look for more sets on this cable", "model")
    ui.page.locator("ha-selector-boolean ha-switch").click()
    ui.click("Submit")
    ui.sees("Searching the cable", "searching")
    ui.sees("ID 3: Signage from 2011", "found")
    ui.page.get_by_text("ID 4: TV of 2007").click()
    ui.click("Submit")
    ui.sees("Name and assign")
    entities = home.render("integration_entities('lg_serial')")
    assert sorted(e for e in entities if e.startswith("media_player")) == [
        PLAYER,
        f"{PLAYER}_2",
        f"{PLAYER}_3",
    ]
    assert all(frame.endswith(" ff") for frame in cable.received())


def save(ui):
    ui.click("Save")
    fill(ui.page.get_by_role("textbox", name="Name*"), "Evening")
    ui.click("Save")


def build_an_automation(ui, cable, home):
    sidebar = ui.page.locator("ha-automation-sidebar")
    ui.open("config/automation/edit/new")
    ui.add_to_automation("trigger", "Set is requested to turn on")
    ui.pick("Add target", "LG TV Media")

    ui.add_to_automation("action", "Send command")
    ui.pick("Add target", "LG TV Media")
    fill(sidebar.get_by_role("textbox").nth(0), "mc")
    fill(sidebar.get_by_role("textbox").nth(1), "08")

    ui.add_to_automation("action", "Join video wall")
    ui.pick("Select an entity", "LG TV 3")
    ui.pick("Add entity", "LG TV 2")
    fill(sidebar.get_by_role("spinbutton"), "2")
    ui.sees("Hides the part of the picture", "join-wall")

    ui.add_to_automation("action", "Leave video wall")
    ui.pick("Add target", "LG TV 2 Media")
    save(ui)
    wait_for(
        lambda: home.api("states/automation.evening")["state"] == "on", "the save", 30
    )

    cable.type("1 ka 00")
    wait_for(lambda: home.api(f"states/{PLAYER}")["state"] == "off", "standby")
    home.api("services/media_player/turn_on", {"entity_id": PLAYER})
    for frame in ("mc 01 08", "di 03 01", "di 02 02", "dd 02 00"):
        arrives(cable, frame)
    assert "ka 01 01" not in cable.received()


def build_a_scene(ui, cable, home):
    def backlight_is(value):
        return home.api("states/number.lg_tv_backlight")["state"] == value

    cable.type("1 xb 91")
    cable.type("1 mg 0a")
    wait_for(lambda: backlight_is("10"), "the picture of HDMI 2")
    ui.open("config/scene/edit/new")
    ui.pick("Add a device Select a device", "LG TV(?! \\d)")
    ui.pick("Add an entity", "Backlight LG TV Number", search="Backlight")
    ui.sees("Backlight", "scene")
    save(ui)
    wait_for(lambda: home.api("states/scene.evening"), "the scene", 30)
    ui.open("config/scene/dashboard")

    cable.type("1 mg 14")
    cable.type("1 xb 90")
    wait_for(lambda: backlight_is("80"), "the picture of HDMI 1")
    before = len(cable.received())
    home.api("services/scene/turn_on", {"entity_id": "scene.evening"})
    frames = cable.received()[before:]
    assert frames.index("xb 01 91") < frames.index("mg 01 0a")
    assert attribute(home, "media_title") == "HDMI 2"


def leave_the_wall_but_for_one(cable, home):
    before = len(cable.received())
    target = {"entity_id": "all", "exclude": {"entity_id": f"{PLAYER}_2"}}
    home.api("services/lg_serial/leave_wall", target)
    assert [f for f in cable.received()[before:] if f[:2] == "dd"] == ["dd 03 00"]


def test_household(cable, home, ui):
    add_the_cable(ui, cable, home)
    build_an_automation(ui, cable, home)
    build_a_scene(ui, cable, home)
    leave_the_wall_but_for_one(cable, home)
    home.stop()
    assert complaints(home.log.read_text()) == []
