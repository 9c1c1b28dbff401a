"""Runs one set's rounds of polling, and publishes its state."""

from datetime import timedelta
from typing import override

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_MODEL
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.trigger import PluggableAction
from homeassistant.helpers.update_coordinator import DataUpdateCoordinator

from .const import CONF_SET_ID, DOMAIN, LOGGER
from .options import Options
from .protocol import FIRMWARE, MUTE, SERIAL_NUMBER, VOLUME, Bus, Display, DisplayState
from .trigger import turn_on_trigger

type LGConfigEntry = ConfigEntry[LGCoordinator]

# Seconds between rounds while there is catching up to do.
_HURRIED_INTERVAL = 2


class LGCoordinator(DataUpdateCoordinator[DisplayState]):
    """The link between one display and its entities.

    An update never fails. A silent set is off, and a lost port is part of the
    state, which the port logs once for all of its sets.
    """

    config_entry: LGConfigEntry

    def __init__(self, hass: HomeAssistant, entry: LGConfigEntry, bus: Bus) -> None:
        """Attach a display to the bus, and register its device."""
        self.bus = bus
        self.options = options = Options.load(entry.options)
        profile = options.profile(entry.data[CONF_MODEL])
        self.display = Display(
            bus, entry.data[CONF_SET_ID], profile, gap=options.command_gap / 1000
        )
        super().__init__(
            hass, LOGGER, config_entry=entry, name=entry.title, always_update=False
        )
        self.data = self.display.state
        self._round_requested = False

        self._always_wanted = {SERIAL_NUMBER, FIRMWARE}
        if not options.soundbar:
            self._always_wanted |= (
                {MUTE} if options.no_volume_polling else {MUTE, VOLUME}
            )

        self.device_info = dr.DeviceInfo(identifiers={(DOMAIN, entry.entry_id)})
        device = dr.async_get(hass).async_get_or_create(
            config_entry_id=entry.entry_id,
            identifiers={(DOMAIN, entry.entry_id)},
            manufacturer="LG",
            model=profile.name,
            name=entry.title,
        )
        self._device_id = device.id
        self.turn_on_action = PluggableAction(self.async_update_listeners)
        entry.async_on_unload(
            self.turn_on_action.async_register(hass, turn_on_trigger(device.id))
        )

        self.display.listen(self._publish, self.request_round)

    @override
    async def async_shutdown(self) -> None:
        """Stop polling, and fail the actions that still wait."""
        await super().async_shutdown()
        await self.display.close()

    @override
    async def _async_update_data(self) -> DisplayState:
        self._round_requested = False
        interval = self.options.poll_interval
        started = int(self.hass.loop.time())
        await self.display.poll(
            {*self._always_wanted, *self.async_contexts()}, interval
        )
        if not self.display.is_broadcast:
            if self.display.in_a_hurry:
                interval = min(interval, _HURRIED_INTERVAL)
            # The next round is timed from the whole second in which this one ends.
            spent = int(self.hass.loop.time()) - started
            self.update_interval = timedelta(seconds=max(interval - spent, 1))
        return self.display.state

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
    def _publish(self) -> None:
        # async_set_updated_data restarts the timer: actions would stop all polling.
        before, self.data = self.data.values, self.display.state
        for key, attribute in (
            (SERIAL_NUMBER, "serial_number"),
            (FIRMWARE, "sw_version"),
        ):
            if (value := self.data.values.get(key)) not in (None, before.get(key)):
                dr.async_get(self.hass).async_update_device(
                    self._device_id,
                    **{attribute: value},  # type: ignore[arg-type]
                )
        self.async_update_listeners()
