"""Ports as people type them, and one port under two names."""

import asyncio
import errno
import sys
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry
import serialx
from yarl import URL

from custom_components.lg_serial.ports import tidy
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import issue_registry as ir
from simulator import TV
from tests.helpers.flow import reconfigure, start, submit
from tests.helpers.rig import SECOND

PROXY = "esphome-hass://esphome/hall"


@pytest.mark.parametrize(
    ("typed", "stored"),
    [
        ("192.0.2.10:4001", "socket://192.0.2.10:4001"),
        (" 192.0.2.10 : 4001/ ", "socket://192.0.2.10:4001"),
        ("bridge.local:4001", "socket://bridge.local:4001"),
        ("bridge:4001", "socket://bridge:4001"),
        ("[2001:db8::1]:4001", "socket://[2001:db8::1]:4001"),
        ("192.0.2.10", "socket://192.0.2.10:9761"),
        ("'SOCKET:// 192.0.2.10:4001/'", "socket://192.0.2.10:4001"),
        ("ttyUSB0", "/dev/ttyUSB0"),
        ("dev/ttyUSB0", "/dev/ttyUSB0"),
        ("/dev/ttyusb0", "/dev/ttyUSB0"),
        ('" /dev/ttyUSB0/ "', "/dev/ttyUSB0"),
        ("\u201cdev/serial/by-id/usb-FTDI\u201d", "/dev/serial/by-id/usb-FTDI"),
        (
            "esphome://hall/?port_name=A b&key=c/",
            "esphome://hall/?port_name=A b&key=c/",
        ),
        ("/", "/"),
        (" device:///dev/my tv ", "device:///dev/my tv"),
    ],
)
def test_tidy(typed, stored):
    assert tidy(typed) == tidy(stored) == stored


async def test_the_clean_form_is_stored(hass, rig):
    rig.use_tcp()
    await rig.connect(TV())
    result = await submit(hass, await start(hass, f' "127.0.0.1:{rig.port.port}/" '))
    assert result["data"]["device"] == rig.port.url


async def replug(rig):
    await rig.port.unplug()
    await asyncio.sleep(3)
    await rig.port.plug()
    await asyncio.sleep(5)


async def test_a_stored_spelling_that_cannot_open_does_not_kill_the_port(rig, tv):
    await rig.connect(TV(set_id=2))
    await rig.add_entry(2, url=f"{rig.port.url}/")
    await replug(rig)
    assert rig.state() == rig.state(SECOND) == "on"


@pytest.fixture
async def proxy(rig):
    """Stand in for ESPHome: a bridge that checks the URL as serialx does."""
    rig.use_tcp()
    await rig.connect(TV(), TV(set_id=2))
    real_open, opened = serialx.open_serial_connection, []

    class InvalidAuthAPIError(Exception):
        pass

    async def open_proxy(url, **settings):
        opened.append(url)
        if url.endswith("wrong"):
            raise serialx.SerialException from InvalidAuthAPIError()
        if url.endswith("busy"):
            raise OSError(errno.EBUSY, "Serial proxy port is already in use")
        if url.endswith("name=nothing"):
            raise ValueError("Serial proxy with name 'nothing' does not exist in {}")
        if url.endswith("id=nothing"):
            raise serialx.SerialException("No serial proxy has a device attached")
        return await real_open(url=rig.port.url, **settings)

    with patch("serialx.open_serial_connection", open_proxy):
        yield opened


@pytest.mark.parametrize(
    ("query", "error"),
    [
        ("port_name=busy", "port_busy"),
        ("port_name=nothing", "port_missing"),
        ("port_udev_id=nothing", "port_missing"),
        ("port_name=tv&password=wrong", "port_login"),
    ],
)
async def test_what_is_the_matter_with_a_proxy(hass, proxy, query, error):
    assert (await start(hass, f"{PROXY}?{query}"))["errors"] == {"device": error}


@pytest.mark.parametrize("by_flow", [False, True])
async def test_a_wrong_password_does_not_replace_the_right_one(
    hass, rig, proxy, by_flow
):
    right, wrong = (f"esphome://127.0.0.1/0?password={p}" for p in ("right", "wrong"))
    await rig.add_entry(url=right)
    if by_flow:
        result = await submit(hass, await start(hass, wrong, 2))
        assert result["data"]["device"] == right
    else:
        await rig.add_entry(2, url=wrong)
    await rig.port.unplug()
    await asyncio.sleep(0.1)
    await rig.port.plug()
    proxy.clear()
    await asyncio.sleep(5)
    assert (rig.state(), proxy) == ("on", [right])


