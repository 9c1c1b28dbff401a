"""Connects to ser2net 4.3 too, which is the one in Debian 12.

This relies on private parts of serialx. It is imported only when an RFC 2217 port is
opened, so that a change in serialx cannot break the other kinds of port.
"""

from typing import Any, override

from serialx.platforms.serial_rfc2217 import RFC2217SerialTransport

# RFC 2217's SET-LINESTATE-MASK and SET-MODEMSTATE-MASK.
_STATE_MASKS = (10, 11)


class Transport(RFC2217SerialTransport):
    """Does not wait for the state masks to be acknowledged.

    ser2net 4.3 never acknowledges them, and serialx (1.11 to 1.15) waits until it times
    out. The masks do not matter here, as an LG set uses no modem lines.
    """

    @override
    async def _send_and_wait(self, cmd: Any) -> Any:
        if getattr(cmd, "CMD_ID", None) in _STATE_MASKS:
            return cmd
        return await super()._send_and_wait(cmd)
