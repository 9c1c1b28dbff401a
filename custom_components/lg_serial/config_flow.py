"""Adding a set, and moving it to another port, Set ID or model."""

import asyncio
from contextlib import AsyncExitStack
from typing import Any, override

import probatio

from homeassistant.config_entries import (
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlowResult,
)
from homeassistant.const import CONF_DEVICE, CONF_MODEL
from homeassistant.core import callback
from homeassistant.helpers.selector import (
    BooleanSelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    SerialPortSelector,
)

from . import port_typed
from .cable_flow import CableFlow
from .const import CONF_SET_ID, DOMAIN
from .options_flow import LGOptionsFlow
from .ports import async_get_ports
from .protocol import (
    ALL_SETS,
    GENERIC,
    MAX_SET_ID,
    PROFILES,
    Bus,
    Findings,
    LGError,
    examine,
)

CONF_NEXT = "next"
CONF_FIND_MORE = "find_more"
ADD, RETRY, BACK = "add", "retry", "back"

SET_ID = NumberSelector(
    NumberSelectorConfig(min=ALL_SETS, max=MAX_SET_ID, mode=NumberSelectorMode.BOX)
)
MODEL = SelectSelector(
    SelectSelectorConfig(
        options=list(PROFILES),
        translation_key=CONF_MODEL,
        mode=SelectSelectorMode.DROPDOWN,
        sort=True,
    )
)
NEXT = SelectSelector(
    SelectSelectorConfig(options=[RETRY, BACK, ADD], translation_key=CONF_NEXT)
)
PORT_SCHEMA = probatio.Schema(
    {
        probatio.Required(CONF_DEVICE): SerialPortSelector(),
        probatio.Required(CONF_SET_ID, default=1): SET_ID,
    }
)


