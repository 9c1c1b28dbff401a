"""The integration uses a display and a bus through these names and no others."""

from annotationlib import Format
import ast
from dataclasses import replace
from inspect import signature
from pathlib import Path

import pytest

from custom_components.lg_serial import protocol
from tools.package import INTEGRATION

DOOR = {
    "bus": "start close reopen fault report",
    "display": """
        profile is_broadcast offers has_source state shown set_wakeable paused
        shows_in_standby remembered restore report
        listen poll in_a_hurry read_again close
        call turn_on turn_off is_on_now is_off_after write select_source run tune
        press press_key mute_by_key send_raw join_wall leave_wall
    """,
}


@pytest.mark.parametrize("kind", DOOR)
def test_nothing_reaches_into_the_parts(kind):
    used = {
        node.attr
        for path in INTEGRATION.rglob("*.py")
        if "protocol" not in path.parts
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute)
        and ast.unparse(node.value).split(".")[-1].lstrip("_") == kind
        and not ast.unparse(node.value).endswith("hass.bus")
    }
    assert used == set(DOOR[kind].split())


# What each release had at the door: a name on each line, with its arguments if any.
STORED = Path(__file__).parent / "stored"


@pytest.fixture
async def instances(rig, tv):
    """Return objects for the classes whose members are set as they are built."""
    coordinator = rig.entries[1].runtime_data
    error = protocol.LGError(protocol.Reason.BUSY)
    return {"Display": coordinator.display, "Bus": coordinator.bus, "LGError": error}


def arguments(function):
    parameters = signature(
        function, follow_wrapped=False, annotation_format=Format.STRING
    ).parameters
    return {
        name: one
        for name, one in parameters.items()
        if name != "self" and one.kind is not one.VAR_KEYWORD
    }


@pytest.mark.parametrize("release", ["1.1", "1.2", "1.3"])
async def test_the_door_has_every_member_and_argument_that_it_had(release, instances):
    for line in (STORED / f"door-{release}.txt").read_text().splitlines():
        path, _, old = line.rstrip(")").partition("(")
        name, _, member = path.partition(".")
        found = getattr(protocol, name)
        if member in getattr(found, "__dataclass_fields__", ()):
            continue
        if member:
            found = getattr(instances.get(name, found), member)
        if "(" not in line:
            continue
        positional, _, keywords = (part.split() for part in old.partition("*"))
        now = arguments(found)
        if found is protocol.Profile:
            now = arguments(found.__init__) | arguments(found.__init__.__wrapped__)
        assert {*positional, *keywords} <= now.keys(), line
        # 1.2 put two fields into the middle of this one, and its order stays.
        if (release, path) != ("1.1", "DisplayState"):
            assert [*now][: len(positional)] == positional, line
        added = (now[name] for name in now.keys() - {*positional, *keywords})
        assert all(one.default is not one.empty for one in added), line


async def test_the_members_of_1_1_mean_what_they_meant(rig):
    await rig.add_tv(max_volume=30)
    display = rig.entries[1].runtime_data.display
    call = rig.start("volume_set", volume_level=0.25)
    await rig.next_request("kf 01 19")
    assert (display.coming["volume"], display.state.values["volume"]) == (25, 20)
    assert (display.limit.most, display.limit.ceiling) == (30, 30)
    await call

    tv_2010, signage_2008 = map(protocol.PROFILES.get, ("tv_2010", "signage_2008"))
    assert (tv_2010.telltale_floor, tv_2010.confirmation) == (0x32, None)
    assert (signage_2008.telltale_floor, signage_2008.confirmation) == (None, "source")
    own = replace(tv_2010, telltales=("tint",), telltale_floor=7, confirmation="mute")
    assert (own.telltale_floor, own.confirmation) == (7, "mute")
