"""Sets and cables that misbehave. The state must stay true, and must not flicker."""

import asyncio
from unittest.mock import patch

import pytest

from custom_components.lg_serial.protocol.bus.ledger import Ledger
from simulator import TV, Fault
from tests.helpers.rig import BACKLIGHT, CONTRAST, REMOTE, fails_with, now, our_warnings
from tools.benchmark.soak import Soak

FORMS = [
    "{request}\r\n{letter} {id:02x} {status} {data} x\r\n",
    "{request}\r\n{letter} {id:02x} {status}{data}x",
    "{letter} {id:x} {status}{data}x",
    "{letter} 00 {status}{data}x",
    "\xff\x00{letter} {id:02x} {status}{data}x",
    "{letter} {id:02x} {status}{data}x" * 2,
]


@pytest.mark.parametrize("paced", [True, False])
@pytest.mark.parametrize("form", FORMS)
async def test_reply_forms(rig, form, paced):
    tv = TV("signage")
    tv.form = form
    rig.cable.byte_time *= paced
    rig.cable.bytewise = True
    await rig.add_tv(tv)
    volume = rig.watch(attribute="volume_level")
    contrast = rig.watch(CONTRAST)
    await rig.call("volume_set", volume_level=0.3)
    await rig.call("volume_set", volume_level=0.4)
    await rig.call("select_source", source="HDMI 2")
    await asyncio.sleep(2)
    await rig.call("select_option", "select.lg_tv_picture_mode", option="cinema")
    await asyncio.sleep(50)
    assert tv.done == ["kf 1e", "kf 28", "xb 91", "dx 02"]
    assert volume == [0.2, 0.3, 0.4]
    assert contrast == ["85"]
    assert rig.state(BACKLIGHT) == "80"
    assert rig.attr("source") == "HDMI 2"
    assert rig.state("select.lg_tv_picture_mode") == "cinema"


@pytest.mark.parametrize(("set_id", "on_wire"), [(10, "0a"), (16, "10"), (99, "63")])
async def test_set_ids_are_hexadecimal_on_the_wire(rig, set_id, on_wire):
    tv = TV(set_id=set_id)
    tv.form = "{letter} {id:02X} {status}{data}x"
    await rig.add_tv(tv)
    await rig.call("volume_set", f"media_player.tv_{set_id}", volume_level=0.3)
    assert rig.writes == [f"kf {on_wire} 1e"]
    assert rig.attr("volume_level", f"media_player.tv_{set_id}") == 0.3


@pytest.mark.parametrize("command", ["ka", "kf", "xb"])
@pytest.mark.parametrize(
    "fault",
    [
        {"lost": True},
        {"late": 1.9},
        {"cut": 8},
        {"cut": 9},
        {"refuse": "03"},
        {"repeat_after": 0.03},
        {"instead": b"f 01 OKc8xb 01 OKffxa 01 OK07x"},
        {"instead": b"f 02 OK00xb 02 OK00xa 02 OK00x"},
    ],
    ids=str,
)
async def test_one_bad_reply_changes_nothing(rig, tv, command, fault):
    seen = [
        rig.watch(),
        rig.watch(attribute="volume_level"),
        rig.watch(attribute="source"),
    ]
    tv.faults.append(Fault(command, **fault))
    await asyncio.sleep(12)
    assert not tv.faults
    assert seen == [["on"], [0.2], ["HDMI 1"]]


async def test_value_that_stays_out_of_range_is_unknown(rig, tv):
    seen = rig.watch(attribute="volume_level")
    tv.values["kf"] = "c8"
    await asyncio.sleep(20)
    tv.values["kf"] = "0a"
    await asyncio.sleep(35)
    assert seen == [0.2, None, 0.1]


@pytest.mark.parametrize("delay", [0.01, 0.05, 0.2, 0.35, 0.5, 1.0, 1.4])
@pytest.mark.parametrize("kind", ["late", "repeat_after"])
async def test_stray_reply_is_not_given_to_a_look_alike(rig, tv, kind, delay):
    """Contrast is kg and the backlight mg, so both replies start with g."""
    tv.faults.append(Fault("kg", **{kind: delay}))
    await rig.next_request("kg")
    end = now() + 2
    while now() < end:
        assert (await rig.raw("mg", "ff"))["data"] == "50"
    assert (rig.state(CONTRAST), rig.state(BACKLIGHT)) == ("85", "80")


