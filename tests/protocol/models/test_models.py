"""Every model's entities, against the command list in its manual."""

import asyncio
import re

import pytest
from pytest_homeassistant_custom_component.common import (
    mock_restore_cache_with_extra_data,
)

from homeassistant.components.media_player import MediaPlayerEntityFeature as Feature
from homeassistant.const import EntityCategory
from homeassistant.core import State
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr
from tests.helpers.rig import BACKLIGHT, SCREEN, fails_with

SHARED = "ka kc kd ke kf kg kh ki kj kk kl km kt mc xb"
# The rows of each "Command Reference List", beyond those that all of them have.
COMMAND_LISTS = {
    "lp1d": "kb kn kq kr ks ku ky ma xy",
    "lc7d": "kb kr ks ku jp jq ma mb mg",
    "m94d": "ku kz ju jv ma mb mg",
    "lu64": "xu jq ju jv ma mb mg",
    "la6900": "xu jp jq ma mb mg xt xv",
    "webos": "kr ks xu jp jq ju jv ma mb mg xt xv",
    "signage": "kr ks xu jp jq mg dx dy dn dl sv fy fz"
    " fv sn fw tr fg mn fh mi to tp dv dw",
    "tv_2010": "kr ks xu jp jq ju ma mb mg xt xv",
    "generic": "ma",
}
# These do not have all of the shared rows.
OWN_LISTS = {
    "signage_2008": SHARED.replace("xb", "kb ku kz dl dn"),
    "ud79": "ka ke xb xc xd xe kn kp ma dx kh kg kk",
}
COMMAND_LISTS |= OWN_LISTS | {"signage_2020": COMMAND_LISTS["signage"]}
READ_ONLY = {"kz", "dn", "dl", "sv", "fy", "fz", "fv", "dw", "fh"}
NEVER_READ = {"ju", "jv", "ma", "mb", "mc", "xt", "xv"}


async def use_player(rig):
    for source in rig.attr("source_list"):
        await rig.call("select_source", source=source)
        assert rig.attr("source") == source
    if rig.attr("supported_features") & Feature.VOLUME_SET:
        await rig.call("volume_set", volume_level=1)
    await rig.call("volume_mute", is_volume_muted=True)
    if rig.attr("supported_features") & Feature.PLAY_MEDIA:
        await rig.call("play_media", media_content_type="channel", media_content_id="7")


async def use_everything(rig, entity_id):
    """Try each value that an entity offers. The simulator refuses what it lacks."""
    match entity_id.partition(".")[0]:
        case "number":
            for value in (rig.attr("min", entity_id), rig.attr("max", entity_id)):
                await rig.call("set_value", entity_id, value=value)
                assert rig.state(entity_id) == str(value)
        case "select":
            for option in rig.attr("options", entity_id):
                await rig.call("select_option", entity_id, option=option)
                assert rig.state(entity_id) == option
        case "switch":
            for state in ("off", "on"):
                await rig.call(f"turn_{state}", entity_id)
                assert rig.state(entity_id) == state
        case "button":
            await rig.call("press", entity_id)
            await asyncio.sleep(20 * entity_id.endswith("restart"))
        case "remote":
            await rig.call("send_command", entity_id, command="menu")
        case "media_player":
            await use_player(rig)
        case _:
            assert rig.state(entity_id) not in ("unknown", "unavailable")


@pytest.mark.parametrize("model", COMMAND_LISTS)
async def test_every_row_is_reachable_and_nothing_else_is_sent(rig, model):
    tv = await rig.add_tv(model)
    await rig.enable_all()
    for entity in rig.registered():
        await use_everything(rig, entity.entity_id)
        await asyncio.sleep(1)
    # A setting that has just been written is not read until its next turn.
    await asyncio.sleep(60)
    await rig.call("turn_off")

    listed = {
        *COMMAND_LISTS[model].split(),
        *(() if model in OWN_LISTS else SHARED.split()),
    }
    assert {frame[:2] for frame in tv.done} == listed - READ_ONLY
    read = {frame[:2] for frame in rig.cable.received if frame.endswith(" ff")}
    assert read == listed - NEVER_READ


