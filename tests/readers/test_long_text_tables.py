"""The short cuts for long text tables change nothing: records found in pieces, and ids made on first use."""

import copy
import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest

import barnes_viewer as bv
from barnes_viewer.model.lazy_texts import LazyTexts
from barnes_viewer.model.stations import id_at
from barnes_viewer.observations import reports
from barnes_viewer.readers.formats import text_cells, text_records

IDS = [f"S{number}" for number in range(20)] + ["Zürich", "", "007"]


@pytest.fixture
def path(write, monkeypatch):
    """A file that counts as long. Its fourth station has no value."""
    monkeypatch.setattr(text_cells, "_FEWEST_DISTINCT_IDS", 10)
    monkeypatch.setattr(reports, "_MOST_TIDIED_IDS", 10)
    rows = [f"{name},{40 + row % 20}.5,{row % 20}.25,{'' if row == 3 else row}\n" for row, name in enumerate(IDS)]
    return write(('"station",lat,lon,temp\n' + "".join(rows)).encode())


def test_reading_makes_no_strings_of_all_ids(path, monkeypatch):
    lengths = []
    make = vars(LazyTexts)["array"]._compute
    monkeypatch.setattr(LazyTexts, "array", property(lambda texts: lengths.append(len(texts)) or make(texts)))
    stations = bv.read_stations(path, repeated="keep", minimum=1, maximum=19)
    assert len(IDS) not in lengths
    assert stations.ids[0] == "S1"
    assert len(IDS) in lengths


@pytest.mark.parametrize("options", [{}, {"exclude": ["S5"]}, {"repeated": "first"}, {"where": "station=007"}])
@pytest.mark.parametrize(
    "passed_on",
    [lambda same: same, copy.copy, dataclasses.replace, lambda stations: pickle.loads(pickle.dumps(stations))],
)
def test_ids_made_on_first_use_are_those_that_pandas_reads(path, options, passed_on, monkeypatch):
    stations = passed_on(bv.read_stations(path, **options))
    monkeypatch.setattr(text_cells, "_FEWEST_DISTINCT_IDS", 1000)
    expected = bv.read_stations(path, **options)
    pd.testing.assert_series_equal(pd.Series(stations.ids, dtype=object), pd.Series(expected.ids, dtype=object))
    assert stations.ids is stations.ids
    assert stations.description == expected.description


@pytest.mark.parametrize(("value", "ids"), [("temp", ["S2", "S4", "Zürich"]), ("lat", ["S2", "S3", "S19"])])
def test_one_id_is_found_without_making_the_others(path, value, ids, monkeypatch):
    stations = bv.read_stations(path, value=value, repeated="keep")
    monkeypatch.delattr(LazyTexts, "array")
    assert [id_at(stations, index) for index in (2, 3, 19)] == ids


def test_a_text_that_outgrows_its_offsets_as_utf8_is_refused(write, monkeypatch):
    data = ("station,lat,lon,temp\n" + "Zürich,47,8,1\n" * 5).encode("cp1252")
    monkeypatch.setattr(text_records, "_MOST_BYTES", len(data))
    with pytest.raises(bv.InputError, match=r"As UTF-8 .* split it"):
        bv.read_stations(write(data))


def test_ids_made_on_first_use_are_read_only(path):
    stations = bv.read_stations(path)
    with pytest.raises(dataclasses.FrozenInstanceError):
        stations.ids = None
    with pytest.raises(ValueError, match="read-only"):
        stations.ids[0] = "other"


@pytest.mark.parametrize("odd_line", [b"", b"# remark", b"1,\x00,", b'"two\nlines",2'])
@pytest.mark.parametrize("piece_bytes", [0, 7, 30])
def test_records_are_the_same_in_pieces_of_any_size(odd_line, piece_bytes, monkeypatch):
    data = b"a,b\n" + (b"1.5,22\n" + odd_line + b"\n3,4,5\n") * 9
    whole = text_records.find_records(data, 4, ",")
    monkeypatch.setattr(text_records, "_PIECE_BYTES", piece_bytes)
    np.testing.assert_array_equal(text_records.find_records(data, 4, ","), whole)
    assert len(whole) == 27
