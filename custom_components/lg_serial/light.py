"""The picture as a light: its brightness is the backlight, and off is the screen off.

The number and the Screen switch control the same two settings. The light is there
because voice assistants and HomeKit can dim only a light.
"""

from collections.abc import Collection
from typing import Any, override

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ColorMode,
    LightEntity,
    LightEntityDescription,
)
from homeassistant.const import EntityCategory
from homeassistant.core import Context, HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import SCREEN
from .coordinator import LGConfigEntry
from .entity import LGEntity, all_then_raise, async_add_offered
from .protocol import Value

# The library puts the calls in order and merges them, so it must get each at once.
PARALLEL_UPDATES = 0

BACKLIGHT = "backlight"

DESCRIPTIONS = (
    # Turning off a room's lights must not blank the film. Home Assistant leaves
    # configuration entities out of areas, and does not expose them by itself.
    LightEntityDescription(
        key=BACKLIGHT,
        entity_category=EntityCategory.CONFIG,
        entity_registry_enabled_default=False,
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the light, if the model has a backlight."""
    async_add_offered(entry, async_add_entities, LGLight, DESCRIPTIONS)


class LGLight(LGEntity, LightEntity):
    """Dims and blanks the picture. It never starts or stops the set."""

    entity_description: LightEntityDescription
    _attr_color_mode = ColorMode.BRIGHTNESS
    _attr_supported_color_modes = {ColorMode.BRIGHTNESS}  # noqa: RUF012

    @property
    @override
    def keys(self) -> Collection[str]:
        """The settings that the entity shows."""
        return (BACKLIGHT, SCREEN)

    @property
    @override
    def is_on(self) -> bool | None:
        """Return whether the set shows a picture."""
        shown = self.coordinator.data
        screen = shown.values.get(SCREEN)
        # At a start, stay off until the screen has been read. Passing through unknown
        # would make automations with `from: "off"` and `to: "on"` miss the start.
        if shown.is_on is False or (screen is None and shown.was_just_off):
            return False
        return None if screen is None else bool(screen)

    @property
    @override
    def brightness(self) -> int | None:
        """Return the backlight, scaled as Home Assistant scales a percentage."""
        # A backlight of 0 still shows a picture. It is given as 1 out of 255, because a
        # scene would restore a brightness of 0 by turning the light off.
        level = self.setting
        return None if level is None else max(round(int(level) * 255 / 100), 1)

    @property
    @override
    def _rests_on(self) -> object:
        return (self.is_on, self.brightness)

    @override
    async def async_added_to_hass(self) -> None:
        """Have the screen polled too, as the Screen switch may be disabled."""
        await super().async_added_to_hass()
        self.async_on_remove(self.coordinator.async_add_listener(lambda: None, SCREEN))

    @override
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Set the backlight, if a brightness is given, and show the picture."""
        values: dict[str, Value] = {SCREEN: True}
        if ATTR_BRIGHTNESS in kwargs:
            values[BACKLIGHT] = round(kwargs[ATTR_BRIGHTNESS] * 100 / 255)
        await self._write(values)

    @override
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn the screen off. The sound goes on."""
        await self._write({SCREEN: False})

    async def _write(self, values: dict[str, Value]) -> None:
        """Make a call for each setting, so that each takes its own stage in a scene."""
        context = self._context or Context()

        async def write(key: str) -> None:
            self.async_set_context(context)
            async with self.action(key) as group, self.unless_off():
                # Some sets are deaf for seconds after a screen command, so dimming
                # sends none if the screen is known to be on.
                is_lit = self.is_on and not self.assumed_state
                is_needless = key == SCREEN and BACKLIGHT in values and is_lit
                if not (group.power is False or group.has_dropped(key) or is_needless):
                    await self.display.write(key, values[key])

        await all_then_raise(map(write, values))
