"""The remote card on a phone, with real touch events."""

import time

from playwright.sync_api import expect
import pytest

from tools.instance import wait_for
from tools.simulator_process import simulator

from .checks import PLAYER, arrives, complaints
from .test_card import set_options
from .ui import SCREENSHOTS

UP, DOWN = "mc 01 02", "mc 01 03"
PHONE = {"width": 375, "height": 740}


@pytest.fixture
def cable(tmp_path):
    sets = ("webos:1", "lp1d:2", "signage:3")
    with simulator(tmp_path, *sets, "--start-time", "4") as running:
        yield running


class Phone:
    """A finger on the dashboard's first card."""

    def __init__(self, ui, cable, home):
        """Add the three sets, and a dashboard."""
        self.ui, self.page, self.cable, self.home = ui, ui.page, cable, home
        self.devtools = ui.page.context.new_cdp_session(ui.page)
        self.card = ui.page.locator("hui-view lg-serial-remote").first
        for n in (3, 2, 1):
            entry = home.flow("lg_serial", {"device": cable.device, "set_id": n}, {})
        self.entry_id = entry["result"]["entry_id"]
        set_options(
            home,
            self.entry_id,
            paste_favourites="News, 231\nBBC One, 1",
            source_names=[{"source": "HDMI 3", "name": "Console"}],
        )
        players = (PLAYER, f"{PLAYER}_2", f"{PLAYER}_3")
        self.devices = [home.render(f"device_id('{player}')") for player in players]
        ui.ask("lovelace/dashboards/create", url_path="the-den", title="Den")
        ui.page.set_viewport_size(PHONE)

    def show(self, *cards):
        """Open a dashboard with these cards, by default the TV's with only `device`."""
        usual = {"type": "custom:lg-serial-remote", "device": self.devices[0]}
        section = {"type": "grid", "cards": [usual | card for card in cards or [{}]]}
        view = {"type": "sections", "sections": [section]}
        self.ui.ask(
            "lovelace/config/save", url_path="the-den", config={"views": [view]}
        )
        self.ui.open("the-den/0")
        expect(self.card.get_by_role("status")).not_to_be_empty()
        self.page.wait_for_timeout(700)

    def key(self, name):
        """Return a button."""
        return self.card.get_by_role("button", name=name, exact=True)

    def centre(self, name):
        """Return the point in the middle of a button's icon or text."""
        self.key(name).scroll_into_view_if_needed()
        box = self.key(name).bounding_box()
        return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2}

    def touch(self, kind, *points):
        """Send one touch event."""
        event = {"type": f"touch{kind}", "touchPoints": list(points)}
        self.devtools.send("Input.dispatchTouchEvent", event)

    def tap(self, name, seconds=0.03):
        """Put a finger on a button, and lift it."""
        self.touch("Start", self.centre(name))
        time.sleep(seconds)
        self.touch("End")

    def count(self, frame):
        """Count a frame, once the cable has had time to carry it."""
        time.sleep(1)
        return self.cable.received().count(frame)

    def says(self, text):
        """Wait for the status line."""
        expect(self.card.get_by_role("status")).to_contain_text(text)


def taps_and_swipes(phone):
    for name in ("Power", "OK", "Volume down", "Console", "HDMI 1"):
        expect(phone.key(name)).to_be_in_viewport(ratio=0.99)
    for seconds in (0.03, 0.2):
        phone.tap("Volume up", seconds)
    for key in ("Enter", "Space"):
        phone.key("Volume up").press(key)
    assert phone.count(UP) == 4
    expect(phone.card.locator(".caption").first).to_have_text("24")

    point, top = phone.centre("Volume down"), phone.card.bounding_box()["y"]
    phone.touch("Start", point)
    for step in range(1, 9):
        time.sleep(0.08)
        phone.touch("Move", point | {"y": point["y"] - 12 * step})
    phone.touch("End")
    assert phone.count(DOWN) == 0
    assert phone.card.bounding_box()["y"] < top - 40


