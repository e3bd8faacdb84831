import numpy as np
import pytest
from scenes import pixel_of, scene_of, strokes

from barnes_viewer import Barnes
from barnes_viewer.analysis.scale_error import scale_error
from barnes_viewer.chart.navigation import zoomed
from barnes_viewer.geo.distance import arc
from barnes_viewer.state.settings import Comparison


def test_station_values_and_finer_coasts_come_with_the_zoom():
    wide = scene_of("north-america")
    close = scene_of("north-america", view=zoomed(wide.canvas, 8, *pixel_of(wide, -75, 40)))
    assert not [label for label in wide.marks.labels if label.pen == "station value"]
    assert len([label for label in close.marks.labels if label.pen == "station value"]) > 20
    coast = strokes(wide, "coasts")
    same_part = close.canvas.shows(np.column_stack(close.canvas.to_pixels(*wide.canvas.to_map(*coast.T))))
    assert close.canvas.shows(strokes(close, "coasts")).sum() > 2 * same_part.sum()
    np.testing.assert_allclose(pixel_of(close, -75, 40), pixel_of(wide, -75, 40), atol=1e-6)


def test_the_distortion_layer_shows_what_the_plane_costs():
    scene = scene_of("europe", geometry="plane", layers=frozenset({"distortion"}))
    stations = scene.data.stations
    for pen, is_true_circle in (("true circle", True), ("footprint", False)):
        circle = np.array(scene.canvas.locate(*strokes(scene, pen)[:48].T, "EPSG:4326"))
        radii = arc(*circle, stations.x[scene.placed.shown[0]], stations.y[scene.placed.shown[0]])
        assert np.allclose(radii, 1, atol=1e-4) == is_true_circle
    assert scale_error(scene.field.analysis.space, stations, np.array([5.0]), np.array([60.0])) == pytest.approx(
        100, abs=0.01
    )


def test_the_scale_error_is_the_papers_figure_11():
    scene = scene_of("europe", geometry="+proj=lcc +lat_1=42.5 +lat_2=65.5 +lon_0=11.5 +R=6371000")
    error = scale_error(scene.field.analysis.space, scene.data.stations, np.zeros(3), np.array([42.5, 54.5, 65.5]))
    assert error.round(1).tolist() == [0, -2, 0]


def test_the_sea_is_not_tinted_under_a_difference():
    assert scene_of("north-america").marks.water
    difference = scene_of("north-america", comparison=Comparison("difference", Barnes(2.0)))
    assert difference.marks.water is None
    assert len(strokes(difference, "coasts"))
