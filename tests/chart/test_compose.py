import copy
import dataclasses
import itertools

import numpy as np
import pytest
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QFontMetricsF, QPainterPath, QTransform
from scenes import PEAK, STORE, VIEWPORT, peak_table, pixel_of, scene_of, settings_for, strokes

import barnes_viewer as bv
from barnes_viewer.analysis.scale_error import scale_error
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.layers import LAYERS
from barnes_viewer.chart.marks import Label
from barnes_viewer.chart.theme import text_size
from barnes_viewer.chart.views import PROJECTIONS, panned, zoomed
from barnes_viewer.geo.distance import arc
from barnes_viewer.geo.formatting import parse_length
from barnes_viewer.gui.map_view import readout
from barnes_viewer.observations.outliers import robust_range
from barnes_viewer.paint.margins import font_for
from barnes_viewer.paint.raster_chart import paint_chart
from barnes_viewer.projects.defaults import SAMPLES
from barnes_viewer.state.settings import View


@pytest.mark.parametrize("ratio", [1, 2])
@pytest.mark.parametrize(
    ("projection", "changes"),
    [
        ("plate-carree", {}),
        ("lambert", {"step": 0.05}),
        ("globe", {}),
        ("EPSG:3035", {"method": bv.Barnes(0.4, "optimized")}),
    ],
)
def test_colours_isolines_markers_and_cursor_agree_on_an_off_centre_peak(qapp, write, projection, changes, ratio):
    viewport = dataclasses.replace(VIEWPORT, ratio=ratio)
    scene = scene_of(
        write(peak_table()), projection, viewport, **{"method": bv.Barnes(0.4), "interval": 4.0, **changes}
    )
    x, y = pixel_of(scene, *PEAK)
    assert x > viewport.width / 2 + 40
    assert y < viewport.height / 2 - 40
    [high] = [label for label in scene.marks.labels if label.text == "H"]
    assert np.hypot(high.x - x, high.y - y) < 2.5
    assert np.hypot(*(scene.placed.dots.points - [x, y]).T).min() < 0.01
    assert readout(scene, x, y).startswith("51.00°N 12.00°E     1028.")
    assert readout(scene, x, y).endswith("station: 1031 hPa")

    lines = strokes(scene, "isolines")
    lines = lines[np.isfinite(lines[:, 0])]
    on_lines = bv.analyse_points(scene.data.stations, *scene.canvas.locate(*lines.T, "EPSG:4326"), bv.Barnes(0.4))
    assert np.abs(on_lines - 4 * np.round(on_lines / 4)).max() < 0.15

    bare = dataclasses.replace(scene, marks=copy.copy(scene.marks))
    bare.marks.strokes, bare.marks.labels = [], []
    pixels, colours = paint_chart(bare).pixels, scene.colours.colours(False)
    rows, columns = np.nonzero(pixels[: round(600 * ratio)] == colours[int((1025 - scene.colours.low) / 4)])
    assert np.hypot((columns.mean() + 0.5) / ratio - x, (rows.mean() + 0.5) / ratio - y) < 1


@pytest.mark.parametrize("projection", [*PROJECTIONS, "EPSG:3832", "ESRI:54009"])
def test_nothing_streaks_across_any_map(projection):
    settings, composer = (
        settings_for("global", projection, layers=frozenset(layer.name for layer in LAYERS)),
        Composer(STORE),
    )
    for _ in range(2):
        scene = composer.compose(settings, VIEWPORT)
        for pen in ("coasts", "borders", "lakes", "isolines", "graticule", "true circle"):
            points = strokes(scene, pen)
            shown = scene.canvas.shows(points)
            assert shown.any()
            assert np.hypot(*np.diff(points, axis=0)[shown[1:] & shown[:-1]].T).max() < 45, pen
        assert np.isfinite(scene.field.values[scene.field.layout.on_map]).mean() > 0.995
        settings = dataclasses.replace(settings, view=panned(scene.canvas, 170, 30))


def outline_of(label, text_scale):
    """The rectangle around a label's letters, placed and turned as they are painted."""
    font = font_for(label.pen, text_scale)
    metrics = QFontMetricsF(font)
    letters = QPainterPath()
    letters.addText(-metrics.horizontalAdvance(label.text) / 2, metrics.capHeight() / 2, font, label.text)
    outline = QPainterPath()
    outline.addRect(letters.boundingRect())
    return QTransform().translate(label.x, label.y).rotate(label.degrees).map(outline)


@pytest.mark.parametrize("text_scale", [1, 1.5])
@pytest.mark.parametrize("sample", SAMPLES)
def test_labels_never_overlap(qapp, sample, text_scale):
    viewport = dataclasses.replace(VIEWPORT, text_scale=text_scale)
    wide = scene_of(sample, viewport=viewport, layers=frozenset(layer.name for layer in LAYERS))
    close = scene_of(sample, viewport=viewport, view=zoomed(wide.canvas, 3, 450, 350))
    assert any(label.degrees for label in wide.marks.labels + close.marks.labels) or sample == "plateau"
    for scene in (wide, close):
        outlines = {label: outline_of(label, text_scale) for label in scene.marks.labels}
        assert len(outlines) > 3
        pairs = itertools.combinations(scene.marks.labels, 2)
        assert [(one, other) for one, other in pairs if outlines[one].intersects(outlines[other])] == []


