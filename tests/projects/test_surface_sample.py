"""The 1995 sample has gained columns, which must not disturb what was made from it before."""

import gzip
import hashlib
import json
import shutil

import pytest

from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.model.shipped import shipped
from barnes_viewer.projects.defaults import ANY_METHOD, default_settings
from barnes_viewer.projects.project import DataProblem, load_project, save_project
from barnes_viewer.state.store import DataStore

SAMPLE = shipped("sample_data") / "north_america_1995.csv.gz"
FIRST_RELEASE_FILE = "92640ff827468f05d9a8a5902b05ef4b11939fa515d399f1a2f3d82fc6c64336"
FIRST_RELEASE_TEXT = "510e0f24df1f089596b9d019d0fbbcf83a6a777c923a70e7600f7088af943c3f"


def test_the_first_seven_columns_are_as_released():
    lines = gzip.decompress(SAMPLE.read_bytes()).splitlines()
    text = b"".join(b",".join(line.split(b",")[:7]) + b"\n" for line in lines)
    assert hashlib.sha256(text).hexdigest() == FIRST_RELEASE_TEXT


def test_a_project_with_the_checksum_of_the_released_sample_opens(tmp_path):
    data = shutil.copy(SAMPLE, tmp_path)
    store = DataStore()
    project = tmp_path / "old.barnes"
    save_project(str(project), default_settings(store, ReadOptions((data,)), Selection(), ANY_METHOD), store)
    saved = json.loads(project.read_text()) | {"sha256": {SAMPLE.name: FIRST_RELEASE_FILE}}
    project.write_text(json.dumps(saved))
    assert load_project(str(project), store).read_options.paths == (data,)
    shutil.copy(SAMPLE.with_name("north_america_1995_raw.csv"), data)
    with pytest.raises(DataProblem):
        load_project(str(project), store)
