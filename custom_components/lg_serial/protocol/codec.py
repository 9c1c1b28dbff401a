"""Bytes to frames and back. No I/O and no clock."""

from collections.abc import Callable
from dataclasses import dataclass, field
import re

ALL_SETS = 0
MAX_SET_ID = 1000
READ = b"\xff"

NG_UNSUPPORTED = "02"
NG_WAIT = "03"

# The replies to these commands repeat the first byte of the request.
_WITH_SUB_COMMAND = ("sn", "sv")

# These bytes are no sign of a bad cable. Some panels send F9 and FD when they start
# or stop.
_HARMLESS = b" \r\n\xf9\xfd"

# Longer than any frame that the grammar below can match.
_MAX_PENDING = 128

# The grammar is strict about data, because there is no checksum: a reply that
# lost a digit, or ran into the next one, must not parse as another value.
_FRAME = re.compile(
    rb"""
      (?P<letter>(?P<hours>l)|[a-z])[ ]{1,3}
      # A 2011 manual prints the replies to the 3D commands without an ID.
      (?: (?P<id>[0-9a-f]{1,4})[ ]{1,3} | (?<=[tv][ ]) )
      (?P<status>OK|NG)[ ]?
      (?:
          (?P<hex>(?:[0-9a-f]{2}[ ]?){1,32})
          # A capital X ends one byte, but not what may be the start of a serial number.
          (?-i: x | (?<![0-9A-Fa-f]{3})X )
        # Text has three characters or more. Only the hours used may be a single digit.
        | (?P<text>(?-i:[0-9A-Za-wyz._-]){3,64} | (?(hours)[0-9a-f]|(?!))) (?-i:x)
        | (?<=NG)x
        # The 43UD79's form. From any other set it is a reply that was cut off.
        | (?<=[ ])(?P<bare>[0-9a-f]{2})\r
      )
    # An echo, or one of the lines that some panels send unasked.
    | (?P<command>[a-z]{2})[ ](?P<to>[0-9a-f]{2,4})
      (?P<data>(?:[ ][0-9a-f]{2}){1,16})[\r\n]
    """,
    re.IGNORECASE | re.VERBOSE,
)


@dataclass(frozen=True, slots=True)
class Request:
    """A command on its way to a set, or its echo on the way back."""

    command: str
    set_id: int
    data: bytes
    # The action that made the request. The library only passes this value on.
    cause: object = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        """Refuse anything that would not encode as exactly one frame."""
        if not (
            re.fullmatch("[a-z]{2}", self.command)
            and 0 <= self.set_id <= MAX_SET_ID
            and self.data
        ):
            raise ValueError(f"Not a request: {self!r}")

    @property
    def letter(self) -> str:
        """The only part of the command that a reply names."""
        return self.command[1]

    @property
    def is_read(self) -> bool:
        """Whether the data ends in FF, so that the reply may hold any value.

        Such a frame can still change the set. Only the models know which are harmless.
        """
        return self.data.endswith(READ)

    def may_get(self, reply: Reply) -> bool:
        """Whether the reply has this command's letter, and its sub-command if any."""
        if reply.letter != self.letter:
            return False
        checked = reply.ok and self.command in _WITH_SUB_COMMAND
        return not checked or reply.text.lower().startswith(self.data[:1].hex())

    def __str__(self) -> str:
        """Return the frame as it is sent, without its end."""
        return self.encode().decode().rstrip()

    def encode(self) -> bytes:
        """Return the frame, in the one form that every set accepts."""
        return f"{self.command} {self.set_id:02x} {self.data.hex(' ')}\r".encode()


@dataclass(frozen=True, slots=True)
class Reply:
    """An OK or NG from a set."""

    letter: str
    set_id: int
    ok: bool
    text: str
    # It ended in a carriage return, with no x.
    bare: bool = field(default=False, compare=False)
    # An NG's text is the data that was refused, and not a code.
    handed_back: bool = field(default=False, compare=False)

    @property
    def data(self) -> bytes:
        """The bytes that the text spells; empty if it is not hexadecimal."""
        try:
            return bytes.fromhex(self.text)
        except ValueError:
            return b""

    @property
    def code(self) -> str | None:
        """What an NG says of its reason."""
        return None if self.ok or self.handed_back else self.text

    @property
    def busy(self) -> bool:
        """Whether the set did nothing, and asks to be asked again."""
        return self.code == NG_WAIT

    def acknowledges(self, request: Request) -> bool:
        """Whether this hands a write's data back. Old tuners return only its start."""
        data = self.data
        return (
            self.ok
            and not request.is_read
            and bool(data)
            and request.data.startswith(data)
        )

    def __str__(self) -> str:
        """Return the reply as the manuals print it."""
        return (
            f"{self.letter} {self.set_id:02x} {'OK' if self.ok else 'NG'}{self.text}x"
        )


class Decoder:
    """Finds frames in a stream, however it is split, and drops the rest."""

    def __init__(self, takes_bare: Callable[[int], bool] = lambda _: False) -> None:
        """Start between frames. `takes_bare` says which Set IDs may leave out the x."""
        self._takes_bare = takes_bare
        self._pending = b""
        self._dropped = 0

    @property
    def noise(self) -> int:
        """How many bytes so far belong to no frame, the harmless ones aside."""
        return self._dropped + _visible(self._pending)

    def feed(self, chunk: bytes) -> list[Request | Reply]:
        """Return the frames that this chunk completes."""
        buffer = self._pending + chunk
        frames: list[Request | Reply] = []
        end = 0
        for match in _FRAME.finditer(buffer):
            self._dropped += _visible(buffer[end : match.start()])
            frame = _frame(match)
            if frame is None or (match["bare"] and not self._takes_bare(frame.set_id)):
                self._dropped += _visible(match[0])
            else:
                frames.append(frame)
            end = match.end()
        keep = max(end, len(buffer) - _MAX_PENDING)
        self._dropped += _visible(buffer[end:keep])
        self._pending = buffer[keep:]
        return frames

    def reset(self) -> None:
        """Drop an unfinished frame, so that later bytes cannot complete it."""
        self._dropped = self.noise
        self._pending = b""


def _visible(data: bytes) -> int:
    return len(data.translate(None, _HARMLESS))


def _frame(match: re.Match[bytes]) -> Request | Reply | None:
    part = {name: value.decode() for name, value in match.groupdict(b"").items()}
    if part["command"]:
        if (set_id := int(part["to"], 16)) > MAX_SET_ID:
            return None
        return Request(part["command"].lower(), set_id, bytes.fromhex(part["data"]))
    return Reply(
        letter=part["letter"].lower(),
        set_id=int(part["id"] or "0", 16),
        ok=part["status"].upper() == "OK",
        text=part["hex"].replace(" ", "") or part["text"] or part["bare"],
        bare=bool(part["bare"]),
    )
