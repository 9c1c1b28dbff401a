"""Favourites, pasted into the options form."""

import pytest

from tools.package import ROOT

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
    "LCN,Channel Name,Service Type\n97,Das Erste HD ,DTV,": [("Das Erste HD", "97")],
    "43 L1 TV\n44 L1 Radio": [("L1 TV", "43"), ("L1 Radio", "44")],
    "53 Tele Antenna\n54 Sky, antenna": [
        ("Tele Antenna", "53"),
        ("Sky", "54", "aerial"),
    ],
    "BBC One, 1\nJazz, 701, radio\nCrime, Law, 7": [
        ONE,
        ("Jazz", "701", "radio"),
        ("Crime, Law", "7"),
    ],
    "Name,Number\nCable,12\nSatellite,13\nBBC One,1": [
        ("Cable", "12"),
        ("Satellite", "13"),
        ONE,
    ],
    "1. BBC One\n24. News - 24": [ONE, ("News - 24", "24")],
    "BBC One 1\nJazz 701 radio": [ONE, ("Jazz", "701", "radio")],
    "No,Name,Tuner\n1,BBC One,cable.\n104,Channel 4,DVB-S2": [
        (*ONE, "cable"),
        (*FOUR, "satellite"),
    ],
    "1;BBC One;TV;Cable\n701;Jazz;Radio;Cable": [
        (*ONE, "cable"),
        ("Jazz", "701", "cable_radio"),
    ],
    **{
        f"Channel number,Channel Name,LCN\n1,Das Erste HD ,{none}": [
            ("Das Erste HD", "1")
        ]
        for none in (0, 65535)
    },
    "No.,Name,SID\n1,BBC One,4164\n2,ITV,8261": [ONE, ("ITV", "2")],
    "1228 NDR 2\n1229 NDR 90,3": [("NDR 2", "1228"), ("NDR 90,3", "1229")],
    "1229 NDR 90,3\n1230 WDR 88,8": [("NDR 90,3", "1229"), ("WDR 88,8", "1230")],
    "4 Channel 4\n5 5\n6 ITV2": [("Channel 4", "4"), ("5", "5"), ("ITV2", "6")],
    'No,Name\n5,5\n7,"NDR 90,3"': [("5", "5"), ("NDR 90,3", "7")],
    "1, BBC One\n7, Crime, Law\n104, Channel 4": [ONE, ("Crime, Law", "7"), FOUR],
    "1 \u200c\u0634\u0628\u200c\u0647\u0627\u200e": [
        ("\u0634\u0628\u200c\u0647\u0627", "1")
    ],
    **{
        text: [ONE, FOUR]
        for text in (
            "BBC One, 1\n104, Channel 4",
            "Channel,Network\n1,BBC One\n104,Channel 4",
            "My channels\n1,BBC One\n104,Channel 4",
            "Line-up of March;\nsep=;\nLCN;Name\n1;BBC One\n104;Channel 4",
            "1.0,BBC One\n104.0,Channel 4",
            "sep=;\nLCN;Name\n1;BBC One\n104;Channel 4",
            "Channel,Channel\nNumber,Name\n1,BBC One\n104,Channel 4",
            "Row,Kind,Name,SID,LCN\n1,TV,BBC One,4164,1\n2,HD,Channel 4,8384,104",
            "Genre\tChannel\tNo.\nNews\tBBC One\t1\nFilm\tChannel 4\t104",
            "1;BBC One;2-2050-6940\n104;Channel 4;2-2041-9211",
            "1,BBC One,0x1b1c\n104,Channel 4,1:0:19:1B1D",
            "Number,Name,Rating\n1,BBC One,12\n104,Channel 4,16",
            "1 BBC One" + "\u200d" * 60_000 + "\n104 Channel 4",
            "Number,Name\n" * 2000 + "1,BBC One\n104,Channel 4",
            "DTV|BBC One|1|17540\nDTV|Channel 4|104|17664",
        )
    },
}


async def test_what_people_paste(hass, rig, tv):
    for text, expected in READINGS.items():
        await submit(hass, rig, favourites=[], paste_favourites=text)
        assert stored(rig) == expected, text
    assert "paste_favourites" not in rig.entries[1].options


async def test_the_manuals_example(hass, rig, tv):
    page = (ROOT / "docs" / "favourites.md").read_text()
    text = page.partition("```text\n")[2].partition("```")[0]
    result, _ = await submit(hass, rig, paste_favourites=text)
    assert not result.get("errors")
    assert stored(rig) == [ONE, FOUR, ("Jazz FM", "701", "radio")]


async def test_lines_are_added_to_the_list_and_play(hass, rig):
    old = [{"name": "NBC", "channel": "4-1"}]
    tv = await rig.add_tv("lc7d", favourites=old)
    await submit(hass, rig, paste_favourites="30.3 PBS\nNBC, 4-1")
    assert stored(rig) == [("NBC", "4-1"), ("PBS", "30.3")]
    await rig.call("play_media", media_content_type="channel", media_content_id="pbs")
    assert tv.done == ["ma 00001e000322"]


async def test_a_pasted_name_gets_its_new_number(hass, rig):
    old = [{"name": "BBC News", "channel": "53"}, {"name": "ITV", "channel": "3"}]
    await rig.add_tv(favourites=old)
    await submit(hass, rig, paste_favourites="231 BBC News")
    assert stored(rig) == [("BBC News", "231"), ("ITV", "3")]


