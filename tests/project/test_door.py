"""The integration uses a display and a bus through these names and no others."""

import ast

import pytest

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
