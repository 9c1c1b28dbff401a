"""The fields of the config flow's forms."""

from collections.abc import Mapping, Sequence
from typing import Any

import probatio

from homeassistant.const import CONF_DEVICE, CONF_MODEL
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

from .const import CONF_SET_ID
from .protocol import ALL_SETS, MAX_SET_ID, MODELS_AS_LISTED

CONF_NEXT = "next"
CONF_SETS = "sets"
CONF_FIND_MORE = "find_more"
CONF_MOVE_OTHERS = "move_others"
CONF_ANOTHER_SET = "another_set"
CONF_OUR_NAMES = "our_names"
ADD, RETRY, BACK = "add", "retry", "back"

SET_ID = NumberSelector(
    NumberSelectorConfig(min=ALL_SETS, max=MAX_SET_ID, mode=NumberSelectorMode.BOX)
)
MODEL = SelectSelector(
    SelectSelectorConfig(
        options=MODELS_AS_LISTED,
        translation_key=CONF_MODEL,
        mode=SelectSelectorMode.DROPDOWN,
    )
)
PORT_SCHEMA = probatio.Schema(
    {
        probatio.Required(CONF_DEVICE): SerialPortSelector(),
        probatio.Required(CONF_SET_ID, default=1): SET_ID,
    }
)


def box(key: str, *, ticked: bool = False) -> dict[Any, Any]:
    """Return a checkbox."""
    return {probatio.Required(key, default=ticked): BooleanSelector()}


def model(suggested: str) -> dict[Any, Any]:
    """Return the choice of model."""
    return {probatio.Required(CONF_MODEL, default=suggested): MODEL}


def set_id(found: int | None) -> dict[Any, Any]:
    """Return the field for the Set ID."""
    return {probatio.Required(CONF_SET_ID, default=found): SET_ID}


def what_next(
    preselected: str, if_left_out: str = ADD, choices: Sequence[str] = (BACK, ADD)
) -> dict[Any, Any]:
    """Return the choice between testing again and these other ways to go on.

    The frontend submits what is preselected. A program may leave the field out.
    """
    shown = {"suggested_value": preselected}
    key = probatio.Required(CONF_NEXT, default=if_left_out, description=shown)
    config = SelectSelectorConfig(options=[RETRY, *choices], translation_key=CONF_NEXT)
    return {key: SelectSelector(config)}


def sets(labels: Mapping[int, str]) -> dict[Any, Any]:
    """Return a tick for each Set ID, all of them ticked."""
    options = [SelectOptionDict(value=str(n), label=text) for n, text in labels.items()]
    ticks = SelectSelector(
        SelectSelectorConfig(
            options=options, multiple=True, mode=SelectSelectorMode.LIST
        )
    )
    return {probatio.Required(CONF_SETS, default=list(map(str, labels))): ticks}
