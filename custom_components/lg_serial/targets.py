"""Finds our entities in the target of one of our own actions.

Home Assistant's batched platform services would do this, but they take entities of one
domain, and do not say which were named and which were only in an area.
"""

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL, Platform
from homeassistant.core import ServiceCall
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.service import async_extract_entities
from homeassistant.helpers.target import (
    SelectedEntities,
    TargetSelection,
    async_extract_referenced_entity_ids,
)

from .const import DOMAIN, LOGGER
from .entity import LGEntity
from .registry import async_excluded_sets


def _ours(call: ServiceCall, domains: tuple[str, ...]) -> list[LGEntity]:
    return [
        entity
        for platform in async_get_platforms(call.hass, DOMAIN)
        for entity in platform.entities.values()
        if platform.domain in domains and isinstance(entity, LGEntity)
    ]


async def async_targeted(call: ServiceCall, *domains: str) -> list[LGEntity]:
    """Return the available entities of these domains that a call targets."""
    found = await async_extract_entities(_ours(call, domains), call)
    if call.data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        return [e for e in found if await _may_control(call, e.entity_id)]
    for entity in found:
        await async_check_permission(call, entity.entity_id)
    return found


async def async_targeted_sets(call: ServiceCall) -> list[LGEntity]:
    """Return one entity for each set whose player or remote a call targets.

    If the target excludes a set's player, the set is not reached through its remote.
    """
    domains = (Platform.MEDIA_PLAYER, Platform.REMOTE)
    target = TargetSelection(call.data)
    # Like Home Assistant's own actions, log a named entity that is unavailable.
    named = async_extract_referenced_entity_ids(call.hass, target).referenced
    unavailable = {e.entity_id for e in _ours(call, domains) if not e.available}
    SelectedEntities().log_missing(named & unavailable, LOGGER)
    excluded = async_excluded_sets(call.hass, target)
    sets = {e.coordinator.device_id: e for e in await async_targeted(call, *domains)}
    return [entity for device_id, entity in sets.items() if device_id not in excluded]


async def async_check_permission(call: ServiceCall, entity_id: str) -> None:
    """Raise unless the caller may control an entity."""
    if not await _may_control(call, entity_id):
        raise Unauthorized(call.context, entity_id=entity_id, permission=POLICY_CONTROL)


async def _may_control(call: ServiceCall, entity_id: str) -> bool:
    if not (user_id := call.context.user_id):
        return True
    user = await call.hass.auth.async_get_user(user_id)
    return bool(user and user.permissions.check_entity(entity_id, POLICY_CONTROL))
