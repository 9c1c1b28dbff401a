"""One set on a port: the floor, this integration and the built-in one."""

import asyncio
import gc
from statistics import mean, median
from time import perf_counter

from homeassistant.core import HomeAssistant
from tools.simulator_process import Simulator, simulator

from .harness import (
    CORE,
    OURS,
    add_set,
    attribute,
    bare_exchange,
    home_assistant,
    scattered,
    set_volume,
    until,
)

# The last call may come at any point of an exchange.
_SLIDES = {OURS: 20, CORE: 2}
_POLL_PERIOD = {OURS: 2, CORE: 5}
_PHASES = 16


async def _slider(hass: HomeAssistant, player: str) -> float:
    await set_volume(hass, player, 0)
    calls = []
    for step in range(1, 51):
        await asyncio.sleep(0.01)
        calls.append(asyncio.create_task(set_volume(hass, player, step)))
    last_call = perf_counter()
    await asyncio.gather(*calls)
    await until(lambda: attribute(hass, player, "volume_level") == 0.5)
    return perf_counter() - last_call


async def _remote(
    hass: HomeAssistant, player: str, tv: Simulator, period: float
) -> float:
    async def shown_after(step: int) -> float:
        started = perf_counter()
        tv.type(f"1 kf {step:02x}")
        await until(lambda: attribute(hass, player, "volume_level") == step / 100)
        return perf_counter() - started

    # Each change starts from the poll that showed the last, so the pauses
    # spread the changes evenly over a period.
    await shown_after(60)
    times = []
    for phase in range(_PHASES):
        await asyncio.sleep(period * (phase + 0.5) / _PHASES)
        times.append(await shown_after(61 + phase))
    return mean(times)


async def _measure(domain: str) -> list[str]:
    async with home_assistant() as (hass, folder):
        with simulator(folder) as tv:
            floor = await bare_exchange(tv.device)
            player = await add_set(hass, domain, tv.device)
            await asyncio.sleep(10)
            typical = median(await scattered(hass, 100, lambda _: player))
            slider = mean([await _slider(hass, player) for _ in range(_SLIDES[domain])])
            remote = await _remote(hass, player, tv, _POLL_PERIOD[domain])

            # A full collection stops Python for about 0.2 s. If one fell into the next
            # minute, it would decide the slowest action.
            gc.collect()
            tv.type("1 ignore kf ke xb")
            before = tv.received().count("ka 01 ff")
            started = perf_counter()
            calls = 300 if domain == OURS else 10
            slowest = max(await scattered(hass, calls, lambda _: player))
            polls = tv.received().count("ka 01 ff") - before
            seconds = perf_counter() - started
            return [
                f"{floor * 1000:.1f} ms",
                f"{typical * 1000:.1f} ms, {typical / floor:.2f} x floor",
                f"{slowest:.2f} s; {polls} power polls in {seconds:.0f} s",
                f"{slider / floor:.1f} exchanges",
                f"{remote:.2f} s",
            ]


async def run() -> list[list[str]]:
    """Return the comparison as a table."""
    labels = [
        "Bare exchange (the floor), median",
        "`volume_set` returns, median",
        "Slowest action while three polled reads get silence",
        "50 slider values 10 ms apart: last call to settled",
        "Volume changed on the remote is shown, mean",
    ]
    rows = zip(labels, await _measure(OURS), await _measure(CORE), strict=True)
    return [["Measure", "LG Serial", "Built-in"], *map(list, rows)]
