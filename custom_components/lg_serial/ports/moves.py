"""Works out what a new port means for a cable, and for the cable that had that port.

The stored port is the only record of which sets share a cable. When adapters trade
names, the new port goes to the whole cable, and the cable that had that port gets the
old one. Such a swap can be undone, so cables can be put right in any order. When a set
has been rewired, it moves alone, and every other set keeps its port.

Only answers can tell these two stories apart. A set that does not answer on a port may
be on another cable, but it may just be in standby. If the answers fit both stories,
the plan names the sets whose answer is missing, and the owner has to choose.
"""

import asyncio
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from homeassistant.config_entries import ConfigEntry
from homeassistant.const import CONF_DEVICE
from homeassistant.core import HomeAssistant, callback

from ..const import CONF_SET_ID, DOMAIN
from ..protocol import ALL_SETS, LGError, Reason, answering
from .entries import async_entries_on, async_move
from .shared import async_get_ports
from .spelling import follows_its_adapter

# The whole cable moves, and the cable that had the new port gets the old one.
SWAP = "swap"
# The whole cable moves, and the sets that have the new port keep it.
JOIN = "join"
# The rest of the cable stays on the old port.
ALONE = "alone"


@dataclass
class Move:
    """Who else is affected when some sets get a new port."""

    old: str
    new: str
    # The rest of their cable.
    others: list[ConfigEntry]
    # The cable that has the new port, unless it is known to stay there.
    displaced: list[ConfigEntry]
    # A set that stays on the new port has the ID of a set that moves.
    is_blocked: bool
    # The Set IDs that answered on each port. `on_old` is None if that port is gone,
    # or did not have to be asked.
    on_old: set[int] | None
    on_new: set[int]
    # The ways to move that leave no two entries with the same port and Set ID.
    choices: list[str]
    # The only one of those ways that fits the answers, if there is only one.
    proven: str | None = None
    # The sets whose answer would settle it.
    silent: Sequence[ConfigEntry] = ()

    @callback
    def async_move_the_rest(self, hass: HomeAssistant, way: str = SWAP) -> None:
        """Move the other sets of both cables, as far as this way moves them."""
        if way == SWAP:
            async_move(hass, self.displaced, self.old)
        if way != ALONE:
            async_move(hass, self.others, self.new)


async def async_plan_move(
    hass: HomeAssistant, moving: Mapping[int, ConfigEntry], new: str
) -> Move:
    """Plan the move of some of a cable's entries, given by their future Set IDs."""
    ours = list(moving.values())
    old = ours[0].data[CONF_DEVICE]
    entries = hass.config_entries.async_entries(DOMAIN, include_ignore=False)
    cable = [e for e in entries if e.data[CONF_DEVICE] == old and e not in ours]
    strangers = [e for e in entries if e not in (*ours, *cable)]
    there = await async_entries_on(hass, new)
    theirs = [entry for entry in there if entry in strangers]
    cable_ids = {*moving, *_ids(cable)}
    displaced = [
        entry
        for entry in theirs
        # A name that follows its adapter cannot have been traded in a reboot.
        if not follows_its_adapter(entry.data[CONF_DEVICE])
        or (_ids(theirs) & cable_ids and entry.data[CONF_DEVICE] == new)
    ]
    on_old = on_new = None
    if ours[0] not in there and (cable or displaced):
        on_old, on_new = await asyncio.gather(
            _answers(hass, old, _ids([*cable, *strangers])),
            _answers(hass, new, cable_ids | _ids(displaced)),
        )
    on_new = on_new or set()
    # The other cable keeps its port if the move only changes a spelling, or if one of
    # its sets answers there. It also keeps it if a moving set takes its neighbour's ID,
    # because that neighbour then needs the old port.
    if ours[0] in there or on_new - cable_ids or _ids(cable) & moving.keys():
        displaced = []
    taken = _ids(entry for entry in theirs if entry not in displaced)
    others = [e for e in cable if new != old and not _ids([e]) & {*taken, *moving}]
    blocked = moving.keys() & (taken | _ids(e for e in cable if e in there))
    possible = {
        SWAP: displaced,
        JOIN: not _ids(displaced) & cable_ids,
        ALONE: others and not _ids(displaced) & moving.keys(),
    }
    choices = [way for way, is_possible in possible.items() if is_possible]
    move = Move(old, new, others, displaced, bool(blocked), on_old, on_new, choices)
    await _weigh_answers(hass, move, moving, cable, strangers, is_shared=bool(taken))
    return move


