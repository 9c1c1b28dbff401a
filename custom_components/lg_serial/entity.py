"""What all entities share: identity, availability, assumed values and errors."""

from collections.abc import (
    AsyncIterator,
    Awaitable,
    Callable,
    Collection,
    Coroutine,
    Iterable,
)
from contextlib import asynccontextmanager
from functools import partial, wraps
from typing import Any, Concatenate, override

from homeassistant.const import CONF_MODEL
from homeassistant.core import Context, callback
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.entity import EntityDescription
from homeassistant.helpers.entity_platform import (
    AddConfigEntryEntitiesCallback,
    async_get_current_platform,
)
from homeassistant.helpers.restore_state import RestoredExtraData, RestoreEntity
from homeassistant.helpers.update_coordinator import CoordinatorEntity

from .call_groups import CallGroup
from .const import DOMAIN
from .coordinator import LGConfigEntry, LGCoordinator
from .protocol import CAUSE, POWER, InputError, LGError, Value
from .registry import unique_id


class LGEntity(CoordinatorEntity[LGCoordinator], RestoreEntity):
    """An entity of one set. Its description's key is the profile's key."""

    _attr_has_entity_name = True
    _written_from: object

    def __init__(
        self, coordinator: LGCoordinator, description: EntityDescription
    ) -> None:
        """Identify the entity. As the listener's context, its key gets polled."""
        super().__init__(coordinator, description.key)
        self.entity_description = description
        self.display = coordinator.display
        self._model = coordinator.model
        self._attr_unique_id = unique_id(coordinator.config_entry, description.key)
        self._attr_device_info = coordinator.device_info
        self._attr_translation_key = self.display.profile.labels.get(
            description.key, description.key
        )
        self._attr_entity_registry_enabled_default = (
            description.key not in self.display.profile.rare
        )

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
        """Take actions whenever the port is open: Home Assistant would skip us.

        That is a little sooner than its return is shown, as no state is written
        until the set has been heard.
        """
        return self.coordinator.data.available or not self.coordinator.bus.fault

    @property
    @override
    def assumed_state(self) -> bool:
        """Whether the entity shows what was last acknowledged, and not a reading."""
        return not self.coordinator.data.assumed.isdisjoint(self.keys)

    @property
    @override
    def extra_restore_state_data(self) -> RestoredExtraData | None:
        """Keep the values that the set cannot be asked for, now or in standby."""
        kept = self.display.remembered(self.keys)
        return RestoredExtraData(kept | {CONF_MODEL: self._model}) if kept else None

    @override
    async def async_added_to_hass(self) -> None:
        """Restore those values."""
        if extra := await self.async_get_last_extra_data():
            kept = extra.as_dict()
            is_same = kept.get(CONF_MODEL, self._model) == self._model
            self.display.restore(kept, same_set=is_same)
        self._written_from = None
        await super().async_added_to_hass()

    @callback
    def async_entity_id_changed(self, old_entity_id: str) -> None:
        """Have the entity renamed in place, which 2026.10 cannot do yet."""
        if inherited := getattr(super(), "async_entity_id_changed", None):
            inherited(old_entity_id)

    @property
    def _rests_on(self) -> object:
        """All that the entity's state and attributes can change with."""
        return self.state

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        # A set's values arrive one by one, and each is announced to all its entities.
        shown = self.coordinator.data
        basis = shown.available and (self.assumed_state, self._rests_on)
        if basis == self._written_from:
            return
        self._written_from = basis
        # Home Assistant would credit the latest caller, and only for five seconds.
        self._context = None
        for key in self.keys:
            if isinstance(cause := shown.causes.get(key), Context):
                self.async_set_context(cause)
                break
        self.async_write_ha_state()
        self._context = None

    @override
    async def async_update(self) -> None:
        """Read the entity's own value now, for `homeassistant.update_entity`."""
        self.display.read_again(self.keys)
        await self.coordinator.async_refresh()

    @asynccontextmanager
    async def action(
        self, key: str = "", *, power: bool | None = None
    ) -> AsyncIterator[CallGroup]:
        """Frame an action: it waits for its place, and its errors are translated.

        One that names its setting is part of a group. The others stand alone.
        """
        # Assist calls entities with no context, and must not inherit an old one.
        context, self._context = self._context, None
        shared = context.id if key and context else object()
        token = CAUSE.set(context)
        try:
            with self.coordinator.call_groups.join(shared, key, power) as group:
                async with self.display.call(key, shared, power):
                    yield group
        except LGError as err:
            raise translated(err, self.coordinator.device_name) from err
        finally:
            CAUSE.reset(token)

    @asynccontextmanager
    async def unless_off(self) -> AsyncIterator[None]:
        """Let an action succeed on a set that is off, where its aim holds anyway."""
        try:
            yield
        except LGError as err:
            if not (self.available and await self.display.is_off_after(err)):
                raise

    async def write_setting(self, value: Value) -> None:
        """Write the entity's setting, unless the same group makes that pointless."""
        key = self.entity_description.key
        async with self.action(key) as group:
            if group.has_dropped(key):
                return
            if group.power is not False:
                await self.display.write(key, value)
            elif self.display.shows_in_standby(key):
                # It is on show in standby too, so a snapshot of standby holds it.
                async with self.unless_off():
                    await self.display.write(key, value)


def translated(err: LGError, name: str) -> HomeAssistantError:
    """Put one of the library's errors into words. Its reason is the key."""
    kind = ServiceValidationError if isinstance(err, InputError) else HomeAssistantError
    return kind(
        translation_domain=DOMAIN,
        translation_key=err.reason.value,
        translation_placeholders={"name": name, **err.details},
    )


def translate_errors[E: LGEntity, **P, T](
    method: Callable[Concatenate[E, P], Awaitable[T]],
) -> Callable[Concatenate[E, P], Coroutine[Any, Any, T]]:
    """Translate the library's errors that an entity raises outside `action`."""

    @wraps(method)
    async def wrapper(entity: E, /, *args: P.args, **kwargs: P.kwargs) -> T:
        try:
            return await method(entity, *args, **kwargs)
        except LGError as err:
            raise translated(err, entity.coordinator.device_name) from err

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
    @override
    def _rests_on(self) -> object:
        shown = self.coordinator.data
        return (
            shown.is_on,
            shown.starting,
            shown.source,
            *map(shown.values.get, self.keys),
        )

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn the set on, through its turn-on trigger if one is attached."""
        async with self.action(POWER, power=True):
            await self.set_power(True)

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Put the set in standby."""
        async with self.action(POWER, power=False):
            await self.set_power(False)

    async def async_toggle(self, **kwargs: Any) -> None:
        """Toggle once, however many of the set's entities are asked to."""
        async with self.action(POWER) as group:
            await self.set_power(await group.toggled(self.display.is_on_now))

    async def set_power(self, on: bool) -> None:
        """Ask for power, from inside an action."""
        wakeable = bool(self.coordinator.turn_on_action)
        if on:
            await self.display.turn_on(
                partial(self._wake, CAUSE.get()) if wakeable else None
            )
        else:
            await self.display.turn_off(wakeable=wakeable)

    @callback
    def _wake(self, context: Any) -> None:
        # The automation may itself act on the set, so it must not be waited for.
        self.coordinator.config_entry.async_create_background_task(
            self.hass,
            self.coordinator.turn_on_action.async_run(self.hass, context),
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
            domain, DOMAIN, unique_id(entry, description.key)
        ):
            registry.async_remove(stale)
    add_entities(entities)
