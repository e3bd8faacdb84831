"""BUFR: soundings, and the periods, codes, times and corrections of surface reports."""

from pathlib import Path

import eccodes
import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.readers.formats import bufr
from barnes_viewer.readers.reports import read_reports

CASES = Path(__file__).parents[1] / "fixtures" / "cases"
STATION = [301001, 301011, 301012, 301021]
NOON = {"year": 2020, "month": 7, "day": 27, "hour": 12, "minute": 0}
SOUNDING = [*STATION, 7004, 10009, 12101, 12103, 11001, 11002]


def message(descriptors, category=0, correction=0, number=600, edition=4, **elements):
    """One report. A list gives the occurrences of an element in turn."""
    handle = eccodes.codes_bufr_new_from_samples(f"BUFR{edition}")
    eccodes.codes_set(handle, "dataCategory", category)
    eccodes.codes_set(handle, "updateSequenceNumber", correction)
    eccodes.codes_set_array(handle, "unexpandedDescriptors", descriptors)
    place = {"blockNumber": 6, "stationNumber": number, "latitude": 47.0, "longitude": number / 100}
    for name, values in (place | NOON | elements).items():
        for rank, value in enumerate(values if isinstance(values, list) else [values], start=1):
            eccodes.codes_set(handle, f"#{rank}#{name}", value)
    eccodes.codes_set(handle, "pack", 1)
    encoded = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return encoded


def temperature(kelvins, **keywords):
    return message([*STATION, 12101], airTemperature=kelvins, **keywords)


def table_of(data, kind=None):
    return bufr._decode(data, kind)


def test_real_soundings(reference_data):
    reports = read_reports(ReadOptions((str(reference_data / "coded" / "ecmwf_temp.bufr"),)))
    at_500 = reports.variable("airTemperature").values[reports.levels.values == 500]
    assert (np.isfinite(at_500).sum(), np.nanmin(at_500), np.nanmax(at_500)) == (415, 226.1, 273.1)
    heights = reports.variable("geopotentialHeight").values[reports.levels.values == 500]
    assert 5400 < np.nanmedian(heights) < 5800
    assert (reports.temperature_name, reports.warnings) == ("airTemperature", [])


def test_a_sounding_has_levels_and_the_hour_that_it_was_launched_for(write):
    level = SOUNDING[len(STATION) :]
    data = message(
        [8021, *SOUNDING, *level, 7004, 11061],
        category=2,
        timeSignificance=18,
        hour=11,
        minute=15,
        pressure=[85_000, 50_000, 50_000],
        nonCoordinateGeopotentialHeight=[1500, 5600],
        airTemperature=[280.0, 255.0],
        dewpointTemperature=[275.0, 240.0],
        windDirection=[0, 270],
        windSpeed=[0.0, 20.0],
    )
    columns = table_of(data).columns
    assert columns["dewpointTemperature"].tolist() == [275, 240]
    np.testing.assert_array_equal(columns["windDirection"], [np.nan, 270])
    stations = bv.read_stations(write(data), "geopotentialHeight", level=500)
    assert (stations.values.tolist(), stations.description.moment) == ([5600], np.datetime64("2020-07-27T12:00"))


def test_other_kinds_are_counted_and_the_rarer_kind_can_be_chosen():
    data = temperature(290.0) + temperature(291.0, number=601) + temperature(220.0, category=4)
    data += message(SOUNDING, category=2, pressure=50_000, airTemperature=250.0)
    table = table_of(data)
    assert table.columns["airTemperatureAt2M"].tolist() == [290, 291]
    assert table.dropped == {"message of another kind (aircraft)": 1, "message of another kind (soundings)": 1}
    assert table_of(data, table.sheets[1]).columns["airTemperature"].tolist() == [250]
    with pytest.raises(bv.InputError, match="aircraft"):
        table_of(temperature(220.0, category=4))


