"""Reads favourites as people type them, or copy them from a sheet or a web page."""

from collections import Counter
from collections.abc import Sequence
import re
import unicodedata

from ..protocol import fold
from .check import MAX_FAVOURITES, MAX_NAME, OptionError
from .columns import NUMBER
from .stored import Favourite
from .table import ENDS_IN_DECIMAL, SHEET_ERROR, Lines, Places, Tuners, read_table

_MAX_LINE = 2 * MAX_NAME
# A text may have this many lines of titles and headings besides its favourites.
_MOST_HEADINGS = 5
# The most words in a tuner's name, in any language.
_TUNER_WORDS = 4
_CELL = r" ?[\t;|,][\t;|, ]*+"
_MARK = r"(?: ?[:=] ?| - )"
_CUT = re.compile(rf"{_CELL}|{_MARK}| \(?")
# A line can set its number apart as a cell, with a mark such as a colon, or with only a
# space. Each of these forms has a pattern for the number first, and one for it last.
_FORMS = [
    tuple(re.compile(pattern, re.IGNORECASE) for pattern in pair)
    for pair in (
        (rf"{NUMBER}\.?{_CELL}(?P<name>.+)", rf"(?P<name>.+?){_CELL}{NUMBER}"),
        (
            rf"{NUMBER}(?:{_MARK}|\) ?|\. )(?P<name>.+)",
            rf"(?P<name>.+?)(?:{_MARK}| ?\(){NUMBER}\)?",
        ),
        (rf"{NUMBER} (?![,:=-] )(?P<name>.+)", rf"(?P<name>.*?[^,:=-]) {NUMBER}"),
    )
]
_BY_SPACE = len(_FORMS) - 1
# "1. Sky Cinema - 301" has two numbers, and either of them may be the channel.
_LIST_ITEM = re.compile(rf"([0-9]+)[.)] (.+?)(?: - |[:,] | \(){NUMBER}\)?")
# These words name a tuner, but also end the names of stations.
_ALSO_IN_NAMES = ("radio", "antenna", "terrestrial")
# A line with no number is a heading if it has one of these words. "Channel" counts only
# at the start, because "Discovery Channel" is a name whose number is missing.
_HEADING = re.compile(
    r"\b(name|naam|nom|nombre|number|nummer|n[uú]m[eé]ro|no|nr|lcn|list|channels"
    r"|favou?rit\w*|favori\w*|sender\w*|kan[aä]le|canales|chaînes|zenders)\b"
    r"|^(channel|kanal|canal|chaîne|zender)\b(?! \w)|^#|:$",
    re.IGNORECASE,
)
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2013\u2014\u2212", "-"))
# Persian and Indic names need these between their letters. Elsewhere they are dropped.
# The pattern tries each run of them only from its start, or a long run would be slow.
_JOINERS = "\u200c\u200d"
_STRAY_JOINER = re.compile(
    rf"(?<![^\x00-\x7f])[{_JOINERS}]+|(?<![{_JOINERS}])[{_JOINERS}]++(?![^\x00-\x7f])"
)

# A line's possible readings, by the form and by where the number is: 0 first, 1 last.
type _Readings = dict[tuple[int, int], Favourite]


def read_lines(text: str, tuners: Tuners, chosen: Places | None = None) -> Lines:
    """Return each line but the headings, with its favourite if it can be read.

    A table that can be read in several ways raises UnclearColumnsError, unless the
    owner has `chosen` its columns.
    """
    if len(text) > MAX_FAVOURITES * _MAX_LINE:
        raise OptionError("text_too_long")
    typed = [line for line in text.splitlines() if any(map(str.isalnum, line))]
    if len(typed) > MAX_FAVOURITES + _MOST_HEADINGS:
        raise OptionError("too_many_favourites", str(len(typed)))
    # Excel puts a line such as "sep=;" at the top.
    lines = [n for n in map(_tidy, typed) if not re.fullmatch(r"\W*sep=\W*", n)]
    if not (rows := read_table([*map(_as_row, lines)], tuners, chosen)):
        rows = _read_free_text(lines, tuners)
    elif not re.search(_CELL, rows[0][0]) and _is_heading(rows[0][0]):
        # This table has a title and no heading.
        del rows[0]
    # One channel may have the number 0. If several do, it means "no number".
    zeros = [line for line, item in rows if item and item["channel"] == "0"]
    blanks = set(zeros) if len(zeros) > 1 else ()
    return [(line, None if line in blanks else item) for line, item in rows]


