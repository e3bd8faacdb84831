"""A column of units beside a column of values, in a table that is not long."""

import json

import pytest
from advice import inspect, remedies

import barnes_viewer as bv


def table(header, *cells):
    return "\n".join([f"lat,lon,{header}", *(f"47,{number},{text}" for number, text in enumerate(cells))]) + "\n"


@pytest.mark.parametrize("header", ["temp,unit", "value,UNITS", "temp,temp_unit"])
def test_values_are_converted_to_the_commonest_unit(write, header):
    stations = bv.read_stations(write(table(header, "10,C", "59,F", "11,C")), strict=True)
    assert (stations.values.tolist(), stations.description.unit) == (pytest.approx([10, 15, 11]), "°C")


def test_units_that_do_not_convert_give_a_warning_whose_advice_works(capsys, write):
    path = write(table("ozone,unit", "40,ug/m3", "0.03,ppm", "50,ug/m3"))
    [warning] = inspect(capsys, path)["warnings"]
    [flags] = remedies(warning)
    summary = inspect(capsys, path, *flags, "--strict")
    assert (summary["count"], summary["min"]) == (2, 40)


@pytest.mark.parametrize(
    ("header", "units"), [("depth,unit", "ABC"), ("rain,unit", "CFC"), ("value,height_unit", ["m", "ft", "m"])]
)
def test_a_column_of_other_units_changes_nothing(write, header, units):
    stations = bv.read_stations(write(table(header, *(f"5,{unit}" for unit in units))), strict=True)
    assert (stations.values.tolist(), stations.description.unit) == ([5, 5, 5], "")


def test_one_column_of_units_serves_all_temperatures_but_no_other_length(write):
    path = write(table("tmax,elevation,tmin,snow_depth,unit,unit", "50,300,41,5,cm,F", "59,400,32,6,cm,F"))
    names = ["tmax", "tmin", "snow_depth", "elevation"]
    assert [bv.read_stations(path, value=name).description.unit for name in names] == ["°F", "°F", "cm", ""]


def test_a_value_in_json_takes_the_unit_in_its_own_object(write):
    def report(lon, speed, speed_unit):
        return {
            "lat": 47,
            "lon": lon,
            "precipitation": {"unitCode": "wmoUnit:mm", "value": 2},
            "windSpeed": {"unitCode": speed_unit, "value": speed},
            "windDirection": {"unitCode": "wmoUnit:degree_(angle)", "value": 90},
        }

    reports = [report(7, 18, "wmoUnit:km_h-1"), report(8, 36, "wmoUnit:km_h-1"), report(9, 20, "unit:m_s-1")]
    path = write(json.dumps(reports), "reports.json")
    speeds = bv.read_stations(path, value="windSpeed.value", strict=True)
    assert (speeds.values.tolist(), speeds.description.unit) == (pytest.approx([18, 36, 72]), "km/h")
    assert bv.read_stations(path, value="precipitation.value").description.unit == "mm"
    assert bv.read_stations(path, value="windDirection.value").description.unit == "°"


def test_a_name_may_repeat_its_unit_or_shorten_amount(write):
    path = write("lat,lon,AirTempK,TotalPrecipAmt\n,,K,in\n47,8,280,T\n46,9,281,0.5\n")
    assert bv.read_stations(path, value="AirTempK").description.quantity == "air temperature"
    assert len(bv.read_stations(path, value="TotalPrecipAmt", strict=True)) == 2
