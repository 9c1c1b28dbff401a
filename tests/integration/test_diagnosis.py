"""What the form says when the first reply does not come."""

import json
import re
from unittest.mock import patch

import pytest
import serialx

from simulator import TV
from simulator.habits import HABITS
from tests.helpers.flow import defaults, start
from tests.helpers.rig import now
from tools.package import INTEGRATION

STEPS = json.loads((INTEGRATION / "translations/en.json").read_text())["config"]["step"]
PROXY = "esphome://127.0.0.1/?port_name=TV"


async def try_with(hass, rig, habit, set_id=5):
    await rig.connect(TV(set_id=set_id))
    HABITS[habit](rig.cable)
    return await start(hass, rig.port.url)


def says(result, *parts):
    """Whether the form's text has these parts, in this order."""
    text = STEPS[result["step_id"]]["description"]
    text = text.format(**result["description_placeholders"])
    return re.search(".*".join(map(re.escape, parts)), text, re.DOTALL)


@pytest.mark.parametrize(
    ("habit", "step", "parts"),
    [
        ("nothing", "silence", ["nothing", "crossing", "pins 2 and 3", "InStart"]),
        ("echo", "echo", [r"`ka 01 ff\r`", "up to there works", "crossing"]),
        ("nuls", "garbage", ["`00 00 00", "…", "probably swapped", "crossing"]),
        ("noise", "garbage", ["`f8 80`", "ground", "9600", "level shifter"]),
        ("console", "garbage", [r"`\r\nPassword: `", "another device or a console"]),
    ],
)
async def test_evidence_then_a_verdict_then_advice(hass, rig, habit, step, parts):
    result = await try_with(hass, rig, habit)
    assert result["step_id"] == step
    assert says(result, "`ka 01 ff`", *parts)
    assert not says(result, "AUX-2")


async def test_a_proxys_advice_comes_before_the_cables(hass, rig):
    rig.use_tcp()
    await rig.connect()
    real_open = serialx.open_serial_connection

    async def proxy(url, **settings):
        return await real_open(url=rig.port.url, **settings)

    with patch("serialx.open_serial_connection", proxy):
        result = await start(hass, PROXY)
    parts = "Swap transmit", "AUX-2", "II", "dummy_receiver", "null modem", "damage"
    assert says(result, *parts)


@pytest.mark.parametrize(
    ("retort", "shown"),
    [
        (b"*see* [this](x) <b>", "`*see* [this](x) <b>`"),
        (b"a`b", "`61 60 62`"),
        (b"word" * 11, f"`{'word' * 10}` …"),
    ],
)
async def test_the_evidence_is_never_markdown(hass, rig, retort, shown):
    await rig.connect()
    rig.cable.retort = retort
    result = await start(hass, rig.port.url)
    assert result["description_placeholders"]["received"] == shown


@pytest.mark.parametrize("habit", ["repeats-id", "id-00"])
async def test_a_set_that_does_not_give_its_id_is_searched_for(hass, rig, habit):
    began = now()
    result = await try_with(hass, rig, habit)
    assert (result["step_id"], now() - began < 15) == ("other_id", True)
    assert defaults(result) == {"set_id": 5, "model": "webos", "find_more": False}


async def test_if_no_id_is_found_the_wiring_is_said_to_work(hass, rig):
    result = await try_with(hass, rig, "repeats-id", set_id=200)
    assert says(result, "`ka 00 ff`", "`a 00 OK01x`", "wiring works", "About this TV")
    assert not says(result, "crossing")


@pytest.mark.parametrize("working", [1, 2])
async def test_a_mistyped_id_beside_sets_that_work(hass, rig, working):
    await rig.add_chain(working)
    result = await start(hass, rig.port.url, 7)
    assert says(result, "The port works", "Check the Set ID", "standby")
    assert not says(result, "crossing")


async def test_a_sleeping_neighbour_does_not_show_that_the_port_works(hass, rig):
    await rig.add_chain(1, silent=[1])
    assert says(await start(hass, rig.port.url, 7), "no set answered", "crossing")


async def test_sets_that_garble_each_other_beyond_the_search(hass, rig):
    await rig.connect(TV("signage", 200), TV("signage", 201))
    result = await start(hass, rig.port.url)
    assert says(result, "Several sets", "Check the Set ID")
    assert not says(result, "crossing")


async def test_bad_wiring_is_not_searched(hass, rig):
    await try_with(hass, rig, "noise")
    assert rig.count("ka 02") == 0


@pytest.mark.parametrize("habit", ["noise", "nuls", "console"])
@pytest.mark.parametrize("on_network", [False, True])
async def test_garbage_from_a_network_address_may_be_a_tvs(
    hass, rig, habit, on_network
):
    if on_network:
        rig.use_tcp()
    result = await try_with(hass, rig, habit)
    is_said = bool(says(result, "Only signage answers"))
    assert is_said == (on_network or habit == "console")
