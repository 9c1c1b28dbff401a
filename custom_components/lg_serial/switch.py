"""Settings that are on or off."""

from contextlib import nullcontext
from typing import Any, override

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import LGConfigEntry
from .entity import LGEntity, async_add_offered

# The bus orders the requests, and can merge only those that it has been given.
PARALLEL_UPDATES = 0

SCREEN = "screen"

DESCRIPTIONS = (
    # With no category, voice assistants can reach it.
    SwitchEntityDescription(key=SCREEN),
    *(
        SwitchEntityDescription(key=key, entity_category=EntityCategory.CONFIG)
        for key in (
            "low_power",
            "no_signal_off",
            "osd",
            "remote_lock",
            "speaker",
            "wake_on_lan",
        )
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the model's switches."""
    async_add_offered(entry, async_add_entities, LGSwitch, DESCRIPTIONS)


class LGSwitch(LGEntity, SwitchEntity):
    """A setting with two values."""

    entity_description: SwitchEntityDescription

    @property
    @override
    def is_on(self) -> bool | None:
        """Return the setting."""
        return None if self.setting is None else bool(self.setting)

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn the setting on."""
        await self._switch(True)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn the setting off."""
        await self._switch(False)

    @override
    async def async_toggle(self, **kwargs: Any) -> None:
        """Toggle the setting, unless it is the set's power that is being toggled."""
        await self._switch(None)

    async def _switch(self, on: bool | None) -> None:
        key = self.entity_description.key
        async with self.action(key) as group:
            if group.power is False or group.has_dropped(key):
                return
            if on is None and group.power:
                # A set that is toggled on must show a picture, and that is all.
                if key != SCREEN:
                    return
                on = True
            on = not self.is_on if on is None else on
            async with self.unless_off() if key == SCREEN and not on else nullcontext():
                await self.display.write(key, on)
