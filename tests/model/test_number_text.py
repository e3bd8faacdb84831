"""Numbers and spans of time as text."""

import math

import pytest

from barnes_viewer.model.number_text import number, parse_span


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
