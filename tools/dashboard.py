"""The demo's dashboard: the remote card, and the set's other entities beside it."""

from typing import Any


def build(device_id: str, entity_ids: list[str]) -> dict[str, Any]:
    """Return the dashboard for one set."""

    def listed(*domains: str) -> dict[str, Any]:
        rows = [
            {"entity": entity_id, "name": {"type": "entity"}}
            for domain in domains
            for entity_id in sorted(entity_ids)
            if entity_id.startswith(f"{domain}.")
        ]
        return {"type": "entities", "entities": rows}

    cards = (
        {"type": "custom:lg-serial-remote", "device": device_id},
        listed("number"),
        listed("switch", "select", "sensor", "binary_sensor"),
    )
    sections = [{"type": "grid", "cards": [card]} for card in cards]
    return {"views": [{"title": "LG Serial", "type": "sections", "sections": sections}]}
