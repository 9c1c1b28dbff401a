"""The simulator in a process of its own, driven through its console."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
import subprocess
import sys
from typing import IO, Any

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
def simulator_process(
    link: Path, *arguments: str, **streams: Any
) -> Iterator[subprocess.Popen[str]]:
    """Run the simulator on a pty. Its console is ours, unless `streams` move it."""
    command = [sys.executable, "-m", "simulator", *arguments, "--link", str(link)]
    with subprocess.Popen(command, cwd=ROOT, text=True, **streams) as process:
        try:
            wait_for(link.exists, "the simulator")
            yield process
        finally:
            process.terminate()


@contextmanager
def simulator(folder: Path, *arguments: str) -> Iterator[Simulator]:
    """Run the simulator with these arguments, for a program to drive."""
    with (
        (folder / "simulator.log").open("w") as log,
        simulator_process(
            folder / "tv", *arguments, stdin=subprocess.PIPE, stdout=log
        ) as process,
    ):
        assert process.stdin
        yield Simulator(folder, process.stdin)
