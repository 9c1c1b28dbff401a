"""Commands that act once and have no state."""

from typing import override

from homeassistant.components.button import (
    ButtonDeviceClass,
    ButtonEntity,
    ButtonEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import LGConfigEntry
from .entity import LGEntity, async_add_offered

# The library puts the calls in order and merges them, so it must get each at once.
PARALLEL_UPDATES = 0

DESCRIPTIONS = (
    *(
        ButtonEntityDescription(key=key, entity_category=EntityCategory.CONFIG)
        for key in ("add_channel", "auto_configure", "skip_channel")
    ),
    ButtonEntityDescription(
        key="restart",
        device_class=ButtonDeviceClass.RESTART,
        entity_category=EntityCategory.CONFIG,
    ),
    ButtonEntityDescription(key="swap"),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the model's buttons."""
    async_add_offered(entry, async_add_entities, LGButton, DESCRIPTIONS)


class LGButton(LGEntity, ButtonEntity):
    """One of the profile's actions."""

    entity_description: ButtonEntityDescription

    @override
    async def async_press(self) -> None:
        """Run the action."""
        async with self.action():
            await self.display.run(self.entity_description.key)
