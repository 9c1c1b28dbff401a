"""What all entities share: identity, availability, assumed values and errors."""

from collections.abc import Callable, Collection, Coroutine, Iterable
from functools import wraps
from typing import Any, cast, override

from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .const import DOMAIN
from .coordinator import LGConfigEntry, LGCoordinator
from .protocol import POWER, InputError, LGError, Value


class LGEntity(CoordinatorEntity[LGCoordinator], RestoreEntity):
    """An entity of one set. Its description's key is the profile's key."""

    _attr_has_entity_name = True

    def __init__(
        self, coordinator: LGCoordinator, description: EntityDescription
    ) -> None:
        """Identify the entity. As the listener's context, its key gets polled."""
        super().__init__(coordinator, description.key)
        self.entity_description = description
        self.display = coordinator.display
        self._attr_unique_id = _unique_id(coordinator.config_entry, description)
        self._attr_device_info = coordinator.device_info
        self._attr_translation_key = description.key
        self._attr_entity_registry_enabled_default = (
            description.entity_registry_enabled_default
            and description.key not in self.display.profile.rare
        )
        self._assumed_keys = self.display.assumed.intersection(self.keys)
        self._attr_assumed_state = bool(self._assumed_keys)

    @property
    def keys(self) -> Collection[str]:
        """The settings that the entity shows."""
        return (self.entity_description.key,)

    @property
    def setting(self) -> Value | None:
        """The value of the entity's setting, if it is known."""
        return self.coordinator.data.values.get(self.entity_description.key)

    @property
    @override
    def available(self) -> bool:
        """Stay available in standby, or a scene that turns the set on would skip us."""
        return self.coordinator.data.reachable or bool(self.coordinator.turn_on_action)

    @property
    @override
    def extra_restore_state_data(self) -> RestoredExtraData | None:
        """Keep the values that the set cannot be asked for."""
        values = self.coordinator.data.values
        kept = {key: values[key] for key in self._assumed_keys if key in values}
        return RestoredExtraData(kept) if kept else None

    @override
    async def async_added_to_hass(self) -> None:
        """Restore those values."""
        if self._assumed_keys and (extra := await self.async_get_last_extra_data()):
            self.display.restore(extra.as_dict())
        await super().async_added_to_hass()

    @override
    async def async_update(self) -> None:
        """Read the entity's own value now, for `homeassistant.update_entity`."""
        self.display.read_again(self.keys)
        await self.coordinator.async_refresh()


def translate_errors[**P, T](
    action: Callable[P, Coroutine[Any, Any, T]],
) -> Callable[P, Coroutine[Any, Any, T]]:
    """Translate the library's errors in an entity's action. The reason is the key."""

    @wraps(action)
    async def wrapper(*args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return await action(*args, **kwargs)
        except LGError as err:
            device = cast(LGEntity, args[0]).device_entry
            assert device
            name = str(device.name_by_user or device.name)
            kind = (
                ServiceValidationError
                if isinstance(err, InputError)
                else HomeAssistantError
            )
            raise kind(
                translation_domain=DOMAIN,
                translation_key=err.reason.value,
                translation_placeholders={"name": name, **err.details},
            ) from err

    return wrapper


class LGPowerEntity(LGEntity):
    """An entity that stands for the whole set, and turns it on and off."""

    _attr_name = None

    @property
    @override
    def keys(self) -> Collection[str]:
        """The settings that the entity shows."""
        return (POWER,)

    @property
    def set_is_on(self) -> bool | None:
        """Whether the set is on. Out of reach, with a trigger to wake it, it is off."""
        state = self.coordinator.data
        return state.is_on if state.reachable else state.starting

    @translate_errors
    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn the set on, through its turn-on trigger if one is attached."""
        await self.display.turn_on(
            self._wake if self.coordinator.turn_on_action else None
        )

    @translate_errors
    async def async_turn_off(self, **kwargs: Any) -> None:
        """Put the set in standby."""
        if self.coordinator.data.reachable or self.set_is_on:
            await self.display.turn_off()

    @callback
    def _wake(self) -> None:
        # The automation may itself act on the set, so it must not be waited for.
        self.coordinator.config_entry.async_create_background_task(
            self.hass,
            self.coordinator.turn_on_action.async_run(self.hass, self._context),
            "lg_serial turn-on trigger",
        )


@callback
def async_add_offered[DescriptionT: EntityDescription](
    entry: LGConfigEntry,
    add_entities: AddConfigEntryEntitiesCallback,
    entity_class: Callable[[LGCoordinator, DescriptionT], LGEntity],
    descriptions: Iterable[DescriptionT],
) -> None:
    """Add the entities that the model has, and drop those of an earlier model."""
    coordinator = entry.runtime_data
    registry = er.async_get(coordinator.hass)
    domain = async_get_current_platform().domain
    entities = []
    for description in descriptions:
        if coordinator.display.offers(description.key):
            entities.append(entity_class(coordinator, description))
        elif stale := registry.async_get_entity_id(
            domain, DOMAIN, _unique_id(entry, description)
        ):
            registry.async_remove(stale)
    add_entities(entities)


def _unique_id(entry: LGConfigEntry, description: EntityDescription) -> str:
    return f"{entry.entry_id}_{description.key}"
