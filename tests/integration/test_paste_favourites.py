"""Favourites, pasted into the options form."""

from .test_options_flow import as_shown, submit

ONE, FOUR = ("BBC One", "1"), ("Channel 4", "104")


def stored(rig):
    return [tuple(item.values()) for item in rig.entries[1].options["favourites"]]


READINGS = {
    "BBC One, 1\n104 Channel 4": [ONE, FOUR],
    "\ufeffName\tNumber\r\nBBC One\t1\t\r\n\r\nChannel 4\t104\r\n": [ONE, FOUR],
    'My channels\nNo.;Channel\n1;"BBC One"\n104;"Channel 4"': [ONE, FOUR],
    "| LCN | Name |\n|---|---|\n| 1 | BBC One |\n| 104 | Channel 4 |": [ONE, FOUR],
    "1. BBC\xa0One\n104 \u2013 Channel 4": [ONE, FOUR],
    "\u2022 BBC One: 1\n- Channel 4 (104)": [ONE, FOUR],
    "BBC One ch 1\nChannel 4 #104": [ONE, FOUR],
    "BBC One 1\n5 USA 21": [ONE, ("5 USA", "21")],
    "1 BBC One\n5 USA 21": [ONE, ("USA 21", "5")],
    "BBC One: 1\n24: Live: 7": [ONE, ("24: Live", "7")],
    "5 USA, 21\nCrime, Law, 7": [("5 USA", "21"), ("Crime, Law", "7")],
    "BBC One, 1\nbbc one\t1": [ONE],
    "BBC One, 1, Cable\n104\tChannel 4\tDigital cable": [
        (*ONE, "cable"),
        (*FOUR, "cable"),
    ],
    "BBC One 1 analogue cable\nChannel 4 104 (satellite)": [
        (*ONE, "analogue_cable"),
        (*FOUR, "satellite"),
    ],
    "700 BBC Radio\n701 Jazz, radio\n12 Cable": [
        ("BBC Radio", "700"),
        ("Jazz", "701", "radio"),
        ("Cable", "12"),
    ],
}


async def test_what_people_paste(hass, rig, tv):
    for text, expected in READINGS.items():
        await submit(hass, rig, favourites=[], paste_favourites=text)
        assert stored(rig) == expected, text
    assert "paste_favourites" not in rig.entries[1].options


async def test_lines_are_added_to_the_list_and_play(hass, rig):
    old = [{"name": "NBC", "channel": "4-1"}]
    tv = await rig.add_tv("lc7d", favourites=old)
    await submit(hass, rig, paste_favourites="30.3 PBS\nNBC, 4-1")
    assert stored(rig) == [("NBC", "4-1"), ("PBS", "30.3")]
    await rig.call("play_media", media_content_type="channel", media_content_id="pbs")
    assert tv.done == ["ma 00001e000322"]


ERRORS = [
    ("BBC One, 1\nBBC Two", "unreadable_line", "BBC Two"),
    ("Discovery Channel\nBBC One, 1", "unreadable_line", "Discovery Channel"),
    ("BBC One, 1\nName, Number\nITV, 3", "unreadable_line", "Name, Number"),
    ("Name, Number", "unreadable_line", "Name, Number"),
    ("1\tBBC One\tNews", "unreadable_line", "1 BBC One News"),
    ("1 " + "a " * 9000, "unreadable_line", ("1 " + "a " * 29)),
    ("News, 2", "duplicate_name", "News"),
    ("5, 105", "name_is_number", "105"),
    ("Far, 70000", "bad_favourite", "Far"),
    ("1 " + "a" * 101, "name_too_long", "a" * 20 + "…"),
    ("".join(f"a{n}, 1\n" for n in range(2000)), "too_many_favourites", "2001"),
    ("a\n" * 2002, "too_many_favourites", "2002"),
    (" " * 400_001, "text_too_long", ""),
]


async def test_a_bad_text_is_named_and_nothing_is_stored_or_lost(hass, rig):
    await rig.add_tv(favourites=[{"name": "News", "channel": "1"}])
    for text, error, value in ERRORS:
        result, typed = await submit(hass, rig, paste_favourites=text)
        assert result["errors"] == {"paste_favourites": error}, text[:50]
        assert result["description_placeholders"] == {"value": value}
        assert as_shown(result["data_schema"]) == typed
        assert stored(rig) == [("News", "1")]
