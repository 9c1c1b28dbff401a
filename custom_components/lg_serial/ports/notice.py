"""Tells the owner of a port's outage: one warning and one repair for all its sets."""

from collections.abc import Sequence
from zlib import crc32

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from ..const import DOMAIN, LOGGER
from ..protocol import Reason
from . import spelling
from .entries import async_names
from .transport import LOCAL_FAULTS

# These faults do not pass by themselves. A bridge that is out of reach gets no repair,
# as it may just be switched off.
_NEEDS_REPAIR = frozenset(LOCAL_FAULTS.values())
_NAMES_IN_TITLE = 3


class Notice:
    """Keeps the log and the repair for one port up to date."""

    def __init__(self, hass: HomeAssistant) -> None:
        """Start with nothing said."""
        self._hass = hass
        self._logged = False
        self._issue_id: str | None = None

    @callback
    def update(
        self, url: str, entries: Sequence[ConfigEntry], fault: Reason | None
    ) -> None:
        """Log a change of the port's state, and raise or delete its repair."""
        hass, shown = self._hass, spelling.redact(url)
        if entries and self._logged != bool(fault):
            self._logged = bool(fault)
            if fault:
                LOGGER.warning("Port %s is unavailable (%s); retrying", shown, fault)
            else:
                LOGGER.info("Port %s is back", shown)
        if not entries or fault not in _NEEDS_REPAIR:
            if self._issue_id:
                ir.async_delete_issue(hass, DOMAIN, self._issue_id)
            self._issue_id = None
            return
        # The ID is the same after a restart, so an ignored repair stays ignored.
        self._issue_id = self._issue_id or f"port_{crc32(ascii(shown).encode()):08x}"
        is_gone = fault is Reason.PORT_MISSING
        more = ", \N{HORIZONTAL ELLIPSIS}" if entries[_NAMES_IN_TITLE:] else ""
        ir.async_create_issue(
            hass,
            DOMAIN,
            self._issue_id,
            data={"entry_ids": " ".join(entry.entry_id for entry in entries)},
            is_fixable=is_gone,
            severity=ir.IssueSeverity.ERROR,
            translation_key=(
                "proxy_missing" if is_gone and spelling.is_proxy(url) else str(fault)
            ),
            translation_placeholders={
                "name": async_names(hass, entries[:_NAMES_IN_TITLE], markdown=False)
                + more,
                "names": async_names(hass, entries),
                "port": shown,
            },
        )
