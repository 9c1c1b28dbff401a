"""One download that is enough to find a fault or to add a model."""

from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant

from .coordinator import LGConfigEntry
from .ports import redact
from .protocol import SERIAL_NUMBER


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: LGConfigEntry
) -> dict[str, Any]:
    """Return what is known of a set, and what it says to every documented read."""
    coordinator = entry.runtime_data
    display, state = coordinator.display, coordinator.display.state
    profile = display.profile
    return {
        "data": {**entry.data, CONF_DEVICE: redact(entry.data[CONF_DEVICE])},
        "options": dict(entry.options),
        "profile": {
            "settings": {
                key: setting.command for key, setting in profile.settings.items()
            },
            "actions": list(profile.actions),
            "sources": profile.sources,
            "tuner_standard": profile.tuner and profile.tuner.standard,
            "settle_time": profile.settle,
        },
        "state": {
            "reachable": state.reachable,
            "answering": state.answering,
            "starting": state.starting,
            "turn_on_trigger": bool(coordinator.turn_on_action),
            "values": async_redact_data(dict(state.values), {SERIAL_NUMBER}),
        },
        "port": coordinator.bus.report(),
        **await display.report(),
    }
