"""Finds sets in the registries, and keeps their records in step with their models."""

from collections.abc import Iterable, Mapping
from itertools import count, product
from string import ascii_uppercase
from typing import Any

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE, CONF_MODEL, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr, entity_registry as er, target
from homeassistant.helpers.target import TargetSelection

from .const import CONF_SET_ID, DOMAIN
from .ports import redact
from .protocol import (
    ALL_SETS,
    FIRMWARE,
    MODEL_NAME,
    PROFILES,
    SERIAL_NUMBER,
    Display,
    Profile,
)
from .texts import async_label

ON_DEVICE_PAGE = {
    MODEL_NAME: "model",
    SERIAL_NUMBER: "serial_number",
    FIRMWARE: "sw_version",
}

_SOMETIMES_DISABLED = {key for profile in PROFILES.values() for key in profile.rare}
# The registry says who disabled an entity, but not who enabled it. We keep that in the
# entity's options, so that a change of model never disables what the owner enabled.
_ENABLED_BY, _MODEL, _OWNER = "enabled_by", "model", "owner"


def unique_id(entry: ConfigEntry, key: str) -> str:
    """Return an entity's ID, which outlives a change of port, Set ID or model."""
    return f"{entry.entry_id}_{key}"


@callback
def async_register_device(
    hass: HomeAssistant, entry: ConfigEntry, display: Display
) -> str:
    """Return the set's device ID, and drop what an earlier model put on its page."""
    registry = dr.async_get(hass)
    port = redact(entry.data[CONF_DEVICE])
    family = async_label(hass, CONF_MODEL, entry.data[CONF_MODEL])
    device = registry.async_get_or_create(
        config_entry_id=entry.entry_id,
        identifiers={(DOMAIN, entry.entry_id)},
        manufacturer="LG",
        name=entry.title,
        # The page has no fields for a family, a Set ID or a port, so we use these two.
        # A family's label ends with example models in brackets, which are cut off.
        model_id=family.partition(" (")[0],
        hw_version=f"Set ID {entry.data[CONF_SET_ID]}, {port}",
    )
    # Clear only the details that this model lacks. What the set has reported stays,
    # because it cannot be read again while the set is in standby.
    details: dict[str, Any] = {
        field: None for key, field in ON_DEVICE_PAGE.items() if not display.offers(key)
    }
    if "model" in details or device.model in (p.name for p in PROFILES.values()):
        details["model"] = display.profile.name
    registry.async_update_device(device.id, **details)
    return device.id


@callback
def async_describe_device(
    hass: HomeAssistant,
    device_id: str,
    values: Mapping[str, object],
    before: Mapping[str, object],
) -> None:
    """Put new readings on the device page."""
    details: dict[str, Any] = {
        field: value
        for key, field in ON_DEVICE_PAGE.items()
        if (value := values.get(key)) not in (None, before.get(key))
    }
    if details:
        dr.async_get(hass).async_update_device(device_id, **details)


@callback
def async_follow_model(
    hass: HomeAssistant, entry: ConfigEntry, profile: Profile
) -> None:
    """Enable the model's usual entities and disable its rare ones.

    An entity that the owner enabled or disabled stays as it is.
    """
    registry = er.async_get(hass)
    enabled_any = False
    for entity in er.async_entries_for_config_entry(registry, entry.entry_id):
        key = entity.unique_id.removeprefix(unique_id(entry, ""))
        # The light has the key of the backlight's number, but no model enables it.
        if key not in _SOMETIMES_DISABLED or entity.domain == Platform.LIGHT:
            continue
        usual = key not in profile.rare
        ours: Mapping[str, Any] = entity.options.get(DOMAIN) or {}
        marked = enabled_by = ours.get(_ENABLED_BY)
        if entity.disabled_by is er.RegistryEntryDisabler.INTEGRATION and usual:
            registry.async_update_entity(entity.entity_id, disabled_by=None)
            enabled_by, enabled_any = _MODEL, True
        elif entity.disabled:
            enabled_by = _OWNER if marked else None
        elif not marked:
            enabled_by = _MODEL if usual else _OWNER
        elif marked == _MODEL and not usual:
            registry.async_update_entity(
                entity.entity_id, disabled_by=er.RegistryEntryDisabler.INTEGRATION
            )
            enabled_by = None
        if enabled_by != marked:
            options = {_ENABLED_BY: enabled_by} if enabled_by else None
            registry.async_update_entity_options(entity.entity_id, DOMAIN, options)
    if enabled_any:
        hass.config_entries.async_schedule_reload(entry.entry_id)


@callback
def async_sets_of(
    hass: HomeAssistant, entity_ids: Iterable[str], *domains: str
) -> set[str]:
    """Return the device IDs of the sets that have one of these entities in `domains`.

    The registry knows a set whether or not its entry has loaded yet.
    """
    return {
        entity.device_id
        for entity in map(er.async_get(hass).async_get, entity_ids)
        if entity and entity.platform == DOMAIN and entity.domain in domains
        if entity.device_id
    }


@callback
def async_excluded_sets(hass: HomeAssistant, chosen: TargetSelection) -> set[str]:
    """Return the device IDs of the sets whose players a target excludes."""
    # Targets cannot exclude anything in Home Assistant 2026.10.
    extract = getattr(target, "async_extract_excluded_entity_ids", lambda *_: ())
    return async_sets_of(hass, extract(hass, chosen), Platform.MEDIA_PLAYER)


@callback
def async_new_title(hass: HomeAssistant, set_id: int) -> str:
    """Return a title that no entry has yet, such as "LG TV 2" for Set ID 2.

    People say the title to voice assistants, so it names no port or model. A second
    set with the same Set ID gets a letter, as in "LG TV 2 B".
    """
    name = {ALL_SETS: "All LG TVs", 1: "LG TV"}.get(set_id, f"LG TV {set_id}")
    taken = {entry.title for entry in hass.config_entries.async_entries(DOMAIN)}
    letters = ("".join(w) for n in count(1) for w in product(ascii_uppercase, repeat=n))
    titles = (name if letter == "A" else f"{name} {letter}" for letter in letters)
    return next(title for title in titles if title not in taken)
