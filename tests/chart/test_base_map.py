"""The sea, the lakes and the relief."""

import numpy as np
import pytest
import shapely
from scipy.ndimage import maximum_filter, minimum_filter

from barnes_viewer.chart import water_outlines
from barnes_viewer.chart.canvas import Canvas
from barnes_viewer.chart.relief import relief_of
from barnes_viewer.chart.water import Water
from barnes_viewer.geo import map_lines
from barnes_viewer.geo.projection import SPHERE, globe, projection
from barnes_viewer.geo.water import is_water
from barnes_viewer.model.crs import LONLAT
from barnes_viewer.state.settings import View
from barnes_viewer.state.viewport import Rectangle

AREA = Rectangle(0, 50, 240, 160)
#: The CRS, the centre and the width of maps that are cut along one meridian or at the limb.
MAPS = {
    "date line": (LONLAT, 180, 66, 30),
    "Pacific": (LONLAT, 170, 0, 400),
    "north pole": (f"+proj=stere +lat_0=90 {SPHERE}", 0, 0, 1.2e7),
    "south pole": (f"+proj=stere +lat_0=-90 {SPHERE}", 0, 0, 1.2e7),
    "globe": (globe(100, -50), 0, 0, 2e7),
    "world": (f"+proj=eqearth +lon_0=150 {SPHERE}", 0, 0, 3.6e7),
    "cone": (f"+proj=lcc +lat_1=40 +lat_0=40 {SPHERE}", 0, 4e6, 3e7),
    "British grid": ("EPSG:27700", 1e5, 6e5, 5e5),
}
INTERRUPTED = f"+proj=igh {SPHERE}", 0, 0, 4e7


def canvas_of(crs, x, y, width):
    return Canvas(View("test", crs, x, y, width, width / 2), AREA)


def water_of(*view):
    canvas = canvas_of(*view)
    detail = map_lines.detail_for(canvas.degrees_per_pixel)
    shores = [map_lines.map_lines(kind, detail, canvas.crs, canvas.region) for kind in ("coasts", "lakes")]
    return Water(canvas, detail, [canvas.place_lines(*shore) for shore in shores], node_size=1)


def pixels_and_truth(water, ratio):
    """Return the centre of each device pixel, and whether the place under it is water."""
    row, column = np.indices(water.shape(ratio)).reshape(2, -1)
    x, y = (column + 0.5) / ratio, AREA.top + (row + 0.5) / ratio
    return x, y, is_water(*water.canvas.locate(x, y, LONLAT), water.detail)


@pytest.mark.parametrize("detail", ["110m", "50m", "10m"])
def test_known_places_are_land_or_water(detail):
    water = [(0, 90), (180, 0), (-180, -75), (-87.5, 47.6), (51, 42), (34, 43), (320, 40)]
    land = [(0, -90), (180, -88), (180, 67), (-180, 67), (-178, 67), (8, 47), (-40, 72), (260, 40)]
    assert is_water(*np.array(water, float).T, detail).all()
    assert not is_water(*np.array([*land, (np.nan, 0)]).T, detail).any()


def test_water_agrees_with_shapely_on_the_same_rings():
    longitude, latitude = np.random.default_rng(0).uniform([-180, -60], [180, 90], (3000, 2)).T
    inside = {}
    for layer in ("coasts", "lakes"):
        rings = [ring for ring in map_lines.rings(layer, "50m") if ring[:, 1].max() > -60]
        tree = shapely.STRtree([shapely.Polygon(ring) for ring in rings])
        hits = [tree.query(shapely.points(longitude + turn, latitude), "within")[0] for turn in (-360, 0, 360)]
        inside[layer] = np.bincount(np.concatenate(hits), minlength=len(longitude)) % 2 == 1
    assert np.array_equal(is_water(longitude, latitude, "50m"), ~inside["coasts"] | inside["lakes"])


