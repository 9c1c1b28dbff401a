"""The simulator's own promises, on which the other tests rest."""

import asyncio

import pytest

from simulator import TV, Cable, PtyPort, console
from tests.helpers.rig import now


async def exchange(cable, request):
    """Return each byte that comes back, with its delay."""
    started, received = now(), []
    cable.output = lambda data: received.append((now() - started, data))
    cable.feed(request)
    await asyncio.sleep(1)
    return [delay for delay, _ in received], b"".join(data for _, data in received)


async def test_pace_is_9600_baud_plus_the_reply_time():
    delays, reply = await exchange(Cable(TV()), b"kf 01 ff\r")
    assert reply == b"f 01 OK14x"
    assert delays == pytest.approx([0.02 + n / 960 for n in range(10, 20)], abs=1e-4)


@pytest.mark.parametrize(
    ("model", "request_", "reply"),
    [
        ("lc7d", b"ka 01 01\r", b"ka 01 01\r\na 01 OK 01 x\r\n"),
        ("lp1d", b"kf 01 65\r", b"f 01 NG01x"),
        ("lp1d", b"mg 01 ff\r", b"g 01 NG02x"),
        ("lu64", b"kk 01 33\r", b"k 01 NG00x"),
        ("lu64", b"kf 02 ff\r", b""),
        ("lu64", b"kf 1 ff\r", b""),
    ],
)
async def test_replies(model, request_, reply):
    assert (await exchange(Cable(TV(model)), request_))[1] == reply


async def test_replies_to_all_sets_collide():
    _, reply = await exchange(Cable(TV(), TV(set_id=2)), b"ka 00 ff\r")
    assert reply == b"aa  0012  OOKK0011xx"


async def test_console(tmp_path):
    port = PtyPort(Cable(tv := TV()), tmp_path / "tv")
    for line in ("1 KF 1E", "1 ignore kg mg", "1 usb", "1 off", "plug", "unplug"):
        assert await console.run(port, line) == "done"
    for line in ("", "2 on", "1 kf 65", "1 zz 00"):
        assert await console.run(port, line) == console.HELP
    assert (tv.values["kf"], tv.ignored, tv.usb_playback, tv.is_on) == (
        "1e",
        {"kg ff", "mg ff"},
        True,
        False,
    )


@pytest.mark.parametrize(("key", "source"), [("e9", "92"), ("da", "93")])
async def test_the_keys_for_hdmi_3_and_4_change_the_input(key, source):
    await exchange(Cable(tv := TV()), f"mc 01 {key}\r".encode())
    assert tv.values["xb"] == source
