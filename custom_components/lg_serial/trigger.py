"""The turn-on trigger, for sets that the serial port cannot wake."""

from typing import Any, cast, override

import probatio

from homeassistant.const import (
    ATTR_DEVICE_ID,
    ATTR_ENTITY_ID,
    CONF_DEVICE_ID,
    CONF_DOMAIN,
    CONF_OPTIONS,
    CONF_PLATFORM,
    CONF_TARGET,
    CONF_TYPE,
    Platform,
)
from homeassistant.core import CALLBACK_TYPE, Context, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.target import (
    TargetEntityChangeTracker,
    TargetSelection,
    async_extract_referenced_entity_ids,
)
from homeassistant.helpers.trigger import (
    PluggableAction,
    Trigger,
    TriggerActionRunner,
    TriggerActionType,
    TriggerConfig,
    TriggerNotTriggeredReporter,
)
from homeassistant.helpers.typing import ConfigType

from .const import DOMAIN
from .registry import async_excluded_sets, async_sets_of

TURN_ON = "turn_on"
DESCRIPTION = "request to turn on an LG set"

_SCHEMA = probatio.Schema({probatio.Required(CONF_TARGET): cv.TARGET_FIELDS})
_OPTIONS = probatio.Schema(
    {probatio.Optional(key): object for key in (ATTR_ENTITY_ID, ATTR_DEVICE_ID)}
)


def turn_on_trigger(device_id: str) -> dict[str, str]:
    """Return a set's trigger, which is the key under which its automations are kept."""
    return {
        CONF_PLATFORM: "device",
        CONF_DOMAIN: DOMAIN,
        CONF_DEVICE_ID: device_id,
        CONF_TYPE: TURN_ON,
    }


class TurnOnTrigger(Trigger):
    """Runs an automation in place of the serial power-on command."""

    @classmethod
    @override
    async def async_validate_complete_config(
        cls, hass: HomeAssistant, complete_config: ConfigType
    ) -> ConfigType:
        """Accept IDs at the top level and as options too, as other TVs' triggers do."""
        config = dict(complete_config)
        # The automation editor adds `options`, even if there are none.
        options = _OPTIONS(config.pop(CONF_OPTIONS, None) or {})
        target = dict(config.get(CONF_TARGET) or {})
        for key in (ATTR_ENTITY_ID, ATTR_DEVICE_ID):
            places = (target.get(key), config.pop(key, None), options.get(key))
            if ids := [id_ for given in places for id_ in cv.ensure_list(given)]:
                target[key] = ids[0] if len(ids) == 1 else ids
        if target:
            config[CONF_TARGET] = target
        return await super().async_validate_complete_config(hass, config)

    @classmethod
    @override
    async def async_validate_config(
        cls, hass: HomeAssistant, config: ConfigType
    ) -> ConfigType:
        """Validate the target."""
        return cast(ConfigType, _SCHEMA(config))

    def __init__(self, hass: HomeAssistant, config: TriggerConfig) -> None:
        """Keep the target."""
        super().__init__(hass, config)
        self._target = TargetSelection(config.target or {})

    @override
    async def async_attach_runner(
        self,
        run_action: TriggerActionRunner,
        did_not_trigger: TriggerNotTriggeredReporter | None = None,
    ) -> CALLBACK_TYPE:
        """Plug the automation into each set that the target holds, now or later."""

        async def run(
            run_variables: dict[str, Any], context: Context | None = None
        ) -> None:
            await run_action(run_variables, DESCRIPTION, context)

        target = self._target
        tracker = _SetTracker(self._hass, target, run)
        # An area, a floor or a label may be empty now, as sets can join it later.
        # A target that only names other things will never hold a set.
        if not (
            tracker.sets() or target.area_ids or target.floor_ids or target.label_ids
        ):
            raise HomeAssistantError(
                translation_domain=DOMAIN, translation_key="no_set_targeted"
            )
        return await tracker.async_setup()


class _SetTracker(TargetEntityChangeTracker):
    """Keeps an automation plugged into the sets that its target holds."""

    def __init__(
        self, hass: HomeAssistant, target: TargetSelection, run: TriggerActionType
    ) -> None:
        super().__init__(hass, target, lambda entity_ids: entity_ids)
        self._run = run
        self._removers: dict[str, CALLBACK_TYPE] = {}
        self._named: set[str] = set()

    def sets(self) -> set[str]:
        """Return the device IDs of the sets whose players the target holds.

        A set's other entities do not count, or a label on its backlight alone would
        send an infrared toggle to the wrong TV. Naming its remote or its device does.
        """
        hass, target = self._hass, self._target_selection
        player = Platform.MEDIA_PLAYER
        found = async_extract_referenced_entity_ids(hass, target)
        # A named device counts even if its player is hidden, as it often is behind a
        # universal player. A set that was named stays when its entity is renamed.
        named = found.referenced | {
            entity.entity_id
            for device_id in target.device_ids
            for entity in er.async_entries_for_device(er.async_get(hass), device_id)
        }
        self._named |= async_sets_of(hass, named, player, Platform.REMOTE)
        held = self._named | async_sets_of(hass, found.indirectly_referenced, player)
        return held - async_excluded_sets(hass, target)

    @callback
    @override
    def _handle_entities_update(self, tracked_entities: set[str]) -> None:
        self._plug_into(self.sets())

    @override
    def _unsubscribe(self) -> None:
        super()._unsubscribe()
        self._plug_into(set())

    def _plug_into(self, sets: set[str]) -> None:
        for device_id in self._removers.keys() - sets:
            self._removers.pop(device_id)()
        for device_id in sets - self._removers.keys():
            self._removers[device_id] = PluggableAction.async_attach_trigger(
                self._hass,
                turn_on_trigger(device_id),
                self._run,
                {ATTR_DEVICE_ID: device_id},
            )


async def async_get_triggers(hass: HomeAssistant) -> dict[str, type[Trigger]]:
    """Return the integration's triggers."""
    return {TURN_ON: TurnOnTrigger}
