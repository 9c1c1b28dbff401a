"""What can be checked here of hassfest's and HACS's rules."""

import ast
from dataclasses import fields
from importlib import import_module
import json
from pathlib import Path
import re
import struct
import zipfile

from awesomeversion import AwesomeVersion, AwesomeVersionStrategy
import pytest
import yaml

from custom_components.lg_serial import PLATFORMS, ports
from custom_components.lg_serial.config_flow import LGConfigFlow
from custom_components.lg_serial.options import Options
from custom_components.lg_serial.ports.transport import LOCAL_FAULTS
from custom_components.lg_serial.protocol.errors import Reason
from custom_components.lg_serial.protocol.models import PROFILES, commands
from custom_components.lg_serial.trigger import async_get_triggers
import homeassistant
from tests.helpers.rig import DOMAIN, PLAYER
from tests.helpers.texts import leaves
from tools import package
from tools.package import INTEGRATION, ROOT

MANIFEST = json.loads((INTEGRATION / "manifest.json").read_text())
TEXTS = json.loads((INTEGRATION / "translations/en.json").read_text())
ICONS = json.loads((INTEGRATION / "icons.json").read_text())
SOURCE = {
    path.relative_to(INTEGRATION).as_posix(): path.read_text()
    for path in INTEGRATION.rglob("*.py")
    if "protocol" not in path.parts
}
DESCRIPTIONS = {
    platform.value: {
        description.key: description for description in module.DESCRIPTIONS
    }
    for platform in PLATFORMS
    if hasattr(
        module := import_module(f"custom_components.{DOMAIN}.{platform}"),
        "DESCRIPTIONS",
    )
}


def test_manifest():
    keys = list(MANIFEST)
    assert keys == ["domain", "name", *sorted(keys[2:])]
    assert {
        "codeowners",
        "documentation",
        "iot_class",
        "issue_tracker",
        "version",
    } < set(keys)
    assert [path.name for path in INTEGRATION.parent.glob("[a-z]*")] == [
        MANIFEST["domain"]
    ]
    assert AwesomeVersion(MANIFEST["version"]).strategy == AwesomeVersionStrategy.SEMVER
    assert MANIFEST["requirements"] == ["serialx>=1.11.0"]


def test_every_imported_component_is_declared():
    declared = {*MANIFEST["dependencies"], *MANIFEST["after_dependencies"]}
    # hassfest lets an integration use these, and those that it has a file for.
    free = {"device_automation", "frontend", "websocket_api"}
    free |= {path.stem for path in INTEGRATION.glob("*.py")}
    used = set()
    for text in SOURCE.values():
        used |= set(re.findall(r"homeassistant\.components\.(\w+)", text))
        for node in ast.walk(ast.parse(text)):
            if getattr(node, "module", None) == "homeassistant.components":
                used |= {alias.name for alias in node.names}
    assert used - free == declared


def test_hacs_and_the_zip(tmp_path):
    hacs = json.loads((ROOT / "hacs.json").read_text())
    assert hacs.keys() == {"name", "homeassistant", "zip_release", "filename"}
    assert hacs["name"] == MANIFEST["name"]
    # The suite runs on the oldest supported release, and on the newest.
    newest = (ROOT / "requirements_demo.txt").read_text().partition("==")[2].strip()
    assert homeassistant.const.__version__.startswith(
        (hacs["homeassistant"].removesuffix("0"), newest)
    )
    assert hacs["filename"] in (ROOT / ".github/workflows/release.yml").read_text()

    package.build(tmp_path / "release.zip")
    with zipfile.ZipFile(tmp_path / "release.zip") as archive:
        shipped = set(archive.namelist())
    files = [p for p in INTEGRATION.rglob("*") if p.is_file() and p.suffix != ".pyc"]
    assert shipped == {
        "LICENSE",
        *(str(path.relative_to(INTEGRATION)) for path in files),
    }


@pytest.mark.parametrize(("name", "size"), [("icon.png", 256), ("icon@2x.png", 512)])
def test_brand_icon(name, size):
    assert struct.unpack(">II", (INTEGRATION / "brand" / name).read_bytes()[16:24]) == (
        size,
        size,
    )


def test_quality_scale_has_every_rule():
    core = Path(homeassistant.__file__).parent / "components/peblar/quality_scale.yaml"
    rules = yaml.safe_load((INTEGRATION / "quality_scale.yaml").read_text())["rules"]
    assert rules.keys() == yaml.safe_load(core.read_text())["rules"].keys()
    for rule in rules.values():
        assert rule == "done" or (
            rule["status"] in ("done", "exempt", "todo") and rule["comment"]
        )


def test_icons_are_well_formed():
    for path, icon in leaves(ICONS):
        assert re.fullmatch("mdi:[a-z0-9-]+", icon), path


def test_every_setting_has_an_entity_with_a_name_and_an_icon():
    in_profiles = {key for p in PROFILES.values() for key in (*p.settings, *p.actions)}
    elsewhere = {
        commands.POWER, commands.SOURCE, commands.VOLUME, commands.MUTE,
        commands.SERIAL_NUMBER, commands.FIRMWARE, commands.MODEL_NAME,
        commands.START_DELAY,
    }  # fmt: skip
    described = {key for table in DESCRIPTIONS.values() for key in table}
    of_every_set = {"answering", "start_failed"}
    assert described == in_profiles - elsewhere | of_every_set
    assert TEXTS["entity"].keys() == {*DESCRIPTIONS, "media_player"}
    for platform, table in DESCRIPTIONS.items():
        named = {
            profile.labels.get(key, key): table[key]
            for profile in PROFILES.values()
            for key in table
            if key in {*profile.settings, *profile.actions, *of_every_set}
        }
        assert TEXTS["entity"][platform].keys() == named.keys()
        icons = ICONS["entity"].get(platform, {}).keys()
        assert (
            {k for k, d in named.items() if not d.device_class} <= icons <= named.keys()
        )


