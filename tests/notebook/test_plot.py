"""`Field.plot`."""

import itertools
import subprocess
import sys

import cartopy.crs as ccrs
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import barnes_viewer as bv
from barnes_viewer.chart.styling import field_style
from barnes_viewer.geo.projection import convert
from barnes_viewer.notebook import resampling

PRESSURE = bv.Description("mslp", "hPa", time="noon", quantity="sea-level pressure")
EUROPE = bv.Grid.spanning(-10, 30, 35, 60, step=1, crs=4326)


@pytest.fixture(autouse=True)
def small_figures(monkeypatch):
    """Make new figures small, and keep them from pyplot, which would open Qt."""
    monkeypatch.setattr("matplotlib.pyplot.figure", lambda **options: Figure(dpi=40, **options))
    monkeypatch.setattr(resampling, "_LEAST_NODES", 120)


def field_on(grid, description=PRESSURE, factor=1):
    """Return a pressure that rises by 1 hPa with each degree of latitude, and is 1000 hPa at 40° N."""
    x, y = np.meshgrid(grid.x, grid.y)
    latitude = convert(x, y, grid.crs, "EPSG:4326")[1] if grid.crs else y
    return bv.Field((960 + latitude) * factor, grid, bv.Barnes(1), "plane", description)


def colour_at(ax, longitude, latitude):
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    x, y = ax.transData.transform(ax.projection.transform_point(longitude, latitude, ccrs.Geodetic()))
    pixels = np.asarray(canvas.buffer_rgba())
    return pixels[len(pixels) - 1 - int(y), int(x), :3].tolist()


def test_it_has_the_style_of_the_chart_in_the_customary_unit():
    in_pascals = bv.Description("mslp", "Pa", time="noon", quantity="sea-level pressure")
    ax = field_on(EUROPE, in_pascals, factor=100).plot()
    _, lines = ax.collections
    assert isinstance(ax.projection, ccrs.LambertConformal)
    assert ax.get_title("left") == "Sea-level pressure  ·  noon"
    assert ax.figure.axes[1].get_xlabel() == "hPa"
    assert list(lines.levels) == [996, 1000, 1004, 1008, 1012, 1016]

    scale = field_style(PRESSURE, 995, 1020).colours
    band = scale.colours(dark=False)[scale.extra_colours + scale.edges.values.index(1004)]
    in_france = colour_at(ax, 2, 46.5)
    assert in_france == list(int(band).to_bytes(4, "big")[1:])
    in_biscay = colour_at(ax, -6, 46.5)
    assert in_biscay[2] - in_biscay[0] > in_france[2] - in_france[0]  # bluer


@pytest.mark.parametrize(
    ("grid", "projection"),
    [
        (EUROPE, ccrs.Orthographic(0, 70)),
        (EUROPE, "EPSG:3035"),
        (bv.Grid.spanning(2.4e6, 2.9e6, 1e6, 1.4e6, step=1e4, crs=2056), None),
        (bv.Grid.spanning(-10, 10, -10, 10, step=1, crs=ccrs.RotatedPole(-170, 40)), None),
        (bv.Grid.spanning(160, 200, 30, 60, step=1, crs=4326), ccrs.PlateCarree(180)),
        (bv.Grid.spanning(160, 200, 30, 60, step=1, crs=4326), ccrs.PlateCarree()),
        (bv.Grid.spanning(0, 358, 30, 90, step=2, crs=4326), None),
    ],
)
def test_isolines_lie_where_cartopy_says(grid, projection):
    ax = field_on(grid).plot(projection=projection, colours=False)
    (lines,) = ax.collections
    for level, path in zip(lines.levels, lines.get_paths(), strict=True):
        if len(path.vertices) and level < 1048:  # the pole is the tip of a cone
            latitude = ccrs.Geodetic().transform_points(ax.projection, *path.vertices.T)[:, 1]
            assert latitude == pytest.approx(level - 960, abs=0.1)
    assert sum(len(path.vertices) for path in lines.get_paths()) > 50


