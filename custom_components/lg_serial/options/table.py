"""Reads a pasted channel list as a table, if it is one.

The separator and the columns are found once, for the whole text. A row that does
not fit them gives no favourite, and the form names it.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
import csv
import re

from ..protocol import fold
from .columns import NAME_HEADING, NUMBER_HEADING, Column, find, number_in, word_in
from .stored import Favourite

# "1229 NDR 90,3" is a number and a name, and its comma does not separate two cells.
ENDS_IN_DECIMAL = re.compile(r"[0-9]+ [^,]*[0-9],[0-9]+")
# What a spreadsheet shows in place of a value, such as #DIV/0!.
SHEET_ERROR = re.compile(r"#[A-Z]+[/!?]|#{3}")
# A longer line is not read at all, which bounds the work for each line.
_LONGEST_ROW = 4000

_SEPARATORS = "\t;|,"
_HEADING = re.compile(f"{NUMBER_HEADING}|{NAME_HEADING}")
_HEADING_ROWS = 2
_TOTALS = ("total", "sum", "summe", "gesamt", "totaal")

type Row = list[str]
# The places, from 0, of the number's and the name's column.
type Places = tuple[int, int]
# Each tuner, by each of its names.
type Tuners = Mapping[str, str]
# Each line of a text, with its favourite if it can be read.
type Lines = list[tuple[str, Favourite | None]]


def read_table(
    lines: Sequence[str], tuners: Tuners, chosen: Places | None = None
) -> Lines | None:
    """Return each row with its favourite, or None if the lines are not a table.

    `chosen` gives the places of the number's and the name's column. Without it, a
    table that can be read in several ways raises UnclearColumnsError.
    """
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
    headings = [row for row in rows[:start] if len(row) > 1][-_HEADING_ROWS:]
    full = [row for row in rows[first:] if len(row) == width]
    every = (Column(i, _texts(headings, i), _texts(full, i)) for i in range(width))
    columns = [column for column in every if column.headings or column.cells]
    if not any(column.is_mostly(number_in) for column in columns):
        # Typed lines such as "BBC One, 1" and "3, ITV" have commas, but no columns.
        return None
    chosen = chosen or find(columns, tuners)
    of_tuners = {c.index for c in columns if c.holds_tuners(tuners)} - {*chosen}

    def read(row: Row) -> Favourite | None:
        words = {word_in(cell) for i, cell in enumerate(row) if i in of_tuners} - {""}
        is_known = words <= tuners.keys()
        return _favourite(row, separator, width, chosen, tuners) if is_known else None

    found = [read(row) for row in rows[start:]]
    # A sheet may write whole numbers as 97.0, and end with their sum.
    if all(item["channel"].endswith(".0") for item in found if item):
        found = [item and item | {"channel": item["channel"][:-2]} for item in found]
    if found[-1] and fold(found[-1]["name"]) in _TOTALS:
        found[-1] = None
    # A line with a quote left open is a part of a cell that has several lines.
    pairs = zip(lines[start:], found, strict=True)
    return [(line, None if line.count('"') % 2 else item) for line, item in pairs]


def _cells(line: str, separator: str) -> Row:
    if separator not in line or len(line) > _LONGEST_ROW:
        return [line]
    # One line at a time, so that a stray quote cannot swallow the lines after it.
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _texts(rows: Sequence[Row], index: int) -> list[str]:
    """Return the cells of one column that are not empty."""
    return [cell for row in rows if index < len(row) and (cell := row[index].strip())]


def _is_numbered(row: Row) -> bool:
    return len(row) > 1 and any(map(number_in, row))


def _is_heading(row: Row) -> bool:
    names_a_column = any(_HEADING.fullmatch(fold(cell)) for cell in row)
    return names_a_column and not any(SHEET_ERROR.search(cell) for cell in row)


def _tuner(cells: Row, tuners: Tuners) -> str | None:
    """Return the tuner that cells name. "Cable" beside "Radio" means cable radio."""
    words = [word for word in map(word_in, cells) if word in tuners]
    band = next((tuners[word] for word in words if word != "radio"), None)
    return tuners.get(fold(f"{band or ''} radio"), band) if "radio" in words else band


def _favourite(
    row: Row, separator: str, width: int, columns: Places, tuners: Tuners
) -> Favourite | None:
    number, name = columns
    tuner = _tuner([cell for i, cell in enumerate(row) if i not in columns], tuners)
    # In a table of two columns, a further comma can only be a part of the name.
    spare = len(row) - width - (tuner is not None and word_in(row[-1]) in tuners)
    if separator == "," and spare > 0 and any(map(str.strip, row[width:])):
        if width > 2 or (name and any(map(number_in, row[2:]))):
            return None
        end = name + spare + 1
        row = [*row[:name], ", ".join(row[name:end]), *row[end:]]
    if len(row) <= max(columns) or not (channel := number_in(row[number])):
        return None
    item = Favourite(name=row[name].strip(), channel=channel)
    if tuner:
        item["tuner"] = tuner
    return None if SHEET_ERROR.search(item["name"]) else item
