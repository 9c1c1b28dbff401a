"""Which entries share a cable, and moving them to another port."""

from collections.abc import Iterable
import re

from homeassistant.components.usb import async_get_serial_port_consumers
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant, callback

from ..const import DOMAIN
from ..texts import async_name
from .identity import async_identify
from .spelling import is_shared_proxy

# What Markdown may read as emphasis, code, HTML or a link, even a bare one.
_MARKUP = re.compile(r"[\\`*_~\[\]<>&|:@]|(?<=www)\.", re.IGNORECASE)


async def async_entries_on(
    hass: HomeAssistant, url: str, domain: str = DOMAIN
) -> list[ConfigEntry]:
    """Return the entries whose port this is, in whichever spelling."""
    entries = hass.config_entries.async_entries(domain, include_ignore=False)
    urls = (entry.data[CONF_DEVICE] for entry in entries)
    wanted, *found = await async_identify(hass, [url, *urls])
    return [
        entry
        for entry, identity in zip(entries, found, strict=True)
        if wanted.is_same(identity, if_unsure=True)
    ]


async def async_is_taken(hass: HomeAssistant, url: str) -> bool:
    """Whether another integration uses this port of an ESPHome device.

    Such a port cannot refuse a second user, as all integrations share one connection to
    the device. Two users hear each other's replies, and when one of them closes the
    port, the other hears nothing more.
    """
    if not is_shared_proxy(url):
        return False
    theirs = [
        other
        for other, users in (await async_get_serial_port_consumers(hass, [])).items()
        if is_shared_proxy(other)
        and any(user.active and user.domain != DOMAIN for user in users)
    ]
    wanted, *found = await async_identify(hass, [url, *theirs])
    return any(wanted.is_same(identity, if_unsure=False) for identity in found)


@callback
def async_latest_port(hass: HomeAssistant) -> str | None:
    """Return the port of the set that was added last."""
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    return entries[-1].data[CONF_DEVICE] if entries else None


@callback
def async_move(hass: HomeAssistant, entries: Iterable[ConfigEntry], url: str) -> None:
    """Give entries another port."""
    # An entry may have been deleted while a form was open.
    for entry in [
        e for e in entries if hass.config_entries.async_get_entry(e.entry_id)
    ]:
        hass.config_entries.async_update_entry(
            entry, data={**entry.data, CONF_DEVICE: url}
        )
        hass.config_entries.async_schedule_reload(entry.entry_id)


@callback
def async_names(
    hass: HomeAssistant, entries: Iterable[ConfigEntry], *, markdown: bool = True
) -> str:
    """Return the names by which the owner knows these sets, by default for Markdown."""
    text = ", ".join(async_name(hass, entry) for entry in entries)
    return _MARKUP.sub(r"\\\g<0>", text) if markdown else text
