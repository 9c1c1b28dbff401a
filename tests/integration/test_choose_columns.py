"""The second options form, for a pasted table that can be read in several ways."""

import pytest

from homeassistant.data_entry_flow import FlowResultType

from .test_options_flow import as_shown, submit
from .test_paste_favourites import stored

SKY = "No.\tChannel name\tChannel number\n1\tSky Cinema\t301\n2\tSky Arts\t130"
UNDECIDED = "undecided"


async def answer(hass, result, data):
    result = await hass.config_entries.options.async_configure(result["flow_id"], data)
    await hass.async_block_till_done()
    return result


async def choose(hass, result, number, name):
    return await answer(hass, result, {"number_column": number, "name_column": name})


@pytest.mark.parametrize(
    ("text", "defaults", "choice", "first"),
    [
        (SKY, (UNDECIDED, "2"), "32", ("Sky Cinema", "301")),
        (
            "Number,Network,Notes\n202,CNN,US news\n208,CNBC,Business\n209,CNBC,World",
            ("1", UNDECIDED),
            "12",
            ("CNN", "202"),
        ),
        (
            "No.,Name,Sky\n2,Dave,111\n1,Gold,110",
            (UNDECIDED, "2"),
            "32",
            ("Dave", "111"),
        ),
        (
            "Channel,Virtual,Name\n30,7.1,ABC\n36,4.1,NBC",
            (UNDECIDED, "3"),
            "13",
            ("ABC", "30"),
        ),
        (
            "No.,Name,Sky\n1.0,Dave,111.0\n2.0,Gold,110.0",
            (UNDECIDED, "2"),
            "32",
            ("Dave", "111"),
        ),
        (
            "No.,Name,Sky\n51,Dave,111\n52,Gold,110",
            (UNDECIDED, "2"),
            "32",
            ("Dave", "111"),
        ),
        (
            "Name;Number;Notes\n24;24;news\n5;5;films",
            ("2", UNDECIDED),
            "21",
            ("24", "24"),
        ),
        (
            "Name,Number,Notes\n,7,News\n,9,Films",
            ("2", UNDECIDED),
            "23",
            ("News", "7"),
        ),
        (
            "Name,LCN,Row\nDave,0,1\nGold,0,2",
            (UNDECIDED, "1"),
            "31",
            ("Dave", "1"),
        ),
        *(
            (text, (UNDECIDED, "2"), "32", ("Sky Cinema", "301"))
            for text in (
                "My channels\n1. Sky Cinema - 301\n2. Sky Arts - 130",
                "1) Sky Cinema (301)\n2) Sky Arts (130)",
                "1. Sky Cinema, 301\n2. Sky Arts: 130",
            )
        ),
        ("1,101,BBC One\n2,103,ITV", (UNDECIDED, "3"), "23", ("BBC One", "101")),
        ("5,5\n7,7", (UNDECIDED, UNDECIDED), "12", ("5", "5")),
    ],
)
async def test_the_owner_is_asked(hass, rig, tv, text, defaults, choice, first):
    result, _ = await submit(hass, rig, paste_favourites=text, max_volume=40)
    assert (result["step_id"], rig.entries[1].options) == ("columns", {})
    assert tuple(as_shown(result["data_schema"]).values()) == defaults
    result = await choose(hass, result, *choice)
    if "CNBC" in text:
        assert result["description_placeholders"]["value"] == "209,CNBC,World"
        result = await answer(hass, result, as_shown(result["data_schema"]))
    assert result["type"] is FlowResultType.CREATE_ENTRY
    assert (stored(rig)[0], len(stored(rig))) == (first, 2)
    assert rig.entries[1].options["max_volume"] == 40


async def test_the_form_shows_the_first_rows_and_the_count(hass, rig, tv):
    more = "".join(f"\n{n}\t``` *Film* {n}\t{400 + n}" for n in range(3, 9))
    result, _ = await submit(hass, rig, paste_favourites=SKY + more)
    shown = result["description_placeholders"]
    assert shown.pop("rows").splitlines() == [
        "301  Sky Cinema",
        "130  Sky Arts",
        *(f"40{n}  ``` *Film* {n}" for n in (3, 4, 5)),
    ]
    assert shown == {"number_column": "3", "name_column": "2", "count": "8"}
    options = result["data_schema"].schema["number_column"].config["options"]
    assert options[2] == {"value": "3", "label": "(3) Channel number: 301, 130, 403"}


async def test_submit_alone_saves_nothing_and_keeps_what_was_typed(hass, rig, tv):
    result, typed = await submit(hass, rig, paste_favourites=SKY, max_volume=40)
    result = await answer(hass, result, as_shown(result["data_schema"]))
    assert (result["step_id"], result["errors"]) == ("init", {"base": "which_column"})
    assert as_shown(result["data_schema"]) == typed
    assert rig.entries[1].options == {}


async def test_a_choice_that_cannot_work_is_kept_in_the_form(hass, rig, tv):
    result, _ = await submit(hass, rig, paste_favourites=SKY)
    for choice, error in (("33", "same_column"), ("23", "unreadable_line")):
        result = await choose(hass, result, *choice)
        assert (result["step_id"], result["errors"]) == ("columns", {"base": error})
        assert "".join(as_shown(result["data_schema"]).values()) == choice
    assert rig.entries[1].options == {}
