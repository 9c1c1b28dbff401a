"""One bus per port, shared by every entry and flow that uses it."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from dataclasses import dataclass
from itertools import takewhile
from math import inf

from homeassistant.config_entries import (
    SIGNAL_CONFIG_ENTRY_CHANGED,
    ConfigEntry,
    ConfigEntryChange,
)
from homeassistant.const import EVENT_HOMEASSISTANT_STOP
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.singleton import singleton
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..protocol import GAP, Bus, PortError, Reason, Streams
from . import spelling
from .entries import async_is_taken
from .identity import async_identify
from .notice import Notice
from .transport import open_port

_PORTS: HassKey[Ports] = HassKey(DOMAIN)


@dataclass(eq=False, frozen=True)
class _Hold:
    """One entry's or one flow's use of a port, under the spelling that it knows."""

    url: str
    # This is None for a flow, which has no entry.
    entry_id: str | None


def _may_move(url: str) -> bool:
    """Whether the system may give this name to another adapter, as with ttyUSB0."""
    return url.removeprefix("device://").startswith(("/dev/tty", "/dev/pts"))


class _Port:
    """A bus, and the entries and flows that hold it."""

    def __init__(self, ports: Ports, first: _Hold) -> None:
        self._ports = ports
        self.holds = [first]
        self.has_opened: set[str] = set()
        self._notice = Notice(ports.hass)
        # The fault that the owner was last told of. The bus's own fault will not do, as
        # closing the bus at shutdown sets that too.
        self.reported: Reason | None = None
        self.bus = Bus(
            self._open, bridged=spelling.is_bridged(first.url), on_port=self.report
        )

    @property
    def url(self) -> str:
        """The spelling that is tried first."""
        return next(iter(self._spellings), "")

    @property
    def _spellings(self) -> list[str]:
        # A by-id link goes first, as it follows an adapter that comes back as another
        # ttyUSB. Next comes a spelling that has opened before, as a newer one may have
        # a wrong password. The newer one is still tried, as it may have the right one.
        urls = sorted(
            dict.fromkeys(hold.url for hold in reversed(self.holds)),
            key=lambda url: (_may_move(url), url not in self.has_opened),
        )
        if urls and urls[0] in self.has_opened and not _may_move(urls[0]):
            # While the adapter is unplugged, another one may get its ttyUSB name.
            return [url for url in urls if not _may_move(url)]
        return urls

    async def _open(self) -> Streams:
        # A second user of a proxy's port would take it from the first.
        if spelling.is_proxy(self.url) and await self._ports.join_twin(self):
            raise PortError(Reason.PORT_BUSY)
        errors = []
        for url in self._spellings:
            try:
                if await async_is_taken(self._ports.hass, url):
                    raise PortError(Reason.PORT_BUSY)
                streams = await open_port(url)
            except PortError as err:
                errors.append(err)
            else:
                self.has_opened.add(url)
                return streams
        if any(err.reason is Reason.PORT_BUSY for err in errors):
            await self._ports.join_twin(self)
        raise errors[0] if errors else PortError(Reason.PORT_LOST)

    @callback
    def report(self, fault: Reason | None) -> None:
        """Tell the owner that the port has failed, or that it works again."""
        self.reported = fault
        get_entry = self._ports.hass.config_entries.async_get_entry
        entries = (get_entry(hold.entry_id) for hold in self.holds if hold.entry_id)
        self._notice.update(self.url, [entry for entry in entries if entry], fault)


class Ports:
    """The ports in use."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with no ports, and close them all when Home Assistant stops."""
        self.hass = hass
        self._ports: list[_Port] = []
        # When an entry last let go of each port that was working.
        self._closed_at: dict[str, float] = {}
        # The lock is also held while a port closes, so its next user finds it free.
        self._lock = asyncio.Lock()
        hass.bus.async_listen_once(EVENT_HOMEASSISTANT_STOP, self._stop)
        async_dispatcher_connect(hass, SIGNAL_CONFIG_ENTRY_CHANGED, self._entry_changed)

    @asynccontextmanager
    async def hold(self, url: str, entry_id: str | None = None) -> AsyncIterator[Bus]:
        """Lend a port's bus, after trying to open the port. The last user closes it."""
        hold = _Hold(url, entry_id)
        async with self._lock:
            if port := await self._find(hold):
                port.holds.append(hold)
            else:
                self._ports.append(port := _Port(self, hold))
        try:
            # A bridge may need a moment after a reload to accept a new client.
            closed_at = self._closed_at.pop(url, -inf) if entry_id else -inf
            await port.bus.start(was_working=self.hass.loop.time() < closed_at + GAP)
            port.report(port.bus.fault)
            yield port.bus
        finally:
            port.holds.remove(hold)
            if entry_id and not port.bus.fault:
                self._closed_at[url] = self.hass.loop.time()
            port.report(port.reported)
            # A flow may be cancelled at any point, and the port must close even so.
            await asyncio.shield(
                self.hass.async_create_task(self._close_if_unused(port))
            )

    @asynccontextmanager
    async def try_out(self, url: str) -> AsyncIterator[tuple[Bus, str]]:
        """Give a flow a working bus and the spelling to store, or raise PortError."""
        async with self.hold(url) as bus:
            if bus.fault:
                raise PortError(bus.fault)
            # If the port was open already, the password in this spelling is untested.
            # The flow then gets a spelling that is known to work.
            if spelling.is_proxy(url) and not spelling.is_shared_proxy(url):
                port = next(port for port in self._ports if port.bus is bus)
                url = url if url in port.has_opened else port.url
            yield bus, url

    async def join_twin(self, port: _Port) -> bool:
        """Reload a port's entries if another bus has the same port, and say if so.

        While an adapter is unplugged, nothing shows that its by-id link and its
        ttyUSB are one port, so each spelling gets a bus. The reload puts all entries
        on one bus again.
        """
        entry_ids = [hold.entry_id for hold in port.holds if hold.entry_id]
        older = list(takewhile(lambda other: other is not port, self._ports))
        if not entry_ids or not any(
            twin in older or not twin.bus.fault
            for twin in await self._same_as(port.url)
            if twin is not port and any(hold.entry_id for hold in twin.holds)
        ):
            return False
        for entry_id in entry_ids:
            self.hass.config_entries.async_schedule_reload(entry_id)
        return True

    async def _find(self, hold: _Hold) -> _Port | None:
        if not (twins := await self._same_as(hold.url)):
            return None
        if hold.entry_id is None:
            # A flow tries a failing port afresh: it may bring the right password.
            await twins[0].bus.start()
            if twins[0].bus.fault:
                return None
        return twins[0]

    async def _same_as(self, url: str) -> list[_Port]:
        """Return the ports that this spelling now leads to."""
        ports = list(self._ports)
        wanted, *found = await async_identify(self.hass, [url, *(p.url for p in ports)])
        return [
            port
            for port, identity in zip(ports, found, strict=True)
            if wanted.is_same(identity, if_unsure=not port.bus.fault)
        ]

    async def _close_if_unused(self, port: _Port) -> None:
        async with self._lock:
            if not port.holds and port in self._ports:
                self._ports.remove(port)
                await port.bus.close()

    @callback
    def _entry_changed(self, _change: ConfigEntryChange, entry: ConfigEntry) -> None:
        if entry.domain == DOMAIN:
            return
        if spelling.SHARED_PROXY in f"{entry.data}{entry.options}":
            for port in self._ports:
                self.hass.async_create_task(self._give_way(port))

    async def _give_way(self, port: _Port) -> None:
        """Let go of a proxy's port that another integration has begun to use."""
        if await async_is_taken(self.hass, port.url):
            port.bus.reopen()

    async def _stop(self, _event: Event) -> None:
        await asyncio.gather(*(port.bus.close() for port in self._ports))


@callback
@singleton(_PORTS)
def async_get_ports(hass: HomeAssistant) -> Ports:
    """Return the one registry of ports."""
    return Ports(hass)
