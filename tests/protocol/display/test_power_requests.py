"""Power does what was asked, whatever we believed."""

import asyncio
from contextlib import suppress

import pytest

from homeassistant.exceptions import HomeAssistantError
from simulator import TV, Fault
from tests.helpers.household import (
    in_standby,
    quirky,
    wake_by_infrared,
)
from tests.helpers.rig import (
    ALL,
    ANSWERING,
    BACKLIGHT,
    REMOTE,
    SECOND,
    fails_with,
    now,
    our_warnings,
)


async def test_turn_off_reaches_a_set_whose_replies_never_arrive(rig):
    tv = await rig.add_tv(quirky(form=""))
    assert rig.state() == "off"
    assert await rig.timed("turn_off") < 2.1
    assert not tv.is_on


@pytest.mark.parametrize("silent", [False, True])
@pytest.mark.parametrize(
    "fault", [Fault("ka 01 ff", lost=True), Fault("ka 01 00", deaf=True)]
)
async def test_turn_off_reaches_a_set_that_is_believed_off(rig, silent, fault):
    tv = await rig.add_tv(in_standby(silent_in_standby=silent), poll_interval=60)
    tv.values["ka"] = "01"
    tv.faults.append(fault)
    await rig.call("turn_off")
    await asyncio.sleep(10)
    assert not tv.is_on


@pytest.mark.parametrize(
    ("model", "start_time"), [("webos", 8), ("webos", 14), ("lp1d", 8), ("lc7d", 8)]
)
async def test_turn_off_just_after_the_remote_started_the_set(rig, model, start_time):
    tv = await rig.add_tv(in_standby(model, start_time=start_time))
    seen = rig.watch()
    tv.switch(on=True)
    await asyncio.sleep(3)
    await rig.call("turn_off")
    await asyncio.sleep(30)
    assert (tv.is_on, seen) == (False, ["off"])


@pytest.mark.parametrize("settle", [{}, {"settle_time": 20}], ids=str)
@pytest.mark.parametrize("silent", [False, True])
async def test_the_remote_wins_after_a_needless_turn_off(rig, silent, settle):
    tv = await rig.add_tv(in_standby(silent_in_standby=silent), **settle)
    await rig.call("turn_off")
    tv.switch(on=True)
    await asyncio.sleep(40)
    assert (tv.is_on, rig.state()) == (True, "on")


@pytest.mark.parametrize("silent", [False, True])
async def test_a_needless_turn_off_does_not_delay_turn_on(rig, silent):
    tv = await rig.add_tv(in_standby(silent_in_standby=silent))
    await rig.call("turn_off")
    await rig.call("turn_on")
    assert tv.is_on


@pytest.mark.parametrize("late", [False, True])
async def test_the_remote_wins_once_a_start_is_acknowledged(rig, late):
    tv = await rig.add_tv(in_standby(acknowledges_after_start=late), settle_time=20)
    await rig.call("turn_on")
    await asyncio.sleep(10)
    tv.switch(on=False)
    await asyncio.sleep(60)
    assert (tv.done, rig.state()) == (["ka 01"], "off")


@pytest.mark.parametrize("on", [False, True])
async def test_asking_again_after_the_remote_undid_it(rig, on):
    tv = await rig.add_tv(quirky(on=not on, start_time=2, stop_time=2), settle_time=15)
    service = "turn_on" if on else "turn_off"
    await rig.call(service)
    await asyncio.sleep(3)
    tv.switch(on=not on)
    await asyncio.sleep(3)
    assert await rig.timed(service) < 2
    await asyncio.sleep(40)
    assert tv.is_on is on


