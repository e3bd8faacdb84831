"""The list of what is compiled ahead must match the kernels and their callers."""

import importlib
import json
import pkgutil
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
from numba.core.dispatcher import Dispatcher

from barnes_viewer import kernels
from barnes_viewer.kernels import signatures
from barnes_viewer.kernels.inputs import Axis, Sources
from barnes_viewer.kernels.records import scan_records

SCRIPT = Path(__file__).parents[2] / "scripts" / "list_kernel_signatures.py"
REMEDY = "Run scripts/list_kernel_signatures.py."


def listed():
    return [signature for part in signatures.read_signatures().values() for signature in part]


def all_kernels():
    found = set()
    for entry in pkgutil.walk_packages(kernels.__path__, f"{kernels.__name__}."):
        module = importlib.import_module(entry.name)
        found |= {member for member in vars(module).values() if isinstance(member, Dispatcher)}
    return found


def test_every_kernel_is_listed_or_is_called_by_one_that_is():
    covered = {signatures.kernel_and_types(signature)[0] for signature in listed()}
    for kernel in list(covered):
        function = kernel.py_func
        used = [function.__globals__.get(name) for name in function.__code__.co_names]
        covered |= {callee for callee in used if isinstance(callee, Dispatcher)}
    assert scan_records in all_kernels()
    assert [signatures.name_of(kernel.py_func) for kernel in all_kernels() - covered] == [], REMEDY


def test_the_list_has_every_signature_that_the_window_calls(tmp_path):
    subprocess.run([sys.executable, SCRIPT, tmp_path / "now.json"], check=True, timeout=600)
    now = json.loads((tmp_path / "now.json").read_text())
    all_listed = listed()
    first_map = signatures.read_signatures()[signatures.FIRST_MAP]
    assert [signature for signature in now[signatures.FIRST_MAP] if signature not in first_map] == [], REMEDY
    assert [signature for signature in now[signatures.LATER] if signature not in all_listed] == [], REMEDY


def test_types_come_back_from_the_file_as_they_were():
    line = np.zeros(6)
    arguments = [
        True,
        None,
        np.float32(1),
        (1, 2),
        (1, 2.0),
        line[::2],
        np.zeros((2, 3), bool, order="F"),
        np.frombuffer(b"text", np.uint8),
        Axis(0.0, 1.0, 5),
        Sources(line, line, line, line),
    ]
    types = tuple(map(numba.typeof, arguments))
    text = json.dumps(signatures.signature_of(scan_records, types))
    assert signatures.kernel_and_types(json.loads(text)) == (scan_records, types)
