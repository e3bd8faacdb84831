"""What is compared with the first release. It uses only the public interface, so that both versions can run it."""

import contextlib
import io
import json
import re
from pathlib import Path

import numpy as np
import xarray as xr

import barnes_viewer as bv
from barnes_viewer.cli import main

HERE = Path(__file__).parent
EUROPE = HERE.parent.parent / "sample_data" / "synthetic_europe.csv"
PROJECT = HERE / "project-1" / "rich.barnes"
METHODS = {
    **{name: bv.Barnes(1.5, name) for name in ("naive", "radius", "convolution", "optimized", "lattice")},
    "lattice, two passes": bv.Barnes(2.5, passes=2),
    "optimized, three widths": bv.Barnes(3, "optimized", 6, correction_sigmas=[2, 1.5], quantize_bits=0),
    "radius, limited": bv.Barnes(1.5, "radius", radius=2.5, min_neighbours=3, max_distance=None),
    "cressman": bv.Cressman(3),
    "cressman, two radii": bv.Cressman([5, 2], 1),
    "inverse distance": bv.InverseDistance(4),
    "inverse distance, nearest": bv.InverseDistance(power=3, neighbours=6),
    "natural neighbour": bv.NaturalNeighbour(),
    "nearest": bv.Nearest(),
}
GEOMETRIES = [None, "plane", "sphere", "conformal", "lambert", "mercator", "transverse-mercator"]
GEOMETRIES += ["polar-stereographic", "EPSG:3035"]
COMMANDS = ["", "inspect", "grid", "render", "reproduce"]


def method_results(name):
    """Return, by geometry, the method's values on a grid; and its other results."""
    method, stations = METHODS[name], bv.read_stations(EUROPE, "pressure")
    grid, results = bv.Grid(-12, 36, 0.25, 161, 121), {}
    for geometry in GEOMETRIES:
        with contextlib.suppress(bv.InputError):  # the boxes refuse the sphere
            results[str(geometry)] = bv.analyse(stations, grid, method, geometry).values[::15, ::16]
    guess = bv.FirstGuess([-60, 60], [20, 80], [[1000, 1005], [1020, 1010]])
    results["first guess"] = bv.analyse(stations, grid, method, first_guess=guess).values[::15, ::16]
    results["points"] = bv.analyse_points(stations, [-3.1, 8.4, 17.7], [55.2, 47.3, 41.9], method)
    results["left out"] = bv.cross_validate(stations, method).errors[::25]
    return results


def printed_by(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
        main(list(filter(None, arguments)))
    return text.getvalue()


def flags_of(command):
    return sorted(set(re.findall(r"(?<![\w-])--?[a-z][a-z-]*", printed_by(command, "--help"))))


def project_results(folder):
    """Return what `inspect` and `grid` make of the rich project."""
    assert main(["grid", str(PROJECT), "--extent", "6,10,45.5,48", "--step", "0.1", "-o", f"{folder}/a.nc"]) == 0
    written = xr.load_dataset(f"{folder}/a.nc")
    return {
        "inspect": json.loads(printed_by("inspect", str(PROJECT), "--json")),
        "attributes": {name: np.asarray(value).tolist() for name, value in written.attrs.items()},
        "variables": {name: written[name].values[::5, ::5].tolist() for name in written.data_vars if name != "crs"},
    }


def scene_results(scene):
    """Return the words of a chart, and its values under a mesh of pixels."""
    width, height = scene.viewport.width, scene.viewport.height
    pixels = [(x, y) for y in range(70, height - 60, 80) for x in range(20, width, 80)]
    view = scene.settings.view
    return {
        "title": scene.title,
        "subtitle": scene.subtitle,
        "layers": sorted(scene.settings.layers),
        "view": [view.name, view.crs, view.x, view.y, view.width, view.height],
        "colours": [scene.colours.palette, scene.colours.low, scene.colours.high, scene.colours.bands],
        "legend": [text for _, text in scene.legend],
        "geometry": scene.field.analysis.space.geometry,
        "values": [scene.value_at(x, y) for x, y in pixels],
    }
