"""Diagnostics downloads become simulated sets, and the kept ones are replayed."""

import asyncio
import json
import logging

import pytest

from custom_components.lg_serial.diagnostics import async_get_config_entry_diagnostics
from custom_components.lg_serial.protocol import PROFILES
from custom_components.lg_serial.registry import ON_DEVICE_PAGE
from homeassistant.helpers import device_registry as dr
from simulator.download import DownloadError, load
from simulator.recorded import RecordedTV
from tests.helpers.flow import defaults, start, submit
from tests.helpers.household import quirky
from tests.helpers.rig import fails_with
from tools.model_tables import RECORDS


def shown(rig, key):
    """Return a value as the owner sees it, or NotImplemented if nothing shows it."""
    # The light has the same key as the backlight's number.
    others = (e for e in rig.registered() if e.domain != "light")
    entities = {e.unique_id.partition("_")[2]: e for e in others}
    player = entities["tv"].entity_id
    if key in ON_DEVICE_PAGE:
        device = dr.async_get(rig.hass).async_get(entities["tv"].device_id)
        return getattr(device, ON_DEVICE_PAGE[key])
    if key == "volume":
        return round(rig.attr("volume_level", player) * 100)
    if name := {"source": "source", "mute": "is_volume_muted"}.get(key):
        return rig.attr(name, player)
    if key not in entities:
        return NotImplemented
    state = rig.state(entities[key].entity_id)
    if entities[key].domain in ("switch", "binary_sensor"):
        return {"on": True, "off": False}.get(state)
    return int(state) if state.isdecimal() else state


@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
async def test_replay(hass, rig, caplog, path):
    download = load(path)
    await rig.connect(RecordedTV(download))
    result = await start(hass, rig.port.url, download.set_id)
    # No read tells these from webos.
    alike = {"la6900": "webos", "lu64": "webos"}
    assert defaults(result)["model"] == alike.get(download.model, download.model)
    rig.entries[1] = (await submit(hass, result, model=download.model))["result"]
    await rig.enable_all()
    await asyncio.sleep(120)

    values = json.loads(path.read_bytes())["data"]["state"]["values"]
    read = [
        key
        for key, setting in PROFILES[download.model].settings.items()
        if setting.query
        and (download.reads.get((setting.command, setting.query.hex())) or "-")[0]
        == "OK"
        and key not in ("power", "serial_number")
    ]
    assert read
    for key in read:
        assert shown(rig, key) not in (None, "unknown", "unavailable"), key
        if key in values:
            assert shown(rig, key) in (values[key], NotImplemented), key
    ours = [r for r in caplog.records if r.name.startswith("custom_components")]
    assert [r.getMessage() for r in ours if r.levelno >= logging.INFO] == []


def recorded(name):
    return RecordedTV(load(next(path for path in RECORDS if path.stem == name)))


async def test_a_recorded_refusal_of_a_write_is_replayed(rig):
    tv = await rig.add_tv(recorded("110UM5K-BP"))
    await rig.call("select_source", source="HDMI 1")
    assert (await rig.raw("xb", "92"))["reply"] == "b 01 NG92x"
    assert (await rig.raw("xb", "a6"))["ok"]
    assert tv.done == ["xb 90", "xb a6"]


async def test_what_could_not_be_read_cannot_be_written(rig):
    await rig.add_tv(recorded("55VX1D-B"))
    assert (await rig.raw("kf", "03"))["reply"] == "f 01 NG03x"
    with fails_with("silence"):
        await rig.raw("kg", "03")
    await rig.call("turn_off")
    await asyncio.sleep(20)
    assert rig.state() == "off"


async def save(hass, rig, set_id=1, encoding="utf-8"):
    """Save a download as Home Assistant does."""
    report = await async_get_config_entry_diagnostics(hass, rig.entries[set_id])
    path = rig.folder / "config_entry-lg_serial.json"
    content = {"integration_manifest": {"domain": "lg_serial"}, "data": report}
    path.write_text(json.dumps(content, indent=2), encoding=encoding)
    return path, report


@pytest.mark.parametrize(
    ("model", "quirks", "encoding"),
    [
        ("webos", {"reply_time": 0.19, "ignored": {"kt"}}, "utf-8"),
        ("lc7d", {"silent_if_unsupported": True}, "utf-8-sig"),
        ("ud79", {}, "utf-16"),
        ("signage_2020", {"form": "{LETTER} {id:04X} {status}{DATA}x\r\n"}, "utf-8"),
        ("lp1d", {"form": "{letter} 00 {status}{data}x"}, "utf-8"),
        ("lu64", {"form": "{letter} {id:01x} {status} {data}x"}, "utf-8"),
    ],
)
async def test_the_copy_of_a_set_gives_the_same_download(
    hass, rig, model, quirks, encoding
):
    real = quirky(model, 11, **quirks)
    real.values["kg"] = "4b"
    await rig.add_tv(real)
    path, first = await save(hass, rig, 11, encoding)
    copy = rig.cable.sets[11] = RecordedTV(load(path))
    assert (copy.set_id, copy.form) == (11, real.form)
    assert copy.reply_time == pytest.approx(real.reply_time, abs=0.002)
    _, second = await save(hass, rig, 11)
    assert json.dumps(second["reads"]).lower() == json.dumps(first["reads"]).lower()

    await rig.call("set_value", "number.tv_11_contrast", value=30)
    await rig.call("select_source", "media_player.tv_11", source="HDMI 1")
    assert copy.done[0] == "kg 1e"


@pytest.mark.parametrize(
    "content",
    [
        b"",
        b"\x89PNG\r\n",
        b"[]",
        b"null",
        b'{"data": {"entry": {}}}',
        b'{"data": {"data": {"set_id": 1, "model": "webos"}, "reads": 7}}',
        b"[" * 100_000,
    ],
    ids=range(7),
)
def test_a_file_of_another_kind(tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(DownloadError, match="file is not a diagnostics download"):
        load(tmp_path / "file")


def test_a_missing_file(tmp_path):
    with pytest.raises(DownloadError, match="cannot be read: No such file"):
        load(tmp_path / "file")


async def test_a_download_with_no_reads_in_it(hass, rig):
    tv = await rig.add_tv()
    await rig.add_entry(0)
    with pytest.raises(DownloadError, match="Set ID 0"):
        load((await save(hass, rig, 0))[0])
    # The first is taken before a poll has noticed.
    tv.values["ka"] = "00"
    for _ in range(2):
        with pytest.raises(DownloadError, match="in standby"):
            load((await save(hass, rig))[0])
        await asyncio.sleep(30)
