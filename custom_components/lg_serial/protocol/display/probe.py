"""Finding out what is on a cable, with documented reads and nothing else."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

from ..bus import Bus, Kind, Lane, Rank, Urgency
from ..codec import ALL_SETS, MAX_SET_ID, READ
from ..errors import LGError, NoReplyError, Reason
from ..models import GENERIC, PROFILES
from ..models.commands import POWER, POWER_COMMAND, SERIAL_NUMBER
from ..models.profile import Profile
from ..models.raw import is_known_read

# Seconds.
_EXAMINE_LIMIT = 9.5

_TELLTALES = [
    (model, profile.settings[key])
    for model, profile in PROFILES.items()
    for key in profile.telltales
]


@dataclass(slots=True)
class Findings:
    """What examining a Set ID showed."""

    # The ID that answered, which may not be the one that was asked.
    set_id: int | None = None
    # If none did: silence, garbage or an echo.
    trouble: Reason = Reason.SILENCE
    in_standby: bool = False
    model: str | None = None


async def examine(bus: Bus, set_id: int, progress: Callable[[float], None]) -> Findings:
    """Look for a set and guess its model, within 10 seconds. Raises PortError."""
    findings = Findings()
    with suppress(TimeoutError):
        async with asyncio.timeout(_EXAMINE_LIMIT):
            await _find_set(bus, set_id, findings)
            if findings.set_id is not None and not findings.in_standby:
                findings.model = await _guess_model(bus.lane(findings.set_id), progress)
    return findings


async def _find_set(bus: Bus, set_id: int, findings: Findings) -> None:
    for asked in (set_id, set_id, ALL_SETS):
        try:
            reply = await bus.lane(asked).ask(Kind.PROBE, POWER_COMMAND, READ)
        except NoReplyError as err:
            # Sets that all answer ID 0 at once make garbage on a good cable.
            if asked != ALL_SETS and err.reason is not Reason.SILENCE:
                findings.trouble = err.reason
            continue
        if ALL_SETS < (found := asked or reply.set_id) <= MAX_SET_ID:
            findings.set_id = found
            power = PROFILES[GENERIC].settings[POWER]
            findings.in_standby = power.decode(reply) is False
            return


async def _guess_model(lane: Lane, progress: Callable[[float], None]) -> str | None:
    for done, (model, setting) in enumerate(_TELLTALES, 1):
        progress(done / (len(_TELLTALES) + 1))
        assert setting.query
        with suppress(NoReplyError):
            reply = await lane.ask(Kind.PROBE, setting.command, setting.query)
            if setting.decode(reply) is not None:
                return model
    return None


async def survey(
    lane: Lane, profile: Profile, can_ask: Callable[[], bool]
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
