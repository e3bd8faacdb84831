"""A column of units beside a column of values, in a table that is not long."""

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
