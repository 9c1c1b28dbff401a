"""The fields of the options form, and of the form that asks for a table's columns."""

from dataclasses import asdict
from typing import Any

import probatio

from homeassistant.const import PERCENTAGE, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers.selector import Selector, selector

from ..protocol import VOLUME, Profile
from ..texts import async_label
from .columns import Column, UnclearColumnsError
from .stored import Options

ADVANCED = "advanced"
PASTE = "paste_favourites"
REPLACE = "replace_favourites"
SHARE = "share_favourites"
COLUMNS = ("number_column", "name_column")
UNDECIDED = "undecided"

_CELLS_SHOWN = 3
_LABEL_LENGTH = 70

TEXT = selector({"text": {}})
BOOLEAN = selector({"boolean": {}})


def _number(low: float, high: float, step: float, unit: str) -> Selector[Any]:
    limits = {"min": low, "max": high, "step": step}
    return selector({"number": {**limits, "unit_of_measurement": unit, "mode": "box"}})


def _choice(options: list[Any], **config: Any) -> Selector[Any]:
    return selector({"select": {"options": options, "mode": "dropdown", **config}})


def _rows(key: str, subtitle: str, **columns: Selector[Any]) -> Selector[Any]:
    """Return a list of named rows. Only a favourite's tuner may be left out."""
    fields = {n: {"selector": s, "required": n != "tuner"} for n, s in columns.items()}
    config = {"multiple": True, "fields": fields, "translation_key": key}
    shown = {"label_field": "name", "description_field": subtitle}
    return selector({"object": config | shown})


def options_schema(
    hass: HomeAssistant, profile: Profile, options: Options, can_share: bool
) -> probatio.Schema:
    """Return the fields that this model has, filled in with the present options."""
    # Choices made under an earlier model stay valid, so that none is lost.
    renamed = (rename["source"] for rename in options.source_names)
    sources = list(dict.fromkeys([*profile.sources, *options.hidden_sources, *renamed]))
    names = _rows("source_names", "source", source=_choice(sources), name=TEXT)
    common: dict[str, Any] = {
        "source_names": names,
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
    # The list of favourites can be long, so these fields end the form.
    last: dict[str, Any] = {}
    if profile.tuners:
        bands = [band for tuner in profile.tuners for band in tuner.bands]
        bands += [item["tuner"] for item in options.favourites if "tuner" in item]
        bands = list(dict.fromkeys(bands))
        # The frontend does not translate the options of a list's column.
        labelled = [{"value": b, "label": async_label(hass, "tuner", b)} for b in bands]
        row = {"name": TEXT, "channel": TEXT, "tuner": _choice(labelled)}
        last[PASTE] = selector({"text": {"multiline": True}})
        last |= dict.fromkeys((REPLACE, SHARE) if can_share else (REPLACE,), BOOLEAN)
        last["favourites"] = _rows("favourites", "channel", **row)
        common["tuner"] = _choice(bands, translation_key="tuner")
        standards = [tuner.standard for tuner in profile.tuners]
        rare["tuner_standard"] = _choice(standards, translation_key="tuner_standard")
    common["voice_search"] = BOOLEAN

    current = asdict(options) | {
        PASTE: "",
        REPLACE: False,
        SHARE: False,
        "tuner": options.band(profile),
        "tuner_standard": profile.tuner and profile.tuner.standard,
        "settle_time": profile.settle,
    }

    def marker(key: str) -> Any:
        if not isinstance(value := current[key], list) and key != PASTE:
            return probatio.Required(key, default=value)
        # The frontend leaves out a list or a text that was cleared.
        suggested = {"suggested_value": value}
        return probatio.Optional(key, default=type(value), description=suggested)

    def marked(fields: dict[str, Any]) -> dict[Any, Any]:
        return {marker(key): field for key, field in fields.items()}

    advanced = section(probatio.Schema(marked(rare)), {"collapsed": True})
    middle = {probatio.Optional(ADVANCED): advanced}
    return probatio.Schema(marked(common) | middle | marked(last))


def columns_schema(table: UnclearColumnsError) -> probatio.Schema:
    """Return a choice of both columns. One that is in doubt starts as not chosen."""
    choices = [{"value": str(c.index + 1), "label": _label(c)} for c in table.columns]
    choices.append({"value": UNDECIDED, "label": UNDECIDED})
    field = _choice(choices, translation_key="column")
    fields = {}
    for key, found in zip(COLUMNS, (table.numbers, table.names), strict=True):
        default = str(found[0].index + 1) if len(found) == 1 else UNDECIDED
        fields[probatio.Required(key, default=default)] = field
    return probatio.Schema(fields)


def _label(column: Column) -> str:
    """Return a label such as "(3) LCN: 301, 302, 305"."""
    heading = " ".join(column.headings)
    cells = ", ".join(column.cells[:_CELLS_SHOWN])
    return f"({column.index + 1}) {heading and f'{heading}: '}{cells}"[:_LABEL_LENGTH]
