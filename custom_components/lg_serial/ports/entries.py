"""Which entries share a cable."""

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant

from ..const import DOMAIN
from .identity import async_identify


async def async_entries_on(hass: HomeAssistant, url: str) -> list[ConfigEntry]:
    """Return the entries whose port this is, in whichever spelling."""
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    urls = (entry.data[CONF_DEVICE] for entry in entries)
    wanted, *found = await async_identify(hass, [url, *urls])
    return [
        entry
        for entry, identity in zip(entries, found, strict=True)
        if wanted.is_same(identity, if_unsure=True)
    ]
