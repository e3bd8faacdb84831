"""Numbers, lengths and positions as text."""

import math

import pytest

from barnes_viewer.geo.formatting import latitude_text, longitude_text, number, parse_length, parse_span


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (-0.0, "0"),
        (1013.25, "1013"),
        (-0.012345, "−0.0123"),
        (-1e-7, "−1e-07"),
        (1.234e10, "1.23e+10"),
        (math.nan, "–"),
    ],
)
def test_a_number_keeps_its_whole_part(value, text):
    assert number(value) == text


def test_spans_are_read_in_minutes():
    assert [parse_span(text, "span") for text in ("90", "90 min", "1,5 h", "2d")] == [90, 90, 90, 2880]


def test_lengths_are_read_with_their_units():
    assert parse_length("2 KM", "EPSG:3857", "σ") == 2000
    assert parse_length("1/4 deg", "EPSG:4326", "σ") == 0.25


def test_positions_name_their_hemisphere_if_they_have_one():
    assert [longitude_text(longitude, 1) for longitude in (0, 10, 180, 190)] == ["0°", "10°E", "180°", "170°W"]
    assert [latitude_text(latitude, 0.5) for latitude in (-7.5, 0, 7.5)] == ["7.5°S", "0.0°", "7.5°N"]
