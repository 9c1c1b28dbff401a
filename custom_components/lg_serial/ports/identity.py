"""Whether two spellings lead to one port, as things are plugged in now."""

from collections.abc import Iterable
from contextlib import suppress
import sys

from homeassistant.core import HomeAssistant

from . import spelling
from .spelling import PORT_NAME, SHARED_PROXY, UDEV_ID, Identity


async def async_identify(hass: HomeAssistant, urls: Iterable[str]) -> list[Identity]:
    """Return the identity of each spelling."""
    found = await hass.async_add_executor_job(list, map(spelling.identity, urls))
    return [_named(hass, identity) for identity in found]


def _named(hass: HomeAssistant, identity: Identity) -> Identity:
    """Add the name of the ESPHome port in which an adapter is plugged."""
    place, picks = identity
    if not place.startswith(SHARED_PROXY) or PORT_NAME in picks:
        return identity
    entry_id = place.rpartition("/")[2]
    # ESPHome has no public way to ask this, and before 2026.12 no such spelling.
    with suppress(AttributeError, KeyError):
        proxies = sys.modules["homeassistant.components.esphome.serial_proxy"]
        data = hass.config_entries.async_get_entry(entry_id).runtime_data  # type: ignore[union-attr]
        for number, port in enumerate(data.device_info.serial_proxies):
            adapter = data.serial_proxy_identities.get(number)
            url = proxies.build_port_url(entry_id, port.name, adapter)
            if url and url.query.get(UDEV_ID) == picks[UDEV_ID]:
                return Identity(place, {**picks, PORT_NAME: port.name})
    return identity
