"""Raw METAR: its groups, the files that carry it, its month, and its agreement with other decoders."""

import datetime
import functools
import gzip
import os
import re
import warnings
from unittest import mock

import airportsdata
import numpy as np
import pandas as pd
import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.formats import read_table

MILE = 1609.344
INCH = 33.8638866667
BODY = "24010KT 9999 FEW030 10/05 Q1010"


@pytest.fixture(scope="module", autouse=True)
def airports_loaded_once():
    with mock.patch.object(airportsdata, "load", functools.cache(airportsdata.load)):
        yield


@pytest.fixture
def read(write):
    """A function that returns the table of a text, as if its file had been written on a given day."""

    def read_text(text, written="2020-01-20", **options):
        path = str(write(text, "reports.txt"))
        seconds = datetime.datetime.fromisoformat(f"{written}T12:00Z").timestamp()
        os.utime(path, (seconds, seconds))
        return read_table(path, ReadOptions((path,), **options))

    return read_text


def dates(table):
    return [str(time)[:10] for time in table.columns["time"]]


def on_days(days):
    return "".join(f"EDDF {day:02}1200Z {BODY}=\n" for day in days)


@pytest.mark.parametrize(
    ("groups", "expected"),
    [
        ("24010G25KT 200V280", {"wind_direction": 240, "wind_speed": 10, "wind_gust": 25, "visibility": None}),
        ("24010G15MPS", {"wind_speed": 19.4384, "wind_gust": 29.1577}),
        ("24037KMH", {"wind_speed": 19.9784}),
        ("VRB03KT", {"wind_direction": None, "wind_speed": 3}),
        ("00000KT", {"wind_direction": None, "wind_speed": 0}),
        ("090105G130KT", {"wind_speed": 105, "wind_gust": 130}),
        ("47010KT 10/05", {"wind_direction": None, "wind_speed": None}),
        ("24010KT 1 1/2SM", {"visibility": 1.5 * MILE}),
        ("24010KT M1/4SM", {"visibility": MILE / 4}),
        ("24010KT 15/16SM", {"temperature": None}),
        ("24010KT P6SM", {"visibility": 6 * MILE}),
        ("24010KT 4000 0800NE R24/0600N", {"visibility": 4000}),
        ("24010KT 9999NDV", {"visibility": 10_000}),
        ("24010KT CAVOK", {"visibility": 10_000, "cloud_cover": 0, "weather_rain": 0}),
        ("24010KT FEW008 BKN020CB OVC100", {"cloud_cover": 8, "cloud_base": 800, "ceiling": 2000}),
        ("24010KT SCT020///", {"cloud_cover": 3.5, "ceiling": None}),
        ("24010KT 0100 FZFG VV001", {"ceiling": 100, "weather_fog": 1}),
        ("24010KT 3000 +TSRA BR", {"weather": "+TSRA BR", "weather_rain": 1, "weather_thunder": 1, "weather_fog": 0}),
        ("24010KT 3000 VCTS BLSN", {"weather_thunder": 0, "weather_snow": 0}),
        ("24010KT 3000 -RASN", {"weather_rain": 1, "weather_snow": 1}),
        ("AUTO 24010KT 9999 // NCD", {"weather_rain": None}),
        ("M05/M12 Q0999", {"temperature": -5, "dew_point": -12, "qnh": 999}),
        ("M41/ A3034", {"temperature": -41, "dew_point": None, "qnh": 30.34 * INCH}),
        ("22/2 Q1018", {"temperature": 22, "dew_point": None}),
        ("10/05 Q1010 A2990", {"qnh": 1010}),
        ("01/M03 RMK AO2 T00131030", {"temperature": 1.3, "dew_point": -3}),
        ("09/ RMK T0089////", {"temperature": 8.9, "dew_point": None}),
        ("09/05 RMK T03890050", {"temperature": 9}),
        ("M40/M44 A3095 RMK SLP560", {"sea_level_pressure": 1056}),
        ("05/04 A2823 RMK SLP560", {"sea_level_pressure": 956}),
        ("05/04 RMK WIND 27030KT 1500 FG Q1010", {"wind_speed": None, "visibility": None, "qnh": None}),
    ],
)
def test_groups(read, groups, expected):
    table = read(f"METAR EDDF 061200Z {groups}=")
    found = {name: table.columns.get(name, [None])[0] for name in expected}
    assert found == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("trend", ["TEMPO", "BECMG", "FM1300", "PROB30", "INTER", "BLU+", "TEMP0", "Q1010"])
