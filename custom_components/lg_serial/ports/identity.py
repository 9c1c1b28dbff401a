"""Whether two spellings lead to one port, as things are plugged in now."""

from collections.abc import Iterable
from contextlib import suppress
import sys

from homeassistant.const import CONF_HOST, CONF_PORT
from homeassistant.core import HomeAssistant

from . import spelling
from .spelling import INSTANCE, PORT_NAME, SHARED_PROXY, UDEV_ID, Identity


async def async_identify(hass: HomeAssistant, urls: Iterable[str]) -> list[Identity]:
    """Return the identity of each spelling."""
    found = await hass.async_add_executor_job(list, map(spelling.identity, urls))
    return [_named(hass, _placed(hass, identity)) for identity in found]


def _placed(hass: HomeAssistant, identity: Identity) -> Identity:
    """Name an ESPHome device by its entry, if Home Assistant has one for it."""
    for entry in hass.config_entries.async_entries("esphome", include_ignore=False):
        data = entry.data
        for host in (data.get(CONF_HOST, ""), f"{data.get('device_name')}.local"):
            if identity.place == spelling.direct_place(host, data.get(CONF_PORT)):
                shared = spelling.identity(f"{SHARED_PROXY}://esphome/{entry.entry_id}")
                return Identity(shared.place, identity.picks)
    return identity


def _named(hass: HomeAssistant, identity: Identity) -> Identity:
    """Add the name of an ESPHome port that is picked by its number or its adapter."""
    place, picks = identity
    if not place.startswith(SHARED_PROXY) or PORT_NAME in picks:
        return identity
    entry_id = place.rpartition("/")[2]
    # The ESPHome integration has no public way to ask for its ports. Before 2026.12, it
    # also does not know which adapter is on a port.
    with suppress(AttributeError, KeyError):
        data = hass.config_entries.async_get_entry(entry_id).runtime_data  # type: ignore[union-attr]
        for number, port in enumerate(data.device_info.serial_proxies):
            if INSTANCE in picks:
                is_it = picks[INSTANCE] == str(number)
            else:
                proxies = sys.modules["homeassistant.components.esphome.serial_proxy"]
                adapter = data.serial_proxy_identities.get(number)
                url = proxies.build_port_url(entry_id, port.name, adapter)
                is_it = url and url.query.get(UDEV_ID) == picks[UDEV_ID]
            if is_it:
                return Identity(place, {**picks, PORT_NAME: port.name})
    return identity