@pytest.mark.parametrize("delay", [0.1, 0.15, 0.5, 1.95, 2.0, 2.02, 4.0])
async def test_late_read_does_not_undo_a_write(rig, tv, delay):
    seen = rig.watch(attribute="volume_level")
    tv.faults.append(Fault("kf", late=delay))
    await rig.next_request("kf")
    await rig.call("volume_set", volume_level=0.5)
    await asyncio.sleep(10)
    assert seen == [0.2, 0.5]


async def test_late_read_does_not_acknowledge_a_lost_write(rig, tv):
    tv.faults += [Fault("kg", late=0.1), Fault("mg 01 55", deaf=True)]
    await rig.next_request("kg")
    await rig.call("set_value", BACKLIGHT, value=85)
    assert tv.values["mg"] == "55"


async def test_late_refusal_does_not_fail_a_key(rig, tv):
    tv.faults += [Fault("kc", refuse="00", late=0.08), Fault("mc", late=0.1)]
    await rig.next_request("kc")
    await rig.call("volume_up")
    assert tv.done == ["mc 02"]


async def test_key_is_believed_when_a_silent_read_looks_the_same(rig, tv):
    """Aspect ratio 16:9 and the volume-up key are both `c 01 OK02x`."""
    tv.ignored.add("kc")
    await rig.next_request("kc")
    started = now()
    await rig.call("volume_up")
    assert now() - started < 0.3
    assert tv.done == ["mc 02"]


async def test_repeated_acknowledgement_does_not_hide_a_refusal(rig, tv):
    tv.faults += [Fault("mc", repeat_after=0), Fault("mc", refuse="01")]
    with fails_with("refused"):
        await rig.call("send_command", REMOTE, command=["up", "up"], delay_secs=0)


@pytest.mark.parametrize(
    "fault", [{"deaf": True}, {"lost": True}, {"cut": 8}, {"late": 1.5}], ids=str
)
async def test_write_is_sent_again_but_a_key_is_not(rig, tv, fault):
    tv.faults.append(Fault("kf 01 32", **fault))
    await rig.call("volume_set", volume_level=0.5)
    assert rig.attr("volume_level") == 0.5
    assert tv.values["kf"] == "32"

    tv.faults.append(Fault("mc", **fault | {"late": 4} if "late" in fault else fault))
    with fails_with("garbage" if "cut" in fault else "silence"):
        await rig.call("volume_up")
    assert rig.count("mc") == 1


async def test_write_whose_replies_are_all_lost_is_read_back(rig, tv):
    tv.faults += [Fault("mg 01 0a", lost=True) for _ in range(3)]
    with fails_with("silence"):
        await rig.call("set_value", BACKLIGHT, value=10)
    await rig.until(lambda: rig.state(BACKLIGHT) == "10", within=3)


async def test_state_is_the_value_that_the_set_settled_on(rig, tv):
    tv.volume_limit = 40
    seen = rig.watch(attribute="volume_level")
    await rig.call("volume_set", volume_level=0.9)
    assert seen == [0.2, 0.4]


async def test_damaged_acknowledgement_is_not_shown(rig, tv):
    seen = rig.watch(attribute="volume_level")
    tv.faults.append(Fault("kf 01 32", instead=b"f 01 OK33x"))
    await rig.call("volume_set", volume_level=0.5)
    assert seen == [0.2, 0.5]


async def test_wait_is_retried_in_order(rig, tv):
    tv.faults += [Fault("mc", refuse="03") for _ in range(4)]
    await asyncio.gather(
        rig.start("volume_up"), rig.start("volume_set", volume_level=0.5)
    )
    assert tv.done == ["mc 02", "kf 32"]


async def test_wait_is_not_retried_for_ever(rig, tv):
    tv.faults += [Fault("kf 01 32", refuse="03") for _ in range(100)]
    started = now()
    with fails_with("busy"):
        await rig.call("volume_set", volume_level=0.5)
    assert 4 < now() - started < 6


@pytest.mark.parametrize("silently", [False, True])
@pytest.mark.parametrize("lacks", ["kb", "xb"])
@pytest.mark.parametrize("model", ["lp1d", "lc7d"])
async def test_old_set_with_one_input_command(rig, model, lacks, silently):
    tv = TV(model)
    del tv.commands[lacks]
    tv.silent_if_unsupported = silently
    await rig.add_tv(tv)
    seen = rig.watch(attribute="source")
    await rig.call("select_source", source="AV 2")
    assert tv.done == ["kb 03" if lacks == "xb" else "xb 21"]
    await asyncio.sleep(100)
    tv.set("xb", "40")
    await asyncio.sleep(3)
    assert seen == ["HDMI 1", "AV 2", "Component 1"]


