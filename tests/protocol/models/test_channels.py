"""Tuning by number and by name."""

import pytest

from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
from tests.helpers.rig import PLAYER, fails_with

FAVOURITES = [
    {"name": "BBC One", "channel": "1"},
    {"name": "Jazz FM", "channel": "700", "tuner": "radio"},
]


async def play(rig, channel, tuner=None, kind="channel"):
    extra = {"extra": {"tuner": tuner}} if tuner else {}
    await rig.call(
        "play_media", media_content_type=kind, media_content_id=channel, **extra
    )


@pytest.mark.parametrize(
    ("model", "options", "channel", "tuner", "data"),
    [
        ("webos", {}, "394", None, "01 8a 10"),
        ("webos", {}, " 0394 ", None, "01 8a 10"),
        ("webos", {}, "255", None, "00 ff 10"),
        ("webos", {}, "10", "analog", "00 0a 00"),
        ("webos", {}, "1000", "Satellite", "03 e8 40"),
        ("webos", {}, "9999", "cable radio", "27 0f a0"),
        ("webos", {"tuner": "cable"}, "5", None, "00 05 90"),
        ("webos", {"tuner": "cable"}, "5", "antenna", "00 05 10"),
        ("webos", {"tuner_standard": "atsc"}, "30-3", None, "00 00 1e 00 03 22"),
        ("webos", {"tuner_standard": "atsc"}, "30", "cable", "00 00 1e 00 00 46"),
        ("webos", {"tuner_standard": "isdb"}, "30", "BS", "00 00 1e 00 00 07"),
        ("webos", {"tuner_standard": "isdb"}, "17-1", None, "00 00 11 00 01 02"),
        (
            "la6900",
            {"tuner_standard": "isdb", "tuner": "cs1"},
            "55",
            None,
            "00 00 37 00 00 08",
        ),
        ("webos", {"tuner_standard": "isdb"}, "9999-2", "CS 2", "00 27 0f 00 00 09"),
        ("m94d", {}, "394", "radio", "01 8a 20"),
        ("lp1d", {"tuner": "satellite"}, "7", None, "00 07 10"),
        ("lc7d", {}, "30-3", None, "00 00 1e 00 03 22"),
        ("lc7d", {}, "30.3", None, "00 00 1e 00 03 22"),
        ("lc7d", {}, " 30 - 3 ", None, "00 00 1e 00 03 22"),
        ("lc7d", {}, "30", None, "00 00 1e 00 01 22"),
        ("lc7d", {}, "30-3", "cable", "00 00 1e 00 03 26"),
        ("lc7d", {}, "30", "cable", "00 00 1e 00 00 66"),
        ("lc7d", {}, "35", "analogue_cable", "23 00 00 00 00 01"),
        ("webos", {"favourites": FAVOURITES}, " bbc  one", None, "00 01 10"),
        ("webos", {"favourites": FAVOURITES}, "JazzFM", None, "02 bc 20"),
    ],
)
async def test_tune(rig, model, options, channel, tuner, data):
    await rig.add_tv(model, **options)
    await play(rig, channel, tuner)
    assert rig.writes == [f"ma 01 {data}"]


@pytest.mark.parametrize(
    ("model", "channel", "tuner", "key"),
    [
        ("webos", "10000", None, "channel_out_of_range"),
        ("webos", "200", "analogue", "channel_out_of_range"),
        ("m94d", "1000", None, "channel_out_of_range"),
        ("lc7d", "0-1", None, "channel_out_of_range"),
        ("lc7d", "30-1000", None, "channel_out_of_range"),
        ("lc7d", "70", "analogue", "channel_out_of_range"),
        ("webos", "30-3", None, "subchannel_not_possible"),
        ("lc7d", "30-3", "analogue", "subchannel_not_possible"),
        ("webos", "-1", None, "bad_channel"),
        ("webos", "BBC Nine", None, "bad_channel"),
        ("webos", "1\rka 01 00", None, "bad_channel"),
        ("webos", "9" * 5000, None, "bad_channel"),
        ("lc7d", "30", "satellite", "unknown_tuner"),
    ],
    ids=lambda value: repr(value)[:20],
)
async def test_impossible_channel(rig, model, channel, tuner, key):
    await rig.add_tv(model)
    with fails_with(key):
        await play(rig, channel, tuner)
    assert rig.writes == []


async def test_only_channels_can_be_played(rig, tv):
    with fails_with("unsupported_media_type"):
        await play(rig, "1", kind="music")


async def test_signage_has_no_tuner(rig):
    await rig.add_tv("signage")
    assert not rig.attr("supported_features") & (
        Feature.PLAY_MEDIA | Feature.NEXT_TRACK
    )


async def test_favourites_can_be_browsed_and_played(hass, rig):
    await rig.add_tv(favourites=FAVOURITES)
    response = await hass.services.async_call(
        "media_player",
        "browse_media",
        {"entity_id": PLAYER},
        blocking=True,
        return_response=True,
    )
    children = response[PLAYER].children
    assert [child.title for child in children] == ["BBC One", "Jazz FM"]
    await play(rig, children[1].media_content_id, kind=children[1].media_content_type)
    assert rig.writes == ["ma 01 02 bc 20"]


@pytest.mark.parametrize(
    ("model", "forms"), [("webos", ["46", "66"]), ("lc7d", ["66", "46"])]
)
async def test_a_one_part_cable_channel_is_tried_in_both_forms(rig, model, forms):
    tv = await rig.add_tv(model, tuner_standard="atsc", tuner="cable")
    tv.commands["ma"] = f".*{forms[1]}"
    await play(rig, "30")
    with fails_with("refused"):
        await play(rig, "30-3")
    assert [frame[-2:] for frame in rig.writes] == [*forms, "26"]
