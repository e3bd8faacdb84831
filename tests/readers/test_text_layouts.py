"""Preambles, fixed-width lists, positions in comments, typed cells and damaged names."""

import datetime
import re

import numpy as np
import pandas as pd
import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.formats import read_table

# These tests look at the warnings in the description.
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = ["ALDER", "BIRCH HILL", "CEDAR PARK", "DOGWOOD CREEK AIRPORT", "ELM 2", "ST ANNA", "GUM", "HÖHE AM SEE"]


def table_of(path, **options):
    return read_table(str(path), ReadOptions((str(path),), **options))


def workbook(tmp_path, rows):
    path = tmp_path / "book.xlsx"
    pd.DataFrame(rows).to_excel(path, header=False, index=False)
    return path


def advised_skips(text):
    return [int(number) for number in re.findall(r"--skip-rows (\d+)", text)]


def test_skip_rows_passes_over_an_earlier_table_and_keeps_the_line_numbers(write):
    path = write("lat,lon,t\n1,2,3\n\nlat,lon,p\n47,8,1010\n46,7,1012\n45,6,oops\n")
    stations = bv.read_stations(path, skip_rows=3)
    assert stations.values.tolist() == [1010, 1012]
    assert "p cannot be read first at line 7: 'oops'." in stations.description.notes


def test_skip_rows_counts_the_rows_of_a_sheet(tmp_path):
    rows = [[None] * 3, ["lat", "lon", "t"], [1, 2, 3], ["lat", "lon", "p"], [47, 8, 1010]]
    assert bv.read_stations(workbook(tmp_path, rows), skip_rows=3).values.tolist() == [1010]


def test_skipping_every_row_is_refused(write):
    with pytest.raises(bv.InputError, match="smaller --skip-rows"):
        bv.read_stations(write("lat,lon,t\n1,2,3\n"), skip_rows=2)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("Invented Borehole Data\nby hand\n3 5 1.5\n4 8 2.5\n", [["Invented", "Borehole", "Data"], ["column 1"]]),
        ("aa,bb,cc\ndd,ee,ff\n3,5,1.5\n4,8,2.5\n", [["dd", "ee", "ff"], ["aa", "bb", "cc"]]),
        ("m,K,hPa\n3,5,1.5\n4,8,2.5\n", [["m", "K", "hPa"]]),
    ],
)
def test_each_advice_on_a_doubtful_header_settles_it(write, text, names):
    (warning,) = table_of(write(text)).warnings
    for skip_rows, expected in zip(advised_skips(warning), names, strict=True):
        table = table_of(write(text), skip_rows=skip_rows)
        assert list(table.columns)[: len(expected)] == expected
        assert not table.warnings


def test_the_advice_on_a_header_that_does_not_fit_works(write):
    path = write("Samples by latitude and longitude\n47.5 8.5 1.5\n46.25 7.5 12.5\n6.5 17.5 3.5\n")
    with pytest.raises(bv.InputError) as refusal:
        bv.read_stations(path, x=2, y=1)
    (skip_rows,) = advised_skips(str(refusal.value))
    assert bv.read_stations(path, x=2, y=1, skip_rows=skip_rows).values.tolist() == [1.5, 12.5, 3.5]


def test_geoeas_gives_names_and_units(write):
    text = "Soil, 1988\n4 2 1 1\nEasting   m\nNorthing  m\nLead      ppm\nRock type\n3 5 1.5 1\n4 8 2.5 2\n"
    stations = bv.read_stations(write(text), "Lead")
    assert (stations.x.tolist(), stations.values.tolist()) == ([3, 4], [1.5, 2.5])
    assert stations.description.unit == "ppm"
    assert stations.crs is None


def test_micaps_with_contours_and_a_clipping_area(write):
    text = "diamond 3 rain\n2031 3 4 8 1000\n3 5 10 25\n1 0\n3 100 20 120 20 110 40\n1 3\n"
    stations = bv.read_stations(write(text + "70001 114.0 27.0 12 2.5\n70002 114.3 27.7 40 5.5\n"))
    assert (stations.x.tolist(), stations.values.tolist()) == ([114, 114.3], [2.5, 5.5])
    assert stations.description.dropped == {"announced but absent": 1}


def test_gempak_positions_are_hundredths_of_a_degree(write):
    rows = [("ZZAA", "BIRCH HILL", "KS", 3850, -9999), ("", "ELM", "", -75, 5), ("ZZCC", "GUM", "--", -9999, -9999)]
    lines = [f"{id:8} 999999 {name:32} {state:2} US {lat:5} {lon:6}   120  0\n" for id, name, state, lat, lon in rows]
    stations = bv.read_stations(write("! STID STNM NAME\n" + "".join(lines)), "elevation")
    assert (stations.y.tolist(), stations.x.tolist()) == ([38.5, -0.75], [-99.99, 0.05])


