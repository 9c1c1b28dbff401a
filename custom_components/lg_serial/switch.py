"""Settings that are on or off."""

from contextlib import nullcontext
from typing import Any, override

from homeassistant.components.switch import SwitchEntity, SwitchEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import SCREEN
from .coordinator import LGConfigEntry
from .entity import LGEntity, async_add_offered

# The library puts the calls in order and merges them, so it must get each at once.
PARALLEL_UPDATES = 0

REMOTE_LOCK = "remote_lock"

DESCRIPTIONS = (
    # The screen has no category, so that voice assistants can reach it.
    SwitchEntityDescription(key=SCREEN),
    *(
        SwitchEntityDescription(key=key, entity_category=EntityCategory.CONFIG)
        for key in (
            "low_power",
            "no_signal_off",
            "osd",
            REMOTE_LOCK,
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
        """Turn the setting on or off, or toggle it if `on` is None."""
        key = self.entity_description.key
        async with self.action(key) as group:
            turning_off = group.power is False
            # Turning off a label turns off each of its switches along with the set,
            # which must not change the set's settings. The remote lock is the
            # exception, as a closing scene locks or unlocks a set and turns it off.
            changes_lock = key == REMOTE_LOCK and on not in (None, self.is_on)
            if group.has_dropped(key) or (turning_off and not changes_lock):
                return
            if on is None and group.power:
                # The whole set is being toggled on. It must show a picture, and its
                # other switches must stay as they are.
                if key != SCREEN:
                    return
                on = True
            on = not self.is_on if on is None else on
            may_be_off = turning_off or (key == SCREEN and not on)
            async with self.unless_off() if may_be_off else nullcontext():
                await self.display.write(key, on)
