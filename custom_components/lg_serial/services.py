"""The integration's own actions, and the raw one among them."""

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
from .entity import LGEntity
from .protocol import refusal

ATTR_DATA = "data"
ATTR_UNSAFE = "unsafe"


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    register = partial(hass.services.async_register, DOMAIN)
    register("join_wall", walls.async_join_wall, walls.JOIN_SCHEMA)
    register("leave_wall", walls.async_leave_wall, walls.LEAVE_SCHEMA)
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


async def _send_command(entity: LGEntity, call: ServiceCall) -> ServiceResponse:
    data = call.data[ATTR_DATA]
    # YAML hands over both 16 and 0x10 as the same number.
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
