import copy
import dataclasses

import numpy as np
import pytest
from scenes import ALL_LAYERS, PEAK, VIEWPORT, peak_table, pixel_of, scene_of, strokes

import barnes_viewer as bv
from barnes_viewer.geo.formatting import parse_length
from barnes_viewer.gui.readout import readout
from barnes_viewer.observations.outliers import robust_range
from barnes_viewer.paint.raster_chart import paint_chart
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
    bare.marks.strokes = []
    bare.marks.labels = []
    pixels = paint_chart(bare).pixels
    colours = scene.colours.colours(dark=False)
    rows, columns = np.nonzero(pixels[: round(600 * ratio)] == colours[int((1025 - scene.colours.low) / 4)])
    assert np.hypot((columns.mean() + 0.5) / ratio - x, (rows.mean() + 0.5) / ratio - y) < 1


@pytest.mark.parametrize(
    "rows", ["8,47,5", "8,47,0\n9,47,0\n8,48,0", "0,90,1\n0,-90,2"], ids=["one", "constant", "poles"]
)
@pytest.mark.parametrize("algorithm", ["lattice", "optimized"])
def test_degenerate_data_draws(qapp, write, rows, algorithm):
    scene = scene_of(write(f"lon,lat,v\n{rows}\n"), method=bv.Barnes(2, algorithm), layers=ALL_LAYERS)
    assert np.isfinite(scene.field.values).any()
    assert not len(strokes(scene, "isolines"))
    assert paint_chart(scene).image.width() == VIEWPORT.width


@pytest.mark.parametrize("step", [None, 0.1])
def test_an_all_undefined_view_draws(qapp, step):
    scene = scene_of("north-america", view=View("plate-carree", "EPSG:4326", 80, -40, 20, 20), step=step)
    assert np.isnan(scene.field.values).all()
    assert "undefined" in readout(paint_chart(scene).scene, 400, 300)


def test_a_plateau_on_an_isoline_stays_clean_with_lattice(write):
    scene = scene_of(write("lon,lat,v\n0,0,25\n20,0,3.3\n20,10,31.7\n"), method=bv.Barnes(1), interval=5.0)
    assert not len(strokes(scene, "isolines"))


def test_gross_errors_do_not_stretch_the_colours():
    assert robust_range(np.array([*np.linspace(1000, 1020, 200), 0, 914, 9000])) == (1000, 1020)


def test_lengths_take_units():
    assert parse_length("111.195 km", "EPSG:4326", "σ") == pytest.approx(1)
    assert parse_length("1/32°", "EPSG:4326", "σ") == 1 / 32
    assert parse_length("2,5km", "EPSG:2056", "σ") == 2500
    with pytest.raises(bv.InputError, match="no known unit"):
        parse_length("5km", None, "σ")
