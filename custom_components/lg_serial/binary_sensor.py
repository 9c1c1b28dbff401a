"""Whether a set answers, has failed to start, has a signal, or has a fault."""

from typing import override

from homeassistant.components.binary_sensor import (
    BinarySensorDeviceClass,
    BinarySensorEntity,
    BinarySensorEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import START_FAILED
from .coordinator import LGConfigEntry
from .entity import LGEntity, async_add_offered
from .protocol import ANSWERING

PARALLEL_UPDATES = 0

DESCRIPTIONS = (
    BinarySensorEntityDescription(
        key=ANSWERING, device_class=BinarySensorDeviceClass.CONNECTIVITY
    ),
    BinarySensorEntityDescription(
        key="fan_fault", device_class=BinarySensorDeviceClass.PROBLEM
    ),
    BinarySensorEntityDescription(key="signal"),
    BinarySensorEntityDescription(
        key=START_FAILED, device_class=BinarySensorDeviceClass.PROBLEM
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the model's binary sensors."""
    async_add_offered(entry, async_add_entities, LGBinarySensor, DESCRIPTIONS)


class LGBinarySensor(LGEntity, BinarySensorEntity):
    """A yes or no about the set."""

    entity_description: BinarySensorEntityDescription
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    @property
    @override
    def is_on(self) -> bool | None:
        """Return the reading."""
        if self.entity_description.key == ANSWERING:
            return self.coordinator.data.answering
        if self.entity_description.key == START_FAILED:
            return self.coordinator.data.start_failed
        return None if self.setting is None else bool(self.setting)