@pytest.mark.parametrize(
    ("model", "top"),
    [
        ("lp1d", 100),
        ("lc7d", 100),
        ("m94d", 100),
        ("la6900", 50),
        ("lu64", 50),
        ("tv_2010", 100),
        ("signage_2008", 100),
        ("ud79", 100),
    ],
)
async def test_sharpness_range(rig, model, top):
    await rig.add_tv(model)
    with pytest.raises(ServiceValidationError):
        await rig.call("set_value", "number.lg_tv_sharpness", value=top + 1)
    await rig.call("set_value", "number.lg_tv_sharpness", value=top)
    assert rig.writes == [f"kk 01 {top:02x}"]


MEANINGS = {
    "signage_2020": [
        ("select.lg_tv_picture_mode", "transport", "dx 01 03"),
        ("select.lg_tv_picture_mode", "mall", "dx 01 00"),
        ("select.lg_tv_aspect_ratio", "original", "kc 01 06"),
        ("select.lg_tv_aspect_ratio", "full_screen", "kc 01 02"),
    ],
    "lp1d": [
        ("select.lg_tv_aspect_ratio", "14_9", "kc 01 07"),
        ("select.lg_tv_aspect_ratio", "full", "kc 01 08"),
        ("select.lg_tv_pip_mode", "pip", "kn 01 01"),
        ("select.lg_tv_pip_position", "top_left", "kq 01 02"),
        ("select.lg_tv_pip_source", "av_2", "ky 01 03"),
        ("select.lg_tv_pip_input_extended_list", "component_1", "xy 01 40"),
        ("select.lg_tv_colour_preset", "warm", "ku 01 02"),
        ("select.lg_tv_aspect_ratio", "cinema_zoom_16", "kc 01 1f"),
        ("number.lg_tv_treble", 29.6, "kr 01 1e"),
        ("number.lg_tv_bass", 1, "ks 01 01"),
    ],
    "lc7d": [
        ("select.lg_tv_ism_method", "white_wash", "jp 01 04"),
        ("select.lg_tv_input_second_command", "HDMI 2", "kb 01 09"),
        ("switch.lg_tv_low_power", "on", "jq 01 01"),
        ("button.lg_tv_add_channel", None, "mb 01 01"),
        ("button.lg_tv_skip_channel", None, "mb 01 00"),
    ],
    "la6900": [
        ("select.lg_tv_screen_mute", "video", "kd 01 10"),
        ("select.lg_tv_energy_saving", "screen_off", "jq 01 05"),
        ("select.lg_tv_3d_format", "side_by_side", "xt 01 00 01 00 0a"),
        ("number.lg_tv_3d_depth", 20, "xv 01 01 14"),
        ("number.lg_tv_3d_viewpoint", -10, "xv 01 02 00"),
        ("select.lg_tv_3d_mode", "2d_to_3d", "xt 01 03 01 00 14"),
    ],
    "lu64": [
        ("number.lg_tv_equalizer_1_khz", 10, "jv 01 4a"),
        ("number.lg_tv_equalizer_10_khz", 20, "jv 01 94"),
        ("number.lg_tv_contrast", 1, "kg 01 01"),
        ("number.lg_tv_brightness", 1, "kh 01 01"),
        ("number.lg_tv_colour", 1, "ki 01 01"),
        ("number.lg_tv_tint", 1, "kj 01 01"),
        ("number.lg_tv_balance", 1, "kt 01 01"),
        ("number.lg_tv_colour_temperature", 100, "xu 01 64"),
        ("switch.lg_tv_screen", "off", "kd 01 01"),
        ("switch.lg_tv_on_screen_display", "off", "kl 01 00"),
        ("switch.lg_tv_remote_lock", "on", "km 01 01"),
        ("button.lg_tv_auto_configure", None, "ju 01 01"),
    ],
    "signage": [
        ("select.lg_tv_picture_mode", "game", "dx 01 04"),
        ("select.lg_tv_picture_mode", "photo", "dx 01 09"),
        ("number.lg_tv_colour_temperature_0_to_100", 100, "xu 01 64"),
        ("select.lg_tv_sound_mode", "music", "dy 01 02"),
        ("number.lg_tv_colour_temperature", 13000, "xu 01 d2"),
        ("select.lg_tv_standby_mode", "network_ready", "sn 01 0c 05"),
        ("switch.lg_tv_wake_on_lan", "on", "fw 01 01"),
        ("select.lg_tv_state_when_mains_power_returns", "standby", "tr 01 01"),
        ("switch.lg_tv_off_without_signal", "on", "fg 01 01"),
        ("select.lg_tv_off_without_use", "6_hours", "mn 01 02"),
        ("select.lg_tv_fail_over", "auto", "mi 01 01"),
        ("select.lg_tv_panel_key_lock", "all_but_power", "to 01 01"),
        ("select.lg_tv_remote_key_lock", "all", "tp 01 02"),
        ("switch.lg_tv_speaker", "off", "dv 01 00"),
        ("button.lg_tv_restart", None, "ka 01 02"),
    ],
    "m94d": [
        ("number.lg_tv_equalizer_500_hz", 20, "jv 01 54"),
        ("number.lg_tv_equalizer_12_khz", 31, "jv 01 df"),
    ],
    "signage_2008": [
        ("select.lg_tv_aspect_ratio", "1_1", "kc 01 09"),
        ("select.lg_tv_aspect_ratio", "full_wide", "kc 01 0b"),
        ("select.lg_tv_aspect_ratio", "cinema_zoom_16", "kc 01 1f"),
        ("select.lg_tv_colour_preset", "cool", "ku 01 01"),
        ("select.lg_tv_colour_preset", "user", "ku 01 03"),
    ],
    "tv_2010": [
        ("select.lg_tv_aspect_ratio", "full_wide", "kc 01 0b"),
        ("select.lg_tv_aspect_ratio", "14_9", "kc 01 07"),
    ],
    "ud79": [
        ("select.lg_tv_layout", "stacked", "kn 01 02"),
        ("select.lg_tv_pane_2_input", "displayport", "xc 01 c0"),
        ("select.lg_tv_pane_3_input", "usb_c", "xd 01 e0"),
        ("select.lg_tv_pane_4_input", "hdmi_4", "xe 01 93"),
        ("select.lg_tv_pip_size", "large", "kp 01 02"),
        ("select.lg_tv_picture_mode", "dicom", "dx 01 10"),
        ("button.lg_tv_swap_panes", None, "ma 01 01"),
    ],
}


