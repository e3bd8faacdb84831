"""Tables with a column for each station, date, month, day or hour."""

import calendar
import json

import numpy as np
import pandas as pd
import pytest

import barnes_viewer as bv
from barnes_viewer.cli import main

LIST = "id,lon,lat\n2201,10.5,50.5\n2202,11.5,51.5\nT,12.5,49.5\nP,13.5,48.5\n"


@pytest.fixture
def station_list(tmp_path):
    path = tmp_path / "list.csv"
    path.write_text(LIST)
    return path


def random_series(seed):
    """Return the stations, and their values with a row for each time."""
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 12))
    spelling = random.choice(["{}", "0{}", "S{}", "{}B"])
    ids = [spelling.format(2200 + number) for number in range(count)]
    positions = random.uniform([-170, -80], [170, 80], (count, 2)).round(2)
    stations = pd.DataFrame({"station": ids, "lon": positions[:, 0], "lat": positions[:, 1]})
    times = pd.date_range("2031-03-12", periods=int(random.integers(2, 9)))
    values = random.uniform(-30, 40, (len(times), count)).round(int(random.integers(0, 3)))
    spelling = str(random.choice(["%Y-%m-%d", "%Y-%m-%d %H:%M", "%d.%m.%Y", "%m/%d/%Y", "%Y%m%d"]))
    series = pd.DataFrame(values, index=times.strftime(spelling), columns=ids)
    return stations, times, series, str(random.choice([",", ";", "\t"]))


def assert_reads_back(path, stations, times, series, /, **options):
    for row in (0, -1):
        found = bv.read_stations(path, time=times[row], **options)
        assert found.values.tolist() == series.iloc[row].tolist()
        assert found.x.tolist() == stations.lon.tolist()
        assert found.ids.tolist() == stations.station.tolist()
        assert not found.description.warnings


@pytest.mark.parametrize("seed", range(20))
def test_a_column_for_each_date_reads_back_equal(write, seed):
    stations, times, series, separator = random_series(seed)
    text = stations.join(series.T, on="station").to_csv(sep=separator, index=False)
    assert_reads_back(write(text), stations, times, series)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("turned", [False, True])
def test_a_wide_table_with_a_list_reads_back_equal(write, tmp_path, seed, turned):
    stations, times, series, separator = random_series(seed)
    stations.to_csv(tmp_path / "list.csv", index=False)
    if turned:
        text = series.T.to_csv(sep=separator, index_label="station")
    else:
        text = series.to_csv(sep=separator, index_label="date" if seed % 2 or series.index[0].isdecimal() else "")
    assert_reads_back(write(text), stations, times, series, stations=tmp_path / "list.csv")


@pytest.mark.parametrize("seed", range(20))
def test_positions_in_rows_of_the_header_read_back_equal(write, seed):
    stations, times, series, separator = random_series(seed)
    text = stations.T.to_csv(sep=separator, header=False) + series.to_csv(sep=separator, header=False)
    assert_reads_back(write(text), stations, times, series)


@pytest.mark.parametrize("spelling", ["%d %b %Y", "%d-%b-%y", "%B %d, %Y", "%b %Y", "%Y-%m", "X%Y.%m.%d"])
def test_other_spellings_of_the_dates(write, spelling):
    names = pd.to_datetime(["2031-03-01", "2031-04-01"]).strftime(spelling)
    path = write(f"lon;lat;{names[0]};{names[1]}\n1.5;2.5;3;4\n")
    assert bv.read_stations(path, time="2031-04-01").values.tolist() == [4]


@pytest.mark.parametrize(
    "text",
    ["Periode,2201,2202\n2031-03-01,1,2\n2031-03-02,3,4\n", "Pegel,2031-03-01,2031-03-02\n2201,1,3\n2202,2,4\n"],
)
def test_the_corner_may_hold_any_word(write, station_list, text):
    assert bv.read_stations(write(text), stations=station_list, time="2031-03-02").values.tolist() == [3, 4]


def test_positions_may_stand_above_the_row_of_ids(write):
    text = "lat,50.5,51.5\nlon,10.5,11.5\ndate,A,B\n2031-03-01,1,2\n2031-03-02,3,4\n"
    stations = bv.read_stations(write(text), time="2031-03-02")
    assert [stations.ids.tolist(), stations.y.tolist(), stations.values.tolist()] == [["A", "B"], [50.5, 51.5], [3, 4]]


def test_a_header_longer_than_the_sample_is_read_whole(write):
    times = pd.date_range("2029-01-01", periods=16_000, freq="h")
    rows = [f"{name},10,{lat}," + ",".join(["1"] * (len(times) - 1)) + f",{lat}" for name, lat in (("A", 5), ("B", 6))]
    text = "\n".join(["station,lon,lat," + ",".join(times.strftime("%Y-%m-%d %H:%M")), *rows])
    assert bv.read_stations(write(text), time=times[-1]).values.tolist() == [5, 6]


def test_names_before_the_dates_are_variables(write):
    path = write("lon,lat,tmax_2031-03-01,tmin_2031-03-01,tmax_2031-03-02,tmin_2031-03-02\n1,2,8,3,9,4\n")
    assert bv.read_stations(path, "tmin", time="2031-03-02").values.tolist() == [4]
    assert bv.read_stations(path, "tmax", time_column="time").values.tolist() == [9]
    assert bv.read_stations(path, "tmax_2031-03-01", time_column="none").values.tolist() == [8]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_column_that_the_list_lacks_is_counted(write, station_list):
    stations = bv.read_stations(write("date,2201,2202,9999\n2031-03-01,1.5,2.5,3.5\n"), stations=station_list)
    assert stations.values.tolist() == [1.5, 2.5]
    assert stations.description.dropped == {"not in the station list": 1}


