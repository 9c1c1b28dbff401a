"""What a port's spelling says: which port it is, and which parts are secret."""

import os
import re
from urllib.parse import parse_qsl, urlsplit

from homeassistant.helpers.redact import REDACTED

# Everything else in a query may be an ESPHome key or password.
_PUBLIC_QUERY = ("port_name", "port_udev_id")
_NEED_A_PORT_NUMBER = ("socket", "tcp", "rfc2217")


def _local_path(url: str) -> str | None:
    path = url.removeprefix("device://")
    return None if re.match(r"[\w+-]+:", path) else path


def is_bridged(url: str) -> bool:
    """Whether the port is at the far end of a network connection."""
    return _local_path(url) is None


def is_well_formed(url: str) -> bool:
    """Whether this can be a path or an address at all."""
    if not url.isprintable():
        return False
    if (path := _local_path(url)) is not None:
        return path.startswith("/")
    try:
        parts = urlsplit(url)
        has_port = bool(parts.port) or parts.scheme not in _NEED_A_PORT_NUMBER
    except ValueError:
        return False
    return bool(parts.hostname) and has_port


def identity(url: str) -> str:
    """Return the same text for every spelling of one port. This blocks."""
    if not is_well_formed(url):
        return url
    if (path := _local_path(url)) is not None:
        return os.path.realpath(path)
    parts = urlsplit(url)
    host = "127.0.0.1" if parts.hostname == "localhost" else parts.hostname
    if parts.scheme in _NEED_A_PORT_NUMBER:
        return f"{parts.scheme.replace('tcp', 'socket')}://{host}:{parts.port}"
    query = sorted(pair for pair in parse_qsl(parts.query) if pair[0] in _PUBLIC_QUERY)
    return f"{parts.scheme}://{host}:{parts.port}{parts.path.rstrip('/')}?{query}"


def redact(url: str) -> str:
    """Return a spelling that is safe to show, even if the URL is malformed."""
    if is_bridged(url) and "@" in url:
        login, _, rest = url.rpartition("@")
        # Past a "?" there is no telling a password's "@" from the login's.
        url = f"{url.partition(':')[0]}://{REDACTED}" + (
            "" if "?" in login else f"@{rest}"
        )
    address, *fields = re.split(r"([?&#])", url)
    for separator, field in zip(fields[::2], fields[1::2], strict=True):
        name, equals, _ = field.partition("=")
        if name not in _PUBLIC_QUERY:
            known = equals and name in ("key", "noise_psk", "password")
            field = f"{name}={REDACTED}" if known else REDACTED
        address += separator + field
    return address
