"""Commands that a user types: their syntax, and which of them do lasting harm."""

import re

from ..codec import READ
from ..errors import InputError, Reason
from .commands import KEY_COMMAND
from .keys import UNSAFE_CODES
from .profile import Profile

_MAX_BYTES = 16
_WORD = re.compile(r"(?:0x)?([0-9a-f]|(?:[0-9a-f]{2})+)", re.ASCII | re.IGNORECASE)

# Both patterns match a command, a space, and its data with no spaces, as in `sn 0cff`.
_READS = re.compile(
    r"""
      (k[a-z]|x[buy]|j[mnopqx]|m[gin]|d[ijlnpvwxyz]|f[ghjvwyz]|t[opr]|s[xyz])\ ff
    | s[nv]\ ..ff               # one sub-command
    | f[de]\ (f.|a[1-6])(ff)+   # one timer
    """,
    re.VERBOSE,
)
_UNSAFE = re.compile(
    r"""
      fk\ .*                    # resets
    | a.\ .*                    # undocumented; has outlived a factory reset
    | jx\ (?!ff$).*             # changes the Set ID
    | f[de]\ (e.|b[1-6]).*      # deletes timers
    | (ss\ |sn\ 9b)(e.|f[^f]).* # deletes the brightness schedule, or holidays
    | sn\ (?!82ff$)(8[012]|a7|9c).*  # the address, the password, UPnP (a reboot)
    # FF is no documented read for these. To dd it means a 15 x 15 video wall.
    | (dd|ju|jv|ma|mb|xt|xv)\ (ff.*|.*ff)
    """,
    re.VERBOSE,
)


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


def is_known_read(command: str, data: bytes, profile: Profile) -> bool:
    """Whether a frame only reads, so that it can be sent again.

    A trailing FF does not prove it: `fd e1 ff ff` deletes a timer.
    """
    settings = profile.by_command.get(command, {}).values()
    if any(setting.query == data for setting in settings):
        return True
    return not is_unsafe(command, data) and bool(
        _READS.fullmatch(f"{command} {data.hex()}")
    )


def is_unsafe(command: str, data: bytes) -> bool:
    """Whether a command may open a service menu, or change the set for good."""
    if command == KEY_COMMAND:
        return not UNSAFE_CODES.isdisjoint(data)
    return bool(_UNSAFE.fullmatch(f"{command} {data.hex()}"))
