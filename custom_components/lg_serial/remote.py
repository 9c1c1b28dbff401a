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
from .entity import LGPowerEntity, translate_errors
from .protocol import InputError, Reason

# The bus orders the requests.
PARALLEL_UPDATES = 0

DESCRIPTION = RemoteEntityDescription(key="remote")


async def async_setup_entry(
    hass: HomeAssistant,
    entry: LGConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Add the set's remote."""
    async_add_entities([LGRemote(entry.runtime_data, DESCRIPTION)])


class LGRemote(LGPowerEntity, RemoteEntity):
    """Presses keys by name."""

    entity_description: RemoteEntityDescription

    @property
    @override
    def is_on(self) -> bool | None:
        """Return whether the set is on."""
        return self.set_is_on

    @override
    @translate_errors
    async def async_send_command(self, command: Iterable[str], **kwargs: Any) -> None:
        """Press the keys in order, as often as asked."""
        if not 0 <= (delay := kwargs.get(ATTR_DELAY_SECS, DEFAULT_DELAY_SECS)) < inf:
            raise InputError(Reason.BAD_VALUE, value=delay)
        await self.display.press(
            list(command), repeats=kwargs[ATTR_NUM_REPEATS], delay=delay
        )