async def _weigh_answers(
    hass: HomeAssistant,
    move: Move,
    moving: Mapping[int, ConfigEntry],
    cable: list[ConfigEntry],
    strangers: list[ConfigEntry],
    *,
    is_shared: bool,
) -> None:
    """Fill in the way that the answers prove, and the sets whose answer is missing.

    `cable` has the other entries of the old port, even those that cannot move because
    their ID is taken. `strangers` has the entries of all other ports. `is_shared` says
    that the new port has sets which keep it.
    """
    others = _ids(move.others) - {ALL_SETS}
    on_old, on_new = move.on_old or set(), move.on_new
    # An ID of the cable that answers only on the old port shows that a set has stayed
    # there. But another cable's set with that ID may have got the old port's name, so
    # every such set has to be found on its own port first.
    behind = (on_old & others) - on_new
    namesakes = [entry for entry in strangers if _ids([entry]) & behind]
    astray = [entry for entry in namesakes if not await _is_in_place(hass, entry)]
    has_stayed = behind - _ids(astray)
    # The others have come along if all their IDs answer on the new port, or if one does
    # that the displaced cable lacks. An entry for Set ID 0 goes where its cable goes.
    all_came = others <= on_new if others else not move.displaced
    one_came = on_new & (others - _ids(move.displaced))
    # They cannot have stayed if the old port is gone, or if another cable has got its
    # name. But a set that joins other sets was rewired, and then a stranger on the old
    # port may have been rewired too, in exchange for it.
    is_vacated = move.on_old is None or (on_old - _ids(cable) and not is_shared)
    ruled_out = {
        SWAP: has_stayed,
        # If both cables were on the new port, nothing could answer on the old one.
        JOIN: has_stayed or (move.displaced and on_old),
        # One set that has stayed outweighs any number that have come along.
        ALONE: not has_stayed and any((all_came, one_came, is_vacated)),
    }
    fitting = [way for way in move.choices if not ruled_out[way]]
    # No cable loses its port for the sake of sets that have not been heard there.
    is_heard = on_new & (moving.keys() - {ALL_SETS} or others)
    if len(fitting) == 1 and (is_heard or not move.displaced):
        move.proven = fitting[0]
    unplaced = [entry for entry in move.others if not _ids([entry]) & has_stayed]
    rest = dict.fromkeys((*unplaced, *move.displaced, *astray))
    sets = [*moving.items(), *((entry.data[CONF_SET_ID], entry) for entry in rest)]
    move.silent = [e for n, e in sets if n not in {*on_new, ALL_SETS}] or move.displaced


async def _is_in_place(hass: HomeAssistant, entry: ConfigEntry) -> bool:
    """Whether a set answers on its stored port, where no other entry has its ID."""
    url, set_id = entry.data[CONF_DEVICE], entry.data[CONF_SET_ID]
    rivals = _ids(e for e in await async_entries_on(hass, url) if e is not entry)
    return set_id not in rivals and bool(await _answers(hass, url, {set_id}))


def _ids(entries: Iterable[ConfigEntry]) -> set[int]:
    return {entry.data[CONF_SET_ID] for entry in entries}


async def _answers(hass: HomeAssistant, url: str, set_ids: set[int]) -> set[int] | None:
    """Return the IDs that answer on a port, or None if no set can be there."""
    try:
        async with async_get_ports(hass).try_out(url) as (bus, _):
            return await answering(bus, set_ids)
    except LGError as err:
        # A bridge that is out of reach may only be off, with its sets still on it.
        return set() if err.reason is Reason.PORT_UNREACHABLE else None
