"""Serves the remote card, and tells it what a set has."""

from pathlib import Path
from typing import Any

import probatio

from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http import StaticPathConfig
from homeassistant.const import ATTR_ENTITY_ID, Platform
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.loader import async_get_loaded_integration
from homeassistant.setup import async_when_setup

from ..const import DOMAIN, SCREEN
from ..options import Sources
from ..registry import unique_id

_CARD = Path(__file__).parent / "remote-card.js"
_URL = f"/{DOMAIN}/{_CARD.name}"
_MODULES = _CARD.with_name("card")
_TUNER_KEYS = {"channel_up", "channel_down", "previous_channel", "guide", "text"}


@callback
def async_setup_card(hass: HomeAssistant) -> None:
    """Add the card to the frontend, if and when there is one."""
    websocket_api.async_register_command(hass, _describe_set)
    async_when_setup(hass, "http", _serve)
    async_when_setup(hass, "frontend", _announce)


async def _serve(hass: HomeAssistant, _component: str) -> None:
    modules = f"/{DOMAIN}/{_MODULES.name}"
    paths = {_URL: _CARD, modules: _MODULES, f"{modules}-{_version(hass)}": _MODULES}
    await hass.http.async_register_static_paths(
        [
            StaticPathConfig(url, str(path), cache_headers=False)
            for url, path in paths.items()
        ]
    )


async def _announce(hass: HomeAssistant, _component: str) -> None:
    add_extra_js_url(hass, f"{_URL}?v={_version(hass)}")


def _version(hass: HomeAssistant) -> str:
    # Browsers cache the files, so each release gives them another address.
    return str(async_get_loaded_integration(hass, DOMAIN).version)


@websocket_api.websocket_command(
    {"type": f"{DOMAIN}/remote", probatio.Required(ATTR_ENTITY_ID): cv.entity_id}
)
@callback
def _describe_set(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Send what a player's set has: keys, inputs, favourites and a screen switch."""
    entity_id = msg[ATTR_ENTITY_ID]
    if not connection.user.permissions.check_entity(entity_id, POLICY_READ):
        raise Unauthorized(entity_id=entity_id)
    registry = er.async_get(hass)
    entity = registry.async_get(entity_id)
    entry = entity and hass.config_entries.async_get_entry(str(entity.config_entry_id))
    # The card asks as soon as the player is back, which is before set-up has ended.
    if not (entry and entry.domain == DOMAIN and hasattr(entry, "runtime_data")):
        connection.send_error(msg["id"], websocket_api.ERR_NOT_FOUND, "No such set")
        return
    profile, options = entry.runtime_data.display.profile, entry.runtime_data.options
    favourites = options.favourites if profile.tuner else ()
    inputs, rare_inputs = Sources(profile, options).by_use()
    screen = registry.async_get_entity_id(
        Platform.SWITCH, DOMAIN, unique_id(entry, SCREEN)
    )
    connection.send_result(
        msg["id"],
        {
            "keys": [k for k in profile.keys if profile.tuner or k not in _TUNER_KEYS],
            "inputs": inputs,
            "rare_inputs": rare_inputs,
            "screen": None
            if screen is None or registry.entities[screen].disabled
            else screen,
            "max_volume": options.max_volume,
            "favourites": [item["name"] for item in favourites],
        },
    )
