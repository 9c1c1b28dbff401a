"""The remote entity and the raw action."""

import asyncio
from contextlib import suppress

import pytest

from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, Unauthorized
from simulator import TV, Fault
from tests.helpers.rig import DOMAIN, PLAYER, REMOTE, fails_with, now

BLOCKED = (
    "fb ff fa fe fc fd f8 f9 a6 ea eb ec ee cf 1f 23 27 35 51 69 80 88 84 85 86 87"
)


async def test_keys_in_any_spelling(rig, tv):
    keys = ["MENU", " Channel Up ", "volume-down", "enter", 7, "0x7C"]
    await rig.call("send_command", REMOTE, command=keys)
    assert tv.done == ["mc 43", "mc 00", "mc 03", "mc 44", "mc 17", "mc 7c"]


async def test_repeats_and_delay(rig, tv):
    started = now()
    await rig.call(
        "send_command", REMOTE, command=["up", "ok"], num_repeats=2, delay_secs=1
    )
    assert tv.done == ["mc 40", "mc 44"] * 2
    assert 3 < now() - started < 3.5


async def test_unknown_key_stops_the_whole_list(rig, tv):
    with fails_with("unknown_key") as caught:
        await rig.call("send_command", REMOTE, command=["menu", "chanel_up"])
    assert "nearest are: channel_up" in str(caught.value)
    assert rig.writes == []


@pytest.mark.parametrize("delay", ["nan", "inf", -1])
async def test_impossible_delay(rig, tv, delay):
    with fails_with("bad_value"):
        await rig.call("send_command", REMOTE, command=["up", "up"], delay_secs=delay)
    assert rig.writes == []


async def test_keys_belong_to_their_model(rig):
    await rig.add_tv("lc7d")
    await rig.call("send_command", REMOTE, command="sap")
    with fails_with("unknown_key"):
        await rig.call("send_command", REMOTE, command="my_apps")


async def test_keys_do_not_reach_a_set_in_standby(rig):
    tv = await rig.add_tv(TV(on=False))
    with fails_with("is_off"):
        await rig.call("send_command", REMOTE, command="menu")
    assert tv.done == []


@pytest.mark.parametrize("model", ["webos", "lc7d"])
@pytest.mark.parametrize(("on", "off"), [("power", "power"), ("power_on", "power_off")])
async def test_keys_after_a_power_key_wait_for_the_set(rig, model, on, off):
    tv = await rig.add_tv(TV(model, on=False))
    seen = rig.watch()
    await rig.call("send_command", REMOTE, command=[on, "menu", off])
    await asyncio.sleep(20)
    assert tv.done[1:-1] == ["mc 43"]
    assert all(frame.endswith(" ff") for frame in tv.missed)
    assert seen == ["off", "on", "off"]


async def test_remote_turns_the_set_off_and_on(rig, tv):
    await rig.call("turn_off", REMOTE)
    await rig.call("turn_on", REMOTE)
    await asyncio.sleep(20)
    assert tv.done == ["ka 00", "ka 01"]
    assert rig.state(REMOTE) == "on"


async def test_service_keys_are_refused(rig, tv):
    for key in ("in_start", "EZ Adjust", *(f"0x{code}" for code in BLOCKED.split())):
        with fails_with("unsafe_key"):
            await rig.call("send_command", REMOTE, command=["menu", key])
    assert rig.writes == []


async def test_raw_read_and_write(rig, tv):
    assert await rig.raw("kf", "ff") == {
        "ok": True,
        "data": "14",
        "reply": "f 01 OK14x",
    }
    assert (await rig.raw(" KF ", "0x1E"))["data"] == "1e"
    assert rig.attr("volume_level") == 0.3
    await rig.raw("kf", 5)
    await rig.raw("ma", " 00 0A,10")
    await rig.raw("ma", "000b10")
    assert rig.writes == ["kf 01 1e", "kf 01 05", "ma 01 00 0a 10", "ma 01 00 0b 10"]


async def test_raw_refusal_is_data_or_an_error(hass, rig, tv):
    assert await rig.raw("zz", "01") == {
        "ok": False,
        "data": "00",
        "reply": "z 01 NG00x",
    }
    with fails_with("refused"):
        await hass.services.async_call(
            DOMAIN,
            "send_command",
            {"entity_id": PLAYER, "command": "zz", "data": "01"},
            blocking=True,
        )


