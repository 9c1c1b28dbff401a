"""The shapes that a command's data takes. Each family says which it has."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import override

from ..codec import READ, Reply
from ..errors import InputError, Reason

type Value = bool | int | str

# The settings that the library itself must understand.
POWER = "power"
SOURCE = "source"
SOURCE_FALLBACK = "source_fallback"
VOLUME = "volume"
MUTE = "mute"
OSD = "osd"
SERIAL_NUMBER = "serial_number"
FIRMWARE = "firmware"
MODEL_NAME = "model_name"
START_DELAY = "start_delay"
SOURCES = (SOURCE, SOURCE_FALLBACK)

POWER_COMMAND = "ka"
KEY_COMMAND = "mc"
TUNE_COMMAND = "ma"


@dataclass(frozen=True)
class Setting:
    """A command with a table of values: a switch, a scale or a choice alike."""

    command: str
    codes: Mapping[Value, bytes]
    # Codes that a set may report, and that are never sent.
    also: Mapping[bytes, Value] = field(default_factory=dict)
    # The data that reads it. None where no manual shows a read.
    query: bytes | None = READ
    writable: bool = True
    # Whether the order of other writes matters around this one.
    fence: bool = False
    # Data for the same command that makes a set accept what it has refused.
    unlocked_by: bytes | None = None
    # The values to try in turn when one is refused. They mean the same on other sets,
    # as when panels have different codes for HDMI 3.
    instead: Mapping[Value, tuple[Value, ...]] = field(default_factory=dict)

    @cached_property
    def _values(self) -> dict[bytes, Value]:
        return {**self.also, **{code: value for value, code in self.codes.items()}}

    def offers(self, value: Value) -> bool:
        """Whether the value can be written."""
        return self.writable and value in self.codes

    def encode(self, value: Value, known: Mapping[str, Value]) -> bytes:
        """Return the data that writes a value, given the other settings."""
        if not self.offers(value):
            raise InputError(Reason.BAD_VALUE, value=value)
        return self.codes[value]

    def decode(self, reply: Reply) -> Value | None:
        """Return a reply's value. None for an NG, or a value that is not ours."""
        return self._decode_ok(reply) if reply.ok else None

    def _decode_ok(self, reply: Reply) -> Value | None:
        return self._values.get(reply.data)


def scale(
    command: str,
    top: int = 0x64,
    *,
    value: Callable[[int], int] = int,
    code: Callable[[int], tuple[int, ...]] = lambda step: (step,),
    query: bytes | None = READ,
) -> Setting:
    """Describe steps from 0 to `top`, with the value and the bytes of each."""
    codes: dict[Value, bytes] = {value(n): bytes(code(n)) for n in range(top + 1)}
    return Setting(command, codes, query=query)


def choice(command: str, codes: Mapping[str, int], *, writable: bool = True) -> Setting:
    """Describe named one-byte values."""
    table: dict[Value, bytes] = {name: bytes([code]) for name, code in codes.items()}
    return Setting(command, table, writable=writable)


def toggle(command: str, *, on: int = 1) -> Setting:
    """Describe a switch whose codes are 00 and 01, in either order."""
    return Setting(command, {True: bytes([on]), False: bytes([1 - on])})


_UNLISTED = "Input 0x"


def unlisted_name(code: bytes) -> str:
    """Return the name of an input that is known only by its code."""
    return _UNLISTED + code.hex()


@dataclass(frozen=True)
class Inputs(Setting):
    """The input list. Regions and years differ, so unlisted codes are kept too."""

    fence: bool = True

    def _unlisted(self, value: Value) -> bytes | None:
        name = str(value)
        try:
            code = bytes.fromhex(name.removeprefix(_UNLISTED))
        except ValueError:
            return None
        return code if name == self._label(code) else None

    def _label(self, code: bytes) -> str | None:
        return unlisted_name(code) if len(code) == 1 and code != READ else None

    @override
    def offers(self, value: Value) -> bool:
        return super().offers(value) or self._unlisted(value) is not None

    @override
    def encode(self, value: Value, known: Mapping[str, Value]) -> bytes:
        return self._unlisted(value) or super().encode(value, known)

    @override
    def _decode_ok(self, reply: Reply) -> Value | None:
        return super()._decode_ok(reply) or self._label(reply.data)


def inputs(
    command: str,
    codes: Mapping[str, int | tuple[int, ...]],
    instead: Mapping[str, tuple[int, ...]] | None = None,
) -> Inputs:
    """Describe inputs. Of several codes, the first is sent and all are understood."""
    lists = {name: (c,) if isinstance(c, int) else c for name, c in codes.items()}
    return Inputs(
        command,
        {name: bytes(codes[:1]) for name, codes in lists.items()},
        {bytes([code]): name for name, codes in lists.items() for code in codes[1:]},
        instead={
            name: tuple(unlisted_name(bytes([code])) for code in others)
            for name, others in (instead or {}).items()
        },
    )


@dataclass(frozen=True)
class Part(Setting):
    """One byte of a command that must always carry several settings."""

    query: bytes | None = None
    fence: bool = True
    position: int = 0
    # Builds the command's whole data from the settings as last chosen.
    whole: Callable[[Mapping[str, Value]], bytes] = lambda known: b""

    @override
    def encode(self, value: Value, known: Mapping[str, Value]) -> bytes:
        data = bytearray(self.whole(known))
        data[self.position : self.position + 1] = super().encode(value, known)
        return bytes(data)

    @override
    def _decode_ok(self, reply: Reply) -> Value | None:
        return self._values.get(reply.data[self.position : self.position + 1])


@dataclass(frozen=True)
class Reading(Setting):
    """A number or text that a set reports, too open-ended for a table."""

    codes: Mapping[Value, bytes] = field(default_factory=dict)
    writable: bool = False
    parse: Callable[[Reply], Value | None] = lambda reply: reply.text

    @override
    def _decode_ok(self, reply: Reply) -> Value | None:
        return self.parse(reply)
