"""The options flow: one form, and a second one for a table whose columns are unclear."""

from dataclasses import replace
from typing import Any

from homeassistant.config_entries import (
    ConfigEntry,
    ConfigFlowResult,
    OptionsFlowWithReload,
)
from homeassistant.const import CONF_DEVICE, CONF_MODEL

from ..const import DOMAIN
from ..protocol import PROFILES
from ..texts import async_label, async_load_labels, async_name
from . import forms
from .check import OptionError, about, checked
from .columns import UnclearColumnsError
from .forms import ADVANCED, PASTE, REPLACE, SHARE
from .merge import merged, shared, tuner_names, usable
from .paste import read_lines
from .stored import Favourite, Options

# How many lines a message or the preview shows, and how much of each.
_LINES_SHOWN = 5
_LINE_LENGTH = 60

type _Columns = tuple[int, int] | None


class LGOptionsFlow(OptionsFlowWithReload):
    """Asks for a set's options, and stores them once they make sense together."""

    # The options of the first form, without the pasted favourites.
    _new: Options
    _table: UnclearColumnsError

    def __init__(self) -> None:
        """Start with nothing typed."""
        self._typed: dict[str, Any] = {}
        # For each field, what the owner was last told would be left out.
        self._warned_of: dict[str, object] = {}

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the options, and store them unless a pasted table is unclear."""
        await async_load_labels(self.hass)
        if user_input is None:
            return self._options_form()
        self._typed = user_input
        try:
            self._new = self._typed_options()
            return await self._save(None)
        except UnclearColumnsError as err:
            self._table = err
            return await self._columns_form(None)
        except OptionError as err:
            return self._options_form(err)

    async def async_step_columns(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Store the table by the chosen columns, or go back if one was not chosen."""
        if user_input is None:
            return await self._columns_form(None)
        if forms.UNDECIDED in user_input.values():
            return self._options_form(self._table)
        number, name = forms.places(user_input)
        try:
            if number == name:
                raise OptionError("same_column")
            return await self._save((number, name))
        except OptionError as err:
            return await self._columns_form(user_input, err)

    @property
    def _model(self) -> str:
        return str(self.config_entry.data[CONF_MODEL])

    @property
    def _stored(self) -> Options:
        return Options.load(self.config_entry.options)

    def _others(self) -> list[ConfigEntry]:
        """Return the other sets on this cable that have a tuner."""
        return [
            entry
            for entry in self.hass.config_entries.async_entries(
                DOMAIN, include_ignore=False
            )
            if entry is not self.config_entry
            and entry.data[CONF_DEVICE] == self.config_entry.data[CONF_DEVICE]
            and PROFILES[entry.data[CONF_MODEL]].tuner
        ]

    def _options_form(self, err: OptionError | None = None) -> ConfigFlowResult:
        options, can_share = self._stored, bool(self._others())
        profile = options.profile(self._model)
        schema = forms.options_schema(self.hass, profile, options, can_share=can_share)
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(schema, self._typed),
            # The frontend shows no error inside a section, but does above it.
            errors=err
            and {err.field if err.field in schema.schema else ADVANCED: err.key},
            description_placeholders={
                "name": async_name(self.hass, self.config_entry),
                **(err.placeholders if err else {}),
            },
        )

    async def _columns_form(
        self, chosen: dict[str, Any] | None, err: OptionError | None = None
    ) -> ConfigFlowResult:
        number, name = forms.places(chosen) if chosen else self._table.example()
        favourites, _ = await self._pasted((number, name))
        # The text shows these in a block of code, where nothing is read as Markdown.
        # No row can end that block, because each one starts with a digit.
        rows = (f"{f['channel']:4} {f['name']}" for f in favourites[:_LINES_SHOWN])
        schema = forms.columns_schema(self.hass, self._table)
        return self.async_show_form(
            step_id="columns",
            data_schema=self.add_suggested_values_to_schema(schema, chosen),
            errors=err and {"base": err.key},
            description_placeholders={
                "number_column": str(number + 1),
                "name_column": str(name + 1),
                "count": str(len(favourites)),
                "rows": "\n".join(rows),
                **(err.placeholders if err else {}),
            },
        )

    def _typed_options(self) -> Options:
        """Return the first form's options in their stored form, or raise OptionError."""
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

    async def _save(self, columns: _Columns) -> ConfigFlowResult:
        """Store everything, or store nothing and raise OptionError."""
        new = self._new
        if self._typed.get(PASTE):
            with about(PASTE):
                pasted, unusable = await self._pasted(columns)
                self._warn_of_lines(unusable, is_all=not pasted)
                new = replace(new, favourites=merged(new.favourites, pasted))
                new = checked(new, self._model, self._stored)
        if self._typed.get(SHARE):
            with about(SHARE):
                self._share(new)
        return self.async_create_entry(data=new.dump())

    async def _pasted(self, columns: _Columns) -> tuple[list[Favourite], list[str]]:
        """Return the pasted favourites, and the lines that cannot be used."""
        profile = self._new.profile(self._model)
        bands = (band for tuner in profile.tuners for band in tuner.bands)
        labels = {band: async_label(self.hass, "tuner", band) for band in bands}
        lines = await self.hass.async_add_executor_job(
            read_lines,
            self._typed[PASTE],
            tuner_names(labels, self._new.tuner),
            columns,
        )
        return usable(lines, profile, self._new.tuner)

    def _is_news(self, field: str, left_out: list[str]) -> bool:
        """Whether the owner has yet to be told. The next Submit then goes ahead."""
        told = self._warned_of.get(field)
        self._warned_of[field] = self._typed.get(PASTE), left_out
        return bool(left_out) and told != self._warned_of[field]

    def _warn_of_lines(self, unusable: list[str], *, is_all: bool) -> None:
        if is_all and self._typed[REPLACE]:
            raise OptionError("nothing_to_replace_with")
        if self._is_news(PASTE, unusable):
            shown = (line[:_LINE_LENGTH] for line in unusable[:_LINES_SHOWN])
            named = '", "'.join(shown).replace("\t", " ")
            if more := len(unusable[_LINES_SHOWN:]):
                raise OptionError("unreadable_lines", named, more=str(more))
            raise OptionError("unreadable_line", named)

    def _share(self, new: Options) -> None:
        """Give the favourites to the other sets, after naming those that miss some."""
        lists = {
            entry: shared(new, Options.load(entry.options), entry.data[CONF_MODEL])
            for entry in self._others()
        }
        missing = [
            f'{async_name(self.hass, entry)} ("{names[0]}"{", …" if names[1:] else ""})'
            for entry, (_, names) in lists.items()
            if names
        ]
        if self._is_news(SHARE, missing):
            raise OptionError("cannot_share", ", ".join(missing))
        for entry, (favourites, _) in lists.items():
            options = entry.options | {"favourites": favourites}
            if self.hass.config_entries.async_update_entry(entry, options=options):
                self.hass.config_entries.async_schedule_reload(entry.entry_id)