@pytest.mark.parametrize("silent", [False, True])
@pytest.mark.parametrize("how", ["ignored", "refused"])
async def test_a_set_that_has_no_power_read(rig, caplog, how, silent):
    tv = quirky(silent_in_standby=silent, ignored={"ka ff"})
    if how == "refused":
        tv.ignored = set()
        tv.faults = [Fault("ka 01 ff", refuse="00") for _ in range(200)]
    await rig.add_tv(tv)
    seen = rig.watch()
    await rig.call("turn_off")
    await asyncio.sleep(20)
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    for on in (False, True):
        tv.switch(on=on)
        await asyncio.sleep(20)
    assert seen == ["on", "off", "on", "off", "on"]
    assert rig.attr("volume_level") == 0.3
    assert our_warnings(caplog) == []


async def test_turn_off_catches_a_set_not_yet_known_to_lack_the_power_read(rig):
    tv = await rig.add_tv(in_standby(silent_in_standby=True, ignored={"ka ff"}))
    tv.switch(on=True)
    await asyncio.sleep(3)
    await rig.call("turn_off")
    await asyncio.sleep(40)
    assert (tv.is_on, rig.state()) == (False, "off")


async def test_turn_off_catches_a_set_known_to_have_only_the_power_read(rig):
    tv = await rig.add_tv(quirky(silent_in_standby=True, ignored={"kl ff"}))
    tv.switch(on=False)
    await asyncio.sleep(40)
    tv.switch(on=True)
    await asyncio.sleep(3)
    await rig.call("turn_off")
    await asyncio.sleep(40)
    assert (tv.is_on, rig.state()) == (False, "off")


async def test_a_set_that_has_no_power_read_is_not_asked_for_it_all_day(rig):
    await rig.add_tv(quirky(ignored={"ka ff"}))
    await asyncio.sleep(20)
    assert rig.count("ka") == 0


async def test_one_lost_reply_does_not_mean_that_the_set_has_no_power_read(rig, tv):
    tv.faults.append(Fault("ka", lost=True))
    await asyncio.sleep(20)
    assert rig.count("ka") > 8


@pytest.mark.parametrize("rounds", [1, 2])
async def test_a_seldom_polled_set_with_no_power_read_is_seen_in_one_round(rig, rounds):
    tv = in_standby(silent_in_standby=True, ignored={"ka ff"})
    await rig.add_tv(tv, poll_interval=30)
    await asyncio.sleep(30 * rounds + 10)
    tv.values["ka"] = "01"
    await rig.until(lambda: rig.state() == "on", within=30)


async def test_ng_to_the_power_read_in_standby_is_off(rig):
    tv = await rig.add_tv(in_standby(refuses_power_read_in_standby=True))
    seen = rig.watch()
    await asyncio.sleep(20)
    assert len(rig.cable.received) <= 20
    await rig.call("turn_on")
    await rig.call("volume_up")
    tv.values["ka"] = "00"
    await asyncio.sleep(3)
    assert seen == ["off", "on", "off"]
    assert rig.state(ANSWERING) == "on"


async def test_one_ng_to_the_power_read_during_usb_playback_is_not_off(rig, tv):
    seen = rig.watch()
    tv.usb_playback = True
    tv.faults.append(Fault("ka", refuse="00"))
    await asyncio.sleep(10)
    assert seen == ["on"]


async def test_a_value_given_in_standby_is_no_sign_of_life(rig):
    tv = await rig.add_tv(in_standby("signage"))
    seen = rig.watch()
    tv.faults.append(Fault("mg", instead=b"g 01 OK50x"))
    await rig.raw("mg", "ff")
    assert (seen, rig.state(BACKLIGHT)) == (["off"], "unknown")


@pytest.mark.parametrize("silently", [False, True])
async def test_a_set_that_answers_no_read_shows_what_it_acknowledged(
    hass, rig, caplog, silently
):
    tv = in_standby(refuses_reads=True)
    tv.ignored = {f"{command} ff" for command in tv.commands if silently}
    await rig.add_tv(tv)
    seen = rig.watch()
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    await asyncio.sleep(60)
    assert seen == ["off", "on"]
    assert rig.attr("assumed_state", BACKLIGHT)

    await rig.restart()
    await asyncio.sleep(60)
    assert (rig.state(), rig.attr("volume_level")) == ("on", 0.3)
    assert rig.attr("assumed_state")
    tv.faults.append(Fault("ka 01 00", deaf=True))
    await rig.call("turn_off")
    await rig.call("turn_on")
    assert await rig.timed("volume_up") < 17
    assert tv.done == ["ka 01", "kf 1e", "ka 00", "ka 01", "mc 02"]

    tv.refuses_reads, tv.ignored = False, set()
    await asyncio.sleep(5)
    assert (rig.attr("assumed_state"), rig.attr("volume_level")) == (None, 0.31)
    assert our_warnings(caplog) == []


