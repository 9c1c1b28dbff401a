"""The dashboard of the demo and of docs/dashboard.md, from built-in cards."""

import re
from typing import Any

import yaml

from .package import ROOT

PAGE = ROOT / "docs" / "dashboard.md"
# The page's example has what every TV has.
EXAMPLE = [
    "media_player.lg_tv",
    "remote.lg_tv",
    "switch.lg_tv_screen",
    "select.lg_tv_aspect_ratio",
    *(
        f"number.lg_tv_{key}"
        for key in ("brightness", "colour", "contrast", "sharpness")
    ),
]

type Card = dict[str, Any]

# Rows of key names with their icons.
_REMOTE = (
    {"power": "power", "input": "import", "mute": "volume-off"},
    {"menu": "cog", "up": "chevron-up", "info": "information-outline"},
    {"left": "chevron-left", "ok": "circle-outline", "right": "chevron-right"},
    {"back": "arrow-u-left-top", "down": "chevron-down", "exit": "close"},
    {"volume_up": "volume-plus", "play": "play", "channel_up": "arrow-up-bold"},
    {
        "volume_down": "volume-minus",
        "pause": "pause",
        "channel_down": "arrow-down-bold",
    },
)


def _key(remote: str, key: str, icon: str) -> Card:
    press = {"perform_action": "remote.send_command", "data": {"command": key}}
    action = {"perform_action": "remote.toggle"} if key == "power" else press
    return {
        "type": "button",
        "name": "OK" if key == "ok" else key.replace("_", " ").capitalize(),
        "icon": f"mdi:{icon}",
        "grid_options": {"columns": 4, "rows": 2},
        "tap_action": {"action": "perform-action", "target": {"entity_id": remote}}
        | action,
    }


def _section(heading: str, *cards: Card) -> Card:
    return {"type": "grid", "cards": [{"type": "heading", "heading": heading}, *cards]}


def _list(entity_ids: list[str]) -> Card:
    rows = [
        {"entity": entity_id, "name": {"type": "entity"}} for entity_id in entity_ids
    ]
    return {"type": "entities", "entities": rows}


def build(entity_ids: list[str]) -> Card:
    """Return the dashboard for one set's entities."""

    def of(*domains: str) -> list[str]:
        return [e for d in domains for e in sorted(entity_ids) if e.startswith(f"{d}.")]

    [player], remotes = of("media_player"), of("remote")
    tile = {
        "type": "tile",
        "entity": player,
        "state_content": ["state", "source"],
        "grid_options": {"columns": 12},
        "features": [
            {"type": "media-player-volume-slider"},
            {"type": "media-player-source"},
        ],
    }
    keys = (
        _key(remote, key, icon)
        for remote in remotes
        for row in _REMOTE
        for key, icon in row.items()
    )
    sections = [
        _section("TV", tile, _list(of("switch", "select", "sensor", "binary_sensor"))),
        _section("Remote", *keys),
        _section("Picture and sound", _list(of("number"))),
    ]
    return {"views": [{"title": "LG Serial", "type": "sections", "sections": sections}]}


def render() -> str:
    """Return the page, with its YAML as the demo would have it."""
    dashboard = build(EXAMPLE)
    sections = dashboard["views"][0]["sections"]
    # A line for each card keeps the page short.
    lines = ["views:", "  - title: LG Serial", "    type: sections", "    sections:"]
    for section in sections:
        lines += ["      - type: grid", "        cards:"]
        lines += [
            "          - "
            + yaml.safe_dump(
                card, default_flow_style=True, sort_keys=False, width=999
            ).strip()
            for card in section["cards"]
        ]
    block = "```yaml\n" + "\n".join(lines) + "\n```"
    return re.sub(r"```yaml\n.*?```", block, PAGE.read_text(), flags=re.DOTALL)


if __name__ == "__main__":
    PAGE.write_text(render())
