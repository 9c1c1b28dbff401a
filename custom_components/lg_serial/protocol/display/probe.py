"""Finding out what is on a cable, with documented reads and nothing else."""

import asyncio
from collections.abc import Awaitable, Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass

from ..bus import Bus, Kind, Lane, Rank, Urgency
from ..codec import ALL_SETS, MAX_SET_ID, Reply
from ..errors import LGError, NoReplyError, Reason
from ..models import GENERIC, PROFILES
from ..models.commands import OSD, POWER, SERIAL_NUMBER, Setting
from ..models.profile import Profile
from ..models.raw import is_known_read

# Seconds.
_EXAMINE_LIMIT = 9.5

# Only signage has higher IDs, and a thousand would take too long.
_SEARCHED = range(1, 100)
# Enough to fill the line while each waits its second for an answer.
_AT_ONCE = 16

_POWER, _WITNESS = (PROFILES[GENERIC].settings[key] for key in (POWER, OSD))
_TELLTALES = [
    (model, profile, profile.settings[key])
    for model, profile in PROFILES.items()
    for key in profile.telltales
]

type Progress = Callable[[float], None]


@dataclass(slots=True)
class Findings:
    """What examining a Set ID showed."""

    # The ID that answered, which may not be the one that was asked.
    set_id: int | None = None
    # If none did: silence, garbage or an echo.
    trouble: Reason = Reason.SILENCE
    in_standby: bool = False
    model: str | None = None


class _Interview:
    """Asks one Set ID questions, none of them twice."""

    def __init__(self, lane: Lane, kind: Kind) -> None:
        self._lane = lane
        self._kind = kind
        self._replies: dict[str, Reply | None] = {}

    async def ask(self, setting: Setting) -> Reply:
        assert setting.query
        with self._lane.taking_bare_replies():
            reply = await self._lane.ask(
                self._kind, setting.command, setting.query, _from_now()
            )
        self._replies[setting.command] = reply
        return reply

    async def _says(self, setting: Setting, floor: int | None = None) -> bool:
        if setting.command not in self._replies:
            self._replies[setting.command] = None
            # Where silence is not the set's way of saying no, a reply was lost.
            for _ in range(1 + self._may_have_lost_a_reply):
                with suppress(NoReplyError):
                    await self.ask(setting)
                    break
        reply = self._replies[setting.command]
        value = setting.decode(reply) if reply else None
        return value is not None and (floor is None or int(value) > floor)

    @property
    def _may_have_lost_a_reply(self) -> bool:
        # Only a search has the time. One question that got nothing twice settles it.
        return self._kind is Kind.POLL and [*self._replies.values()].count(None) == 1

    async def describe(self, first: Reply, found: Findings, progress: Progress) -> None:
        """Fill in what the set is, given its first reply."""
        if first.bare:
            found.model = next(m for m, p in PROFILES.items() if p.bare_replies)
            return
        found.in_standby = (
            first.letter == _POWER.command[1] and _POWER.decode(first) is False
        )
        for done, (model, profile, setting) in enumerate(_TELLTALES, 1):
            if found.in_standby:
                return
            progress(done / (len(_TELLTALES) + 1))
            if await self._says(setting, profile.telltale_floor) and (
                profile.confirmation is None
                or await self._says(profile.settings[profile.confirmation])
            ):
                found.model = model
                return
        # Some sets say NG to every read in standby.
        found.in_standby = not any(r and r.ok for r in (first, *self._replies.values()))


async def examine(bus: Bus, set_id: int, progress: Progress) -> Findings:
    """Look for a set and guess its model, within 10 seconds. Raises PortError."""
    findings = Findings()
    with suppress(TimeoutError):
        async with asyncio.timeout(_EXAMINE_LIMIT):
            if first := await _find_set(bus, set_id, findings):
                assert findings.set_id
                interview = _Interview(bus.lane(findings.set_id), Kind.PROBE)
                await interview.describe(first, findings, progress)
    return findings


async def _find_set(bus: Bus, set_id: int, findings: Findings) -> Reply | None:
    troubles = []
    # Some sets never answer the power read.
    for asked, setting in ((set_id, _POWER), (set_id, _WITNESS), (ALL_SETS, _POWER)):
        try:
            reply = await _Interview(bus.lane(asked), Kind.PROBE).ask(setting)
        except NoReplyError as err:
            troubles.append(err.reason)
            continue
        if ALL_SETS < (found := asked or reply.set_id) <= MAX_SET_ID:
            findings.set_id = found
            return reply
    # Bad wiring spoils both tries. A bridge's greeting spoils only one, and sets that
    # all answer ID 0 at once make garbage on a good cable.
    if troubles[0] is troubles[1]:
        findings.trouble = troubles[0]
    return None


async def search(bus: Bus, skip: Collection[int], progress: Progress) -> list[Findings]:
    """Find and identify the sets at the other IDs up to 99. Raises PortError."""
    interviews = {
        n: _Interview(bus.lane(n), Kind.POLL) for n in _SEARCHED if n not in skip
    }
    firsts: dict[int, Reply] = {}
    found: dict[int, Findings] = {}

    async def knock(set_id: int) -> None:
        with suppress(NoReplyError):
            firsts[set_id] = await interviews[set_id].ask(_POWER)
            if firsts[set_id].set_id == set_id:
                found[set_id] = Findings(set_id)

    async def describe(set_id: int) -> None:
        await interviews[set_id].describe(firsts[set_id], found[set_id], lambda _: None)

    await _for_each(interviews, knock, lambda done: progress(0.5 * done))
    # A reply with ID 00 may have been meant for a neighbour.
    for set_id in sorted(firsts.keys() - found.keys()):
        with suppress(NoReplyError):
            await interviews[set_id].ask(_POWER)
            found[set_id] = Findings(set_id)
    await _for_each(found, describe, lambda done: progress(0.5 + 0.5 * done))
    return [found[set_id] for set_id in sorted(found)]


async def _for_each(
    set_ids: Iterable[int], work: Callable[[int], Awaitable[None]], progress: Progress
) -> None:
    todo = sorted(set_ids, reverse=True)
    total, done = len(todo), 0

    async def worker() -> None:
        nonlocal done
        while todo:
            await work(todo.pop())
            done += 1
            progress(done / total)

    await asyncio.gather(*(worker() for _ in range(_AT_ONCE)))


async def survey(
    lane: Lane,
    profile: Profile = PROFILES[GENERIC],
    can_ask: Callable[[], bool] = lambda: True,
) -> dict[str, str]:
    """Try every read that is harmless on such a set, and return what each one got."""
    reads = {
        (setting.command, setting.query): key == SERIAL_NUMBER
        for other in PROFILES.values()
        for key, setting in other.settings.items()
        if setting.query and is_known_read(setting.command, setting.query, profile)
    }
    results: dict[str, str] = {}
    for (command, query), private in sorted(reads.items()):
        if not can_ask():
            break
        name = f"{command} {query.hex(' ')}"
        try:
            reply = await lane.ask(Kind.POLL, command, query, _from_now())
        except LGError as err:
            results[name] = err.reason.value
        else:
            results[name] = "OK" if private and reply.ok else str(reply)
    return results


def _from_now() -> Urgency:
    """Go ahead of the routine polls, except those that have run out of patience."""
    return Urgency(Rank.ROUTINE, asyncio.get_running_loop().time())
