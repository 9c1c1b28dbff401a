"""Adding a set, and moving it to another port, Set ID or model."""

import asyncio
from collections.abc import Callable, Coroutine
from contextlib import AsyncExitStack, suppress
from dataclasses import replace
from typing import Any, cast, override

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

from . import config_forms as forms, takeover
from .config_forms import (
    ADD,
    BACK,
    CONF_ANOTHER_SET,
    CONF_FIND_MORE,
    CONF_MOVE_OTHERS,
    CONF_NEXT,
    CONF_OUR_NAMES,
    CONF_SETS,
    PORT_SCHEMA,
    RETRY,
)
from .const import CONF_SET_ID, DOMAIN
from .diagnosis import async_describe_doubt, async_diagnose
from .options import LGOptionsFlow, built_in_names
from .ports import (
    ALONE,
    JOIN,
    SWAP,
    Move,
    ambiguity,
    async_entries_on,
    async_get_ports,
    async_latest_port,
    async_names,
    async_plan_move,
    redact,
    tidy,
)
from .protocol import (
    ALL_SETS,
    GENERIC,
    PROFILES,
    Bus,
    Findings,
    LGError,
    Reason,
    any_answers,
    examine,
    search,
    standard_sold_in,
)
from .registry import async_new_title
from .texts import async_label, async_load_labels


def _why_no_model(found: Findings) -> str | None:
    """Return what keeps a set from showing its model just now, as a step's name."""
    return "standby" if found.in_standby else "playing" if found.refuses_reads else None


def _step_for(found: Findings) -> str:
    """Return the name of the step that asks for the model of a set that answered."""
    return "model" if found.model else _why_no_model(found) or "unknown_model"


