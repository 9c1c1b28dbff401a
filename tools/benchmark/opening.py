"""A bar opens: one scene starts every set, and gives it an input and two settings."""

import asyncio
from time import perf_counter, process_time

from homeassistant.setup import async_setup_component
from simulator.paces import PACES
from tools.simulator_process import simulator

from .harness import OURS, add_set, bare_exchange, home_assistant, until

_COUNTS = (1, 16, 99)
# One set's opening is over in a few dozen exchanges, so it is repeated.
_SETS_IN_ALL = 8


async def _measure(count: int) -> list[str]:
    ids, rounds = range(1, count + 1), max(1, _SETS_IN_ALL // count)
    seconds = cpu = exchanges = 0.0
    async with home_assistant() as (hass, folder):
        with simulator(folder, *(f"webos:{n}:off" for n in ids)) as cable:
            floor = await bare_exchange(cable.device)
            assert await async_setup_component(hass, "scene", {})
            players = await asyncio.gather(
                *(add_set(hass, OURS, cable.device, n) for n in ids)
            )
            numbers = hass.states.async_entity_ids("number")
            backlights = [number for number in numbers if "backlight" in number]
            for step in range(rounds):
                await until(
                    lambda: all(hass.states.is_state(p, "off") for p in players)
                )
                await asyncio.sleep(10)
                wanted = {"source": f"HDMI {2 + step % 2}", "volume_level": step / 100}
                entities = dict.fromkeys(players, {"state": "on"} | wanted)
                scene = {"entities": entities | dict.fromkeys(backlights, str(step))}
                before = len(cable.received())
                began, cpu_before = perf_counter(), process_time()
                await hass.services.async_call("scene", "apply", scene, blocking=True)
                cpu += process_time() - cpu_before
                seconds += perf_counter() - began
                exchanges += len(cable.received()) - before
                off = {"entity_id": players}
                await hass.services.async_call("media_player", "turn_off", off, True)
    # No opening can be quicker than one start, or than its exchanges on the wire.
    wire = max(exchanges * floor, rounds * PACES["quick"]["start_time"])
    return [
        str(count),
        f"{seconds / rounds:.1f} s",
        f"{exchanges / rounds / count:.0f}",
        f"{seconds / wire:.2f} x",
        f"{cpu / exchanges * 1000:.2f} ms",
    ]


async def run() -> list[list[str]]:
    """Return one row for each number of sets."""
    head = [
        "Sets",
        "The scene returns after",
        "Exchanges per set",
        "Against the wire",
        "CPU per exchange",
    ]
    return [head, *[await _measure(count) for count in _COUNTS]]
