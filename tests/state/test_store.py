from pathlib import Path

import pytest

from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.state.store import DataStore

OLD = "lon,lat,t\n8,47,1\n9,48,2\n"
NEW = "lon,lat,t\n8,47,5\n9,48,6\n"


@pytest.fixture
def options(write):
    return ReadOptions((write(OLD),))


def values_in(store, options):
    return store.data(options, Selection()).stations.values.tolist()


def test_a_copy_holds_the_same_data_without_the_file(options):
    store = DataStore()
    data = store.data(options, Selection())
    Path(options.paths[0]).unlink()
    assert store.copy().data(options, Selection()) is data


def test_reading_again_in_a_copy_leaves_the_original_as_it_was(options):
    store = DataStore()
    assert values_in(store, options) == [1, 2]
    copy = store.copy()
    Path(options.paths[0]).write_text(NEW)
    assert values_in(copy, options) == [1, 2]
    copy.read_again(options)
    assert values_in(copy, options) == [5, 6]
    assert values_in(store, options) == [1, 2]


def test_reading_an_unchanged_file_again_keeps_what_was_computed(options):
    store = DataStore()
    data = store.data(options, Selection())
    store.read_again(options)
    assert store.data(options, Selection()) is data
