"""Adds favourites to a set's list, from a pasted text or from another set."""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from ..protocol import Profile, fold
from .check import MAX_FAVOURITES, OptionError, checked_favourite
from .stored import Favourite, Options
from .table import Lines, Tuners

# What channel lists call the tuners, besides our own names for them.
_OTHER_NAMES = {
    **dict.fromkeys(("antenna", "terrestrial", "dvbt", "dvbt2"), "aerial"),
    **dict.fromkeys(("dvbs", "dvbs2"), "satellite"),
    "dvbc": "cable",
    "aerialradio": "radio",
}

# The favourites that a set can take, and the lines that it cannot.
type Sorted = tuple[list[Favourite], list[str]]


def tuner_names(labels: Mapping[str, str], usual: str) -> Tuners:
    """Return each tuner by each of its names. `labels` has a label for each tuner."""
    names = {fold(name): band for band in labels for name in (band, labels[band])}
    # "Radio" by itself means the radio list of the set's usual tuner.
    kind = usual.removeprefix("analogue_").removesuffix("_radio")
    return _OTHER_NAMES | names | {"radio": names.get(f"{kind}radio", "radio")}


def usable(lines: Lines, profile: Profile, band: str) -> Sorted:
    """Return the favourites that a set can take, and the lines that it cannot."""

    def place(item: Favourite) -> tuple[str, str]:
        return item["channel"], item.get("tuner", band)

    favourites: dict[str, Favourite] = {}
    unusable = []
    for line, found in lines:
        if found:
            with suppress(OptionError):
                item = checked_favourite(found, profile, band)
                # A name that the text repeats keeps its first number.
                first = favourites.setdefault(fold(item["name"]), item)
                if place(first) == place(item):
                    continue
        unusable.append(line)
    return list(favourites.values()), unusable


def merged(present: Iterable[Favourite], new: Iterable[Favourite]) -> list[Favourite]:
    """Return both lists as one. A new favourite replaces one of the same name."""
    return list({fold(item["name"]): item for item in (*present, *new)}.values())


def shared(source: Options, target: Options, model: str) -> Sorted:
    """Return another set's list with ours added, and the names that it cannot take."""
    band = target.band(profile := target.profile(model))
    offered = source.favourites
    if band != source.tuner:
        # A number means the same channel only on the same tuner.
        offered = [f | {"tuner": f.get("tuner", source.tuner)} for f in offered]
    taken, missed = usable([(f["name"], f) for f in offered], profile, band)
    both = merged(target.favourites, taken)
    most = max(MAX_FAVOURITES, len(target.favourites))
    return both[:most], missed + [f["name"] for f in both[most:]]
