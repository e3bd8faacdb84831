"""The quick ways to the nodes of a map, against projecting and analysing each node by itself."""

import dataclasses
from unittest import mock

import numpy as np
import pytest
from oracle import assert_same_field

import barnes_viewer as bv
from barnes_viewer.analysis.methods.barnes import lattice, run
from barnes_viewer.analysis.targets import Coordinates, MappedNodes, Nodes, Points
from barnes_viewer.analysis.task import Task
from barnes_viewer.geo.mesh import mesh
from barnes_viewer.geo.projection import SPHERE, convert, globe, wrap
from barnes_viewer.kernels.inputs import Axis
from barnes_viewer.model.crs import LONLAT
from barnes_viewer.model.stations import altered

LAMBERT = f"+proj=lcc +lat_1=33 +lat_2=58 +lat_0=47 +lon_0=-100 {SPHERE}"
PACIFIC = LAMBERT.replace("-100", "175")
POLAR = f"+proj=stere +lat_0=90 {SPHERE}"


def nodes_on(crs, metres=4e6, right=0.0, width=203, height=131):
    step = metres / width
    return Nodes(Axis(right - metres / 2, step, width), Axis(-step * height / 2, step, height), crs)


def stations_near(longitude, count=150):
    random = np.random.default_rng(0)
    x, y = wrap(longitude + random.uniform(-30, 8, count)), random.uniform(38, 62, count)
    return bv.Stations(x, y, random.random(count))


def each_node(nodes):
    return Points(*convert(*mesh(*nodes.axes), nodes.crs, LONLAT), LONLAT)


@pytest.mark.parametrize("meridian", [None, 30.0])
@pytest.mark.parametrize(
    ("crs", "metres", "is_smooth"),
    [
        (LAMBERT, 4e6, True),
        (PACIFIC, 4e6, True),
        (LAMBERT, 3e7, False),
        (POLAR, 4e6, False),
        (globe(170, 20), 3e6, True),
        (globe(170, 0), 2e7, False),
        (globe(-60, -50), 2e7, False),
    ],
)
def test_nodes_lie_within_the_tolerance(crs, metres, is_smooth, meridian):
    nodes = nodes_on(crs, metres)
    placed, exact = nodes.within(Coordinates(LONLAT, meridian), tolerance=1e-5), each_node(nodes)
    assert isinstance(placed, MappedNodes) == is_smooth
    np.testing.assert_array_equal(np.isnan(placed.x), np.isnan(exact.x))
    error = np.abs(wrap(placed.x - exact.x)) * np.cos(np.radians(exact.y)) + np.abs(placed.y - exact.y)
    assert np.nanmax(error) < (1e-5 if is_smooth else 3e-5)
    left, right, bottom, top = placed.bounds
    assert left - 1e-9 <= np.nanmin(placed.x) < np.nanmax(placed.x) <= right + 1e-9
    assert (bottom, top) == pytest.approx((np.nanmin(placed.y), np.nanmax(placed.y)))
    if meridian:
        assert np.nanmax(np.abs(placed.x - meridian)) <= 180


@pytest.mark.parametrize("geometry", ["sphere", "plane", "lambert"])
@pytest.mark.parametrize(("crs", "longitude"), [(LAMBERT, -100), (PACIFIC, -170)])
@pytest.mark.parametrize("sigma", [0.6, 1.5, 2.9, 4.5, 12])
def test_the_lattice_on_a_map_is_the_naive_sum(sigma, crs, longitude, geometry):
    stations, nodes = stations_near(longitude), nodes_on(crs)
    analysis = Task(stations, bv.Barnes(sigma), geometry).run(nodes)
    points = each_node(nodes)
    x, y = (along.reshape(nodes.shape)[::2, ::2] for along in (points.x, points.y))
    if geometry == "plane":
        x = wrap(x, analysis.space.coordinates.meridian)
    naive = bv.analyse_points(stations, x, y, bv.Barnes(sigma, "naive"), analysis.space.geometry)
    assert_same_field(analysis.values[::2, ::2], naive, 2e-5)


