"""The actions that join sets into a video wall, and part them again."""

import asyncio
from collections.abc import Awaitable, Iterable, Sequence

import probatio

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import ENTITY_MATCH_ALL, Platform
from homeassistant.core import ServiceCall
from homeassistant.exceptions import (
    HomeAssistantError,
    ServiceValidationError,
)
from homeassistant.helpers import config_validation as cv, entity_registry as er
from homeassistant.helpers.target import (
    TargetSelection,
    async_extract_referenced_entity_ids,
)

from .const import DOMAIN
from .coordinator import LGCoordinator
from .entity import translated
from .protocol import LGError
from .targets import async_check_permission, async_targeted

ATTR_DISPLAYS = "displays"
ATTR_COLUMNS = "columns"
ATTR_NATURAL = "natural"

JOIN_SCHEMA = probatio.Schema(
    {
        probatio.Required(ATTR_DISPLAYS): cv.entity_ids,
        probatio.Required(ATTR_COLUMNS): probatio.Coerce(float),
        probatio.Optional(ATTR_NATURAL, default=False): cv.boolean,
    }
)
LEAVE_SCHEMA = cv.make_entity_service_schema({})


async def async_join_wall(call: ServiceCall) -> None:
    """Give each set its tile, once the whole wall is known to be possible."""
    entity_ids, columns = call.data[ATTR_DISPLAYS], call.data[ATTR_COLUMNS]
    sets = await _sets_that_tile(call, entity_ids)
    for index, one in enumerate(sets):
        if one.display.is_broadcast:
            raise _refused("wall_all_sets", name=one.device_name)
        if one in sets[:index]:
            raise _refused("wall_twice", name=one.device_name)
    if not (sets and columns >= 1 and columns.is_integer()) or len(sets) % columns:
        raise _refused("wall_not_full", count=len(sets), columns=f"{columns:g}")
    columns, rows = int(columns), int(len(sets) / columns)
    limit = min(one.display.profile.wall_size for one in sets)
    if max(columns, rows) > limit:
        raise _refused("wall_too_large", columns=columns, rows=rows, limit=limit)
    await _do_all(
        sets,
        (
            one.display.join_wall(columns, rows, tile, call.data[ATTR_NATURAL])
            for tile, one in enumerate(sets, 1)
        ),
    )


async def async_leave_wall(call: ServiceCall) -> None:
    """Turn tiling off. An area may hold other things too, which are passed over."""
    found = async_extract_referenced_entity_ids(call.hass, TargetSelection(call.data))
    named = found.referenced - {ENTITY_MATCH_ALL}
    # `found` includes the sets whose port is lost, which must be named in the error.
    # It does not expand `entity_id: all`, which is what `players` is for.
    players = await async_targeted(call, Platform.MEDIA_PLAYER)
    for entity_id in found.indirectly_referenced | {p.entity_id for p in players}:
        if (one := _set_of(call, entity_id)) and one.display.profile.wall_size:
            named.add(entity_id)
    if not named:
        raise _refused("wall_no_target")
    sets = await _sets_that_tile(call, sorted(named))
    await _do_all(sets, (one.display.leave_wall() for one in sets))


def _set_of(call: ServiceCall, entity_id: str) -> LGCoordinator | None:
    entity = er.async_get(call.hass).async_get(entity_id)
    if not entity or (entity.platform, entity.domain) != (
        DOMAIN,
        Platform.MEDIA_PLAYER,
    ):
        return None
    entry = call.hass.config_entries.async_get_entry(str(entity.config_entry_id))
    loaded = entry and entry.state is ConfigEntryState.LOADED
    return entry.runtime_data if entry and loaded else None


async def _sets_that_tile(
    call: ServiceCall, entity_ids: Iterable[str]
) -> list[LGCoordinator]:
    sets = []
    for entity_id in entity_ids:
        await async_check_permission(call, entity_id)
        if (one := _set_of(call, entity_id)) is None:
            raise _refused("wall_not_a_set", entity_id=entity_id)
        if not one.display.profile.wall_size:
            raise _refused("wall_cannot_tile", name=one.device_name)
        sets.append(one)
    return sets


async def _do_all(
    sets: Sequence[LGCoordinator], actions: Iterable[Awaitable[None]]
) -> None:
    """Act on every set, and only then name those that failed."""

    async def attempt(one: LGCoordinator, action: Awaitable[None]) -> str | None:
        try:
            await action
        except LGError as err:
            return str(translated(err, one.device_name))
        return None

    reasons = await asyncio.gather(*map(attempt, sets, actions, strict=True))
    if failed := [(s, why) for s, why in zip(sets, reasons, strict=True) if why]:
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="wall_failed",
            translation_placeholders={
                "names": ", ".join(one.device_name for one, _ in failed),
                "reason": failed[0][1],
            },
        )


def _refused(key: str, **details: object) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in details.items()},
    )
