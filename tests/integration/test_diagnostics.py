"""Diagnostics, and the secrets that must stay out of everything."""

import asyncio
from contextlib import suppress
import json
import logging
import re

import pytest

from custom_components.lg_serial.diagnostics import async_get_config_entry_diagnostics
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from simulator import TV, Fault
from simulator.tv import ECHOING, PLAIN
from tests.helpers.household import quirky


async def test_one_download_is_enough_to_add_a_model(hass, rig):
    tv = TV("signage")
    tv.ignored.add("kz")
    await rig.connect(tv)
    entry = await rig.add_entry(model="generic", command_gap=1)
    tv.faults.append(Fault("kf", noise=b"\xff", cut=5))
    await asyncio.sleep(10)
    report = await async_get_config_entry_diagnostics(hass, entry)

    assert report["data"] == dict(entry.data)
    assert report["options"] == {"command_gap": 1}
    assert report["profile"]["settings"]["volume"] == "kf"
    assert report["state"]["values"]["volume"] == 20
    assert set(report["reply_times_ms"]) == {40}
    assert report["counts"]["garbage"] == 1
    assert "\\xfff 01 " in [frame["received"] for frame in report["frames"]]
    reads = report["reads"]
    assert (reads["dn ff"], reads["kb ff"], reads["kz ff"]) == (
        "n 01 OK20x",
        "b 01 NG00x",
        "silence",
    )
    assert rig.writes == []


async def everything_downloaded(hass, rig):
    reports = [
        await async_get_config_entry_diagnostics(hass, entry)
        for entry in rig.entries.values()
    ]
    return json.dumps(reports)


@pytest.mark.parametrize("serial", ["807KCJZLM124", "103MXAY71845", "807123456789"])
async def test_serial_number_is_left_out(hass, rig, serial):
    tv = TV("signage")
    tv.values["fy"] = serial
    await rig.add_tv(tv)
    report = await everything_downloaded(hass, rig)
    assert '"sent": "fy 01 ff\\r", "received": "y 01 OK**REDACTED**x"' in report
    assert "v 01 OK34395348374442x" in report
    assert serial[-5:] not in report


@pytest.mark.parametrize("cut", [7, 10, 11, 12, 15, 17])
async def test_a_serial_number_in_pieces_and_on_another_sets_turn(hass, rig, cut):
    sets = await rig.add_chain(2)
    reply = b"y 01 OK103MXAY71845x"
    sets[0].faults.append(Fault("kf", instead=reply[:cut]))
    sets[1].faults.append(Fault("kf", noise=reply[cut:]))
    await asyncio.sleep(4)
    report = await everything_downloaded(hass, rig)
    assert "**REDACTED**f 02 OK02x" in report
    assert not re.search("103M|MXA|XAY|AY7|Y71|845x", report)


@pytest.mark.parametrize("form", [PLAIN, ECHOING])
async def test_what_the_raw_action_sends_or_gets_is_left_out(hass, rig, form):
    tv = await rig.add_tv(quirky("signage", form=form))
    tv.commands["sn"] = ".*"
    await rig.raw("sn", "a7 31 32 33 34", unsafe=True)
    tv.values["sn"] = "0c00"
    tv.faults.append(Fault("sn 01 82", instead=b"n 01 OK 82 c0 a8 01 4d x"))
    await rig.raw("sn", "82 ff")
    # A late one, where a public sub-command is being read.
    tv.faults.append(Fault("sn 01 0c", noise=b"n 01 OKa731323334x"))
    await rig.raw("sn", "0c ff")
    await rig.raw("zz", "31 32 33")
    await rig.raw("sn", "0c 05")
    report = await everything_downloaded(hass, rig)
    assert not re.search("31 ?32|33 ?34|c0 ?a8", report)
    for kept in ("sn 01 **REDACTED**", "sn 01 82 ff", "sn 01 0c 05", "0c05"):
        assert kept in report


async def test_a_set_in_standby_is_not_surveyed(hass, rig):
    await rig.add_tv(TV(on=False))
    assert (await async_get_config_entry_diagnostics(hass, rig.entries[1]))[
        "reads"
    ] is None


