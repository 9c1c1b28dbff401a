"""The steps that find and add the other sets on a cable."""

import asyncio
from collections.abc import Iterable
from typing import Any

import probatio

from homeassistant.config_entries import (
    SOURCE_IMPORT,
    ConfigFlowResult,
)
from homeassistant.const import CONF_DEVICE, CONF_MODEL
from homeassistant.helpers.selector import (
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)
from homeassistant.helpers.translation import async_get_translations

from .base_flow import BaseFlow
from .const import CONF_SET_ID, DOMAIN
from .ports import async_get_ports
from .protocol import (
    Findings,
    LGError,
    search,
)

CONF_SETS = "sets"


class CableFlow(BaseFlow):
    """Goes on from a first set whose model has been chosen."""

    def __init__(self) -> None:
        """Start with nothing found."""
        super().__init__()
        self._search: asyncio.Task[list[Findings]] | None = None
        # The model to suggest for each further set.
        self._more: dict[int, str] = {}

    async def async_step_search(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show progress while the rest of the cable is searched."""
        if self._search is None:
            self._search = self.hass.async_create_task(self._search_cable())
        if not self._search.done():
            return self.async_show_progress(
                step_id="search", progress_action="search", progress_task=self._search
            )
        finished, self._search = self._search, None
        try:
            found = finished.result()
        except LGError:
            return self._lost_the_port()
        # A set that gives nothing away, or answers like the first, is taken for
        # what the owner says that the first one is.
        alike = (None, self._findings.model)
        self._more = {
            one.set_id: one.model if one.model not in alike else self._data[CONF_MODEL]
            for one in found
            if one.set_id
        }
        return self.async_show_progress_done(next_step_id="found" if found else "alone")

    async def async_step_found(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Have the further sets confirmed, and give each an entry of its own."""
        if user_input is not None:
            return await self._finish_with(map(int, user_input[CONF_SETS]))
        texts = await async_get_translations(
            self.hass, self.hass.config.language, "selector", {DOMAIN}
        )
        prefix = f"component.{DOMAIN}.selector.{CONF_MODEL}.options."
        options = [
            SelectOptionDict(value=str(n), label=f"ID {n}: {texts[prefix + model]}")
            for n, model in self._more.items()
        ]
        ticks = SelectSelector(
            SelectSelectorConfig(
                options=options, multiple=True, mode=SelectSelectorMode.LIST
            )
        )
        everything = [option["value"] for option in options]
        return self.async_show_form(
            step_id="found",
            data_schema=probatio.Schema(
                {probatio.Required(CONF_SETS, default=everything): ticks}
            ),
            description_placeholders={"set_id": str(self._data[CONF_SET_ID])},
        )

    async def async_step_alone(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say that no other set answered."""
        if user_input is not None:
            return await self._finish_with(())
        return self.async_show_form(
            step_id="alone",
            data_schema=probatio.Schema({}),
            description_placeholders={"set_id": str(self._data[CONF_SET_ID])},
        )

    async def async_step_import(self, data: dict[str, Any]) -> ConfigFlowResult:
        """Add a set that another flow has found, since a flow makes only one entry."""
        self._data = data
        return await self._finish_with(())

    async def _finish_with(self, set_ids: Iterable[int]) -> ConfigFlowResult:
        await asyncio.gather(
            *(
                self.hass.config_entries.flow.async_init(
                    DOMAIN,
                    context={"source": SOURCE_IMPORT},
                    data=self._data | {CONF_SET_ID: n, CONF_MODEL: self._more[n]},
                )
                for n in set(set_ids)
            )
        )
        # Another flow may have added this set meanwhile.
        if await self._check_address():
            return self.async_abort(reason="already_configured")
        return self._finish()

    async def _search_cable(self) -> list[Findings]:
        known = {self._data[CONF_SET_ID], *await self._neighbours()}
        async with async_get_ports(self.hass).hold(self._data[CONF_DEVICE]) as bus:
            return await search(bus, known, self.async_update_progress)
