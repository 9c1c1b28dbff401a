"""Keeps the names of earlier releases working. Nothing else uses this."""

from enum import IntEnum
from functools import wraps
from pkgutil import resolve_name
import sys
from typing import Any

from .protocol import Profile

_STEPS = "protocol.display.power.steps"

# The display no longer uses this. `DisplayState` says whether a set is ready.
Takes = IntEnum("Takes", "NOTHING POWER ALL")
# The bus no longer limits an action's wait. The waiting room does.
MAX_WAIT = 30.0

# A module, or a name after a colon, and where it is now. A module comes before
# its names.
_MOVED = {
    "base_flow": "config_flow",
    "base_flow:BaseFlow": "config_flow:LGConfigFlow",
    "cable_flow": "config_flow",
    "cable_flow:CableFlow": "config_flow:LGConfigFlow",
    "catalogue": "options.catalogue",
    "favourites": "options.catalogue",
    "options_check": "options.check",
    "options_flow": "options.flow",
    "port_identity": "ports.identity",
    "port_typed": "ports.typed",
    "port_url": "ports.spelling",
    "sources": "options.sources",
    "transport": "ports.transport",
    "wishes": "call_groups",
    "wishes:Wish": "call_groups:CallGroup",
    "wishes:Wishes": "call_groups:CallGroups",
    "protocol.display.probe:survey": "protocol.display.report:survey",
    "protocol.moved": "moved",
    **{
        f"protocol.{module}:Takes": "moved:Takes"
        for module in ("bus", "bus.job", "display.power", "display.power.readiness")
    },
    **{
        f"protocol.display.{old}": f"protocol.display.{new}"
        for old, new in {
            **{
                module: f"actions.{module}"
                for module in ["calls", "keypad", "room", "sender", "volume", "writer"]
            },
            "calls:Calls": "actions.order:Order",
            "room:KEY_CALLS": "actions.order:KEY_CALLS",
            "room:Gate": "actions.room:WaitingRoom",
            "dispatch": "actions.room",
            "dispatch:Dispatcher": "actions.room:WaitingRoom",
            "gate": "actions.room",
            "power.gate": "actions.room",
            "power:Gate": "actions.room:WaitingRoom",
            "chain:Member": "parts:Parts",
            "power.all_sets": "all_sets.switch",
            "power:AllSetsSwitch": "all_sets.switch:AllSetsSwitch",
            "all_sets:AllSetsSwitch": "all_sets.switch:AllSetsSwitch",
            "all_sets:AllSetsPower": "all_sets.switch:AllSetsSwitch",
        }.items()
    },
    "protocol.display.power.reader:LEEWAY": "protocol.display.power.steps:LEEWAY",
    **{
        f"protocol.display.power.{module}:{name}": f"{_STEPS}:{name}"
        for module, names in {
            "belief": "Phase Step next_step",
            "procedures": "start_limit",
        }.items()
        for name in names.split()
    },
    "protocol.display.power:MAX_WAIT": "moved:MAX_WAIT",
    "protocol.bus.lane:MAX_WAIT": "moved:MAX_WAIT",
    **{
        f"protocol.{module}": f"protocol.{package}.{module}"
        for package, modules in {
            "bus": "job journal lane ledger link timing",
            "display": "polling power probe state tracker",
            "models": "channels commands keys profile raw",
        }.items()
        for module in modules.split()
    },
    **{
        f"protocol.display.{old}": f"protocol.display.power.{new}"
        for old, new in {
            "change": "request",
            "change:Change": "request:PowerRequest",
            "lookout": "reader",
            "lookout:Lookout": "reader:PowerReader",
            "machine": "belief",
            "machine:Machine": "belief:Belief",
            "power:Power": "switch:PowerSwitch",
            "pursuit": "procedures",
            "pursuit:Pursuit": "procedures:Procedures",
        }.items()
    },
}


def install(package: str = __package__) -> None:
    """Give everything that has moved its old name as well."""
    for old, new in _MOVED.items():
        target = resolve_name(f"{package}.{new}" if ":" in new else f"{package}.{new}:")
        parent, colon, name = f"{package}.{old}".rpartition(":" if ":" in old else ".")
        setattr(sys.modules[parent], name, target)
        if colon == ".":
            sys.modules[f"{package}.{old}"] = target
    _restore_profile(resolve_name(f"{package}.protocol.models.profile:Telltale"))


def _restore_profile(telltale: Any) -> None:
    """Give `Profile` the two fields of 1.1 that are now part of each telltale."""
    build = Profile.__init__

    @wraps(build)
    def init(
        self: Profile,
        *,
        telltale_floor: int | None = None,
        confirmation: str | None = None,
        **fields: Any,
    ) -> None:
        above = () if telltale_floor is None else range(telltale_floor + 1, 256)
        fields["telltales"] = tuple(
            telltale(one, above, confirmation) if isinstance(one, str) else one
            for one in fields.get("telltales", ())
        )
        build(self, **fields)

    def floor(self: Profile) -> int | None:
        ranges = (t.values for t in self.telltales if isinstance(t.values, range))
        return next((values.start - 1 for values in ranges), None)

    def confirmation(self: Profile) -> str | None:
        return next((one.confirmed_by for one in self.telltales), None)

    setattr(Profile, "__init__", init)  # noqa: B010
    for name, getter in (("telltale_floor", floor), ("confirmation", confirmation)):
        setattr(Profile, name, property(getter))
