"""Reads favourites as people type them, or copy them from a sheet or a web page."""

from collections import Counter
from collections.abc import Mapping
import re
from typing import NamedTuple
import unicodedata

from ..protocol import fold
from .check import MAX_FAVOURITES, MAX_NAME, OptionError
from .stored import Favourite

_MAX_LINE = 2 * MAX_NAME
_NUMBER = r"(?:#|ch\.? ?)?(?P<number>[0-9]+(?:[-.][0-9]+)?)"
_CELL = r" ?[\t;|,][\t;|, ]*"
_MARK = r"(?: ?[:=] ?| - )"
# From the surest way of setting a number apart to the least sure: a line is read in
# the first that fits. Each has a pattern for the number first, and one for it last.
_FORMS = [
    tuple(re.compile(pattern, re.IGNORECASE) for pattern in pair)
    for pair in (
        (rf"{_NUMBER}\.?{_CELL}(?P<name>.+)", rf"(?P<name>.+?){_CELL}{_NUMBER}"),
        (
            rf"{_NUMBER}(?:{_MARK}|\) ?|\. )(?P<name>.+)",
            rf"(?P<name>.+?)(?:{_MARK}| ?\(){_NUMBER}\)?",
        ),
        (rf"{_NUMBER} (?P<name>.+)", rf"(?P<name>.+?) {_NUMBER}"),
    )
]
# Only a heading has one of these and no number. A lone "channel" may end a name.
_HEADING = re.compile(
    r"\b(name|naam|nom|nombre|number|nummer|n[uú]m[eé]ro|no|nr|lcn|list|channels"
    r"|favou?rit\w*|favori\w*|sender\w*|kan[aä]le|canales|chaînes|zenders)\b"
    r"|^(channel|kanal|canal|chaîne|zender)\b(?! \w)|^#|:$",
    re.IGNORECASE,
)
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-"))


class _Line(NamedTuple):
    form: int
    # By which end the number is at: 0 is first.
    readings: dict[int, Favourite]


def parse_favourites(text: str, tuners: Mapping[str, str]) -> list[Favourite]:
    """Return the favourites in a text. `tuners` gives a tuner by each of its names."""
    if len(text) > MAX_FAVOURITES * _MAX_LINE:
        raise OptionError("text_too_long")
    typed = [line for line in text.splitlines() if any(map(str.isalnum, line))]
    if len(typed) > MAX_FAVOURITES + 1:
        raise OptionError("too_many_favourites", str(len(typed)))
    lines: list[_Line] = []
    for index, line in enumerate(map(_tidy, typed), 1):
        if found := len(line) <= _MAX_LINE and _read(line, tuners):
            lines.append(found)
        elif lines or index == len(typed) or not _HEADING.search(line[:_MAX_LINE]):
            raise OptionError("unreadable_line", line[:60].replace("\t", " "))
    # "5 USA 21" can be read both ways. The other lines of its form decide.
    votes = Counter((form, *ends) for form, ends in lines if len(ends) == 1)
    return [
        readings[max(readings, key=lambda end: votes[form, end])]
        for form, readings in lines
    ]


def _tidy(line: str) -> str:
    line = "".join(c for c in line if unicodedata.category(c) != "Cf")
    line = re.sub(r"[^\S\t]+", " ", line.translate(_DASHES).replace('"', ""))
    return re.sub(r"^[-*\u2022] ", "", line.strip("\t;|, "))


def _read(line: str, tuners: Mapping[str, str]) -> _Line | None:
    for cut in re.finditer(rf"{_CELL}|{_MARK}| \(?", line):
        word = line[cut.end() :].rstrip(")")
        # "BBC Radio" is a name. After a number, or set apart, the word is a tuner.
        in_name = cut[0] == " " and line[cut.start() - 1].isalpha()
        tuner = None if in_name and fold(word) == "radio" else tuners.get(fold(word))
        if tuner and (found := _read(line[: cut.start()], {})):
            for reading in found.readings.values():
                reading["tuner"] = tuner
            return found
    for form, patterns in enumerate(_FORMS):
        readings = {
            end: Favourite(name=match["name"], channel=match["number"])
            for end, pattern in enumerate(patterns)
            # A further column would be part of the name.
            if (match := pattern.fullmatch(line))
            and not re.search(r"[\t;|]", match["name"])
        }
        if readings:
            return _Line(form, readings)
    return None
