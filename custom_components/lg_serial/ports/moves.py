"""Works out what a new port means for a cable, and for the cable that had that port.

The stored port is the only record of which sets share a cable. So a new port goes to
the whole cable, and the cable that had that port gets the old one. Each move is then
an exchange that can be undone, and cables can be put right in any order.
"""

import asyncio
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant, callback

from ..const import CONF_SET_ID, DOMAIN
from ..protocol import ALL_SETS, LGError, any_answers
from .entries import async_entries_on, async_move
from .shared import async_get_ports
from .spelling import follows_its_adapter


@dataclass(frozen=True)
class Move:
    """Who else is affected when some sets get a new port."""

    old: str
    new: str
    # The rest of their cable.
    others: list[ConfigEntry]
    # The cable that has the new port, unless the two join.
    displaced: list[ConfigEntry]
    # A set that stays on the new port has one of their IDs.
    is_blocked: bool

    async def leaves_its_cable(self, hass: HomeAssistant) -> bool:
        """Whether the others answer on the old port and not on the new one."""
        on_old, on_new = await asyncio.gather(
            *(_any_answer(hass, url, self.others) for url in (self.old, self.new))
        )
        return on_old and not on_new

    @callback
    def async_move_the_rest(self, hass: HomeAssistant) -> None:
        """Take the others along, and give the displaced cable the old port."""
        async_move(hass, self.displaced, self.old)
        async_move(hass, self.others, self.new)


async def async_plan_move(
    hass: HomeAssistant, moving: Mapping[int, ConfigEntry], new: str
) -> Move:
    """Plan the move of one cable's entries, by the Set IDs that they will have."""
    ours = list(moving.values())
    old = ours[0].data[CONF_DEVICE]
    others = [
        entry
        for entry in hass.config_entries.async_entries(DOMAIN, include_ignore=False)
        if entry.data[CONF_DEVICE] == old and entry not in ours
    ]
    there = await async_entries_on(hass, new)
    theirs = [entry for entry in there if entry not in (*ours, *others)]
    # There is no exchange with another spelling of the same port, nor if a set that
    # takes a neighbour's ID leaves that one behind on the old port.
    may_exchange = ours[0] not in there and not _ids(others) & moving.keys()
    clash = _ids(theirs) & {*moving, *_ids(others)}
    displaced = [
        entry
        for entry in (theirs if may_exchange else ())
        # A name that follows its adapter cannot have been traded in a reboot.
        if not follows_its_adapter(entry.data[CONF_DEVICE])
        or (clash and entry.data[CONF_DEVICE] == new)
    ]
    if not clash and await _any_answer(hass, new, displaced):
        displaced = []
    taken = _ids(entry for entry in theirs if entry not in displaced)
    return Move(
        old,
        new,
        [e for e in others if new != old and not _ids([e]) & {*taken, *moving}],
        displaced,
        is_blocked=bool(
            moving.keys() & (taken | _ids(e for e in others if e in there))
        ),
    )


def _ids(entries: Iterable[ConfigEntry]) -> set[int]:
    return {entry.data[CONF_SET_ID] for entry in entries}


async def _any_answer(
    hass: HomeAssistant, url: str, entries: Iterable[ConfigEntry]
) -> bool:
    if set_ids := _ids(entries) - {ALL_SETS}:
        with suppress(LGError):
            async with async_get_ports(hass).try_out(url) as (bus, _):
                return await any_answers(bus, set_ids)
    return False
