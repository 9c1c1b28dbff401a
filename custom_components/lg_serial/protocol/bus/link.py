"""Keeps a port open: reads from it, and reopens it when it is lost."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
import logging

from ..errors import PortError, Reason

_LOGGER = logging.getLogger(__name__)

type Streams = tuple[asyncio.StreamReader, asyncio.StreamWriter]
type Opener = Callable[[], Awaitable[Streams]]

# All in seconds. Unless a source is given, they are our own choice.
# To connect: less than a gap, so that one failed attempt does not use that up.
_OPEN_TIMEOUT = 4.5
# Between attempts to open a port that is at fault, and one that is only in a gap.
_RETRY_EVERY = 2.0
_RETRY_IN_GAP = 0.25
# A port that worked is not at fault until it has been gone for this long.
GAP = 5.0
# From a reply until a panel that closes after every reply has done so, which is
# reported as up to 70 ms. A key that went out in between would be lost.
_CLOSING = 0.1
# For unsent bytes to leave a port that is being closed.
_CLOSE_TIMEOUT = 1.0
# For a bridge that is taken, and so accepts a connection only to hang up, to do so.
_PROBATION = 0.25
# After which a connection that has brought no reply counts as having worked.
_PROVEN = 1.0
# Of silence before a bridge is reconnected. One that lost power never hangs up.
_BRIDGE_SILENCE = 20.0

_CHUNK = 1024


class Link:
    """The byte stream under a bus.

    Bridges drop for a moment, and some panels close once a minute or after every
    reply. In such a gap the link is neither writable nor at fault, so requests wait.
    """

    def __init__(
        self,
        opener: Opener,
        *,
        on_data: Callable[[bytes], None],
        on_change: Callable[[], None],
        on_drop: Callable[[], None],
        may_recycle: Callable[[], bool],
    ) -> None:
        """Prepare a link. The opener fails with PortError or OSError."""
        self._opener = opener
        self._on_data = on_data
        self._on_change = on_change
        self._on_drop = on_drop
        self._loop = asyncio.get_running_loop()
        self._may_recycle = may_recycle
        self._writer: asyncio.StreamWriter | None = None
        self._task: asyncio.Task[None] | None = None
        self._tried = asyncio.Event()
        self._unanswered = False
        # How many requests this connection has answered, and the one before it.
        self._exchanges = self._exchanges_before = 0
        self._gap: asyncio.TimerHandle | None = None
        self._pause: asyncio.TimerHandle | None = None
        self._trouble = Reason.PORT_LOST
        self.writable = False
        self.fault: Reason | None = Reason.PORT_LOST
        self.opens = 0
        self.has_failed = False

    async def start(self, *, was_working: bool = False) -> None:
        """Return once the port is open or at fault. It is retried until closed.

        A port that `was_working` a moment ago is in a gap until it opens.
        """
        if self._task is None:
            if was_working:
                self.fault = None
                self._gap = self._loop.call_later(GAP, self._end_gap)
            self._task = asyncio.create_task(self._run(), name="lg_serial link")
        await self._tried.wait()

    async def close(self) -> None:
        """Stop for good, and return once the port is free."""
        self.writable = False
        self.fault = Reason.PORT_LOST
        self._tried.set()
        for timer in (self._gap, self._pause):
            if timer:
                timer.cancel()
        if self._task:
            self._task.cancel()
            await asyncio.wait([self._task])
        await self._hang_up()

    def reopen(self) -> None:
        """Hang up, and ask the opener again."""
        if self._writer:
            self._writer.close()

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

    def answered(self) -> None:
        """Note a reply, which shows that the connection works."""
        if self._unanswered:
            self._unanswered = False
            self._exchanges += 1
            if self._exchanges == self._exchanges_before == 1:
                self.writable = False
                self._pause = self._loop.call_later(_CLOSING, self._resume)

    def _resume(self) -> None:
        self.writable = True
        self._report(None)

    async def _run(self) -> None:
        while True:
            began = self._loop.time()
            self._exchanges_before, self._exchanges = self._exchanges, 0
            reader = await self._open()
            worked = reader is not None and await self._use(reader)
            if worked and not self.fault:
                if self._gap:
                    self._gap.cancel()
                self._gap = self._loop.call_later(GAP, self._end_gap)
            if self._gap:
                _LOGGER.debug("Waiting out a gap in the port: %s", self._trouble)
                self._tried.clear()
                self._on_drop()
            else:
                self._report(self._trouble)
            await self._hang_up()
            if not worked:
                every = _RETRY_IN_GAP if self._gap else _RETRY_EVERY
                await asyncio.sleep(began + every - self._loop.time())

    def _end_gap(self) -> None:
        self._gap = None
        if not self.writable:
            _LOGGER.debug("Giving up on the gap after %g s: %s", GAP, self._trouble)
            self._report(self._trouble)

    async def _open(self) -> asyncio.StreamReader | None:
        try:
            async with asyncio.timeout(_OPEN_TIMEOUT):
                reader, self._writer = await self._opener()
        except PortError as err:
            self._trouble = err.reason
        except OSError:
            self._trouble = Reason.PORT_UNREACHABLE
        else:
            return reader
        return None

    async def _use(self, reader: asyncio.StreamReader) -> bool:
        """Use the port until it fails or should be reopened, and say if it worked."""
        opened = self._loop.time()
        self._trouble = Reason.PORT_LOST
        try:
            if (self.opens or self.has_failed) and not self._exchanges_before:
                with suppress(TimeoutError):
                    async with asyncio.timeout(_PROBATION):
                        while True:
                            await _read(reader)
            self.opens += 1
            self._unanswered = False
            self._resume()
            await self._listen(reader)
        except OSError:
            pass
        except Exception:
            # If this task ended, the port would stay open and deaf for good.
            _LOGGER.exception("Unexpected error while reading from the port")
        self.writable = False
        if self._pause:
            self._pause.cancel()
        return self._exchanges > 0 or self._loop.time() >= opened + _PROVEN

    async def _listen(self, reader: asyncio.StreamReader) -> None:
        while True:
            try:
                async with asyncio.timeout(_BRIDGE_SILENCE):
                    data = await _read(reader)
            except TimeoutError:
                if self._unanswered and self._may_recycle():
                    _LOGGER.debug("Reconnecting, as the bridge may have lost power")
                    return
            else:
                self._on_data(data)

    def _report(self, fault: Reason | None) -> None:
        self.fault = fault
        self.has_failed |= bool(fault)
        self._tried.set()
        self._on_change()

    async def _hang_up(self) -> None:
        if (writer := self._writer) is None:
            return
        writer.close()
        # Closing waits for unsent bytes, which a dead bridge never takes.
        abort = self._loop.call_later(_CLOSE_TIMEOUT, writer.transport.abort)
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
