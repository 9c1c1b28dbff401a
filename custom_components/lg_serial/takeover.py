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
from .ports import async_entries_on, async_get_ports, is_network
from .protocol import ALL_SETS, LGError, Reason
from .registry import unique_id

BUILT_IN = "lg_tv_rs232"

# Seconds for which an entry that is being created is waited for.
_CREATED_WITHIN = 10

# The take-overs that wait for their new entry, by its port and Set ID. Each holds the
# built-in entry, and a future that gets the new one.
_EXPECTED: HassKey[
    dict[tuple[str, int], tuple[ConfigEntry, asyncio.Future[ConfigEntry]]]
] = HassKey(f"{DOMAIN}_expected")


class SetIsSilentError(Exception):
    """The built-in integration gets no answer, so it could not load again."""


def _address(data: Mapping[str, Any]) -> tuple[str, int]:
    return data[CONF_DEVICE], data[CONF_SET_ID]


async def async_entries_there(
    hass: HomeAssistant, data: Mapping[str, Any], domain: str = BUILT_IN
) -> list[ConfigEntry]:
    """Return an integration's entries on this port."""
    return await async_entries_on(hass, data[CONF_DEVICE], domain)


async def async_entry_at(
    hass: HomeAssistant, data: Mapping[str, Any], domain: str = BUILT_IN
) -> ConfigEntry | None:
    """Return the entry that has this port and Set ID."""
    entries = await async_entries_there(hass, data, domain)
    return next((e for e in entries if e.data[CONF_SET_ID] == data[CONF_SET_ID]), None)


async def _candidates(hass: HomeAssistant) -> list[ConfigEntry]:
    entries = hass.config_entries.async_entries(BUILT_IN, include_ignore=False)
    return [e for e in entries if not await async_entry_at(hass, e.data, DOMAIN)]


async def async_candidate(hass: HomeAssistant) -> ConfigEntry | None:
    """Return a built-in entry whose set has not been added here."""
    return next(iter(await _candidates(hass)), None)


async def async_match(
    hass: HomeAssistant, data: Mapping[str, Any]
) -> tuple[ConfigEntry | None, bool]:
    """Return the built-in entry that may be the typed set's, and whether that is sure.

    It is sure for an entry with the typed port and Set ID. On another port, it is sure
    only for the one entry with that Set ID whose port no longer exists. An entry that
    merely gets no answer proves nothing, as its set may be in standby.
    """
    set_id = data[CONF_SET_ID]
    if await async_entries_there(hass, data) or set_id == ALL_SETS:
        entry = await async_entry_at(hass, data)
        return entry, entry is not None
    entries = await _candidates(hass)
    lost = [entry for entry in entries if await _has_lost_its_port(hass, entry)]
    fitting = [entry for entry in lost if entry.data[CONF_SET_ID] == set_id]
    stopped = [entry for entry in entries if entry.state is not ConfigEntryState.LOADED]
    return next(iter(fitting or lost or stopped or entries), None), len(fitting) == 1


async def async_meant(
    hass: HomeAssistant, data: Mapping[str, Any]
) -> ConfigEntry | None:
    """Return only the entry of `async_match`, for code written against release 1.3."""
    return (await async_match(hass, data))[0]


