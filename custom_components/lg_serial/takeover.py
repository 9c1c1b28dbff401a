"""Taking a set over from the built-in integration, with its player and its device."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import AsyncExitStack, asynccontextmanager, suppress
from typing import Any

from homeassistant.config_entries import ConfigEntry, ConfigEntryState, UnknownEntry
from homeassistant.const import CONF_DEVICE, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er
from homeassistant.util.hass_dict import HassKey

from .const import CONF_SET_ID, DOMAIN, PLAYER
from .ports import async_entries_on
from .registry import unique_id

BUILT_IN = "lg_tv_rs232"

# Seconds for which an entry that is being created is waited for.
_CREATED_WITHIN = 10

# By that entry's port and Set ID: the one that it replaces, and a place for it.
_EXPECTED: HassKey[
    dict[tuple[str, int], tuple[ConfigEntry, asyncio.Future[ConfigEntry]]]
] = HassKey(f"{DOMAIN}_expected")


def _address(data: Mapping[str, Any]) -> tuple[str, int]:
    return data[CONF_DEVICE], data[CONF_SET_ID]


async def async_entry_at(
    hass: HomeAssistant, data: Mapping[str, Any], domain: str = BUILT_IN
) -> ConfigEntry | None:
    """Return the entry that has this port and Set ID."""
    url, set_id = _address(data)
    entries = await async_entries_on(hass, url, domain)
    return next((e for e in entries if e.data[CONF_SET_ID] == set_id), None)


async def async_candidate(hass: HomeAssistant) -> ConfigEntry | None:
    """Return a built-in entry whose set has not been added here."""
    for entry in hass.config_entries.async_entries(BUILT_IN, include_ignore=False):
        if not await async_entry_at(hass, entry.data, DOMAIN):
            return entry
    return None


@asynccontextmanager
async def paused(hass: HomeAssistant, url: str) -> AsyncIterator[None]:
    """Have the built-in integration let go of a port for the time being."""
    entries = hass.config_entries
    stopped = await async_entries_on(hass, url, BUILT_IN)

    async def resume() -> None:
        for entry in stopped:
            with suppress(UnknownEntry):
                await entries.async_reload(entry.entry_id)

    try:
        for entry in stopped:
            await _end_of_set_up(entry)
            await entries.async_unload(entry.entry_id)
        yield
    finally:
        # The flow may have been cancelled.
        await asyncio.shield(hass.async_create_task(resume()))


async def async_replace(
    hass: HomeAssistant, old: ConfigEntry, data: Mapping[str, Any], held: AsyncExitStack
) -> bool:
    """Wait for the entry with this data, and keep whichever of the two works.

    Return whether that is the new one. `held` is the port and the pause, and is let
    go here, as the flow's own request ends when its browser tab is closed.
    """
    expected = hass.data.setdefault(_EXPECTED, {})
    _, created = expected[_address(data)] = old, hass.loop.create_future()
    async with held:
        await asyncio.wait([created], timeout=_CREATED_WITHIN)
        if expected.pop(_address(data), None):
            return False
        new: ConfigEntry = created.result()
        await _end_of_set_up(new)
        works = new.state is ConfigEntryState.LOADED
        if not works:
            await hass.config_entries.async_unload(new.entry_id)
            _hand_over(hass, new, old)
        # The owner may have deleted the old one meanwhile.
        with suppress(UnknownEntry):
            await hass.config_entries.async_remove((old if works else new).entry_id)
        return works


@callback
def async_adopt(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Give an entry the player and device that it replaces, before it makes its own."""
    if expected := hass.data.get(_EXPECTED, {}).pop(_address(entry.data), None):
        old, created = expected
        created.set_result(entry)
        _hand_over(hass, old, entry)


async def _end_of_set_up(entry: ConfigEntry) -> None:
    async with entry.setup_lock:
        pass


def _hand_over(hass: HomeAssistant, giver: ConfigEntry, taker: ConfigEntry) -> None:
    def player_id(entry: ConfigEntry) -> str:
        return unique_id(entry, PLAYER) if entry.domain == DOMAIN else entry.entry_id

    entities, devices = er.async_get(hass), dr.async_get(hass)
    # The player goes first: a device that moves drops its old entry's entities.
    if entity_id := entities.async_get_entity_id(
        Platform.MEDIA_PLAYER, giver.domain, player_id(giver)
    ):
        entities.async_update_entity_platform(
            entity_id,
            taker.domain,
            new_config_entry_id=taker.entry_id,
            new_unique_id=player_id(taker),
        )
    for device in dr.async_entries_for_config_entry(devices, giver.entry_id):
        devices.async_update_device(
            device.id,
            new_config_entry_id=taker.entry_id,
            new_identifiers={(taker.domain, taker.entry_id)},
        )