def test_the_boxes_on_a_map_do_not_depend_on_how_the_nodes_are_placed():
    stations, nodes = stations_near(-100), nodes_on(LAMBERT)
    by_series, by_cells = (
        Task(stations, bv.Barnes(1.5, "optimized", quantize_bits=bits)).run(nodes).values for bits in (29, 0)
    )
    assert np.isnan(by_cells).any()
    assert_same_field(by_series, by_cells, 2e-5)


def test_a_pan_keeps_the_lattice_but_other_stations_or_another_sigma_do_not():
    task = Task(stations_near(-100), bv.Barnes(2.0))
    values = task.stations.values.copy()
    values[[1, 2]] = values[[2, 1]]
    changes = [{}, {"method": bv.Barnes(2.01)}, {"stations": altered(task.stations, values=values)}]
    task.run(nodes_on(LAMBERT))
    panned = nodes_on(LAMBERT, right=1000.0)
    for change in changes:
        changed = dataclasses.replace(task, **change)
        with mock.patch.object(lattice, "_sum_on_lattice", wraps=lattice._sum_on_lattice) as summing:
            kept = changed.run(panned).values
        assert summing.called == bool(change)
        np.testing.assert_array_equal(kept, Task(changed.stations, changed.method).run(panned).values)


@pytest.mark.parametrize("passes", [1, 2])
def test_a_pan_keeps_the_grid_of_the_boxes_until_it_leaves_it(passes):
    task = Task(stations_near(-100), bv.Barnes(1.5, "optimized", passes=passes), "lambert")
    values = task.stations.values.copy()
    values[[1, 2]] = values[[2, 1]]
    swapped = dataclasses.replace(task, stations=altered(task.stations, values=values))
    wider = dataclasses.replace(task, method=dataclasses.replace(task.method, sigma=1.51))
    frames = [(task, 0, True), (task, -10, True), (task, -20, False), (task, 100, False), (task, -600, True)]
    for shown, km, filters in [*frames, (swapped, -600, True), (task, -610, False), (wider, -610, True)]:
        nodes = nodes_on(LAMBERT, metres=2e6, right=km * 1e3)
        with mock.patch.object(run, "box_pass", wraps=run.box_pass) as filtering:
            analysis = shown.run(nodes)
        assert filtering.called == filters
        fresh = Task(shown.stations, shown.method, "lambert").run(nodes)
        assert analysis.box_facts == fresh.box_facts
        assert_same_field(analysis.values, fresh.values, 1e-6)


@pytest.mark.parametrize(("overhang", "shares"), [(2, True), (40, False)])
def test_coarse_nodes_share_the_mapping_of_finer_ones_where_it_holds(overhang, shares):
    fine = nodes_on(LAMBERT, width=600, height=400)
    fine.within(Coordinates(LONLAT), tolerance=1e-5)
    coarse = Nodes(
        *(Axis(axis.start - overhang * axis.step, 5 * axis.step, axis.size // 5) for axis in fine.axes), LAMBERT
    )
    coarse.finer = fine
    placed, exact = coarse.within(Coordinates(LONLAT), tolerance=1e-4), each_node(coarse)
    assert isinstance(placed, MappedNodes) != shares
    np.testing.assert_allclose([placed.x, placed.y], [exact.x, exact.y], rtol=0, atol=1e-4)


@pytest.mark.parametrize("geometry", ["plane", "sphere"])
@pytest.mark.parametrize("height", [1, 2, 5, 6, 7, 13, 16, 17, 33])
@pytest.mark.parametrize("step", [0.2, 1 / 32, 0.004])
def test_a_last_tile_of_any_height_is_right(step, height, geometry):
    stations, grid = stations_near(-100, 600), bv.Grid(-110, 45, step, 150, height)
    values, naive = (bv.analyse(stations, grid, bv.Barnes(1, name), geometry).values for name in ("lattice", "naive"))
    assert_same_field(values, naive, 1e-5)
