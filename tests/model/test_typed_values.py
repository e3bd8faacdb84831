import pytest

from barnes_viewer.chart.levels import parse_levels
from barnes_viewer.model.errors import InputError
from barnes_viewer.model.typed_values import in_own_unit, parse_difference, split_unit


def read(text, own_unit):
    numbers, unit = split_unit(text, own_unit)
    values = parse_levels(numbers, "A level")
    return in_own_unit(values, unit, own_unit, is_difference=len(values) == 1)


@pytest.mark.parametrize(
    ("text", "own_unit", "values"),
    [
        ("4 hPa", "hPa", (4,)),
        ("4mb", "Pa", (400,)),
        ("9 °F", "°C", (5,)),
        ("2 K", "°C", (2,)),
        ("2°", "°C", (2,)),
        ("32, 86 F", "°C", (0, 30)),
        ("−5 °C, 0 °C", "K", (268.15, 273.15)),
        ("1/2 in", "mm", (12.7,)),
        ("6 dam", "gpm", (60,)),
        ("0.05 0.1 mm", "mm", (0.05, 0.1)),
        ("0.1/s", "1/s", (0.1,)),
        ("2e-5 1/s", "10⁻⁵/s", (2,)),
        ("5 µg/m3", "µg/m3", (5,)),
        ("1e3", "", (1000,)),
    ],
)
def test_a_unit_is_converted_and_an_interval_takes_no_offset(text, own_unit, values):
    assert read(text, own_unit) == values


@pytest.mark.parametrize(
    ("text", "own_unit", "complaint"),
    [
        ("4 K", "hPa", "use hPa, Pa, kPa, inHg or no unit"),
        ("4 hPa", "", "give the number alone"),
        ("5 mm, 10 m", "m", "give a number"),
        ("4 furlongs", "m", "give a number"),
    ],
)
def test_a_wrong_unit_is_refused(text, own_unit, complaint):
    with pytest.raises(InputError, match=complaint):
        read(text, own_unit)


@pytest.mark.parametrize(
    ("text", "own_unit", "difference"), [("0.11/s", "1/s", 0.11), ("1 Pa", "hPa", 0.01), ("0.9 °F", "K", 0.5)]
)
def test_a_difference_keeps_its_digits_and_takes_no_offset(text, own_unit, difference):
    assert parse_difference(text, "The tolerance", own_unit) == difference