async def _has_lost_its_port(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    url = entry.data[CONF_DEVICE]
    # A network address is not tried. If it is out of reach, the panel or the bridge may
    # only be switched off.
    if entry.state is ConfigEntryState.LOADED or is_network(url):
        return False
    try:
        async with async_get_ports(hass).try_out(url):
            return False
    except LGError as err:
        return err.reason is Reason.PORT_MISSING


async def _check_answer(entry: ConfigEntry) -> None:
    """Raise SetIsSilentError if a running built-in entry could not load again.

    That entry loads only if its set answers the power read, so we have it ask now. Its
    player cannot tell us, because it keeps its last state while the set is silent.
    """
    # An entry that is not running has no connection, and has nothing to lose.
    connection: Any = getattr(entry, "runtime_data", None)
    if hasattr(connection, "query_power"):
        try:
            await connection.query_power()
        # The library has errors of its own, and may not be installed for us to import.
        except Exception as err:
            # If the port is gone, opening it will give the better message.
            if getattr(connection, "connected", True):
                raise SetIsSilentError from err


@asynccontextmanager
async def paused(hass: HomeAssistant, url: str) -> AsyncIterator[None]:
    """Have the built-in integration let go of a port for the time being."""
    entries = hass.config_entries
    stopped = await async_entries_on(hass, url, BUILT_IN)
    for entry in stopped:
        await _check_answer(entry)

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

    Return whether that is the new one. `held` keeps the port open and the built-in
    entry paused. This task releases it, because the flow is cancelled if the owner
    closes the browser tab.
    """
    expected = hass.data.setdefault(_EXPECTED, {})
    players = _players(hass, old)
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), old.entry_id)
    _, created = expected[_address(data)] = old, hass.loop.create_future()
    async with held:
        await asyncio.wait([created], timeout=_CREATED_WITHIN)
        if expected.pop(_address(data), None):
            return False
        new: ConfigEntry = created.result()
        await _end_of_set_up(new)
        # Removing the old entry deletes whatever is still its own.
        works = new.state is ConfigEntryState.LOADED and not _players(hass, old)
        if not works:
            await hass.config_entries.async_unload(new.entry_id)
            for player in players:
                _move_player(hass, player.entity_id, old, player.unique_id)
            for device in devices:
                dr.async_get(hass).async_update_device(
                    device.id,
                    name_by_user=device.name_by_user,
                    new_config_entry_id=old.entry_id,
                    new_identifiers=device.identifiers,
                )
        # The owner may have deleted the old one meanwhile.
        with suppress(UnknownEntry):
            await hass.config_entries.async_remove((old if works else new).entry_id)
        return works


@callback
def async_adopt(hass: HomeAssistant, entry: ConfigEntry) -> None:
    """Hand the built-in player and device to a new entry, before it makes its own."""
    if expected := hass.data.get(_EXPECTED, {}).pop(_address(entry.data), None):
        old, created = expected
        created.set_result(entry)
        # With several players, there is no telling which one is the set.
        if len(players := _players(hass, old)) <= 1:
            _hand_over(hass, old, entry, players)


async def _end_of_set_up(entry: ConfigEntry) -> None:
    async with entry.setup_lock:
        pass


def _players(hass: HomeAssistant, entry: ConfigEntry) -> list[er.RegistryEntry]:
    entities = er.async_entries_for_config_entry(er.async_get(hass), entry.entry_id)
    return [entity for entity in entities if entity.domain == Platform.MEDIA_PLAYER]


def _hand_over(
    hass: HomeAssistant,
    old: ConfigEntry,
    new: ConfigEntry,
    players: list[er.RegistryEntry],
) -> None:
    # The player goes first: a device that moves drops its old entry's entities.
    for player in players:
        _move_player(hass, player.entity_id, new, unique_id(new, PLAYER))
    registry = dr.async_get(hass)
    for device in dr.async_entries_for_config_entry(registry, old.entry_id):
        # Our device is named after the entry, which may have been renamed since.
        name = None if device.name == new.title else device.name
        registry.async_update_device(
            device.id,
            name_by_user=device.name_by_user or name,
            new_config_entry_id=new.entry_id,
            new_identifiers={(DOMAIN, new.entry_id)},
        )


def _move_player(
    hass: HomeAssistant, entity_id: str, to: ConfigEntry, key: str
) -> None:
    registry = er.async_get(hass)
    if (player := registry.async_get(entity_id)) and player.platform != to.domain:
        registry.async_update_entity_platform(
            entity_id, to.domain, new_config_entry_id=to.entry_id, new_unique_id=key
        )
