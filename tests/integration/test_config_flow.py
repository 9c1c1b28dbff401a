"""Adding a set."""

import asyncio
import errno
import os
from unittest.mock import patch

import pytest
import serialx

from homeassistant.data_entry_flow import FlowResultType
from homeassistant.setup import async_setup_component
from simulator import TV, Fault
from tests.helpers.flow import (
    defaults,
    keep_submitting,
    reconfigure,
    start,
    submit,
    submit_all,
    suggested,
)
from tests.helpers.household import in_standby, quirky
from tests.helpers.rig import DOMAIN, now

pytestmark = pytest.mark.usefixtures("pace")


@pytest.mark.parametrize("silent", [False, True])
@pytest.mark.parametrize(
    ("model", "suggestion"),
    [
        *(
            (model, model)
            for model in (
                "lp1d",
                "lc7d",
                "m94d",
                "webos",
                "signage",
                "generic",
                "tv_2010",
                "signage_2008",
                "signage_2020",
                "ud79",
            )
        ),
        ("la6900", "webos"),
    ],
)
async def test_model_is_suggested_from_reads_alone(
    hass, rig, model, suggestion, silent
):
    tv = TV(model, 10)
    tv.silent_if_unsupported, tv.reply_time = (
        silent,
        0.02 if rig.pace == "quick" else 0.7,
    )
    await rig.connect(tv)
    started = now()
    result = await start(hass, rig.port.url, 10)
    assert now() - started < 10
    assert result["step_id"] == ("unknown_model" if model == "generic" else "model")
    assert defaults(result) == {"model": suggestion, "find_more": False}
    assert rig.writes == []
    assert not {frame[:2] for frame in rig.cable.received} & {
        "mc",
        "ju",
        "jv",
        "mb",
        "ma",
        "xt",
        "xv",
    }


async def test_add_a_set(hass, rig):
    await rig.connect(TV())
    result = await start(hass, f"  {rig.port.url}\n")
    result = await submit(hass, result, model="lu64")
    assert result["title"] == "LG TV"
    assert result["data"] == {"device": rig.port.url, "set_id": 1, "model": "lu64"}
    assert type(result["data"]["set_id"]) is int
    assert rig.state() == "on"


async def test_flow_borrows_the_port_and_titles_differ(hass, rig, tv):
    await rig.connect(TV(set_id=5))
    seen = rig.watch()
    result = await submit(hass, await start(hass, rig.port.url, 5))
    assert result["title"] == "LG TV 5"
    result = await start(hass, rig.port.url, 0)
    assert result["step_id"] == "all_sets"
    assert (await submit(hass, result))["title"] == "All LG TVs"
    assert seen == ["on"]

    hass.config_entries.async_update_entry(rig.entries[1], title="LG TV 6")
    result = await submit(hass, await start(hass, rig.port.url, 6))
    assert result["title"] == "LG TV 6 B"


async def test_the_advice_fits_the_port_and_submit_tests_again(hass, rig):
    await rig.connect()
    result = await start(hass, rig.port.url)
    advice = result["description_placeholders"]["advice"]
    assert all(word in advice for word in ("null modem", "InStart", "3.5 mm"))
    await rig.port.unplug()

    rig.use_tcp()
    await rig.connect()
    result = await start(hass, rig.port.url)
    advice = result["description_placeholders"]["advice"]
    assert all(word in advice for word in ("9600", "null modem", "InStart"))
    await rig.connect(TV("signage", 4))
    result = await submit(hass, result, **suggested(result))
    result = await submit(hass, result, **suggested(result))
    assert result["data"] == {"device": rig.port.url, "set_id": 4, "model": "signage"}


@pytest.mark.parametrize(
    ("device", "error"),
    [
        ("{folder}/nothing", "port_missing"),
        ("{folder}", "port_not_serial"),
        ("/dev/null", "port_not_serial"),
        ("", "port_invalid"),
        ("bridge", "port_invalid"),
        ("COM3", "port_windows"),
        ("http://127.0.0.1", "port_web"),
        ("socket://127.0.0.1", "port_invalid"),
        ("socket://127.0.0.1:port", "port_invalid"),
        ("socket://[::1", "port_invalid"),
        ("rfc2217://:4001", "port_invalid"),
        ("telnet://127.0.0.1:4001", "port_telnet"),
        ("spy://127.0.0.1:4001", "port_invalid"),
        ("/dev/tty\0USB0", "port_invalid"),
        ("esphome-hass://esphome/abc?port_name=tv", "port_unreachable"),
    ],
)
@pytest.mark.parametrize("pace", ["quick"], indirect=True)
async def test_bad_port_keeps_the_form(hass, rig, device, error):
    assert await async_setup_component(hass, "usb", {})
    device = device.format(folder=rig.folder)
    result = await start(hass, device, 7)
    assert result["errors"] == {"device": error}
    assert suggested(result) == {"device": device, "set_id": 7}

    await rig.connect(TV())
    result = await submit(hass, result, device=rig.port.url, set_id=1)
    assert (await submit(hass, result))["type"] is FlowResultType.CREATE_ENTRY


