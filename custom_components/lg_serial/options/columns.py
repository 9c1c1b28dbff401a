"""Finds which columns of a pasted table can hold the number, the name and the tuner.

Nothing here picks the better of two columns. If two are possible, the owner is asked.
"""

from collections.abc import Callable, Container, Sequence
from dataclasses import dataclass
from itertools import pairwise
import re

from ..protocol import fold
from .check import OptionError

NUMBER = r"(?:#|ch\.? ?)?(?P<number>[0-9]+(?:[-.][0-9]+)?)"
_NUMBER_CELL = re.compile(rf"'?{NUMBER}\.?", re.IGNORECASE)
# No tuner goes beyond 9999, and TVs export 0 or 65535 for "this channel has no number".
_CHANNEL_NUMBER = re.compile(r"0*[1-9][0-9]{0,3}(?:[-.][0-9]+)?")
# A service ID has no letters, or is hexadecimal: 2-2050-6940, 0x1b1c or 1:0:19:1B1C.
_SERVICE_ID = re.compile(r"(?i)[\W\d]+|0x[0-9a-f]+|[0-9a-f]+(?:[-:._][0-9a-f]*){2,}")

# The patterns below match text in lower case and without spaces, as `fold` makes it.
_KIND_OF_SERVICE = re.compile(r"(?:[ad]|[hs]d)?tv|u?hd|sd|data")
_CHANNEL = "channel|ch|kanal|canal|cha[iî]ne|kanaal|zender|sender|programm?e?|service"
_NO = r"number|nummer|n[uú]m[eé]ro|num|no|nr|n°|platz|position|pos"
_NAME = "name|naam|nom|nombre"
NUMBER_HEADING = rf"(?:{_CHANNEL})?(?:{_NO})\.?|{_CHANNEL}|.*lcn|virtual.*|#"
NAME_HEADING = rf"(?:{_CHANNEL}|station)?(?:{_NAME})(?:de\w+)?|{_CHANNEL}|station"
_TUNER_HEADING = "tuner|sintonizador"
_TECHNICAL_HEADING = r"(?:s|service|ts|on|[av]?p)id|fr[eé][qc]u.*"


@dataclass(frozen=True)
class Column:
    """One column: its place from 0, its headings, and its cells that are not empty."""

    index: int
    headings: Sequence[str]
    cells: Sequence[str]

    def is_headed(self, pattern: str) -> bool:
        """Whether a heading matches, alone or joined with the one above it."""
        parts = (*self.headings, "".join(self.headings))
        return any(re.fullmatch(pattern, fold(part)) for part in parts)

    def is_mostly(self, test: Callable[[str], object]) -> bool:
        """Whether more than half of the cells pass a test."""
        return 2 * sum(bool(test(cell)) for cell in self.cells) > len(self.cells)

    def counts_rows(self) -> bool:
        """Whether the cells may be the numbers of the rows themselves.

        Those are mostly 1, 2, 3 and so on, in any order. On a later page of a list they
        start higher, and go up by one in each row.
        """
        found = (number_in(cell).removesuffix(".0") for cell in self.cells)
        numbers = [int(number) for number in found if number.isdigit()]
        steps = {after - before for before, after in pairwise(numbers)}
        low = sum(number <= len(self.cells) for number in numbers)
        return steps == {1} or 2 * low > len(self.cells)

    def holds_tuners(self, tuners: Container[str]) -> bool:
        """Whether each cell is meant to name a tuner."""
        # "Radio" also stands beside "TV" in a column that gives the kind of service.
        named = self.is_mostly(lambda cell: "radio" != word_in(cell) in tuners)
        return named or self.is_headed(_TUNER_HEADING)


@dataclass
class UnclearColumnsError(OptionError):
    """A table can be read in several ways, so the owner has to choose its columns.

    `numbers` and `names` are those of its `columns` that can be the number or the name.
    """

    columns: list[Column]
    numbers: list[Column]
    names: list[Column]

    def __post_init__(self) -> None:
        """Give the error its message."""
        super().__init__("which_column")

    def example(self) -> tuple[int, int]:
        """Return the places of two columns to show until the owner has chosen."""
        number = min(self.numbers or self.columns, key=Column.counts_rows)
        return number.index, (self.names or self.columns)[0].index


def number_in(cell: str) -> str:
    """Return the number that a cell holds, or an empty text if it holds none."""
    return match["number"] if (match := _NUMBER_CELL.fullmatch(cell.strip())) else ""


def word_in(cell: str) -> str:
    """Return a cell in the form in which tuners are looked up."""
    return fold(cell).strip(".:!()")


def find(columns: list[Column], tuners: Container[str]) -> tuple[int, int]:
    """Return the places of both columns, or raise UnclearColumnsError."""
    plain = [column for column in columns if not column.is_headed(_TECHNICAL_HEADING)]
    numeric = [column for column in plain if column.is_mostly(number_in)]
    possible = list(filter(_has_channel_numbers, numeric)) or numeric
    numbers = _by_heading(plain, possible, NUMBER_HEADING)
    if len(possible) > 1 and all(column.counts_rows() for column in numbers):
        # A heading such as "No." may stand over the rows' own numbers.
        numbers = possible

    def is_no_name(cell: str) -> object:
        word = word_in(cell)
        is_kind = word in tuners or _KIND_OF_SERVICE.fullmatch(word)
        return is_kind or number_in(cell) or _SERVICE_ID.fullmatch(cell)

    texts = [c for c in plain if c.cells and not c.is_mostly(is_no_name)]
    names = _by_heading(plain, texts, NAME_HEADING)
    if len(numbers) != 1 or len(names) != 1:
        raise UnclearColumnsError(columns, numbers, names)
    return numbers[0].index, names[0].index


def _has_channel_numbers(column: Column) -> bool:
    return any(_CHANNEL_NUMBER.fullmatch(number_in(cell)) for cell in column.cells)


def _by_heading(every: list[Column], fit: list[Column], heading: str) -> list[Column]:
    """Return those of the columns with fitting cells that also have the heading.

    If there are none, return each column that has either. For example, if "Name" stands
    over numbers and "Notes" over words, both are returned, so that the owner is asked.
    """
    if both := [column for column in fit if column.is_headed(heading)]:
        return both
    # "Channel" can stand over the number or the name, so it says nothing by itself.
    headed = [c for c in every if c.is_headed(heading) and not c.is_headed(_CHANNEL)]
    return fit + headed
