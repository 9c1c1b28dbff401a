"""Many sets on one cable."""

import asyncio
import os

import pytest

from homeassistant.config_entries import ConfigEntryState
from simulator import TV, Fault
from tests.helpers.rig import ALL, SECOND, now


async def test_spellings_share_the_port_and_outlive_each_other(hass, rig):
    await rig.connect(TV(set_id=1), TV(set_id=2), TV(set_id=3))
    first = await rig.add_entry(1, url=os.readlink(rig.port.url))  # noqa: PTH115
    await rig.add_entry(2)
    await rig.add_entry(3, url=f"device://{rig.port.url}")
    assert rig.state() == rig.state(SECOND) == rig.state("media_player.tv_3") == "on"

    seen = rig.watch(SECOND)
    await hass.config_entries.async_remove(first.entry_id)
    await rig.call("volume_set", SECOND, volume_level=0.3)
    assert rig.writes == ["kf 02 1e"]
    assert seen == ["on"]


async def test_spellings_that_load_unplugged_find_each_other(rig):
    """Until the adapter is there, nothing shows that the two are one port."""
    other = rig.folder / "ttyUSB0"
    rig.cable.sets |= {1: TV(set_id=1), 2: TV(set_id=2)}
    await rig.add_entry(1)
    await rig.add_entry(2, url=str(other))
    await rig.port.plug()
    other.symlink_to(rig.port.url)
    await rig.until(lambda: rig.state() == rig.state(SECOND) == "on", within=6)
    assert {entry.state for entry in rig.entries.values()} == {ConfigEntryState.LOADED}


async def test_bridge_spellings_share_one_connection(rig):
    rig.use_tcp()
    await rig.connect(TV(set_id=1), TV(set_id=2))
    await rig.add_entry(1)
    await rig.add_entry(2, url=f"tcp://LOCALHOST:{rig.port.port}/")
    assert rig.state(SECOND) == "on"
    assert rig.port.connections == 1


async def test_sixteen_sets_of_which_four_are_silent(rig):
    await rig.add_chain(16, silent=(3, 7, 11, 15))
    await asyncio.sleep(40)
    assert rig.state("media_player.tv_7") == "off"
    assert rig.attr("volume_level", "media_player.tv_16") == 0.16

    rig.cable.received.clear()
    await asyncio.sleep(30)
    assert 0.6 < len(rig.cable.received) * 0.04 / 30 < 0.85
    assert min(rig.count(f"kf {set_id:02x}") for set_id in (1, 8, 16)) >= 3
    assert rig.count("ka 07") >= 3

    for step in range(40):
        await asyncio.sleep(0.137)
        started = now()
        await rig.call("volume_set", SECOND, volume_level=step / 100)
        assert now() - started < 0.2


async def test_a_starting_or_dead_set_does_not_hold_up_the_others(rig):
    first, _, third = await rig.add_chain(3, silent=(1,))
    first.acknowledges_after_start = True
    third.ignored = set(third.commands)
    calls = [rig.start("turn_on"), rig.start("volume_up", "media_player.tv_3")]
    await asyncio.sleep(0.01)
    started = now()
    await rig.call("volume_set", SECOND, volume_level=0.5)
    assert now() - started < 0.3
    await asyncio.gather(*calls, return_exceptions=True)


async def test_a_busy_set_takes_turns(rig):
    await rig.add_chain(2)
    calls = [rig.start("media_stop") for _ in range(20)]
    await rig.call("volume_up", SECOND)
    assert len(rig.writes) <= 3
    await asyncio.gather(*calls)


@pytest.mark.parametrize(
    "fault", [{"late": 0.4}, {"late": 1.0}, {"repeat_after": 0.02}], ids=str
)
async def test_sets_that_all_reply_as_00_are_kept_apart(rig, fault):
    sets = await rig.add_chain(3)
    for tv in sets:
        tv.form = "{letter} 00 {status}{data}x"
    await asyncio.sleep(5)
    seen = [rig.watch(attribute="volume_level"), rig.watch(SECOND, "volume_level")]
    sets[0].faults.append(Fault("kf", **fault))
    await rig.next_request("kf 01")
    for _ in range(30):
        assert (await rig.raw("kf", "ff", SECOND))["data"] == "02"
    assert seen == [[0.01], [0.02]]


async def test_all_sets_writes_without_waiting_and_the_others_catch_up(rig):
    await rig.add_chain(3)
    await rig.add_entry(0, "signage")
    seen = rig.watch(SECOND, "volume_level")
    started = now()
    await rig.call("volume_set", ALL, volume_level=0.4)
    assert now() - started < 0.1
    await rig.call("set_value", "number.tv_0_backlight", value=9)
    await rig.until(lambda: rig.state("number.tv_3_backlight") == "9", within=3)
    assert await rig.raw("kf", "ff", ALL) == {"ok": None, "data": None, "reply": None}
    await asyncio.sleep(70)
    assert [frame for frame in rig.cable.received if frame[3:5] == "00"] == [
        "kf 00 28",
        "mg 00 09",
        "kf 00 ff",
    ]
    assert seen == [0.02, 0.4]
    assert rig.attr("assumed_state", ALL)
    assert rig.attr("volume_level", ALL) == 0.4
    assert not {entity.domain for entity in rig.registered(0)} & {
        "sensor",
        "binary_sensor",
    }


async def test_all_sets_power(rig):
    sets = await rig.add_chain(2, silent=(2,))
    await rig.add_entry(0, "lu64")
    await rig.enable_all(0, 2)
    await rig.call("turn_on", ALL)
    await asyncio.sleep(0.1)
    await rig.call("volume_set", SECOND, volume_level=0.1)
    await rig.call("select_source", ALL, source="TV")
    await rig.call("set_value", "number.tv_0_equalizer_100_hz", value=3)
    await rig.call("turn_off", ALL)
    await asyncio.sleep(1)
    assert sets[1].done == ["ka 01", "kf 0a", "xb 00", "jv 03", "ka 00"]
    assert rig.state() == rig.state(SECOND) == rig.state(ALL) == "off"
    assert rig.state("number.tv_2_equalizer_100_hz") == "3"
    await asyncio.sleep(10)
    assert {*sets[0].missed, *sets[1].missed} == {"ka 01 ff", "ka 02 ff"}

    await rig.reload(0)
    assert rig.state(ALL) == "off"


async def test_the_set_that_has_waited_longest_goes_first(rig):
    await rig.add_chain(3)
    third = "media_player.tv_3"
    await rig.call("volume_mute", is_volume_muted=True)
    busy = rig.start("volume_set", third, volume_level=0.1)
    await rig.next_request("kf 03 0a")
    await asyncio.gather(
        busy,
        rig.start("volume_set", SECOND, volume_level=0.2),
        rig.start("volume_set", volume_level=0.2),
    )
    assert rig.writes[-2:] == ["kf 02 14", "kf 01 14"]
