"""Ports as people type them."""

import re

# Signage listens on this TCP port itself, with no bridge.
_SIGNAGE_PORT = 9761
_WRAPPING = " \t\r\n\xa0\"'`\u2018\u2019\u201c\u201d\u201e<>"

_AMBIGUOUS = {
    "port_windows": r"(\\\\\.\\)?com ?\d+:?",
    "port_telnet": r"telnet:.*",
    "port_web": r"https?:.*",
}
_DEVICE = re.compile(r"(?:/?dev/)?tty(usb|acm|ama|s) ?(\d+)", re.IGNORECASE)
_IN_DEV = re.compile(r"(?:dev/)?((?:tty|cu\.|pts/|serial/|serial\d)[^:]*)")
_ADDRESS = re.compile(
    r"(?P<host>[\w.-]+|\[[0-9a-f:]+\])(?::(?P<port>\d+))?", re.IGNORECASE
)


def tidy(typed: str) -> str:
    """Return the stored form of a port. Text with no clear meaning stays as it is."""
    text = typed.strip(_WRAPPING)
    scheme, colon, rest = text.partition("://")
    # An encryption key at the end of a query may end in a slash, so it is not trimmed.
    if "?" not in text and (trimmed := text.rstrip("/" + _WRAPPING)):
        text, rest = trimmed, rest.rstrip("/" + _WRAPPING)
    if colon:
        scheme = scheme.strip().lower()
        has_spaces = scheme == "device" or "?" in rest
        return f"{scheme}://{rest.strip() if has_spaces else ''.join(rest.split())}"
    if device := _DEVICE.fullmatch(text):
        return f"/dev/tty{device[1].upper()}{device[2]}"
    if in_dev := _IN_DEV.fullmatch(text):
        return f"/dev/{in_dev[1]}"
    address = _ADDRESS.fullmatch(re.sub(r"\s*([:.])\s*", r"\1", text))
    # One word by itself is more likely a slip than a host.
    if address and (address["port"] or re.search(r"[.:]", address["host"])):
        return f"socket://{address['host']}:{address['port'] or _SIGNAGE_PORT}"
    return text


def ambiguity(port: str) -> str | None:
    """Return the key of the message that says what to type instead, if one fits."""
    return next(
        (
            key
            for key, pattern in _AMBIGUOUS.items()
            if re.fullmatch(pattern, port, re.IGNORECASE)
        ),
        None,
    )
