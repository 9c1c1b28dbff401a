"""Simulated sets wired to Home Assistant, and short ways to act on them."""

import asyncio
from contextlib import contextmanager
import logging
from unittest.mock import patch

import pytest
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_mock_restore_state_shutdown_restart,
)

# Importing it first also puts this folder ahead of the test plugin's own.
from custom_components.lg_serial.const import DOMAIN
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from simulator import TV, Cable, PtyPort, TcpPort
from simulator.paces import PACES

PLAYER = "media_player.lg_tv"
REMOTE = "remote.lg_tv"
BACKLIGHT = "number.lg_tv_backlight"
CONTRAST = "number.lg_tv_contrast"
SCREEN = "switch.lg_tv_screen"
ANSWERING = "binary_sensor.lg_tv_answering"
ALL = "media_player.tv_0"
SECOND = "media_player.tv_2"


def now():
    return asyncio.get_running_loop().time()


@contextmanager
def fails_with(key):
    """Expect a translated error whose message has all its placeholders filled."""
    with pytest.raises(HomeAssistantError) as caught:
        yield caught
    assert caught.value.translation_key == key
    assert " " in str(caught.value)
    assert "{" not in str(caught.value)


def our_warnings(caplog):
    return [
        record.getMessage()
        for record in caplog.records
        if record.levelno >= logging.WARNING and DOMAIN in record.name
    ]


