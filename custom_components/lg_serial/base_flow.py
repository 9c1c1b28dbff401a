"""What the steps of the config flow share: the address, and storing it."""

from typing import Any

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.const import CONF_DEVICE

from . import port_typed
from .const import CONF_SET_ID
from .port_identity import async_identify
from .protocol import (
    ALL_SETS,
    Findings,
    Reason,
)


class BaseFlow(ConfigFlow):
    """Holds what has been typed and found so far."""

    _first_step = "user"

    def __init__(self) -> None:
        """Start with nothing typed."""
        self._data: dict[str, Any] = {}
        # For the first form, when a later step returns to it.
        self._errors: dict[str, str] = {}
        self._findings = Findings()

    def _lost_the_port(self) -> ConfigFlowResult:
        self._errors = {CONF_DEVICE: Reason.PORT_LOST.value}
        return self.async_show_progress_done(next_step_id=self._first_step)

    def _finish(self) -> ConfigFlowResult:
        if self.source == SOURCE_RECONFIGURE:
            return self.async_update_reload_and_abort(
                self._get_reconfigure_entry(), data=self._data
            )
        title = self._new_title()
        return self.async_create_entry(title=title, data=self._data)

    async def _check_address(self) -> dict[str, str]:
        if advice := port_typed.ambiguity(self._data[CONF_DEVICE]):
            return {CONF_DEVICE: advice}
        if self._data[CONF_SET_ID] % 1:
            return {CONF_SET_ID: "not_whole"}
        self._data[CONF_SET_ID] = set_id = int(self._data[CONF_SET_ID])
        taken = set_id in await self._neighbours()
        return {"base": "already_configured"} if taken else {}

    async def _neighbours(self, url: str | None = None) -> dict[int, ConfigEntry]:
        """Return the other entries on a port, which is by default the typed one."""
        others = [
            entry
            for entry in self._async_current_entries(include_ignore=False)
            if entry.entry_id != self.context.get("entry_id")
        ]
        urls = (entry.data[CONF_DEVICE] for entry in others)
        wanted, *found = await async_identify(
            self.hass, [url or self._data[CONF_DEVICE], *urls]
        )
        return {
            entry.data[CONF_SET_ID]: entry
            for entry, identity in zip(others, found, strict=True)
            if wanted.is_same(identity, if_unsure=True)
        }

    def _new_title(self) -> str:
        # The title becomes the name that people say, so it holds no port or model.
        set_id = self._data[CONF_SET_ID]
        name = "All LG TVs" if set_id == ALL_SETS else "LG TV"
        titles = {entry.title for entry in self._async_current_entries()}
        title, number = name if set_id <= 1 else f"{name} {set_id}", 1
        while title in titles:
            number += 1
            title = f"{name} {number}"
        return title
