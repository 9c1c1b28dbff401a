"""Measure against the paced simulator, and print Markdown tables (40 minutes)."""

import argparse
import asyncio
import logging

from tools.markdown import table

from . import chain, opening, slow, soak, speed, waits

PARTS = {
    "speed": speed,
    "waits": waits,
    "slow": slow,
    "chain": chain,
    "opening": opening,
    "soak": soak,
}


def main() -> None:
    """Run the chosen parts, each on a fresh event loop."""
    parser = argparse.ArgumentParser(prog="benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", choices=PARTS, help="default: all")
    names = parser.parse_args().parts or PARTS
    logging.disable(logging.WARNING)
    for name in names:
        head, *rows = asyncio.run(PARTS[name].run())
        print(table(head, rows), flush=True)


if __name__ == "__main__":
    main()