async def test_input_write_falls_back_before_any_poll_has_told(rig):
    tv = await rig.add_tv("lc7d")
    del tv.commands["xb"]
    await rig.call("select_source", source="HDMI 2")
    assert tv.done == ["kb 09"]
    assert rig.attr("source") == "HDMI 2"


async def test_usb_playback(rig, tv, caplog):
    power = rig.watch()
    tv.usb_playback = True
    await asyncio.sleep(65)
    assert rig.attr("volume_level") is rig.attr("source") is None
    assert rig.state(BACKLIGHT) == "unknown"
    with fails_with("refused"):
        await rig.call("volume_set", volume_level=0.5)
    await rig.call("media_pause")

    tv.usb_playback = False
    await rig.until(lambda: rig.attr("volume_level") == 0.2, within=2.5)
    await rig.until(lambda: rig.state(BACKLIGHT) == "80", within=10)
    assert power == ["on"]
    assert our_warnings(caplog) == []


@pytest.mark.parametrize("how", ["refused", "ignored"])
async def test_set_that_answers_everything_but_power_is_on(rig, how):
    tv = TV()
    tv.refused.add("ka")
    await rig.add_tv(tv)
    seen = rig.watch()
    getattr(tv, how).add("ka")
    await asyncio.sleep(60)
    assert seen == ["on"]
    assert rig.attr("volume_level") == 0.2


async def test_caller_cancelled_in_mid_exchange(rig, tv):
    await rig.next_request("ka")
    await asyncio.sleep(1)
    sent = rig.start("volume_set", volume_level=0.5)
    waiting = rig.start("set_value", BACKLIGHT, value=1)
    await rig.next_request("kf 01 32")
    sent.cancel()
    waiting.cancel()
    await rig.call("set_value", CONTRAST, value=2)
    assert tv.done == ["kf 32", "kg 02"]
    assert rig.attr("volume_level") == 0.5


@pytest.mark.parametrize("reply_time", [0.19, 0.7, 1.2])
async def test_slow_set(rig, reply_time):
    tv = TV()
    tv.reply_time = reply_time
    await rig.add_tv(tv)
    await asyncio.sleep(90)
    seen = [rig.watch(), rig.watch(BACKLIGHT)]
    await rig.call("volume_set", volume_level=0.5)
    await asyncio.sleep(120)
    assert tv.done == ["kf 32"]
    assert seen == [["on"], ["80"]]


async def test_set_that_turns_slow_is_not_taken_for_off(rig, tv):
    seen = rig.watch()
    tv.reply_time = 0.7
    tv.values["kf"] = "0a"
    await asyncio.sleep(30)
    assert seen == ["on"]
    assert rig.attr("volume_level") == 0.1


@pytest.mark.parametrize("paced", [False, True])
async def test_short_soak(hass, rig, paced):
    rig.cable.byte_time *= paced
    await rig.add_tv()
    soak = Soak(hass, rig.cable, seed=2)
    await soak.run(3400)
    assert soak.counts["acknowledged"] > 700
    assert soak.counts["states"] > 700
    assert soak.counts["wrong"] == soak.counts["lost"] == 0


async def test_the_soak_finds_wrong_values_once_no_reply_is_doubted(hass, rig):
    rig.cable.byte_time = 0
    await rig.add_tv()
    soak = Soak(hass, rig.cable, seed=2)
    with patch.object(Ledger, "doubts", return_value=0):
        await soak.run(2500)
    assert soak.counts["wrong"] > 0


@pytest.mark.parametrize("level", [2, 3])
async def test_data_that_is_handed_back_is_no_code(rig, level):
    tv = await rig.add_tv("signage_2020")
    tv.refused.add("kf")
    with fails_with("refused"):
        await rig.call("volume_set", volume_level=level / 100)
    assert rig.writes == [f"kf 01 0{level}"]


@pytest.mark.parametrize("model", ["lp1d", "webos"])
async def test_a_set_that_is_known_to_ask_for_time_gets_it_for_any_data(rig, model):
    tv = await rig.add_tv(model)
    if model == "webos":
        tv.faults.append(Fault("kf 01 32", refuse="03"))
        await rig.call("volume_set", volume_level=0.5)
    tv.faults += [Fault("kf 01 03", refuse="03") for _ in range(3)]
    await rig.call("volume_set", volume_level=0.03)
    assert tv.values["kf"] == "03"


async def test_the_same_refusal_twice_is_believed_at_once(rig, tv):
    tv.refused.add("kf")
    for _ in range(2):
        with fails_with("refused"):
            await rig.call("volume_set", volume_level=0.5)
    assert rig.writes == ["kf 01 32"] * 2