@pytest.mark.parametrize("model", ["webos", "lp1d"])
@pytest.mark.parametrize(("pressed_ago", "lost"), [(1, 0), (30, 0), (30, 3)])
async def test_turn_on_starts_a_set_that_is_wrongly_assumed_on(
    rig, caplog, model, pressed_ago, lost
):
    tv = await rig.add_tv(in_standby(model, refuses_reads=True))
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    tv.switch(on=False)
    await asyncio.sleep(pressed_ago)
    tv.faults += [Fault("ka 01 01", deaf=True) for _ in range(lost)]
    seen, missed = rig.watch(), len(tv.missed)
    await rig.call("turn_on")
    await rig.call("volume_mute", is_volume_muted=True)
    assert (tv.is_on, seen, our_warnings(caplog)) == (True, ["on"], [])
    assert rig.attr("volume_level") == 0.3
    if model == "lp1d":
        assert set(tv.missed[missed:]) <= {"ka 01 01"}


async def test_turn_on_returns_once_a_set_that_is_assumed_on_has_taken_it(rig):
    await rig.add_tv(in_standby("lp1d", refuses_reads=True))
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    assert await rig.timed("turn_on") < 0.5


async def test_a_set_that_is_assumed_on_and_takes_no_start_is_shown_off(rig, caplog):
    tv = await rig.add_tv(quirky("ud79", refuses_reads=True))
    await rig.call("select_source", source="USB-C")
    tv.silent_in_standby, tv.wakes_by_serial = True, False
    tv.switch(on=False)
    await asyncio.sleep(30)
    assert rig.state() == "on"
    await rig.call("turn_on")
    await asyncio.sleep(40)
    (warning,) = our_warnings(caplog)
    assert (rig.state(), "did not start" in warning) == ("off", True)


@pytest.mark.parametrize("started", [False, True])
async def test_turn_off_catches_a_starting_set_that_answers_no_read(
    rig, caplog, started
):
    tv = await rig.add_tv(quirky("ud79", refuses_reads=True))
    await rig.call("turn_off")
    await asyncio.sleep(30)
    tv.silent_in_standby = True
    tv.switch(on=started)
    await asyncio.sleep(1)
    await rig.call("turn_off")
    await asyncio.sleep(60)
    assert (tv.is_on, rig.state(), our_warnings(caplog)) == (False, "off", [])


@pytest.mark.parametrize("settle", [None, 0, 11, 25])
@pytest.mark.parametrize("silent", [False, True])
@pytest.mark.parametrize("stopping", [False, True])
async def test_a_lost_start_is_sent_again(rig, settle, silent, stopping):
    tv = quirky(on=stopping, silent_in_standby=silent)
    await rig.add_tv(tv, settle_time=settle)
    tv.faults += [Fault("ka 01 01", deaf=True)] * (not stopping)
    tv.switch(on=False)
    await asyncio.sleep(1)
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert tv.done == ["ka 01", "mc 02"]


async def test_a_start_that_a_stopping_set_acknowledges_is_sent_again(rig, tv):
    tv.values["ka"] = "00"
    tv.faults.append(Fault("ka 01 01", refuse="00", instead=b"a 01 OK01x"))
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert tv.done == ["ka 01", "mc 02"]


async def test_a_set_that_takes_no_start_for_some_seconds_still_gets_one(rig):
    tv = await rig.add_tv(in_standby(wakes_by_serial=False))
    await rig.call("turn_on")
    await asyncio.sleep(6)
    tv.wakes_by_serial = True
    await rig.call("volume_up")
    assert tv.done == ["ka 01", "mc 02"]


