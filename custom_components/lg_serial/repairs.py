"""Moving all sets of a cable whose port has gone."""

from typing import Any

import probatio

from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant
from homeassistant.helpers.selector import SerialPortSelector

from .config_forms import CONF_NEXT, RETRY, what_next
from .const import CONF_SET_ID
from .ports import (
    JOIN,
    SWAP,
    Move,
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

    _move: Move

    def __init__(self, entry_ids: list[str]) -> None:
        """Keep the entries that shared the port, whichever way they spell it."""
        self._entry_ids = entry_ids
        # The port and the error that the form showed last.
        self._warned: tuple[str, str] | None = None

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
        errors, schema, silent = {}, SCHEMA, ""
        if not (entries := self._entries):
            return self.async_create_entry(data={})
        if user_input is not None:
            url, chosen = tidy(user_input[CONF_DEVICE]), user_input.pop(CONF_NEXT, None)
            if not (error := ambiguity(url) or await self._try_to_move(url, chosen)):
                return self.async_create_entry(data={})
            errors[CONF_DEVICE], self._warned = error, (url, error)
            if error == "no_answer":
                # A program that leaves the choice out insists on the port by submitting
                # it twice. That is enough only if no other cable has the port.
                fallback = RETRY if self._move.displaced else JOIN
                schema = schema.extend(what_next(RETRY, fallback, self._move.choices))
                silent = async_names(self.hass, self._move.silent, markdown=False)
        return self.async_show_form(
            step_id="port",
            data_schema=self.add_suggested_values_to_schema(schema, user_input),
            errors=errors,
            description_placeholders={
                "names": async_names(self.hass, entries),
                "port": redact(entries[0].data[CONF_DEVICE]),
                "silent": silent,
            },
        )

    async def _try_to_move(self, url: str, chosen: str | None) -> str | None:
        """Move the sets to a port, or return the error that the form should show."""
        moving = {entry.data[CONF_SET_ID]: entry for entry in self._entries}
        asked = moving.keys() - {ALL_SETS}
        try:
            async with async_get_ports(self.hass).try_out(url) as (bus, working):
                move = self._move = await async_plan_move(self.hass, moving, working)
                way = (
                    move.proven if not asked or await any_answers(bus, asked) else None
                )
        except LGError as err:
            return err.reason.value
        if move.is_blocked:
            return "already_configured"
        # The owner's choice counts only for the port that it was offered for.
        if chosen in move.choices and self._warned == (url, "no_answer"):
            way = chosen
        elif way == SWAP and self._warned != (url, "ids_taken"):
            return "ids_taken"
        if not way:
            return "no_answer"
        move.async_move_the_rest(self.hass, way)
        async_move(self.hass, self._entries, working)
        return None
