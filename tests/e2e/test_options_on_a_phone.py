"""The options form and the media browser at the size of a phone, with a long list."""

from playwright.sync_api import expect
import pytest

from tools.simulator_process import simulator

from .checks import PLAYER, arrives, complaints
from .test_card import set_options
from .test_card_by_touch import PHONE
from .ui import fill

ODD = "**Sky** [Arts](x) <b>```"
TABLE = f"No.;Channel name;Channel number\n1;Sky Cinema;301\n2;{ODD};1300\n3;Broken;"


@pytest.fixture
def cable(tmp_path):
    with simulator(tmp_path, "webos:1", "m94d:2") as running:
        yield running


def is_in_view(ui, text, screen):
    """Check that a text stays wholly in view once the form has settled."""
    ui.sees(text, screen)
    expect(ui.page.get_by_text(text).first).to_be_in_viewport(ratio=0.99)


def submit_from_the_end(ui):
    last = ui.page.locator("ha-selector-object").last
    last.get_by_role("button", name="Add").scroll_into_view_if_needed()
    ui.click("Submit")


@pytest.mark.touch
def test_options_on_a_phone(cable, home, ui):
    entry, _ = (
        home.flow("lg_serial", {"device": cable.device, "set_id": n}, {})["result"]
        for n in (1, 2)
    )
    sixty = "\n".join(f"{n} Station {n}" for n in range(1, 61))
    set_options(home, entry["entry_id"], paste_favourites=sixty)
    ui.page.set_viewport_size(PHONE)

    ui.open(f"media-browser/{PLAYER}")
    is_in_view(ui, "7 · Station 7", "media-browser")
    ui.page.get_by_role("listitem").filter(has_text="7 · Station 7").first.tap()
    arrives(cable, "ma 01 00 07 10")

    ui.open("config/integrations/integration/lg_serial")
    ui.page.get_by_role("button", name="Configure").first.click()
    is_in_view(ui, "Scenes store the name", "options")
    paste = ui.page.get_by_role("textbox", name="Paste favourites")
    fill(paste, "231 News\nOops")
    submit_from_the_end(ui)
    is_in_view(ui, 'cannot be used: "Oops"', "from-below")
    fill(paste, "231 News\nOops again")
    ui.page.get_by_text("Scenes store the name").scroll_into_view_if_needed()
    ui.click("Submit")
    is_in_view(ui, 'cannot be used: "Oops again"', "from-above")

    fill(paste, TABLE)
    for label in ("Replace the present", "Give these favourites"):
        switch = ui.page.locator("ha-selector-boolean").filter(has_text=label)
        switch.locator("ha-switch").click()
    submit_from_the_end(ui)
    is_in_view(ui, "can be read in more than one way", "columns")
    expect(ui.page.locator("step-flow-form code")).to_contain_text(f"1300 {ODD}")
    ui.click("Submit")
    is_in_view(ui, "Nothing was saved", "not-chosen")
    expect(paste).to_have_value(TABLE)

    ui.click("Submit")
    ui.sees("can be read in more than one way")
    ui.page.locator("ha-selector-select").first.click()
    ui.sees(f"(2) Channel name: Sky Cinema, {ODD}", "choices")
    ui.page.get_by_text("(3) Channel number").locator("visible=true").click()
    ui.click("Submit")
    is_in_view(ui, 'cannot be used: "3;Broken;"', "bad-row")
    ui.click("Submit")
    is_in_view(ui, f'LG TV 2 ("{ODD}")', "cannot-share")
    ui.click("Submit")
    ui.sees("Options successfully saved")

    for player, titles in (
        (PLAYER, ["301 · Sky Cinema", f"1300 · {ODD}"]),
        (f"{PLAYER}_2", ["301 · Sky Cinema"]),
    ):
        ui.open(f"media-browser/{player}")
        rows = ui.page.locator("ha-media-player-browse").get_by_text(" · ")
        expect(rows).to_have_text(titles)
    home.stop()
    assert complaints(home.log.read_text()) == []
