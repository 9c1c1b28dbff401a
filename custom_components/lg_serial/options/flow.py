"""The options form."""

from contextlib import suppress
from dataclasses import asdict, replace
from typing import Any

import probatio

from homeassistant.config_entries import ConfigFlowResult, OptionsFlowWithReload
from homeassistant.const import CONF_MODEL, PERCENTAGE, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector

from ..protocol import PROFILES, VOLUME, Profile, fold
from ..texts import async_label, async_load_labels, async_name
from .check import OptionError, about, checked, checked_favourite
from .paste import read_lines
from .stored import Favourite, Options

ADVANCED = "advanced"
PASTE = "paste_favourites"

_LINES_NAMED = 5
_LINE_SHOWN = 60

TEXT = selector.TextSelector()
BOOLEAN = selector.BooleanSelector()


def _number(low: float, high: float, step: float, unit: str) -> selector.NumberSelector:
    return selector.NumberSelector(
        selector.NumberSelectorConfig(
            min=low,
            max=high,
            step=step,
            unit_of_measurement=unit,
            mode=selector.NumberSelectorMode.BOX,
        )
    )


def _choice(options: list[Any], **config: Any) -> selector.SelectSelector:
    return selector.SelectSelector({"options": options, "mode": "dropdown", **config})  # type: ignore[typeddict-item]


def _rows(
    key: str, subtitle: str, **columns: selector.Selector[Any]
) -> selector.ObjectSelector:
    """Return a list of named rows. Only a favourite's tuner may be left out."""
    return selector.ObjectSelector(
        selector.ObjectSelectorConfig(
            multiple=True,
            translation_key=key,
            label_field="name",
            description_field=subtitle,
            fields={
                name: {"selector": column, "required": name != "tuner"}
                for name, column in columns.items()
            },
        )
    )


def _schema(hass: HomeAssistant, profile: Profile, options: Options) -> probatio.Schema:
    # Choices made under an earlier model stay valid, so that none is lost.
    sources = list(
        dict.fromkeys(
            [
                *profile.sources,
                *options.hidden_sources,
                *(r["source"] for r in options.source_names),
            ]
        )
    )
    common: dict[str, Any] = {
        "source_names": _rows(
            "source_names", "source", source=_choice(sources), name=TEXT
        ),
        "hidden_sources": _choice(sources, multiple=True),
    }
    rare: dict[str, Any] = {
        "extra_sources": _rows("extra_sources", "code", name=TEXT, code=TEXT),
        "poll_interval": _number(1, 60, 1, UnitOfTime.SECONDS),
        "no_volume_polling": BOOLEAN,
        "settle_time": _number(0, 25, 0.5, UnitOfTime.SECONDS),
        "command_gap": _number(0, 2000, 1, UnitOfTime.MILLISECONDS),
        "reverse_mute": BOOLEAN,
    }
    if VOLUME in profile.settings:
        common["max_volume"] = _number(1, 100, 1, PERCENTAGE)
    else:
        del rare["no_volume_polling"]
    if profile.keys:
        common["soundbar"] = BOOLEAN
    if profile.tuners:
        bands = [band for tuner in profile.tuners for band in tuner.bands]
        bands += [item["tuner"] for item in options.favourites if "tuner" in item]
        bands = list(dict.fromkeys(bands))
        # The frontend does not translate the options of a list's column.
        labelled = [{"value": b, "label": async_label(hass, "tuner", b)} for b in bands]
        common["favourites"] = _rows(
            "favourites", "channel", name=TEXT, channel=TEXT, tuner=_choice(labelled)
        )
        common[PASTE] = selector.TextSelector({"multiline": True})
        common["tuner"] = _choice(bands, translation_key="tuner")
        rare["tuner_standard"] = _choice(
            [tuner.standard for tuner in profile.tuners],
            translation_key="tuner_standard",
        )
    common["voice_search"] = BOOLEAN

    current = asdict(options) | {
        PASTE: "",
        "tuner": options.band(profile),
        "tuner_standard": profile.tuner and profile.tuner.standard,
        "settle_time": profile.settle,
    }

    def with_defaults(fields: dict[str, Any]) -> dict[Any, Any]:
        # The frontend leaves out a list or a text that was cleared.
        return {
            probatio.Optional(
                key,
                default=type(current[key]),
                description={"suggested_value": current[key]},
            )
            if isinstance(current[key], list) or key == PASTE
            else probatio.Required(key, default=current[key]): field
            for key, field in fields.items()
        }

    advanced = section(probatio.Schema(with_defaults(rare)), {"collapsed": True})
    # The list of favourites can be long, so nothing comes after it.
    last = {key: common.pop(key) for key in (PASTE, "favourites") if key in common}
    return probatio.Schema(
        with_defaults(common)
        | {probatio.Optional(ADVANCED): advanced}
        | with_defaults(last)
    )