def holds_end(phone):
    def has_ended(frame):
        return phone.count(frame) == phone.count(frame)

    def hold(name, frame):
        before = phone.count(frame)
        phone.touch("Start", point := phone.centre(name))
        wait_for(lambda: phone.cable.received().count(frame) > before + 1, "repeats", 9)
        return point

    hold("Volume up", UP)
    time.sleep(3.5)
    assert has_ended(UP)
    assert phone.count(UP) < 4 + 30
    phone.touch("End")

    point = hold("Volume down", DOWN)
    phone.touch("Start", point | {"id": 0}, phone.centre("Back") | {"id": 1})
    assert has_ended(DOWN)
    phone.touch("End")

    hold("Down", "mc 01 41")
    phone.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    assert has_ended("mc 01 41")
    phone.touch("End")


def further_keys(phone):
    for name, frame in (
        ("Input", "mc 01 0b"), ("Subtitles", "mc 01 39"), ("Teletext", "mc 01 20"),
        ("Screen off", "kd 01 01"),
    ):  # fmt: skip
        phone.tap(name)
        arrives(phone.cable, frame)
    expect(phone.key("Screen off")).to_have_attribute("aria-pressed", "true")
    phone.says("On · Screen off")
    phone.tap("Screen off")
    arrives(phone.cable, "kd 01 00")
    expect(phone.card.get_by_role("status")).not_to_contain_text("Screen off")
    chips = phone.card.get_by_role("group", name="Inputs").get_by_role("button")
    expect(chips).to_have_text(["Console", "HDMI 1", "HDMI 2", "HDMI 4", "TV"])
    phone.card.get_by_text("More inputs").tap()
    expect(phone.key("RGB")).to_be_visible()
    phone.tap("LG TV")
    expect(phone.page.locator("ha-more-info-dialog more-info-content")).to_be_visible()


def from_standby(phone):
    for name, frame in (
        ("HDMI 2", "xb 01 91"), ("News", "ma 01 00 e7 10"), ("Netflix", "mc 01 56"),
    ):  # fmt: skip
        phone.cable.type("1 ka 00")
        phone.says("Off")
        expect(phone.key("OK")).to_be_disabled()
        expect(phone.key("OK")).to_have_css("opacity", "0.4")
        phone.tap(name)
        phone.says("Starting")
        arrives(phone.cable, frame)
        phone.says("On")


def off_overrules_a_tap(phone):
    toast = phone.page.locator("notification-manager").get_by_text("LG TV")
    phone.cable.type("1 ka 00")
    phone.says("Off")
    phone.tap("HDMI 4")
    phone.says("Starting")
    phone.tap("Power")
    expect(phone.key("HDMI 4")).to_have_attribute("aria-busy", "false")
    phone.page.wait_for_timeout(1000)
    assert toast.count() == 0
    expect(phone.key("Power")).to_have_attribute("aria-busy", "false")
    phone.says("Off")
    assert phone.count("xb 01 93") == 0
    phone.tap("Power")
    phone.says("On")


def at_the_maximum_volume(phone):
    set_options(phone.home, phone.entry_id, max_volume=30, paste_favourites="News, 231")
    phone.cable.type("1 kf 1d")
    phone.says("Volume\xa029")
    caption = phone.card.locator(".caption").first
    expect(caption).to_have_text("VOL")
    phone.tap("Volume up")
    expect(caption).to_have_text("MAX")
    expect(phone.key("Volume up").locator("ha-icon")).to_have_css("opacity", "0.3")
    phone.page.screenshot(path=SCREENSHOTS / "phone-maximum.png")

    phone.tap("LG TV")
    slider = phone.page.locator("ha-more-info-dialog ha-slider")
    expect(slider).to_have_js_property("value", 30)
    phone.page.wait_for_timeout(700)
    box = slider.bounding_box()
    slider.click(position={"x": box["width"] * 0.9, "y": box["height"] / 2})
    arrives(phone.cable, "kf 01 1e")
    expect(slider).to_have_js_property("value", 30)