@pytest.mark.parametrize("id_name", ["station", "wmo_id", "where"])
def test_variables_that_are_named_like_stations_stay_variables(write, station_list, id_name):
    path = write(f"{id_name},date,T,P\n2201,2031-03-01,5.5,1010\n2202,2031-03-01,6.5,1012\n")
    assert bv.read_stations(path, "T", stations=station_list).values.tolist() == [5.5, 6.5]


@pytest.mark.parametrize("names", ["mar,may", "1,2", "1990,2000", "rain 2031-03-01,snow 2031-03-02", "d1,d2"])
def test_ordinary_variables_are_not_stacked(write, names):
    stations = bv.read_stations(write(f"lat,lon,year,{names}\n47.5,8.5,2031,1.5,2.5\n"), 5)
    assert stations.values.tolist() == [2.5]


@pytest.mark.parametrize("months", [calendar.month_abbr[1:], [str(month) for month in range(1, 13)]])
def test_months_beside_a_year(write, months):
    rows = [
        f"47.5,8.5,{year}," + ",".join(f"{year - 2030}.{month:02}" for month in range(1, 13)) for year in (2031, 2032)
    ]
    path = write("\n".join(["lat,lon,year," + ",".join(months), *rows]))
    assert bv.read_stations(path, time="2032-11-01").values.tolist() == [2.11]


def test_days_beside_a_month_end_with_the_month(write):
    days = range(1, 32)
    text = (
        "lat,lon,year,month," + ",".join(f"D{day:02}" for day in days) + "\n47.5,8.5,2031,2," + ",".join(map(str, days))
    )
    stations = bv.read_stations(write(text))
    assert stations.values.tolist() == [28]
    assert stations.description.dropped == {"another time": 27}


def test_hours_beside_a_date(write):
    hours = range(1, 25)
    text = (
        "lat,lon,date,"
        + ",".join(f"H{hour:02}" for hour in hours)
        + "\n47.5,8.5,2031-03-01,"
        + ",".join(map(str, hours))
    )
    assert bv.read_stations(write(text), time="2031-03-02T00:00").values.tolist() == [24]


@pytest.mark.parametrize("value", ["2031-03-02", "5"])
def test_a_stacked_column_can_still_be_named(write, capsys, value):
    path = write("id,lon,lat,2031-03-01,2031-03-02,2031-03-03\nA,10,50,1,2,3\nB,11,51,4,5,6\n")
    stations = bv.read_stations(path, value)
    assert stations.values.tolist() == [2, 5]
    assert stations.description.notes == ()
    assert main(["inspect", path, "--value", value, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == "2031-03-02"
    assert main(["render", path, "--value", value, "--size", "400x300", "-o", path + ".png"]) == 0


def test_one_hour_can_be_named_in_several_files_of_days(write):
    header = "id,lon,lat,date," + ",".join(f"H{hour:02}" for hour in range(1, 25))
    hours = ",".join(map(str, range(101, 125)))
    paths = [write(f"{header}\nA,10,50,2031-03-0{day},{hours}\n", f"{day}.csv") for day in (1, 2)]
    assert bv.read_stations(paths, "h09", time="2031-03-01").values.tolist() == [109]


def test_hours_keep_their_flags_and_a_flagged_zero_is_doubted(write):
    header = "id,lon,lat,date," + ",".join(f"H{hour:02},V{hour:02}" for hour in range(1, 25))
    rows = [f"A,10,50,2031-03-01,{'7,V,' * 23}0,N", f"B,11,51,2031-03-01,{'9,V,' * 23}8,V"]
    path = write("\n".join([header, *rows]))
    with pytest.warns(bv.InputWarning, match="0 nearly wherever flag is N.*--where flag=V"):
        bv.read_stations(path, time="2031-03-02")
    assert bv.read_stations(path, time="2031-03-02", where="flag=V", strict=True).values.tolist() == [8]


def test_a_trace_among_dry_gauges_is_not_doubted(write):
    path = write("lon,lat,rain,flag\n10,50,0,T\n11,51,0,V\n12,52,0,V\n13,53,4,V\n")
    assert bv.read_stations(path, strict=True).values.tolist() == [0, 0, 0, 4]


def test_a_flagged_zero_is_doubted_in_a_long_table(write):
    rows = [f"S{x},{x},50,{name},{x + 3},V" for x in range(4) for name in ("no2", "o3")]
    path = write("\n".join(["id,lon,lat,parameter,value,valid", *rows, "S9,9,50,no2,0,N"]))
    with pytest.warns(bv.InputWarning, match="--where valid=V"):
        bv.read_stations(path, "no2")
    assert len(bv.read_stations(path, "o3", strict=True)) == 4


@pytest.mark.parametrize(
    "text",
    [
        "date,2201,2202,\n2031-03-01,2.5,3.5,\n2031-03-02,4.5,5.5,\n",
        ",2201,2202,\n2031-03-01,2.5,3.5,\n2031-03-02,4.5,5.5,\n",
        "date,2201.0,2202.0\n2031-03-01,2.5,3.5\n2031-03-02,4.5,5.5\n",
    ],
    ids=["separator at the end", "and no first name", "ids as floats"],
)
def test_a_header_of_ids_as_programs_write_it(write, station_list, text):
    found = bv.read_stations(write(text), stations=station_list, time="2031-03-02", strict=True)
    assert dict(zip(found.ids, found.values, strict=True)) == {"2201": 4.5, "2202": 5.5}