@pytest.mark.parametrize("edition", [3, 4])
def test_a_correction_replaces_only_its_own_report_wherever_it_stands(edition):
    data = temperature(280.0, correction=1, edition=edition) + temperature(290.0, edition=edition)
    data += temperature(291.0, number=601, edition=edition) + temperature(292.0, hour=13, edition=edition)
    table = table_of(data)
    assert table.columns["airTemperatureAt2M"].tolist() == [280, 291, 292]
    assert table.dropped == {"replaced by a correction": 1}


def test_a_bulletins_heading_can_mark_the_correction():
    data = temperature(290.0) + b"\r\r\nISMD01 LSSW 271200 CCA\r\r\n" + temperature(280.0)
    assert table_of(data).columns["airTemperatureAt2M"].tolist() == [280]


def test_a_buoy_has_the_time_of_its_observation_and_not_of_its_position():
    assert set(table_of((CASES / "drifting_buoys.bufr").read_bytes()).columns["time"]) == {
        np.datetime64("2020-07-27T12", "us")
    }


def test_each_period_of_gust_is_a_variable_and_the_plain_name_still_works():
    columns = table_of((CASES / "gust_periods.bufr").read_bytes()).columns
    assert columns["maximumWindGustSpeedPast6Hours"].tolist() == [25, 26, 27]
    for name in ("maximumWindGustSpeedPast10Minutes", "maximumWindGustSpeed"):
        np.testing.assert_array_equal(columns[name], [8, np.nan, np.nan])


def test_periods_keep_their_unit_and_their_end():
    data = message(
        [*STATION, 4024, 13011, 4025, 13011, 4024, 4024, 12111, 4024, 4024, 12112],
        timePeriod=[-12, -60, -24, -12, -12, 0],
        totalPrecipitationOrTotalWaterEquivalent=[4.0, -0.1],
        maximumTemperatureAtHeightAndOverPeriodSpecified=300.0,
        minimumTemperatureAtHeightAndOverPeriodSpecified=280.0,
    )
    table = table_of(data)
    assert {name: cells[0] for name, cells in table.columns.items() if "Past" in name} == {
        "totalPrecipitationPast12Hours": 4,
        "totalPrecipitationPast1Hour": 0,
        "maximumTemperatureAt2MPast12HoursEnding12HoursEarlier": 300,
        "minimumTemperatureAt2MPast12Hours": 280,
    }
    assert table.units["minimumTemperatureAt2MPast12Hours"] == "K"


def test_codes_are_not_amounts():
    columns = table_of((CASES / "coded_amounts.bufr").read_bytes()).columns
    assert columns["totalSnowDepth"].tolist() == [0, 0, 0.1]
    assert columns["totalPrecipitationPast24Hours"].min() == 0
    assert np.nanmax(columns["cloudCoverTotal"]) == 100
    assert columns["totalPrecipitationPast6Hours"].tolist() == [3, 4, 5]
    assert columns["maximumTemperatureAt2M"].tolist() == [300, 300, 300]


def test_only_an_unstated_sensor_height_is_noted():
    assert "not stated" in table_of(temperature(290.0)).notes[0]
    assert table_of((CASES / "correction.bufr").read_bytes()).notes == []


def test_elevation_comes_from_older_and_newer_templates_alike():
    data = message([*STATION, 7001, 11001], heightOfStation=500, windDirection=360)
    data += message([*STATION, 7030], number=601, heightOfStationGroundAboveMeanSeaLevel=800.0)
    table = table_of(data)
    assert table.columns[table.roles["elevation"]].tolist() == [500, 800]
    assert (table.columns["windDirection"][0], table.meanings["windDirection"]) == (360, "wind_from_direction")


def test_an_extreme_is_not_taken_for_the_air_temperature():
    stations = bv.read_stations(CASES / "coded_amounts.bufr", "maximumTemperatureAt2M")
    assert stations.description.quantity == "maximum temperature"
