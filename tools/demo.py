"""Start Home Assistant on loopback, with a simulated TV added. Ctrl-C stops it all."""

import argparse
from contextlib import ExitStack, suppress
import json
from pathlib import Path
import shutil
import signal
import socket
import sys
import tempfile
from typing import Any

from simulator.console import HELP
from simulator.download import DownloadError, load
from simulator.paces import PACES

from . import dashboard
from .instance import PASSWORD, RESTART, USERNAME, Instance
from .package import INTEGRATION, ROOT
from .simulator_process import simulator_process

_CONFIG = """\
conversation:
history:
logbook:
lovelace:
  dashboards:
    lg-serial:
      mode: yaml
      title: LG Serial
      icon: mdi:television
      filename: dashboard.yaml
"""


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="demo", description=__doc__)
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--device", help="a real set's port, in place of the simulator")
    which.add_argument(
        "--from",
        dest="download",
        type=Path,
        metavar="FILE",
        help="simulate the set in this diagnostics download",
    )
    parser.add_argument(
        "--set-id", type=int, default=1, choices=range(1001), metavar="0-1000"
    )
    parser.add_argument(
        "--chain",
        type=int,
        default=0,
        choices=range(98),
        metavar="COUNT",
        help="put this many signage displays on the simulated cable too",
    )
    parser.add_argument(
        "--pace",
        choices=PACES,
        help="slow is like the sets in public records",
    )
    parser.add_argument("--port", type=int, default=8123, help="for the web interface")
    return parser.parse_args()


def _add_set(instance: Instance, device: str, set_id: int, **answers: str) -> list[str]:
    """Go through the config flow, and return the set's entities."""
    step = instance.flow("lg_serial", {"device": device, "set_id": set_id})
    texts: Any = json.loads((INTEGRATION / "translations" / "en.json").read_text())[
        "config"
    ]
    if step["errors"]:
        sys.exit(" ".join(texts["error"][key] for key in step["errors"].values()))
    if step["step_id"] != "model":
        text = texts["step"][step["step_id"]]["description"]
        print(text.format(**step["description_placeholders"]), end="\n\n")
    instance.submit(step, answers)
    return list(instance.render("integration_entities('lg_serial')"))


def _run(args: argparse.Namespace, stack: ExitStack) -> None:
    first, answers = f"webos:{args.set_id or 1}", {}
    if args.download:
        download = load(args.download)
        first, args.set_id = f"--from={args.download.resolve()}", download.set_id
        answers = {"model": download.model}
    try:
        socket.create_server(("127.0.0.1", args.port)).close()
    except OSError as err:
        sys.exit(f"Port {args.port}: {err.strerror}. Choose another with --port.")
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="lg-demo-")))
    instance = Instance(sys.executable, folder / "config", args.port, _CONFIG)
    (instance.folder / "custom_components").symlink_to(INTEGRATION.parent)
    shutil.copytree(ROOT / "blueprints", instance.folder / "blueprints")

    device, spare_id = args.device or str(folder / "tv"), (args.set_id or 1) % 99 + 1
    if not args.device:
        sets = [first, f"lc7d:{spare_id}"]
        sets += [f"signage:{(spare_id + n) % 99 + 1}" for n in range(args.chain)]
        pace = ["--pace", args.pace] if args.pace else []
        stack.enter_context(
            simulator_process(Path(device), *sets, "--hide-reads", *pace)
        )

    print("Starting Home Assistant ...", flush=True)
    stack.callback(instance.stop)
    instance.start()
    entities = _add_set(instance, device, args.set_id, **answers)
    board = dashboard.build(instance.render(f"device_id('{entities[0]}')"), entities)
    (instance.folder / "dashboard.yaml").write_text(json.dumps(board))

    print(f"\n  Open   {instance.url}/lg-serial")
    print(f"  Login  {USERNAME} / {PASSWORD}")
    print(f"  Log    {instance.log}\n")
    if not args.device:
        print(f"To try the set-up, add Set ID {spare_id} on {device}.")
        if args.chain:
            print('Tick "Look for more sets on this cable" to find the displays.')
        print(HELP)
    print("Ctrl-C stops everything.", flush=True)
    while instance.process.wait() == RESTART:
        instance.start()


def main() -> None:
    """Run until interrupted, and leave nothing behind."""
    args = _arguments()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        try:
            _run(args, stack)
        except DownloadError as err:
            sys.exit(str(err))


if __name__ == "__main__":
    main()
