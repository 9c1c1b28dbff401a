"""Sets that take 190 ms to reply, as the recorded ones do."""

import asyncio
from random import Random
from statistics import mean
from time import perf_counter

from simulator.paces import PACES
from tools.simulator_process import simulator

from .harness import (
    OURS,
    add_set,
    attribute,
    bare_exchange,
    home_assistant,
    set_volume,
    until,
)

# Half of the lone calls meet a poll, so their mean needs many.
_BURSTS = 120
_TILES = 25
_STARTS = 10
_SLOW = PACES["slow"]


async def _taps() -> list[float]:
    random, first, later = Random(1), [], []
    async with home_assistant() as (hass, folder):
        with simulator(folder, "--pace", "slow") as tv:
            floor = await bare_exchange(tv.device, count=20)
            player = await add_set(hass, OURS, tv.device)
            await asyncio.sleep(8)
            for _ in range(_BURSTS):
                await asyncio.sleep(random.uniform(2, 4))
                first.append(await set_volume(hass, player, 0))
                for step in range(1, 5):
                    await asyncio.sleep(random.uniform(0.1, 0.4))
                    later.append(await set_volume(hass, player, step))
    return [mean(first) / floor, mean(later) / floor]


async def _wall() -> float:
    ids = range(1, _TILES + 1)
    async with home_assistant() as (hass, folder):
        with simulator(
            folder, *(f"signage:{n}" for n in ids), "--pace", "slow"
        ) as cable:
            floor = await bare_exchange(cable.device, count=20)
            players = await asyncio.gather(
                *(add_set(hass, OURS, cable.device, n, "signage") for n in ids)
            )
            await until(lambda: all(attribute(hass, p, "source") for p in players))
            started = perf_counter()
            data = {"displays": players, "columns": 5}
            await hass.services.async_call(OURS, "join_wall", data, blocking=True)
            return (perf_counter() - started) / (3 * _TILES * floor)


async def _during_a_start() -> list[float]:
    """Return the longest waits for off, and for an input once the set is ready."""
    offs, inputs = [], []
    async with home_assistant() as (hass, folder):
        with simulator(folder, "webos:1:off", "--pace", "slow") as tv:
            player = await add_set(hass, OURS, tv.device)

            async def call(service: str, **data: str) -> None:
                await hass.services.async_call(
                    "media_player", service, {"entity_id": player, **data}, True
                )

            for step in range(_STARTS):
                await asyncio.sleep(10)
                await call("turn_on")
                # The set began to start a reply's time before it acknowledged that.
                ready_at = perf_counter() - _SLOW["reply_time"] + _SLOW["ready_time"]
                waiting = asyncio.create_task(call("select_source", source="HDMI 2"))
                if step % 2:
                    await waiting
                    inputs.append(perf_counter() - ready_at)
                    await asyncio.sleep(5)
                    await call("turn_off")
                else:
                    await asyncio.sleep(step / 2)
                    started = perf_counter()
                    await call("turn_off")
                    offs.append(perf_counter() - started)
                    await asyncio.gather(waiting, return_exceptions=True)
    return [max(offs), max(inputs)]


async def run() -> list[list[str]]:
    """Return the times as a table."""
    labels = [
        "A lone `volume_set`, mean",
        "The next four taps, 0.1 to 0.4 s apart, mean",
        "A wall of 25 joins, for each of its 75 exchanges",
    ]
    ratios = [*await _taps(), await _wall()]
    rows = (
        [label, f"{r:.2f} x floor"] for label, r in zip(labels, ratios, strict=True)
    )
    off, waiting = await _during_a_start()
    return [
        ["At the slow pace", "Time"],
        *rows,
        [
            "`turn_off` during a start, with an input waiting, slowest of 5",
            f"{off:.2f} s",
        ],
        ["From being ready to taking that input, slowest of 5", f"{waiting:.2f} s"],
    ]