@pytest.mark.parametrize("text_scale", [1, 1.25, 1.5])
@pytest.mark.parametrize(
    ("pen", "texts"),
    [
        ("isoline label", ["0", "1008", "−0.0005", "1e+100"]),
        ("station value", ["0", "−1013.2", "8e+20"]),
        ("graticule label", ["0°", "5°W", "180°", "100°W", "80°N"]),
        ("scale error label", ["+1 %", "−20 %"]),
        ("badge", ["A", "B"]),
    ],
)
def test_the_room_kept_for_a_label_holds_its_letters(qapp, pen, texts, text_scale):
    for text in texts:
        width, height = text_size(text, pen, text_scale)
        letters = outline_of(Label(pen, text, 0, 0), text_scale).boundingRect()
        assert QRectF(-width / 2, -height / 2, width, height).contains(letters), text


def test_station_values_and_finer_coasts_come_with_the_zoom():
    wide = scene_of("north-america")
    close = scene_of("north-america", view=zoomed(wide.canvas, 8, *pixel_of(wide, -75, 40)))
    assert not [label for label in wide.marks.labels if label.pen == "station value"]
    assert len([label for label in close.marks.labels if label.pen == "station value"]) > 20
    coast = strokes(wide, "coasts")
    same_part = close.canvas.shows(np.column_stack(close.canvas.to_pixels(*wide.canvas.to_map(*coast.T))))
    assert close.canvas.shows(strokes(close, "coasts")).sum() > 2 * same_part.sum()
    np.testing.assert_allclose(pixel_of(close, -75, 40), pixel_of(wide, -75, 40), atol=1e-6)


@pytest.mark.parametrize(
    "rows", ["8,47,5", "8,47,0\n9,47,0\n8,48,0", "0,90,1\n0,-90,2"], ids=["one", "constant", "poles"]
)
@pytest.mark.parametrize("algorithm", ["lattice", "optimized"])
def test_degenerate_data_draws(qapp, write, rows, algorithm):
    scene = scene_of(
        write(f"lon,lat,v\n{rows}\n"), method=bv.Barnes(2, algorithm), layers=frozenset(layer.name for layer in LAYERS)
    )
    assert np.isfinite(scene.field.values).any()
    assert not len(strokes(scene, "isolines"))
    assert paint_chart(scene).image.width() == VIEWPORT.width


@pytest.mark.parametrize("step", [None, 0.1])
def test_an_all_undefined_view_draws(qapp, step):
    scene = scene_of("north-america", view=View("plate-carree", "EPSG:4326", 80, -40, 20, 20), step=step)
    assert np.isnan(scene.field.values).all()
    assert "undefined" in readout(paint_chart(scene).scene, 400, 300)


def test_stations_around_the_date_line_get_a_tight_view(write):
    path = write("lon,lat,v\n176,-17,1\n179,-15,2\n-177,-19,3\n-175,-16,4\n")
    for projection in (None, "plate-carree", "equal-earth"):
        scene = scene_of(path, projection)
        assert len(scene.placed.shown) == 4
        assert scene.canvas.degrees_per_pixel * VIEWPORT.width < 25


def test_a_plateau_on_an_isoline_stays_clean_with_lattice(write):
    scene = scene_of(write("lon,lat,v\n0,0,25\n20,0,3.3\n20,10,31.7\n"), method=bv.Barnes(1), interval=5.0)
    assert not len(strokes(scene, "isolines"))


def test_the_distortion_layer_shows_what_the_plane_costs():
    scene = scene_of("europe", geometry="plane", layers=frozenset({"distortion"}))
    stations = scene.data.stations
    for pen, true in (("true circle", True), ("footprint", False)):
        circle = np.array(scene.canvas.locate(*strokes(scene, pen)[:48].T, "EPSG:4326"))
        radii = arc(*circle, stations.x[scene.placed.shown[0]], stations.y[scene.placed.shown[0]])
        assert np.allclose(radii, 1, atol=1e-4) == true
    assert scale_error(scene.field.analysis.space, stations, np.array([5.0]), np.array([60.0])) == pytest.approx(
        100, abs=0.01
    )


def test_the_scale_error_is_the_papers_figure_11():
    scene = scene_of("europe", geometry="+proj=lcc +lat_1=42.5 +lat_2=65.5 +lon_0=11.5 +R=6371000")
    error = scale_error(scene.field.analysis.space, scene.data.stations, np.zeros(3), np.array([42.5, 54.5, 65.5]))
    assert error.round(1).tolist() == [0, -2, 0]


def test_gross_errors_do_not_stretch_the_colours():
    assert robust_range(np.array([*np.linspace(1000, 1020, 200), 0, 914, 9000])) == (1000, 1020)


def test_lengths_take_units():
    assert parse_length("111.195 km", "EPSG:4326", "σ") == pytest.approx(1)
    assert parse_length("1/32°", "EPSG:4326", "σ") == 1 / 32
    assert parse_length("2,5km", "EPSG:2056", "σ") == 2500
    with pytest.raises(bv.InputError, match="no known unit"):
        parse_length("5km", None, "σ")
