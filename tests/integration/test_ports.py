"""Ports that fail, come back and close."""

import asyncio
import fcntl
from importlib import import_module
import os
import sys
from unittest.mock import patch

import pytest

from custom_components.lg_serial import ports
from custom_components.lg_serial.protocol import Bus
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers import issue_registry as ir
from simulator import TV, Cable, PtyPort
from tests.helpers import ser2net
from tests.helpers.rig import ANSWERING, BACKLIGHT, DOMAIN, fails_with, our_warnings
from tests.helpers.wire import Wire


def is_free(path):
    with open(
        path, "rb", buffering=0, opener=lambda p, flags: os.open(p, flags | os.O_NOCTTY)
    ) as port:
        try:
            fcntl.flock(port, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            return False
    return True


def our_tasks():
    return [task for task in asyncio.all_tasks() if DOMAIN in task.get_name()]


@pytest.mark.parametrize("away", [1, 3600])
@pytest.mark.parametrize("tcp", [False, True])
async def test_port_goes_and_returns(rig, caplog, tcp, away):
    if tcp:
        rig.use_tcp()
    await rig.add_tv(TV(set_id=2))
    await rig.add_tv()
    seen = rig.watch()
    await rig.port.unplug()
    await rig.until(lambda: rig.state() == "unavailable", within=5.1)
    assert rig.state(BACKLIGHT) == rig.state(ANSWERING) == "unavailable"
    await asyncio.sleep(away)
    await rig.port.plug()
    await rig.until(lambda: rig.attr("volume_level") == 0.2, within=6)
    assert seen == ["on", "unavailable", "on"]
    assert len(our_warnings(caplog)) == 1


async def test_port_returns_with_a_set_in_silent_standby(rig):
    await rig.add_tv(TV("lc7d", on=False), poll_interval=60)
    await rig.port.unplug()
    await asyncio.sleep(10)
    await rig.port.plug()
    await rig.until(lambda: rig.state() == "off", within=6)


async def test_port_missing_at_start_is_a_repair_until_it_appears(hass, rig):
    entry = await rig.add_entry()
    assert entry.state is ConfigEntryState.LOADED
    assert rig.state() == "unavailable"
    [issue] = ir.async_get(hass).issues.values()
    assert issue.translation_key == "port_missing"
    await asyncio.sleep(1000)
    await rig.connect(TV())
    await rig.until(lambda: rig.state() == "on", within=6)
    assert not ir.async_get(hass).issues


async def test_removing_the_entry_removes_its_repair(hass, rig):
    entry = await rig.add_entry()
    await hass.config_entries.async_remove(entry.entry_id)
    assert not ir.async_get(hass).issues


async def test_actions_under_way_fail_when_the_port_goes(rig, tv):
    calls = [rig.start("volume_up") for _ in range(3)]
    await rig.next_request("mc")
    await rig.port.unplug()
    for call in calls:
        with fails_with("port_lost"):
            await call
    await rig.port.plug()
    await asyncio.sleep(10)
    assert tv.done == ["mc 02"]


@pytest.mark.parametrize("tcp", [False, True])
async def test_action_in_the_instant_that_the_port_goes(rig, tcp):
    if tcp:
        rig.use_tcp()
    await rig.add_tv()
    unplug = asyncio.Task(rig.port.unplug(), loop=rig.hass.loop, eager_start=True)
    with fails_with("port_lost"):
        await rig.call("volume_up")
    await unplug


async def test_bridge_that_died_without_closing_is_reopened(rig):
    rig.use_tcp()
    await rig.add_tv()
    rig.port.forget_client()
    await rig.until(lambda: rig.port.connections == 2, within=25)
    await rig.until(lambda: rig.state() == "on", within=3)


@pytest.mark.parametrize("tcp", [False, True])
async def test_long_silent_standby_is_no_outage(rig, caplog, tcp):
    if tcp:
        rig.use_tcp()
    await rig.add_tv(TV("lc7d", on=False))
    seen = rig.watch()
    await asyncio.sleep(200)
    assert (rig.entries[1].runtime_data.bus.link.opens > 1) is tcp
    await rig.call("turn_on")
    await rig.call("volume_up")
    assert seen == ["off", "on"]
    assert our_warnings(caplog) == []


async def test_bridge_that_accepts_and_hangs_up_does_not_flap(rig, caplog):
    rig.use_tcp()
    await rig.add_tv()
    seen = rig.watch()
    await rig.port.unplug()
    rig.port.taken = True
    await rig.port.plug()
    await asyncio.sleep(60)
    assert rig.port.connections > 12
    assert seen == ["on", "unavailable"]
    assert len(our_warnings(caplog)) == 1


async def test_flood_of_garbage(rig):
    rig.use_tcp()
    await rig.add_tv()
    for _ in range(20):
        rig.cable.output(bytes(range(256)) * 200 + b"f 01 OK" + b"1" * 50_000)
        await asyncio.sleep(0.1)
    await rig.call("volume_set", volume_level=0.3)
    assert rig.entries[1].runtime_data.bus.decoder.noise > 1_900_000


async def test_unload_leaves_nothing_behind(hass, rig):
    await rig.add_tv(TV(on=False))
    assert not is_free(rig.port.url)
    await rig.call("turn_on")
    waiting = [rig.start(name) for name in ("turn_off", "turn_on", "volume_up")]
    await asyncio.sleep(1)
    await hass.config_entries.async_unload(rig.entries[1].entry_id)
    assert is_free(rig.port.url)
    assert our_tasks() == []
    for call in waiting:
        with fails_with("closed"):
            await call


async def test_stop_leaves_nothing_behind(hass, rig, tv):
    await rig.call("turn_off")
    await hass.async_stop()
    assert is_free(rig.port.url)
    assert our_tasks() == []


@pytest.mark.real_time
@pytest.mark.parametrize("scheme", ["socket", "rfc2217"])
async def test_through_ser2net(rig, scheme):
    """The waits only keep a failure from hanging; the deadlines are tested above."""
    await rig.connect(tv := TV())
    command, url = ser2net.prepare(rig.folder, scheme, rig.port.url)
    for level in (0.3, 0.4):
        bridge = await asyncio.create_subprocess_exec(*command)
        try:
            if not rig.entries:
                await asyncio.sleep(0.2)
                await rig.add_entry(url=url)
            await rig.until(lambda: rig.state() == "on", within=30)
            await rig.call("volume_set", volume_level=level)
        finally:
            bridge.kill()
            await bridge.wait()
        await asyncio.sleep(0.1)
    assert tv.done == ["kf 1e", "kf 28"]


async def test_the_link_that_follows_the_adapter_is_preferred(rig):
    """Another program holds the old name, so the adapter returns under a new one."""
    await rig.add_tv()
    name = os.readlink(rig.port.url)  # noqa: PTH115
    await rig.connect(TV(set_id=2))
    await rig.add_entry(2, url=name)
    held = os.open(name, os.O_RDWR | os.O_NOCTTY)
    await rig.port.unplug()
    await asyncio.sleep(1)
    await rig.port.plug()
    await asyncio.sleep(5)
    os.close(held)
    assert rig.state() == rig.state("media_player.tv_2") == "on"


async def test_a_bridge_that_is_slow_to_let_go_is_no_outage(rig, caplog):
    rig.use_tcp()
    await rig.add_tv(TV("lc7d", on=False))
    seen = rig.watch()
    rig.port.taken = True
    await rig.until(lambda: rig.port.connections == 2, within=25)
    rig.port.taken = False
    await asyncio.sleep(10)
    assert (seen, our_warnings(caplog)) == (["off"], [])


async def test_a_bridge_that_is_rarely_asked_stays_connected(rig):
    rig.use_tcp()
    await rig.add_tv(poll_interval=60)
    await asyncio.sleep(130)
    assert rig.port.connections == 1


async def test_a_port_that_never_opens_does_not_hold_up_the_start(rig):
    async def hang(**settings):
        await asyncio.Event().wait()

    with patch("serialx.open_serial_connection", hang):
        await asyncio.wait_for(rig.add_entry(), 6)
    assert rig.state() == "unavailable"


async def test_a_dead_bridge_does_not_hold_up_the_stop(rig):
    reader, writer = await Wire(rig.cable)()
    aborted = asyncio.Event()
    writer.wait_closed, writer.transport.abort = aborted.wait, aborted.set
    bus = Bus(lambda: asyncio.sleep(0, (reader, writer)))
    await bus.start()
    await asyncio.wait_for(bus.close(), 2)
    assert aborted.is_set()


async def test_an_unplugged_adapters_old_name_is_not_tried(rig):
    """Another adapter has that name now, with another set behind it."""
    await rig.add_tv()
    await rig.add_entry(2, url=os.readlink(rig.port.url))  # noqa: PTH115
    await rig.port.unplug()
    stranger = PtyPort(Cable(TV()), rig.folder / "stranger")
    await asyncio.sleep(1)
    await stranger.plug()
    await asyncio.sleep(4.5)
    await stranger.unplug()
    assert stranger.cable.received == []


async def test_a_by_id_link_is_followed_although_the_other_name_opened_the_port(rig):
    await rig.connect(TV("generic"), TV("generic", 2))
    await rig.add_entry(1, "generic", url=os.readlink(rig.port.url))  # noqa: PTH115
    await rig.add_entry(2, "generic")
    await rig.port.unplug()
    await asyncio.sleep(0.1)
    await (stranger := PtyPort(Cable(TV()), rig.folder / "stranger")).plug()
    await rig.port.plug()
    await asyncio.sleep(4.5)
    await stranger.unplug()
    assert (stranger.cable.received, rig.state()) == ([], "on")


async def test_a_rename_inside_serialx_stops_no_port(rig, monkeypatch):
    monkeypatch.delattr("serialx.platforms.serial_rfc2217.RFC2217SerialTransport")
    for module in ("rfc2217", "transport"):
        monkeypatch.delitem(sys.modules, f"{ports.__name__}.{module}", raising=False)
    monkeypatch.setattr(ports, "transport", ports.transport)
    transport = import_module(f"{ports.__name__}.transport")
    with patch("serialx.open_serial_connection") as opening:
        await transport.open_port("rfc2217://127.0.0.1:4001")
    assert opening.call_args.kwargs["transport_cls"] is None
