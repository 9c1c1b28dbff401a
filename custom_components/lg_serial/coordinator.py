"""Runs one set's rounds of polling, and publishes its state."""

from collections.abc import Mapping
from datetime import timedelta
from typing import Any, override

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_MODEL
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.trigger import PluggableAction
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator
from homeassistant.util.hass_dict import HassKey

from .call_groups import CallGroups
from .const import CONF_SET_ID, DOMAIN, LOGGER
from .options import Options
from .protocol import (
    MUTE,
    START_DELAY,
    VOLUME,
    Bus,
    Display,
    Handover,
    Reason,
    Shown,
)
from .registry import ON_DEVICE_PAGE, async_describe_device, async_register_device
from .texts import async_name
from .trigger import turn_on_trigger

type LGConfigEntry = ConfigEntry[LGCoordinator]

# Seconds between rounds while a set may be going silent.
_HURRIED_INTERVAL = 2
# An entry that loads within this many seconds of unloading keeps what it knew.
_HANDOVER_LIMIT = 10

# By entry ID: the entry's data when it unloaded, the time, and what it knew of its set.
_HANDOVERS: HassKey[dict[str, tuple[Mapping[str, Any], float, Handover]]] = HassKey(
    f"{DOMAIN}_handovers"
)


@callback
def async_take_handover(hass: HomeAssistant, entry: ConfigEntry) -> Handover | None:
    """Return what was known of a set just before its entry was reloaded."""
    data, at, handover = hass.data.get(_HANDOVERS, {}).pop(
        entry.entry_id, ({}, 0, None)
    )
    recent = hass.loop.time() < at + _HANDOVER_LIMIT
    return handover if recent and data == entry.data else None


class LGCoordinator(DataUpdateCoordinator[Shown]):
    """The link between one display and its entities.

    An update never fails. A silent set is shown as off, and a lost port as
    unavailable. The port logs its loss once for all of its sets.
    """

    config_entry: LGConfigEntry

    def __init__(self, hass: HomeAssistant, entry: LGConfigEntry, bus: Bus) -> None:
        """Attach a display to the bus, and register its device."""
        self.bus = bus
        self._address = entry.data
        self.options = options = Options.load(entry.options)
        self.model: str = entry.data[CONF_MODEL]
        profile = options.profile(self.model)
        # A soundbar is controlled by key presses, so there is no volume level to limit.
        self.has_soundbar = options.soundbar and bool(profile.keys)
        self.display = Display(
            bus,
            entry.data[CONF_SET_ID],
            profile,
            gap=options.command_gap / 1000,
            max_volume=100 if self.has_soundbar else int(options.max_volume),
            handover=async_take_handover(hass, entry),
        )
        self.call_groups = CallGroups()
        super().__init__(
            hass, LOGGER, config_entry=entry, name=entry.title, always_update=False
        )
        self._round_requested = False

        self._polled = {START_DELAY, *(() if self.has_soundbar else (VOLUME, MUTE))}
        self._read_once = set(ON_DEVICE_PAGE)
        if options.no_volume_polling and not self.has_soundbar:
            # It is still read once, as voice assistants add their steps to the level.
            self._polled.remove(VOLUME)
            self._read_once.add(VOLUME)

        self.device_info = dr.DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})
        self.device_id = async_register_device(hass, entry, self.display)
        self.turn_on_action = PluggableAction(self._trigger_changed)
        entry.async_on_unload(
            self.turn_on_action.async_register(hass, turn_on_trigger(self.device_id))
        )

        self._trigger_changed()
        self.data = self.display.shown
        self.display.listen(self._publish, self.request_round, self._warn)

    @property
    def device_name(self) -> str:
        """The name by which the owner knows the set."""
        return async_name(self.hass, self.config_entry)

    @override
    async def async_shutdown(self) -> None:
        """Stop polling, and fail the actions that still wait."""
        await super().async_shutdown()
        if handover := await self.display.close():
            self.hass.data.setdefault(_HANDOVERS, {})[self.config_entry.entry_id] = (
                self._address,
                self.hass.loop.time(),
                handover,
            )

    @override
    async def _async_update_data(self) -> Shown:
        self._round_requested = False
        interval = self.options.poll_interval
        started = int(self.hass.loop.time())
        await self.display.poll(
            {*self._polled, *self.async_contexts()}, interval, self._read_once
        )
        if self.display.in_a_hurry:
            interval = min(interval, _HURRIED_INTERVAL)
        # Home Assistant times the next round from the whole second in which this one
        # ends. Take off the time spent, so that rounds begin at the interval.
        spent = int(self.hass.loop.time()) - started
        self.update_interval = timedelta(seconds=max(interval - spent, 1))
        return self.display.shown

    @callback
    def request_round(self) -> None:
        """Poll now."""
        # async_request_refresh would hold a second request back for its cooldown.
        if not self._round_requested:
            self._round_requested = True
            self.config_entry.async_create_background_task(
                self.hass, self.async_refresh(), "lg_serial round", eager_start=False
            )

    @callback
    def _trigger_changed(self) -> None:
        self.display.set_wakeable(bool(self.turn_on_action))

    @callback
    def _warn(self, on: bool, reason: Reason) -> None:
        if reason is not Reason.DID_NOT_START:
            causes = f"The reason was: {reason.replace('_', ' ')}"
        elif self.turn_on_action:
            causes = "Check its mains power, its cable and its turn-on automation"
        else:
            causes = (
                "Check its mains power and its cable. If its serial port sleeps in"
                " standby, turn off its standby power saving or use the turn-on trigger"
            )
        verb = "start" if on else "turn off"
        LOGGER.warning("%s did not %s. %s", self.device_name, verb, causes)

    @callback
    def _publish(self) -> None:
        # async_set_updated_data would restart the timer, so that a stream of actions
        # would stop all polling.
        before, self.data = self.data.values, self.display.shown
        async_describe_device(self.hass, self.device_id, self.data.values, before)
        self.async_update_listeners()
