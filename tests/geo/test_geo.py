"""Regions, projections and interpolated meshes."""

import numpy as np
import pyproj
import pytest

from barnes_viewer.geo.mesh import map_nodes, mesh
from barnes_viewer.geo.projection import globe, projection, wrap
from barnes_viewer.geo.region import region_of
from barnes_viewer.kernels.inputs import Axis


def test_a_region_across_the_date_line_is_tight():
    west, east, _, _ = region_of(np.array([175.0, -178, 179, -170]), np.zeros(4))
    assert (west % 360, east - west) == (175, 15)
    assert region_of(np.array([355.0, 5]), np.zeros(2))[:2] == (-5, 5)


def test_the_globe_equals_projs():
    crs = globe(-33, 61)
    random = np.random.default_rng(0)
    longitude, latitude = random.uniform(-180, 180, 2000), random.uniform(-90, 90, 2000)
    x, y = projection(crs).forward(longitude, latitude)
    expected = np.array(pyproj.Proj(crs)(longitude, latitude))
    np.testing.assert_allclose([x, y], np.where(np.isinf(expected), np.nan, expected), atol=1e-3)
    back = projection(crs).inverse(x, y)
    assert np.nanmax(np.abs(wrap(back[0] - longitude)) + np.abs(back[1] - latitude)) < 1e-6


@pytest.mark.parametrize("crs", ["EPSG:8857", "EPSG:3413", "EPSG:3857", "+proj=lcc +lat_1=50 +lat_0=50 +R=6371000"])
def test_an_interpolated_mesh_finds_outlines_cuts_and_poles(crs):
    columns, rows = Axis(-2.1e7, 6.1e4, 701), Axis(-1e7, 6.1e4, 333)
    inverse = projection(crs).inverse
    x, y = map_nodes(columns, rows, inverse, tolerance=1e-4, to_lonlat=True)
    true_x, true_y = inverse(*mesh(columns, rows))
    np.testing.assert_array_equal(np.isnan(x), np.isnan(true_x))
    assert np.nanmax(np.abs(wrap(x - true_x)) * np.cos(np.radians(y)) + np.abs(y - true_y)) < 3e-4


def test_only_cylinders_have_a_period():
    assert projection("EPSG:3857").period == pytest.approx(40_075_016.7)
    assert projection("+proj=merc +lon_0=-168.5 +R=6378137").period == pytest.approx(40_075_016.7)
    assert projection("EPSG:8857").period is None
