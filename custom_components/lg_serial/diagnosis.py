"""Puts a test that failed, or that left a move in doubt, into words for the forms."""

import re

from homeassistant.core import HomeAssistant, callback

from .ports import Move, async_names, is_network, is_proxy, redact
from .protocol import Findings, Reason
from .texts import async_label

_BYTES_SHOWN = 12
_CHARACTERS_SHOWN = 40
_ESCAPED = str.maketrans({"\r": r"\r", "\n": r"\n"})

# Some advice is given only for one kind of port.
_ONLY_FOR = {"proxy": is_proxy, "network": is_network, "only_signage": is_network}
_PORT = ("proxy", "network")
# The advice for each verdict, with the likeliest cause first.
_ADVICE = {
    "nothing": ("turn_on", *_PORT, "cable", "set_id", "loop", "service_menu"),
    "wrong_id": ("set_id",),
    "port_works": ("set_id", "turn_on"),
    "collided": ("set_id", "turn_on"),
    "echo": (*_PORT, "cable", "not_joined", "turn_on"),
    "nuls": (*_PORT, "cable"),
    "noise": ("only_signage", "ground", "speed", "level_shifter", "same_id"),
    "console": ("other_port",),
}


@callback
def async_diagnose(
    hass: HomeAssistant, found: Findings, url: str, port_works: bool = False
) -> dict[str, str]:
    """Return the placeholders of the forms for a test that failed.

    `port_works` says that a set which has already been added answers on this port.
    """
    verdict = "port_works" if port_works else _verdict(found)
    keys = [k for k in _ADVICE[verdict] if k not in _ONLY_FOR or _ONLY_FOR[k](url)]
    return {
        "sent": _as_code(found.sent.strip()),
        "received": _as_code(found.received) or async_label(hass, "verdict", "empty"),
        "verdict": async_label(hass, "verdict", verdict),
        "advice": "\n".join(async_label(hass, "advice", key) for key in keys),
    }


@callback
def async_describe_doubt(hass: HomeAssistant, move: Move) -> dict[str, str]:
    """Return the placeholders of the form for a move that the answers leave open."""

    def listed(set_ids: set[int] | None) -> str:
        text = ", ".join(f"ID {set_id}" for set_id in sorted(set_ids or ()))
        return text or async_label(hass, "verdict", "empty")

    return {
        "silent": async_names(hass, move.silent),
        "old_port": redact(move.old),
        "port": redact(move.new),
        "on_old": listed(move.on_old),
        "on_new": listed(move.on_new),
    }


def _verdict(found: Findings) -> str:
    if found.answered_all_sets or found.collided:
        return "collided" if found.collided else "wrong_id"
    if found.trouble is not Reason.GARBAGE:
        return "echo" if found.trouble is Reason.ECHO else "nothing"
    if found.received.count(0) > len(found.received) / 2:
        return "nuls"
    # No part of a frame has so many small letters in a row.
    has_a_word = re.search(rb"[a-z]{4}", found.received)
    return "console" if has_a_word else "noise"


def _as_code(data: bytes) -> str:
    """Return the first bytes as text or hex, in a code span that Markdown skips."""
    # Printable ASCII, without the backtick that would end the span.
    if re.fullmatch(rb"[ -_a-~\r\n]+", data[:_CHARACTERS_SHOWN]):
        text = data[:_CHARACTERS_SHOWN].decode().translate(_ESCAPED)
        rest = data[_CHARACTERS_SHOWN:]
    else:
        text, rest = data[:_BYTES_SHOWN].hex(" "), data[_BYTES_SHOWN:]
    return text and f"`{text}`" + " \N{HORIZONTAL ELLIPSIS}" * bool(rest)
