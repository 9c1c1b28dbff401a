"""Programs that were written against earlier releases keep working."""

from importlib import import_module
from pathlib import Path

import pytest
import serialx

from custom_components.lg_serial import protocol
from simulator import TV

NAMES = {
    "bus": "Bus",
    "channels": "DVB ATSC DEFAULT_BAND Band Tuner is_channel_number DVB_2005 "
    "DVB_2008 DVB_2013 ATSC_2007 ATSC_2013",
    "codec": "ALL_SETS MAX_SET_ID READ NG_UNSUPPORTED NG_WAIT Request Reply Decoder",
    "commands": "Value POWER SOURCE SOURCE_FALLBACK VOLUME MUTE OSD SERIAL_NUMBER "
    "FIRMWARE SOURCES POWER_COMMAND KEY_COMMAND TUNE_COMMAND Setting "
    "scale choice toggle Inputs inputs Part Reading",
    "display": "Display",
    "errors": "Reason LGError PortError NoReplyError RefusedError NotSentError "
    "InputError refusal",
    "job": "Kind Job",
    "journal": "Journal",
    "keys": "VOLUME_UP VOLUME_DOWN MUTE_KEY BASIC_KEYS SMART_KEYS LC7D_KEYS "
    "M94D_KEYS UNSAFE_CODES POWER_CODES fold key_code",
    "lane": "QUEUE_LIMIT Listener Lane",
    "ledger": "LATE_LIMIT REPEAT_LIMIT Debt Ledger",
    "link": "Streams Opener Link",
    "models": "GENERIC PROFILES",
    "polling": "Poller",
    "power": "MAX_WAIT Power",
    "probe": "Findings examine survey",
    "profile": "Evidence Profile",
    "raw": "parse_command parse_data is_unsafe",
    "state": "ANSWERING DisplayState Store",
    "timing": "ReplyTimer",
    "tracker": "Tracker",
}


def old(path):
    module, name = path.split(".")
    return getattr(import_module(f"{protocol.__name__}.{module}"), name)


@pytest.mark.parametrize("module", NAMES)
def test_every_name_is_where_it_was(module):
    for name in NAMES[module].split():
        assert old(f"{module}.{name}") is getattr(getattr(protocol, module), name)


# Each module of each release, with its public classes and functions. `imports.txt` has
# the releases up to 1.2.
RELEASED = [
    line
    for path in sorted((Path(__file__).parent / "stored").glob("imports*.txt"))
    for line in path.read_text().splitlines()
]


def test_every_released_module_has_its_classes_and_functions():
    for line in RELEASED:
        path, names = line.split(":")
        module = import_module(f"custom_components.lg_serial.{path}".rstrip("."))
        assert [name for name in names.split() if not hasattr(module, name)] == []


async def test_a_script_drives_the_library_as_it_did(rig):
    await rig.connect(tv := TV())
    bus = old("bus.Bus")(
        lambda: serialx.open_serial_connection(url=rig.port.url, baudrate=9600)
    )
    await bus.link.start()
    display = old("display.Display")(bus, 1, old("models.PROFILES")["webos"])
    await display.poll({"volume"}, 2)
    assert display.store.state.values["volume"] == 20
    reply = await bus.lane(1).submit(old("job.Kind").ONCE, "mc", b"\x43")
    assert reply.text == "43"
    await display.power.turn_off()
    await display.close()
    await bus.close()
    assert tv.done == ["mc 43", "ka 00"]
