"""Commands that a user types: their syntax, and which of them do lasting harm."""

import re

from ..codec import READ
from ..errors import InputError, Reason
from .commands import KEY_COMMAND, TUNE_COMMAND
from .keys import UNSAFE_CODES

_MAX_BYTES = 16
_WORD = re.compile(r"(?:0x)?([0-9a-f]|(?:[0-9a-f]{2})+)", re.ASCII | re.IGNORECASE)

# FF is no documented read for these. To dd it may mean a 15 x 15 video wall.
_NOT_READABLE = frozenset({"dd", "ju", "jv", "mb", "xt", "xv", TUNE_COMMAND})


def parse_command(typed: str) -> str:
    """Return a command's two letters."""
    if not re.fullmatch("[A-Za-z]{2}", command := typed.strip()):
        raise InputError(Reason.BAD_COMMAND, command=typed)
    return command.lower()


def parse_data(typed: str) -> bytes:
    """Return the bytes of hexadecimal text such as `1e`, `00 1E` or `0x1e`."""
    words = [_WORD.fullmatch(word) for word in re.split("[ ,]+", typed.strip())]
    data = b"".join(bytes.fromhex(word[1].zfill(2)) for word in words if word)
    if not all(words) or len(data) > _MAX_BYTES:
        raise InputError(Reason.BAD_DATA, data=typed, limit=_MAX_BYTES)
    return data


def parse_input_code(typed: str) -> bytes:
    """Return the one byte that selects an input."""
    if len(code := parse_data(typed)) != 1 or code == READ:
        raise InputError(Reason.BAD_VALUE, value=typed)
    return code


def is_unsafe(command: str, data: bytes) -> bool:
    """Whether a command may open a service menu, or change the set for good."""
    if command == KEY_COMMAND:
        return not UNSAFE_CODES.isdisjoint(data)
    if command in _NOT_READABLE:
        return data.startswith(READ) or data.endswith(READ)
    if command == "jx":  # reads the Set ID, but any other data changes it
        return data != READ
    # fk is a reset. The undocumented a-series has changed a set's inputs in a
    # way that outlived a factory reset.
    return command == "fk" or command.startswith("a")
