"""Play the same seeded households on a past release and on the working tree.

This lists every call that fails or ends later than it did, and every set that ends
otherwise. Both runs use today's simulator and households, on a virtual clock.
"""

import argparse
from collections import Counter
from collections.abc import Iterator
import io
import json
import os
from pathlib import Path
import shutil
import subprocess
import sys
import tarfile
from tempfile import TemporaryDirectory
from typing import Any

ROOT = Path(__file__).parent.parent
HOUSEHOLDS = "tests/integration/test_households.py"
# What the households need besides the integration.
BESIDE_IT = ("simulator", "tests", "tools")
VALUES = ("power", "input", "volume", "mute", "backlight")

type Outcome = dict[str, Any]


def lay_out(folder: Path, revision: str | None) -> None:
    """Copy today's tests, and the integration as it was at a revision or is now."""
    for name in (*BESIDE_IT, *([] if revision else ["custom_components"])):
        shutil.copytree(ROOT / name, folder / name)
    shutil.copy(ROOT / "setup.cfg", folder)
    if revision:
        command = ["git", "archive", revision, "custom_components"]
        archive = subprocess.check_output(command, cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
            tar.extractall(folder, filter="data")


def play(revisions: list[str | None], seeds: str) -> list[dict[int, Outcome]]:
    """Run the households on each revision at once, and return the outcomes by seed."""
    with TemporaryDirectory() as temporary:
        folders = [Path(temporary, str(number)) for number in range(len(revisions))]
        runs = []
        for folder, revision in zip(folders, revisions, strict=True):
            lay_out(folder, revision)
            settings = {"HOUSEHOLD_SEEDS": seeds, "HOUSEHOLD_LOG": f"{folder}/log"}
            command = [sys.executable, "-m", "pytest", "-q", "--tb=line", HOUSEHOLDS]
            with (folder / "output").open("w") as output:
                environment = os.environ | settings
                runs.append(
                    subprocess.Popen(
                        command, cwd=folder, env=environment, stdout=output
                    )
                )
        for run in runs:
            run.wait()
        return [read(folder) for folder in folders]


def read(folder: Path) -> dict[int, Outcome]:
    """Return a run's outcomes by seed."""
    if not (folder / "log").exists():
        sys.exit(f"No household was played:\n{(folder / 'output').read_text()}")
    outcomes = map(json.loads, (folder / "log").read_text().splitlines())
    return {outcome["seed"]: outcome for outcome in outcomes}


def differences(old: Outcome, new: Outcome, slack: float) -> Iterator[tuple[str, str]]:
    """Yield the kind and the details of each way in which the second run is worse."""
    for (_, took, error), (call, takes, fails) in zip(
        old["calls"], new["calls"], strict=True
    ):
        if "cancelled" in (error, fails):
            continue
        if fails and not error:
            yield "a call fails", f"{call} fails with {fails}"
        elif not error and takes > took + slack:
            yield "a call ends later", f"{call} takes {takes} s, and took {took} s"
    for set_id, values in enumerate(zip(old["sets"], new["sets"], strict=True), 1):
        for name, was, now in zip(VALUES, *values, strict=True):
            if was != now:
                yield (
                    "a set ends otherwise",
                    f"set {set_id} has {name} {now}, not {was}",
                )


def main() -> None:
    """Compare, and print the differences and their counts."""
    parser = argparse.ArgumentParser(prog="compare", description=__doc__)
    parser.add_argument("revision", metavar="REV", help="a commit of a past release")
    parser.add_argument(
        "--seeds", default="100", help="how many, or a range such as 17-18 (100)"
    )
    parser.add_argument(
        "--slack", type=float, default=2, help="seconds that do not count as later (2)"
    )
    arguments = parser.parse_args()
    then, now = play([arguments.revision, None], arguments.seeds)
    counts: Counter[str] = Counter()
    for seed in sorted(then.keys() & now.keys()):
        worse = list(differences(then[seed], now[seed], arguments.slack))
        counts.update(kind for kind, _ in worse)
        better = differences(now[seed], then[seed], arguments.slack)
        counts.update(f"{kind} on the release" for kind, _ in better if "call" in kind)
        if worse:
            print(f"Seed {seed}: {now[seed]['story']}")
            print(*(f"    {details}" for _, details in worse), sep="\n")
    for kind, count in sorted(counts.items()):
        print(f"Cases in which {kind}: {count}")
    for name, outcomes in ((arguments.revision, then), ("the working tree", now)):
        wrong = [seed for seed, outcome in outcomes.items() if outcome["faults"]]
        print(f"On {name}, {len(wrong)} of {len(outcomes)} households break a rule.")


if __name__ == "__main__":
    main()
