"""Takes out of recorded traffic whatever may be a secret.

A serial number or a password can arrive late, in pieces, and during another set's
exchange, and the raw action can send anything. So this does not search for secrets. It
keeps data of one byte, which is never secret, and longer data only if it is known to be
public, such as a channel number.
"""

import re

REDACTED = b"**REDACTED**"

# The requests whose data, or whose reply's, is longer than a byte and is public.
_PUBLIC = re.compile(rb"(?:dl|dz|fv|fz|ma|xt|xv) \w+ |(?:sv \w+ 02|sn \w+ 0c) ")
_PIECES = re.compile(
    rb"""
      (?P<head>[a-z][ ]+(?:[0-9a-f]{1,4}[ ]+)?(?:OK|NG)[ ]?)
      (?P<data>(?-i:[0-9A-Za-wyz ._-])*)(?P<end>x?)
    # A request: its one byte, or a sub-command and the FF that reads it.
    | (?P<short>[a-z]{2}[ ][0-9a-f]{2,4}[ ][0-9a-f]{2}(?:[ ]ff)?(?=[\r\n]))
    | (?P<command>[a-z]{2}[ ][0-9a-f]{2,4}[ ])(?:[0-9a-f]{2}[ ]?)+
    | [0-9a-z](?:[0-9a-z ._-](?![ ]+(?:[0-9a-f]{1,4}[ ]+)?(?:OK|NG)))*
    """,
    re.IGNORECASE | re.VERBOSE,
)


def censored(traffic: bytes, request: bytes) -> str:
    """Return as text a request's frame, or what came back after it."""
    is_public = _PUBLIC.match(request)
    command, set_id, first, *_ = request.split()
    start = first if command in (b"sn", b"sv") else b""

    def shown(piece: re.Match[bytes]) -> bytes:
        if piece["head"]:
            data = piece["data"].replace(b" ", b"").lower().removesuffix(b"x")
            is_answer = piece["head"][:1].lower() == command[1:]
            if len(data) <= 2 or (is_public and is_answer and data.startswith(start)):
                return piece[0]
            return piece["head"] + REDACTED + piece["end"]
        if piece["short"] or (is_public and request.startswith(piece[0])):
            return piece[0]
        # The start of an answer that was cut off.
        if (b"%b %b OK" % (command[1:], set_id)).startswith(piece[0]):
            return piece[0]
        return (piece["command"] or b"") + REDACTED

    return _PIECES.sub(shown, traffic).decode("ascii", "backslashreplace")
