"""Reads a pasted channel list as a table, if it is one.

The separator and the columns are found once, for the whole text. A row that does
not fit them is not guessed at.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
import csv
import re

from ..protocol import fold
from .check import OptionError
from .stored import Favourite

NUMBER = r"(?:#|ch\.? ?)?(?P<number>[0-9]+(?:[-.][0-9]+)?)"
# "1229 NDR 90,3" is a number and a name, whose comma separates nothing.
ENDS_IN_DECIMAL = re.compile(r"[0-9]+ [^,]*[0-9],[0-9]+")
# What a spreadsheet shows in place of a value, such as #DIV/0!.
SHEET_ERROR = re.compile(r"#[A-Z]+[/!?]|#{3}")

_SEPARATORS = "\t;|,"
_NUMBER_CELL = re.compile(rf"'?{NUMBER}\.?", re.IGNORECASE)
_CHANNEL = "channel|ch|kanal|canal|cha[iî]ne|kanaal|zender|sender|programm?e?|service"
# What a heading calls each column, the surest first. They match a folded cell.
_NUMBER_HEADINGS = (
    "lcn",
    rf"(?:{_CHANNEL})?(?:number|nummer|n[uú]m[eé]ro|num|no|nr|n°|platz|position|pos)\.?",
    rf"{_CHANNEL}|#",
)
_NAME_HEADINGS = (
    rf"(?:{_CHANNEL}|station)?(?:name|naam|nom|nombre)(?:de\w+)?",
    rf"{_CHANNEL}|station",
)
_HEADING = re.compile("|".join((*_NUMBER_HEADINGS, *_NAME_HEADINGS)))
_TOTALS = ("total", "sum", "summe", "gesamt", "totaal")
_HIGHEST_CHANNEL = 9999

type Row = list[str]


def read_table(
    lines: Sequence[str], tuners: Mapping[str, str]
) -> list[tuple[str, Favourite | None]] | None:
    """Return each row with its favourite, or None if this is no table."""
    tables = {sep: [_cells(line, sep) for line in lines] for sep in _SEPARATORS}

    def numbered(sep: str) -> int:
        return sum(
            _is_numbered(row) and not ENDS_IN_DECIMAL.fullmatch(line)
            for line, row in zip(lines, tables[sep], strict=True)
        )

    rows = tables[separator := max(tables, key=numbered)]
    first = next((i for i, row in enumerate(rows) if _is_numbered(row)), 0)
    # Whatever stands above a heading is a title.
    start = max((i + 1 for i in range(first) if _is_heading(rows[i])), default=0)
    if numbered(separator) * 2 <= len(rows) - start:
        return None
    width = Counter(map(len, filter(_is_numbered, rows))).most_common(1)[0][0]
    headings = [row for row in rows[:start] if len(row) > 1]
    if (columns := _columns(headings, rows[first:], width, tuners)) is None:
        return None
    found = [_favourite(row, separator, width, columns, tuners) for row in rows[start:]]
    # A sheet may write whole numbers as 97.0, and end with their sum.
    if all(item["channel"].endswith(".0") for item in found if item):
        found = [item and item | {"channel": item["channel"][:-2]} for item in found]
    if found[-1] and fold(found[-1]["name"]) in _TOTALS:
        found[-1] = None
    # A line with a quote left open is a part of a cell that has several lines.
    return [
        (line, None if line.count('"') % 2 else item)
        for line, item in zip(lines[start:], found, strict=True)
    ]


def _cells(line: str, separator: str) -> Row:
    if separator not in line or len(line) > csv.field_size_limit():
        return [line]
    # One line at a time, so that a stray quote cannot swallow the lines after it.
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _number(cell: str) -> str | None:
    match = _NUMBER_CELL.fullmatch(cell.strip())
    return match["number"] if match else None


def _is_numbered(row: Row) -> bool:
    return len(row) > 1 and any(map(_number, row))


def _is_heading(row: Row) -> bool:
    names_a_column = any(_HEADING.fullmatch(fold(cell)) for cell in row)
    return names_a_column and not any(SHEET_ERROR.search(cell) for cell in row)


def _columns(
    headings: Sequence[Row], rows: Sequence[Row], width: int, tuners: Mapping[str, str]
) -> tuple[int, int] | None:
    """Return the columns of the number and of the name."""
    full = [row for row in rows if len(row) == width]
    cells = [[row[index].strip() for row in full] for index in range(width)]
    numeric = [
        i
        for i in range(width)
        if 2 * sum(map(bool, map(_number, cells[i]))) > len(full)
    ]

    def headed(patterns: Sequence[str], among: Sequence[int]) -> int | None:
        for pattern in patterns:
            for index in among:
                parts = [fold(row[index]) for row in headings if index < len(row)]
                if any(re.fullmatch(pattern, p) for p in (*parts, "".join(parts))):
                    return index
        return None

    def could_be_channels(index: int) -> bool:
        numbers = {n for n in map(_number, cells[index]) if n}
        low = (
            n for n in numbers if int(re.split("[-.]", n)[0][:9]) <= _HIGHEST_CHANNEL
        )
        return 2 * len([*low]) > len(full)

    if (number := headed(_NUMBER_HEADINGS, numeric)) is None:
        likely = list(filter(could_be_channels, numeric)) or numeric
        if len(likely) > 1 and len(numeric) < width:
            raise OptionError("which_column")
        if len(likely) != 1:
            return None
        number = likely[0]
    others = [index for index in range(width) if index != number]
    if (name := headed(_NAME_HEADINGS, others)) is None:
        # Names differ from row to row, where kinds and tuners repeat.
        name = max(
            others,
            key=lambda i: (
                i not in numeric,
                len({fold(cell) for cell in cells[i]} - {"", *tuners}),
            ),
        )
    return number, name


def _favourite(
    row: Row,
    separator: str,
    width: int,
    columns: tuple[int, int],
    tuners: Mapping[str, str],
) -> Favourite | None:
    number, name = columns
    others = (fold(cell) for index, cell in enumerate(row) if index not in columns)
    tuner = next((tuners[cell] for cell in others if cell in tuners), None)
    # A comma that was not quoted is part of the name, if there is only that to be in.
    spare = len(row) - width - (tuner is not None and fold(row[-1]) in tuners)
    if separator == "," and spare > 0 and any(map(str.strip, row[width:])):
        if width > 2 or (name and any(map(_number, row[2:]))):
            return None
        row = [
            *row[:name],
            ", ".join(row[name : name + spare + 1]),
            *row[name + spare + 1 :],
        ]
    if len(row) <= max(columns) or not (channel := _number(row[number])):
        return None
    item = Favourite(name=row[name].strip(), channel=channel)
    if tuner:
        item["tuner"] = tuner
    return item