def test_a_global_field_has_no_gap_at_its_seam():
    grid = bv.Grid.spanning(0, 350, -90, 90, step=10, crs=4326)
    _, _, values = resampling.on_map(field_on(grid).values, grid, grid.crs, (-180, 180, -90, 90), is_direction=False)
    assert np.isfinite(values).all()


def test_given_axes_keep_their_extent_and_take_a_second_field():
    ax = Figure().add_subplot(projection=ccrs.Mercator())
    ax.set_extent([0, 10, 44, 50])
    extent = ax.get_extent()
    assert field_on(EUROPE).plot(ax, isolines=False) is ax
    field_on(EUROPE).plot(ax, colours=False)
    assert ax.get_extent() == extent
    assert [contours.filled for contours in ax.collections] == [True, False]
    assert len(ax.artists) == 1  # one base map


def test_a_field_with_no_crs_gets_plain_axes_and_its_name_stays_text():
    ax = field_on(bv.Grid(0, 0, 1, 5, 4), bv.Description(r"$\nonsense$")).plot()
    FigureCanvasAgg(ax.figure).draw()
    assert not hasattr(ax, "projection")
    assert (ax.get_xlim(), ax.get_ylim(), len(ax.artists)) == ((0, 4), (0, 3), 0)


@pytest.mark.parametrize(
    ("plot", "message"),
    [
        (lambda: field_on(bv.Grid(0, 0, 1, 5, 4)).plot(projection=ccrs.Mercator()), "Plain coordinates"),
        (lambda: field_on(EUROPE).plot(Figure().add_subplot(), projection=3035), "either ax or projection"),
        (lambda: field_on(EUROPE).plot(ccrs.Mercator()), "projection="),
        (lambda: field_on(EUROPE).plot(projection=ccrs.Orthographic(-170, -45)), "No part of the field"),
        (lambda: field_on(EUROPE, factor=np.nan).plot(), "undefined at every node"),
        (lambda: field_on(bv.Grid(0, 0, 1, 5, 1)).plot(), "2 × 2"),
    ],
)
def test_bad_input_is_refused(plot, message):
    with pytest.raises(bv.InputError, match=message):
        plot()


PROGRAM = """
import io, os, sys
def refuse(event, arguments):
    if event in ("socket.connect", "socket.getaddrinfo", "urllib.Request"):
        os._exit(99)
sys.addaudithook(refuse)
sys.modules["PyQt6"] = None
import barnes_viewer as bv, numpy as np
assert not {"cartopy", "matplotlib", "shapely"} & set(sys.modules)
field = bv.Field(np.eye(3), bv.Grid(0, 50, 5, 3, 3, crs=4326), None, "plane")
field.plot().figure.savefig(io.BytesIO(), format="pdf", dpi=30)
"""


def test_it_needs_neither_qt_nor_a_download(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))  # where cartopy keeps what it has downloaded
    monkeypatch.setenv("MPLBACKEND", "agg")
    subprocess.run([sys.executable, "-c", PROGRAM], check=True)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("factor", [1, 1e-12])
def test_the_numbers_of_the_colour_bar_stand_apart_under_a_narrow_map(factor):
    ax = field_on(bv.Grid.spanning(0, 8, 35, 60, step=1, crs=4326), bv.Description(), factor).plot()
    FigureCanvasAgg(ax.figure).draw()
    boxes = [label.get_window_extent() for label in ax.figure.axes[1].get_xticklabels()]
    assert len(boxes) >= 2
    assert not any(left.overlaps(right) for left, right in itertools.pairwise(boxes))


def test_the_colour_bar_leaves_room_for_the_numbers_of_plain_axes():
    figure = Figure()
    ax = field_on(EUROPE).plot(figure.add_subplot())
    FigureCanvasAgg(figure).draw()
    assert figure.axes[1].bbox.y1 < ax.xaxis.get_tightbbox().y0
