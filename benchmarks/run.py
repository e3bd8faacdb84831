"""Print every ratio, or those named as arguments. The exit status is 1 if a target is missed or was not measured."""

import argparse
import importlib
import os
import platform
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from results import HEADING, Result, Unavailable

#: These compare with the first release, and their rows have names.
RELEASE_GROUPS = ("frames", "library", "start")
GROUPS = (
    *RELEASE_GROUPS,
    "plane",
    "sphere",
    "window",
    "reading",
    "coded",
    "methods",
    "kriging",
    "volume",
    "drawing",
    "vectors",
)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("choices", nargs="*", metavar="GROUP[:ROW,...]", help=f"Such as frames:pan. Groups: {', '.join(GROUPS)}.")
    add("--turns", type=int, help="How many turns each side takes against the first release.")
    add("--pictures", type=Path, metavar="FOLDER", help="Save both windows there after each row of 'frames'.")
    return parser


def _parse_choice(choice: str, parser: argparse.ArgumentParser) -> tuple[str, list[str]]:
    """Return the group and the names of its chosen rows."""
    group, _, listed = choice.partition(":")
    if group not in GROUPS:
        parser.error(f"There is no group '{group}'; choose from {', '.join(GROUPS)}.")
    rows = list(importlib.import_module(group).ROWS) if group in RELEASE_GROUPS else []
    names = listed.split(",") if listed else rows
    if not set(names) <= set(rows):
        remedy = f"choose from {', '.join(rows)}" if rows else "name the group alone"
        parser.error(f"The group '{group}' has no row '{listed}'; {remedy}.")
    return group, names


def _results(group: str, names: list[str], arguments: argparse.Namespace) -> Iterator[Result]:
    measure = importlib.import_module(group).measure
    if group == "frames":
        return measure(names, arguments.turns, arguments.pictures)
    if group in RELEASE_GROUPS:
        return measure(names, arguments.turns)
    return measure()


def main() -> int:
    parser = _parser()
    arguments = parser.parse_args()
    choices = [_parse_choice(choice, parser) for choice in arguments.choices or GROUPS]
    if arguments.turns is not None and arguments.turns < 1:
        parser.error("--turns must be at least 1.")
    if arguments.pictures:
        arguments.pictures = arguments.pictures.absolute()
        arguments.pictures.mkdir(parents=True, exist_ok=True)

    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}. Times are medians.")
    print("Peer: fast-barnes-py's optimized_convolution, n = 4, warm, on the paper's setup.\n")
    print(HEADING, flush=True)
    met = True
    for group, names in choices:
        start = time.monotonic()
        try:
            for result in _results(group, names, arguments):
                print(result, flush=True)
                met &= result.met
        except Unavailable as reason:
            print(f"{group}: NOT MEASURED. {reason}")
            met = False
        print(f"({group} took {time.monotonic() - start:.0f} s)\n", flush=True)
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
