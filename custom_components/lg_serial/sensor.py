"""What a set reports about itself."""

from typing import override

from homeassistant.components.sensor import (
    SensorDeviceClass,
    SensorEntity,
    SensorEntityDescription,
    SensorStateClass,
)
from homeassistant.const import EntityCategory, UnitOfTemperature, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import LGConfigEntry, LGCoordinator
from .entity import LGEntity, async_add_offered

PARALLEL_UPDATES = 0

DESCRIPTIONS = (
    SensorEntityDescription(key="abnormal_status", device_class=SensorDeviceClass.ENUM),
    SensorEntityDescription(
        key="temperature",
        device_class=SensorDeviceClass.TEMPERATURE,
        native_unit_of_measurement=UnitOfTemperature.CELSIUS,
        state_class=SensorStateClass.MEASUREMENT,
        suggested_display_precision=0,
    ),
    SensorEntityDescription(
        key="hours_used",
        device_class=SensorDeviceClass.DURATION,
        native_unit_of_measurement=UnitOfTime.HOURS,
        state_class=SensorStateClass.TOTAL_INCREASING,
        suggested_display_precision=0,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the model's readings."""
    async_add_offered(entry, async_add_entities, LGSensor, DESCRIPTIONS)


class LGSensor(LGEntity, SensorEntity):
    """A value that can only be read."""

    entity_description: SensorEntityDescription
    _attr_entity_category = EntityCategory.DIAGNOSTIC

    def __init__(
        self, coordinator: LGCoordinator, description: SensorEntityDescription
    ) -> None:
        """Take an enum's options from the profile."""
        super().__init__(coordinator, description)
        self._attr_options = self.display.profile.names(description.key) or None

    @property
    @override
    def native_value(self) -> int | str | None:
        """Return the reading."""
        return self.setting