class LGOptionsFlow(OptionsFlowWithReload):
    """One form, with the rare options folded away."""

    # The pasted text whose unusable lines have been named, and those lines.
    _warned_of: tuple[str, list[str]] | None = None

    async def async_step_init(
        self, user_input: dict[str, Any] | None = None
    ) -> ConfigFlowResult:
        """Show the options, and store them once they make sense together."""
        stored, model = self.config_entry.options, self.config_entry.data[CONF_MODEL]
        options = Options.load(stored)
        await async_load_labels(self.hass)
        schema = _schema(self.hass, options.profile(model), options)
        name = {"name": async_name(self.hass, self.config_entry)}
        if user_input is None:
            return self.async_show_form(
                step_id="init", data_schema=schema, description_placeholders=name
            )

        typed = {**stored, **user_input, **user_input.get(ADVANCED, {})}
        # What equals the model's own value keeps following the model.
        base = PROFILES[model]
        if typed.get("settle_time") == base.settle:
            del typed["settle_time"]
        if base.tuner and typed.get("tuner_standard") == base.tuner.standard:
            del typed["tuner_standard"]
        try:
            new = checked(Options.load(typed), model, options)
            if pasted := user_input.get(PASTE):
                with about(PASTE):
                    new = checked(
                        await self._with_pasted(new, model, pasted), model, options
                    )
        except OptionError as err:
            # The frontend shows no error inside a section, but does above it.
            field = err.field if err.field in schema.schema else ADVANCED
            return self.async_show_form(
                step_id="init",
                data_schema=self.add_suggested_values_to_schema(schema, user_input),
                errors={field: err.key},
                description_placeholders=name | {"value": err.value, **err.details},
            )
        return self.async_create_entry(data=new.dump())

    async def _with_pasted(self, options: Options, model: str, text: str) -> Options:
        """Add a text's favourites. A second Submit leaves out what cannot be used."""
        profile = options.profile(model)
        tuners = {
            fold(name): band
            for tuner in profile.tuners
            for band in tuner.bands
            for name in (band, async_label(self.hass, "tuner", band))
        }

        def place(item: Favourite) -> tuple[str, str]:
            return item["channel"], item.get("tuner", options.tuner)

        favourites = {fold(item["name"]): item for item in options.favourites}
        unusable = []
        lines = await self.hass.async_add_executor_job(read_lines, text, tuners)
        for line, found in lines:
            with suppress(OptionError):
                if item := found and checked_favourite(found, profile, options.tuner):
                    # A name that is repeated keeps its first number.
                    first = favourites.setdefault(fold(item["name"]), item)
                    if place(first) == place(item):
                        continue
            unusable.append(line[:_LINE_SHOWN].replace("\t", " "))
        if unusable and self._warned_of != (text, unusable):
            self._warned_of = text, unusable
            named = '", "'.join(unusable[:_LINES_NAMED])
            if more := len(unusable[_LINES_NAMED:]):
                raise OptionError("unreadable_lines", named, more=str(more))
            raise OptionError("unreadable_line", named)
        return replace(options, favourites=list(favourites.values()))