async def test_ng_to_a_repeated_start_is_no_error_if_the_set_is_up(rig):
    tv = await rig.add_tv(in_standby())
    tv.faults += [Fault("ka 01 01", deaf=True), Fault("ka 01 01", refuse="01")]
    await rig.call("turn_on")
    await rig.next_request("ka 01 01")
    tv.values["ka"] = "01"
    await rig.call("volume_up")
    assert rig.writes == ["ka 01 01", "ka 01 01", "mc 01 02"]


async def test_turn_on_does_not_outwait_the_remotes_stop(rig, tv):
    tv.switch(on=False)
    await asyncio.sleep(1)
    started = now()
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert now() - started <= 16


async def test_off_on_and_an_action_with_a_long_settle_time(rig):
    tv = await rig.add_tv(settle_time=20)
    await rig.call("turn_off")
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    assert (tv.done, tv.missed) == (["ka 00", "ka 01", "kf 1e"], [])


@pytest.mark.parametrize("count", [4, 30])
async def test_turn_on_all_straight_after_a_restart(hass, rig, count):
    sets = [in_standby("generic", n + 1, silent_in_standby=True) for n in range(count)]
    await rig.connect(*sets)
    restart = asyncio.create_task(rig.restart_with(sets))
    await asyncio.sleep(0.5)
    await hass.services.async_call(
        "media_player", "turn_on", {"entity_id": "all"}, blocking=True
    )
    await restart
    await asyncio.sleep(20)
    assert [tv.done for tv in sets] == [["ka 01"]] * count
    assert {state.state for state in hass.states.async_all("media_player")} == {"on"}


async def test_an_action_is_accepted_as_soon_as_the_port_is_back(rig):
    await rig.add_tv(in_standby("lc7d"))
    await rig.port.unplug()
    await asyncio.sleep(1)
    await rig.port.plug()
    await rig.next_request("")
    await asyncio.sleep(0.3)
    with fails_with("is_off"):
        await rig.call("volume_up")


@pytest.mark.parametrize("silent", [False, True])
@pytest.mark.parametrize("waiting", [False, True])
async def test_a_set_that_never_starts_is_reported_once(rig, caplog, silent, waiting):
    await rig.add_tv(in_standby(wakes_by_serial=False, silent_in_standby=silent))
    await rig.call("turn_on")
    if waiting:
        with fails_with("did_not_start"):
            await rig.call("volume_up")
    await asyncio.sleep(120)
    warnings = our_warnings(caplog)
    assert len(warnings) == 1
    assert all("LG TV did not start" in w and "turn-on trigger" in w for w in warnings)
    assert 1 < rig.count("ka 01 01") <= 4


async def test_a_set_that_never_stops_is_reported_once(rig, caplog):
    tv = await rig.add_tv(in_standby(ignored={"ka 00"}))
    tv.switch(on=True)
    await rig.call("turn_off")
    await asyncio.sleep(60)
    assert rig.state() == "on"
    [warning] = our_warnings(caplog)
    assert "LG TV did not turn off" in warning


@pytest.mark.parametrize("silent", [False, True])
@pytest.mark.parametrize("start_time", [1.2, 4.4])
async def test_a_quick_set_is_not_waited_for(rig, start_time, silent):
    await rig.add_tv(in_standby(start_time=start_time, silent_in_standby=silent))
    log = rig.record()
    await rig.call("turn_on")
    await rig.call("volume_up")
    sent = {frame: at for at, frame in log}
    assert sent["mc 01 02"] - sent["ka 01 01"] <= start_time + 1.2


async def test_an_action_waits_for_a_set_that_the_remote_started(rig):
    tv = await rig.add_tv(in_standby())
    tv.switch(on=True)
    await asyncio.sleep(1)
    await rig.call("volume_up")
    assert tv.done == ["mc 02"]