def esphome_knows(hass, monkeypatch, adapters):
    """Load what ESPHome 2026.12 keeps about a device: each port's adapter."""

    def build_port_url(entry_id, name, adapter):
        return adapter and URL(PROXY).with_query(port_udev_id=adapter)

    monkeypatch.setitem(
        sys.modules,
        "homeassistant.components.esphome.serial_proxy",
        SimpleNamespace(build_port_url=build_port_url),
    )
    address = {"host": "127.0.0.1", "port": 6053, "device_name": "hall"}
    entry = MockConfigEntry(domain="esphome", entry_id="hall", data=address)
    entry.runtime_data = SimpleNamespace(
        device_info=SimpleNamespace(
            serial_proxies=[SimpleNamespace(name=name) for name in adapters]
        ),
        serial_proxy_identities=dict(enumerate(adapters.values())),
    )
    entry.add_to_hass(hass)


@pytest.mark.parametrize("known", [False, True])
async def test_a_proxy_port_by_name_and_by_adapter(
    hass, rig, proxy, monkeypatch, known
):
    if known:
        esphome_knows(hass, monkeypatch, {"empty": None, "tv": "usb-A"})
    await rig.add_entry(url=f"{PROXY}?port_name=tv")
    seen = rig.watch()
    for query in ("port_udev_id=usb-A", "port_udev_id=usb-A&port_name=tv"):
        result = await start(hass, f"{PROXY}?{query}")
        assert result["errors"] == {"base": "already_configured"}
    await submit(hass, await start(hass, f"{PROXY}?port_udev_id=usb-A", 2))
    await asyncio.sleep(20)
    assert (seen, len(proxy)) == (["on"], 1)


async def test_another_port_of_the_same_proxy_is_another_port(
    hass, rig, proxy, monkeypatch
):
    esphome_knows(hass, monkeypatch, {"tv": "usb-A", "second": "usb-B"})
    await rig.add_entry(url=f"{PROXY}?port_name=tv")
    assert (await start(hass, f"{PROXY}?port_udev_id=usb-B"))["step_id"] == "model"
    assert len(proxy) == 2


async def test_proxy_spellings_that_load_before_esphome_find_each_other(
    hass, rig, proxy, monkeypatch
):
    await rig.port.unplug()
    await rig.add_entry(1, url=f"{PROXY}?port_name=tv")
    await rig.add_entry(2, url=f"{PROXY}?port_udev_id=usb-A")
    esphome_knows(hass, monkeypatch, {"tv": "usb-A"})
    await rig.port.plug()
    await asyncio.sleep(6)
    assert (rig.state(), rig.state(SECOND), rig.port.connections) == ("on", "on", 1)


@pytest.mark.parametrize(
    "direct", ["127.0.0.1:6053/?port_name=tv", "localhost/tv", "Hall.local/1"]
)
async def test_reconfigure_from_a_proxys_address_to_its_listed_port(
    hass, rig, proxy, monkeypatch, direct
):
    entry = await rig.add_entry(url=f"esphome://{direct}")
    esphome_knows(hass, monkeypatch, {"other": None, "tv": None})
    result = await reconfigure(hass, entry, device=f"{PROXY}?port_name=tv")
    assert len(proxy) == 1
    await submit(hass, result)
    await asyncio.sleep(3)
    assert (rig.state(), proxy[1:]) == ("on", [f"{PROXY}?port_name=tv"])


async def test_a_proxys_address_with_and_without_its_port_number(hass, rig, proxy):
    await rig.add_entry(url="esphome://127.0.0.1:6053/?port_name=tv")
    await submit(hass, await start(hass, "esphome://127.0.0.1/?port_name=tv", 2))
    assert len(proxy) == 1


@pytest.mark.parametrize("port", ["tv", "other"])
async def test_a_proxys_port_that_another_integration_uses(hass, rig, proxy, port):
    await rig.add_entry(url=f"{PROXY}?port_name=tv")
    seen = rig.watch()
    theirs = MockConfigEntry(
        domain="lg_tv_rs232", data={"device": f"{PROXY}?port_name={port}", "set_id": 1}
    )
    theirs.add_to_hass(hass)
    theirs.mock_state(hass, ConfigEntryState.LOADED)
    await asyncio.sleep(8)
    issues = [issue.translation_key for issue in ir.async_get(hass).issues.values()]
    result = await start(hass, f"{PROXY}?port_name=tv", 2)
    theirs.mock_state(hass, ConfigEntryState.NOT_LOADED)
    await asyncio.sleep(4)
    if port == "tv":
        assert (issues, result["errors"]) == (["port_busy"], {"device": "port_busy"})
        assert seen == ["on", "unavailable", "on"]
    else:
        assert (issues, seen, len(proxy)) == ([], ["on"], 1)


async def test_a_proxy_that_has_gone_gets_its_own_advice(hass, rig, proxy):
    await rig.add_entry(url=f"{PROXY}?port_name=nothing")
    [issue] = ir.async_get(hass).issues.values()
    assert (issue.translation_key, issue.is_fixable) == ("proxy_missing", True)