@pytest.mark.parametrize("model", MEANINGS)
async def test_values_mean_what_the_manual_says(rig, model):
    await rig.add_tv(model)
    await rig.enable_all()
    for entity_id, value, frame in MEANINGS[model]:
        service, data = {
            "select": ("select_option", {"option": value}),
            "number": ("set_value", {"value": value}),
            "switch": (f"turn_{value}", {}),
            "button": ("press", {}),
        }[entity_id.partition(".")[0]]
        await rig.call(service, entity_id, **data)
        assert rig.writes[-1] == frame


async def test_3d_mode_and_format_chosen_at_once_keep_each_other(rig):
    tv = await rig.add_tv("la6900")
    await asyncio.gather(
        rig.start("select_option", "select.lg_tv_3d_format", option="row"),
        rig.start("select_option", "select.lg_tv_3d_mode", option="on"),
    )
    assert tv.done[-1] == "xt 0005000a"


async def test_video_mute_shows_as_no_picture(rig, tv):
    await rig.enable_all()
    await rig.call("select_option", "select.lg_tv_screen_mute", option="video")
    assert rig.state(SCREEN) == "off"
    await rig.call("turn_on", SCREEN)
    assert rig.state("select.lg_tv_screen_mute") == "off"


async def test_not_a_number(rig, tv):
    with fails_with("bad_value"):
        await rig.call("set_value", BACKLIGHT, value=float("nan"))
    assert rig.writes == []