@pytest.mark.parametrize("ago", [1, 9])
@pytest.mark.parametrize("on", [False, True])
@pytest.mark.parametrize("by_key", [False, True])
async def test_toggle_goes_by_the_set_and_not_by_the_last_poll(rig, by_key, on, ago):
    tv = await rig.add_tv(TV(on=not on), poll_interval=30)
    await rig.between_rounds()
    tv.switch(on=on)
    await asyncio.sleep(ago)
    if by_key:
        await rig.call("send_command", REMOTE, command="power")
    else:
        await rig.call("toggle")
    await asyncio.sleep(25)
    assert tv.is_on is not on
    assert rig.state() == ("off" if on else "on")


async def test_a_lost_toggle_key_is_not_repeated_but_a_power_on_key_is(rig, caplog):
    tv = await rig.add_tv(in_standby())
    for key in ("power", "power_on"):
        tv.faults.append(Fault("mc", deaf=True))
        await rig.call("send_command", REMOTE, command=key)
        await asyncio.sleep(40)
    assert rig.writes == ["mc 01 08", "mc 01 c4", "ka 01 01"]
    assert len(our_warnings(caplog)) == 1


async def test_raw_power_is_a_change_like_any_other(rig):
    tv = await rig.add_tv(in_standby("lp1d"))
    assert (await rig.raw("ka", "01"))["ok"]
    assert rig.state() == "on"
    await rig.call("volume_up")
    await rig.raw("mc", "08")
    assert rig.state() == "off"
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert (tv.done, tv.missed) == (["ka 01", "mc 02", "mc 08", "ka 01", "mc 02"], [])


async def test_raw_power_that_fails_is_over(rig, caplog):
    tv = await rig.add_tv(in_standby())
    tv.faults += [Fault("ka 01 01", refuse="01"), Fault("ka 01 01", deaf=True)]
    assert not (await rig.raw("ka", "01"))["ok"]
    assert rig.state() == "off"
    with fails_with("silence"):
        await rig.raw("ka", "01")
    await asyncio.sleep(40)
    assert (tv.done, rig.state(), len(our_warnings(caplog))) == ([], "off", 1)


@pytest.fixture
async def sets(rig):
    """Two old sets in standby, and the device for all of them."""
    sets = [await rig.add_tv(in_standby("lp1d", n)) for n in (1, 2)]
    await rig.add_entry(0, "lp1d")
    return sets


async def test_turn_off_for_all_while_one_is_starting(rig, sets):
    await rig.call("turn_on")
    await rig.call("turn_off", ALL)
    await asyncio.sleep(20)
    assert [(tv.is_on, tv.missed) for tv in sets] == [(False, [])] * 2


async def test_an_action_for_all_waits_for_sets_started_one_by_one(rig, sets):
    await rig.call("turn_on")
    await asyncio.sleep(3)
    await rig.call("turn_on", SECOND)
    await rig.call("select_source", ALL, source="AV 1")
    await asyncio.sleep(1)
    assert [tv.done for tv in sets] == [["ka 01", "kb 02"]] * 2


async def test_an_action_for_all_waits_as_long_as_the_slowest_set_needs(rig):
    tv = await rig.add_tv(in_standby(), settle_time=18)
    await rig.add_entry(0)
    await rig.call("turn_on")
    rig.start("turn_off")
    await rig.call("turn_on", ALL)
    await rig.call("volume_up", ALL)
    await asyncio.sleep(1)
    assert tv.done == ["ka 01", "ka 00", "ka 01", "mc 02"]


async def test_a_request_to_one_set_keeps_its_place_behind_one_to_all(rig, sets):
    await rig.call("turn_on")
    off = rig.start("turn_off", ALL)
    await asyncio.sleep(0.1)
    await rig.call("turn_on", SECOND)
    await off
    await asyncio.sleep(30)
    assert [tv.is_on for tv in sets] == [False, True]


