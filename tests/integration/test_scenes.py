"""Scenes and snapshots, on sets that keep a picture for each input and mode."""

import asyncio
from itertools import permutations
from random import Random

import pytest

from custom_components.lg_serial.protocol import PROFILES
from tests.helpers.household import quirky, scene
from tests.helpers.rig import BACKLIGHT, CONTRAST, PLAYER, SCREEN, fails_with

pytestmark = pytest.mark.usefixtures("pace")

MODE = "select.lg_tv_picture_mode"
SAVING = "select.lg_tv_energy_saving"
SCREEN_MUTE = "select.lg_tv_screen_mute"
LOCK = "switch.lg_tv_remote_lock"
BAND = "number.lg_tv_equalizer_100_hz"
HDMI_2 = {"state": "on", "source": "HDMI 2"}


async def snapshot(rig):
    entity_ids = [
        entity.entity_id for entity in rig.registered() if not entity.disabled
    ]
    await scene(rig.hass, "create", scene_id="before", snapshot_entities=entity_ids)


async def restore(rig):
    await scene(rig.hass, "turn_on", entity_id="scene.before")


@pytest.mark.parametrize("on", [False, True])
async def test_the_order_in_a_scene_does_not_matter(hass, rig, on):
    tv = await rig.add_tv("signage")
    wanted = {PLAYER: HDMI_2, MODE: "game", SAVING: "minimum", BACKLIGHT: "10"}
    for order in list(permutations(wanted))[:: 2 if rig.pace == "quick" else 7]:
        tv.set("xb", "90")
        tv.set("dx", "01")
        tv.values |= {"jq": "00", "ka": f"0{on:d}"}
        await asyncio.sleep(3 if rig.pace == "quick" else 12)
        tv.done.clear()
        await scene(hass, "apply", entities={key: wanted[key] for key in order})
        assert tv.done == ["ka 01", "xb 91", "dx 04", "jq 01", "mg 0a"]
    assert tv.pictures["90", "01"]["mg"] == "50"


async def test_a_scene_whose_input_fails_spares_the_old_inputs_picture(hass, rig, tv):
    await rig.enable_all()
    tv.refused.add("xb")
    entities = {BACKLIGHT: "10", BAND: "3", PLAYER: HDMI_2}
    with fails_with("refused"):
        await scene(hass, "apply", entities=entities)
    await asyncio.sleep(1)
    assert tv.done == ["ka 01", "jv 03"]


async def test_a_lone_setting_is_not_delayed(rig, tv):
    await rig.between_rounds()
    assert await rig.timed("set_value", BACKLIGHT, value=1) < tv.reply_time + 0.021


async def test_the_old_inputs_values_are_never_shown_for_the_new_one(hass, rig, tv):
    tv.pictures["91",] = {"mg": "0a", "kg": "0b"}
    seen, balance = rig.watch(BACKLIGHT), rig.watch("number.lg_tv_balance")
    await rig.call("select_source", source="HDMI 2")
    await scene(hass, "apply", entities={CONTRAST: "85"})
    await rig.until(lambda: rig.state(BACKLIGHT) == "10", within=1)
    await rig.call("select_source", source="HDMI 2")
    await asyncio.sleep(5)
    assert (seen, balance) == (["80", "10"], ["50"])
    assert tv.values["kg"] == "55"


async def test_a_set_that_is_still_switching_is_read_again(rig):
    tv = await rig.add_tv(quirky(switch_time=2), poll_interval=60)
    tv.pictures["91",] = {"mg": "0a"}
    await rig.call("send_command", "remote.lg_tv", command="hdmi_2")
    await rig.until(lambda: rig.state(BACKLIGHT) == "10", within=5)


@pytest.mark.parametrize(("was", "then"), list(permutations(["00", "01", "10"], 2)))
async def test_a_snapshot_keeps_the_kind_of_screen_mute(rig, tv, was, then):
    await rig.enable_all()
    await rig.raw("kd", was)
    await snapshot(rig)
    await rig.raw("kd", then)
    tv.done.clear()
    await restore(rig)
    assert [frame for frame in tv.done if frame.startswith("kd")] == [f"kd {was}"]


async def test_a_newer_screen_write_replaces_one_from_the_other_entity(rig, tv):
    await rig.enable_all()
    await asyncio.gather(
        rig.start("volume_up"),
        rig.start("turn_off", SCREEN),
        rig.start("select_option", SCREEN_MUTE, option="video"),
    )
    assert tv.done == ["mc 02", "kd 10"]