async def test_bridge_that_is_down(hass, rig):
    rig.use_tcp()
    await rig.connect()
    await rig.port.unplug()
    assert (await start(hass, rig.port.url))["errors"] == {"device": "port_unreachable"}


async def test_busy_port(hass, rig):
    await rig.connect(TV())
    async with serialx.async_serial_for_url(rig.port.url, baudrate=9600):
        assert (await start(hass, rig.port.url))["errors"] == {"device": "port_busy"}


async def test_forbidden_port(hass, rig):
    # Root may open anything, so the system's refusal has to be stood in for.
    with patch("serialx.open_serial_connection", side_effect=OSError(errno.EACCES, "")):
        assert (await start(hass, rig.port.url))["errors"] == {
            "device": "port_forbidden"
        }


async def test_port_lost_during_the_test(hass, rig):
    await rig.connect()
    flow = asyncio.create_task(start(hass, rig.port.url))
    await rig.next_request("ka")
    await rig.port.unplug()
    result = await flow
    assert (result["step_id"], result["errors"]) == ("user", {"device": "port_lost"})


async def test_closing_the_dialog_frees_the_port(hass, rig):
    await rig.connect()
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": "user"}
    )
    result = await hass.config_entries.flow.async_configure(
        result["flow_id"], {"device": rig.port.url}
    )
    assert result["type"] is FlowResultType.SHOW_PROGRESS
    hass.config_entries.flow.async_abort(result["flow_id"])
    await asyncio.sleep(0.1)
    async with serialx.async_serial_for_url(rig.port.url, baudrate=9600) as port:
        assert port.is_open


async def test_set_id_must_be_whole(hass, rig):
    assert (await start(hass, rig.port.url, 1.5))["errors"] == {"set_id": "not_whole"}


async def test_duplicate_in_another_spelling(hass, rig, tv):
    result = await start(hass, os.readlink(rig.port.url))  # noqa: PTH115
    assert result["errors"] == {"base": "already_configured"}


async def test_two_flows_for_one_set(hass, rig):
    await rig.connect(TV())
    first, second = await asyncio.gather(
        start(hass, rig.port.url), start(hass, rig.port.url)
    )
    await submit(hass, first)
    assert (await submit(hass, second))["errors"] == {"base": "already_configured"}


@pytest.mark.parametrize("trouble", ["silence", "garbage", "echo", "standby"])
async def test_trouble_is_named_and_the_set_can_be_added_anyway(hass, rig, trouble):
    tv = TV("webos" if trouble == "standby" else "lc7d", on=trouble == "garbage")
    tv.faults = [
        Fault(instead=b"\xe0\x80\xfe~") for _ in range(3) if trouble == "garbage"
    ]
    rig.cable.looped_back = trouble == "echo"
    await rig.connect(tv)
    started = now()
    result = await start(hass, rig.port.url)
    assert now() - started < 10
    assert result["step_id"] == trouble
    assert (await submit(hass, result, model="lc7d"))["data"]["model"] == "lc7d"
    assert rig.writes == []


async def test_test_again_and_go_back(hass, rig):
    await rig.connect(tv := TV("lc7d", on=False))
    result = await submit(hass, await start(hass, rig.port.url), next="back")
    assert result["step_id"] == "user"
    assert suggested(result) == {"device": rig.port.url, "set_id": 1}

    result = await submit(hass, result, **suggested(result))
    tv.values["ka"] = "01"
    result = await submit(hass, result, next="retry")
    assert (result["step_id"], defaults(result)) == (
        "model",
        {"model": "lc7d", "find_more": False},
    )


async def test_another_id_is_offered(hass, rig):
    await rig.connect(TV("m94d", 16))
    result = await start(hass, rig.port.url)
    assert result["step_id"] == "other_id"
    assert defaults(result) == {"set_id": 16, "model": "m94d", "find_more": False}
    assert (await submit(hass, result))["data"]["set_id"] == 16


async def test_an_id_that_is_in_use_is_not_offered(hass, rig, tv):
    result = await start(hass, rig.port.url, 2)
    assert (result["step_id"], defaults(result)["model"]) == ("silence", "generic")


@pytest.mark.parametrize(
    ("tv", "step", "model"),
    [
        (lambda: quirky("lc7d", ignored={"ka ff"}), "model", "lc7d"),
        (lambda: in_standby(refuses_power_read_in_standby=True), "standby", "generic"),
        (lambda: quirky("ud79", refuses_reads=True), "model", "ud79"),
        (lambda: in_standby("ud79"), "model", "ud79"),
        (lambda: TV("ud79", 7), "other_id", "ud79"),
        (lambda: TV("signage", 1000), "other_id", "signage"),
    ],
)
async def test_sets_with_habits_are_found(hass, rig, tv, step, model):
    await rig.connect(tv())
    result = await start(hass, rig.port.url)
    assert (result["step_id"], defaults(result)["model"]) == (step, model)


async def test_a_sharpness_of_50_proves_no_older_tv(hass, rig):
    await rig.connect(tv := TV())
    tv.values["kk"] = "32"
    assert defaults(await start(hass, rig.port.url))["model"] == "webos"