@pytest.mark.parametrize("view", [*MAPS.values(), INTERRUPTED], ids=[*MAPS, "interrupted"])
@pytest.mark.parametrize("ratio", [1, 1.5])
def test_the_tinted_pixels_are_those_over_water(view, ratio):
    water = water_of(*view)
    x, y, truth = pixels_and_truth(water, ratio)
    tinted = np.zeros(len(truth), bool)
    for start, stop in zip(*water.runs(ratio), strict=True):
        tinted[start:stop] = True
    on_map = np.isfinite(water.canvas.locate(x, y, LONLAT)[0])
    on_map = on_map.reshape(water.shape(ratio))
    is_edge = (maximum_filter(on_map, 3) != minimum_filter(on_map, 3)).ravel()  # the map ends at whole nodes
    assert 0.1 < truth.mean() < 0.9
    assert (tinted != truth)[~is_edge].mean() < 5e-4


def test_no_row_is_tinted_the_wrong_way_round_along_a_ragged_coast():
    lambert = f"+proj=lcc +lat_1=60 +lat_0=62 +lon_0=12 {SPHERE}"
    for x, y, width in np.random.default_rng(0).uniform([-4e5, -4e5, 2e5], [4e5, 4e5, 3e6], (12, 3)):
        water = water_of(lambert, x, y, width)
        *_, truth = pixels_and_truth(water, ratio=1)
        assert (tinted_pixels(water) != truth.reshape(water.shape(1))).sum(axis=1).max() <= 2


def tinted_pixels(water):
    tinted = np.zeros(water.shape(1), bool)
    for start, stop in zip(*water.runs(1), strict=True):
        tinted.flat[start:stop] = True
    return tinted


def test_a_national_grid_that_is_seen_from_far_away_has_no_stripes():
    water = water_of("EPSG:2056", 2.6e6, 1.2e6, 8e6)
    *_, truth = pixels_and_truth(water, ratio=1)
    assert (tinted_pixels(water).ravel() != truth).mean() < 1e-3


def test_close_up_the_water_follows_the_drawn_shore_though_that_strays_from_the_true_one():
    lambert = f"+proj=lcc +lat_1=45 +lat_0=45 +lon_0=4 {SPHERE}"
    x, y = (float(along[0]) for along in projection(lambert).forward(np.array([4.45]), np.array([43.45])))
    true_water = water_of(lambert, x, y, 1.5e4)
    canvas = true_water.canvas
    is_wet = tinted_pixels(true_water)
    assert 0.1 < is_wet.mean() < 0.9
    lower_shores = [shore + np.array([0, 7]) for shore in true_water._shores]
    moved = tinted_pixels(Water(canvas, "10m", lower_shores, node_size=1))
    assert np.array_equal(moved[7:], is_wet[:-7])


@pytest.mark.parametrize("name", [*MAPS, "interrupted"])
def test_the_outlines_for_vector_output_hold_the_water(name, monkeypatch):
    water = water_of(*MAPS.get(name, INTERRUPTED))
    if name in MAPS:
        monkeypatch.delattr(water_outlines, "_from_pixels")  # cartopy's polygons must do
    x, y, truth = pixels_and_truth(water, ratio=1 / 3)
    inside = np.zeros(len(truth), bool)
    rings = water_outlines.water_outlines(water)
    for ring in rings:
        inside ^= shapely.contains_xy(shapely.Polygon(ring), x, y)
    wrong = shapely.points(x, y)[inside != truth]
    assert (shapely.distance(wrong, shapely.MultiLineString(rings)) < 1).all()  # pixels


def test_a_national_grid_has_no_holes_where_its_datum_shift_changes():
    canvas = canvas_of("EPSG:27700", 3e5, 5e5, 2e6)
    assert np.isfinite(canvas.locate(*canvas.sample(count=40), LONLAT)).all()


@pytest.mark.parametrize("width", [20, 120])
def test_relief_is_lit_from_the_top_left_and_the_sea_is_level(width):
    canvas = canvas_of(LONLAT, -72, -20, width)
    relief = relief_of(canvas)

    def light_at(longitude, latitude):
        x, y = canvas.place_point(longitude, latitude, LONLAT)
        return relief.light[int((AREA.bottom - y) / relief.size), int(x / relief.size)]

    assert light_at(-69.5, -22) > 0.2  # the Andes rise from the Pacific
    assert light_at(-64.5, -22) < -0.2
    assert light_at(-80, -22) == 0
