"""What the browser tests look for behind the page."""

import re

from tools.instance import wait_for

PLAYER = "media_player.lg_tv"


def attribute(home, name):
    return home.api(f"states/{PLAYER}")["attributes"].get(name)


def arrives(tv, pattern):
    wait_for(
        lambda: any(re.fullmatch(pattern, frame) for frame in tv.received()),
        pattern,
        30,
    )


def complaints(log, *also_expected):
    """Return the log's entries about us, or about blocking or deprecated calls."""
    entries = re.split(r"^(?=\d{4}-\d\d-\d\d )", log, flags=re.MULTILINE)
    expected = ("We found a custom integration", "refused the command", *also_expected)
    # The environment's own path, which is in every traceback, has "/lg_serial/" in it.
    ours = r"(?<!/)lg_serial|custom_components|serialx|LG.TV|blocking call|deprecat"
    return [
        entry
        for entry in entries
        if re.search(ours, entry, re.IGNORECASE)
        and not any(text in entry for text in expected)
    ]
