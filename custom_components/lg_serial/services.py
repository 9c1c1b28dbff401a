"""Registers the integration's own actions, and runs `press_key` and `send_command`."""

from functools import partial

import probatio

from homeassistant.const import ATTR_COMMAND, Platform
from homeassistant.core import (
    HomeAssistant,
    ServiceCall,
    ServiceResponse,
    SupportsResponse,
    callback,
)
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv, service

from . import walls
from .const import DOMAIN
from .entity import LGEntity, all_then_raise
from .protocol import refusal
from .targets import async_targeted_sets

ATTR_DATA = "data"
ATTR_KEY = "key"
ATTR_UNSAFE = "unsafe"


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    register = partial(hass.services.async_register, DOMAIN)
    register("join_wall", walls.async_join_wall, walls.JOIN_SCHEMA)
    register("leave_wall", walls.async_leave_wall, walls.LEAVE_SCHEMA)
    register(
        "press_key",
        _press_key,
        cv.make_entity_service_schema({probatio.Required(ATTR_KEY): cv.string}),
    )
    service.async_register_platform_entity_service(
        hass,
        DOMAIN,
        "send_command",
        admin_only=True,
        entity_domain=Platform.MEDIA_PLAYER,
        func=_send_command,
        schema={
            probatio.Required(ATTR_COMMAND): cv.string,
            probatio.Required(ATTR_DATA): probatio.Any(str, int),
            probatio.Optional(ATTR_UNSAFE, default=False): cv.boolean,
        },
        supports_response=SupportsResponse.OPTIONAL,
    )


async def _press_key(call: ServiceCall) -> None:
    """Press a key once on each set, though an area holds its player and its remote."""
    sets = await async_targeted_sets(call)

    async def press(entity: LGEntity) -> None:
        entity.async_set_context(call.context)
        async with entity.action():
            await entity.display.press([call.data[ATTR_KEY]])

    # A monitor without keys is an error only if the target holds no other set.
    with_keys = [entity for entity in sets if entity.display.profile.keys]
    if sets and not with_keys:
        raise ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key="no_keys",
            translation_placeholders={"name": sets[0].coordinator.device_name},
        )
    await all_then_raise(map(press, with_keys))


async def _send_command(entity: LGEntity, call: ServiceCall) -> ServiceResponse:
    data = call.data[ATTR_DATA]
    # YAML turns both 16 and 0x10 into the same number, so we cannot tell which
    # digits the owner typed.
    if isinstance(data, int) and data > 9:
        raise ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key="unquoted_data",
            translation_placeholders={"data": str(data)},
        )
    async with entity.action():
        reply = await entity.display.send_raw(
            call.data[ATTR_COMMAND], str(data), unsafe=call.data[ATTR_UNSAFE]
        )
        if reply is None:
            return {"ok": None, "data": None, "reply": None}
        # A caller that asks for the reply can see an NG for itself.
        if not reply.ok and not call.return_response:
            raise refusal(reply)
    return {"ok": reply.ok, "data": reply.text, "reply": str(reply)}
