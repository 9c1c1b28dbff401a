"""Puts a failed test into words: the evidence, one verdict, and advice for the port."""

import re

from homeassistant.core import HomeAssistant, callback

from .ports import is_network, is_proxy
from .protocol import Findings, Reason
from .texts import async_label

_BYTES_SHOWN = 12
_CHARACTERS_SHOWN = 40
_ESCAPED = str.maketrans({"\r": r"\r", "\n": r"\n"})

# The advice for each verdict, the likeliest cause first. _PORT stands for the advice
# that fits the kind of port.
_PORT = "port"
_ADVICE = {
    "nothing": ("turn_on", _PORT, "cable", "set_id", "loop", "service_menu"),
    "wrong_id": ("set_id",),
    "echo": (_PORT, "cable", "not_joined", "turn_on"),
    "nuls": (_PORT, "cable"),
    "noise": ("ground", "speed", "level_shifter", "same_id"),
    "console": ("other_port",),
}


@callback
def async_diagnose(hass: HomeAssistant, found: Findings, url: str) -> dict[str, str]:
    """Return the placeholders of the forms for a test that failed."""
    verdict = _verdict(found)
    port = ["proxy"] if is_proxy(url) else ["network"] if is_network(url) else []
    keys = (
        key for one in _ADVICE[verdict] for key in (port if one == _PORT else [one])
    )
    return {
        "sent": _as_code(found.sent.strip()),
        "received": _as_code(found.received) or async_label(hass, "verdict", "empty"),
        "verdict": async_label(hass, "verdict", verdict),
        "advice": "\n".join(async_label(hass, "advice", key) for key in keys),
    }


def _verdict(found: Findings) -> str:
    if found.answered_all_sets:
        return "wrong_id"
    if found.trouble is not Reason.GARBAGE:
        return "echo" if found.trouble is Reason.ECHO else "nothing"
    if found.received.count(0) > len(found.received) / 2:
        return "nuls"
    # No part of a frame has so many small letters in a row.
    has_a_word = re.search(rb"[a-z]{4}", found.received)
    return "console" if has_a_word else "noise"


def _as_code(data: bytes) -> str:
    """Return the first bytes as text or hex, in which Markdown means nothing."""
    # Printable ASCII, without the backtick that would end the span.
    if re.fullmatch(rb"[ -_a-~\r\n]+", data[:_CHARACTERS_SHOWN]):
        text = data[:_CHARACTERS_SHOWN].decode().translate(_ESCAPED)
        rest = data[_CHARACTERS_SHOWN:]
    else:
        text, rest = data[:_BYTES_SHOWN].hex(" "), data[_BYTES_SHOWN:]
    return text and f"`{text}`" + " \N{HORIZONTAL ELLIPSIS}" * bool(rest)
