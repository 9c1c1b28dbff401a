"""A cable with no port in between, for tests that need very many exchanges."""

import asyncio
from types import SimpleNamespace


class Wire:
    """What a bus opens a cable with."""

    def __init__(self, cable):
        """Start plugged in."""
        self._cable = cable
        self._reader = None
        self._down = False

    async def __call__(self):
        """Open the cable."""
        if self._down:
            raise ConnectionRefusedError
        cable, reader = self._cable, asyncio.StreamReader()
        self._reader, cable.output = reader, reader.feed_data
        writer = SimpleNamespace(
            write=cable.feed,
            is_closing=reader.at_eof,
            close=cable.stop,
            wait_closed=lambda: asyncio.sleep(0),
            transport=SimpleNamespace(abort=cable.stop),
        )
        return reader, writer

    async def drop(self, seconds):
        """Hang up, and take no connection for some time."""
        self._down, self._cable.output = True, lambda data: None
        self._reader.feed_eof()
        await asyncio.sleep(seconds)
        self._down = False