@pytest.mark.parametrize("seed", range(60))
def test_a_fixed_width_table_reads_back_equal(write, seed):
    random = np.random.default_rng(seed)
    count = int(random.integers(3, 40))
    numbers = random.uniform([-90, -180, -40], [90, 180, 45], (count, 3)).round(2)
    columns = {
        "STATION NAME": random.choice(NAMES, count).tolist(),
        "LAT": [f"{number:.2f}" for number in numbers[:, 0]],
        "LON": [f"{number:.2f}" for number in numbers[:, 1]],
        "TEMP": [f"{number:.2f}" for number in numbers[:, 2]],
    }
    order = random.permutation(list(columns)).tolist()
    gap = " " * int(random.integers(1, 4))
    align = random.choice(["<", ">"])
    formats = {name: "<22" if name == "STATION NAME" else f"{align}7" for name in order}
    lines = [gap.join(format(columns[name][row], formats[name]) for name in order) for row in range(count)]
    has_header = seed % 2 == 0
    if has_header:
        lines[:0] = ["List of 12 March 2031", "", gap.join(format(name, formats[name]) for name in order)]
    table = table_of(write("\n".join(lines) + "\n"))
    found = list(table.columns.values())
    found_numbers = [cells.tolist() for cells in found if cells.dtype != object]
    for expected in numbers.T.tolist():
        assert expected in found_numbers
    if has_header:
        assert list(table.columns) == order
        assert table.columns["STATION NAME"].tolist() == columns["STATION NAME"]


def test_a_list_in_the_manner_of_isd_has_blank_cells_and_a_legend(write):
    text = """Station history, March 2031
 USAF = Station id. May contain a letter in the first position.
  LAT = Latitude in thousandths of decimal degrees
  LON = Longitude in thousandths of decimal degrees

USAF   WBAN  STATION NAME                  CTRY ST CALL  LAT     LON      ELEV(M) BEGIN    END

990001 99999 ALDER 7018                                  +10.000 +020.000 +0018.0 20110309 20130730
990002 99999 BIRCH HILL                    ZZ      ZZBB  +70.933 -008.667 +0009.0 19310101 20310304
990003 99999                                                                      20120127 20120127
A99004 00123 DOGWOOD CREEK AIRPORT, NORTH  US   KS KZZD  -38.500 -098.250 +0512.5 19730101 20310304
"""
    stations = bv.read_stations(write(text), "ELEV", time_column="none")
    assert (stations.y.tolist(), stations.values.tolist()) == ([10, 70.933, -38.5], [18, 9, 512.5])
    assert stations.description.dropped == {"missing position": 1}


def test_a_list_in_the_manner_of_ghcn_may_fill_a_column_only_far_down(write):
    def row(number):
        state = "KS" if number > 400 else ""
        wmo = 70000 + number if number % 7 == 0 else ""
        position = f"{number / 10:8.4f} {-number / 4:9.4f}"
        return f"ZZ{number:09} {position} {number:6.1f} {state:2} {NAMES[number % 8]:30} {wmo}\n"

    stations = bv.read_stations(write("".join(map(row, range(500)))), 4, x=3, y=2)
    assert stations.values.tolist() == list(range(500))


def test_a_header_that_is_not_aligned_names_the_columns_in_order(write):
    text = "Stations_id Hoehe geoBreite geoLaenge Stationsname Land\n----------- ----- --------- ---\n"
    for number, name in enumerate(NAMES):
        text += f"{number:05} {100 * number:14} {47.5 + number:11.4f} {8.5:9.4f} {name:40} Made-Up\n"
    assert bv.read_stations(write(text), "Hoehe").values.tolist() == list(range(0, 800, 100))


@pytest.mark.parametrize("colon", ["", ":"])
def test_positions_are_joined_from_a_list_in_the_comments(write, colon):
    text = f"""# SOURCE: made up
# STN      LON(east)   LAT(north)     ALT(m)  NAME
# 801{colon}         4.781       52.928       1.20  DE ELS
# 802{colon}         5.180       52.100      -1.90  BERK
#
# TG = mean temperature, in degrees;
# STN,YYYYMMDD,   TG,   TN,   TX
#
  802,20310304,   10,    5,   15
  801,20310304,   11,    6,   16
  803,20310304,   12,    7,   17
"""
    stations = bv.read_stations(write(text), "TG")
    assert (stations.x.tolist(), stations.values.tolist()) == ([5.18, 4.781], [10, 11])
    assert stations.description.dropped == {"missing position": 1}
    table = table_of(write(text))
    assert table.columns[table.roles["elevation"]].tolist() == ["-1.90", "1.20", ""]


def test_positions_are_joined_from_a_list_above_a_blank_line(write):
    text = "location_id,lat,lon\n0,47.5,8.5\n1,46.5,7.5\n\nlocation_id,time,t\n1,2031-03-01,1.5\n0,2031-03-01,2.5\n"
    stations = bv.read_stations(write(text))
    assert (stations.y.tolist(), stations.values.tolist()) == ([46.5, 47.5], [1.5, 2.5])


