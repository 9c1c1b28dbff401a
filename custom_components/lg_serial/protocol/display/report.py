"""What a diagnostics download says of one set's traffic."""

import asyncio
from collections.abc import Callable, Iterable
from typing import Any

from ..bus import Kind, Lane
from ..codec import Request
from ..errors import LGError
from ..models import GENERIC, PROFILES
from ..models.censor import censored
from ..models.commands import SERIAL_NUMBER
from ..models.profile import Profile
from ..models.raw import is_known_read
from .probe import from_now


def traffic(lane: Lane) -> dict[str, Any]:
    """Return the reply times, the counts, the incidents and the latest frames."""
    now = asyncio.get_running_loop().time()

    def frames(exchanges: Iterable[tuple[float, bytes, bytes]]) -> list[object]:
        return [
            {
                "seconds_ago": round(now - at, 3),
                "sent": censored(sent, sent),
                "received": censored(received, sent),
            }
            for at, sent, received in exchanges
        ]

    incidents = [
        {
            "seconds_ago": round(now - incident.at, 3),
            "what": incident.what,
            "times": incident.times,
            "frames": frames(incident.exchanges),
        }
        for incident in lane.journal.incidents
    ]
    latest = frames(lane.journal.export())
    return lane.report() | {"incidents": incidents, "frames": latest}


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
            reply = await lane.ask(Kind.POLL, command, query, from_now())
        except LGError as err:
            results[name] = err.reason.value
        else:
            sent = Request(command, lane.set_id, query).encode()
            answer = censored(str(reply).encode(), sent)
            results[name] = "OK" if private and reply.ok else answer
    return results
