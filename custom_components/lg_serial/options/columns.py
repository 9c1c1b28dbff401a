"""Finds which columns of a pasted table can hold the number, the name and the tuner.

Nothing here picks the better of two columns. If two are possible, the owner is asked.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
import re

from ..protocol import fold
from .check import OptionError

NUMBER = r"(?:#|ch\.? ?)?(?P<number>[0-9]+(?:[-.][0-9]+)?)"
_NUMBER_CELL = re.compile(rf"'?{NUMBER}\.?", re.IGNORECASE)
# No tuner goes beyond 9999, and TVs export 0 or 65535 for "this channel has no number".
_CHANNEL_NUMBER = re.compile(r"0*[1-9][0-9]{0,3}(?:[-.][0-9]+)?")
# A service ID has no letters, or is hexadecimal: 2-2050-6940, 0x1b1c or 1:0:19:1B1C.
_SERVICE_ID = re.compile(r"[\W\d_]+|0x[0-9a-f]+|[0-9a-f]+(?:[-:._][0-9a-f]*){2,}", re.I)

# These match text that has been folded.
_KIND_OF_SERVICE = re.compile(r"(?:[ad]|[hs]d)?tv|u?hd|sd|data")
_CHANNEL = "channel|ch|kanal|canal|cha[iî]ne|kanaal|zender|sender|programm?e?|service"
NUMBER_HEADING = (
    rf"(?:{_CHANNEL})?(?:number|nummer|n[uú]m[eé]ro|num|no|nr|n°|platz|position|pos)\.?"
    rf"|{_CHANNEL}|lcn|#"
)
NAME_HEADING = (
    rf"(?:{_CHANNEL}|station)?(?:name|naam|nom|nombre)(?:de\w+)?|{_CHANNEL}|station"
)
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

    @property
    def counts_rows(self) -> bool:
        """Whether it holds about 1, 2, 3 and so on, in any order."""
        numbers = {number_in(cell) for cell in self.cells}
        counted = numbers & {str(n) for n in range(len(self.cells) + 1)}
        return len(counted) >= 0.8 * len(self.cells)


class UnclearColumnsError(OptionError):
    """A table that can be read in several ways, so that the owner has to choose."""

    def __init__(
        self, columns: list[Column], numbers: list[Column], names: list[Column]
    ) -> None:
        """Keep all columns, and those that can be the number and the name."""
        super().__init__("which_column")
        self.columns = columns
        self.numbers = numbers
        self.names = names

    def example(self) -> tuple[int, int]:
        """Return the places of two columns to show until the owner has chosen."""
        number = min(self.numbers or self.columns, key=lambda c: c.counts_rows)
        others = [column for column in self.columns if column is not number]
        return number.index, (self.names or others or self.columns)[0].index


def number_in(cell: str) -> str:
    """Return the number that a cell holds, or an empty text if it holds none."""
    match = _NUMBER_CELL.fullmatch(cell.strip())
    return match["number"] if match else ""


def tuner_word(cell: str) -> str:
    """Return a cell in the form in which tuners are looked up."""
    return fold(cell).strip(".:!()")


def number_and_name(
    columns: list[Column], tuners: Mapping[str, str]
) -> tuple[int, int]:
    """Return the places of both columns, or raise UnclearColumnsError."""
    numeric = _narrowed(
        [
            column
            for column in columns
            if column.is_mostly(number_in) and not column.is_headed(_TECHNICAL_HEADING)
        ],
        lambda c: any(_CHANNEL_NUMBER.fullmatch(number_in(cell)) for cell in c.cells),
    )
    numbers = _narrowed(numeric, lambda column: column.is_headed(NUMBER_HEADING))
    if all(column.counts_rows for column in numbers):
        # A heading such as "No." may stand over the rows' own numbers.
        numbers = numeric

    def is_kind(cell: str) -> bool:
        return tuner_word(cell) in tuners or bool(
            _KIND_OF_SERVICE.fullmatch(fold(cell))
        )

    def is_id(cell: str) -> bool:
        return bool(number_in(cell) or _SERVICE_ID.fullmatch(cell))

    names = _narrowed(
        [c for c in columns if not (c.is_mostly(is_id) or c.is_headed(_TUNER_HEADING))],
        lambda column: not column.is_mostly(is_kind),
        lambda column: column.is_headed(NAME_HEADING),
    )
    if len(numbers) != 1 or len(names) != 1:
        raise UnclearColumnsError(columns, numbers, names)
    return numbers[0].index, names[0].index


def holds_tuners(column: Column, tuners: Mapping[str, str]) -> bool:
    """Whether each of a column's cells is meant to name a tuner."""
    # "Radio" also stands beside "TV" in a column that gives the kind of service.
    return column.is_headed(_TUNER_HEADING) or column.is_mostly(
        lambda cell: tuner_word(cell) in tuners and tuner_word(cell) != "radio"
    )


def _narrowed(columns: list[Column], *tests: Callable[[Column], bool]) -> list[Column]:
    """Keep the columns that pass each test. A test that all of them fail is skipped."""
    for test in tests:
        columns = list(filter(test, columns)) or columns
    return columns
