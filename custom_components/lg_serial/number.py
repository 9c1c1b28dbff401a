"""Picture and sound settings on a scale."""

from math import isfinite
from typing import override

from homeassistant.components.number import (
    NumberEntity,
    NumberEntityDescription,
    NumberMode,
)
from homeassistant.const import EntityCategory, UnitOfTemperature
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import LGConfigEntry, LGCoordinator
from .entity import LGEntity, async_add_offered, translate_errors
from .protocol import InputError, Reason

# The library puts the calls in order and merges them, so it must get each at once.
PARALLEL_UPDATES = 0

DESCRIPTIONS = (
    *(
        NumberEntityDescription(key=key)
        for key in (
            "backlight",
            "balance",
            "bass",
            "brightness",
            "colour",
            "colour_temperature",
            "contrast",
            "depth_3d",
            *(f"equalizer_{band}" for band in range(1, 8)),
            "sharpness",
            "tint",
            "treble",
            "viewpoint_3d",
        )
    ),
    NumberEntityDescription(
        key="colour_temperature_kelvin",
        native_unit_of_measurement=UnitOfTemperature.KELVIN,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the model's scales."""
    async_add_offered(entry, async_add_entities, LGNumber, DESCRIPTIONS)


class LGNumber(LGEntity, NumberEntity):
    """A setting with the range that the profile gives it."""

    entity_description: NumberEntityDescription
    _attr_entity_category = EntityCategory.CONFIG
    _attr_mode = NumberMode.SLIDER

    def __init__(
        self, coordinator: LGCoordinator, description: NumberEntityDescription
    ) -> None:
        """Take the range from the profile."""
        super().__init__(coordinator, description)
        first, second, *_, last = map(
            int, self.display.profile.settings[description.key].codes
        )
        self._steps = range(first, last + 1, second - first)
        self._attr_native_min_value = first
        self._attr_native_max_value = last
        self._attr_native_step = self._steps.step

    @property
    @override
    def native_value(self) -> int | None:
        """Return the setting."""
        return None if self.setting is None else int(self.setting)

    @translate_errors
    @override
    async def async_set_native_value(self, value: float) -> None:
        """Write the nearest step."""
        if not isfinite(value):
            raise InputError(Reason.BAD_VALUE, value=value)
        nearest = min(self._steps, key=lambda step: abs(step - value))
        await self.write_setting(nearest)
