"""The media player."""

import asyncio

import probatio
import pytest

from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
from simulator import TV, Fault
from tests.helpers.rig import PLAYER, fails_with


async def test_shows_what_the_set_says(rig, tv):
    assert rig.state() == "on"
    assert rig.attr("device_class") == "tv"
    assert rig.attr("volume_level") == 0.2
    assert rig.attr("is_volume_muted") is False
    assert rig.attr("source") == "HDMI 1"
    assert rig.attr("media_title") == "HDMI 1"
    assert not rig.attr("assumed_state")


async def test_follows_the_remote_within_one_poll(rig, tv):
    tv.values |= {"kf": "21", "ke": "00", "xb": "40"}
    await asyncio.sleep(2.3)
    assert rig.attr("volume_level") == 0.33
    assert rig.attr("is_volume_muted") is True
    assert rig.attr("source") == "Component 1"


async def test_every_volume_level_is_its_own_step(rig, tv):
    for step in range(101):
        await rig.call("volume_set", volume_level=step / 100)
        assert rig.writes[-1] == f"kf 01 {step:02x}"
        assert rig.attr("volume_level") == step / 100


@pytest.mark.parametrize(
    ("service", "data", "frame"),
    [
        ("volume_up", {}, "mc 01 02"),
        ("volume_down", {}, "mc 01 03"),
        ("volume_mute", {"is_volume_muted": True}, "ke 01 00"),
        ("volume_mute", {"is_volume_muted": False}, "ke 01 01"),
        ("select_source", {"source": "HDMI 2"}, "xb 01 91"),
        ("select_source", {"source": " hdmi2 "}, "xb 01 91"),
        ("select_source", {"source": "TV"}, "xb 01 00"),
        ("media_next_track", {}, "mc 01 00"),
        ("media_previous_track", {}, "mc 01 01"),
        ("media_play", {}, "mc 01 b0"),
        ("media_pause", {}, "mc 01 ba"),
        ("media_stop", {}, "mc 01 b1"),
        ("turn_off", {}, "ka 01 00"),
        ("toggle", {}, "ka 01 00"),
    ],
)
async def test_action_sends_one_frame(rig, tv, service, data, frame):
    await rig.call(service, **data)
    assert rig.writes == [frame]


async def test_a_write_needs_no_extra_poll(rig, tv):
    await rig.next_request("ka")
    await asyncio.sleep(0.8)
    rig.cable.received.clear()
    await rig.call("volume_set", volume_level=0.29)
    await asyncio.sleep(0.5)
    assert rig.cable.received == ["kf 01 1d"]


async def test_volume_key_is_followed_by_a_read(rig):
    await rig.add_tv(poll_interval=60)
    await rig.call("volume_up")
    await rig.until(lambda: rig.attr("volume_level") == 0.21, within=0.3)


async def test_play_pause_alternates(rig, tv):
    for _ in range(3):
        await rig.call("media_play_pause")
    assert tv.done == ["mc ba", "mc b0", "mc ba"]


async def test_bad_input_sends_nothing(rig, tv):
    for source in ("HDMI 9", "Input 0xff", "Input 0x0102", "Input 0x90\rka 01 00", ""):
        with fails_with("unknown_source") as caught:
            await rig.call("select_source", source=source)
        assert "HDMI 1, HDMI 2" in str(caught.value)
    for level in (1.01, -0.01, float("nan")):
        with pytest.raises(probatio.Invalid):
            await rig.call("volume_set", volume_level=level)
    assert rig.writes == []


@pytest.mark.parametrize(
    ("code", "key"),
    [("01", "refused"), ("02", "unsupported"), ("00", "refused"), ("ff", "refused")],
)
async def test_refusal_is_an_error_and_the_state_stays_true(rig, tv, code, key):
    seen = rig.watch(attribute="volume_level")
    tv.faults.append(Fault("kf 01 32", refuse=code))
    with fails_with(key) as caught:
        await rig.call("volume_set", volume_level=0.5)
    assert f"NG {code}" in str(caught.value)
    await asyncio.sleep(5)
    assert seen == [0.2]


