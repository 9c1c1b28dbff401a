"""The integration in an empty Home Assistant, and a browser on it."""

import os
import re
import shutil
import subprocess

from playwright.sync_api import expect, sync_playwright
import pytest

from tests.helpers import ser2net
from tools.instance import Instance
from tools.package import ROOT

from .ui import SCREENSHOTS, UI


@pytest.fixture
def home(tmp_path):
    """Install by the README's own commands, and start Home Assistant."""
    instance = Instance(
        os.environ["HASS_PYTHON"], tmp_path / "config", ser2net.free_port()
    )
    install = re.search(
        r"```sh\n(mkdir -p /config.*?)```", (ROOT / "README.md").read_text(), re.DOTALL
    )
    commands = install[1].replace("/config", str(instance.folder))
    subprocess.run(["bash", "-ec", commands], cwd=ROOT, check=True)
    try:
        instance.start()
        yield instance
    finally:
        instance.stop()


@pytest.fixture
def ui(home, request):
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=["--disable-background-networking"],
        )
        page = browser.new_page(
            viewport={"width": 1300, "height": 1300},
            locale="en-GB",
            has_touch=request.node.get_closest_marker("touch") is not None,
        )
        yield UI(page, home.url, name := request.node.name.removeprefix("test_"))
        page.screenshot(path=SCREENSHOTS / f"{name}-last.png")


@pytest.fixture(scope="session", autouse=True)
def no_old_screenshots():
    shutil.rmtree(SCREENSHOTS, ignore_errors=True)
