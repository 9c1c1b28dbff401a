"""Finding out what is on a cable, with documented reads and nothing else."""

import asyncio
from collections.abc import Awaitable, Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass

from ..bus import Bus, Kind, Lane, Rank, Urgency
from ..codec import ALL_SETS, MAX_SET_ID, Reply
from ..errors import NoReplyError, Reason
from ..models import GENERIC, PROFILES
from ..models.commands import MODEL_NAME, OSD, POWER, Setting, Value
from ..models.profile import Profile, Telltale

# The seconds that examining one Set ID may take.
_EXAMINE_LIMIT = 9.5

# Only signage has higher IDs, and a thousand would take too long.
_SEARCHED = range(1, 100)
# This many IDs are asked at once. That fills the line while each question waits one
# second for its answer.
_AT_ONCE = 16

# Some sets never answer the power read. The on-screen display is read as well, because
# every model has that setting, and an answer about it shows that a set is there.
_POWER, _WITNESS = (PROFILES[GENERIC].settings[key] for key in (POWER, OSD))
# A telltale is a read that only one family of sets answers, or answers in one way.
_TELLTALES = sorted(
    (
        (model, telltale)
        for model, profile in PROFILES.items()
        for telltale in profile.telltales
    ),
    key=lambda item: item[1].last,
)

type Progress = Callable[[float], None]


@dataclass(slots=True)
class Findings:
    """What examining a Set ID showed."""

    # The ID that answered, which may not be the one that was asked.
    set_id: int | None = None
    # What came back if no ID answered: silence, garbage or an echo.
    trouble: Reason = Reason.SILENCE
    in_standby: bool = False
    model: str | None = None
    # The first request, and the first bytes that came back to any request.
    sent: bytes = b""
    received: bytes = b""
    # A set answered Set ID 0 without giving its own, so the wiring works.
    answered_all_sets: bool = False
    # Only Set ID 0 brought garbage, as it does when several sets answer at once.
    collided: bool = False
    # The set is on and refuses every other read, as a TV does while it plays media.
    refuses_reads: bool = False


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
                self._kind, setting.command, setting.query, from_now()
            )
        self._replies[setting.command] = reply
        return reply

    async def _value(self, setting: Setting) -> Value | None:
        if setting.command not in self._replies:
            self._replies[setting.command] = None
            # Most sets say NG to a read that they lack, so silence may be a lost reply.
            for _ in range(1 + self._may_have_lost_a_reply):
                with suppress(NoReplyError):
                    await self.ask(setting)
                    break
        reply = self._replies[setting.command]
        return setting.decode(reply) if reply else None

    async def _shows(self, profile: Profile, telltale: Telltale) -> bool:
        value = await self._value(profile.settings[telltale.key])
        if value is None or (telltale.values and value not in telltale.values):
            return False
        also = telltale.confirmed_by
        return also is None or await self._value(profile.settings[also]) is not None

    async def _by_name(self, model: str) -> str:
        """Return the family whose series is in the set's model name, or `model`."""
        if setting := PROFILES[model].settings.get(MODEL_NAME):
            name = str(await self._value(setting))
            for other, profile in PROFILES.items():
                if profile.series and profile.series in name:
                    return other
        return model

    @property
    def _may_have_lost_a_reply(self) -> bool:
        # Only a search has the time to ask twice. Once a question has got nothing
        # twice, the set is one that ignores what it lacks, and is asked only once.
        return self._kind is Kind.POLL and [*self._replies.values()].count(None) == 1

    async def describe(self, first: Reply, found: Findings, progress: Progress) -> None:
        """Fill in what the set is, given its first reply."""
        if first.bare:
            found.model = next(m for m, p in PROFILES.items() if p.bare_replies)
            return
        found.in_standby = (
            first.letter == _POWER.command[1] and _POWER.decode(first) is False
        )
        for done, (model, telltale) in enumerate(_TELLTALES, 1):
            if found.in_standby:
                return
            progress(done / (len(_TELLTALES) + 1))
            if await self._shows(PROFILES[model], telltale):
                # The family is noted first, as time may run out while the name is read.
                found.model = model
                found.model = await self._by_name(model)
                return
        # Some sets say NG to every read in standby.
        found.in_standby = not any(r and r.ok for r in (first, *self._replies.values()))
        taken = {r.ok for c, r in self._replies.items() if r and c != _POWER.command}
        found.refuses_reads = not found.in_standby and taken == {False}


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
    # The last question goes to Set ID 0, which a set with any ID answers.
    for asked, setting in ((set_id, _POWER), (set_id, _WITNESS), (ALL_SETS, _POWER)):
        try:
            reply = await _Interview(bus.lane(asked), Kind.PROBE).ask(setting)
        except NoReplyError as err:
            troubles.append(err.reason)
            if asked and not findings.received:
                _, sent, findings.received = bus.lane(asked).journal.export()[-1]
                findings.sent = sent if findings.received else findings.sent or sent
            continue
        if ALL_SETS < (found := asked or reply.set_id) <= MAX_SET_ID:
            findings.set_id = found
            return reply
        findings.answered_all_sets = True
        _, findings.sent, findings.received = bus.lane(asked).journal.export()[-1]
    # Bad wiring spoils both questions to the ID. A bridge's greeting spoils only one.
    if troubles[0] is troubles[1]:
        findings.trouble = troubles[0]
    if findings.trouble is not Reason.GARBAGE:
        findings.collided = troubles[2:] == [Reason.GARBAGE]
    return None


