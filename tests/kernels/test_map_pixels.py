"""Lines of the world in a picture of a part of it."""

import math

import numpy as np
import shapely

from barnes_viewer.geo.projection import globe, projection
from barnes_viewer.geo.tangents import frame_at
from barnes_viewer.kernels.map_pixels import Placement, extents_of, lines_in_view
from barnes_viewer.writers.polylines import split_lines

GAP = [math.nan, math.nan]


def placement(period=math.inf):
    """A picture of 100 × 60 pixels, in which a unit of the map takes two."""
    return Placement(10.0, 20.0, 50.0, 30.0, scale=0.5, period=period, half_width=50.0, half_height=30.0)


def test_all_that_is_in_view_is_kept_and_most_of_the_rest_is_not():
    random = np.random.default_rng(0)
    walks = np.cumsum(random.normal(0, 8, (200, 30, 2)), axis=1) + random.uniform(-100, 100, (200, 1, 2))
    walks[:, -1] = np.nan
    points = walks.reshape(-1, 2)
    kept = lines_in_view(points, placement())
    whole = (points - [10, 20]) * [2, -2] + [50, 30]
    lengths = [
        shapely.length(shapely.clip_by_rect([shapely.LineString(line) for line in split_lines(lines)], 0, 0, 100, 60))
        for lines in (kept, whole)
    ]
    assert lengths[0].sum() > 1000
    assert math.isclose(lengths[0].sum(), lengths[1].sum())
    assert len(kept) < len(points) / 10


def test_the_extents_of_lines_change_nothing_of_what_is_kept():
    random = np.random.default_rng(0)
    points = np.cumsum(random.normal(0, 2, (5000, 2)), axis=0) % 200 - 100
    points[random.random(5000) < 0.02] = np.nan
    points[1000:1200] = np.nan
    for period in (math.inf, 70.0):
        kept = lines_in_view(points, placement(period))
        assert len(kept) > 100
        np.testing.assert_array_equal(lines_in_view(points, placement(period), extents_of(points)), kept)


def test_a_line_breaks_where_the_map_wraps_round():
    points = np.array([[26.0, 20], [29, 20], [31, 20], [34, 20]])
    kept = lines_in_view(points, placement(period=40.0))
    np.testing.assert_array_equal(kept, [[82, 30], [88, 30], GAP, [12, 30], [18, 30]])


def test_unit_vectors_land_where_their_positions_do():
    longitude, latitude = np.random.default_rng(0).uniform([-180, -90], [180, 90], (500, 2)).T
    view = projection(globe(-33, 61))
    points = view.project_vectors(np.ascontiguousarray(frame_at(longitude, latitude).up.T))
    np.testing.assert_allclose(points.T, view.forward(longitude, latitude), atol=1e-6)
