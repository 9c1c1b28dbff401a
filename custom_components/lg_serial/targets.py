"""Finds our entities in the target of one of our own actions.

Home Assistant's batched platform services would do this, but they take entities of one
domain, and do not say which were named and which were only in an area.
"""

from homeassistant.auth.permissions.const import POLICY_CONTROL
from homeassistant.const import ATTR_ENTITY_ID, ENTITY_MATCH_ALL
from homeassistant.core import ServiceCall
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers.entity_platform import async_get_platforms
from homeassistant.helpers.service import async_extract_entities

from .const import DOMAIN
from .entity import LGEntity


async def async_targeted(call: ServiceCall, *domains: str) -> list[LGEntity]:
    """Return the available entities of these domains that a call targets."""
    ours = [
        entity
        for platform in async_get_platforms(call.hass, DOMAIN)
        for entity in platform.entities.values()
        if platform.domain in domains and isinstance(entity, LGEntity)
    ]
    found = await async_extract_entities(ours, call)
    if call.data.get(ATTR_ENTITY_ID) == ENTITY_MATCH_ALL:
        return [e for e in found if await _may_control(call, e.entity_id)]
    for entity in found:
        await async_check_permission(call, entity.entity_id)
    return found


async def async_check_permission(call: ServiceCall, entity_id: str) -> None:
    """Raise unless the caller may control an entity."""
    if not await _may_control(call, entity_id):
        raise Unauthorized(call.context, entity_id=entity_id, permission=POLICY_CONTROL)


async def _may_control(call: ServiceCall, entity_id: str) -> bool:
    if not (user_id := call.context.user_id):
        return True
    user = await call.hass.auth.async_get_user(user_id)
    return bool(user and user.permissions.check_entity(entity_id, POLICY_CONTROL))