class LGConfigFlow(CableFlow, domain=DOMAIN):
    """Asks for the port, looks at what is on it, and has the model confirmed."""

    VERSION = 1

    _bus: Bus

    def __init__(self) -> None:
        """Start with nothing examined."""
        super().__init__()
        self._examination: asyncio.Task[Findings] | None = None
        self._held = AsyncExitStack()

    @staticmethod
    @callback
    @override
    def async_get_options_flow(config_entry: ConfigEntry) -> LGOptionsFlow:
        """Return the options flow."""
        return LGOptionsFlow()

    async def async_step_reconfigure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask the same questions about an existing entry."""
        self._first_step = "reconfigure"
        self._data = self._data or dict(self._get_reconfigure_entry().data)
        return await self.async_step_user(user_input)

    @override
    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the port and Set ID, and check that the port opens."""
        errors, self._errors = self._errors, {}
        # After a progress step, the flow manager hands the old input in again.
        if user_input is not None and not errors:
            self._data |= user_input | {
                CONF_DEVICE: port_typed.tidy(user_input[CONF_DEVICE])
            }
            errors = await self._check_address()
            if "base" in errors and await self._swap_partner():
                return await self.async_step_swap()
            if not (errors := errors or await self._hold_port()):
                if self._data[CONF_SET_ID] == ALL_SETS:
                    await self._held.aclose()
                    return await self.async_step_all_sets()
                return await self.async_step_examine()
        return self.async_show_form(
            step_id=self._first_step,
            data_schema=self.add_suggested_values_to_schema(PORT_SCHEMA, self._data),
            errors=errors,
        )

    async def async_step_examine(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show progress while the set is looked for."""
        if self._examination is None:
            self._examination = self.hass.async_create_task(self._examine())
        if not self._examination.done():
            return self.async_show_progress(
                step_id="examine",
                progress_action="examine",
                progress_task=self._examination,
            )
        examination, self._examination = self._examination, None
        try:
            self._findings = found = examination.result()
        except LGError:
            return self._lost_the_port()
        if found.set_id == self._data[CONF_SET_ID]:
            step = (
                "model"
                if found.model
                else "standby"
                if found.in_standby
                else "unknown_model"
            )
        elif found.set_id and found.set_id not in await self._neighbours():
            step = "other_id"
        else:
            self._findings.model = None
            step = found.trouble.value
        return self.async_show_progress_done(next_step_id=step)

    async def async_step_model(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Have the suggested model confirmed."""
        return await self._ask_model("model", user_input)

    async def async_step_unknown_model(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the model of a set that fits no profile."""
        return await self._ask_model("unknown_model", user_input)

    async def async_step_standby(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the model of a set that gives nothing away while it is off."""
        return await self._ask_model("standby", user_input, offer_retry=True)

    async def async_step_all_sets(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the model behind Set ID 0, which cannot be read."""
        return await self._ask_model("all_sets", user_input)

    async def async_step_other_id(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer the Set ID that answered."""
        return await self._ask_model("other_id", user_input, offer_id=True)

    async def async_step_silence(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Explain that nothing came back."""
        return await self._ask_model("silence", user_input, offer_retry=True)

    async def async_step_garbage(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Explain that what came back was no reply."""
        return await self._ask_model("garbage", user_input, offer_retry=True)

    async def async_step_echo(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Explain that only our own request came back."""
        return await self._ask_model("echo", user_input, offer_retry=True)

    async def _ask_model(
        self,
        step_id: str,
        user_input: dict[str, Any] | None,
        *,
        offer_retry: bool = False,
        offer_id: bool = False,
    ) -> ConfigFlowResult:
        """Run the last form, which has one wording for each finding."""
        errors: dict[str, str] = {}
        if user_input is not None and CONF_MODEL in user_input:
            action = user_input.pop(CONF_NEXT, ADD)
            if action != ADD:
                return await self.async_step_user(
                    self._data if action == RETRY else None
                )
            find_more = user_input.pop(CONF_FIND_MORE, False)
            self._data |= user_input
            # Another flow may have added this set meanwhile.
            if not (errors := await self._check_address()):
                if not find_more:
                    return self._finish()
                return await self.async_step_search()

        # An owner's earlier choice is better than a guess.
        model = self._data.get(CONF_MODEL) or self._findings.model or GENERIC
        fields: dict[Any, Any] = {probatio.Required(CONF_MODEL, default=model): MODEL}
        if self.source != SOURCE_RECONFIGURE:
            fields[probatio.Required(CONF_FIND_MORE, default=False)] = BooleanSelector()
        if offer_id:
            fields = {
                probatio.Required(CONF_SET_ID, default=self._findings.set_id): SET_ID
            } | fields
        if offer_retry:
            fields = {probatio.Required(CONF_NEXT, default=ADD): NEXT} | fields
        return self.async_show_form(
            step_id=step_id,
            data_schema=probatio.Schema(fields),
            errors=errors,
            description_placeholders={
                "set_id": f"{self._data[CONF_SET_ID]:g}",
                "found_id": str(self._findings.set_id),
            },
        )

    async def async_step_swap(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer to swap ports with the entry that has this one."""
        if (other := await self._swap_partner()) is None:
            return await self.async_step_user(self._data)
        ours = self._get_reconfigure_entry()
        if user_input is None:
            return self.async_show_form(
                step_id="swap",
                data_schema=probatio.Schema({}),
                description_placeholders={"name": ours.title, "other": other.title},
            )
        self.hass.config_entries.async_update_entry(
            other, data={**other.data, CONF_DEVICE: ours.data[CONF_DEVICE]}
        )
        self.hass.config_entries.async_schedule_reload(other.entry_id)
        return self._finish()

    async def _swap_partner(self) -> ConfigEntry | None:
        """Return the entry that has the typed address, if it could take our port."""
        if self.source != SOURCE_RECONFIGURE:
            return None
        ours, set_id = self._get_reconfigure_entry(), self._data[CONF_SET_ID]
        left_behind = await self._neighbours(ours.data[CONF_DEVICE])
        return None if set_id in left_behind else (await self._neighbours()).get(set_id)

    async def _hold_port(self) -> dict[str, str]:
        """Open the port, or borrow it from the entries that have it."""
        ports, url = async_get_ports(self.hass), self._data[CONF_DEVICE]
        self._bus = await self._held.enter_async_context(ports.hold(url))
        if fault := self._bus.fault:
            await self._held.aclose()
            return {CONF_DEVICE: fault.value}
        self._data[CONF_DEVICE] = await ports.working_spelling(url)
        return {}

    async def _examine(self) -> Findings:
        async with self._held:
            return await examine(
                self._bus, self._data[CONF_SET_ID], self.async_update_progress
            )
