"""A table is read alike with and without pandas, however awkward its cells are."""

import random
import re

import pytest

from barnes_viewer.model import distinct
from barnes_viewer.model.errors import InputError
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.observations import time_parsing
from barnes_viewer.observations.select import select
from barnes_viewer.readers.formats import text_cells
from barnes_viewer.readers.reports import read_reports

#: By column, its ordinary cells and its awkward ones, each with a bar between them.
CELLS = {
    "lat": ("46|47.5|48", "|NaN|-0.0"),
    "lon": ("0|8|9.5", "|-0.0|1e1"),
    "temp": ("5|6.5|7", "|NaN|None|-0.0|-9999|007|x"),
    "elevation": ("100|200", "|0|-0.0|NaN"),
    "station": ("A|B|7", '| |007|7.0|1e5|NaN|None| A|A |Zürich|O\'Hare|"B"'),
    "time": (
        "2020-07-27T12:00|2020-07-27 12:00:00|2020-07-27",
        "|NaT|2020-07-27T14:00+02:00|2020-07-27T06:30-0530|2020-07-27T24:00|2016-12-31T23:59:60|2020-02-30"
        "|0000-01-01|9999-12-31T23:59:59|1900-01-01",
    ),
}


def random_table(seed):
    generator = random.Random(seed)
    columns = []
    for name, (ordinary, awkward) in CELLS.items():
        cells = 3 * ordinary.split("|") + generator.sample(awkward.split("|"), generator.randint(0, 2))
        columns.append([name, *generator.choices(cells, k=12)])
    generator.shuffle(columns)
    separator = generator.choice(",;\t")
    return "\n".join(separator.join(row) for row in zip(*columns, strict=True))


def all_that_is_read(path):
    """Return it as text, in which NaN equals NaN and -0.0 differs from 0.0."""
    try:
        reports = read_reports(ReadOptions((path,)))
        stations = select(reports, Selection(value="temp"))
    except InputError as error:
        return str(error)
    arrays = [reports.times, stations.ids, stations.x, stations.y, stations.values, stations.elevation]
    return repr([*arrays, stations.description])


@pytest.mark.parametrize("seed", range(30))
def test_both_ways_give_the_same_stations(seed, write, monkeypatch):
    path = write(random_table(seed))
    monkeypatch.setattr(distinct, "is_pandas_imported", lambda: False)
    without_pandas = all_that_is_read(path)
    monkeypatch.setattr(distinct, "is_pandas_imported", lambda: True)
    monkeypatch.setattr(text_cells, "MOST_ROWS_WITHOUT_PANDAS", 0)
    monkeypatch.setattr(time_parsing, "_PLAIN_TIME", re.compile("matches no time"))
    assert all_that_is_read(path) == without_pandas
