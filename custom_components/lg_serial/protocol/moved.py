"""Keeps the imports of release 1.0 working, when all modules were side by side."""

from importlib import import_module
import sys

_MOVED = {
    "bus": ("job", "journal", "lane", "ledger", "link", "timing"),
    "display": ("polling", "power", "probe", "state", "tracker"),
    "models": ("channels", "commands", "keys", "profile", "raw"),
}


def install(library: str) -> None:
    """Give each moved module its old name as well."""
    for package, names in _MOVED.items():
        for name in names:
            module = import_module(f"{library}.{package}.{name}")
            sys.modules[f"{library}.{name}"] = module
            setattr(sys.modules[library], name, module)