@pytest.mark.parametrize("delay", [0.005, 1.2])
async def test_a_bridges_greeting_is_not_blamed_on_the_wiring(hass, rig, delay):
    rig.use_tcp()
    rig.port.banner = (
        b"\r\nser2net port tcp,2000 device serialdev, /dev/ttyS0, 9600n81\r\n"
    )
    rig.port.banner_delay = delay
    await rig.connect(TV("lc7d", on=False))
    assert (await start(hass, rig.port.url))["step_id"] == "silence"


async def test_submit_tests_a_set_again_that_was_in_standby(hass, rig):
    await rig.connect(TV(on=False))
    assert suggested(await start(hass, rig.port.url))["next"] == "retry"


async def test_the_form_suggests_the_last_port_and_the_newest_tvs(hass, rig, tv):
    result = await hass.config_entries.flow.async_init(
        DOMAIN, context={"source": "user"}
    )
    assert suggested(result)["device"] == rig.port.url
    result = await submit(hass, result, device=rig.port.url, set_id=0)
    config = result["data_schema"].schema["model"].config
    assert (config["options"][0], config["sort"]) == ("webos", False)


async def test_choices_outlast_a_second_test(hass, rig):
    await rig.connect(tv := TV(on=False))
    result = await start(hass, rig.port.url)
    chosen = {"model": "lu64", "find_more": True}
    result = await submit(hass, result, **suggested(result) | chosen)
    assert suggested(result) == chosen | {"next": "retry"}
    tv.values["ka"] = "01"
    result = await submit(hass, result, **suggested(result))
    assert (result["step_id"], suggested(result)) == ("model", chosen)


async def test_a_tv_that_plays_media_is_tested_again(hass, rig):
    await rig.connect(tv := quirky(usb_playback=True))
    result = await start(hass, rig.port.url)
    result = await submit(hass, result, **suggested(result))
    assert (result["step_id"], suggested(result)["next"]) == ("playing", "retry")
    tv.usb_playback = False
    result = await submit_all(hass, result)
    assert result["data"]["model"] == "webos"

    # Reconfigure needs no model from it.
    tv.usb_playback = True
    result = await submit_all(hass, await reconfigure(hass, result["result"]))
    assert result["reason"] == "reconfigure_successful"
    await asyncio.sleep(3)


async def test_a_tv_that_refuses_reads_in_standby_is_not_playing(hass, rig):
    await rig.connect(in_standby("webos", 5, refuses_power_read_in_standby=True))
    result = await submit(hass, await start(hass, rig.port.url))
    assert result["data"]["set_id"] == 5


async def test_a_tv_that_plays_media_under_another_id_is_tested_again(hass, rig):
    await rig.connect(tv := quirky("webos", 5, usb_playback=True))
    result = await keep_submitting(hass, await start(hass, rig.port.url), times=2)
    assert result["step_id"] == "playing"
    tv.usb_playback = False
    result = await submit_all(hass, result)
    assert result["data"] == {"device": rig.port.url, "set_id": 5, "model": "webos"}


@pytest.mark.parametrize(
    ("country", "model", "channel", "frame"),
    [
        ("US", "webos", "7.1", "ma 01 00 00 07 00 01 22"),
        ("BR", "webos", "7.1", "ma 01 00 00 07 00 01 22"),
        ("JP", "webos", "7.1", "ma 01 00 00 07 00 01 02"),
        ("CO", "webos", "7", "ma 01 00 07 10"),
        ("DE", "lc7d", "7", "ma 01 00 07 10"),
        (None, "lc7d", "7.1", "ma 01 00 00 07 00 01 22"),
    ],
)
async def test_a_new_set_tunes_as_sold_in_the_country(
    hass, rig, country, model, channel, frame
):
    hass.config.country = country
    await rig.connect(tv := TV(model))
    tv.commands["ma"] = ".*"
    result = await submit(hass, await start(hass, rig.port.url))
    assert bool(result["options"]) == (country not in ("CO", None))
    await rig.call("play_media", media_content_type="channel", media_content_id=channel)
    assert rig.writes == [frame]


async def test_the_countrys_standard_outlasts_a_wrong_first_model(hass, rig):
    hass.config.country = "US"
    await rig.connect(tv := TV())
    tv.commands["ma"] = ".*"
    result = await submit(hass, await start(hass, rig.port.url), model="signage")
    await submit(hass, await reconfigure(hass, result["result"]), model="webos")
    await asyncio.sleep(3)
    await rig.call("play_media", media_content_type="channel", media_content_id="7.1")
    assert rig.writes == ["ma 01 00 00 07 00 01 22"]


async def test_an_existing_set_keeps_its_tuner_standard(hass, rig, tv):
    hass.config.country = "US"
    await submit_all(hass, await reconfigure(hass, rig.entries[1]))
    await asyncio.sleep(3)
    await rig.call("play_media", media_content_type="channel", media_content_id="7")
    assert rig.writes == ["ma 01 00 07 10"]
