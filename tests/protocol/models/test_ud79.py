"""The 43UD79 monitor."""

import asyncio

from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
from simulator import TV, Fault
from tests.helpers.household import quirky, scene
from tests.helpers.rig import (
    CONTRAST,
    PLAYER,
    SECOND,
    fails_with,
    our_warnings,
)

LAYOUT = "select.lg_tv_layout"
PANE_2 = "select.lg_tv_pane_2_input"
SWAP = "button.lg_tv_swap_panes"


async def test_it_offers_only_what_it_can_do(rig):
    await rig.add_tv("ud79", soundbar=True)
    assert rig.attr("supported_features") == (
        Feature.TURN_ON | Feature.TURN_OFF | Feature.VOLUME_MUTE | Feature.SELECT_SOURCE
    )
    assert rig.attr("source_list")[-2:] == ["DisplayPort", "USB-C"]
    assert "remote" not in {entity.domain for entity in rig.registered()}
    await rig.call("volume_mute", is_volume_muted=True)
    assert rig.writes == ["ke 01 00"]


async def test_its_mc_is_not_the_power_key(rig):
    tv = await rig.add_tv("ud79")
    await rig.add_entry(0)
    tv.faults.append(Fault("mc", instead=b"c 01 OK 08\r"))
    await rig.raw("mc", "08")
    assert rig.state() == "on"
    await rig.call("send_command", "remote.tv_0", command="power")
    await asyncio.sleep(1)
    assert rig.state() == "on"


async def test_its_form_is_a_cut_off_reply_from_its_neighbour(rig):
    await rig.add_tv(TV("ud79", 2))
    await rig.add_entry(0, "ud79")
    tv = await rig.add_tv()
    tv.faults.append(Fault("kf", instead=b"f 01 OK 63\r"))
    assert (await rig.raw("kf", "ff"))["data"] == "14"
    assert rig.attr("source", SECOND) == "HDMI 1"


async def test_swap_is_shown_at_once_and_never_repeated(rig):
    tv = await rig.add_tv("ud79", poll_interval=60)
    await rig.call("press", SWAP)
    await asyncio.sleep(0.5)
    assert (rig.attr("source"), rig.state(PANE_2)) == ("HDMI 2", "hdmi_1")
    tv.faults.append(Fault("ma", lost=True))
    with fails_with("silence"):
        await rig.call("press", SWAP)
    assert rig.count("ma") == 2


async def test_a_scene_sets_the_layout_before_the_panes(hass, rig):
    tv = await rig.add_tv("ud79")
    entities = {
        PANE_2: "usb_c",
        PLAYER: {"state": "on", "source": "HDMI 3"},
        LAYOUT: "side_by_side",
    }
    await scene(hass, "apply", entities=entities)
    assert tv.done == ["ka 01", "kn 01", "xb 92", "xc e0"]


async def test_firmware_that_refuses_every_read(hass, rig, caplog):
    tv = await rig.add_tv(quirky("ud79", refuses_reads=True))
    assert (rig.state(), rig.attr("assumed_state")) == ("unknown", True)
    await rig.call("select_source", source="USB-C")
    await rig.call("select_option", LAYOUT, option="stacked")
    await asyncio.sleep(60)
    await rig.restart()
    assert (rig.state(), rig.attr("source")) == ("on", "USB-C")
    assert (rig.state(LAYOUT), rig.attr("assumed_state", LAYOUT)) == ("stacked", True)

    await rig.call("press", SWAP)
    assert rig.attr("source") is None
    await rig.call("toggle")
    await asyncio.sleep(30)
    assert rig.state() == "off"
    await rig.call("turn_on")
    assert await rig.timed("set_value", CONTRAST, value=3) < 9
    await rig.call("turn_on")
    assert await rig.timed("set_value", CONTRAST, value=4) < 1
    assert (tv.missed, our_warnings(caplog)) == ([], [])


async def test_firmware_that_has_reads_is_not_assumed_for_a_quiet_standby(rig):
    tv = await rig.add_tv(quirky("ud79", refuses_power_read_in_standby=True))
    tv.switch(on=False)
    await asyncio.sleep(15)
    assert (rig.state(), rig.attr("assumed_state")) == ("off", None)
