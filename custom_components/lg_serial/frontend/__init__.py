"""Serves the remote card, and tells it what a set has."""

from pathlib import Path
from typing import Any

import probatio

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.const import ATTR_ENTITY_ID
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.loader import async_get_loaded_integration
from homeassistant.setup import async_when_setup

from ..const import DOMAIN

_CARD = Path(__file__).parent / "remote-card.js"
_URL = f"/{DOMAIN}/{_CARD.name}"


@callback
def async_setup_card(hass: HomeAssistant) -> None:
    """Add the card to the frontend, if and when there is one."""
    websocket_api.async_register_command(hass, _describe_set)
    async_when_setup(hass, "http", _serve)
    async_when_setup(hass, "frontend", _announce)


async def _serve(hass: HomeAssistant, _component: str) -> None:
    await hass.http.async_register_static_paths(
        [StaticPathConfig(_URL, str(_CARD), cache_headers=False)]
    )


async def _announce(hass: HomeAssistant, _component: str) -> None:
    # Browsers keep the file, so each release gives it another address.
    version = async_get_loaded_integration(hass, DOMAIN).version
    add_extra_js_url(hass, f"{_URL}?v={version}")


@websocket_api.websocket_command(
    {"type": f"{DOMAIN}/remote", probatio.Required(ATTR_ENTITY_ID): cv.entity_id}
)
@callback
def _describe_set(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Send the keys and the favourites of a player's set."""
    entity_id = msg[ATTR_ENTITY_ID]
    if not connection.user.permissions.check_entity(entity_id, POLICY_READ):
        raise Unauthorized(entity_id=entity_id)
    entity = er.async_get(hass).async_get(entity_id)
    entry = entity and hass.config_entries.async_get_entry(str(entity.config_entry_id))
    # The card asks as soon as the player is back, which is before set-up has ended.
    if not (entry and entry.domain == DOMAIN and hasattr(entry, "runtime_data")):
        connection.send_error(msg["id"], websocket_api.ERR_NOT_FOUND, "No such set")
        return
    profile, options = entry.runtime_data.display.profile, entry.runtime_data.options
    favourites = options.favourites if profile.tuner else ()
    connection.send_result(
        msg["id"],
        {
            "keys": list(profile.keys),
            "favourites": [item["name"] for item in favourites],
        },
    )