@pytest.mark.parametrize("by_key", [False, True])
async def test_a_set_that_misses_a_request_to_all_gets_its_own(rig, sets, by_key):
    for on in (True, False):
        sets[1].faults.append(Fault(("ka 00", "mc 00")[by_key], deaf=True))
        word = "on" if on else "off"
        if by_key:
            await rig.call("send_command", "remote.tv_0", command=f"power_{word}")
        else:
            await rig.call(f"turn_{word}", ALL)
        await asyncio.sleep(30)
        assert [tv.is_on for tv in sets] == [on, on]


async def test_sets_with_no_entry_are_waited_for_too(rig):
    await rig.connect(tv := in_standby(start_time=11))
    await rig.add_entry(0)
    await rig.call("turn_on", ALL)
    await rig.call("volume_up", ALL)
    await asyncio.sleep(1)
    assert tv.done == ["ka 01", "mc 02"]


@pytest.mark.parametrize("on", [False, True])
async def test_asking_all_sets_again_overrides_a_request_in_between(rig, on):
    tv = await rig.add_tv(quirky(on=not on, start_time=1, stop_time=1))
    await rig.add_tv(in_standby("lp1d", 2))
    await rig.add_entry(0)
    await rig.call("turn_on", SECOND)
    wanted, other = ("turn_on", "turn_off") if on else ("turn_off", "turn_on")
    await asyncio.gather(
        rig.start(wanted, ALL), rig.start(other), rig.start(wanted, ALL)
    )
    await asyncio.sleep(60)
    assert tv.is_on is on


async def test_an_action_just_before_turn_on_finds_the_set_on(rig):
    tv = await rig.add_tv(in_standby(reply_time=0.2), poll_interval=60)
    tv.values["ka"] = "01"
    action = rig.start("volume_up")
    await rig.next_request("ka")
    await asyncio.gather(action, rig.call("turn_on"))
    assert tv.done == ["ka 01", "mc 02"]


async def test_an_action_that_is_looking_at_the_set_ends_with_a_reload(rig):
    await rig.add_tv(in_standby(reply_time=0.2), poll_interval=60)
    action = rig.start("volume_up")
    await rig.next_request("ka")
    await rig.reload()
    with fails_with("closed"):
        await action


async def test_the_power_off_key_reaches_a_set_whose_ng_passes_for_standby(rig):
    tv = await rig.add_tv(in_standby(refuses_reads=True, start_time=4))
    tv.switch(on=True)
    await asyncio.sleep(1)
    await rig.call("send_command", REMOTE, command="power_off")
    await asyncio.sleep(30)
    assert not tv.is_on


async def test_turn_off_catches_a_set_that_answers_only_power_until_it_is_ready(rig):
    rig.pace = "slow"
    tv = await rig.add_tv(in_standby(silent_in_standby=True, silent_until_ready=True))
    tv.switch(on=True)
    await rig.call("turn_off")
    await asyncio.sleep(30)
    assert not tv.is_on


async def test_a_stop_is_owed_to_a_set_that_answers_no_read_across_an_outage(rig):
    tv = await rig.add_tv(quirky("ud79", refuses_reads=True))
    await rig.call("select_source", source="USB-C")
    tv.faults += [Fault("ka 01 00", deaf=True) for _ in range(3)]
    tv.ignored = {"ka ff", "xb ff"}
    await rig.call("turn_off")
    await rig.port.unplug()
    await asyncio.sleep(9)
    await rig.port.plug()
    await asyncio.sleep(30)
    assert not tv.is_on


async def test_turn_on_again_restarts_a_set_that_answers_no_read(rig):
    tv = quirky("ud79", refuses_reads=True, start_time=1, stop_time=1)
    await rig.add_tv(tv, settle_time=15)
    await rig.call("turn_off")
    await asyncio.sleep(20)
    await rig.call("turn_on")
    await asyncio.sleep(3)
    tv.switch(on=False)
    await asyncio.sleep(3)
    await rig.call("turn_on")
    await asyncio.sleep(40)
    assert tv.is_on