@pytest.mark.parametrize("off_again", [False, True])
async def test_a_snapshot_of_standby(rig, tv, off_again):
    await rig.enable_all()
    await rig.call("set_value", BAND, value=7)
    await rig.call("turn_off")
    await snapshot(rig)
    await rig.call("turn_on")
    await rig.call("set_value", BAND, value=3)
    if off_again:
        await rig.call("turn_off")
        await asyncio.sleep(10)
    tv.done.clear()
    await restore(rig)
    assert tv.done == (["ka 00"] if off_again else ["jv 07", "ka 00"])


async def test_a_scene_that_turns_off_leaves_the_picture_alone(hass, rig, tv):
    await scene(hass, "apply", entities={BACKLIGHT: "1", PLAYER: "off"})
    assert tv.done == ["ka 00"]


async def test_a_scene_unmutes_a_soundbar_only_if_we_muted_it(hass, rig):
    tv = await rig.add_tv(soundbar=True)

    async def presses(muted):
        tv.done.clear()
        wanted = {"state": "on", "is_volume_muted": muted}
        await scene(hass, "apply", entities={PLAYER: wanted})
        return tv.done.count("mc 09")

    asked = (False, True, False, False, True, True, False)
    assert [await presses(muted) for muted in asked] == [0, 1, 1, 0, 1, 1, 0]
    await rig.call("send_command", "remote.lg_tv", command="mute")
    assert await presses(False) == 1
    for unmutes in ("volume_up", "turn_off"):
        await presses(True)
        await rig.call(unmutes)
        assert await presses(False) == 0


async def test_two_requests_to_unmute_a_soundbar_press_once(rig):
    tv = await rig.add_tv(soundbar=True)
    await rig.call("volume_mute", is_volume_muted=True)
    await asyncio.gather(
        *(rig.start("volume_mute", is_volume_muted=False) for _ in range(2))
    )
    assert tv.done == ["mc 09"] * 2


async def shuffle(rig, random):
    """Change every entity at random: the input and mode first, as an owner would."""
    await rig.call("turn_on")
    first = ("layout", "tv", "source_fallback", "picture_mode", "energy_saving")
    # The light has the same key as the backlight's number, and follows it.
    others = (e for e in rig.registered() if e.domain != "light")
    entities = {e.unique_id.split("_", 1)[1]: e.entity_id for e in others}
    # A panel counts its colour temperature in kelvin or from 0 to 100, but never both.
    if "colour_temperature_kelvin" in entities:
        del entities["colour_temperature"]
    for key in dict.fromkeys([*(key for key in first if key in entities), *entities]):
        entity_id = entities[key]
        match entity_id.partition(".")[0]:
            case "media_player":
                source = random.choice(rig.attr("source_list"))
                await rig.call("select_source", source=source)
                await rig.call("volume_mute", is_volume_muted=random.random() < 0.5)
                if rig.attr("volume_level") is not None:
                    await rig.call("volume_set", volume_level=random.random())
            case "number":
                low, high = (rig.attr(end, entity_id) for end in ("min", "max"))
                await rig.call("set_value", entity_id, value=random.randint(low, high))
            case "select" if key != "source_fallback":
                option = random.choice(rig.attr("options", entity_id))
                await rig.call("select_option", entity_id, option=option)
            case "switch":
                await rig.call(random.choice(["turn_on", "turn_off"]), entity_id)
    await asyncio.sleep(5)


@pytest.mark.parametrize("model", [m for m, p in PROFILES.items() if not p.series])
async def test_a_snapshot_restores_exactly_from_any_state(hass, rig, model):
    tv = await rig.add_tv(model, enable_all=True)
    random = Random(model)

    def everything():
        states = [hass.states.get(entity.entity_id) for entity in rig.registered()]
        return dict(tv.values), [(s.entity_id, s.state, s.attributes) for s in states]

    for from_standby in (False, True):
        await shuffle(rig, random)
        before = everything()
        await snapshot(rig)
        await shuffle(rig, random)
        if from_standby:
            await rig.call("turn_off")
        await restore(rig)
        await asyncio.sleep(5 if rig.pace == "quick" else 10)
        assert everything() == before


@pytest.mark.parametrize(("lock", "frame"), [("on", "km 01"), ("off", "km 00")])
async def test_a_scene_sets_the_lock_before_it_turns_off(hass, rig, tv, lock, frame):
    for order in permutations({LOCK: lock, PLAYER: "off"}.items()):
        await rig.call("turn_on")
        await rig.call("turn_off" if lock == "on" else "turn_on", LOCK)
        tv.done.clear()
        await scene(hass, "apply", entities=dict(order))
        assert tv.done == [frame, "ka 00"]


@pytest.mark.parametrize("silent", [False, True])
async def test_a_scene_that_locks_and_turns_off_succeeds_in_standby(hass, rig, silent):
    await rig.add_tv(quirky(on=False, silent_in_standby=silent))
    await scene(hass, "apply", entities={LOCK: "on", PLAYER: "off"})
    assert set(rig.writes) == {"ka 01 00"}