def test_every_option_of_a_choice_has_a_name():
    for platform in ("select", "sensor"):
        # Input names are shown as they are.
        for key in DESCRIPTIONS[platform].keys() - {commands.SOURCE_FALLBACK}:
            names = {
                n for p in PROFILES.values() if key in p.settings for n in p.names(key)
            }
            assert TEXTS["entity"][platform][key].get("state", {}).keys() == names


def test_evidence_names_real_settings():
    for profile in PROFILES.values():
        named = {
            *profile.rare,
            *(key for keys in profile.exceptions.values() for key in keys),
        }
        assert named <= {*profile.settings, *profile.actions, "channels", "keys"}


def test_every_error_has_a_message():
    raised = set(
        re.findall(r'DOMAIN,\s+translation_key="(\w+)"', "".join(SOURCE.values()))
    )
    raised |= set(re.findall(r'_refused\(\s*"(\w+)"', SOURCE["walls.py"]))
    raised |= set(re.findall(r'_invalid\("(\w+)"', SOURCE["media_player.py"]))
    assert TEXTS["exceptions"].keys() == raised | set(Reason)
    assert TEXTS["issues"].keys() == {*LOCAL_FAULTS.values(), "proxy_missing"}
    port_faults = {reason for reason in Reason if reason.startswith("port_")}
    port_faults |= {"no_answer", *map(ports.ambiguity, ("COM3", "telnet:", "http:"))}
    assert TEXTS["config"]["error"].keys() == port_faults | {
        "already_configured",
        "not_whole",
    }
    for issue in ("port_missing", "proxy_missing"):
        errors = TEXTS["issues"][issue]["fix_flow"]["error"]
        assert errors.keys() == {*port_faults, "ids_taken", "already_configured"}
    assert TEXTS["options"]["error"].keys() == set(
        re.findall(
            r'(?:OptionError\(|_no_twins\(.*, )"(\w+)"', "".join(SOURCE.values())
        )
    )


def test_every_form_has_its_texts():
    steps = {
        name.removeprefix("async_step_")
        for name in vars(LGConfigFlow)
        if "async_step" in name
    } - {"import"}
    assert TEXTS["config"]["step"].keys() | TEXTS["config"]["progress"].keys() == steps
    options = TEXTS["options"]["step"]["init"]
    forms = [
        *TEXTS["config"]["step"].values(),
        options,
        options["sections"]["advanced"],
    ]
    for form in forms:
        assert form.get("data", {}).keys() == form.get("data_description", {}).keys()
    assert {*forms[-2]["data"], *forms[-1]["data"]} == {
        "paste_favourites",
        "replace_favourites",
        "share_favourites",
        *(field.name for field in fields(Options) if field.name != "built_in_order"),
    }
    assert TEXTS["selector"]["model"]["options"].keys() == PROFILES.keys()
    bands = {
        band for p in PROFILES.values() for tuner in p.tuners for band in tuner.bands
    }
    assert TEXTS["selector"]["tuner"]["options"].keys() == bands


async def test_actions_and_triggers_agree_with_their_descriptions(hass, rig, tv):
    described = yaml.safe_load((INTEGRATION / "services.yaml").read_text())
    registered = hass.services.async_services_for_domain(DOMAIN)
    assert (
        described.keys()
        == registered.keys()
        == TEXTS["services"].keys()
        == ICONS["services"].keys()
    )
    names = described["send_command"]["fields"].keys()
    assert (
        names
        == TEXTS["services"]["send_command"]["fields"].keys()
        == {"command", "data", "unsafe"}
    )
    assert (
        described["join_wall"]["fields"].keys()
        == TEXTS["services"]["join_wall"]["fields"].keys()
        == registered["join_wall"].schema({"displays": PLAYER, "columns": 1}).keys()
    )
    example = {"entity_id": "media_player.lg_tv", "command": "kf", "data": "ff"}
    assert registered["send_command"].schema(example).keys() == {"entity_id", *names}

    keys = described["press_key"]["fields"]["key"]["selector"]["select"]["options"]
    assert keys == list(TEXTS["selector"]["key"]["options"])
    assert set(keys) == {key for profile in PROFILES.values() for key in profile.keys}

    triggers = (await async_get_triggers(hass)).keys()
    assert (
        triggers == yaml.safe_load((INTEGRATION / "triggers.yaml").read_text()).keys()
    )
    assert triggers == TEXTS["triggers"].keys() == ICONS["triggers"].keys()
    assert triggers == TEXTS["device_automation"]["trigger_type"].keys()


def test_no_command_letter_is_above_the_library():
    letters = {
        setting.command for p in PROFILES.values() for setting in p.settings.values()
    }
    letters |= {"ju", "ma", "mb", "mc"}
    for name, text in SOURCE.items():
        assert letters.isdisjoint(re.findall(r"""["']([a-z]{2})[ "']""", text)), name
        assert not set(PROFILES) & set(re.findall(r'"(\w+)"', text)), name
