"""Small twins of real files that are easily misread. `cases.tsv` gives each one's flags and right answer.

An answer is `key=number`, `key~text` (holds it), `key!text` (does not), or `refuses~word`. With `or-warns`,
a warning will do instead.
"""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from barnes_viewer.cli import main

FOLDER = Path(__file__).parent.parent / "fixtures" / "cases"
LINES = (FOLDER / "cases.tsv").read_text(encoding="utf-8").splitlines()
CASES = list(csv.reader(LINES[1:], delimiter="\t", quoting=csv.QUOTE_NONE))


@pytest.mark.parametrize(("file", "flags", "right"), CASES, ids=[f"{file} {flags}".strip() for file, flags, _ in CASES])
def test_inspect_gives_the_right_answer(file, flags, right, monkeypatch, capsys):
    monkeypatch.chdir(FOLDER)
    status = main(["inspect", file, "--json", *shlex.split(flags)])
    output = capsys.readouterr()
    if right.startswith("refuses~"):
        assert status == 2
        assert right.removeprefix("refuses~") in output.err
        return
    assert status == 0, output.err
    answer = json.loads(output.out)
    if "or-warns" in right and answer["warnings"]:
        return
    answer["west"] = answer["bounds"][0]
    claims = re.findall(r"(\w+)([=~!])(\S+)", right)
    assert claims
    for key, relation, expected in claims:
        if relation == "=":
            assert answer[key] == pytest.approx(float(expected), rel=1e-6, abs=0.006), key
        elif relation == "~":
            assert expected in answer[key]
        else:
            assert expected not in answer[key]
