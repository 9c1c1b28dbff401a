"""The library without Home Assistant: its transports, and the bus under chance."""

import asyncio
from functools import partial
from itertools import chain, repeat
from random import Random
from unittest.mock import Mock

import pytest
import serial_asyncio
import serialx

from custom_components.lg_serial.protocol.bus import Bus, Kind
from custom_components.lg_serial.protocol.display import Display
from custom_components.lg_serial.protocol.errors import LGError
from custom_components.lg_serial.protocol.models import PROFILES
from simulator import TV, Cable, Fault, PtyPort


@pytest.fixture
async def port(clock, tmp_path):
    port = PtyPort(Cable(), tmp_path / "tv")
    await port.plug()
    yield port
    await port.unplug()


async def open_bus(port, library=serialx):
    bus = Bus(lambda: library.open_serial_connection(url=port.url, baudrate=9600))
    await bus.link.start()
    return bus


@pytest.mark.parametrize("library", [serialx, serial_asyncio])
async def test_over_a_pty(port, library):
    tv = port.cable.sets[10] = TV("lc7d", 10)
    bus = await open_bus(port, library)
    display = Display(bus, 10, PROFILES["lc7d"])
    await display.poll({"volume", "treble"}, 2)
    assert display.store.state.values == {
        "power": True,
        "volume": 20,
        "source": "HDMI 1",
        "treble": 50,
    }
    await display.write("volume", 30)
    assert port.cable.received[-1] == "kf 0a 1e"

    await port.unplug()
    with pytest.raises(LGError, match="port_"):
        await display.write("volume", 31)
    await port.plug()
    await asyncio.sleep(3)
    await display.write("volume", 32)
    assert tv.values["kf"] == "20"
    await display.close()
    await bus.close()


async def test_a_listener_that_raises_does_not_leave_the_port_deaf(port, caplog):
    port.cable.sets[1] = TV()
    bus = await open_bus(port)
    display = Display(bus, 1, PROFILES["generic"])
    raising = Mock(side_effect=chain([RuntimeError], repeat(None)))
    display.listen(raising, Mock(), Mock())
    await display.poll((), 2)
    await asyncio.sleep(3)
    await display.write("volume", 1)
    assert "RuntimeError" in caplog.text
    await display.close()
    await bus.close()


def random_fault(random):
    return random.choice(
        [
            Fault(deaf=True),
            Fault(lost=True),
            Fault(late=random.uniform(0, 4)),
            Fault(late=random.uniform(0, 0.2)),
            Fault(repeat_after=random.choice([0, random.uniform(0, 1.4)])),
            Fault(cut=random.randrange(10)),
            Fault(noise=random.randbytes(5)),
            Fault(refuse="03"),
            *(Fault() for _ in range(12)),
        ]
    )


async def test_a_set_is_believed_after_missing_more_reads_than_one_gets_tries(port):
    port.cable.sets[1] = tv = TV()
    bus = await open_bus(port)
    read = partial(bus.lane(1).ask, Kind.POLL, "kg", b"\xff")
    await read()
    tv.faults = [Fault(deaf=True)] * 10
    while tv.faults:
        with pytest.raises(LGError):
            await read()
    assert [(await read()).text for _ in range(3)] == ["55"] * 3
    await bus.close()


@pytest.mark.parametrize("seed", range(40))
async def test_every_caller_gets_its_own_answer_or_an_error(port, seed):
    """Every value on the cable is different, and the commands share their letters."""
    random = Random(seed)
    port.cable.byte_time *= seed % 2
    reads = ("kg", "mg", "kb", "xb", "ku", "xu")
    for set_id in (1, 2, 3):
        tv = port.cable.sets[set_id] = TV(set_id=set_id)
        tv.commands |= dict.fromkeys(reads, "..")
        tv.values |= {command: f"{set_id}{n}" for n, command in enumerate(reads)}
        tv.reply_time = random.choice([0.02, 0.02, 0.2])
        tv.faults = [random_fault(random) for _ in range(400)]
    bus = await open_bus(port)
    answered = 0

    async def caller(number):
        nonlocal answered
        await asyncio.sleep(random.uniform(0, 30))
        tv = port.cable.sets[random.randint(1, 3)]
        if random.random() < 0.3:
            kind, command, data = Kind.ONCE, "mc", bytes([0x60 + number])
            expected = data.hex()
        else:
            kind = random.choice([Kind.POLL, Kind.PROBE, Kind.REPEATABLE])
            command, data = random.choice(reads), b"\xff"
            expected = tv.values[command]
        try:
            async with asyncio.timeout(random.choice([None, None, None, 0.03])):
                reply = await bus.lane(tv.set_id).submit(kind, command, data)
        except LGError, TimeoutError:
            return
        assert reply.busy or reply.text == expected
        if reply.ok and kind is Kind.ONCE:
            assert tv.done.count(f"mc {expected}") == 1
        answered += reply.ok

    async with asyncio.timeout(300):
        await asyncio.gather(*(caller(number) for number in range(100)))
    await bus.close()
    assert answered > 40
