"""Connects to ser2net 4.3 too, which is the one in Debian 12.

This reaches into serialx, so nothing imports it but an RFC 2217 port that is opened.
"""

from typing import Any, override

from serialx.platforms.serial_rfc2217 import RFC2217SerialTransport

# RFC 2217's SET-LINESTATE-MASK and SET-MODEMSTATE-MASK.
_STATE_MASKS = (10, 11)


class Transport(RFC2217SerialTransport):
    """Does not wait for the state masks to be acknowledged.

    That version never does, and serialx (1.11 to 1.15) waits until it times out. An LG
    set uses no modem lines.
    """

    @override
    async def _send_and_wait(self, cmd: Any) -> Any:
        if getattr(cmd, "CMD_ID", None) in _STATE_MASKS:
            return cmd
        return await super()._send_and_wait(cmd)
