"""A running Home Assistant core with sets in it, and a stopwatch for its actions."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from pathlib import Path
from random import Random
from statistics import median
import tempfile
from time import perf_counter
from typing import Any

from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_test_home_assistant,
)
import serial_asyncio

from homeassistant import loader
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er, frame
from tools.package import INTEGRATION

OURS = "lg_serial"
CORE = "lg_tv_rs232"


@asynccontextmanager
async def home_assistant() -> AsyncIterator[tuple[HomeAssistant, Path]]:
    """Run Home Assistant's core, and give it a folder for the simulator."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "custom_components").symlink_to(INTEGRATION.parent)
        async with async_test_home_assistant(config_dir=name) as hass:
            frame.async_setup(hass)
            hass.data.pop(loader.DATA_CUSTOM_COMPONENTS)
            try:
                yield hass, folder
            finally:
                for entry in hass.config_entries.async_entries():
                    await hass.config_entries.async_unload(entry.entry_id)
                await hass.async_stop(force=True)


async def add_set(
    hass: HomeAssistant, domain: str, device: str, set_id: int = 1, model: str = "webos"
) -> str:
    """Load an entry with default options, and return its media player."""
    data = {"device": device, "set_id": set_id, "model": model}
    entry = MockConfigEntry(domain=domain, title="LG TV", data=data)
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    return next(e.entity_id for e in entities if e.domain == "media_player")


async def bare_exchange(device: str, set_id: int = 1, count: int = 100) -> float:
    """Return the median time of a bare exchange."""
    reader, writer = await serial_asyncio.open_serial_connection(
        url=device, baudrate=9600
    )
    times = []
    for step in range(count):
        started = perf_counter()
        writer.write(f"kf {set_id:02x} {step:02x}\r".encode())
        await reader.readuntil(b"x")
        times.append(perf_counter() - started)
    writer.close()
    await writer.wait_closed()
    return median(times)


async def set_volume(hass: HomeAssistant, player: str, step: int) -> float:
    """Call volume_set, and return the seconds until it returned."""
    started = perf_counter()
    data = {"entity_id": player, "volume_level": step / 100}
    await hass.services.async_call("media_player", "volume_set", data, blocking=True)
    return perf_counter() - started


async def scattered(
    hass: HomeAssistant, count: int, player: Callable[[Random], str]
) -> list[float]:
    """Time actions at random moments, so that some of them meet a poll."""
    random, times = Random(1), []
    for step in range(count):
        await asyncio.sleep(random.uniform(0.02, 0.2))
        times.append(await set_volume(hass, player(random), step % 100))
    return times


def attribute(hass: HomeAssistant, entity_id: str, name: str) -> Any:
    """Return one of an entity's attributes."""
    state = hass.states.get(entity_id)
    return state and state.attributes.get(name)


async def until(condition: Callable[[], bool]) -> None:
    """Wait for a condition, to within 2 ms."""
    async with asyncio.timeout(300):
        while not condition():  # noqa: ASYNC110
            await asyncio.sleep(0.002)
