"""Build the release zip. It unpacks into `custom_components/lg_serial`."""

import argparse
from pathlib import Path
import zipfile

ROOT = Path(__file__).resolve().parents[1]
INTEGRATION = ROOT / "custom_components" / "lg_serial"
_SHIPPED = {".js", ".json", ".png", ".py", ".yaml"}


def build(target: Path) -> None:
    """Write the zip. The same sources always give the same bytes."""
    files = {
        path.relative_to(INTEGRATION).as_posix(): path
        for path in INTEGRATION.rglob("*")
        if path.suffix in _SHIPPED
    } | {"LICENSE": ROOT / "LICENSE"}
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w") as archive:
        for name, path in sorted(files.items()):
            info = zipfile.ZipInfo(name)
            info.external_attr = 0o100644 << 16
            archive.writestr(info, path.read_bytes(), zipfile.ZIP_DEFLATED)


def main() -> None:
    """Build the zip and print its path."""
    parser = argparse.ArgumentParser(prog="package", description=__doc__)
    parser.add_argument(
        "zip", nargs="?", type=Path, default=ROOT / "dist" / "lg_serial.zip"
    )
    target = parser.parse_args().zip
    build(target)
    print(target)


if __name__ == "__main__":
    main()
