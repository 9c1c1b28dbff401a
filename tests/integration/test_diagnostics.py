"""Diagnostics, and the secrets that must stay out of everything."""

import asyncio
import json
import logging

import pytest

from custom_components.lg_serial.diagnostics import async_get_config_entry_diagnostics
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import issue_registry as ir
from simulator import TV, Fault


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


async def test_serial_number_is_left_out(hass, rig):
    await rig.add_tv("signage")
    report = json.dumps(await async_get_config_entry_diagnostics(hass, rig.entries[1]))
    assert "fy 01 ff" in report
    assert "KCJZ" not in report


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
