import dataclasses

import numpy as np
import pytest
from scenes import ALL_LAYERS, STORE, VIEWPORT, scene_of, settings_for, strokes

from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.navigation import panned
from barnes_viewer.chart.projections import PROJECTIONS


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
