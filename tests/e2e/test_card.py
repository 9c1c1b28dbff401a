"""The remote card, from the picker to the set."""

import time

from playwright.sync_api import expect
import pytest

from tools.instance import wait_for
from tools.simulator_process import simulator

from .checks import PLAYER, arrives, complaints
from .ui import SCREENSHOTS, fill

NAME = "<b>Den</b> & co"
ODD = "<img src=x onerror=alert(1)>"


@pytest.fixture
def cable(tmp_path):
    sets = ("webos:1", "lc7d:2", "ud79:3")
    with simulator(tmp_path, *sets, "--start-time", "1", "--reply-time", "190") as on:
        yield on


def set_options(home, entry_id, **options):
    kind = "config/config_entries/options/flow"
    step = home.submit(home.api(kind, {"handler": entry_id}), options, kind)
    assert step["type"] == "create_entry"


def add_the_card(ui, cable, home):
    ui.ask("lovelace/dashboards/create", url_path="the-den", title="Den")
    view = {"type": "sections", "sections": [{"type": "grid", "cards": []}]}
    ui.ask("lovelace/config/save", url_path="the-den", config={"views": [view]})
    entries = [
        home.flow("lg_serial", {"device": cable.device, "set_id": n}, {})["result"]
        for n in (2, 1, 3)
    ]
    area = ui.ask("config/area_registry/create", name="Den")
    ui.ask(
        "config/device_registry/update",
        device_id=home.render(f"device_id('{PLAYER}')"),
        area_id=area["area_id"],
        name_by_user=NAME,
    )
    ui.ask(
        "config/entity_registry/update",
        entity_id=PLAYER,
        new_entity_id="media_player.telly",
    )

    ui.open("the-den/0?edit=1")
    ui.click("Add card")
    ui.click("By card", "tab")
    fill(ui.page.locator("hui-card-picker").get_by_role("textbox"), "LG Serial")
    ui.sees("LG Serial remote", "picker")
    ui.page.locator("hui-card-picker .card .overlay").first.click()
    editor = ui.page.locator("hui-dialog-edit-card")
    expect(editor.locator("ha-selector")).to_have_count(2)
    ui.pick("Set LG TV", "LG TV 3", search="3")
    expect(editor.get_by_role("button", name="DisplayPort")).to_be_visible()
    expect(editor.get_by_role("button", name="Menu", exact=True)).to_have_count(0)
    ui.pick("Set LG TV", "LG TV 2", search="2")
    expect(editor.get_by_role("button", name="Menu", exact=True)).to_be_visible()
    expect(editor.get_by_role("button", name="Home")).to_have_count(0)
    ui.pick("Set LG TV", "<b>Den", search="Den")
    ui.sees(NAME, "editor")
    for part, key in (
        ("Direction pad and menu keys", "OK"),
        ("Playback keys", "Play"),
        ("Apps", "Netflix"),
        ("Inputs", "HDMI 1"),
    ):
        for count in (0, 1):
            editor.locator("ha-selector-select").get_by_text(part, exact=True).click()
            button = editor.get_by_role("button", name=key, exact=True)
            expect(button).to_have_count(count)
    ui.click("Save")
    expect(editor.locator("ha-selector")).to_have_count(0)
    ui.click("Done")
    return entries[1]["entry_id"]


def press_its_keys(ui, cable, key):
    for name, code in (
        ("Up", "40"), ("Right", "06"), ("Down", "41"), ("Left", "07"), ("OK", "44"),
        ("Back", "28"), ("Home", "7c"), ("Menu", "43"), ("Play", "b0"),
        ("Pause", "ba"), ("Stop", "b1"), ("Channel up", "00"),
    ):  # fmt: skip
        key(name).click()
        arrives(cable, f"mc 01 {code}")
    expect(key("7")).to_be_hidden()
    ui.page.get_by_text("Digits and colours").click()
    for name, frame in (
        ("7", "mc 01 17"), ("Red", "mc 01 72"), ("Mute", "ke 01 00"),
        ("HDMI 2", "xb 01 91"), (ODD, "ma 01 00 07 10"),
    ):  # fmt: skip
        key(name).click()
        arrives(cable, frame)
    ui.sees("On · HDMI 2 · Muted")
    expect(key("HDMI 2")).to_have_attribute("aria-pressed", "true")
    key("Mute").click()
    ui.sees("On · HDMI 2 · Volume 20")
    assert cable.received().count("mc 01 00") == 1


def hold(cable, frame, down, up):
    """Hold a key until it has repeated, and check that it stops."""
    down()
    wait_for(lambda: cable.received().count(frame) >= 4, "the key to repeat", 30)
    up()
    count = cable.received().count(frame)
    time.sleep(1.5)
    assert cable.received().count(frame) <= count + 1


def look_at_it(ui, card):
    for scheme in ("light", "dark"):
        ui.page.emulate_media(color_scheme=scheme)
        for width in (1300, 320):
            ui.page.set_viewport_size({"width": width, "height": 1100})
            ui.page.wait_for_timeout(500)
            card.screenshot(path=SCREENSHOTS / f"card-{scheme}-{width}.png")
            assert card.locator("ha-card").evaluate(
                "card => card.scrollWidth <= card.clientWidth"
            )


def test_card(cable, home, ui):
    problems = []
    ui.page.on("pageerror", lambda error: problems.append(error.stack))
    entry_id = add_the_card(ui, cable, home)
    card = ui.page.locator("hui-view lg-serial-remote")

    def key(name):
        return card.get_by_role("button", name=name, exact=True)

    set_options(home, entry_id, paste_favourites=f"News, 231\n{ODD}, 7")
    press_its_keys(ui, cable, key)
    expect(card.locator("img, b")).to_have_count(0)

    key("Volume up").hover()
    hold(cable, "mc 01 02", ui.page.mouse.down, ui.page.mouse.up)
    key("Volume down").focus()
    keyboard = ui.page.keyboard
    hold(cable, "mc 01 03", lambda: keyboard.down(" "), lambda: keyboard.up(" "))
    key("OK").press("ArrowLeft")
    wait_for(lambda: cable.received().count("mc 01 07") == 2, "the arrow key", 30)
    look_at_it(ui, card)

    cable.type("1 usb")
    key("HDMI 3").click()
    ui.sees("refused the command")
    cable.type("1 usb")
    key("Power").press("Enter")
    arrives(cable, "ka 01 00")
    expect(card.get_by_role("status")).to_have_text("Off")
    key("HDMI 4").click()
    expect(key("HDMI 4")).to_have_attribute("aria-busy", "true")
    expect(key("HDMI 4")).to_have_attribute("aria-pressed", "true")
    expect(key("HDMI 4")).to_have_attribute("aria-busy", "false")

    ui.ask("frontend/set_user_data", key="language", value={"language": "de"})
    ui.open("the-den/0")
    expect(key("Lauter")).to_be_enabled()
    cable.type("unplug")
    expect(key("Lauter")).to_be_disabled()
    home.stop()
    assert [stack for stack in problems if "/lg_serial/" in stack] == []
    assert complaints(home.log.read_text(), "is unavailable") == []