@pytest.mark.parametrize(
    ("usual", "radio"),
    [
        ("satellite", "satellite_radio"),
        ("analogue_cable", "cable_radio"),
        ("cable_radio", "cable_radio"),
        ("aerial", "radio"),
    ],
)
async def test_radio_is_the_radio_list_of_the_usual_tuner(hass, rig, tv, usual, radio):
    text = "No,Name,Type,\n1,ZDF,TV,\n314,NDR 1 ,Radio,\n315,Jazz,Aerial radio,"
    await submit(hass, rig, tuner=usual, paste_favourites=text)
    assert stored(rig) == [
        ("ZDF", "1"),
        ("NDR 1", "314", radio),
        ("Jazz", "315", "radio"),
    ]


GOOD = "1 BBC One\n2 ITV\n3 Dave\n"
# A text, the line in it that is named, and how many of its lines are then saved.
UNUSABLE = [
    ("BBC One, 1\nBBC Two", "BBC Two", 1),
    ("Discovery Channel\nBBC One, 1", "Discovery Channel", 1),
    ("BBC One, 1\nName, Number\nITV, 3", "Name, Number", 2),
    ("Name, Number", "Name, Number", 0),
    ("#DIV/0!,Sender Eins\n2,ITV\n3,Dave", "#DIV/0!,Sender Eins", 2),
    ("LCN,Name\n#N/A,BBC One\n2,ITV", "#N/A,BBC One", 1),
    ("#DIV/0! BBC 1\n" + GOOD, "#DIV/0! BBC 1", 3),
    (GOOD + "Channel 4", "Channel 4", 3),
    (GOOD + "977 ITV", "977 ITV", 3),
    ("1,BBC One,DTV\n2,ITV,DTV\n3,NDR 90,3,DTV", "3,NDR 90,3,DTV", 2),
    ("1,BBC One\n2,ITV\n3,NDR 90,3", "3,NDR 90,3", 2),
    ("1 " + "a " * 9000, "1 " + "a " * 29, 0),
    ("BBC One\t1\nITV\t3\nTotal\t4", "Total 4", 2),
    ('1,BBC One\n2,ITV\n3,"Dave', '3,"Dave', 2),
    (
        "102;BBC Two;2-2050-6940\n103;ITV;2-2059-12110\n977;ITV;2-2044-10060",
        "977;ITV;2-2044-10060",
        2,
    ),
    ("No,Name,Tuner\n1,BBC One,cabel\n2,ITV,", "1,BBC One,cabel", 1),
    ("1,BBC One,cable\n2,ITV,cable\n3,Dave,cabel", "3,Dave,cabel", 2),
    ("Name,LCN\nBBC One,1\nShop,0\nDave,7\nShop,0", 'Shop,0", "Shop,0', 2),
    (GOOD + "ZDF:11953:h:0:27500:110", "ZDF:11953:h:0:27500:110", 3),
    ("1,BBC One\n2,#REF!", "2,#REF!", 1),
    ("105 5", "105 5", 0),
    ("Far, 70000", "Far, 70000", 0),
    ("1 " + "a" * 101, "1 " + "a" * 58, 0),
]
NEWS = [{"name": "News", "channel": "1"}]


async def test_a_line_that_cannot_be_used_is_named_and_then_left_out(hass, rig):
    await rig.add_tv()
    for text, line, saved in UNUSABLE:
        await submit(hass, rig, favourites=NEWS)
        result, typed = await submit(hass, rig, paste_favourites=text)
        assert result["errors"] == {"paste_favourites": "unreadable_line"}, text[:50]
        assert result["description_placeholders"] == {"name": "LG TV", "value": line}
        assert as_shown(result["data_schema"]) == typed
        assert stored(rig) == [("News", "1")]
        await hass.config_entries.options.async_configure(result["flow_id"], typed)
        await hass.async_block_till_done()
        assert len(stored(rig)) == 1 + saved
        assert ("ITV", "977") not in stored(rig)


async def test_many_such_lines_are_one_message_and_a_new_text_is_asked_about(
    hass, rig, tv
):
    text = GOOD + "\n".join("abcdefg")
    result, typed = await submit(hass, rig, paste_favourites=text)
    shown = result["description_placeholders"]
    assert (shown["value"], shown["more"]) == ('a", "b", "c", "d", "e', "2")
    typed["paste_favourites"] += "\n4 Gold"
    result = await hass.config_entries.options.async_configure(result["flow_id"], typed)
    assert result["errors"] == {"paste_favourites": "unreadable_lines"}


async def test_a_text_that_cannot_be_used_at_all(hass, rig):
    await rig.add_tv(favourites=NEWS)
    for text, error in (
        ("".join(f"a{n}, 1\n" for n in range(2000)), "too_many_favourites"),
        ("a\n" * 2006, "too_many_favourites"),
        (" " * 400_001, "text_too_long"),
    ):
        result, typed = await submit(hass, rig, paste_favourites=text)
        assert result["errors"] == {"paste_favourites": error}
        assert as_shown(result["data_schema"]) == typed
        assert stored(rig) == [("News", "1")]
