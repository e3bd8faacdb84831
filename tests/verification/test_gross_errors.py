import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.verification.gross_errors import gross_errors


def found(quantity, unit, usual, odd_values):
    """Return the gross errors among stations with the usual value, of which the first have the odd ones."""
    x, y = np.random.default_rng(0).uniform(0, 10, (2, 200))
    values = np.full(200, float(usual))
    values[: len(odd_values)] = odd_values
    stations = bv.Stations(x, y, values, crs=None, description=bv.Description(unit=unit, quantity=quantity))
    check = bv.buddy_check(stations)
    assert (check.scores[: len(odd_values)] > 20).all()
    return gross_errors(stations, check).tolist()


@pytest.mark.parametrize(
    ("quantity", "unit", "usual", "odd_values", "gross"),
    [
        ("air temperature", "°C", 5, [150, 278], [1, 0]),
        ("wind speed", "m/s", 0, [90], [0]),
        ("precipitation", "mm", 0, [85], []),
        ("precipitation", "mm", 27, [2], []),
        ("precipitation", "mm", 0, [9999], [0]),
        ("precipitation", "in", 0, [99], [0]),
        ("precipitation", "mm", 0, [-5], [0]),
        ("visibility", "km", 10, [0.1], []),
        ("", "", 0, [12], []),
        ("", "", 3, [120], [0]),
    ],
)
def test_local_weather_is_no_gross_error_unless_it_is_impossible(quantity, unit, usual, odd_values, gross):
    assert found(quantity, unit, usual, odd_values) == gross