async def test_raw_text_cannot_add_a_frame(rig, tv):
    for command in ("k", "kff", "k1", "kf\rka", "kf 01", "\u212af", ""):
        with fails_with("bad_command"):
            await rig.raw(command, "01")
    for data in (
        "",
        "1e\rka 01 00",
        "1e\r0a",
        "123",
        "zz",
        "-1",
        "\u0661\u0662",
        "00" * 17,
        True,
    ):
        with fails_with("bad_data"):
            await rig.raw("kf", data)
    with fails_with("unquoted_data"):
        await rig.raw("kf", 16)
    assert rig.writes == []


async def test_lasting_commands_need_unsafe(rig, tv):
    lasting = [
        *(("mc", code) for code in BLOCKED.split()),
        *(
            (command, "ff")
            for command in ("dd", "ju", "fk", "mb", "jv", "xv", "xt", "ma")
        ),
        *((command, "00") for command in ("ab", "AC", "af", "fk")),
        ("MC", "00 FB"),
        ("jx", "00 02"),
        *(
            (timer, f"{slot} ff ff")
            for timer in ("fd", "fe")
            for slot in ("e0", "e1", "ef", "b6")
        ),
        ("ss", "e0 ff ff ff"),
        *(
            ("sn", data)
            for data in ("9b e1 ff ff", "80 00", "81 ff", "82 01", "a7 00", "9c 01")
        ),
    ]
    for command, data in lasting:
        with fails_with("unsafe_command"):
            await rig.raw(command, data)
    assert not {frame[:2] for frame in rig.cable.received} & {
        c.lower() for c, _ in lasting
    }

    await rig.raw("jx", "ff")
    await rig.raw("mc", "ff", unsafe=True)
    assert tv.done == ["mc ff"]


async def test_raw_is_for_administrators(hass, rig, tv, hass_admin_user):
    hass_admin_user.groups = [await hass.auth.async_get_group("system-users")]
    with pytest.raises(Unauthorized):
        await hass.services.async_call(
            DOMAIN,
            "send_command",
            {"entity_id": PLAYER, "command": "kf", "data": "01"},
            blocking=True,
            context=Context(user_id=hass_admin_user.id),
        )
    assert rig.writes == []


async def test_lists_sent_at_once_do_not_mix_but_other_actions_pass(rig, tv):
    lists = [
        rig.start("send_command", REMOTE, command=list(digits))
        for digits in ("123", "5", "789")
    ]
    await asyncio.sleep(0.2)
    await rig.call("volume_up")
    await asyncio.gather(*lists)
    assert tv.done == [f"mc {code}" for code in ("11", "02", 12, 13, 15, 17, 18, 19)]


async def test_a_list_that_is_cancelled_frees_the_next(rig, tv):
    first = rig.start("send_command", REMOTE, command=["1", "2"], delay_secs=60)
    second = rig.start("send_command", REMOTE, command="7")
    await asyncio.sleep(1)
    first.cancel()
    await second
    assert tv.done == ["mc 11", "mc 17"]


async def test_limit_on_key_presses(rig, tv):
    with fails_with("too_many_keys"):
        await rig.call("send_command", REMOTE, command=["up"] * 73, num_repeats=137)
    assert rig.writes == []
    longest = rig.start("send_command", REMOTE, command=["up"] * 10_000)
    await rig.next_request("mc")
    longest.cancel()


@pytest.mark.parametrize(
    ("command", "data", "unsafe", "sends"),
    [
        ("fd", "e1 ff ff", True, 1),
        ("fe", "01 08 ff", False, 1),
        ("sn", "a5 01 ff", False, 1),
        ("zz", "ff", False, 1),
        ("fd", "f1 ff ff", False, 2),
        ("sn", "82 ff", False, 2),
        ("kb", "ff", False, 2),
    ],
)
async def test_only_a_known_read_is_sent_again(rig, tv, command, data, unsafe, sends):
    tv.faults.append(Fault(command, lost=True))
    with suppress(HomeAssistantError):
        await rig.raw(command, data, unsafe=unsafe)
    assert rig.count(command) == sends


async def test_keys_of_the_newer_tvs(rig, tv):
    keys = ["Netflix", "prime video", "disney_plus", "picture_mode", "sound_mode"]
    await rig.call("send_command", REMOTE, command=[*keys, "radio"])
    assert [frame[-2:] for frame in rig.writes] == ["56", "5c", "31", "4d", "52", "f0"]
