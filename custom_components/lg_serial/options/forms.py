"""The fields of the options form, and of the form that asks for a table's columns."""

from dataclasses import asdict
from typing import Any

import probatio

from homeassistant.const import PERCENTAGE, UnitOfTime
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import section
from homeassistant.helpers import selector

from ..protocol import VOLUME, Profile
from ..texts import async_label
from .columns import Column, UnclearColumnsError
from .stored import Options

ADVANCED = "advanced"
PASTE = "paste_favourites"
REPLACE = "replace_favourites"
SHARE = "share_favourites"
NUMBER_COLUMN = "number_column"
NAME_COLUMN = "name_column"
UNDECIDED = "undecided"

# The list of favourites can be long, so nothing comes after it.
_LAST = (PASTE, REPLACE, SHARE, "favourites")
_CELLS_SHOWN = 3
_LABEL_LENGTH = 70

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


def options_schema(
    hass: HomeAssistant, profile: Profile, options: Options, *, can_share: bool
) -> probatio.Schema:
    """Return the fields that this model has, filled in with the present options."""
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
        common[REPLACE] = BOOLEAN
        if can_share:
            common[SHARE] = BOOLEAN
        common["tuner"] = _choice(bands, translation_key="tuner")
        rare["tuner_standard"] = _choice(
            [tuner.standard for tuner in profile.tuners],
            translation_key="tuner_standard",
        )
    common["voice_search"] = BOOLEAN

    current = asdict(options) | {
        PASTE: "",
        REPLACE: False,
        SHARE: False,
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
    last = {key: common.pop(key) for key in _LAST if key in common}
    return probatio.Schema(
        with_defaults(common)
        | {probatio.Optional(ADVANCED): advanced}
        | with_defaults(last)
    )


def columns_schema(hass: HomeAssistant, table: UnclearColumnsError) -> probatio.Schema:
    """Return a choice of both columns. One that is in doubt starts as not chosen."""
    choices = [
        {"value": UNDECIDED, "label": async_label(hass, "column", UNDECIDED)},
        *({"value": str(c.index + 1), "label": _label(c)} for c in table.columns),
    ]
    field = _choice(choices, mode="list", translation_key="column")
    return probatio.Schema(
        {
            probatio.Required(
                key, default=str(found[0].index + 1) if len(found) == 1 else UNDECIDED
            ): field
            for key, found in (
                (NUMBER_COLUMN, table.numbers),
                (NAME_COLUMN, table.names),
            )
        }
    )


def places(chosen: dict[str, Any]) -> tuple[int, int]:
    """Return the places, from 0, of the columns that the owner has chosen."""
    return int(chosen[NUMBER_COLUMN]) - 1, int(chosen[NAME_COLUMN]) - 1


def _label(column: Column) -> str:
    """Return a label such as "(3) LCN: 301, 302, 305"."""
    heading = " ".join(column.headings).strip()
    cells = ", ".join(column.cells[:_CELLS_SHOWN])
    return f"({column.index + 1}) {heading and f'{heading}: '}{cells}"[:_LABEL_LENGTH]
