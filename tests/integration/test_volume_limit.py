"""The maximum volume."""

import asyncio

import pytest

from homeassistant.core import Context
from simulator import TV
from tests.helpers.household import in_standby, quirky
from tests.helpers.rig import ALL, PLAYER, REMOTE, fails_with


@pytest.fixture
async def tv(rig):
    """Set up a set at volume 20, with a limit of 23 and no fresh polls."""
    return await rig.add_tv(max_volume=23, poll_interval=60)


async def test_a_higher_level_is_lowered(rig, tv):
    await rig.call("volume_set", volume_level=0.5)
    await rig.call("volume_set", volume_level=0.15)
    assert tv.done == ["kf 17", "kf 0f"]


async def test_keys_stop_at_the_limit_however_they_come(rig, tv):
    await asyncio.gather(
        *(rig.start("volume_up") for _ in range(4)),
        rig.start("send_command", REMOTE, command=["0x02", "volume_up", "ok"]),
    )
    assert sorted(tv.done) == ["mc 02"] * 3 + ["mc 44"]


async def test_a_level_from_the_remote_counts(rig, tv):
    tv.values["kf"] = "30"
    await rig.call("volume_up")
    await rig.call("volume_down")
    assert tv.done == ["mc 03"]


async def test_a_level_that_is_on_its_way_counts(rig, tv):
    await asyncio.gather(
        rig.start("volume_up"), rig.start("volume_set", volume_level=1)
    )
    assert tv.values["kf"] == "17"


async def test_no_key_is_pressed_blind(rig, tv):
    tv.usb_playback = True
    with fails_with("volume_unknown"):
        await rig.call("volume_up")
    assert tv.done == []


async def test_the_raw_action_is_not_limited(rig, tv):
    await rig.raw("kf", "32")
    await rig.raw("mc", "02")
    assert tv.values["kf"] == "33"


async def test_a_soundbar_has_no_level_to_limit(rig):
    tv = await rig.add_tv(max_volume=1, soundbar=True)
    await rig.call("volume_up")
    assert tv.done == ["mc 02"]


@pytest.mark.parametrize("limited", [0, 1])
async def test_all_sets_keeps_to_every_limit(rig, limited):
    options = {0: {}, 1: {}, limited: {"max_volume": 21}}
    tv = await rig.add_tv(**options[1])
    await rig.add_tv(TV(set_id=2, on=False), max_volume=5)
    await rig.add_entry(0, **options[0])
    for _ in range(3):
        await rig.call("volume_up", ALL)
    await rig.call("volume_set", ALL, volume_level=0.9)
    await asyncio.sleep(1)
    assert tv.done == ["mc 02", "kf 15"]


async def test_all_sets_with_no_other_entry_steps_by_level(rig):
    await rig.connect(tv := TV())
    await rig.add_entry(0, max_volume=21)
    await asyncio.sleep(1)
    for _ in range(3):
        await rig.call("volume_up", ALL)
    await asyncio.sleep(1)
    assert tv.values["kf"] == "15"


@pytest.mark.parametrize("silent", [False, True])
async def test_all_sets_keeps_to_the_limit_of_a_set_that_has_just_started(rig, silent):
    tv = await rig.add_tv(
        in_standby(silent_in_standby=silent), max_volume=20, poll_interval=60
    )
    await rig.add_entry(0)
    for service, data in (("volume_set", {"volume_level": 0.9}), ("volume_up", {})):
        tv.values["ka"] = "00"
        await rig.until(lambda: rig.state() == "off", within=70)
        tv.values["ka"] = "01"
        await rig.call(service, ALL, **data)
        await asyncio.sleep(3)
        assert tv.values["kf"] == "14"


@pytest.mark.parametrize("entity_id", [PLAYER, ALL])
async def test_the_limit_holds_where_the_level_is_only_assumed(rig, entity_id):
    tv = await rig.add_tv(quirky(refuses_reads=True), max_volume=23)
    await rig.add_entry(0)
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.22)
    await rig.call("volume_down")
    assert rig.attr("volume_level") == 0.21
    tv.values["kf"] = "17"
    for _ in range(4):
        await rig.call("volume_up", entity_id)
        await asyncio.sleep(1)
        assert int(tv.values["kf"], 16) <= 23
    assert rig.attr("volume_level") == 0.23


@pytest.mark.parametrize(
    ("asked", "by_person", "levels"),
    [
        (0.9, True, [0.23, 0.2299, 0.23]),
        (0.23, True, [0.23]),
        (0.1, True, [0.23, 0.1]),
        (0.9, False, [0.23]),
    ],
)
async def test_a_slider_that_is_dragged_past_the_limit_is_sent_back(
    hass, rig, tv, hass_admin_user, asked, by_person, levels
):
    await rig.call("volume_set", volume_level=0.9)
    seen = rig.watch(attribute="volume_level")
    context = Context(user_id=hass_admin_user.id if by_person else None)
    data = {"entity_id": PLAYER, "volume_level": asked}
    await hass.services.async_call("media_player", "volume_set", data, True, context)
    await asyncio.sleep(1)
    assert seen == pytest.approx(levels)
    assert (hass.states.get(PLAYER).context is context) == (len(levels) > 1)
