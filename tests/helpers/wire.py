"""A cable with no port in between, for tests that need very many exchanges."""

import asyncio
from types import SimpleNamespace


def opener(cable):
    """Return what a bus opens the cable with."""

    async def open_cable():
        reader = asyncio.StreamReader()
        cable.output = reader.feed_data
        writer = SimpleNamespace(
            write=cable.feed,
            is_closing=lambda: False,
            close=cable.stop,
            wait_closed=lambda: asyncio.sleep(0),
            transport=SimpleNamespace(abort=cable.stop),
        )
        return reader, writer

    return open_cable
