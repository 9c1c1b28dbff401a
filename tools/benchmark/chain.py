"""Many sets on a port."""

import asyncio
import gc
from statistics import median
from time import perf_counter, process_time
import tracemalloc

from tools.simulator_process import simulator

from .harness import OURS, add_set, attribute, home_assistant, scattered, until

# How many sets, and how many of them are silent.
_CHAINS = ((16, 4), (33, 0), (99, 0))


async def _measure(count: int, silent: int) -> list[str]:
    ids = range(1, count + 1)
    sets = [f"webos:{n}:off" if n <= silent else f"webos:{n}" for n in ids]
    async with home_assistant() as (hass, folder):
        with simulator(folder, *sets, "--silent-standby") as cable:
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
            memory = tracemalloc.get_traced_memory()[0] / (count - 1)
            tracemalloc.stop()

            before, started, cpu = len(cable.received()), perf_counter(), process_time()
            await asyncio.sleep(30 + count)
            seconds, cpu = perf_counter() - started, process_time() - cpu
            frames = cable.received()[before:]
            rounds = sum(frame.startswith("kf") for frame in frames) / len(players)

            times = await scattered(hass, 200, lambda random: random.choice(players))
    return [
        f"{count}, {silent} silent" if silent else str(count),
        f"{median(times) * 1000:.0f} ms",
        f"{max(times):.2f} s",
        f"{seconds / rounds:.1f} s",
        f"{cpu / seconds:.1%}",
        f"{cpu / seconds / count:.3%}",
        f"{memory / 1024:.0f} KiB",
    ]


async def run() -> list[list[str]]:
    """Return one row for each length of chain."""
    head = [
        "Sets",
        "Median action",
        "Slowest action",
        "Poll period",
        "CPU",
        "CPU per set",
        "Memory per set",
    ]
    return [head, *[await _measure(*chain) for chain in _CHAINS]]
