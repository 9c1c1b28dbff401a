"""The options flow: one form, and a second one for a table with unclear columns."""

from dataclasses import replace
from typing import Any

from homeassistant.config_entries import ConfigFlowResult, OptionsFlowWithReload
from homeassistant.const import CONF_DEVICE, CONF_MODEL

from ..const import DOMAIN
from ..protocol import PROFILES
from ..texts import async_label, async_load_labels, async_name
from . import forms
from .check import OptionError, about, checked
from .columns import UnclearColumnsError
from .forms import ADVANCED, COLUMNS, PASTE, REPLACE, SHARE, UNDECIDED
from .merge import Sorted, merged, shared, tuner_names, usable
from .paste import read_lines
from .stored import Options
from .table import Places

# How many lines a message or the preview shows, and how much of each.
_LINES_SHOWN = 5
_LINE_LENGTH = 60

type _Input = dict[str, Any] | None


class LGOptionsFlow(OptionsFlowWithReload):
    """Asks for a set's options, and stores them once they make sense together."""

    # What was typed into the first form, and the options that it stands for.
    _typed: dict[str, Any]
    _new: Options
    _table: UnclearColumnsError
    # The warnings that the owner has seen, each with the text that was pasted then.
    _warned: tuple[object, ...] = ()

    async def async_step_init(self, user_input: _Input = None) -> ConfigFlowResult:
        """Show the options, and store them unless a pasted table is unclear."""
        await async_load_labels(self.hass)
        self._model: str = self.config_entry.data[CONF_MODEL]
        self._stored = Options.load(self.config_entry.options)
        self._typed = user_input or {}
        if user_input is None:
            return self._options_form()
        try:
            self._new = self._typed_options()
            return await self._save(None)
        except UnclearColumnsError as err:
            self._table = err
            return await self.async_step_columns()
        except OptionError as err:
            return self._options_form(err)

    async def async_step_columns(self, user_input: _Input = None) -> ConfigFlowResult:
        """Store the table by the chosen columns, or go back if one was not chosen."""
        places, error = self._table.example(), None
        if user_input:
            if UNDECIDED in user_input.values():
                return self._options_form(OptionError("which_column"))
            places = int(user_input[COLUMNS[0]]) - 1, int(user_input[COLUMNS[1]]) - 1
            try:
                if places[0] == places[1]:
                    raise OptionError("same_column")
                return await self._save(places)
            except OptionError as err:
                error = err
        favourites, _ = await self._pasted(places)
        # The text shows the rows in a block of code, where nothing is read as Markdown.
        # No row can end that block, because each one starts with a digit.
        rows = (f"{f['channel']:4} {f['name']}" for f in favourites[:_LINES_SHOWN])
        shown = {key: str(i + 1) for key, i in zip(COLUMNS, places, strict=True)}
        shown |= {"count": str(len(favourites)), "rows": "\n".join(rows)}
        schema = forms.columns_schema(self._table)
        return self._form("columns", schema, user_input, error, shown)

    def _options_form(self, err: OptionError | None = None) -> ConfigFlowResult:
        profile, can_share = self._stored.profile(self._model), bool(self._others())
        schema = forms.options_schema(self.hass, profile, self._stored, can_share)
        name = {"name": async_name(self.hass, self.config_entry)}
        return self._form("init", schema, self._typed, err, name)

    def _form(
        self, step: str, schema: Any, typed: _Input, err: OptionError | None, shown: Any
    ) -> ConfigFlowResult:
        errors = None
        if err:
            # The frontend shows no error inside a section, but does above it.
            field = ADVANCED if err.field == "extra_sources" else err.field
            errors = {field if field in schema.schema else "base": err.key}
            shown |= {"value": err.value, **err.details}
        return self.async_show_form(
            step_id=step,
            data_schema=self.add_suggested_values_to_schema(schema, typed),
            errors=errors,
            description_placeholders=shown,
        )

    def _others(self) -> list[Any]:
        """Return the entries of the other sets on this cable that have a tuner."""
        ours = self.config_entry
        return [
            entry
            for entry in self.hass.config_entries.async_entries(DOMAIN)
            if entry.data.get(CONF_DEVICE) == ours.data[CONF_DEVICE]
            if entry is not ours and PROFILES[entry.data[CONF_MODEL]].tuner
        ]

    def _typed_options(self) -> Options:
        """Return the typed options in their stored form, or raise OptionError."""
        typed = self.config_entry.options | self._typed | self._typed.get(ADVANCED, {})
        # A value that equals the model's own is not stored, so it follows the model.
        base = PROFILES[self._model]
        if typed.get("settle_time") == base.settle:
            del typed["settle_time"]
        if base.tuner and typed.get("tuner_standard") == base.tuner.standard:
            del typed["tuner_standard"]
        if typed.get(REPLACE):
            # A row that the owner has just added or edited in this form stays.
            old = self._stored.favourites
            typed["favourites"] = [f for f in typed["favourites"] if f not in old]
        return checked(Options.load(typed), self._model, self._stored)

    async def _save(self, places: Places | None) -> ConfigFlowResult:
        """Store everything, or store nothing and raise OptionError."""
        new = self._new
        if self._typed.get(PASTE):
            with about(PASTE):
                pasted, unusable = await self._pasted(places)
                if self._typed[REPLACE] and not pasted:
                    raise OptionError("nothing_to_replace_with")
                new = replace(new, favourites=merged(new.favourites, pasted))
                new = checked(new, self._model, self._stored)
                self._warn_of(unusable)
        if self._typed.get(SHARE):
            with about(SHARE):
                self._share(new)
        return self.async_create_entry(data=new.dump())

    async def _pasted(self, places: Places | None) -> Sorted:
        """Return the pasted favourites, and the lines that cannot be used."""
        profile, usual = self._new.profile(self._model), self._new.tuner
        bands = (band for tuner in profile.tuners for band in tuner.bands)
        labels = {band: async_label(self.hass, "tuner", band) for band in bands}
        text, tuners = self._typed[PASTE], tuner_names(labels, usual)
        lines = await self.hass.async_add_executor_job(read_lines, text, tuners, places)
        return usable(lines, profile, usual)

    def _warn_of(self, lines: list[str]) -> None:
        """Name the lines that would be left out. The next Submit then goes ahead."""
        if self._is_news(lines):
            shown = (line[:_LINE_LENGTH] for line in lines[:_LINES_SHOWN])
            named = '", "'.join(shown).replace("\t", " ")
            if more := len(lines[_LINES_SHOWN:]):
                raise OptionError("unreadable_lines", named, more=str(more))
            raise OptionError("unreadable_line", named)

    def _is_news(self, left_out: list[str]) -> bool:
        """Whether something would be left out that the owner has not been told of."""
        warning = self._typed[PASTE], left_out
        told, self._warned = self._warned, (*self._warned, warning)
        return bool(left_out) and warning not in told

    def _share(self, new: Options) -> None:
        """Give the favourites to the other sets, after naming those that miss some."""
        lists, missing, entries = {}, [], self.hass.config_entries
        for entry in self._others():
            theirs = Options.load(entry.options)
            lists[entry], names = shared(new, theirs, entry.data[CONF_MODEL])
            if names:
                missing.append(f'{async_name(self.hass, entry)} ("{names[0]}")')
        if self._is_news(missing):
            raise OptionError("cannot_share", ", ".join(missing))
        for entry, favourites in lists.items():
            options = entry.options | {"favourites": favourites}
            if entries.async_update_entry(entry, options=options):
                entries.async_schedule_reload(entry.entry_id)