def parse_favourites(text: str, tuners: Tuners) -> list[Favourite]:
    """Return the favourites in a text, all of whose lines must be readable."""
    found = read_lines(text, tuners)
    for line, item in found:
        if item is None:
            raise OptionError("unreadable_line", line)
    return [item for _, item in found if item]


def _tidy(line: str) -> str:
    if not line.isascii():
        line = unicodedata.normalize("NFC", line).translate(_DASHES)
        kept = (c for c in line if unicodedata.category(c) != "Cf" or c in _JOINERS)
        line = _STRAY_JOINER.sub("", "".join(kept))
    return re.sub(r"^[-*\u2022] ", "", re.sub(r"[^\S\t]+", " ", line).strip(" "))


def _as_row(line: str) -> str:
    """Give an item of a numbered list three cells, if it ends in a number too."""
    return "\t".join(item.groups()) if (item := _LIST_ITEM.fullmatch(line)) else line


def _read_free_text(lines: Sequence[str], tuners: Tuners) -> Lines:
    bare = (line.replace('"', "").strip("\t;|, ") for line in lines)
    found = [_read(line, tuners) if len(line) <= _MAX_LINE else {} for line in bare]
    first = next((index for index, readings in enumerate(found) if readings), 0)
    start = max((i + 1 for i in range(first) if _is_heading(lines[i])), default=0)
    # "5 USA 21" can be channel 5 or channel 21. It is read as most lines are.
    votes = Counter(way for readings in found for way in readings)
    ends = Counter(end for readings in found for end in {end for _, end in readings})

    def best(readings: _Readings) -> Favourite | None:
        if not readings:
            return None
        form, end = max(readings, key=lambda way: votes[way])
        # Among lines that start with a number, "Channel 4" is a name with no number.
        is_odd = form == _BY_SPACE and ends[1 - end] > 2 * ends[end]
        is_odd &= all(end == other for _, other in readings)
        return None if is_odd else readings[form, end]

    return [(lines[i], best(found[i])) for i in range(start, len(lines))]


def _is_heading(line: str) -> bool:
    return bool(_HEADING.search(line[:_MAX_LINE])) and not SHEET_ERROR.search(line)


def _read(line: str, tuners: Tuners) -> _Readings:
    for cut in [*_CUT.finditer(line)][-_TUNER_WORDS:] if tuners else ():
        word = fold(line[cut.end() :].rstrip(")"))
        if word in tuners and (found := _read(line[: cut.start()], {})):
            for reading in found.values():
                reading["tuner"] = tuners[word]
            if word in _ALSO_IN_NAMES and cut[0] == " ":
                # In "44 L1 Radio" the word ends the name. It is a tuner only after the
                # number, as in "Jazz 701 radio".
                return _read(line, {}) | {w: r for w, r in found.items() if w[1]}
            return found
    return {
        (form, end): Favourite(name=match["name"], channel=match["number"])
        for form, patterns in enumerate(_FORMS)
        for end, pattern in enumerate(patterns)
        if (form or not ENDS_IN_DECIMAL.fullmatch(line))
        and (match := pattern.fullmatch(line))
        # A name with a separator in it holds a further column, so it is not accepted.
        and not re.search(r"[\t;|]|:.*:", match["name"])
        and not SHEET_ERROR.search(match["name"])
    }
