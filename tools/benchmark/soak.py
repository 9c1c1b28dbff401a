"""A bad cable for a long time, to find any wrong value or lost write."""

import asyncio
from collections import Counter
from contextlib import suppress
import gc
from random import Random
import sys

from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import (
    Event,
    EventStateChangedData,
    HomeAssistant,
    State,
    callback,
)
from homeassistant.exceptions import HomeAssistantError
from simulator import TV, Cable, Fault, PtyPort
from tools.clock import virtual_time

from .harness import OURS, add_set, home_assistant

# The first two reply with the same letter.
_ENTITIES = {
    "kg": "number.lg_tv_contrast",
    "mg": "number.lg_tv_backlight",
    "kf": "media_player.lg_tv",
}
_FAULT_RATE = 0.1


def _fault(random: Random) -> Fault:
    return random.choice(
        [
            Fault(deaf=True),
            Fault(lost=True),
            Fault(late=random.uniform(0, 0.3)),
            Fault(late=random.uniform(0, 4.5)),
            Fault(repeat_after=0),
            Fault(repeat_after=random.uniform(0, 1.4)),
            Fault(cut=random.randrange(10)),
            Fault(noise=random.randbytes(random.randint(1, 20))),
        ]
    )


def _shown(state: State) -> int | None:
    if state.domain == "number":
        return int(state.state) if state.state.isdigit() else None
    level = state.attributes.get("volume_level")
    return None if level is None else round(level * 100)


class Soak:
    """Acts on one set at random, and compares every new state with the truth."""

    def __init__(self, hass: HomeAssistant, cable: Cable, seed: int) -> None:
        """Start watching. The set's entry must be titled "LG TV"."""
        self.counts: Counter[str] = Counter()
        self._hass = hass
        self._tv = cable.sets[1]
        self._random = Random(seed)
        # The values that the set has held since the one that was last shown.
        self._held = {command: [self._truth(command)] for command in _ENTITIES}
        self._stray_due = False
        cable.on_request = self._on_request
        hass.bus.async_listen(EVENT_STATE_CHANGED, self._on_state)

    async def run(self, exchanges: int) -> None:
        """Go on until this many requests have been sent in all."""
        while self.counts["exchanges"] < exchanges:
            if not self._stray_due:
                await asyncio.sleep(self._random.choice([0, 0, 0.05, 0.3, 2]))
            command, value = (
                self._random.choice(list(_ENTITIES)),
                self._random.randrange(101),
            )
            if self._random.random() < 0.2:
                self._note_truth()
                self._tv.set(command, f"{value:02x}")
            elif self._stray_due:
                await self._read_look_alikes()
            else:
                await self._write(command, value)
            self._tv.done.clear()

    async def _read_look_alikes(self) -> None:
        """Keep a read waiting for just the letter that a stray reply has."""
        self._stray_due = False
        for command in ("kg", "mg") * 4:
            data = {"entity_id": _ENTITIES["kf"], "command": command, "data": "ff"}
            with suppress(HomeAssistantError):
                await self._hass.services.async_call(
                    OURS, "send_command", data, blocking=True
                )

    async def _write(self, command: str, value: int) -> None:
        entity_id = _ENTITIES[command]
        service, data = (
            ("volume_set", {"volume_level": value / 100})
            if command == "kf"
            else ("set_value", {"value": value})
        )
        self.counts["writes"] += 1
        with suppress(HomeAssistantError):
            await self._hass.services.async_call(
                entity_id.partition(".")[0],
                service,
                {"entity_id": entity_id, **data},
                blocking=True,
            )
            self.counts["acknowledged"] += 1
            self.counts["lost"] += self._truth(command) != value

    def _truth(self, command: str) -> int:
        return int(self._tv.values[command], 16)

    def _note_truth(self) -> None:
        for command, held in self._held.items():
            if held[-1] != self._truth(command):
                held.append(self._truth(command))

    def _on_request(self, request: str) -> None:
        self._note_truth()
        self.counts["exchanges"] += 1
        if self._random.random() < _FAULT_RATE:
            self.counts["faults"] += 1
            self._tv.faults.append(fault := _fault(self._random))
            if request[1] == "g" and (fault.late or fault.repeat_after):
                self._stray_due = True

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        self._note_truth()
        state = event.data["new_state"]
        for command, held in self._held.items():
            if state and state.entity_id == _ENTITIES[command]:
                self.counts["states"] += 1
                if state.state == "off":
                    self.counts["wrong"] += 1
                elif (shown := _shown(state)) is None:
                    self.counts["unknown"] += 1
                elif shown in held:
                    del held[: held.index(shown)]
                else:
                    self.counts["wrong"] += 1


async def run(exchanges: int = 100_000) -> list[list[str]]:
    """Return the counts as a table."""
    with virtual_time():
        async with home_assistant() as (hass, folder):
            port = PtyPort(Cable(TV(), paced=False), folder / "tv")
            await port.plug()
            await add_set(hass, OURS, port.url)
            soak, blocks = Soak(hass, port.cable, seed=1), []
            for fifth in range(1, 6):
                await soak.run(exchanges * fifth // 5)
                gc.collect()
                blocks.append(f"{sys.getallocatedblocks():,}")
        await port.unplug()
    rows = {
        "Exchanges": "exchanges",
        "Faults injected": "faults",
        "Writes": "writes",
        "Writes acknowledged": "acknowledged",
        "Acknowledged writes lost": "lost",
        "State changes checked": "states",
        "Shown as unknown": "unknown",
        "Wrong values shown": "wrong",
    }
    return [
        ["Count", "Result"],
        *([label, f"{soak.counts[key]:,}"] for label, key in rows.items()),
        ["Allocated memory blocks after each fifth", "; ".join(blocks)],
    ]
