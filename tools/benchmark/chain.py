"""Many sets on a port."""

import asyncio
import gc
from statistics import median
from time import perf_counter, process_time
import tracemalloc

from tools.simulator_process import simulator

from .harness import (
    OURS,
    add_set,
    attribute,
    bare_exchange,
    home_assistant,
    scattered,
    until,
)

# How many sets, and how many of them are silent.
_CHAINS = ((1, 0), (16, 4), (33, 0), (99, 0))


def _longest_gap(frames: list[str], commands: tuple[str, ...], silent: int) -> int:
    """Return the most frames between two like reads of one answering set."""
    last: dict[str, int] = {}
    longest = 0
    for index, frame in enumerate(frames):
        if frame.startswith(commands) and int(frame.split()[1], 16) > silent:
            longest = max(longest, index - last.get(frame, index))
            last[frame] = index
    return longest


async def _measure(count: int, silent: int) -> list[str]:
    ids = range(1, count + 1)
    sets = [f"webos:{n}:off" if n <= silent else f"webos:{n}" for n in ids]
    async with home_assistant() as (hass, folder):
        with simulator(folder, *sets, "--silent-standby") as cable:
            floor = await bare_exchange(cable.device, count)
            # The last set goes first and alone, to pay for the imports.
            players = [await add_set(hass, OURS, cable.device, count)]
            gc.collect()
            tracemalloc.start()
            players += await asyncio.gather(
                *(add_set(hass, OURS, cable.device, n) for n in ids[:-1])
            )
            del players[1 : silent + 1]
            await until(
                lambda: all(attribute(hass, player, "source") for player in players)
            )
            await asyncio.sleep(30)
            gc.collect()
            memory = tracemalloc.get_traced_memory()[0] / max(count - 1, 1)
            tracemalloc.stop()
            # Every set's settings are read once before the routine settles.
            await asyncio.sleep(count / 2)

            before, started, cpu = len(cable.received()), perf_counter(), process_time()
            await asyncio.sleep(30 + count)
            seconds, cpu = perf_counter() - started, process_time() - cpu
            frames = cable.received()[before:]
            power, main = (
                _longest_gap(frames, commands, silent) * seconds / len(frames)
                for commands in (("ka",), ("kf", "ke", "xb"))
            )

            times = await scattered(hass, 200, lambda random: random.choice(players))
    return [
        f"{count}, {silent} silent" if silent else str(count),
        f"{median(times) * 1000:.0f} ms, {median(times) / floor:.2f} x floor",
        f"{max(times):.2f} s",
        f"{power:.1f} s",
        f"{main:.1f} s",
        f"{len(frames) * floor / seconds:.0%}",
        f"{cpu / seconds:.1%}",
        f"{cpu / len(frames) * 1000:.2f} ms",
        f"{memory / 1024:.0f} KiB" if count > 1 else "",
    ]


async def run() -> list[list[str]]:
    """Return one row for each length of chain."""
    head = [
        "Sets",
        "Median action",
        "Slowest action",
        "Between reads of power",
        "Of input, volume, mute",
        "Line in use",
        "CPU",
        "CPU per exchange",
        "Memory per set",
    ]
    return [head, *[await _measure(*chain) for chain in _CHAINS]]
