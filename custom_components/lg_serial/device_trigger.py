"""The turn-on trigger, as the device page offers it."""

import probatio

from homeassistant.components.device_automation import DEVICE_TRIGGER_BASE_SCHEMA
from homeassistant.const import CONF_DEVICE_ID, CONF_TYPE
from homeassistant.core import CALLBACK_TYPE, HomeAssistant
from homeassistant.helpers.trigger import (
    PluggableAction,
    TriggerActionType,
    TriggerInfo,
)
from homeassistant.helpers.typing import ConfigType

from .trigger import DESCRIPTION, TURN_ON, turn_on_trigger

TRIGGER_SCHEMA = DEVICE_TRIGGER_BASE_SCHEMA.extend(
    {probatio.Required(CONF_TYPE): TURN_ON}
)


async def async_get_triggers(
    hass: HomeAssistant, device_id: str
) -> list[dict[str, str]]:
    """List a set's triggers."""
    return [turn_on_trigger(device_id)]


async def async_attach_trigger(
    hass: HomeAssistant,
    config: ConfigType,
    action: TriggerActionType,
    trigger_info: TriggerInfo,
) -> CALLBACK_TYPE:
    """Plug an automation into a set's turn-on."""
    trigger = turn_on_trigger(config[CONF_DEVICE_ID])
    variables = {**trigger_info["trigger_data"], **trigger, "description": DESCRIPTION}
    return PluggableAction.async_attach_trigger(
        hass, trigger, action, {"trigger": variables}
    )
