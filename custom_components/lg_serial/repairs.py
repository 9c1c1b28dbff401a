"""Moving all sets of a cable whose port has gone."""

from typing import Any

import probatio

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import SerialPortSelector

from .const import CONF_SET_ID
from .ports import (
    ambiguity,
    async_entries_on,
    async_get_ports,
    async_move,
    async_names,
    redact,
    tidy,
)
from .protocol import ALL_SETS, LGError, any_answers

SCHEMA = probatio.Schema({probatio.Required(CONF_DEVICE): SerialPortSelector()})


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow for a missing port, which is the only repair that has one."""
    entry = hass.config_entries.async_get_known_entry(data["entry_id"])
    return NewPortFlow(entry.data[CONF_DEVICE])


class NewPortFlow(RepairsFlow):
    """Asks for the cable's new port, checks it, and moves every set."""

    def __init__(self, old: str) -> None:
        """Keep the port that has gone."""
        self._old = old
        self._silent: str | None = None

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Go to the form. This step's input is the issue's ID."""
        return await self.async_step_port()

    async def async_step_port(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Ask for the port."""
        errors = {}
        if user_input is not None:
            if not (error := await self._move(tidy(user_input[CONF_DEVICE]))):
                return self.async_create_entry(data={})
            errors[CONF_DEVICE] = error
        entries = await async_entries_on(self.hass, self._old)
        return self.async_show_form(
            step_id="port",
            data_schema=self.add_suggested_values_to_schema(SCHEMA, user_input),
            errors=errors,
            description_placeholders={
                "names": async_names(self.hass, entries),
                "port": redact(self._old),
            },
        )

    async def _move(self, url: str) -> str | None:
        """Return what is wrong with a port, or move the sets there."""
        if advice := ambiguity(url):
            return advice
        entries = await async_entries_on(self.hass, self._old)
        set_ids = {entry.data[CONF_SET_ID] for entry in entries}
        for other in await async_entries_on(self.hass, url):
            if other not in entries and other.data[CONF_SET_ID] in set_ids:
                return "ids_taken"
        try:
            async with async_get_ports(self.hass).try_out(url) as (bus, working):
                # Sets can be silent in standby, so the owner may insist.
                asked = set() if url == self._silent else set_ids - {ALL_SETS}
                if asked and not await any_answers(bus, asked):
                    self._silent = url
                    return "no_answer"
        except LGError as err:
            return err.reason.value
        async_move(self.hass, entries, working)
        return None
