"""Put simulated LG sets on a port, and show what they receive."""

import argparse
import asyncio
from pathlib import Path
import signal
import sys
import tempfile
import threading

from . import console
from .cable import Cable
from .download import DownloadError, load
from .habits import HABITS
from .models import MODELS
from .paces import PACES
from .ports import PtyPort, TcpPort
from .recorded import RecordedTV
from .tv import TV


def _set(text: str) -> TV:
    model, *rest = text.strip().lower().split(":")
    set_id = rest[0] if rest else "1"
    if model not in MODELS:
        raise argparse.ArgumentTypeError(f"the models are {', '.join(MODELS)}")
    if not (set_id.isdecimal() and 1 <= int(set_id) <= 1000) or rest[1:] not in (
        [],
        ["off"],
    ):
        raise argparse.ArgumentTypeError(
            "write MODEL, MODEL:ID or MODEL:ID:off, with ID 1-1000"
        )
    return TV(model, int(set_id), on=not rest[1:])


def _recorded(path: str) -> TV:
    try:
        return RecordedTV(load(Path(path)))
    except DownloadError as err:
        sys.exit(str(err))


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="simulator",
        description=__doc__,
        epilog=console.HELP,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "sets",
        nargs="*",
        type=_set,
        metavar="MODEL[:ID[:off]]",
        help=f"default webos:1; the models are {', '.join(MODELS)}",
    )
    parser.add_argument(
        "--from",
        dest="recorded",
        action="append",
        default=[],
        type=_recorded,
        metavar="FILE",
        help="the set in this diagnostics download",
    )
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--link", type=Path, help="the path to give the pty")
    where.add_argument(
        "--tcp", type=int, metavar="PORT", help="listen on 127.0.0.1 instead"
    )
    parser.add_argument(
        "--pace",
        choices=PACES,
        help="slow is like the sets in public records",
    )
    parser.add_argument("--habit", choices=HABITS, help="a fault to try the set-up on")
    parser.add_argument("--reply-time", type=float, metavar="MS")
    parser.add_argument("--start-time", type=float, metavar="SECONDS")
    parser.add_argument("--silent-standby", action="store_true", help="like the 32LC7D")
    parser.add_argument("--hide-reads", action="store_true", help="show only writes")
    return parser.parse_args()


def _sets(args: argparse.Namespace) -> list[TV]:
    sets: list[TV] = args.sets + args.recorded or [TV()]
    for tv in sets:
        if args.pace:
            tv.set_pace(args.pace)
        if args.reply_time is not None:
            tv.reply_time = args.reply_time / 1000
        if args.start_time is not None:
            tv.start_time = args.start_time
        tv.silent_in_standby |= args.silent_standby

    return sets


async def _serve(args: argparse.Namespace, folder: Path) -> None:
    cable = Cable(*_sets(args))

    def show_request(request: str) -> None:
        if not (args.hide_reads and request.endswith(" ff")):
            print(f"<- {request}", flush=True)

    cable.on_request = show_request
    if not args.hide_reads:
        cable.on_reply = lambda reply: print(f"-> {repr(reply)[2:-1]}", flush=True)

    port: PtyPort | TcpPort = PtyPort(cable, args.link or folder / "tv")
    if args.tcp is not None:
        port = TcpPort(cable, args.tcp)
    await port.plug()
    if args.habit:
        HABITS[args.habit](cable)
    names = ", ".join(f"{tv.name} as Set ID {tv.set_id}" for tv in cable.sets.values())
    print(f"Simulating {names} on {port.url}", flush=True)

    loop = asyncio.get_running_loop()
    lines: asyncio.Queue[str | None] = asyncio.Queue()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        loop.add_signal_handler(number, lines.put_nowait, None)

    def read_lines() -> None:
        # Unbuffered, since a buffered reader's lock would hold up the exit.
        with open(sys.stdin.fileno(), "rb", buffering=0, closefd=False) as typed:
            for line in typed:
                loop.call_soon_threadsafe(
                    lines.put_nowait, line.decode(errors="replace")
                )

    threading.Thread(target=read_lines, daemon=True).start()
    while (line := await lines.get()) is not None:
        print(await console.run(port, line), flush=True)
    await port.unplug()


def main() -> None:
    """Run until interrupted."""
    args = _arguments()
    with tempfile.TemporaryDirectory(prefix="lg-simulator-") as folder:
        try:
            asyncio.run(_serve(args, Path(folder)))
        except OSError as err:
            sys.exit(f"Cannot open the port: {err}")


if __name__ == "__main__":
    main()