class LGConfigFlow(ConfigFlow, domain=DOMAIN):
    """Asks for the port, looks at what is on it, and has the model confirmed."""

    VERSION = 1

    _bus: Bus
    _move: Move
    _first_step = "user"

    def __init__(self) -> None:
        """Start with nothing typed."""
        self._data: dict[str, Any] = {}
        # The errors that the next form shows, when one step leads to another.
        self._errors: dict[str, str] = {}
        # What the owner has changed on a form for the model, which it shows again.
        self._picked: dict[str, Any] = {}
        self._findings = Findings()
        # Whether a set that has been added answers, where the typed Set ID does not.
        self._port_works = False
        # The sets that a search has found, and those of them that are to be added.
        self._more: dict[int, Findings] = {}
        self._chosen: set[int] = set()
        # The built-in integration's entry for the set, if it may have one.
        self._built_in: ConfigEntry | None = None
        # Whether the set has a player already, which no other set may be given.
        self._is_known = False
        self._replacing: asyncio.Task[bool] | None = None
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
        self._first_step, self._is_known = "reconfigure", True
        self._data = self._data or dict(self._get_reconfigure_entry().data)
        return await self.async_step_user(user_input)

    @override
    async def async_step_user(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the port and Set ID, and check that the port opens."""
        await async_load_labels(self.hass)
        errors, self._errors = self._errors, {}
        # After a progress step, the flow manager hands the old input in again.
        if user_input is not None and not errors:
            self._data |= user_input | {CONF_DEVICE: tidy(user_input[CONF_DEVICE])}
            self._more, errors = {}, await self._check_address()
            if not self._is_reconfigure:
                match = await takeover.async_match(self.hass, self._data)
                self._built_in, self._is_known = match
            elif "base" in errors:
                # Another entry has this port and ID, but the two may need to swap.
                return await self._propose_move()
            if not (errors := errors or await self._hold_port()):
                if self._data[CONF_SET_ID] == ALL_SETS:
                    await self._held.aclose()
                    return await self.async_step_all_sets()
                return await self.async_step_examine()
        shown, note = self._data, ""
        if not shown and (old := await takeover.async_candidate(self.hass)):
            shown, note = dict(old.data), async_label(self.hass, "advice", "built_in")
        elif not shown and (port := async_latest_port(self.hass)):
            shown = {CONF_DEVICE: port}
        return self.async_show_form(
            step_id=self._first_step,
            data_schema=self.add_suggested_values_to_schema(PORT_SCHEMA, shown),
            errors=errors,
            description_placeholders={"note": note},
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
        # Submit alone must be enough to take a set over.
        go_on = ADD if self._built_in and self._is_known else RETRY
        return await self._ask_model("standby", user_input, forms.what_next(go_on))

    async def async_step_playing(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for playback to be stopped, unless the entry has its model already."""
        go_on = RETRY if self._data.get(CONF_MODEL, GENERIC) == GENERIC else ADD
        return await self._ask_model("playing", user_input, forms.what_next(go_on))

    async def async_step_all_sets(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Ask for the model behind Set ID 0, which cannot be read."""
        return await self._ask_model("all_sets", user_input)

    async def async_step_other_id(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer the Set IDs that answered.

        A set that has a player may only be in standby beside them. So its form keeps
        the typed ID, and saves an ID that was silent only if the owner says so.
        """
        fields = forms.set_id(self._findings.set_id)
        if self._is_known:
            fields = forms.set_id(self._data[CONF_SET_ID])
            fields |= forms.what_next(RETRY, if_left_out=RETRY)
        return await self._ask_model("other_id", user_input, fields)

    async def async_step_silence(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Explain that nothing came back."""
        return await self._ask_model("silence", user_input, forms.what_next(RETRY))

    async def async_step_garbage(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Explain that what came back was no reply."""
        return await self._ask_model("garbage", user_input, forms.what_next(RETRY))

    async def async_step_echo(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Explain that only our own request came back."""
        return await self._ask_model("echo", user_input, forms.what_next(RETRY))

    async def _ask_model(
        self,
        step_id: str,
        user_input: dict[str, Any] | None,
        first_field: dict[Any, Any] | None = None,
    ) -> ConfigFlowResult:
        """Show or handle the form for the model. Each step words it differently."""
        errors: dict[str, str] = {}
        if user_input is not None and CONF_MODEL in user_input:
            action = user_input.pop(CONF_NEXT, ADD)
            shown = self._model_defaults()
            self._picked |= {
                k: v for k, v in user_input.items() if shown.get(k, v) != v
            }
            if CONF_SET_ID in user_input:
                self._data[CONF_SET_ID] = set_id = user_input[CONF_SET_ID]
                # An ID that has just answered needs no second test.
                if action != BACK and set_id in self._more:
                    action, self._findings = ADD, self._more[set_id]
                    if self._is_model_in_doubt(user_input[CONF_MODEL]):
                        # A second test would forget the sets that ticked this box.
                        self._picked[CONF_FIND_MORE] = user_input.get(CONF_FIND_MORE)
                        step = getattr(self, f"async_step_{_step_for(self._findings)}")
                        return cast("ConfigFlowResult", await step())
            if action != ADD:
                return await self.async_step_user(
                    self._data if action == RETRY else None
                )
            self._data[CONF_MODEL] = user_input[CONF_MODEL]
            # Another flow may have added this set meanwhile.
            if not (errors := await self._check_address()):
                if self._is_reconfigure:
                    return await self._propose_move()
                find_more = user_input[CONF_FIND_MORE]
                return await (self._find_more() if find_more else self._add())

        shown, url = self._model_defaults(), self._data[CONF_DEVICE]
        fields = (first_field or {}) | forms.model(shown[CONF_MODEL])
        if not self._is_reconfigure:
            fields |= forms.box(CONF_FIND_MORE, ticked=shown[CONF_FIND_MORE])
        return self._form(
            step_id,
            fields,
            errors,
            found_id=", ".join(map(str, self._more)),
            **async_diagnose(self.hass, self._findings, url, self._port_works),
        )

    def _model_defaults(self) -> dict[str, Any]:
        """Return what the form for the model shows. The owner's choices come first."""
        model = self._data.get(CONF_MODEL, GENERIC)
        # A stored "Other" is what a set gets if nothing better was known at the time.
        if model == GENERIC:
            model = self._findings.model or GENERIC
        return {CONF_MODEL: model, CONF_FIND_MORE: len(self._more) > 1} | self._picked

    def _is_model_in_doubt(self, model: str) -> bool:
        """Whether the set whose ID the owner has picked needs its own form.

        The form for the ID suggests one model, however many sets have answered. It also
        does not say that a TV is "Other" only because it is playing media.
        """
        if self._findings.refuses_reads and model == GENERIC:
            return True
        return len(self._more) > 1 and model != self._model_defaults()[CONF_MODEL]

    async def _find_more(self) -> ConfigFlowResult:
        if len(self._more) <= 1:
            return await self.async_step_search()
        # The cable has been searched already, as the typed ID was silent.
        self._findings = self._more.pop(self._data[CONF_SET_ID], Findings())
        return await self.async_step_found()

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
            self._chosen = set(map(int, user_input[CONF_SETS]))
            return await self._add()
        labels = {}
        for set_id, found in self._more.items():
            model = async_label(self.hass, CONF_MODEL, self._model_of(set_id))
            labels[set_id] = f"ID {set_id}: {model}"
            if not found.model:
                why = _why_no_model(found) or "unknown"
                labels[set_id] += f" \N{EN DASH} {async_label(self.hass, 'found', why)}"
        return self._form("found", forms.sets(labels))

    async def async_step_alone(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say that no other set answered."""
        return self._form("alone") if user_input is None else await self._add()

    async def async_step_import(self, data: dict[str, Any]) -> ConfigFlowResult:
        """Add a set that another flow has found, since a flow makes only one entry."""
        self._data = data
        return await self._add()

    async def async_step_take_over(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Say what taking over does, and do it if the set answers."""
        assert self._built_in
        errors: dict[str, str] = {}
        if user_input is not None and user_input.get(CONF_ANOTHER_SET):
            self._built_in = None
            return await self._create()
        if user_input is not None:
            errors = await self._hold_port()
            async with self._held:
                if not (errors := errors or await self._check_answer()):
                    names = built_in_names(PROFILES[self._data[CONF_MODEL]])
                    kept = {} if user_input[CONF_OUR_NAMES] else {"source_names": names}
                    return await self._create(kept | {"built_in_order": True})
            # This form has no field for the port.
            errors = {"base": errors.popitem()[1]}
        # A form that comes back with an error keeps the owner's ticks.
        ticks = user_input or {CONF_ANOTHER_SET: not self._is_known}
        old = self._built_in
        fields = forms.box(CONF_OUR_NAMES, ticked=ticks.get(CONF_OUR_NAMES, False))
        if old not in await takeover.async_entries_there(self.hass, self._data):
            is_another = ticks.get(CONF_ANOTHER_SET, False)
            fields = forms.box(CONF_ANOTHER_SET, ticked=is_another) | fields
        return self._form(
            "take_over",
            fields,
            errors,
            name=async_names(self.hass, [old]),
            old_port=redact(old.data[CONF_DEVICE]),
            old_id=str(old.data[CONF_SET_ID]),
            port=redact(self._data[CONF_DEVICE]),
        )

    @override
    async def async_on_create_entry(self, result: ConfigFlowResult) -> ConfigFlowResult:
        """End a take-over with a plain message.

        Home Assistant's usual last screen would ask for an area, and rename the player.
        """
        if self._replacing is None:
            return result
        works = await asyncio.shield(self._replacing)
        return self.async_abort(reason="taken_over" if works else "take_over_failed")

    async def _propose_move(self) -> ConfigFlowResult:
        """Work out what the new port means for other sets, and ask what is open."""
        moving = {self._data[CONF_SET_ID]: self._get_reconfigure_entry()}
        self._move = await async_plan_move(self.hass, moving, self._data[CONF_DEVICE])
        if self._move.is_blocked:
            self._errors = {"base": "already_configured"}
            return await self.async_step_user()
        if not self._move.proven:
            return await self.async_step_unsure()
        self._errors = {}
        if ALONE in self._move.choices:
            return await self.async_step_others()
        return await self._move_the_cable()

    async def async_step_unsure(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Have the owner choose, as a set that would settle the move is silent."""
        if user_input is None:
            errors, self._errors = self._errors, {}
            doubt = async_describe_doubt(self.hass, self._move)
            fields = forms.what_next(RETRY, RETRY, [BACK, *self._move.choices])
            return self._form("unsure", fields, errors, **doubt)
        if (way := user_input[CONF_NEXT]) == RETRY:
            # If the same form comes back, this shows that the test did run.
            self._errors = {"base": "no_answer"}
            return await self._propose_move()
        return await self.async_step_user() if way == BACK else self._reconfigured(way)

    async def async_step_others(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer to take the cable's other sets along to the new port."""
        if user_input is None:
            field = forms.box(CONF_MOVE_OTHERS, ticked=self._move.proven != ALONE)
            names = async_names(self.hass, self._move.others)
            return self._form("others", field, names=names)
        if user_input[CONF_MOVE_OTHERS]:
            return await self._move_the_cable()
        return self._reconfigured(ALONE)

    async def _move_the_cable(self) -> ConfigFlowResult:
        if self._move.displaced:
            return await self.async_step_swap()
        return self._reconfigured(JOIN)

    async def async_step_swap(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Offer to swap ports with the cable that has this one."""
        move, get_entry = self._move, self.hass.config_entries.async_get_entry
        if user_input is None:
            ours = [self._get_reconfigure_entry(), *move.others]
            return self._form(
                "swap",
                name=async_names(self.hass, ours),
                other=async_names(self.hass, move.displaced),
            )
        if not any(get_entry(entry.entry_id) for entry in move.displaced):
            return await self.async_step_user(self._data)
        return self._reconfigured(SWAP)

    def _reconfigured(self, way: str) -> ConfigFlowResult:
        self._move.async_move_the_rest(self.hass, way)
        entry = self._get_reconfigure_entry()
        return self.async_update_reload_and_abort(entry, data=self._data)

    @property
    def _is_reconfigure(self) -> bool:
        return self.source == SOURCE_RECONFIGURE

    def _form(
        self,
        step_id: str,
        fields: dict[Any, Any] | None = None,
        errors: dict[str, str] | None = None,
        **placeholders: str,
    ) -> ConfigFlowResult:
        set_id = f"{self._data[CONF_SET_ID]:g}"
        return self.async_show_form(
            step_id=step_id,
            data_schema=probatio.Schema(fields or {}),
            errors=errors,
            description_placeholders={"set_id": set_id, **placeholders},
        )

    async def _hold_port(self) -> dict[str, str]:
        """Open the port, or borrow it from the entries that have it."""
        url = self._data[CONF_DEVICE]
        try:
            async with AsyncExitStack() as held:
                if self._built_in:
                    await held.enter_async_context(takeover.paused(self.hass, url))
                self._bus, self._data[CONF_DEVICE] = await held.enter_async_context(
                    async_get_ports(self.hass).try_out(url)
                )
                self._held = held.pop_all()
        except takeover.SetIsSilentError:
            return {"base": "no_answer"}
        except LGError as err:
            return {CONF_DEVICE: err.reason.value}
        return {}

    async def _check_answer(self) -> dict[str, str]:
        with suppress(LGError):
            if await any_answers(self._bus, [self._data[CONF_SET_ID]]):
                return {}
        return {"base": "no_answer"}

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
        """Look for the typed set, or else for new sets. Return the next step."""
        bus, progress = self._bus, self.async_update_progress
        # Nothing is awaited before this, so that closing the dialog frees the port.
        async with self._held:
            set_id, added = self._data[CONF_SET_ID], await self._neighbours()
            found = await examine(bus, set_id, progress)
            sets = [found] if found.set_id not in (None, *added) else []
            # Some sets repeat the ID that they were asked by, and sets that answer at
            # once garble each other. In both cases, only a search finds their IDs.
            if found.answered_all_sets or found.collided:
                skip = {set_id, *added}
                sets = await search(bus, skip, progress, first_only=not found.collided)
            self._port_works = not sets and await any_answers(bus, added)
        self._more = {one.set_id: one for one in sets if one.set_id}
        self._findings = found = sets[0] if sets else found
        if found.set_id == set_id:
            return _step_for(found)
        if self._is_known or not sets:
            # The set that answered may be another one, so its model is not suggested.
            self._findings = replace(found, model=None)
        return "other_id" if sets else found.trouble.value

    async def _search(self) -> str:
        known = {self._data[CONF_SET_ID], *await self._neighbours()}
        if errors := await self._hold_port():
            self._errors = errors
            return self._first_step
        async with self._held:
            found = await search(self._bus, known, self.async_update_progress)
        self._more = {one.set_id: one for one in found if one.set_id}
        return "found" if found else "alone"

    def _model_of(self, set_id: int) -> str:
        """Return the model to store for a further set."""
        found = self._more[set_id]
        # A set that cannot show its model now, or that answers like the first set, gets
        # the model that the owner chose for the first set.
        if _why_no_model(found) or found.model == self._findings.model:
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

    async def _neighbours(self) -> set[int]:
        """Return the Set IDs of the other entries on the typed port."""
        return {
            entry.data[CONF_SET_ID]
            for entry in await async_entries_on(self.hass, self._data[CONF_DEVICE])
            if entry.entry_id != self.context.get("entry_id")
        }

    async def _add(self) -> ConfigFlowResult:
        return await (self.async_step_take_over() if self._built_in else self._create())

    async def _create(self, options: dict[str, Any] | None = None) -> ConfigFlowResult:
        await asyncio.gather(
            *(
                self.hass.config_entries.flow.async_init(
                    DOMAIN,
                    context={"source": SOURCE_IMPORT},
                    data=self._data | {CONF_SET_ID: n, CONF_MODEL: self._model_of(n)},
                )
                for n in self._chosen
            )
        )
        # Another flow may have added this set meanwhile.
        if await self._check_address():
            return self.async_abort(reason="already_configured")
        if old := self._built_in:
            self._replacing = self.hass.async_create_task(
                takeover.async_replace(self.hass, old, self._data, self._held.pop_all())
            )
        title = (
            old.title if old else async_new_title(self.hass, self._data[CONF_SET_ID])
        )
        options = options or {}
        # Without this option, a set gets the standard of its model's manual.
        if country := self.hass.config.country:
            tuner = PROFILES[self._data[CONF_MODEL]].tuner
            if not tuner or tuner.standard != standard_sold_in(country):
                options["tuner_standard"] = standard_sold_in(country)
        return self.async_create_entry(title=title, data=self._data, options=options)
