"""Keeps the imports of earlier releases working. Nothing else uses this."""

from pkgutil import resolve_name
import sys

_STEPS = "protocol.display.power.steps"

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
    "protocol.bus:Takes": "protocol.display.power:Takes",
    "protocol.bus.job:Takes": "protocol.display.power:Takes",
    "protocol.display.room:Gate": "protocol.display.room:WaitingRoom",
    "protocol.display.power:Gate": "protocol.display.room:WaitingRoom",
    "protocol.display.gate": "protocol.display.room",
    "protocol.display.power.gate": "protocol.display.room",
    "protocol.display.power.reader:LEEWAY": "protocol.display.power.steps:LEEWAY",
    **{
        f"protocol.display.power.{module}:{name}": f"{_STEPS}:{name}"
        for module, names in {
            "belief": "Phase Step next_step",
            "procedures": "start_limit",
        }.items()
        for name in names.split()
    },
    "protocol.display.power:MAX_WAIT": "protocol.bus.lane:MAX_WAIT",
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
            "all_sets": "all_sets",
            "all_sets:AllSetsPower": "all_sets:AllSetsSwitch",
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
