"""Adding a set, and moving it to another port, Set ID or model."""

import asyncio
from collections.abc import Callable, Coroutine, Iterable
from contextlib import AsyncExitStack
from typing import Any, override

import probatio

from homeassistant.config_entries import (
    SOURCE_IMPORT,
    SOURCE_RECONFIGURE,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
)
from homeassistant.const import CONF_DEVICE, CONF_MODEL
from homeassistant.core import callback
from homeassistant.helpers.selector import (
    BooleanSelector,
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
    SerialPortSelector,
)
from homeassistant.helpers.translation import async_get_translations

from .const import CONF_SET_ID, DOMAIN
from .options import LGOptionsFlow
from .ports import ambiguity, async_entries_on, async_get_ports, tidy
from .protocol import (
    ALL_SETS,
    GENERIC,
    MAX_SET_ID,
    PROFILES,
    Bus,
    Findings,
    LGError,
    Reason,
    examine,
    search,
)
from .registry import async_new_title

CONF_NEXT = "next"
CONF_SETS = "sets"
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


class LGConfigFlow(ConfigFlow, domain=DOMAIN):
    """Asks for the port, looks at what is on it, and has the model confirmed."""

    VERSION = 1

    _bus: Bus
    _first_step = "user"

    def __init__(self) -> None:
        """Start with nothing typed."""
        self._data: dict[str, Any] = {}
        # For the first form, when a later step returns to it.
        self._errors: dict[str, str] = {}
        self._findings = Findings()
        self._more: dict[int, Findings] = {}
        self._work: asyncio.Task[str] | None = None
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
            self._data |= user_input | {CONF_DEVICE: tidy(user_input[CONF_DEVICE])}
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
        return self._show_progress("examine", self._examine)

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

    async def async_step_search(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show progress while the rest of the cable is searched."""
        return self._show_progress("search", self._search)

    async def async_step_found(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Have the further sets confirmed, and give each an entry of its own."""
        if user_input is not None:
            return await self._finish_with(map(int, user_input[CONF_SETS]))
        texts = await async_get_translations(
            self.hass, self.hass.config.language, "selector", {DOMAIN}
        )
        prefix = f"component.{DOMAIN}.selector."
        options = []
        for set_id, found in self._more.items():
            model = texts[f"{prefix}model.options.{self._model_of(set_id)}"]
            label = f"ID {set_id}: {model}"
            if not found.model:
                doubt = "standby" if found.in_standby else "unknown"
                label += f" \N{EN DASH} {texts[f'{prefix}found.options.{doubt}']}"
            options.append(SelectOptionDict(value=str(set_id), label=label))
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

    def _show_progress(
        self, step_id: str, work: Callable[[], Coroutine[Any, Any, str]]
    ) -> ConfigFlowResult:
        """Run a step whose work takes time, and returns the next step's name."""
        if self._work is None:
            self._work = self.hass.async_create_task(work())
        if not self._work.done():
            return self.async_show_progress(
                step_id=step_id, progress_action=step_id, progress_task=self._work
            )
        finished, self._work = self._work, None
        try:
            next_step = finished.result()
        except LGError:
            self._errors = {CONF_DEVICE: Reason.PORT_LOST.value}
            next_step = self._first_step
        return self.async_show_progress_done(next_step_id=next_step)

    async def _examine(self) -> str:
        set_id = self._data[CONF_SET_ID]
        async with self._held:
            found = await examine(self._bus, set_id, self.async_update_progress)
        self._findings = found
        if found.set_id == set_id:
            if found.model:
                return "model"
            return "standby" if found.in_standby else "unknown_model"
        if found.set_id and found.set_id not in await self._neighbours():
            return "other_id"
        found.model = None
        return found.trouble.value

    async def _search(self) -> str:
        known = {self._data[CONF_SET_ID], *await self._neighbours()}
        async with async_get_ports(self.hass).hold(self._data[CONF_DEVICE]) as bus:
            found = await search(bus, known, self.async_update_progress)
        self._more = {one.set_id: one for one in found if one.set_id}
        return "found" if found else "alone"

    def _model_of(self, set_id: int) -> str:
        """Return the model to store for a further set."""
        found = self._more[set_id]
        # One that is in standby, or answers like the first, is taken for what the
        # owner says that the first one is.
        if found.in_standby or found.model == self._findings.model:
            return str(self._data[CONF_MODEL])
        return found.model or GENERIC

    async def _check_address(self) -> dict[str, str]:
        if advice := ambiguity(self._data[CONF_DEVICE]):
            return {CONF_DEVICE: advice}
        if self._data[CONF_SET_ID] % 1:
            return {CONF_SET_ID: "not_whole"}
        self._data[CONF_SET_ID] = set_id = int(self._data[CONF_SET_ID])
        taken = set_id in await self._neighbours()
        return {"base": "already_configured"} if taken else {}

    async def _neighbours(self, url: str | None = None) -> dict[int, ConfigEntry]:
        """Return the other entries on a port, which is by default the typed one."""
        return {
            entry.data[CONF_SET_ID]: entry
            for entry in await async_entries_on(
                self.hass, url or self._data[CONF_DEVICE]
            )
            if entry.entry_id != self.context.get("entry_id")
        }

    async def _finish_with(self, set_ids: Iterable[int]) -> ConfigFlowResult:
        await asyncio.gather(
            *(
                self.hass.config_entries.flow.async_init(
                    DOMAIN,
                    context={"source": SOURCE_IMPORT},
                    data=self._data | {CONF_SET_ID: n, CONF_MODEL: self._model_of(n)},
                )
                for n in set(set_ids)
            )
        )
        # Another flow may have added this set meanwhile.
        if await self._check_address():
            return self.async_abort(reason="already_configured")
        return self._finish()

    def _finish(self) -> ConfigFlowResult:
        if self.source == SOURCE_RECONFIGURE:
            return self.async_update_reload_and_abort(
                self._get_reconfigure_entry(), data=self._data
            )
        title = async_new_title(self.hass, self._data[CONF_SET_ID])
        return self.async_create_entry(title=title, data=self._data)