def test_a_trend_is_not_the_observation(read, trend):
    table = read(f"EDDF 061200Z 24010KT {trend} 30025G40KT 2000 TSRA BKN005=")
    assert table.columns["wind_speed"].tolist() == [10]
    assert not {"wind_gust", "visibility", "weather", "ceiling"} & set(table.columns)


@pytest.mark.parametrize(
    "forecast",
    [
        "TAF EDDM 061100Z 0612/0718 30025KT 2000 BKN005\n  BECMG 0614/0616 9999=",
        "TAF\nEDDM 061100Z 061218 30025KT 2000 BKN005=",
        "EDDM 061100Z 0612/0718 30025KT 2000 BKN005=",
        "FTDL31 EDZO 061100\nEDDM 061100Z 30025KT 2000 BKN005=",
    ],
)
def test_a_taf_is_counted_and_left_out(read, forecast):
    table = read(f"EDDF 061200Z {BODY}=\n{forecast}")
    assert table.columns["station"].tolist() == ["EDDF"]
    assert table.dropped == {"forecast (TAF)": 1}
    with pytest.raises(bv.InputError, match="forecasts"):
        read(forecast)


@pytest.mark.parametrize(
    "text",
    [
        "EDDF 061200Z 24010KT 10/05\nEDDM 061200Z 24010KT 11/05\n",
        "EDDF 061200Z 24010KT 10/05 EDDM 061200Z 24010KT 11/05",
        "eddf 061200z 24010kt 10/05= eddm 061200z 24010kt 11/05=",
        "\ufeffEDDF 061200Z 24010KT\r\n   10/05\r\nSPECI EDDM 061200Z 24010KT 11/05",
        "EDDF 061200Z 24010KT 10/05\nEDDM 061200Z 24010KT 11/05\n".encode("utf-16"),
        "\x01\r\r\n410 \r\r\nSADL31 EDZO 061200\r\r\nMETAR\r\r\nEDDF 061200Z 24010KT\r\r\n10/05=\r\r\n\x03"
        "\x01\r\r\n411 \r\r\nSADL32 EDZO 061200 RRA\r\r\nMTREDM\r\r\nMETAR EDDM 061200Z 24010KT 11/05\r\r\n\x03",
        "ZCZC 123\nSADL31 EDZO 061200\nEDDF 061200Z 24010KT 10/05=\nEDDM 061200Z 24010KT 11/05=\nNNNN\n",
    ],
)
def test_layouts(read, text):
    table = read(text)
    assert table.columns["station"].tolist() == ["EDDF", "EDDM"]
    assert table.columns["temperature"].tolist() == [10, 11]
    assert not table.dropped
    assert not table.warnings


@pytest.mark.parametrize(
    "text",
    [
        f"raw_text,lon,lat\nEDDF 061200Z {BODY},8.5,50.0\n",
        f"raw_text\tlon\tlat\nEDDF 061200Z {BODY}\t8.5\t50.0\n",
        f"lon,lat,raw_text\n8.5,50.0,EDDF 061200Z {BODY}\n",
        "id time lon lat\nEDDF 061200Z 8.5 50.0\n",
    ],
)
def test_a_table_with_reports_stays_a_table(read, text):
    assert "lon" in read(text).columns


