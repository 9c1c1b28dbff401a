"""A clock for the event loop that jumps ahead whenever there is nothing to do."""

import asyncio
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil
import select
from typing import Any
from unittest.mock import patch

_NUDGE = 1e-6


@contextmanager
def virtual_time() -> Iterator[None]:
    """Make timers cost no real time, while ptys, sockets and threads stay real."""
    loop: Any = asyncio.get_running_loop()
    selector = loop._selector  # noqa: SLF001
    real_select, real_run = selector.select, loop.run_in_executor
    # A whole second, so that a run can be repeated.
    now: float = ceil(loop.time())
    in_threads: set[asyncio.Future[Any]] = set()

    def run_in_executor(*args: Any) -> Any:
        in_threads.add(future := real_run(*args))
        future.add_done_callback(in_threads.discard)
        return future

    def jumping_select(timeout: float | None) -> Any:
        nonlocal now
        if timeout == 0:
            return real_select(0)
        if timeout is None or in_threads:
            return real_select(0.05)
        # Bytes cross a pty through a kernel worker, which poll() waits for and
        # epoll does not.
        poll = select.poll()
        for fd in selector.get_map():
            poll.register(fd, select.POLLIN)
        if not (events := poll.poll(0) and real_select(0.05)):
            events = real_select(0)
        if not events:
            now += timeout + _NUDGE
        return events

    # Debug mode would report each jump as a slow callback.
    loop.set_debug(False)
    with (
        patch.object(loop, "time", lambda: now),
        patch.object(loop, "run_in_executor", run_in_executor),
        patch.object(selector, "select", jumping_select),
    ):
        yield
