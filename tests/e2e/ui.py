"""Home Assistant's frontend, as a user meets it."""

import re

from playwright.sync_api import expect

from tools.instance import PASSWORD, USERNAME
from tools.package import ROOT

SCREENSHOTS = ROOT / "dist" / "screenshots"

# The text of a page, through every shadow root.
_VISIBLE_TEXT = """() => {
  const texts = [];
  const walk = (node) => {
    if (node.nodeType === Node.TEXT_NODE) {
      const parent = node.parentElement ?? node.getRootNode().host;
      if (parent.checkVisibility() || getComputedStyle(parent).display === "contents")
        texts.push(node.textContent);
    }
    if (node.shadowRoot) walk(node.shadowRoot);
    node.childNodes.forEach(walk);
  };
  walk(document.body);
  return texts.join("\\n");
}"""
# Where a translation is missing, the frontend shows the key or the placeholder.
_RAW_KEY = re.compile(
    r"^\s*[a-z0-9]+(?:_[a-z0-9]+)+\*?\s*$"
    r"|component\.lg_serial|\{\w+\}|Translation error|formatjs",
    re.MULTILINE,
)
_FOCUS_AND_TYPE = """(field, text) => {
  field.focus();
  field.select();
  document.execCommand("insertText", false, text);
}"""


def fill(field, text):
    """Replace the text of a field.

    The frontend moves the focus by itself, a moment after a dialog or a field appears.
    Playwright's own `fill` focuses in one step and types in the next, so its text can
    land in another field. Here the page does both in one step.
    """
    expect(field).to_be_visible()
    expect(field).to_be_editable()
    field.evaluate(_FOCUS_AND_TYPE, text)
    expect(field).to_have_value(text)


class UI:
    """One browser tab."""

    def __init__(self, page, url, name):
        """Log in. The name is for the screenshots."""
        self._name = name
        self.page = page
        self.url = url
        self._count = 0
        page.goto(url)
        fill(page.locator("input[name=username]"), USERNAME)
        fill(page.locator("input[name=password]"), PASSWORD)
        page.get_by_role("checkbox").check(force=True)
        page.locator("input[name=password]").press("Enter")
        expect(page.locator("ha-sidebar")).to_be_visible()

    def open(self, path):
        """Go to a page."""
        self.page.goto(f"{self.url}/{path}")

    def ask(self, type_, **fields):
        """Send a WebSocket command, as the frontend does."""
        return self.page.evaluate(
            "message => document.querySelector('home-assistant').hass.callWS(message)",
            {"type": type_, **fields},
        )

    def sees(self, text, screen=None):
        """Wait for a text. With a screen's name, check the page and keep a picture."""
        expect(
            self.page.get_by_text(text).locator("visible=true").first
        ).to_be_visible()
        if screen:
            self.page.wait_for_timeout(500)
            self._count += 1
            self.page.screenshot(
                path=SCREENSHOTS / f"{self._name}-{self._count:02}-{screen}.png"
            )
            assert _RAW_KEY.findall(self.page.evaluate(_VISIBLE_TEXT)) == []

    def click(self, name, role="button"):
        """Click the topmost control of this name."""
        self.page.get_by_role(role, name=name, exact=True).last.click()

    def type_port(self, device):
        """Type a port, instead of choosing it from the list."""
        picker = self.page.locator("ha-selector-serial_port")
        # While the list loads, a text field without a button stands in for the picker.
        button = picker.get_by_role("button").first
        expect(button).to_be_visible()
        field = picker.get_by_role("textbox", name="Port")
        if not field.count():
            button.click()
            self.click("Enter manually", "option")
        fill(field, device)

    def enter_port(self, device, set_id):
        """Fill in the flow's first form, and submit it."""
        self.type_port(device)
        fill(self.page.get_by_role("spinbutton", name="Set ID"), str(set_id))
        self.click("Submit")

    def row(self, kind, name):
        """Return an entity's row on a device page."""
        text = self.page.get_by_text(name, exact=True)
        return self.page.locator(f"hui-{kind}-entity-row").filter(has=text)

    def add_to_automation(self, kind, name):
        """Add a trigger or an action in the automation editor, by searching for it."""
        self.click(f"Add {kind}")
        dialog = self.page.locator("add-automation-element-dialog")
        fill(dialog.get_by_role("textbox"), name)
        dialog.get_by_text(re.compile(f"^\\s*(LG Serial: )?{name}\\s*$")).first.click()
        expect(dialog.get_by_role("textbox")).to_have_count(0)

    def pick(self, button, option, search=""):
        """Open a picker, and choose from it."""
        self.page.get_by_role("button", name=button).last.click()
        picker = self.page.locator("ha-picker-combo-box")
        fill(picker.get_by_role("textbox"), search)
        # The list moves as it is filtered and measured.
        self.page.wait_for_timeout(500)
        picker.get_by_role("option", name=re.compile(f"^{option}")).first.click()
        expect(picker).to_have_count(0)
