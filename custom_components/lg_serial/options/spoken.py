"""Compares a name with what speech-to-text makes of it."""

from enum import IntEnum, auto
from functools import lru_cache
from itertools import accumulate
import re
import unicodedata

from ..protocol import fold

# How signs are said in English, German, Spanish, French and Dutch, without accents.
_SIGNS = {
    **dict.fromkeys(("+", "mas"), "plus"),
    **dict.fromkeys(("&", "und", "y", "et", "en"), "and"),
    **dict.fromkeys(("dot", "punkt", "punto", "point", "punt"), ""),
}
_WORD = re.compile(r"[^\W\d_]+|\d+|[+&]")


class Likeness(IntEnum):
    """How well a name fits what was said. The smallest fits best."""

    AS_WRITTEN = auto()
    AS_SAID = auto()
    BUT_FOR_SIGNS = auto()
    WHOLE_WORDS = auto()
    PART_OF_A_WORD = auto()


def likeness(name: str, said: str) -> Likeness | None:
    """Return how well a name fits, if it does at all."""
    if fold(name) == fold(said):
        return Likeness.AS_WRITTEN
    found = []
    for ours, theirs, if_equal in zip(
        _words(name),
        _words(said),
        (Likeness.AS_SAID, Likeness.BUT_FOR_SIGNS),
        strict=True,
    ):
        whole, wanted = "".join(ours), "".join(theirs)
        if not wanted or wanted not in whole:
            continue
        edges = {0, *accumulate(map(len, ours))}
        is_words = any(
            whole.startswith(wanted, e) and e + len(wanted) in edges for e in edges
        )
        inside = Likeness.WHOLE_WORDS if is_words else Likeness.PART_OF_A_WORD
        found.append(if_equal if wanted == whole else inside)
    return min(found, default=None)


@lru_cache(maxsize=4096)
def _words(text: str) -> tuple[list[str], list[str]]:
    """Return the words with each sign spelled one way, and with no signs."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("œ", "oe"))
    words = _WORD.findall("".join(c for c in letters if not unicodedata.combining(c)))
    return [_SIGNS.get(w, w) for w in words], [w for w in words if w.isalnum()]