async def test_unlisted_input_is_shown_by_its_code_and_can_be_restored(rig, tv):
    tv.values["xb"] = "03"
    await asyncio.sleep(3)
    assert rig.attr("source") == "Input 0x03"
    assert "Input 0x03" not in rig.attr("source_list")
    await rig.call("select_source", source="TV")
    await rig.call("select_source", source="Input 0x03")
    assert tv.values["xb"] == "03"


@pytest.mark.parametrize("code", ["71", "81", "91", "a1"])
async def test_every_code_for_an_hdmi_input_is_understood(rig, code):
    tv = TV("la6900")
    tv.values["xb"] = code
    await rig.add_tv(tv)
    assert rig.attr("source") == "HDMI 2"


async def test_features_and_sources_never_change(rig, tv):
    features = rig.watch(attribute="supported_features")
    sources = rig.watch(attribute="source_list")
    tv.usb_playback = True
    await asyncio.sleep(5)
    await rig.call("turn_off")
    await rig.port.unplug()
    await asyncio.sleep(5)
    assert rig.state() == "unavailable"
    assert len(features) == len(sources) == 1


async def test_soundbar(rig):
    await rig.add_tv(soundbar=True)
    assert not rig.attr("supported_features") & Feature.VOLUME_SET
    await asyncio.sleep(70)
    assert rig.count("kf") == rig.count("ke") == 0
    await rig.call("volume_up")
    await rig.call("volume_mute", is_volume_muted=True)
    await asyncio.sleep(3)
    assert rig.writes == ["mc 01 02", "mc 01 09"]
    assert rig.attr("volume_level") is rig.attr("is_volume_muted") is None


async def test_no_volume_polling(rig):
    await rig.add_tv(no_volume_polling=True)
    await rig.call("volume_set", volume_level=0.3)
    await asyncio.sleep(70)
    assert rig.attr("volume_level") == 0.3
    assert rig.count("kf 01 ff") == 0


async def test_reversed_mute(rig):
    await rig.add_tv("lp1d", reverse_mute=True)
    assert rig.attr("is_volume_muted") is True
    await rig.call("volume_mute", is_volume_muted=False)
    assert rig.writes == ["ke 01 00"]


async def test_renamed_hidden_and_added_inputs(rig):
    tv = await rig.add_tv(
        "generic",
        source_names=[{"source": "HDMI 1", "name": "Console"}],
        hidden_sources=["AV 1", "AV 2", "Component 1", "Component 2", "Analogue TV"],
        extra_sources=[
            {"name": "HDMI 2", "code": "60"},
            {"name": "Dock", "code": "93"},
        ],
    )
    assert rig.attr("source_list") == ["TV", "Console", "HDMI 2", "HDMI 3", "Dock"]
    assert rig.attr("source") == "Console"
    for source in ("dock", "HDMI 2", "AV 1", "HDMI 1"):
        await rig.call("select_source", source=source)
    assert tv.done == ["xb 93", "xb 60", "xb 20", "xb 90"]
    assert rig.attr("source", PLAYER) == "Console"


async def test_no_volume_polling_reads_it_once_at_load_and_at_each_start(rig):
    tv = TV()
    tv.faults.append(Fault("kf", lost=True))
    await rig.add_tv(tv, no_volume_polling=True)
    assert rig.attr("volume_level") == 0.2
    tv.switch(on=False)
    await asyncio.sleep(20)
    tv.values["kf"] = "0a"
    tv.switch(on=True)
    await asyncio.sleep(70)
    assert (rig.attr("volume_level"), rig.count("kf")) == (0.1, 1)


async def test_play_media_starts_no_set_without_voice_search(rig):
    await rig.add_tv(TV(on=False))
    with fails_with("is_off"):
        await rig.call("play_media", media_content_type="channel", media_content_id="7")
    assert rig.writes == []
