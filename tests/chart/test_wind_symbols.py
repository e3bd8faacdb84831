"""The wind's symbols point the right way on every map, and carry the right feathers."""

import numpy as np
import pytest

from barnes_viewer.chart.canvas import Canvas
from barnes_viewer.chart.compass import Compass
from barnes_viewer.chart.wind_symbols import (
    FEATHER,
    KNOTS_PER_METRE_PER_SECOND,
    as_complex,
    barbs,
    reported_knots,
    rounded_knots,
)
from barnes_viewer.geo.projection import SPHERE, globe
from barnes_viewer.model.crs import LONLAT
from barnes_viewer.state.settings import View
from barnes_viewer.state.viewport import Rectangle
from barnes_viewer.writers.polylines import split_lines


def canvas_in(crs):
    return Canvas(View("any", crs, 0, 0, 1e7, 1e7), Rectangle(0, 0, 400, 400))


@pytest.mark.parametrize(
    ("crs", "latitudes"),
    [
        (globe(20, 50), (25, 88)),
        (f"+proj=stere +lat_0=90 +lon_0=-100 {SPHERE}", (10, 88)),
        (f"+proj=stere +lat_0=-90 {SPHERE}", (-88, -10)),
        (f"+proj=lcc +lat_1=30 +lat_2=60 +lon_0=10 {SPHERE}", (10, 80)),
        (f"+proj=eqearth {SPHERE}", (-80, 80)),
        (f"+proj=merc {SPHERE}", (-80, 80)),
        (f"+proj=laea +lat_0=52 +lon_0=10 {SPHERE}", (0, 80)),
    ],
)
def test_rotation_agrees_with_cartopy(crs, latitudes):
    ccrs = pytest.importorskip("cartopy.crs")
    random = np.random.default_rng(0)
    longitude = random.uniform(-40, 80, 50)
    latitude = random.uniform(*latitudes, 50)
    u, v = random.normal(0, 10, (2, 50))
    target = ccrs.Projection(crs)
    # Cartopy's source components are in degrees of longitude and latitude, and not in metres.
    right, up = target.transform_vectors(ccrs.PlateCarree(), longitude, latitude, u / np.cos(np.radians(latitude)), v)
    ours = Compass(canvas_in(crs), longitude, latitude, LONLAT).downwind(u, v)
    assert np.abs(np.angle(ours / (right - 1j * up), deg=True)).max() < 0.05


def test_a_west_wind_blows_to_the_right_on_both_sides_of_a_maps_cut():
    compass = Compass(canvas_in(f"+proj=eqearth {SPHERE}"), np.array([179.99999, -179.99999]), np.zeros(2), LONLAT)
    assert compass.downwind(np.ones(2), np.zeros(2)) == pytest.approx([1, 1], abs=1e-6)


def test_without_a_map_north_is_up():
    compass = Compass(canvas_in(None), np.zeros(1), np.array([-5.0]), None)
    assert compass.downwind(np.zeros(1), np.ones(1)) == [-1j]
    assert not compass.is_southern.any()


def lines_of_barb(upwind, knots, is_southern):
    points = barbs(np.zeros(1, complex), np.array([upwind]), np.array([knots]), np.array([is_southern]), scale=1)
    return [as_complex(line) for line in split_lines(points)]


@pytest.mark.parametrize("is_southern", [False, True])
@pytest.mark.parametrize(("u", "v"), [(25, 0), (0, 65), (-30, -40), (7, -7)])
def test_barbs_point_and_lean_as_matplotlibs(u, v, is_southern):
    figure = pytest.importorskip("matplotlib.figure")
    (path,) = figure.Figure().subplots().barbs([0], [0], [u], [v], flip_barb=is_southern).get_paths()
    theirs = path.vertices[:, 0] - 1j * path.vertices[:, 1]  # with y downwards
    upwind = -(u - 1j * v) / np.hypot(u, v)
    knots = rounded_knots(np.hypot([u], [v]) / KNOTS_PER_METRE_PER_SECOND)[0]
    ours = np.concatenate(lines_of_barb(upwind, knots, is_southern))
    assert np.abs(np.angle(ours.mean() / theirs.mean(), deg=True)) < 20
    assert np.sign((ours / upwind).imag.sum()) == np.sign((theirs / upwind).imag.sum())


@pytest.mark.parametrize("knots", range(5, 205, 5))
def test_the_feathers_add_up_to_the_speed(knots):
    _, *feathers = lines_of_barb(1 + 0j, knots, is_southern=False)
    steps = np.array([line[1] - line[0] for line in feathers])
    is_whole = np.isclose(steps, FEATHER)
    is_half = np.isclose(steps, FEATHER / 2)
    pennant_tips = {line[1] for line, other in zip(feathers, ~is_whole & ~is_half, strict=True) if other}
    assert (len(pennant_tips), is_whole.sum(), is_half.sum()) == (knots // 50, knots % 50 // 10, knots % 10 // 5)
    assert min(line[0].real for line in feathers) > 3


def test_speeds_are_rounded_to_five_knots_and_a_calm_is_a_circle():
    knots = np.array([0, 2, 3, 7, 8, 47, 47.5])
    assert rounded_knots(knots / KNOTS_PER_METRE_PER_SECOND).tolist() == [0, 0, 5, 5, 10, 45, 50]
    assert reported_knots(knots[:3] / KNOTS_PER_METRE_PER_SECOND).tolist() == [0, 1, 5]
    assert len(lines_of_barb(1 + 0j, 1, is_southern=False)) == 1
    (ring,) = lines_of_barb(0j, 0, is_southern=False)
    assert np.ptp(np.abs(ring)) < 1e-9 < np.abs(ring[0])
