"""What is kept of a set while Home Assistant restarts, and taking it back."""

from collections.abc import Collection, Mapping
from typing import Any

from ..models.commands import POWER, Value
from ..models.profile import Profile
from .power import Event, PowerReader
from .state import Store

# Beside the values that cannot be read: whose they are, and the last of those that
# can be, for a restart in standby.
_SET_ID = "set_id"
_LAST_READ = "last_read"


def remembered(store: Store, set_id: int, keys: Collection[str]) -> dict[str, Any]:
    """Return the stored form of some values. It is empty if there are none."""
    state = store.state
    values = {
        key: state.values[key]
        for key in keys
        if key in state.values and key != POWER and store.outlasts_standby(key)
    }
    data: dict[str, Any] = {key: values.pop(key) for key in store.lasting & {*values}}
    if POWER in keys and POWER in store.assumed and state.is_on is not None:
        data[POWER] = state.is_on
    if values:
        data[_LAST_READ] = values
    return data and data | {_SET_ID: set_id}


def restore(
    store: Store,
    reader: PowerReader,
    profile: Profile,
    set_id: int | None,
    data: Mapping[str, Any],
) -> None:
    """Take back the values that are still possible, and not known better."""

    def possible(values: Mapping[str, Any]) -> dict[str, Value]:
        return {
            key: value
            for key, value in values.items()
            if key in profile.settings
            and value in profile.settings[key].codes
            and (key == POWER or key not in store.state.values)
        }

    values, last_read = possible(data), {}
    # Under another ID or model (None) it may be another set, with other habits.
    if data.get(_SET_ID, set_id) == set_id:
        last_read = possible(data.get(_LAST_READ, {}))
        # A value that can be read is remembered only of a set that answers no read.
        if values.keys() - store.lasting:
            reader.note(Event.FOUND_WRITE_ONLY)
    if POWER in values and POWER in store.assumed:
        reader.note(Event.ENDED_ON if values.pop(POWER) else Event.ENDED_OFF)
    store.update(last_read | {key: values[key] for key in store.lasting & {*values}})
