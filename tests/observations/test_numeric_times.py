"""Long numbers as times: Unix time, or digits like YYYYMMDDHH."""

from pathlib import Path

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.reports import read_reports

FIXTURES = Path(__file__).parent.parent / "fixtures"


@pytest.fixture
def times_of(write):
    def read(cells, name="time", **options):
        path = write(f"lat,lon,{name},t\n" + "".join(f"47,8,{cell},1\n" for cell in cells))
        return read_reports(ReadOptions((path,), **options)).times.astype(str).tolist()

    return read


def test_one_unix_time_of_2027_is_not_the_year_1801():
    about = bv.read_stations(FIXTURES / "cases" / "unix_time_2027.csv").description
    assert about.time == "2027-01-27 01:00 UTC"
    assert "--date-order year-first" in " ".join(about.warnings)


@pytest.mark.parametrize("factor", [1, 1000])
@pytest.mark.parametrize("step", [7, 60, 3600, 86400])
@pytest.mark.parametrize("start", [1_799_996_400, 1_801_011_600, 1_901_012_400, 2_001_013_200])
def test_a_column_of_unix_times_is_read_in_one_way(times_of, start, step, factor):
    seconds = start + step * np.arange(48)
    assert times_of(seconds * factor) == seconds.astype("datetime64[s]").astype(str).tolist()


@pytest.mark.parametrize("year", [1801, 1895, 1995, 2020])
@pytest.mark.parametrize("minutes", ["", "00"])
def test_a_column_of_calendar_digits_stays_so_despite_a_bad_cell(times_of, year, minutes):
    days = range(1, 29)
    cells = [f"{year}02{day:02}00{minutes}" for day in [*days, 31]]
    assert times_of(cells) == [*(f"{year}-02-{day:02}T00:00:00" for day in days), "NaT"]


def test_every_single_synoptic_time_of_a_month_is_a_date(times_of):
    for day in range(1, 32):
        assert times_of([f"202007{day:02}00"]) == [f"2020-07-{day:02}T00:00:00"]


def test_where_both_readings_are_likely_the_user_or_the_name_decides(times_of):
    cells = [1901011200, 1901011800]
    with pytest.raises(bv.InputError, match="--date-order unix or --date-order year-first"):
        times_of(cells)
    assert times_of(cells, date_order="year-first")[0] == "1901-01-12T00:00:00"
    assert times_of(cells, date_order="unix")[0] == "2030-03-29T10:40:00"
    assert times_of(cells, "unix time")[0] == "2030-03-29T10:40:00"
