"""Opens a port through serialx, and says why if that fails."""

import asyncio
import errno
from importlib import import_module
import re
from typing import Any

import serialx

from ..const import LOGGER
from ..protocol import PortError, Reason, Streams
from . import spelling

_BAUD_RATE = 9600

LOCAL_FAULTS: dict[int | None, Reason] = {
    errno.EACCES: Reason.PORT_FORBIDDEN,
    errno.EPERM: Reason.PORT_FORBIDDEN,
    errno.EBUSY: Reason.PORT_BUSY,
    errno.ENOENT: Reason.PORT_MISSING,
    errno.ENODEV: Reason.PORT_MISSING,
    errno.ENXIO: Reason.PORT_MISSING,
    errno.ENOTDIR: Reason.PORT_MISSING,
    errno.EISDIR: Reason.PORT_NOT_SERIAL,
    errno.ENOTTY: Reason.PORT_NOT_SERIAL,
}

# serialx gives these faults no class or code of their own, so their text is matched.
_PROXY_FAULTS = {
    Reason.PORT_MISSING: (
        "does not exist|No serial proxy has|No device is attached"
        "|has a device attached with|No ESPHome config entry"
    ),
    Reason.PORT_LOGIN: "InvalidAuth|Encryption",
}


def _rfc2217_transport() -> Any:
    """Return our transport, or None for serialx's own if ours no longer fits it."""
    try:
        return import_module(".rfc2217", __package__).Transport
    except ImportError:
        return None


async def open_port(url: str) -> Streams:
    """Open a port. serialx's errors may quote the URL, so none is passed on."""
    if not spelling.is_well_formed(url):
        raise PortError(Reason.PORT_INVALID)
    transport = None
    if url.lower().startswith("rfc2217:"):
        transport = await asyncio.to_thread(_rfc2217_transport)
    try:
        return await serialx.open_serial_connection(
            url=url, baudrate=_BAUD_RATE, transport_cls=transport
        )
    except Exception as err:  # noqa: BLE001
        # Each backend has errors of its own. An ESPHome proxy even raises
        # ConfigEntryNotReady until ESPHome has loaded.
        LOGGER.debug("Opening %s raised %s", spelling.redact(url), type(err).__name__)
        reason = _reason(url, err)
    raise PortError(reason)


def _reason(url: str, err: Exception) -> Reason:
    if spelling.is_proxy(url):
        words = f"{type(err.__cause__).__name__} {err}"
        for reason, pattern in _PROXY_FAULTS.items():
            if re.search(pattern, words):
                return reason
    if isinstance(err, ValueError | serialx.common.UnknownUriScheme):
        return Reason.PORT_INVALID
    if isinstance(err, OSError) and (
        err.errno == errno.EBUSY or not spelling.is_bridged(url)
    ):
        return LOCAL_FAULTS.get(err.errno, Reason.PORT_UNREACHABLE)
    return Reason.PORT_UNREACHABLE
