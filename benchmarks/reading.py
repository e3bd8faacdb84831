"""The time and the memory that reading a large CSV file takes."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Work, our_setup, peer_setup, side_by_side
from results import Result

import barnes_viewer as bv
from barnes_viewer.readers.formats.text_cells import Rows, columns_from_pandas, plain_number_columns

#: Prints by how many bytes reading the second file raises the peak memory. The first file only warms up.
_PEAK_MEMORY_PROGRAM = """
import pathlib, re, sys
import barnes_viewer as bv

def peak():
    status = pathlib.Path("/proc/self/status").read_text()
    return 1024 * int(re.search(r"VmHWM:\\s*(\\d+)", status)[1])

bv.read_stations(sys.argv[1])
before = peak()
bv.read_stations(sys.argv[2])
print(peak() - before)
"""


def write_table(path: Path, rows: int, copies: int = 1, ids: bool = True) -> Path:
    """Write a CSV file of random stations, with its rows repeated `copies` times."""
    random = np.random.default_rng(0)
    columns = {}
    if ids:
        columns["station"] = [f"S{number}" for number in range(rows)]
    columns["lat"] = random.uniform(35, 70, rows).round(4)
    columns["lon"] = random.uniform(-25, 45, rows).round(4)
    columns["temp"] = random.normal(12, 6, rows).round(1)
    header, _, body = pd.DataFrame(columns).to_csv(index=False).partition("\n")
    path.write_text(f"{header}\n{body * copies}")
    return path


def _reading(path: Path) -> Work:
    return Work(lambda: bv.read_stations(path), our_setup())


def _against_pandas(path: Path, what: str, ours: Work | None = None) -> Result:
    theirs = Work(lambda: pd.read_csv(path), peer_setup())
    return side_by_side(f"{what} | pandas.read_csv", ours or _reading(path), theirs, target=0.5, rounds=9)


def _own_parser_against_pandas(path: Path) -> Result:
    """Time the parsing of a table of numbers with our own kernel and without it."""
    header, _, text = path.read_bytes().partition(b"\n")
    line_ends = np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n"))
    starts = np.append(0, line_ends[:-1] + 1)
    rows = Rows(text, starts, names=header.decode().split(","), separator=",", decimal_mark=".")
    ours = Work(lambda: plain_number_columns(rows), our_setup())
    theirs = Work(lambda: columns_from_pandas(rows, rows.names), peer_setup())
    return side_by_side("parsing 10⁶ rows of numbers: parse_plain_numbers | pandas", ours, theirs, target=2)


def _peak_memory(path: Path, warm_up: Path) -> float:
    return float(subprocess.check_output([sys.executable, "-c", _PEAK_MEMORY_PROGRAM, warm_up, path]))


def measure() -> Iterator[Result]:
    """Compare reading with pandas, and check that ten times the rows cost at most twelve times as much."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        without_ids = write_table(folder / "no_ids.csv", rows=10**6, ids=False)
        yield _against_pandas(without_ids, "10⁶ rows of CSV, no ids")
        yield _own_parser_against_pandas(without_ids)
        million = write_table(folder / "million.csv", rows=10**6)
        yield _against_pandas(million, "10⁶ rows of CSV, with ids")
        # With pyarrow installed, pandas makes no Python strings. We make them when Stations.ids is first used.
        with_strings = Work(lambda: bv.read_stations(million).ids, our_setup())
        with pd.option_context("mode.string_storage", "python"):
            yield _against_pandas(million, "the same, with Python strings in both", with_strings)

        large = write_table(folder / "large.csv", rows=10**6, copies=10)
        yield side_by_side("10⁷ rows | 10⁶ rows", _reading(large), _reading(million), target=1 / 12, rounds=5)
        if sys.platform == "linux":
            tiny = write_table(folder / "tiny.csv", rows=100)
            peaks = [_peak_memory(path, warm_up=tiny) for path in (large, million)]
            yield Result("peak memory, 10⁷ rows | 10⁶ rows", *peaks, 1 / 12, (our_setup(), our_setup()), unit="B")
