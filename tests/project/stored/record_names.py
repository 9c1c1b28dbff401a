"""Records the names that a release offers, in two files named after its version.

Copy it to `tests/test_record_names.py` in a checkout of the release, and run it there.
It made `door-1.3.txt` and `imports-1.3.txt` at commit af46fea.
"""

from annotationlib import Format
from importlib import import_module
from inspect import isclass, isfunction, signature
import json
from pathlib import Path

from custom_components.lg_serial import protocol
from tools.package import INTEGRATION

VERSION = json.loads((INTEGRATION / "manifest.json").read_text())["version"]
RELEASE = VERSION.rpartition(".")[0]
PACKAGE = "custom_components.lg_serial"


def arguments(function):
    """Return "(a b * c)" for positional a and b, and keyword-only c."""
    found = signature(function, annotation_format=Format.STRING).parameters.values()
    positional = [p.name for p in found if p.kind is p.POSITIONAL_OR_KEYWORD]
    keywords = [p.name for p in found if p.kind is p.KEYWORD_ONLY]
    names = [name for name in positional if name != "self"]
    return f"({' '.join([*names, '*', *keywords] if keywords else names)})"


def door(instances):
    """Yield each name that `protocol` exports, and the members of its classes."""
    for name in protocol.__all__:
        found = getattr(protocol, name)
        is_built = isclass(found) and isfunction(vars(found).get("__init__"))
        yield name + (arguments(found) if is_built or isfunction(found) else "")
        if not isclass(found):
            continue
        members = {*vars(found), *getattr(found, "__dataclass_fields__", ())}
        members.update(getattr(instances.get(name), "__dict__", ()))
        for member in sorted(one for one in members if not one.startswith("_")):
            method = vars(found).get(member)
            yield f"{name}.{member}{arguments(method) if isfunction(method) else ''}"


def imports():
    """Yield each module, with what it exports or else its classes and functions."""
    for path in sorted(INTEGRATION.rglob("*.py")):
        parts = path.relative_to(INTEGRATION).with_suffix("").parts
        dotted = ".".join(part for part in parts if part != "__init__")
        module = import_module(f"{PACKAGE}.{dotted}".rstrip("."))
        names = getattr(module, "__all__", None) or [
            name
            for name, found in vars(module).items()
            if (isclass(found) or isfunction(found)) and not name.startswith("_")
            if (found.__module__, found.__name__) == (module.__name__, name)
        ]
        yield " ".join([f"{dotted}:", *names])


def write(name, lines):
    Path(f"{name}-{RELEASE}.txt").write_text("".join(f"{line}\n" for line in lines))


async def test_record_names(rig, tv):
    coordinator = rig.entries[1].runtime_data
    instances = {
        "Display": coordinator.display,
        "Bus": coordinator.bus,
        "LGError": protocol.LGError(protocol.Reason.BUSY),
    }
    write("door", door(instances))
    write("imports", imports())
