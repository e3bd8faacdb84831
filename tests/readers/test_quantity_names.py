"""Recognising a column's quantity, and converting its unit."""

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.model.quantities import QUANTITIES, suitable_units
from barnes_viewer.model.units import convert_unit, convertible_units, unit_symbol
from barnes_viewer.readers.infer.quantity import recognise


@pytest.mark.parametrize(
    ("name", "unit", "meaning", "expected"),
    [
        ("tmpf", "°F", "", "air temperature"),
        ("temperature_2m", "", "", "air temperature"),
        ("airTemperatureAt2M", "K", "", "air temperature"),
        ("maximumTemperatureAtHeightAndOverPeriodSpecified", "K", "", "maximum temperature"),
        ("dewpointTemperatureAt2M", "K", "", "dew point"),
        ("temp", "K", "dew_point_depression", "dew-point depression"),
        ("temp", "K", "soil_temperature", ""),
        ("soil temperature", "°C", "", ""),
        ("SST anomaly", "K", "", "difference"),
        ("t", "", "", ""),
        ("t", "°C", "", "air temperature"),
        ("mslp", "", "", "sea-level pressure"),
        ("pp", "hPa", "air_pressure_at_mean_sea_level", "sea-level pressure"),
        ("pressureReducedToMeanSeaLevel", "Pa", "", "sea-level pressure"),
        ("nonCoordinatePressure", "Pa", "", "station pressure"),
        ("p", "Pa", "surface_air_pressure", "station pressure"),
        ("pressure", "hPa", "", "pressure"),
        ("3HourPressureChange", "Pa", "", "pressure tendency"),
        ("totalPrecipitationPast24Hours", "kg/m²", "", "precipitation"),
        ("Niederschlagshöhe", "mm", "", "precipitation"),
        ("rain", "%", "", ""),
        ("rain_flag", "", "", ""),
        ("Vitesse du vent", "km/h", "", "wind speed"),
        ("maximumWindGustSpeed", "m/s", "", "wind gust"),
        ("wind_dir_degrees", "°", "", "wind direction"),
        ("wave direction", "°", "", "direction"),
        ("wind direction std", "°", "", "difference"),
        ("dd", "", "", ""),
        ("u", "m/s", "", "eastward wind"),
        ("u", "%", "", "relative humidity"),
        ("z", "m²/s²", "", "geopotential height"),
    ],
)
def test_a_quantity_is_known_only_if_name_and_unit_leave_no_doubt(name, unit, meaning, expected):
    assert recognise(name, unit, meaning).quantity.name == expected


def test_every_name_in_the_table_finds_its_own_row():
    for quantity in QUANTITIES:
        for entry in quantity.names.split():
            assert recognise(entry.partition(":")[0]).quantity is quantity
        for name in quantity.names_with_unit.split():
            assert recognise(name, quantity.unit).quantity is quantity


@pytest.mark.parametrize(
    ("name", "unit"), [("precip_in", "in"), ("visibility_statute_mi", "mi"), ("maxT_c", "°C"), ("gust_mph", "mph")]
)
def test_a_unit_at_the_end_of_a_known_name_is_read_and_the_name_stays(write, name, unit):
    description = bv.read_stations(write(f"lon,lat,{name}\n8,47,3\n9,48,4")).description
    assert (description.variable, description.unit) == (name, unit)


@pytest.mark.parametrize(
    ("unit", "wanted", "expected"),
    [
        ("knots", "km h-1", 1.852),
        ("mph", "m s**-1", 0.44704),
        ("feet", "gpm", 0.3048),
        ("US_statute_mile", "km", 1.609344),
        ("dam", "m**2 s**-2", 98.0665),
        ("inches", "kg m-2", 25.4),
        ("0.1 degC", "K", 273.25),
        ("cm", "1/10 mm", 100),
    ],
)
def test_units_convert(unit, wanted, expected):
    assert convert_unit(np.ones(1), unit_symbol(unit), unit_symbol(wanted))[0] == pytest.approx(expected, rel=1e-14)


def test_a_temperature_difference_gets_no_offset(write):
    path = write("lon,lat,temperature anomaly [K]\n8,47,-5\n9,48,10")
    assert bv.read_stations(path, unit="F").values.tolist() == [-9, 18]


def test_only_units_that_suit_are_offered():
    assert "km" not in convertible_units("mm")
    assert suitable_units("kg/m²", "precipitation") == ["mm", "cm", "in", "kg/m²"]
    assert suitable_units("m", "snow depth") == ["cm", "m", "mm", "in"]
    assert suitable_units("octa", "cloud cover") == ["octa"]


@pytest.mark.parametrize(
    ("name", "quantity"),
    [
        ("WeatherElement.Now.Precipitation", "precipitation"),
        ("current.wind_direction", "wind direction"),
        ("wind_direc", "wind direction"),
        ("winddirectiondegrees", "wind direction"),
        ("soil.temperature", ""),
        ("current.direction", "direction"),
    ],
)
def test_nested_and_shortened_names(name, quantity):
    assert recognise(name).quantity.name == quantity