@pytest.mark.parametrize("opening", ["EDDM 0612Z", "EDDM 0w1200Z", "ED?M 061200Z"])
def test_a_garbled_report_lends_nothing_to_the_one_before(read, opening):
    table = read(f"SADL31 EDZO 061200\nEDDF 061200Z 24010KT\n{opening} 30/20 Q1000 RMK SLP100=")
    assert not {"temperature", "qnh", "sea_level_pressure"} & set(table.columns)
    assert table.dropped == {"malformed report": 1}


@pytest.mark.parametrize(
    "correction",
    ["METAR COR EDDF 061200Z", "EDDF 061200Z COR", "EDDF 061200Z CCA", "SADL31 EDZO 061200 CCA\nEDDF 061200Z"],
)
def test_a_correction_wins_wherever_it_stands(read, correction):
    original = f"SADL31 EDZO 061200\nEDDF 061200Z {BODY}=\n"
    corrected = f"{correction} 12/05=\n"
    for text in (original + corrected, corrected + original):
        table = read(text)
        assert table.columns["temperature"].tolist() == [12]
        assert table.dropped == {"replaced by a correction": 1}


def test_the_second_correction_beats_the_first(read):
    assert read("CYUL 061200Z CCB 13/05=\nCYUL 061200Z CCA 12/05=").columns["temperature"].tolist() == [13]


def test_repeats_and_nil_are_counted(read):
    table = read(f"KJFK 061151Z {BODY} RMK SLP101=\nKJFK 061151Z {BODY}=\nKJFK 061151Z NIL=\nEDDM NIL=")
    assert table.columns["sea_level_pressure"].tolist() == [1010.1]
    assert table.dropped == {"repeated report": 1, "NIL report": 2}


def test_several_months_without_dates_give_a_warning(read):
    table = read("EDDF 061200Z 10/05=\nEDDF 061200Z 18/05=")
    assert "several months" in table.warnings[0]


@pytest.mark.parametrize(
    ("days", "written", "expected"),
    [
        ([6], "2020-01-20", ["2020-01-06"]),
        ([20], "2020-01-20", ["2020-01-20"]),
        ([21], "2020-01-20", ["2019-12-21"]),
        ([30], "2020-03-05", ["2020-01-30"]),
        ([1, 31], "2020-01-20", ["2020-01-01", "2019-12-31"]),
        ([28, 1], "2021-03-02", ["2021-02-28", "2021-03-01"]),
        ([1, 15, 28], "2020-01-20", ["2019-12-01", "2019-12-15", "2019-12-28"]),
        ([20, 30, 9, 19], "2020-01-20", ["2019-12-20", "2019-12-30", "2020-01-09", "2020-01-19"]),
    ],
)
def test_the_assumed_month(read, days, written, expected):
    table = read(on_days(days), written)
    assert dates(table) == expected
    assert f"{max(expected)[:7]} was assumed" in table.notes[0]
    assert dates(read(on_days(days), "2024-07-07", month=max(expected)[:7])) == expected


def test_a_stray_day_does_not_move_the_month(read):
    usual = "".join(f"EDDF 2011{minute:02}Z {BODY}=\n" for minute in range(40))
    assert dates(read(usual + on_days([22])))[0] == "2020-01-20"


def test_a_day_that_the_month_lacks(read):
    assert read(on_days([28, 30, 45]), month="2021-02").dropped == {"impossible time": 2}
    with pytest.raises(bv.InputError, match="--month"):
        read(on_days([30]), month="2021-02")


@pytest.mark.parametrize("stamp", ["2015/03/01 00:00\n", "201503010000 METAR ", "EDDF,2015,03,01,00,00,METAR "])
def test_the_files_own_dates(read, stamp):
    text = f"# Latitude 50-02N, altitude 111 m\n{stamp}EDDF 282350Z {BODY}\n\n{stamp}EDDF 010020Z {BODY}\n"
    table = read(text)
    assert dates(table) == ["2015-02-28", "2015-03-01"]
    assert not table.dropped
    assert not table.warnings
    assert "leave out --month" in read(text, month="2020-01").warnings[0]


