"""Raw SYNOP: its groups, its bulletins, its ships, and its agreement with another decoder."""

import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.formats import read_table

KNOT = 1852 / 3600


@pytest.fixture
def read(write):
    def read_text(text, stations="list.csv"):
        path = str(write(text, "reports.txt"))
        return read_table(path, ReadOptions((path,), stations=stations, month="2022-03"))

    return read_text


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ("42970 62504 11023 21101", {"temperature": -2.3, "dew_point": -10.1, "cloud_cover": 6, "visibility": 20_000}),
        ("42935 92504 1012/ 29085", {"temperature": 12, "relative_humidity": 85, "dew_point": None, "cloud_cover": 8}),
        ("42984 22204 10100", {"visibility": 50_000, "wind_direction": 220, "wind_speed": 4, "temperature": 10}),
        ("42996 00000 39900 40150", {"station_pressure": 990, "sea_level_pressure": 1015, "wind_direction": None}),
        ("42996 09902 37578 48624", {"station_pressure": 757.8, "sea_level_pressure": None, "wind_direction": None}),
        ("42996 02599 00104 10100", {"wind_speed": 104, "temperature": 10}),
        ("42996 02504 52014", {"pressure_tendency": 1.4}),
        ("42996 02504 57014", {"pressure_tendency": -1.4}),
        ("02996 02504 60122 333 69937", {"precipitation_12h": 12, "precipitation_3h": 0.3}),
        ("12996 02504 69901 333 70123", {"precipitation_6h": 0, "precipitation_24h": 12.3}),
        (
            "42996 02504 333 10155 21012",
            {"maximum_temperature": 15.5, "minimum_temperature": -1.2, "temperature": None},
        ),
        ("42996 02504 333 55310 01465 10100 20284 91008", {"minimum_temperature": None, "wind_gust_10min": 8}),
        ("12996 02504 333 55310 20284 60127", {"precipitation_3h": None}),
        ("22996 02504 333 55310 20284 60121 60037", {"precipitation_6h": None, "precipitation_3h": 3}),
        ("42996 02504 333 91199 00120", {"wind_gust": 120}),
        ("42996 02504 10100 22200 01012 20301", {"sea_surface_temperature": -1.2, "dew_point": None}),
        ("42996 02504 555 10123 20100", {"temperature": None, "maximum_temperature": None}),
        ("42996 02504 40150 10155", {"temperature": None}),
    ],
)
def test_groups(read, groups, expected):
    table = read(f"AAXX 21121\n10637 {groups}=")
    assert {name: table.columns.get(name, [None])[0] for name in expected} == pytest.approx(expected)


def test_each_bulletin_has_its_time_and_its_unit_of_wind(read):
    table = read("AAXX 21124 03772 42996 02510=\nAAXX 21151\n10637 42996 02510=\nAAXX 2115/ 10638 42996 02510=")
    assert table.columns["wind_speed"] == pytest.approx([10 * KNOT, 10, float("nan")], nan_ok=True)
    assert [time.hour for time in table.columns["time"].tolist()] == [12, 15, 15]


@pytest.mark.parametrize(
    "text",
    [
        "AAXX 21121\n03772 42996 02510 10100\n10637 42996 02510\n  10110\n",
        "ZCZC 001\nSMDL01 EDZW 211200\nAAXX\n21121\n03772 42996 02510\n\n10100= 10637 10637 42996 02510 10110=\nNNNN",
        "# Query\n202203211200 AAXX 21121 03772 42996 02510 10100==\n202203211200 AAXX 21121 10637 42996 02510 10110==",
        "03772,2022,03,21,12,00,AAXX 21121 03772 42996 02510 10100=\n"
        "10637,2022,03,21,12,00,AAXX 21121 10637 42996 02510 10110=",
    ],
)
def test_layouts(read, text):
    table = read(text)
    assert table.columns["station"].tolist() == ["03772", "10637"]
    assert table.columns["temperature"].tolist() == [10, 11]
    assert not table.dropped