async def test_turn_on_twice_costs_a_set_that_answers_no_read_one_settle_time(rig):
    await rig.add_tv(in_standby(refuses_reads=True))
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    await rig.call("turn_off")
    await asyncio.sleep(20)
    for _ in range(2):
        await rig.call("turn_on")
    assert await rig.timed("media_play") < 10


async def test_a_needless_stop_is_not_owed_across_a_reload(rig):
    tv = await rig.add_tv(in_standby(silent_in_standby=True, start_time=1))
    await rig.call("turn_off")
    await rig.reload()
    tv.switch(on=True)
    await asyncio.sleep(40)
    assert (tv.is_on, rig.state()) == (True, "on")


async def test_turn_on_follows_a_set_that_goes_off_between_its_read_and_its_frame(rig):
    tv = await rig.add_tv(quirky(reply_time=0.19), poll_interval=60)
    await asyncio.sleep(10)
    asking = rig.start("turn_on")
    await rig.next_request("ka 01 ff")
    await asyncio.sleep(0.1)
    tv.switch(on=False)
    await asking
    await asyncio.sleep(30)
    assert tv.is_on


async def test_turn_off_again_catches_a_start_between_the_two(rig):
    tv = await rig.add_tv(in_standby(silent_in_standby=True))
    first = rig.start("turn_off")
    await rig.next_request("ka 01 00")
    await asyncio.sleep(0.3)
    tv.switch(on=True)
    await asyncio.gather(first, rig.call("turn_off"))
    await asyncio.sleep(30)
    assert not tv.is_on


async def test_a_queued_start_is_owed_across_an_outage(rig, tv):
    await rig.call("turn_off")
    await rig.call("turn_on")
    await rig.port.unplug()
    await asyncio.sleep(9)
    await rig.port.plug()
    await asyncio.sleep(30)
    assert tv.done == ["ka 00", "ka 01"]


async def test_turn_on_does_not_cut_a_restart_short(hass, rig):
    rig.pace = "slow"
    tv = await rig.add_tv("signage")
    fired = await wake_by_infrared(hass, tv)
    await rig.raw("ka", "02")
    await rig.call("turn_on")
    await asyncio.sleep(90)
    assert (fired, tv.is_on) == ([], True)


async def test_turn_off_follows_a_set_that_starts_between_its_read_and_its_frame(rig):
    tv = await rig.add_tv(in_standby(reply_time=0.19), poll_interval=60)
    asking = rig.start("turn_off")
    await rig.next_request("ka 01 ff")
    await asyncio.sleep(0.1)
    tv.switch(on=True)
    await asking
    await asyncio.sleep(30)
    assert not tv.is_on


@pytest.mark.parametrize(
    ("command", "on", "off"), [("mc", "c4", "c5"), ("ka", "01", "00")]
)
async def test_a_starts_late_ok_is_not_taken_for_that_of_the_stop(
    rig, command, on, off
):
    tv = await rig.add_tv(
        in_standby("lp1d", acknowledges_after_start=True, start_time=12)
    )
    for data in (on, off):
        with suppress(HomeAssistantError):
            await rig.raw(command, data)
    await asyncio.sleep(60)
    assert not tv.is_on


async def test_a_set_that_was_wrongly_assumed_on_is_waited_for_once_it_answers(rig):
    rig.pace = "slow"
    tv = await rig.add_tv(in_standby(silent_in_standby=True))
    await rig.call("turn_on")
    tv.values["ka"] = "00"
    await asyncio.sleep(70)
    assert rig.attr("assumed_state")
    await rig.call("turn_on")
    await rig.call("volume_set", volume_level=0.3)
    assert tv.done[-1] == "kf 1e"


async def test_off_ends_the_wake_of_a_set_that_answers_no_read(hass, rig):
    tv = await rig.add_tv(quirky("ud79", refuses_reads=True))
    await wake_by_infrared(hass, tv)
    await rig.call("turn_off")
    await asyncio.sleep(20)
    await rig.call("turn_on")
    await rig.call("turn_off")
    await asyncio.sleep(30)
    assert (tv.is_on, rig.count("ka 01 01")) == (False, 0)
