"""The options form."""

import asyncio

import pytest

from homeassistant.data_entry_flow import FlowResultType, InvalidData

# What release 1.0 stores, which every later release must load whole.
STORED = {
    "source_names": [{"source": "HDMI 1", "name": "Games console"}],
    "hidden_sources": ["RGB"],
    "extra_sources": [{"name": "Dock", "code": "0a"}, {"name": "HDMI 2", "code": "60"}],
    "favourites": [{"name": "PBS", "channel": "30.3", "tuner": "aerial"}],
    "tuner": "cable",
    "soundbar": False,
    "poll_interval": 5,
    "no_volume_polling": True,
    "command_gap": 50,
    "reverse_mute": True,
    "tuner_standard": "atsc",
    "settle_time": 12,
}
ADDED = {"max_volume": 100, "voice_search": False}


def as_shown(schema):
    """Return what the frontend submits for a form that nobody touched."""
    return {
        key.schema: as_shown(field.schema)
        if key == "advanced"
        else (key.description or {}).get("suggested_value", key.default())
        for key, field in schema.schema.items()
    }


async def submit(hass, rig, **changes):
    result = await hass.config_entries.options.async_init(rig.entries[1].entry_id)
    data = as_shown(result["data_schema"])
    for key, value in changes.items():
        (data["advanced"] if key in data["advanced"] else data)[key] = value
    result = await hass.config_entries.options.async_configure(result["flow_id"], data)
    await hass.async_block_till_done()
    return result, data


async def test_options_are_tidied_stored_and_used(hass, rig, tv):
    typed = STORED | {
        "source_names": [{"source": "HDMI 1", "name": " Games  console "}],
        "extra_sources": [
            {"name": "Dock", "code": " 0xA "},
            {"name": "hdmi2", "code": "60"},
        ],
        "favourites": [{"name": "PBS ", "channel": " 30.3", "tuner": "aerial"}],
    }
    await submit(hass, rig, **typed)
    assert rig.entries[1].options == STORED | ADDED
    assert rig.attr("source") == "Games console"
    await rig.call("play_media", media_content_type="channel", media_content_id="pbs")
    await rig.call("play_media", media_content_type="channel", media_content_id="2-1")
    assert tv.done == ["ma 00001e000322", "ma 000002000126"]


@pytest.mark.parametrize("model", ["webos", "m94d", "signage", "ud79"])
async def test_untouched_form_loses_nothing_even_after_a_change_of_model(
    hass, rig, model
):
    await rig.add_tv(model, **STORED)
    result, _ = await submit(hass, rig)
    assert result["type"] is FlowResultType.CREATE_ENTRY
    assert rig.entries[1].options == STORED | ADDED


async def test_defaults_keep_following_the_model(hass, rig, tv):
    await submit(hass, rig)
    options = rig.entries[1].options
    assert options["settle_time"] is options["tuner_standard"] is None


async def test_a_cleared_list_stays_cleared(hass, rig):
    await rig.add_tv(**STORED)
    result = await hass.config_entries.options.async_init(rig.entries[1].entry_id)
    await hass.config_entries.options.async_configure(result["flow_id"], {})
    await hass.async_block_till_done()
    assert rig.entries[1].options == STORED | ADDED | {
        "source_names": [],
        "hidden_sources": [],
        "favourites": [],
    }


def favourites(count):
    return [{"name": f"Channel {n}", "channel": str(n)} for n in range(count)]


def named(*names, **rest):
    return [{"name": name, **rest} for name in names]


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"source_names": named(" ", source="TV")}, "empty_name"),
        ({"source_names": named("hdmi-2", source="TV")}, "duplicate_name"),
        ({"source_names": named("A", "B", source="TV")}, "renamed_twice"),
        ({"extra_sources": named("A", code="ff")}, "bad_code"),
        ({"extra_sources": named("A", code="0102")}, "bad_code"),
        ({"extra_sources": named("A", code="90\rka")}, "bad_code"),
        ({"extra_sources": named("A", "B", code="03")}, "duplicate_code"),
        ({"favourites": named("One", "ONE", channel="1")}, "duplicate_name"),
        ({"favourites": named("4", channel="104")}, "name_is_number"),
        ({"favourites": named("A", channel="30-3")}, "bad_favourite"),
        ({"favourites": named("A", channel="200", tuner="analogue")}, "bad_favourite"),
        ({"tuner": "satellite", "tuner_standard": "atsc"}, "tuner_not_offered"),
        ({"source_names": named("x" * 101, source="TV")}, "name_too_long"),
        ({"extra_sources": named("x" * 101, code="03")}, "name_too_long"),
        ({"favourites": named("x" * 101, channel="1")}, "name_too_long"),
        ({"favourites": favourites(2001)}, "too_many_favourites"),
        (
            {
                "source_names": [*named("A", source="TV"), *named("a", source="RGB")],
                "hidden_sources": ["TV"],
            },
            "duplicate_name",
        ),
        ({"hidden_sources": None}, "all_hidden"),
    ],
)
async def test_bad_values_are_refused_and_kept_in_the_form(
    hass, rig, tv, changes, error
):
    if error == "all_hidden":
        changes = {"hidden_sources": rig.attr("source_list")}
    result, typed = await submit(hass, rig, **changes)
    field = next(iter(changes)).replace("extra_sources", "advanced")
    assert result["errors"] == {field: error}
    assert as_shown(result["data_schema"]) == typed
    assert rig.entries[1].options == {}


@pytest.mark.parametrize(
    "changes", [{"poll_interval": 0}, {"settle_time": 26}, {"command_gap": -1}], ids=str
)
async def test_numbers_out_of_range(hass, rig, tv, changes):
    with pytest.raises(InvalidData):
        await submit(hass, rig, **changes)


async def test_an_input_takes_the_name_of_a_hidden_one(hass, rig, tv):
    await submit(
        hass, rig, hidden_sources=["TV"], source_names=named("tv", source="HDMI 2")
    )
    assert [name for name in rig.attr("source_list") if name.lower() == "tv"] == ["tv"]
    await rig.call("select_source", source="TV")
    assert (tv.done, rig.attr("source")) == (["xb 91"], "tv")

    # The hidden one is shown under a name that leads back to it.
    tv.set("xb", "00")
    await asyncio.sleep(3)
    await rig.call("select_source", source=rig.attr("source"))
    assert tv.done == ["xb 91", "xb 00"]


async def test_options_at_the_limits(hass, rig, tv):
    names = named("x" * 100, source="TV")
    result, _ = await submit(hass, rig, source_names=names, favourites=favourites(2000))
    assert result["type"] is FlowResultType.CREATE_ENTRY


async def test_what_was_stored_beyond_the_limits_stays(hass, rig):
    stored = {
        "source_names": named("x" * 101, source="TV"),
        "favourites": favourites(2001),
    }
    tv = await rig.add_tv(**stored)
    await submit(hass, rig, max_volume=50)
    assert {key: rig.entries[1].options[key] for key in stored} == stored
    await rig.call(
        "play_media", media_content_type="channel", media_content_id="channel2000"
    )
    assert tv.done == ["ma 07d010"]


async def test_the_form_names_the_set_and_ends_with_the_favourites(hass, rig, tv):
    result = await hass.config_entries.options.async_init(rig.entries[1].entry_id)
    assert result["description_placeholders"] == {"name": "LG TV"}
    assert [*result["data_schema"].schema][-4:] == [
        "advanced",
        "paste_favourites",
        "replace_favourites",
        "favourites",
    ]
