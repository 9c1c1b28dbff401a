"""Opens a port through serialx, and says why if that fails."""

import errno
import re
from typing import Any, override

import serialx
from serialx.platforms.serial_rfc2217 import RFC2217SerialTransport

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

# serialx gives these no class or code of their own.
_PROXY_FAULTS = {
    Reason.PORT_MISSING: (
        "does not exist|No serial proxy has|No device is attached"
        "|has a device attached with|No ESPHome config entry"
    ),
    Reason.PORT_LOGIN: "InvalidAuth|Encryption",
}

# RFC 2217's SET-LINESTATE-MASK and SET-MODEMSTATE-MASK.
_STATE_MASKS = (10, 11)


class _Rfc2217Transport(RFC2217SerialTransport):
    """Connects to ser2net 4.3 too, which is the one in Debian 12.

    That version does not acknowledge the state masks, and serialx (1.11 to 1.15)
    waits for it until it times out. An LG set uses no modem lines.
    """

    @override
    async def _send_and_wait(self, cmd: Any) -> Any:
        if cmd.CMD_ID in _STATE_MASKS:
            return cmd
        return await super()._send_and_wait(cmd)


async def open_port(url: str) -> Streams:
    """Open a port. serialx's errors may quote the URL, so none is passed on."""
    if not spelling.is_well_formed(url):
        raise PortError(Reason.PORT_INVALID)
    transport = _Rfc2217Transport if url.lower().startswith("rfc2217:") else None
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
