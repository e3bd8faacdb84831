import dataclasses

import numpy as np
import pytest
from scenes import ALL_LAYERS, STORE, VIEWPORT, pixel_of, scene_of, settings_for, strokes

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.navigation import panned
from barnes_viewer.chart.projections import PROJECTIONS
from barnes_viewer.chart.views import fitted_view


@pytest.mark.parametrize("projection", [*PROJECTIONS, "EPSG:3832", "ESRI:54009"])
def test_nothing_streaks_across_any_map(projection):
    settings = settings_for("global", projection, layers=ALL_LAYERS)
    composer = Composer(STORE)
    for _ in range(2):
        scene = composer.compose(settings, VIEWPORT)
        for pen in ("coasts", "borders", "lakes", "isolines", "graticule", "true circle"):
            points = strokes(scene, pen)
            shown = scene.canvas.shows(points)
            assert shown.any()
            assert np.hypot(*np.diff(points, axis=0)[shown[1:] & shown[:-1]].T).max() < 45, pen
        assert np.isfinite(scene.field.values[scene.field.layout.on_map]).mean() > 0.995
        settings = dataclasses.replace(settings, view=panned(scene.canvas, 170, 30))


def test_stations_around_the_date_line_get_a_tight_view(write):
    path = write("lon,lat,v\n176,-17,1\n179,-15,2\n-177,-19,3\n-175,-16,4\n")
    for projection in (None, "plate-carree", "equal-earth"):
        scene = scene_of(path, projection)
        assert len(scene.placed.shown) == 4
        assert scene.canvas.degrees_per_pixel * VIEWPORT.width < 25


@pytest.mark.parametrize("projection", [None, "lambert", "plate-carree", "globe"])
def test_the_plateau_sample_shows_every_station_and_the_field_around_the_lone_one(projection):
    scene = scene_of("plateau", projection)
    assert len(scene.placed.shown) == 14
    lone_station_and_two_sigmas = [pixel_of(scene, -15.4 + x, 66.2 + y) for x, y in ((0, 0), (1.5, 0), (0, 1.5))]
    assert scene.canvas.shows(np.array(lone_station_and_two_sigmas)).all()
    assert scene.colours.low <= 980


@pytest.mark.parametrize("count", [2, 11, 30, 48, 300])
def test_remote_stations_are_shown_with_a_small_network_and_left_out_of_a_large_one(write, count):
    places = [*np.random.default_rng(0).uniform([6, 45], [10, 48], (count, 2)), (30, 20), (28, 21)]
    scene = scene_of(write("lon,lat,v\n" + "".join(f"{x},{y},{y}\n" for x, y in places)), method=bv.Barnes(1))
    is_small = count < 50
    assert len(scene.placed.shown) == count + 2 * is_small
    assert (scene.canvas.degrees_per_pixel * VIEWPORT.width > 10) == is_small


@pytest.mark.parametrize("count", [5, 20, 49])
@pytest.mark.parametrize("mistyped", [(47.4, 8.5), (-8.5, 47.4), (8.5, 74.4), (85, 47.4), (8.5, -47.4)])
def test_one_mistyped_position_does_not_zoom_a_small_network_out(count, mistyped):
    x, y = np.random.default_rng(0).uniform([6, 46], [10, 48], (count, 2)).T
    right = fitted_view(bv.Stations(x, y, y))
    view = fitted_view(bv.Stations([*x, mistyped[0]], [*y, mistyped[1]], [*y, 0]))
    assert view == right


def test_overseas_stations_do_not_shrink_a_small_country_to_a_speck(write):
    home = np.random.default_rng(0).uniform([3.5, 51], [7, 53.5], (43, 2))
    rows = [*((x, y, 8 + y - 51) for x, y in home), (-68.3, 12.1, 28), (-63, 17.5, 27), (-63.2, 17.6, 27)]
    scene = scene_of(write("lon,lat,v\n" + "".join(f"{x},{y},{v}\n" for x, y, v in rows)), method=bv.Barnes(0.5))
    assert len(scene.placed.shown) == 43
    assert scene.colours.high < 15