def test_a_blank_line_within_a_table_does_not_end_it(write):
    text = "id,time,lat,lon,t\nA,2031-03-01,47.5,8.5,1\n\nB,2031-03-01,46.5,7.5,2\n"
    assert bv.read_stations(write(text)).values.tolist() == [1, 2]


def test_rows_that_are_commented_out_are_no_list_of_stations(write):
    stations = bv.read_stations(write("# id lat lon t\n# A 47.5 8.5 1\nB 46.5 7.5 2\nC 45.5 6.5 3\n"))
    assert stations.y.tolist() == [46.5, 45.5]


@pytest.mark.parametrize(
    "preamble",
    [
        "# station: Alder\n# latitude: 47.5\n# longitude: -8.25\n# elevation: 408 m\n",
        "Latitude: 47.5, Longitude: -8.25, Altitude: 408\n",
        "Lat 47°30'N Lon 8°15'W Elev 408\n",
        "# station_lat = 47.5\n# station_lon = -8.25\n# height (m) = 408\n",
        "Location: Latitude  47.5   Longitude -8.25   Elevation 408\nSensor height: 2\n",
        "latitude,longitude,elevation,timezone\n47.5,-8.25,408.0,GMT\n\n",
        "Latitude,47.5\nLongitude,-8.25\nElevation,408\n",
    ],
)
def test_one_station_states_its_position_above_the_table(write, preamble):
    path = write(
        preamble + "date,temp,rh\n2031-03-01,1.5,80\n2031-03-02,2.5,70\n2031-03-03,3.5,60\n2031-03-04,4.5,50\n"
    )
    stations = bv.read_stations(path, time="2031-03-02")
    assert [*stations.y, *stations.x, *stations.values] == [47.5, -8.25, 2.5]
    table = table_of(path)
    assert table.columns[table.roles["elevation"]][0].startswith("408")


def test_a_stated_position_is_not_given_to_several_stations(write):
    with pytest.raises(bv.InputError, match="--stations"):
        bv.read_stations(write("# latitude: 47.5\n# longitude: 8.5\nid,date,t\nA,2031-03-01,1\nB,2031-03-01,2\n"))


@pytest.mark.parametrize(("decimal", "thousand"), [(None, "1013"), ("comma", "1.013")])
def test_typed_cells_keep_their_values_beside_text_with_commas(tmp_path, decimal, thousand):
    cells = [12.25, 1.013, "11,5", thousand, 0.125]
    rows = [["lat", "lon", "amount"], *(["47,5", 7.125, cell] for cell in cells)]
    stations = bv.read_stations(workbook(tmp_path, rows), decimal=decimal)
    assert stations.values.tolist() == [12.25, 1.013, 11.5, 1013, 0.125]
    assert set(stations.x) == {7.125}


def test_a_duration_in_a_sheet_is_a_time_of_day(tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["lat", "lon", "temp", "date", "time"])
    book.active.append([47, 8, 1.5, datetime.date(2031, 3, 1), datetime.timedelta(hours=24)])
    book.active.append([47, 8, 2.5, datetime.date(2031, 3, 1), datetime.timedelta(hours=6, minutes=30)])
    book.save(tmp_path / "book.xlsx")
    assert bv.read_stations(tmp_path / "book.xlsx", time="2031-03-02T00:00").values.tolist() == [1.5]


@pytest.mark.parametrize("name", ["Birch\0\0\0", "Bi\x07rch", "\x1bBirch", '"Birch\0"'])
def test_a_control_character_in_a_name_keeps_the_row(write, name):
    stations = bv.read_stations(write(f"name,lon,lat,t\nAlder,10,50,2\n{name},11,51,3\nCedar,12,49,4\x015\n"))
    assert stations.ids.tolist() == ["Alder", "Birch"]
    assert stations.description.dropped == {"malformed row": 1}


def test_a_stray_byte_leaves_the_other_names_as_they_are(write):
    data = "name,lon,lat,t\nZürich,8,47,1\nŁódź,19,51,2\n".encode() + "Genève,6,46,3\n".encode("cp1252")
    assert bv.read_stations(write(data)).ids.tolist() == ["Zürich", "Łódź", "Genève"]


@pytest.mark.parametrize("remark", ["", "  Provisional"])
def test_aligned_columns_may_have_some_units_and_a_remark(write, remark):
    lines = [
        "Hilltop",
        "Lat 51.5 Lon -1.5, 25m amsl",
        "   yyyy  mm   tmax    rain",
        "              degF      mm",
        *(f"   2031  {month:2}   {40 + month}.5    {20 + month}.0" for month in range(1, 11)),
        f"   2031  11   45.5    60.0{remark}",
    ]
    stations = bv.read_stations(write("\n".join(lines) + "\n"), value="tmax", strict=True)
    assert (stations.values.tolist(), stations.description.unit) == ([45.5], "°F")
    assert dict(stations.description.dropped) == {"another time": 10}
