"""The simulator in a process of its own, driven through its console."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
import subprocess
import sys
from typing import IO

from .instance import wait_for
from .package import ROOT


class Simulator:
    """A running simulator on a pty."""

    def __init__(self, folder: Path, console: IO[str]) -> None:
        """Keep the ends that lead to it."""
        self.device = str(folder / "tv")
        self._log = folder / "simulator.log"
        self._console = console

    def type(self, line: str) -> None:
        """Give it a console command."""
        print(line, file=self._console, flush=True)

    def received(self) -> list[str]:
        """Return every frame that has reached it."""
        lines = self._log.read_text().splitlines()
        return [line.removeprefix("<- ") for line in lines if line.startswith("<- ")]


@contextmanager
def simulator(folder: Path, *arguments: str) -> Iterator[Simulator]:
    """Run the simulator with these arguments."""
    command = [
        sys.executable,
        "-m",
        "simulator",
        *arguments,
        "--link",
        str(folder / "tv"),
    ]
    with (
        (folder / "simulator.log").open("w") as log,
        subprocess.Popen(
            command, cwd=ROOT, stdin=subprocess.PIPE, stdout=log, text=True
        ) as process,
    ):
        try:
            assert process.stdin
            wait_for((folder / "tv").exists, "the simulator")
            yield Simulator(folder, process.stdin)
        finally:
            process.terminate()
