"""The cable that sets share: framing, addressing, and the pace of 9600 baud."""

import asyncio
from collections.abc import Callable
from itertools import zip_longest
import re

from .tv import TV

# A start bit, eight data bits and a stop bit.
BYTE_TIME = 10 / 9600

_REQUEST = re.compile(r"([a-z]{2}) ([0-9a-f]{2,3}) ([0-9a-f]{2}(?: [0-9a-f]{2})*)")


class Cable:
    """Carries bytes between one port and any number of sets."""

    def __init__(self, *sets: TV, paced: bool = True) -> None:
        """Connect the sets. An unpaced cable delivers each reply whole."""
        self.sets = {tv.set_id: tv for tv in sets}
        self.byte_time = BYTE_TIME if paced else 0.0
        # False keeps the pace, but hands each reply over whole, at its end.
        self.bytewise = True
        # A wiring fault: whatever is sent comes straight back.
        self.looped_back = False
        # What comes back to each line in place of any set's reply.
        self.retort = b""
        self.received: list[str] = []
        self.on_request: Callable[[str], None] = self.received.append
        self.on_reply: Callable[[bytes], None] = lambda reply: None
        self.output: Callable[[bytes], None] = lambda data: None
        self._loop = asyncio.get_running_loop()
        self._line = b""
        self._out_free_at = 0.0
        self._timers: set[asyncio.TimerHandle] = set()

    def feed(self, data: bytes) -> None:
        """Take bytes from the port."""
        if self.looped_back:
            self.output(data)
        *lines, rest = (self._line + data).split(b"\r")
        self._line = rest[-256:]
        for line in lines:
            self._request(line.decode("latin-1"))

    def send(self, data: bytes, at: float | None = None) -> None:
        """Put bytes on the line towards the port, behind any that are under way."""
        self.on_reply(data)
        if not self.byte_time:
            self.output(data)
            return
        start = max(at or self._loop.time(), self._out_free_at)
        self._out_free_at = start + len(data) * self.byte_time
        if not self.bytewise:
            self._at(self._out_free_at, self._deliver, data)
            return
        for count, byte in enumerate(data, 1):
            self._at(start + count * self.byte_time, self._deliver, bytes([byte]))

    def stream(self, data: bytes, at: float | None = None) -> None:
        """Send these bytes over and over, as a line that is held low does."""
        self.send(data)
        self._at(self._loop.time() + len(data) * BYTE_TIME, self.stream, data)

    def stop(self) -> None:
        """Drop everything that is still to be sent."""
        while self._timers:
            self._timers.pop().cancel()

    def _deliver(self, data: bytes, at: float) -> None:
        self.output(data)

    def _request(self, request: str) -> None:
        self.on_request(request)
        if self.retort:
            self.send(self.retort)
            return
        if not (match := _REQUEST.fullmatch(request)):
            return
        arrived = self._loop.time() + (len(request) + 1) * self.byte_time
        set_id = int(match[2], 16)
        replies: dict[float, list[bytes]] = {}
        for tv in self.sets.values():
            if set_id in (0, tv.set_id):
                for delay, reply in tv.receive(
                    request, match[1], match[3].replace(" ", "")
                ):
                    replies.setdefault(delay, []).append(reply)
        for delay, at_once in replies.items():
            # Sets that talk at the same time garble each other.
            mixed = at_once if set_id else zip_longest(*at_once, fillvalue=0)
            self._at(arrived + delay, self.send, b"".join(map(bytes, mixed)))

    def _at(
        self, when: float, action: Callable[[bytes, float], None], data: bytes
    ) -> None:
        def run() -> None:
            self._timers.discard(timer)
            action(data, when)

        timer = self._loop.call_at(when, run)
        self._timers.add(timer)