async def answering(bus: Bus, set_ids: Iterable[int]) -> set[int]:
    """Return those of these Set IDs that answer on the cable. Raises PortError."""
    asked = set(set_ids) - {ALL_SETS}
    replies: dict[int, Reply] = {}

    async def knock(set_id: int) -> None:
        for setting in (_POWER, _WITNESS):
            if set_id not in replies:
                with suppress(NoReplyError):
                    interview = _Interview(bus.lane(set_id), Kind.PROBE)
                    replies[set_id] = await interview.ask(setting)

    await _for_each(asked, knock, lambda _: None)
    # A reply with ID 00 may answer any of the questions that were open at the time.
    # So the IDs that did not name themselves are asked again, one at a time.
    if len(asked) > 1 and any(reply.set_id != n for n, reply in replies.items()):
        replies = {n: reply for n, reply in replies.items() if reply.set_id == n}
        for set_id in sorted(asked):
            await knock(set_id)
    return set(replies)


async def any_answers(bus: Bus, set_ids: Iterable[int]) -> bool:
    """Say whether one of these sets is on the cable. Raises PortError."""
    return bool(await answering(bus, set_ids))


async def search(
    bus: Bus, skip: Collection[int], progress: Progress, *, first_only: bool = False
) -> list[Findings]:
    """Find and identify the sets at the other IDs up to 99. Raises PortError."""
    interviews = {
        n: _Interview(bus.lane(n), Kind.POLL) for n in _SEARCHED if n not in skip
    }
    firsts: dict[int, Reply] = {}
    heard: set[int] = set()
    found: dict[int, Findings] = {}

    async def knock(set_id: int) -> None:
        if first_only and heard:
            return
        counts = bus.lane(set_id).counts
        before = counts["resent"]
        with suppress(NoReplyError):
            firsts[set_id] = await interviews[set_id].ask(_POWER)
            if firsts[set_id].set_id == set_id:
                found[set_id] = Findings(set_id)
        # The bus sends a read again only if a reply came that it could not trust. So a
        # resent read also shows that some set is there.
        if set_id in firsts or counts["resent"] > before:
            heard.add(set_id)

    async def describe(set_id: int) -> None:
        await interviews[set_id].describe(firsts[set_id], found[set_id], lambda _: None)

    await _for_each(interviews, knock, lambda done: progress(0.5 * done))
    # The bus gives a reply with ID 00 to the latest question. A slow set may have been
    # answering an earlier one, so the earlier IDs are asked again, one at a time.
    for latest in sorted(heard - found.keys()):
        earlier = [n for n in interviews if n <= latest and n not in found]
        for set_id in reversed(earlier[-_AT_ONCE // 2 :]):
            with suppress(NoReplyError):
                firsts[set_id] = await interviews[set_id].ask(_POWER)
                found[set_id] = Findings(set_id)
                break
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


def from_now() -> Urgency:
    """Go ahead of the routine polls, except those that have waited too long."""
    return Urgency(Rank.ROUTINE, asyncio.get_running_loop().time())
