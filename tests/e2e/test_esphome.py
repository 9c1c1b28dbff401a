"""Sets behind real ESPHome firmware, beside the real built-in integration."""

import os
from pathlib import Path
import socket
import subprocess

from playwright.sync_api import expect
import pytest

from tools.instance import wait_for
from tools.simulator_process import simulator

from .checks import PLAYER, arrives, complaints
from .ui import fill

pytestmark = pytest.mark.skipif(
    not os.environ.get("LOOPBACK_ONLY"),
    reason="The firmware listens on every interface, so it needs a network namespace",
)

SECOND = f"{PLAYER}_2"
DIRECT = "esphome://127.0.0.1{}/?port_name=TV"
# As in proxy.yaml.
UART = Path("/tmp/lg-serial-proxy-tv")


class Firmware:
    """The proxy."""

    def __init__(self, folder):
        """Keep its preferences in this folder."""
        self._environment = os.environ | {"ESPHOME_PREFDIR": str(folder)}

    def start(self):
        """Boot."""
        self._process = subprocess.Popen(
            os.environ["ESPHOME_FIRMWARE"], env=self._environment
        )
        wait_for(
            lambda: not socket.create_connection(("127.0.0.1", 6053)).close(), "ESPHome"
        )

    def stop(self):
        """Lose power."""
        self._process.kill()
        self._process.wait()


@pytest.fixture
def cable(tmp_path):
    with simulator(tmp_path, "webos:1", "signage:2") as running:
        UART.unlink(missing_ok=True)
        UART.symlink_to(running.device)
        yield running
    UART.unlink()


@pytest.fixture
def proxy(cable, tmp_path):
    firmware = Firmware(tmp_path)
    firmware.start()
    yield firmware
    firmware.stop()


def shows(home, state, *players):
    wait_for(
        lambda: all(home.api(f"states/{p}")["state"] == state for p in players), state
    )


def controls(home, cable, level, players=(PLAYER, SECOND)):
    shows(home, "on", *players)
    for set_id, player in enumerate(players, 1):
        data = {"entity_id": player, "volume_level": level / 100}
        home.api("services/media_player/volume_set", data)
        arrives(cable, f"kf 0{set_id} {level:02x}")


def add_esphome(ui, home):
    """Add the proxy, and return its entry's ID and its port as the picker lists it."""
    entry = home.flow("esphome", {"host": "127.0.0.1", "port": 6053})["result"]

    def listed():
        ports = (port["device"] for port in ui.ask("usb/list_serial_ports"))
        return next((port for port in ports if entry["entry_id"] in port), None)

    return entry["entry_id"], wait_for(listed, "the proxy's port")


def pick_the_port(ui):
    ui.page.locator("ha-selector-serial_port").get_by_role("button").first.click()
    ui.page.get_by_role("option").filter(has_text="Proxy").first.click()
    expect(ui.page.locator("ha-picker-combo-box")).to_have_count(0)
    ui.click("Submit")


def repairs(ui):
    issues = ui.ask("repairs/list_issues")["issues"]
    return [i["translation_key"] for i in issues if i["domain"] == "lg_serial"]


def delete(home, entry_id):
    home.api(f"config/config_entries/entry/{entry_id}", method="DELETE")


def take_over(ui, home, port):
    home.flow("lg_tv_rs232", {"device": port, "set_id": 1})
    shows(home, "on", PLAYER)
    ui.open("config/integrations/dashboard/add?domain=lg_serial")
    ui.click("OK")
    for text, screen in (
        ("You are asked before the set is taken over", "filled-in"),
        ("Confirm the model", None),
        ("The built-in entry is removed once", "take-over"),
    ):
        ui.sees(text, screen)
        ui.click("Submit")
    ui.sees("now runs with LG Serial", "taken-over")
    expect(ui.page.get_by_text("Name and assign")).to_have_count(0)
    assert home.api("config/config_entries/entry?domain=lg_tv_rs232") == []
    assert home.api(f"states/{PLAYER}")["attributes"]["source"] == "hdmi1"
    ui.open(f"config/entities?more-info-entity-id={PLAYER}")
    ui.page.locator("ha-more-info-dialog").get_by_role("button", name="Source").click()
    ui.sees("Digital TV (cable)", "old-names")


def entry_of(home, player):
    return home.render(f"config_entry_id('{player}')")


def test_esphome(cable, proxy, home, ui):
    # By its address at first, in two spellings.
    for set_id, number in ((1, ":6053"), (2, "")):
        home.flow("lg_serial", {"device": DIRECT.format(number), "set_id": set_id}, {})
    controls(home, cable, 1)
    esphome, port = add_esphome(ui, home)
    forms = {"device": port, "set_id": 1}, {}, {}
    step = home.flow("lg_serial", *forms, entry_id=entry_of(home, PLAYER))
    assert step["reason"] == "reconfigure_successful"
    controls(home, cable, 2)

    proxy.stop()
    shows(home, "unavailable", PLAYER, SECOND)
    proxy.start()
    controls(home, cable, 3)
    home.stop()
    home.start()
    controls(home, cable, 4)

    ui.open("config/repairs")
    theirs = home.flow("lg_tv_rs232", {"device": port, "set_id": 1})["result"]
    ui.sees("The port of LG TV, LG TV 2 is in use", "in-use")
    delete(home, theirs["entry_id"])
    controls(home, cable, 5)
    assert repairs(ui) == []

    delete(home, esphome)
    _, port = add_esphome(ui, home)
    ui.page.get_by_text("The port of LG TV, LG TV 2 is missing").click(force=True)
    ui.sees("its device is deleted and added again", "repair")
    pick_the_port(ui)
    ui.sees("The issue is repaired")
    controls(home, cable, 6)

    for player in (PLAYER, SECOND):
        delete(home, entry_of(home, player))
    take_over(ui, home, port)
    ui.open("config/integrations/dashboard/add?domain=lg_serial")
    ui.click("OK")
    fill(ui.page.get_by_role("spinbutton", name="Set ID"), "2")
    pick_the_port(ui)
    ui.sees("Signage from 2011")
    ui.click("Submit")
    ui.sees("Name and assign")
    controls(home, cable, 7)
    home.stop()
    assert complaints(home.log.read_text(), "is unavailable", "lg_tv_rs232") == []
