"""Settings that are on or off."""

from typing import Any, override

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import LGConfigEntry
from .entity import LGEntity, async_add_offered, translate_errors

# The bus orders the requests, and can merge only those that it has been given.
PARALLEL_UPDATES = 0

DESCRIPTIONS = (
    # With no category, voice assistants can reach it.
    SwitchEntityDescription(key="screen"),
    SwitchEntityDescription(key="osd", entity_category=EntityCategory.CONFIG),
    SwitchEntityDescription(key="remote_lock", entity_category=EntityCategory.CONFIG),
    SwitchEntityDescription(key="low_power", entity_category=EntityCategory.CONFIG),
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
    @translate_errors
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn the setting on."""
        await self.display.write(self.entity_description.key, True)

    @override
    @translate_errors
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn the setting off."""
        await self.display.write(self.entity_description.key, False)
