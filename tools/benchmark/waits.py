"""How long an owner waits for the state to be shown."""

import asyncio
from collections.abc import Callable
from functools import partial
from random import Random
from statistics import mean
from time import perf_counter

from homeassistant.core import HomeAssistant
from tools.simulator_process import Simulator, simulator

from .harness import OURS, add_set, attribute, home_assistant, until

_CHANGES_PER_SET = 12


def _has_every_setting(hass: HomeAssistant) -> bool:
    return all(
        state.state not in ("unknown", "unavailable")
        for state in hass.states.async_all(("number", "select", "switch"))
        if not state.attributes.get("assumed_state")
    )


def _is(hass: HomeAssistant, entity_id: str, wanted: str) -> bool:
    return hass.states.is_state(entity_id, wanted)


async def _one_set() -> list[float]:
    async with home_assistant() as (hass, folder):
        with simulator(folder) as tv:
            # The first set-up pays for the imports.
            await add_set(hass, OURS, tv.device)
            [entry] = hass.config_entries.async_entries(OURS)
            await hass.config_entries.async_remove(entry.entry_id)

            started = perf_counter()
            player = await add_set(hass, OURS, tv.device)
            await until(partial(_has_every_setting, hass))
            after_set_up = perf_counter() - started

            times = []
            for step in range(8):
                await asyncio.sleep(5.25)
                data = {"entity_id": player, "source": f"HDMI {2 - step % 2}"}
                started = perf_counter()
                await hass.services.async_call(
                    "media_player", "select_source", data, blocking=True
                )
                await until(partial(_has_every_setting, hass))
                times.append(perf_counter() - started)
    return [after_set_up, max(times)]


async def _silent_sets() -> float:
    ids = range(1, 31)
    async with home_assistant() as (hass, folder):
        with simulator(
            folder, *(f"webos:{n}:off" for n in ids), "--silent-standby"
        ) as cable:
            started = perf_counter()
            players = await asyncio.gather(
                *(add_set(hass, OURS, cable.device, n) for n in ids)
            )
            await until(lambda: all(_is(hass, player, "off") for player in players))
            return perf_counter() - started


async def _shown_after(cable: Simulator, line: str, shown: Callable[[], bool]) -> float:
    started = perf_counter()
    cable.type(line)
    await until(shown)
    return perf_counter() - started


async def _sixteen_sets() -> list[float]:
    ids = range(1, 17)
    random = Random(1)
    async with home_assistant() as (hass, folder):
        with simulator(folder, *(f"webos:{n}" for n in ids)) as cable:
            players = [await add_set(hass, OURS, cable.device, n) for n in ids]
            await asyncio.sleep(20)

            async def volumes(set_id: int, player: str) -> float:
                def is_at(step: int) -> bool:
                    return bool(attribute(hass, player, "volume_level") == step / 100)

                times = []
                for step in range(_CHANGES_PER_SET):
                    await asyncio.sleep(random.uniform(0, 9))
                    line = f"{set_id} kf {step:02x}"
                    times.append(await _shown_after(cable, line, partial(is_at, step)))
                return mean(times)

            volume = mean(
                await asyncio.gather(*map(volumes, ids, players, strict=True))
            )

            # One set at a time, so that the other fifteen keep the line as busy.
            power: dict[str, list[float]] = {"off": [], "on": []}
            for set_id, player in list(zip(ids, players, strict=True)) * 2:
                for code, state in (("00", "off"), ("01", "on")):
                    await asyncio.sleep(random.uniform(0, 2.4))
                    shown = partial(_is, hass, player, state)
                    power[state].append(
                        await _shown_after(cable, f"{set_id} ka {code}", shown)
                    )
    return [mean(power["off"]), mean(power["on"]), volume]


async def run() -> list[list[str]]:
    """Return the waits as a table."""
    labels = [
        "Every enabled setting is shown, from the start of set-up",
        "A new input's picture settings are shown, slowest of 8",
        "30 silent sets show `off` after a restart",
        "16 answering sets: a stop by the remote is shown, mean",
        "16 answering sets: a start by the remote is shown with its values, mean",
        "16 answering sets: a change of volume is shown, mean",
    ]
    seconds = [*await _one_set(), await _silent_sets(), *await _sixteen_sets()]
    rows = ([label, f"{s:.2f} s"] for label, s in zip(labels, seconds, strict=True))
    return [["Wait", "Time"], *rows]