@pytest.mark.parametrize(
    "url",
    [
        "esphome://127.0.0.1:{port}/?port_name=tv&key=SECRET%2B=",
        "esphome://127.0.0.1:{port}/0?noise_psk=ab/SECRET=&password=SECRET",
        "socket://me:SECRET@127.0.0.1:{port}",
        "socket://me:SEC/RET?SECRET@127.0.0.1:{port}",
        "socket://127.0.0.1:{port}?password=a@SECRET",
        "socket://127.0.0.1:{port}?password=a&SECRET#SECRET",
        "esphome//127.0.0.1?key=SECRET",
        "nonsense://127.0.0.1?Password=SECRET",
    ],
)
async def test_secrets_in_a_url_appear_nowhere(hass, rig, caplog, url):
    caplog.set_level(logging.DEBUG, "custom_components")
    rig.use_tcp()
    await rig.connect()
    await rig.port.unplug()
    entry = await rig.add_entry(url=url.format(port=rig.port.port))
    with pytest.raises(HomeAssistantError) as caught:
        await (
            hass.data["media_player"].get_entity("media_player.lg_tv").async_volume_up()
        )

    report = await async_get_config_entry_diagnostics(hass, entry)
    ours = [
        record.getMessage() for record in caplog.records if "lg_serial" in record.name
    ]
    assert any("is unavailable" in line for line in ours)
    everything = [
        report,
        ours,
        caught.getrepr(funcargs=False, style="native"),
        ir.async_get(hass).issues,
    ]
    assert "SECRET" not in "".join(map(str, everything))


async def test_reads_are_whole_on_a_long_chain(hass, rig):
    sets = [TV("generic", n + 1) for n in range(30)]
    sets[0].silent_if_unsupported = True
    await rig.connect(*sets)
    await rig.restart_with(sets)
    reads = (await async_get_config_entry_diagnostics(hass, rig.entries[1]))["reads"]
    assert (reads["dl ff"], reads["kf ff"], reads["xy ff"]) == (
        "silence",
        "f 01 OK14x",
        "silence",
    )
    assert "xc ff" not in reads


async def test_a_survey_leaves_a_set_alone_once_it_is_turned_off(hass, rig):
    tv = await rig.add_tv()
    report = asyncio.create_task(
        async_get_config_entry_diagnostics(hass, rig.entries[1])
    )
    await rig.next_request("fy")
    await rig.call("turn_off")
    await report
    assert tv.missed == []


async def test_a_serial_number_in_place_of_another_answer(hass, rig):
    tv = await rig.add_tv("signage")
    tv.faults.append(Fault("dl", noise=b"y 01 OK103MXAY71845x"))
    await rig.raw("dl", "ff")
    tv.values["dy"] = "103MXAY71845"
    assert "71845" not in (await everything_downloaded(hass, rig)).upper()


async def test_a_failure_outlasts_the_polls_with_the_frames_around_it(hass, rig, tv):
    tv.faults.append(Fault("kf 01 1e", refuse="01"))
    with pytest.raises(HomeAssistantError):
        await rig.call("volume_set", volume_level=0.3)
    await rig.call("turn_off")
    await asyncio.sleep(300)
    report = await async_get_config_entry_diagnostics(hass, rig.entries[1])
    assert "kf 01 1e" not in str(report["frames"])
    incidents = {incident["what"]: incident for incident in report["incidents"]}
    around = incidents["volume failed: refused"]["frames"]
    assert (around[3]["sent"], around[3]["received"]) == ("kf 01 1e\r", "f 01 NG01x")
    assert (around[4]["sent"], len(around)) == ("ka 01 00\r", 6)
    assert 299 < incidents["request off: send 1 got a 01 OK00x"]["seconds_ago"] < 301


async def test_incidents_are_bounded_and_redacted(hass, rig):
    tv = await rig.add_tv("signage")
    tv.ignored.add("zz")
    for level in range(70):
        with pytest.raises(HomeAssistantError):
            await rig.raw("zz", "31 32 33")
        await rig.call("select_source", source=f"HDMI {1 + level % 2}")
    report = await async_get_config_entry_diagnostics(hass, rig.entries[1])
    assert len(report["incidents"]) == 60
    assert "zz 01 **REDACTED**" in str(report["incidents"])
    assert "31 32" not in str(report["incidents"])


@pytest.mark.parametrize(
    ("faults", "line"),
    [
        ([{"lost": True}], "Resending kf 01 1e after silence"),
        ([{"refuse": "03"}], "Resending kf 01 1e shortly: the set asked for time"),
        ([{"instead": b"f 01 OK1fx"}], "Doubting f 01 OK1fx: it is not the data sent"),
        ([{"cut": 4}] * 3, "Giving up on kf 01 1e after garbage"),
        ([{"repeat_after": 0.5}], "Ignoring f 01 OK1ex"),
        ([], "Waiting out a gap in the port"),
    ],
)
async def test_the_debug_log_says_why(rig, tv, caplog, faults, line):
    caplog.set_level(logging.DEBUG, "custom_components.lg_serial")
    await rig.between_rounds()
    tv.faults += [Fault("kf 01 1e", **fault) for fault in faults]
    with suppress(HomeAssistantError):
        await rig.call("volume_set", volume_level=0.3)
    if not faults:
        await rig.port.unplug()
    await asyncio.sleep(1)
    assert line in caplog.text
