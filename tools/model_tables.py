"""Write docs/model-tables.md from the profiles, and the table of recorded sets."""

import json
import re

from custom_components.lg_serial.protocol.models import PROFILES
from custom_components.lg_serial.protocol.models.commands import (
    KEY_COMMAND,
    TUNE_COMMAND,
    Setting,
)
from custom_components.lg_serial.protocol.models.keys import BASIC_KEYS
from custom_components.lg_serial.protocol.models.profile import Profile
from simulator.download import load

from .markdown import table
from .package import ROOT

PAGE = ROOT / "docs" / "model-tables.md"
MODELS_PAGE = ROOT / "docs" / "models.md"
RECORDS = sorted((ROOT / "tests" / "records").glob("*.json"))

_INTRODUCTION = """\
# What each model offers

`scripts/model-tables` writes this page from the profiles. Codes are hexadecimal
and ranges decimal. The letter says where the values come from; none was tried on a
real set.

| Letter | Evidence |
| --- | --- |
| M | The model's own manual |
| S | The manual of a sibling model |
| D | Other drivers, and owners' reports |
| U | Unconfirmed: inferred |

An asterisk marks an entity that starts disabled, because only some sets have it or few
owners need it. Every model with keys has the [basic ones](dashboard.md#key-names).
"""


def _commands(profile: Profile) -> dict[str, str]:
    return (
        {key: setting.command for key, setting in profile.settings.items()}
        | {key: command for key, (command, _) in profile.actions.items()}
        | ({"channels": TUNE_COMMAND} if profile.tuners else {})
        | ({"keys": KEY_COMMAND} if profile.keys else {})
    )


def _cell(profile: Profile, key: str) -> str:
    if (command := _commands(profile).get(key)) is None:
        return ""
    evidence = next(
        (e for e, keys in profile.exceptions.items() if key in keys), profile.evidence
    )
    return f"`{command}` {evidence.name[0]}" + ("\\*" if key in profile.rare else "")


def _values(setting: Setting) -> str:
    values = list(setting.codes)
    if not values:
        return "a reading"
    if type(values[0]) is int:
        return f"{values[0]} to {values[-1]}"
    words: dict[object, str] = {True: "on", False: "off"}
    listed = ", ".join(
        f"{words.get(value, value)} `{code.hex()}`"
        for value, code in setting.codes.items()
    )
    return re.sub(r"(cinema_zoom_1 `..`).*(cinema_zoom_16)", r"\1 to \2", listed)


def _rows(profile: Profile) -> list[tuple[str, str]]:
    rows = [(key, _values(setting)) for key, setting in profile.settings.items()]
    rows += [
        (
            f"channels ({tuner.standard.upper()}{'' if index else ', the default'})",
            ", ".join(
                f"{name} {band.low} to {band.high}"
                for name, band in tuner.bands.items()
            ),
        )
        for index, tuner in enumerate(profile.tuners)
    ]
    if extra := [f"`{key}`" for key in profile.keys if key not in BASIC_KEYS]:
        rows.append(("further keys", ", ".join(extra)))
    rows.append(("settle time", f"{profile.settle:g} s"))
    return rows


def _details(model: str, profile: Profile) -> str:
    rows, like = _rows(profile), ""
    if profile.series:
        # It is a variant of the family before it.
        family = list(PROFILES)[list(PROFILES).index(model) - 1]
        rows = [row for row in rows if row not in _rows(PROFILES[family])]
        like = f"As [{family}](#{family}), but for these.\n\n"
    alike: dict[str, list[str]] = {}
    for key, values in rows:
        alike.setdefault(values, []).append(key)
    rows = [(", ".join(keys), values) for values, keys in alike.items()]
    return f"## {model}\n\n{like}{table(('Setting', 'Values'), rows)}"


def render() -> str:
    """Return the page."""
    keys = sorted({key for profile in PROFILES.values() for key in _commands(profile)})
    overview = ([key, *(_cell(p, key) for p in PROFILES.values())] for key in keys)
    return "\n".join(
        [
            _INTRODUCTION,
            table(["Setting", *PROFILES], overview),
            *(_details(model, profile) for model, profile in PROFILES.items()),
        ]
    )


def render_models() -> str:
    """Return docs/models.md, with a row for each record."""
    rows = []
    for path in RECORDS:
        download, content = load(path), json.loads(path.read_bytes())
        statuses = [outcome[0] for outcome in download.reads.values() if outcome]
        origin = content.get("rebuilt_from")
        rows.append(
            (
                path.stem,
                f"`{download.model}`",
                f"{statuses.count('OK')} answered, {statuses.count('NG')} refused",
                f"Rebuilt from the public record in {origin}"
                if origin
                else "An owner's download",
            )
        )
    return re.sub(
        r"\| Recorded set \|.*\n(\|.*\n)*",
        lambda _: table(("Recorded set", "Model", "Reads", "Source"), rows),
        MODELS_PAGE.read_text(),
    )


if __name__ == "__main__":
    PAGE.write_text(render())
    MODELS_PAGE.write_text(render_models())
