"""Which columns date a row, and in which zone."""

import pytest

from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.reports import read_reports

NOON = "2020-07-27T12:00"


@pytest.fixture
def read(write):
    def read(header, *rows, **options):
        lines = [f"lat;lon;{header}", *(f"47.5;{8 + index}.5;{row}" for index, row in enumerate(rows))]
        return read_reports(ReadOptions((str(write("\n".join(lines) + "\n")),), **options))

    return read


def minutes(reports):
    return reports.times.astype("datetime64[m]").astype(str).tolist()


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("time", "2020-07-27 14:00 UTC+2"),
        ("time", "2020-07-27 07:00 GMT-5"),
        ("time", "2020-07-27 17:30 UTC+05:30"),
        ("time", "27.07.2020 14:00 MESZ"),
        ("time", "07/27/2020 7:00 AM EST"),
        ("time", "Mon Jul 27 14:00:00 CEST 2020"),
        ("time", "Mon Jul 27 2020 14:00:00 GMT+0200 (Central European Summer Time)"),
        ("time", "2020-07-27 14:00:00 +0200 CEST"),
        ("time", "2020-07-27T14:00+02:00[Europe/Paris]"),
        ("time", "2020-07-27 14:00 Europe/Zurich"),
        ("time", "2020-07-27T12:00:00.000Z"),
        ("time", "2020072712:00"),
        ("time (CEST)", "2020-07-27 14:00"),
        ("time_est", "2020-07-27 07:00"),
        ("Date Time, GMT-05:00", "2020-07-27 07:00"),
        ("time (UTC+12)", "2020-07-28 00:00"),
        ("time (CEST)", "2020-07-27T14:00+02:00"),
        ("date;time", "2020-07-27;14:00 CEST"),
        ("date;time", "2020-07-28;01:00+13:00"),
        ("date;hour (CET)", "2020-07-27;13"),
        ("datetime;tz_cd", "2020-07-27 08:00;EDT"),
        ("time;timezone", "2020-07-27 08:00;America/New_York"),
        ("time;utc_offset", "2020-07-27 17:30;5.5"),
        ("time;utc_offset_seconds", "2020-07-27 14:00;7200"),
        ("dt;timezone", "1595851200;7200"),
        ("time_utc;timezone", "2020-07-27 12:00;Europe/Zurich"),
        ("local time;time (UTC)", "2020-07-27 14:00;2020-07-27 12:00"),
        ("time;zone", "2020-07-27 12:00;3"),
        ("year;month;day;date_time", "2020;7;27;2020-07-27 12:00"),
        ("admin time 10 min", "2020-07-27 12:00"),
        ("year;doy;hour", "2020;209;12"),
        ("year;month;day;time", "2020;7;27;12:00"),
        ("max_time;last_updated;time of observation", "2020-07-26 15:00;2020-07-28 01:00;2020-07-27 12:00"),
    ],
)
def test_a_stated_zone_or_time_needs_no_warning(read, header, row):
    reports = read(f"{header};t", f"{row};1", f"{row};2")
    assert minutes(reports) == [NOON, NOON]
    assert reports.warnings == []
    assert "utc_offset" not in reports.variables


def test_each_row_has_its_own_zone(read):
    reports = read("time;t", "2020-10-25 02:30 CEST;1", "2020-10-25 02:30 CET;2")
    assert minutes(reports) == ["2020-10-25T00:30", "2020-10-25T01:30"]


def test_a_whole_day_is_the_same_in_every_zone(read):
    reports = read("local date;timezone;t", "2020-07-27;CEST;1", "2020-07-27;EST;2")
    assert minutes(reports) == ["2020-07-27T00:00"] * 2
    assert reports.warnings == []


@pytest.mark.parametrize(
    ("header", "row", "word"),
    [
        ("time", "2020-07-27 06:00 CST", "China"),
        ("time (IST)", "2020-07-27 17:30", "India"),
        ("time", "2020-07-27 12:00 XYZT", "XYZT"),
        ("time;timezone", "2020-07-27 12:00;Middle Earth", "Middle Earth"),
        ("Date/Time (LST)", "2020-07-27 12:00", "local time"),
        ("time_local", "2020-07-27 12:00", "local time"),
    ],
)
def test_a_doubtful_zone_gives_a_warning(read, header, row, word):
    reports = read(f"{header};t", f"{row};1", f"{row};2")
    assert minutes(reports) == [NOON, NOON]
    (warning,) = reports.warnings
    assert word in warning


