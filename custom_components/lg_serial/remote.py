"""The remote control's keys."""

from collections.abc import Iterable
from math import inf
from typing import Any, override

from homeassistant.components.remote import (
    ATTR_DELAY_SECS,
    ATTR_NUM_REPEATS,
    DEFAULT_DELAY_SECS,
    RemoteEntity,
    RemoteEntityDescription,
)
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .coordinator import LGConfigEntry
from .entity import LGPowerEntity, async_add_offered
from .protocol import REMOTE, InputError, Reason

# The library puts the calls in order, so it must get each at once.
PARALLEL_UPDATES = 0

DESCRIPTION = RemoteEntityDescription(key=REMOTE)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the set's remote, if its model takes key presses."""
    async_add_offered(entry, async_add_entities, LGRemote, [DESCRIPTION])


class LGRemote(LGPowerEntity, RemoteEntity):
    """Presses keys by name."""

    entity_description: RemoteEntityDescription

    @property
    @override
    def is_on(self) -> bool | None:
        """Return whether the set is on."""
        return self.coordinator.data.is_on

    @override
    async def async_send_command(self, command: Iterable[str], **kwargs: Any) -> None:
        """Press the keys in order, as often as asked."""
        delay = kwargs.get(ATTR_DELAY_SECS, DEFAULT_DELAY_SECS)
        async with self.action():
            if not 0 <= delay < inf:
                raise InputError(Reason.BAD_VALUE, value=delay)
            await self.display.press(
                list(command), repeats=kwargs[ATTR_NUM_REPEATS], delay=delay
            )
