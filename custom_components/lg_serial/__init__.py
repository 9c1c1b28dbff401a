"""LG Serial: LG TVs, monitors and signage over RS-232."""

import asyncio
from contextlib import AsyncExitStack

from homeassistant.const import CONF_DEVICE, EVENT_HOMEASSISTANT_STOP, Platform
from homeassistant.core import Event, HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType
from homeassistant.loader import async_get_integration

from . import moved
from .const import DOMAIN
from .coordinator import LGConfigEntry, LGCoordinator, async_take_handover
from .frontend import async_setup_card
from .ports import async_get_ports
from .registry import async_follow_model
from .services import async_setup_services
from .takeover import async_adopt

moved.install()

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)

PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.LIGHT,
    Platform.MEDIA_PLAYER,
    Platform.NUMBER,
    Platform.REMOTE,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.SWITCH,
]
_IN_SCENES = [
    Platform.LIGHT,
    Platform.MEDIA_PLAYER,
    Platform.NUMBER,
    Platform.REMOTE,
    Platform.SELECT,
    Platform.SWITCH,
]

# Seconds for which set-up waits for the first round of polling, before and after it
# adds the entities. On a long chain that round takes far longer than set-up should.
_FIRST_ANSWER_WAIT = 0.3
_FIRST_ROUND_WAIT = 2.5


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions and the card, and prepare for scenes."""
    async_setup_services(hass)
    async_setup_card(hass)
    # A scene calls all its entities at the same moment only if these modules are
    # loaded already. Otherwise we could not put its calls in the right order.
    for platform in _IN_SCENES:
        integration = await async_get_integration(hass, platform)
        await integration.async_get_platform("reproduce_state")
    return True


async def async_setup_entry(hass: HomeAssistant, entry: LGConfigEntry) -> bool:
    """Set up one set.

    The entry loads even if its port does not open. Signage on a network has no
    port while it is off, and must still be there for its turn-on trigger. The
    bus also retries every two seconds, where set-up would back off to minutes.
    """
    async_adopt(hass, entry)
    held = AsyncExitStack()
    entry.async_on_unload(held.aclose)
    bus = await held.enter_async_context(
        async_get_ports(hass).hold(entry.data[CONF_DEVICE], entry.entry_id)
    )
    coordinator = entry.runtime_data = LGCoordinator(hass, entry, bus)

    async def stop(_event: Event) -> None:
        await coordinator.async_shutdown()

    entry.async_on_unload(hass.bus.async_listen(EVENT_HOMEASSISTANT_STOP, stop))

    # The entities must exist soon, or automations would not find them. A short wait
    # for the set's first answer lets them start with a state, and not as unknown.
    first_round = entry.async_create_background_task(
        hass, coordinator.async_refresh(), "lg_serial first round"
    )
    await asyncio.wait([first_round], timeout=_FIRST_ANSWER_WAIT)
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    await asyncio.wait([first_round], timeout=_FIRST_ROUND_WAIT)
    # Only now is it known which settings have an entity.
    coordinator.request_round()
    async_follow_model(hass, entry, coordinator.display.profile)
    return True


async def async_unload_entry(hass: HomeAssistant, entry: LGConfigEntry) -> bool:
    """Unload one set. Others on its port carry on."""
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: LGConfigEntry) -> None:
    """Drop what was kept of the set in case its entry was being reloaded."""
    async_take_handover(hass, entry)