def test_naming_the_zone_of_local_times_settles_them(read):
    reports = read("time_local (UTC+2);t", "2020-07-27 14:00;1")
    assert minutes(reports) == [NOON]
    assert reports.warnings == []


@pytest.mark.parametrize("header", ["date;tmax;time", "date;Racha;Hora", "date;t;time_tmax", "date;t;HoraMax"])
def test_the_time_of_an_extreme_does_not_date_the_row(read, header):
    reports = read(header, "2020-07-27;30;15:05", "2020-07-27;31;23:50")
    assert minutes(reports) == ["2020-07-27T00:00"] * 2


def test_the_user_may_date_the_rows_by_the_time_of_an_extreme(read):
    reports = read("date;tmax;time", "2020-07-27;30;15:05", "2020-07-28;31;23:50", time_column="time")
    assert minutes(reports) == ["2020-07-27T15:05", "2020-07-28T23:50"]


def test_hourly_rows_keep_an_hour_that_follows_a_gust(write):
    path = write("id,lat,lon,date,gust,hour\nA,47,8,2020-07-27,9,11\nA,47,8,2020-07-27,12,12\n")
    assert minutes(read_reports(ReadOptions((str(path),)))) == ["2020-07-27T11:00", NOON]


@pytest.mark.parametrize(
    ("header", "row", "measurement"),
    [
        ("year;month;day;hour;max;min", "2020;7;27;12;20;5", "min"),
        ("year;month;day;hour;t;mm", "2020;7;27;12;20;5", "mm"),
        ("year;month;dd;day;hour", "2020;7;270;27;12", "dd"),
        ("time;drying time (h)", "2020-07-27 12:00;2010", "drying time (h)"),
        ("time;data", "2020-07-27 12:00;44039", "data"),
    ],
)
def test_a_measurement_is_no_time(read, header, row, measurement):
    reports = read(header, row, row)
    assert minutes(reports) == [NOON, NOON]
    assert measurement in reports.variables


@pytest.mark.parametrize(
    ("clocks", "expected"), [(("1850", "1950"), ["18:50", "19:50"]), (("2000", "2000"), ["20:00", "20:00"])]
)
def test_a_clock_in_the_evening_is_no_year(read, clocks, expected):
    reports = read("date;time;t", *(f"2020-07-27;{clock};1" for clock in clocks))
    assert minutes(reports) == [f"2020-07-27T{clock}" for clock in expected]


@pytest.mark.parametrize("clock", ["24:00", "2400", "24", "1 day, 0:00:00", "1900-01-01 00:00:00"])
def test_hour_24_is_the_next_midnight(read, clock):
    assert minutes(read("date;time;t", f"2020-07-27;{clock};1")) == ["2020-07-28T00:00"]


def test_elapsed_seconds_are_no_clock(read):
    assert minutes(read("time (s);t", "0;1", "1800;2")) == ["1970-01-01T00:00", "1970-01-01T00:30"]


def test_dates_are_found_without_a_header(write):
    path = write("A,20200727,47.5,8.5,1\nA,20200728,47.5,8.5,2\nB,20200728,46.5,7.5,3\n")
    reports = read_reports(ReadOptions((str(path),), x="4", y="3"))
    assert minutes(reports) == ["2020-07-27T00:00", "2020-07-28T00:00", "2020-07-28T00:00"]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date;t", "2.03E+07;5"),
        ("MESS_DATUM;t", "2,03E+09;5"),
        ("obs_time;t", "2.031e+11;5"),
        ("date;hour", "2E+07;12"),
    ],
)
def test_a_date_that_a_spreadsheet_has_shortened_gives_a_warning(read, header, row):
    [warning] = read(header, row, row).warnings
    assert row.partition(";")[0] in warning
    assert "--time-column none" in warning
    assert not read(header, row, row, time_column="none").warnings


def test_a_shortened_number_does_not_matter_beside_a_date_or_under_another_name(read):
    assert not read("date;time", f"2.02E+07;{NOON}").warnings
    assert not read("count", "2.02E+07").warnings