def layouts(phone):
    def fits(card):
        return card.locator("ha-card").evaluate("c => c.scrollWidth <= c.clientWidth")

    # Browsers without color-mix drop a colour that uses it.
    assert "color-mix" not in phone.card.locator("style").text_content()
    expect(phone.key("Back")).not_to_have_css("background-color", "rgba(0, 0, 0, 0)")

    phone.show({"grid_options": {"rows": 4}}, {})
    first, second = (c.bounding_box() for c in phone.page.locator("ha-card").all()[:2])
    assert first["y"] + first["height"] <= second["y"]
    expect(phone.card.locator("ha-card")).to_have_css("overflow-y", "auto")

    half = {"grid_options": {"columns": 6}}
    phone.show(half, half | {"device": phone.devices[2]})
    phone.page.screenshot(path=SCREENSHOTS / "phone-side-by-side.png")
    cards = phone.page.locator("hui-view lg-serial-remote").all()
    assert all(map(fits, cards))
    assert phone.key("OK").bounding_box()["width"] >= 44
    for name in ("Channel up", "Programme guide"):
        assert [c.get_by_role("button", name=name).count() for c in cards] == [1, 0]

    phone.show({"hide": ["favourites"]})
    assert (phone.key("News").count(), phone.key("Netflix").count()) == (0, 1)


def look_at_them(phone):
    def pictures(state):
        for scheme in ("light", "dark"):
            phone.page.emulate_media(color_scheme=scheme)
            phone.page.wait_for_timeout(300)
            phone.page.screenshot(path=SCREENSHOTS / f"cards-{state}-{scheme}.png")

    phone.page.set_viewport_size({"width": 1400, "height": 900})
    cards = [{"type": "custom:lg-serial-remote", "device": d} for d in phone.devices]
    view = {
        "type": "sections",
        "sections": [{"type": "grid", "cards": [c]} for c in cards],
    }
    phone.ui.ask("lovelace/config/save", url_path="the-den", config={"views": [view]})
    phone.ui.open("the-den/0")
    phone.ui.sees("Digits and colours", "three-cards")
    expect(phone.page.get_by_text("Digits and colours")).to_have_count(3)
    pictures("on")
    for set_id in (1, 2, 3):
        phone.cable.type(f"{set_id} ka 00")
    expect(phone.page.get_by_role("status").filter(has_text="Off")).to_have_count(3)
    pictures("off")
    phone.home.api("services/media_player/turn_on", {"entity_id": "all"})
    phone.says("Starting")
    pictures("starting")
    expect(phone.page.get_by_role("status").filter(has_text="On")).to_have_count(3)
    phone.cable.type("unplug")
    phone.says("Unavailable")
    pictures("unavailable")
    phone.cable.type("plug")
    phone.says("On")
    phone.page.set_viewport_size(PHONE)


def right_to_left(phone):
    phone.ui.ask("frontend/set_user_data", key="language", value={"language": "he"})
    phone.show()
    expect(phone.card).to_have_css("direction", "rtl")
    pad = phone.card.locator(".pad").bounding_box()
    phone.touch("Start", {"x": pad["x"] + pad["width"] / 2, "y": pad["y"] + 20})
    phone.touch("End")
    arrives(phone.cable, "mc 01 40")
    assert phone.centre("Rewind")["x"] < phone.centre("Fast forward")["x"]
    phone.card.get_by_text("Digits and colours").tap()
    assert phone.centre("Red")["x"] < phone.centre("Blue")["x"]
    expect(phone.key("Disney+").get_by_text("Disney+")).to_have_css("direction", "ltr")
    phone.page.screenshot(path=SCREENSHOTS / "phone-right-to-left.png")


@pytest.mark.touch
def test_card_by_touch(cable, home, ui):
    problems = []
    ui.page.on("pageerror", lambda error: problems.append(error.stack))
    phone = Phone(ui, cable, home)
    for part in (
        taps_and_swipes,
        holds_end,
        further_keys,
        from_standby,
        off_overrules_a_tap,
        at_the_maximum_volume,
        layouts,
    ):
        phone.show()
        phone.page.screenshot(path=SCREENSHOTS / "phone.png")
        part(phone)
    look_at_them(phone)
    right_to_left(phone)
    home.stop()
    assert [stack for stack in problems if "/lg_serial/" in stack] == []
    # Home Assistant logs each failed call, and so the tap that Off overruled.
    expected = ("is unavailable", "is back", "was turned off before")
    assert complaints(home.log.read_text(), *expected) == []
