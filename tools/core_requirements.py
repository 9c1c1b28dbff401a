"""Print a requirements file for some of Home Assistant's own integrations.

Home Assistant's wheel leaves them out and installs them as it runs, which
would make the first start slow and every test depend on the network.
"""

import argparse
import json
from pathlib import Path

import homeassistant
from homeassistant import bootstrap
from homeassistant.const import BASE_PLATFORMS

CORE = Path(homeassistant.__file__).parent


def main() -> None:
    """Walk the manifests and print what they require."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("domains", nargs="+")
    parser.add_argument(
        "--defaults", action="store_true", help="add what every instance loads"
    )
    args = parser.parse_args()

    pending: set[str] = set(args.domains)
    if args.defaults:
        pending |= bootstrap.DEFAULT_INTEGRATIONS | bootstrap.CORE_INTEGRATIONS
        pending |= BASE_PLATFORMS
    seen: set[str] = set()
    requirements: set[str] = set()
    while pending:
        seen.add(domain := pending.pop())
        path = CORE / "components" / domain / "manifest.json"
        manifest = json.loads(path.read_text())
        requirements.update(manifest.get("requirements", ()))
        pending.update(manifest.get("dependencies", ()))
        pending.update(manifest.get("after_dependencies", ()))
        pending -= seen

    print(f"-c {(CORE / 'package_constraints.txt').as_uri()}")
    print(*sorted(requirements), sep="\n")


if __name__ == "__main__":
    main()