class Rig:
    """One cable, and the entries on it."""

    def __init__(self, hass, folder):
        """Start with nothing plugged in."""
        self.hass = hass
        self.folder = folder
        self.cable = Cable()
        # Ten times fewer events. The tests of reply forms and of the bus use bytes.
        self.cable.bytewise = False
        self.port = PtyPort(self.cable, folder / "by-id")
        self.entries = {}
        self.expects_errors = False
        self.pace = "quick"

    async def close(self):
        """Unload and unplug."""
        for entry in self.hass.config_entries.async_loaded_entries(DOMAIN):
            await self.hass.config_entries.async_unload(entry.entry_id)
        await self.port.unplug()

    def use_tcp(self):
        """Put the cable behind a network bridge."""
        self.port = TcpPort(self.cable)

    async def connect(self, *sets):
        """Put sets on the cable, and plug it in."""
        for tv in sets:
            # What a test has set itself stays.
            quick = {k for k, v in PACES["quick"].items() if getattr(tv, k) == v}
            vars(tv).update({key: PACES[self.pace][key] for key in quick})
        self.cable.sets.update({tv.set_id: tv for tv in sets})
        await self.port.plug()

    async def restart_with(self, sets):
        """Load entries for these sets all at once, as Home Assistant's start does."""
        for tv in sets:
            self._store_entry(tv.set_id, tv.name, None, {})
        assert await async_setup_component(self.hass, DOMAIN, {})

    async def add_entry(self, set_id=1, model="webos", url=None, **options):
        """Load an entry. Its title is "LG TV", or "TV 2" for Set ID 2."""
        entry = self._store_entry(set_id, model, url, options)
        assert await self.hass.config_entries.async_setup(entry.entry_id)
        return entry

    def _store_entry(self, set_id, model, url, options):
        entry = self.entries[set_id] = MockConfigEntry(
            domain=DOMAIN,
            title="LG TV" if set_id == 1 else f"TV {set_id}",
            data={"device": url or self.port.url, "set_id": set_id, "model": model},
            options=options,
        )
        entry.add_to_hass(self.hass)
        return entry

    async def add_tv(self, tv="webos", *, enable_all=False, **options):
        """Connect a set and load its entry, then let the first reads finish."""
        tv = TV(tv) if isinstance(tv, str) else tv
        await self.connect(tv)
        await self.add_entry(tv.set_id, tv.name, **options)
        if enable_all:
            await self.enable_all()
        await asyncio.sleep(5 if self.pace == "quick" else 9)
        self.cable.received.clear()
        return tv

    async def add_chain(self, count, silent=()):
        """Add sets whose volume is their ID. The silent ones are in standby."""
        sets = [TV("lu64", n, on=n not in silent) for n in range(1, count + 1)]
        await self.connect(*sets)
        for tv in sets:
            tv.silent_in_standby = True
            tv.values["kf"] = f"{tv.set_id:02x}"
            await self.add_entry(tv.set_id, "lu64")
        await asyncio.sleep(10)
        self.cable.received.clear()
        return sets

    async def reload(self, set_id=1):
        """Reload an entry."""
        assert await self.hass.config_entries.async_reload(
            self.entries[set_id].entry_id
        )

    async def restart(self, set_id=1):
        """Load an entry again, with only what Home Assistant stores."""
        entry_id = self.entries[set_id].entry_id
        await async_mock_restore_state_shutdown_restart(self.hass)
        assert await self.hass.config_entries.async_unload(entry_id)
        await asyncio.sleep(11)
        assert await self.hass.config_entries.async_setup(entry_id)

    async def enable_all(self, *set_ids):
        """Enable the entities that start disabled, by default those of Set ID 1."""
        registry = er.async_get(self.hass)
        # Home Assistant reloads the entry itself, and would wait half a minute.
        with patch("homeassistant.config_entries.RELOAD_AFTER_UPDATE_DELAY", 0):
            for set_id in set_ids or (1,):
                for entity in self.registered(set_id):
                    registry.async_update_entity(entity.entity_id, disabled_by=None)
        await asyncio.sleep(3 if self.pace == "quick" else 9)

    def registered(self, set_id=1):
        """Return an entry's entities from the registry."""
        entry_id = self.entries[set_id].entry_id
        return er.async_entries_for_config_entry(er.async_get(self.hass), entry_id)

    async def call(self, service, entity_id=PLAYER, **data):
        """Call an action of the entity's own domain, and wait for it."""
        # Home Assistant passes over an unknown entity, so a typo would test nothing.
        is_registered = er.async_get(self.hass).async_is_registered(entity_id)
        assert is_registered or self.hass.states.get(entity_id), entity_id
        await self.hass.services.async_call(
            entity_id.partition(".")[0],
            service,
            {"entity_id": entity_id, **data},
            blocking=True,
        )

    def start(self, service, entity_id=PLAYER, **data):
        """Call an action without waiting for it."""
        return self.hass.async_create_background_task(
            self.call(service, entity_id, **data), service
        )

    async def timed(self, service, entity_id=PLAYER, **data):
        """Call an action, and return how long it took."""
        started = now()
        await self.call(service, entity_id, **data)
        return now() - started

    async def raw(self, command, data, entity_id=PLAYER, **more):
        """Call the raw action, and return its response."""
        response = await self.hass.services.async_call(
            DOMAIN,
            "send_command",
            {"entity_id": entity_id, "command": command, "data": data, **more},
            blocking=True,
            return_response=True,
        )
        return response[entity_id]

    def state(self, entity_id=PLAYER):
        """Return an entity's state."""
        return self.hass.states.get(entity_id).state

    def attr(self, name, entity_id=PLAYER):
        """Return an entity's attribute, or None."""
        return self.hass.states.get(entity_id).attributes.get(name)

    def watch(self, entity_id=PLAYER, attribute=None):
        """Return a list that collects each new value of a state or an attribute."""
        seen = [self.attr(attribute, entity_id) if attribute else self.state(entity_id)]

        @callback
        def changed(event):
            if event.data["entity_id"] == entity_id and (
                new := event.data["new_state"]
            ):
                value = new.attributes.get(attribute) if attribute else new.state
                if value != seen[-1]:
                    seen.append(value)

        self.hass.bus.async_listen(EVENT_STATE_CHANGED, changed)
        return seen

    def logbook(self):
        """Return a list that collects each change of state, as the logbook does."""
        lines = []

        @callback
        def changed(event):
            old, new = event.data["old_state"], event.data["new_state"]
            if not (old and new) or "state_class" in new.attributes:
                return
            if old.state != new.state and new.domain != "automation":
                lines.append((new.entity_id, new.state))

        self.hass.bus.async_listen(EVENT_STATE_CHANGED, changed)
        return lines

    async def until(self, condition, within):
        """Wait for a condition, and fail if it takes longer."""
        async with asyncio.timeout(within):
            while not condition():  # noqa: ASYNC110
                await asyncio.sleep(0.02)

    async def next_request(self, start):
        """Return just after a request that starts like this has reached the cable."""
        arrived = asyncio.Event()

        def on_request(request):
            self.cable.received.append(request)
            if request.startswith(start):
                arrived.set()

        self.cable.on_request = on_request
        async with asyncio.timeout(400):
            await arrived.wait()

    async def between_rounds(self):
        """Return when a round of polling has just ended."""
        await self.next_request("ka")
        count = 0
        while count != (count := len(self.cable.received)):  # noqa: ASYNC110
            await asyncio.sleep(0.15 if self.pace == "quick" else 0.35)

    def record(self):
        """Return a list that collects each frame with its time."""
        log = []

        def on_request(request):
            self.cable.received.append(request)
            log.append((now(), request))

        self.cable.on_request = on_request
        return log

    @property
    def writes(self):
        """Every frame so far that is not a read."""
        return [frame for frame in self.cable.received if not frame.endswith(" ff")]

    def count(self, start):
        """Count the frames so far that start like this."""
        return sum(frame.startswith(start) for frame in self.cable.received)
