"""Settings that are a choice from a list."""

from typing import override

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import LGConfigEntry, LGCoordinator
from .entity import LGEntity, async_add_offered

# The library puts the calls in order and merges them, so it must get each at once.
PARALLEL_UPDATES = 0

DESCRIPTIONS = (
    # People change these with what they watch, so they are not configuration entities.
    *(
        SelectEntityDescription(key=key)
        for key in (
            "aspect_ratio",
            "format_3d",
            "layout",
            "mode_3d",
            "pane_2",
            "pane_3",
            "pane_4",
            "picture_mode",
            "pip_input",
            "pip_mode",
            "pip_position",
            "pip_size",
            "pip_source",
            "sound_mode",
            "source_fallback",
        )
    ),
    *(
        SelectEntityDescription(key=key, entity_category=EntityCategory.CONFIG)
        for key in (
            "colour_preset",
            "energy_saving",
            "fail_over",
            "ism_method",
            "mains_return",
            "no_use_off",
            "panel_key_lock",
            "remote_key_lock",
            "screen_mute",
            "standby_mode",
        )
    ),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the model's choices."""
    async_add_offered(entry, async_add_entities, LGSelect, DESCRIPTIONS)


class LGSelect(LGEntity, SelectEntity):
    """A setting with the options that the profile gives it."""

    entity_description: SelectEntityDescription

    def __init__(
        self, coordinator: LGCoordinator, description: SelectEntityDescription
    ) -> None:
        """Take the options from the profile."""
        super().__init__(coordinator, description)
        self._attr_options = self.display.profile.names(description.key)

    @property
    @override
    def current_option(self) -> str | None:
        """Return the setting."""
        return None if self.setting is None else str(self.setting)

    @override
    async def async_select_option(self, option: str) -> None:
        """Write the setting."""
        await self.write_setting(option)