def test_airports_have_positions_and_unknown_ones_are_named(read):
    table = read(f"KDEN 061200Z {BODY}=\nZZAA 061200Z {BODY}=")
    denver = [table.columns[name][0] for name in ("longitude", "latitude", "elevation")]
    assert denver == pytest.approx([-104.67, 39.86, 1656], rel=2e-3)
    assert np.isnan(table.columns["latitude"][1])
    assert "ZZAA" in table.notes[-1]


def test_the_advice_for_unknown_stations_works(write):
    reports = write(f"ZZAA 061200Z {BODY}=", "reports.txt")
    with pytest.raises(bv.InputError, match="--stations"):
        bv.read_stations(reports)
    stations = bv.read_stations(reports, stations=write("id,lon,lat\nZZAA,10,50\n"), value="temperature")
    assert (stations.x.tolist(), stations.values.tolist()) == ([10], [10])


def test_agreement_with_noaa(read, reference_data):
    noaa = pd.read_csv(reference_data / "stations" / "awc_metars.cache.csv", skiprows=5)
    ours = pd.DataFrame(read("\n".join(noaa.raw_text), month="2025-01").columns)
    noaa["time"] = pd.to_datetime(noaa.observation_time).dt.tz_localize(None).astype(ours.time.dtype)
    both = noaa.merge(ours, how="left", left_on=["station_id", "time"], right_on=["station", "time"])
    # NOAA writes 0 for a missing QNH and for the direction of a calm.
    comparisons = {
        "temperature": (both.temp_c, 0.05),
        "dew_point": (both.dewpoint_c, 0.05),
        "wind_speed": (both.wind_speed_kt, 0.5),
        "wind_gust": (both.wind_gust_kt, 0.5),
        "wind_direction": (pd.to_numeric(both.wind_dir_degrees, errors="coerce").replace(0, np.nan), 0),
        "qnh": (both.altim_in_hg.replace(0, np.nan) * INCH, 0.01 * INCH),
        "sea_level_pressure": (both.sea_level_pressure_mb, 0.05),
    }
    for name, (theirs, rounding) in comparisons.items():
        agrees = (both[name] - theirs).abs() <= rounding
        assert agrees[theirs.notna()].mean() >= 0.995, name


def test_an_hour_of_bulletins_agrees_with_the_library_metar(reference_data):
    oracle = pytest.importorskip("metar.Metar")
    path = reference_data / "coded" / "metar_2020010600.wmo.gz"
    table = read_table(str(path), ReadOptions((str(path),), month="2020-01"))
    assert not table.warnings
    ours = pd.DataFrame(table.columns).set_index(["station", "time"]).to_dict("index")
    text = gzip.decompress(path.read_bytes()).decode("latin-1")
    reports = sorted({" ".join(report.split()) for report in re.findall(r"\b[A-Z]{4} \d{6}Z[^=\x03]*", text)})
    agreements = []
    for report in reports[::4]:
        with warnings.catch_warnings(action="ignore"):
            theirs = oracle.Metar(report, month=1, year=2020, strict=False)
        if theirs.temp and theirs.press and theirs.wind_speed and theirs.vis:
            row = ours[theirs.station_id, theirs.time]
            found = [row["temperature"], row["qnh"], row["wind_speed"], row["visibility"] / 1000]
            expected = [
                theirs.temp.value("C"),
                theirs.press.value("MB"),
                theirs.wind_speed.value("KT"),
                theirs.vis.value("KM"),
            ]
            agreements.append(np.allclose(found, expected, rtol=0, atol=0.51))
    assert len(agreements) > 1500
    assert np.mean(agreements) > 0.99  # the library also decodes the reports that were corrected later
