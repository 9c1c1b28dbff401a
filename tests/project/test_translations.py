"""Every language has every text, with the same placeholders."""

import json
import re
from string import Formatter

import pytest

from homeassistant.helpers.translation import async_get_translations
from tests.helpers.rig import DOMAIN
from tests.helpers.texts import leaves
from tools.package import INTEGRATION

FILES = {
    path.stem: dict(leaves(json.loads(path.read_text())))
    for path in sorted((INTEGRATION / "translations").glob("*.json"))
}


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name is not None}


@pytest.mark.parametrize("language", FILES)
def test_keys_and_placeholders_are_those_of_english(language):
    english = FILES["en"]
    assert FILES[language].keys() == english.keys()
    for path, text in FILES[language].items():
        assert placeholders(text) == placeholders(english[path]), path
        assert re.fullmatch(r"[a-z0-9]([a-z0-9_-]*[a-z0-9])?", path[-1]), path
        assert text == text.strip() != "", path
        assert not re.search(r"\[%|https?://|<\w|'\{", text), path


@pytest.mark.parametrize(
    ("language", "name"),
    [
        ("de", "Schärfe"),
        ("es", "Nitidez"),
        ("fr", "Netteté"),
        ("nl", "Scherpte"),
        ("ja", "Sharpness"),
    ],
)
async def test_home_assistant_loads_it_or_falls_back(hass, rig, language, name):
    texts = await async_get_translations(hass, language, "entity", {DOMAIN})
    assert texts[f"component.{DOMAIN}.entity.number.sharpness.name"] == name