def test_a_table_with_reports_stays_a_table(read):
    assert "lon" in read("report,lon,lat\nAAXX 21121 10637 42996 02510 10110,8.5,50\n").columns


def test_corrections_nil_and_a_bulletin_without_its_time(read):
    table = read(
        "SMDL01 EDZW 211200 CCA\nAAXX 21121\n10637 42996 02510 10120=\n"
        "SMDL01 EDZW 211200\nAAXX 21121\n10637 42996 02510 10100=\n10638 NIL=\n"
        "SMDL01 EDZW 211800\n10639 42996 02510 10100=\n"
    )
    assert table.columns["temperature"].tolist() == [12]
    assert table.dropped == {"replaced by a correction": 1, "NIL report": 1, "malformed report": 1}


def test_a_dry_station_has_no_rain_and_a_silent_one_no_value(read):
    table = read("AAXX 21061\n10637 12996 02510 60052=\n10638 32996 02510=\n10639 42996 02510=")
    assert table.columns["precipitation_12h"] == pytest.approx([5, 0, float("nan")], nan_ok=True)


def test_ships_carry_their_positions(write, read):
    text = "BBXX\nSHIP 21124 99512 70205 42996 02510 10100=\nSHIP 21124 99335 31512 42996 02510 10200=\n"
    stations = bv.read_stations(write(text, "ships.txt"), value="temperature")
    assert sorted(zip(stations.x, stations.y, stations.values, strict=True)) == [(-20.5, 51.2, 10), (151.2, -33.5, 20)]
    assert "--stations" in read(text + "AAXX 21121 10637 42996 02510=", stations=None).warnings[0]


def test_the_advice_for_a_missing_list_works(write):
    reports = write("AAXX 21121\n03772 42996 02510 10100=", "reports.txt")
    with pytest.raises(bv.InputError, match="WMO number, longitude and latitude with --stations"):
        bv.read_stations(reports)
    station_list = write("WMO number,longitude,latitude\n3772,-0.45,51.48\n")
    stations = bv.read_stations(reports, stations=station_list, value="temperature")
    assert (stations.x.tolist(), stations.values.tolist()) == ([-0.45], [10])


@pytest.mark.filterwarnings("ignore:Group 7 codes found")
def test_a_real_bulletin_agrees_with_pymetdecoder(read, reference_data):
    oracle = pytest.importorskip("pymetdecoder.synop")
    text = (reference_data / "coded" / "synop_romania.txt").read_text()
    table = read(text)
    temperatures = table.columns["temperature"]
    assert (len(temperatures), temperatures.min(), temperatures.max()) == (23, -11.4, 13.9)
    assert not table.dropped
    assert not table.warnings
    for row, report in enumerate(text.partition("AAXX 21121")[2].split("=")[:-1]):
        # The library stops at a sunshine group without a value, so it gets only the sections before that.
        theirs = oracle.SYNOP().decode("AAXX 21121 " + " ".join(report.split()).partition(" 333 ")[0])
        expected = {
            "temperature": theirs["air_temperature"],
            "dew_point": theirs["dewpoint_temperature"],
            "station_pressure": theirs["station_pressure"],
            "sea_level_pressure": theirs.get("sea_level_pressure", {"value": float("nan")}),
            "pressure_tendency": theirs["pressure_tendency"]["change"],
            "wind_speed": theirs["surface_wind"]["speed"],
            "visibility": theirs["visibility"],
            "precipitation_6h": theirs["precipitation_s1"]["amount"],
        }
        for name, element in expected.items():
            assert table.columns[name][row] == pytest.approx(element["value"], nan_ok=True), (row, name)


def test_a_real_bulletin_joins_its_list(reference_data):
    folder = reference_data / "coded"
    station_list = folder / "synop_romania_stations.csv"
    stations = bv.read_stations(folder / "synop_romania.txt", stations=station_list, value="temperature")
    assert (len(stations), stations.values.min(), stations.values.max()) == (23, -11.4, 13.9)
