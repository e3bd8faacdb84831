"""Lengths and positions as text."""

from barnes_viewer.geo.formatting import latitude_text, longitude_text, parse_length


def test_lengths_are_read_with_their_units():
    assert parse_length("2 KM", "EPSG:3857", "σ") == 2000
    assert parse_length("1/4 deg", "EPSG:4326", "σ") == 0.25


def test_positions_name_their_hemisphere_if_they_have_one():
    assert [longitude_text(longitude, 1) for longitude in (0, 10, 180, 190)] == ["0°", "10°E", "180°", "170°W"]
    assert [latitude_text(latitude, 0.5) for latitude in (-7.5, 0, 7.5)] == ["7.5°S", "0.0°", "7.5°N"]
