"""Moving all sets of a cable whose port has gone."""

from typing import Any

import probatio

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import SerialPortSelector

from .const import CONF_SET_ID
from .ports import (
    ambiguity,
    async_get_ports,
    async_move,
    async_names,
    async_plan_move,
    redact,
    tidy,
)
from .protocol import ALL_SETS, LGError, any_answers

SCHEMA = probatio.Schema({probatio.Required(CONF_DEVICE): SerialPortSelector()})


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow for a missing port, which is the only repair that has one."""
    return NewPortFlow(data["entry_ids"].split())


class NewPortFlow(RepairsFlow):
    """Asks for the cable's new port, checks it, and moves every set."""

    def __init__(self, entry_ids: list[str]) -> None:
        """Keep the entries that shared the port, whichever way they spell it."""
        self._entry_ids = entry_ids
        # The ports and warnings that the owner has seen, and may now insist on.
        self._warned: set[tuple[str, str]] = set()

    @property
    def _entries(self) -> list[ConfigEntry]:
        entries = map(self.hass.config_entries.async_get_entry, self._entry_ids)
        return [entry for entry in entries if entry]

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
        if not (entries := self._entries):
            return self.async_create_entry(data={})
        if user_input is not None:
            if not (error := await self._move(tidy(user_input[CONF_DEVICE]))):
                return self.async_create_entry(data={})
            errors[CONF_DEVICE] = error
        return self.async_show_form(
            step_id="port",
            data_schema=self.add_suggested_values_to_schema(SCHEMA, user_input),
            errors=errors,
            description_placeholders={
                "names": async_names(self.hass, entries),
                "port": redact(entries[0].data[CONF_DEVICE]),
            },
        )

    async def _move(self, url: str) -> str | None:
        """Return what is wrong with a port, or move the sets there."""
        if advice := ambiguity(url):
            return advice
        moving = {entry.data[CONF_SET_ID]: entry for entry in self._entries}
        try:
            async with async_get_ports(self.hass).try_out(url) as (bus, working):
                move = await async_plan_move(self.hass, moving, working)
                if move.is_blocked:
                    return "already_configured"
                if move.displaced and self._warns(url, "ids_taken"):
                    return "ids_taken"
                # Sets can be silent in standby.
                asked = moving.keys() - {ALL_SETS}
                silent = asked and not await any_answers(bus, asked)
                if silent and self._warns(url, "no_answer"):
                    return "no_answer"
        except LGError as err:
            return err.reason.value
        move.async_move_the_rest(self.hass)
        async_move(self.hass, self._entries, working)
        return None

    def _warns(self, url: str, warning: str) -> bool:
        is_new = (url, warning) not in self._warned
        self._warned.add((url, warning))
        return is_new
