"""The ends of a cable that a program can open: a pty, or a TCP port on loopback."""

import asyncio
from contextlib import suppress
import os
from pathlib import Path
import tty
from typing import cast

from .cable import Cable


class PtyPort:
    """A pty behind a stable link, like a USB adapter under /dev/serial/by-id."""

    def __init__(self, cable: Cable, link: Path) -> None:
        """Prepare the port, unplugged."""
        self.cable = cable
        self.url = str(link)
        self._link = link
        self._fds: tuple[int, int] | None = None

    async def plug(self) -> None:
        """Make the port appear."""
        if self._fds:
            return
        # Holding the far end too keeps the pty alive between its users.
        ours, theirs = self._fds = os.openpty()
        tty.setraw(theirs)
        os.set_blocking(ours, False)
        if self._link.is_symlink():
            self._link.unlink()
        self._link.symlink_to(os.ttyname(theirs))
        self.cable.output = self._write
        asyncio.get_running_loop().add_reader(ours, self._read, ours)

    async def unplug(self) -> None:
        """Make the port vanish under its user."""
        if self._fds:
            asyncio.get_running_loop().remove_reader(self._fds[0])
            self._link.unlink(missing_ok=True)
            for fd in self._fds:
                os.close(fd)
            self._fds = None
        self.cable.stop()

    def _read(self, fd: int) -> None:
        with suppress(BlockingIOError):
            self.cable.feed(os.read(fd, 4096))

    def _write(self, data: bytes) -> None:
        # Like a UART, it drops what nobody collects.
        with suppress(BlockingIOError):
            if self._fds:
                os.write(self._fds[0], data)


class TcpPort:
    """A serial bridge, or signage on the network. The newest client has the line."""

    def __init__(self, cable: Cable, port: int = 0) -> None:
        """Prepare the port. With 0, a free one is chosen and then kept."""
        self.cable = cable
        self.port = port
        self.connections = 0
        # Accept and hang up, as a bridge does when another program has it.
        self.taken = False
        # What it greets each connection with, as ser2net does by default.
        self.banner = b""
        self.banner_delay = 0.005
        # Some panels end the connection once they have answered.
        self.closes_after_reply = False
        self.closing_delay = 0.0
        self._server: asyncio.Server | None = None
        self._client: asyncio.Transport | None = None

    @property
    def url(self) -> str:
        """The address to give to a serial library."""
        return f"socket://127.0.0.1:{self.port}"

    async def plug(self) -> None:
        """Start listening."""
        if self._server:
            return
        loop = asyncio.get_running_loop()
        self._server = await loop.create_server(
            lambda: _Client(self), "127.0.0.1", self.port
        )
        self.port = self._server.sockets[0].getsockname()[1]
        self.cable.output = self._write

    async def unplug(self) -> None:
        """Stop listening, and hang up."""
        if server := self._server:
            self._server = None
            server.close()
            server.abort_clients()
            await server.wait_closed()
        self.cable.stop()

    def hang_up(self) -> None:
        """Close the open connection in an orderly way, and go on listening."""
        if self._client:
            self._client.close()

    def forget_client(self) -> None:
        """Go deaf to the open connection without closing it, as after a power cut."""
        self._client = None

    def connected(self, transport: asyncio.Transport) -> None:
        """Give a new client the line."""
        self.connections += 1
        if self.taken:
            transport.close()
        else:
            self._client = transport
            if self.banner:
                loop = asyncio.get_running_loop()
                loop.call_later(self.banner_delay, self._write, self.banner)

    def received(self, transport: asyncio.Transport, data: bytes) -> None:
        """Pass on what the client that has the line sent."""
        if transport is self._client:
            self.cable.feed(data)

    def _write(self, data: bytes) -> None:
        if self._client and not self._client.is_closing():
            self._client.write(data)
            if self.closes_after_reply and data.endswith(b"x"):
                if self.closing_delay:
                    loop = asyncio.get_running_loop()
                    loop.call_later(self.closing_delay, self._client.close)
                    # What is sent meanwhile is lost.
                    self.forget_client()
                self.hang_up()


class _Client(asyncio.Protocol):
    def __init__(self, port: TcpPort) -> None:
        self._port = port

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        self._transport = cast(asyncio.Transport, transport)
        self._port.connected(self._transport)

    def data_received(self, data: bytes) -> None:
        self._port.received(self._transport, data)
