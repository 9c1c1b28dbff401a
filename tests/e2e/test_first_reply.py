"""The forms for a test that fails, and the wiring page's ESPHome configuration."""

import os
import re
import subprocess

from playwright.sync_api import expect

from tools.package import ROOT
from tools.simulator_process import simulator

SHOWN = {
    "nothing": "join pins 2 and 3",
    "echo": "everything up to there works",
    "nuls": "probably swapped",
    "noise": "level shifter",
    "console": "another device or a console",
    "repeats-id": "did answer on this cable: 5",
    "id-00": "did answer on this cable: 5",
}


def test_first_reply(tmp_path, home, ui):
    for habit, text in SHOWN.items():
        (folder := tmp_path / habit).mkdir()
        with simulator(folder, "webos:5", "--habit", habit, "--hide-reads") as cable:
            ui.open("config/integrations/dashboard/add?domain=lg_serial")
            ui.click("OK")
            ui.enter_port(cable.device, 1)
            ui.sees(text, habit)
            if habit == "console":
                expect(ui.page.locator("code").last).to_contain_text("Password:")


def test_esphome_accepts_the_wiring_pages_configuration(tmp_path):
    page = (ROOT / "docs/wiring.md").read_text()
    [config] = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    (tmp_path / "proxy.yaml").write_text(config)
    (tmp_path / "secrets.yaml").write_text(
        f"wifi_ssid: Home\nwifi_password: not-a-real-one\napi_key: {'QUJD' * 10}QUI=\n"
    )
    command = [os.environ["ESPHOME"], "config", "proxy.yaml"]
    result = subprocess.run(
        command, cwd=tmp_path, capture_output=True, text=True, check=False
    )
    assert result.returncode == 0, result.stdout + result.stderr
    assert "serial_proxy:" in result.stdout