async def test_signage_readings(hass, rig):
    await rig.add_tv("signage")
    assert rig.state("sensor.lg_tv_temperature") == "32"
    assert rig.state("sensor.lg_tv_hours_used") == "7210"
    assert rig.state("binary_sensor.lg_tv_input_signal") == "on"
    await rig.call("turn_off")
    await rig.reload()
    device = dr.async_get(hass).async_get(rig.registered()[0].device_id)
    assert (device.serial_number, device.sw_version) == ("807KCJZLM124", "04.13.50")


async def test_abnormal_status(rig):
    tv = await rig.add_tv("m94d")
    tv.values["kz"] = "01"
    await rig.until(
        lambda: rig.state("sensor.lg_tv_abnormal_status") == "no_signal", within=60
    )


async def test_categories_and_unique_ids(rig):
    await rig.add_tv("lc7d")
    prefix = rig.entries[1].entry_id + "_"
    entities = {
        entity.unique_id.removeprefix(prefix): entity for entity in rig.registered()
    }
    assert {key for key, entity in entities.items() if not entity.entity_category} == {
        "tv", "remote", "screen", "aspect_ratio", "source_fallback",
    }  # fmt: skip
    assert entities["answering"].entity_category is EntityCategory.DIAGNOSTIC
    assert {key for key, entity in entities.items() if entity.disabled} == {
        "backlight", "ism_method", "low_power", "source_fallback", "add_channel",
        "skip_channel",
    }  # fmt: skip


@pytest.mark.parametrize("model", COMMAND_LISTS)
async def test_blank_sliders_risky_buttons_and_a_double_start_disabled(rig, model):
    await rig.add_entry(model=model)
    enabled = " ".join(e.unique_id for e in rig.registered() if not e.disabled)
    assert not re.search("equalizer|_channel|screen_mute", enabled)


async def test_equalizer_is_assumed_and_restored(hass, rig, tv):
    await rig.enable_all()
    band = "number.lg_tv_equalizer_300_hz"
    assert rig.state(band) == "unknown"
    await rig.call("set_value", band, value=7)
    assert rig.attr("assumed_state", band)
    assert not rig.attr("assumed_state", BACKLIGHT)

    # Even if Home Assistant stops while the entity is unavailable.
    await rig.port.unplug()
    await asyncio.sleep(6)
    await rig.restart()
    await rig.port.plug()
    await asyncio.sleep(5)
    assert rig.state(band) == "7"
    assert rig.writes == ["jv 01 27"]


async def test_stored_form_of_assumed_values(hass, rig):
    """This is what release 1.0 stores, so it must always load."""
    mock_restore_cache_with_extra_data(
        hass,
        [
            (State("number.lg_tv_equalizer_100_hz", "4"), {"equalizer_1": 4}),
            (State("number.lg_tv_equalizer_300_hz", "99"), {"equalizer_2": 99}),
        ],
    )
    await rig.add_tv(enable_all=True)
    assert rig.state("number.lg_tv_equalizer_100_hz") == "4"
    assert rig.state("number.lg_tv_equalizer_300_hz") == "unknown"


@pytest.mark.parametrize(("name", "data"), [("depth", "0105"), ("viewpoint", "020f")])
async def test_a_refused_3d_setting_is_tried_once_more_on_manual(rig, name, data):
    tv = await rig.add_tv("la6900")
    tv.needs_manual_genre = True
    await rig.call("set_value", f"number.lg_tv_3d_{name}", value=5)
    assert tv.done == ["xv 0904", f"xv {data}"]

    await asyncio.sleep(2)
    tv.refused.add("xv")
    rig.cable.received.clear()
    with fails_with("refused"):
        await rig.call("set_value", f"number.lg_tv_3d_{name}", value=6)
    assert len(rig.writes) == 3


async def test_a_3d_depth_that_is_tried_again_does_not_overtake_a_newer_one(rig):
    tv = await rig.add_tv("la6900")
    tv.needs_manual_genre = True
    older = rig.start("set_value", "number.lg_tv_3d_depth", value=5)
    await rig.next_request("xv 01 09")
    await asyncio.gather(older, rig.call("set_value", "number.lg_tv_3d_depth", value=6))
    assert tv.done == ["xv 0904", "xv 0106"]
