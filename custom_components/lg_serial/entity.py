"""What all entities share: identity, availability, assumed values and errors."""

import asyncio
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
from .const import DOMAIN, START_FAILED
from .coordinator import LGConfigEntry, LGCoordinator
from .protocol import ANSWERING, CAUSE, POWER, InputError, LGError, Value
from .registry import unique_id


class LGEntity(CoordinatorEntity[LGCoordinator], RestoreEntity):
    """An entity of one set. Its description's key is the profile's key."""

    _attr_has_entity_name = True
    _written_from: object

    def __init__(
        self, coordinator: LGCoordinator, description: EntityDescription
    ) -> None:
        """Identify the entity."""
        # The coordinator polls the keys that its listeners give as their context.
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
            description.entity_registry_enabled_default
            and description.key not in self.display.profile.rare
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
        """Be available whenever the port is open, or Home Assistant would skip us.

        When a lost port returns, actions are therefore taken at once, though the
        state stays `unavailable` until the set has been heard.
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
        """Store the values that cannot be read, or cannot be read in standby."""
        kept = self.display.remembered(self.keys)
        return RestoredExtraData(kept | {CONF_MODEL: self._model}) if kept else None

    @override
    async def async_added_to_hass(self) -> None:
        """Restore the values that were stored before Home Assistant restarted."""
        if extra := await self.async_get_last_extra_data():
            kept = extra.as_dict()
            is_same = kept.get(CONF_MODEL, self._model) == self._model
            self.display.restore(kept, same_set=is_same)
        self._written_from = None
        await super().async_added_to_hass()

    @callback
    def async_entity_id_changed(self, old_entity_id: str) -> None:
        """Let Home Assistant rename the entity in place. 2026.10 lacks this hook."""
        if inherited := getattr(super(), "async_entity_id_changed", None):
            inherited(old_entity_id)

    @property
    def _rests_on(self) -> object:
        """The values behind the state and attributes. A change in them is written."""
        return self.state

    @callback
    @override
    def _handle_coordinator_update(self) -> None:
        # Every new value is announced to all of the set's entities, so most
        # announcements change nothing for this one.
        shown = self.coordinator.data
        basis = shown.available and (self.assumed_state, self._rests_on)
        if basis == self._written_from:
            return
        self._written_from = basis
        # Credit the change to the action that caused it. By itself, Home Assistant
        # would credit the latest caller, and only for five seconds.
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
        """Wrap an action, so that it waits for its turn and its errors are translated.

        An action that gives the `key` of its setting joins the group of the calls
        that share its context, such as those of one scene. Any other stands alone.
        """
        # Use the context up. Assist makes some calls without one, and those must
        # not inherit the context of an earlier call.
        context, self._context = self._context, None
        shared = context.id if key and context else object()
        token = CAUSE.set(context)
        try:
            with self.coordinator.call_groups.join(shared, key, power) as group:
                async with self.display.call(key, shared, power):
                    if power is not None:
                        self.coordinator.call_groups.power_requests += 1
                    yield group
        except LGError as err:
            raise translated(err, self.coordinator.device_name) from err
        finally:
            CAUSE.reset(token)

    @asynccontextmanager
    async def unless_off(self) -> AsyncIterator[None]:
        """Let an action succeed if it failed only because the set is off."""
        try:
            yield
        except LGError as err:
            if not (self.available and await self.display.is_off_after(err)):
                raise

    async def write_setting(self, value: Value) -> None:
        """Write the entity's setting, unless a call beside it makes that pointless."""
        key = self.entity_description.key
        async with self.action(key) as group:
            if group.has_dropped(key):
                return
            if group.power is not False:
                await self.display.write(key, value)
            elif self.display.shows_in_standby(key):
                # The set is being turned off, but this setting is shown in standby
                # too. A snapshot taken in standby holds it, and must restore it.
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


async def all_then_raise(actions: Iterable[Awaitable[None]]) -> None:
    """Run actions side by side until all have ended, then raise the first error."""
    for error in await asyncio.gather(*actions, return_exceptions=True):
        if error:
            raise error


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
        groups = self.coordinator.call_groups
        requests, was_shown_on = groups.power_requests, self.coordinator.data.is_on

        async def was_on() -> bool:
            is_on = await self.display.is_on_now()
            # A universal player in the same room passes the same toggle on to us as
            # `turn_on` or `turn_off`, in a context of its own. Go by the state from
            # before that call, or this toggle would undo it.
            return is_on if groups.power_requests == requests else bool(was_shown_on)

        async with self.action(POWER) as group:
            await self.set_power(await group.toggled(was_on))

    async def set_power(self, on: bool) -> None:
        """Turn the set on or off. The caller must be inside `action`."""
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
    """Add the entities that the model has, and remove those of an earlier model."""
    coordinator = entry.runtime_data
    registry = er.async_get(coordinator.hass)
    domain = async_get_current_platform().domain
    entities = []
    for description in descriptions:
        # Only a set that answers can be seen not to start. So Set ID 0, which lacks
        # Answering, lacks Failed to start too.
        key = ANSWERING if description.key == START_FAILED else description.key
        if coordinator.display.offers(key):
            entities.append(entity_class(coordinator, description))
        elif stale := registry.async_get_entity_id(
            domain, DOMAIN, unique_id(entry, description.key)
        ):
            registry.async_remove(stale)
    add_entities(entities)
