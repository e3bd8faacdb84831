"""An input format needs one module and one line in a list. All the rest must follow."""

import gzip

import numpy as np
import pytest
from toys.toy_input_format import SIGNATURE, TOY

import barnes_viewer as bv
from barnes_viewer.readers.formats import FORMATS, file_suffixes

TOY_FILE = SIGNATURE + np.array([[8.0, 47.0, 0.5], [7.0, 46.0, 1.5]] * 10).tobytes()


@pytest.fixture
def toy_format():
    FORMATS.insert(0, TOY)
    yield
    FORMATS.remove(TOY)


@pytest.mark.parametrize("content", [TOY_FILE, gzip.compress(TOY_FILE)], ids=["plain", "gzip"])
def test_a_new_format_is_told_by_its_signature(toy_format, write, content):
    stations = bv.read_stations(write(content, "misnamed.csv"), repeated="first")
    assert stations.x.tolist() == [8, 7]
    assert stations.values.tolist() == [0.5, 1.5]
    assert stations.description.unit == "m"


def test_a_new_format_is_offered_and_named(toy_format, write):
    assert {".toy", ".csv", ".xlsx", ".nc"} <= set(file_suffixes())
    with pytest.raises(bv.InputError, match=r"known here \(toy, "):
        bv.read_stations(write(bytes(range(256))))


def test_a_format_that_is_not_listed_is_refused(write):
    with pytest.raises(bv.InputError, match="neither text nor a format known here"):
        bv.read_stations(write(TOY_FILE))
