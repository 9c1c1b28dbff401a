"""What a port's spelling says: which port it is, and which parts are secret."""

from collections.abc import Mapping
import os
import re
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urlsplit

from homeassistant.helpers.redact import REDACTED

_NEED_A_PORT_NUMBER = ("socket", "tcp", "rfc2217")
# A port of an ESPHome device that Home Assistant itself is connected to.
SHARED_PROXY = "esphome-hass"
PORT_NAME, UDEV_ID, INSTANCE = "port_name", "port_udev_id", "port_instance"
_ESPHOME_PORT = 6053


def _is_public(name: str) -> bool:
    # Everything else in a query may be an ESPHome key or password.
    return (
        re.fullmatch(r"port_(name|udev_id|manufacturer|product|usb_\w+)", name)
        is not None
    )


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


class Identity(NamedTuple):
    """Which port a spelling leads to."""

    place: str
    # What picks one of an ESPHome device's ports.
    picks: Mapping[str, str]

    def is_same(self, other: Identity, *, if_unsure: bool) -> bool:
        """Whether two spellings are one port."""
        if self.place != other.place:
            return False
        shared = self.picks.keys() & other.picks.keys()
        if not shared and self.picks != other.picks:
            # One spelling picks the port by its name, and the other by its adapter.
            # They may or may not mean the same port.
            return if_unsure and self.place.startswith(SHARED_PROXY)
        deciding = shared & {PORT_NAME} or shared
        return all(self.picks[name] == other.picks[name] for name in deciding)


def identity(url: str) -> Identity:
    """Return a value that is equal for all spellings of a port. This blocks."""
    if not is_well_formed(url):
        return Identity(url, {})
    if (path := _local_path(url)) is not None:
        return Identity(os.path.realpath(path), {})
    parts = urlsplit(url)
    host = "127.0.0.1" if parts.hostname == "localhost" else parts.hostname
    if parts.scheme in _NEED_A_PORT_NUMBER:
        scheme = parts.scheme.replace("tcp", "socket")
        return Identity(f"{scheme}://{host}:{parts.port}", {})
    picks = {k: v for k, v in parse_qsl(parts.query) if k.startswith("port_")}
    if parts.scheme != "esphome":
        place = f"{parts.scheme}://{host}:{parts.port}{parts.path.rstrip('/')}"
        return Identity(place, picks)
    # The port's name or number may also be the path.
    if which := picks.pop(PORT_NAME, unquote(parts.path.strip("/"))):
        picks[INSTANCE if which.isdigit() else PORT_NAME] = which
    return Identity(direct_place(str(host), parts.port), picks)


def direct_place(host: str, port: int | None) -> str:
    """Return the place of an ESPHome device that is reached by its address."""
    return f"esphome://{host.lower().rstrip('.')}:{port or _ESPHOME_PORT}"


def is_shared_proxy(url: str) -> bool:
    """Whether the port is reached through Home Assistant's own ESPHome connection."""
    return url.startswith(SHARED_PROXY)


def is_network(url: str) -> bool:
    """Whether this is a TCP address, which may be a bridge's or a panel's own."""
    return url.lower().startswith(_NEED_A_PORT_NUMBER)


def follows_its_adapter(url: str) -> bool:
    """Whether this name stays with one adapter, whatever else is plugged in."""
    return "by-id" in url


def is_proxy(url: str) -> bool:
    """Whether the port is on an ESPHome device."""
    return url.lower().startswith("esphome")


def redact(url: str) -> str:
    """Return a spelling that is safe to show, even if the URL is malformed."""
    if is_bridged(url) and "@" in url:
        login, _, rest = url.rpartition("@")
        # An "@" after a "?" may be part of a password, so the rest is hidden too.
        url = f"{url.partition(':')[0]}://{REDACTED}" + (
            "" if "?" in login else f"@{rest}"
        )
    address, *fields = re.split(r"([?&#])", url)
    for separator, field in zip(fields[::2], fields[1::2], strict=True):
        name, equals, _ = field.partition("=")
        if not _is_public(name):
            known = equals and name in ("key", "noise_psk", "password")
            field = f"{name}={REDACTED}" if known else REDACTED
        address += separator + field
    return address
