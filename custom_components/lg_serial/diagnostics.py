"""One download that is enough to find a fault or to add a model."""

from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant

from . import port_url
from .coordinator import LGConfigEntry
from .protocol.commands import SERIAL_NUMBER
from .protocol.probe import survey


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: LGConfigEntry
) -> dict[str, Any]:
    """Return what is known of a set, and what it says to every documented read."""
    coordinator = entry.runtime_data
    bus, display, state = coordinator.bus, coordinator.display, coordinator.data
    lane, profile = display.lane, display.profile
    report = {
        "data": {**entry.data, CONF_DEVICE: port_url.redact(entry.data[CONF_DEVICE])},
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
        "port": {
            "fault": bus.link.fault,
            "times_opened": bus.link.opens,
            "sets": bus.set_count,
            "noise_bytes": bus.decoder.noise,
            "stray_replies": bus.stray_replies,
        },
        "reply_times_ms": [round(seconds * 1000) for seconds in lane.timer.samples],
        "counts": dict(lane.counts),
        # Taken before the survey, which would push the frames of interest out.
        "frames": lane.journal.export(hass.loop.time()),
    }
    can_ask = state.is_on is not False and not (
        display.power.changing or display.is_broadcast
    )
    return report | {"reads": await survey(lane) if can_ask else None}
