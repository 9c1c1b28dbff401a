"""Taking a set over from the built-in integration, with its player and its device."""

import asyncio
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress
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

# By the port and Set ID of an entry that is being created: the one that it replaces.
_REPLACED: HassKey[dict[tuple[str, int], ConfigEntry]] = HassKey(f"{DOMAIN}_replaced")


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
    stopped = [
        entry
        for entry in await async_entries_on(hass, url, BUILT_IN)
        if not entry.disabled_by
    ]

    async def resume() -> None:
        for entry in stopped:
            with suppress(UnknownEntry):
                await entries.async_reload(entry.entry_id)

    try:
        for entry in stopped:
            # An entry cannot be unloaded in the middle of its set-up.
            async with entry.setup_lock:
                pass
            await entries.async_unload(entry.entry_id)
        yield
    finally:
        # The flow may have been cancelled.
        await asyncio.shield(hass.async_create_task(resume()))


@callback
def async_announce(
    hass: HomeAssistant, old: ConfigEntry, data: Mapping[str, Any]
) -> None:
    """Say which entry the one with this data is about to replace."""
    hass.data.setdefault(_REPLACED, {})[_address(data)] = old


@callback
def async_adopt(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Give an entry what it has been announced to replace, before it makes its own."""
    if old := hass.data.get(_REPLACED, {}).pop(_address(entry.data), None):
        _hand_over(hass, old, entry)


async def async_conclude(
    hass: HomeAssistant, old: ConfigEntry, new: ConfigEntry
) -> bool:
    """Remove the old entry if the new one works, or else the new one. Say which."""
    works = new.state is ConfigEntryState.LOADED and not new.runtime_data.bus.fault
    if not works:
        await hass.config_entries.async_unload(new.entry_id)
        _hand_over(hass, new, old)
    # The owner may have deleted the old one meanwhile.
    with suppress(UnknownEntry):
        await hass.config_entries.async_remove((old if works else new).entry_id)
    return works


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
