"""A set's name, and our translations where Home Assistant does not apply them."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.translation import (
    async_get_cached_translations,
    async_get_translations,
)

from .const import DOMAIN


async def async_load_labels(hass: HomeAssistant) -> None:
    """Make `async_label` work before the integration has been set up."""
    await async_get_translations(hass, hass.config.language, "selector", {DOMAIN})


@callback
def async_label(hass: HomeAssistant, selector: str, option: str) -> str:
    """Return the label of a selector's option, in the home's language."""
    texts = async_get_cached_translations(
        hass, hass.config.language, "selector", DOMAIN
    )
    return texts.get(f"component.{DOMAIN}.selector.{selector}.options.{option}", option)


@callback
def async_name(hass: HomeAssistant, entry: ConfigEntry) -> str:
    """Return the name by which the owner knows a set."""
    devices = dr.async_entries_for_config_entry(dr.async_get(hass), entry.entry_id)
    return (devices and devices[0].name_by_user) or entry.title
