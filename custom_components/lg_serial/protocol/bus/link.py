"""Keeps a port open: reads from it, and reopens it when it is lost."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
import logging

from ..errors import PortError, Reason

_LOGGER = logging.getLogger(__name__)

type Streams = tuple[asyncio.StreamReader, asyncio.StreamWriter]
type Opener = Callable[[], Awaitable[Streams]]

# Seconds.
_OPEN_TIMEOUT = 4.5
_RETRY_EVERY = 2.0
_CLOSE_TIMEOUT = 1.0
# A bridge that is taken accepts a connection and then hangs up.
_PROBATION = 0.25
# A bridge that lost power never hangs up: it looks like sets in standby.
_BRIDGE_SILENCE = 20.0

_CHUNK = 1024


class Link:
    """The byte stream under a bus."""

    def __init__(
        self,
        opener: Opener,
        *,
        on_data: Callable[[bytes], None],
        on_change: Callable[[], None],
        may_recycle: Callable[[], bool],
    ) -> None:
        """Prepare a link. The opener fails with PortError or OSError."""
        self._opener = opener
        self._on_data = on_data
        self._on_change = on_change
        self._may_recycle = may_recycle
        self._writer: asyncio.StreamWriter | None = None
        self._task: asyncio.Task[None] | None = None
        self._tried = asyncio.Event()
        self._unanswered = False
        # A link that is being recycled is neither writable nor at fault.
        self.writable = False
        self.fault: Reason | None = Reason.PORT_LOST
        self.opens = 0

    async def start(self) -> None:
        """Return once the port has been tried. It is retried until closed."""
        if self._task is None:
            self._task = asyncio.create_task(self._run(), name="lg_serial link")
        await self._tried.wait()

    async def close(self) -> None:
        """Stop for good, and return once the port is free."""
        self.writable = False
        self.fault = Reason.PORT_LOST
        self._tried.set()
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])
        await self._hang_up()

    def write(self, data: bytes) -> bool:
        """Send bytes in one write, and return whether the port took them."""
        assert self._writer
        self._unanswered = True
        try:
            if not self._writer.is_closing():
                self._writer.write(data)
                return True
        except OSError:
            self._writer.transport.abort()
        # The reader is about to notice too, and reports it.
        self.writable = False
        return False

    async def _run(self) -> None:
        loop = asyncio.get_running_loop()
        recycled = False
        while True:
            retry_at = loop.time() + _RETRY_EVERY
            fault = await self._session()
            self.writable = False
            # A bridge may need a moment to notice that we left it ourselves.
            if fault and not (recycled and loop.time() < retry_at):
                self._report(fault)
            recycled = fault is None
            await self._hang_up()
            await asyncio.sleep(retry_at - loop.time())

    async def _session(self) -> Reason | None:
        """Use the port until it fails, or (None) should be opened afresh."""
        try:
            async with asyncio.timeout(_OPEN_TIMEOUT):
                reader, self._writer = await self._opener()
        except PortError as err:
            return err.reason
        except OSError:
            return Reason.PORT_UNREACHABLE
        try:
            if self._tried.is_set():
                with suppress(TimeoutError):
                    async with asyncio.timeout(_PROBATION):
                        while True:
                            await _read(reader)
            self.opens += 1
            self.writable = True
            self._report(None)
            await self._listen(reader)
        except OSError:
            return Reason.PORT_LOST
        except Exception:
            # If this task ended, the port would stay open and deaf for good.
            _LOGGER.exception("Unexpected error while reading from the port")
            return Reason.PORT_LOST
        return None

    async def _listen(self, reader: asyncio.StreamReader) -> None:
        self._unanswered = False
        while True:
            try:
                async with asyncio.timeout(_BRIDGE_SILENCE):
                    data = await _read(reader)
            except TimeoutError:
                if self._unanswered and self._may_recycle():
                    return
            else:
                self._unanswered = False
                self._on_data(data)

    def _report(self, fault: Reason | None) -> None:
        self.fault = fault
        self._tried.set()
        self._on_change()

    async def _hang_up(self) -> None:
        if (writer := self._writer) is None:
            return
        writer.close()
        # Closing waits for unsent bytes, which a dead bridge never takes.
        abort = asyncio.get_running_loop().call_later(
            _CLOSE_TIMEOUT, writer.transport.abort
        )
        try:
            await asyncio.shield(_wait_closed(writer))
        finally:
            abort.cancel()
        self._writer = None


async def _wait_closed(writer: asyncio.StreamWriter) -> None:
    # This raises again whatever broke the port.
    with suppress(Exception):
        await writer.wait_closed()


async def _read(reader: asyncio.StreamReader) -> bytes:
    try:
        data = await reader.read(_CHUNK)
    except Exception as err:
        # A transport passes on any error of its own, even a TimeoutError.
        raise ConnectionError from err
    if not data:
        raise ConnectionError
    if len(data) == _CHUNK:
        # A full reader never suspends, so a flood would keep the loop to itself.
        await asyncio.sleep(0)
    return data
