"""The figures of Zürcher (2023), and MetPy's worked example."""

import numpy as np
import pytest
from oracle import BOX_GRID, PAPER_BOX, PAPER_GRID, TABLE_4, assert_same_field, boxes, rmse

import barnes_viewer as bv
from barnes_viewer.analysis.spacing import koch_sigma, nearest_distances
from barnes_viewer.kernels.boxes import Box
from barnes_viewer.kernels.contours import Tracer
from barnes_viewer.model.shipped import shipped


@pytest.fixture(scope="module")
def naive(paper):
    return bv.analyse(paper, PAPER_GRID, bv.Barnes(1, "naive", quantize_bits=0), "plane").values


@pytest.mark.parametrize("row", TABLE_4)
def test_table_4_boxes(row):
    plain = Box.plain(32, row[0])
    tailed = Box.with_tail(32, row[0])
    assert (plain.half_width, round(plain.sigma_in_steps / 32, 4)) == row[1:3]
    assert (tailed.half_width, round(tailed.tail, 4)) == row[4:6]
    assert tailed.sigma_in_steps == pytest.approx(32)


@pytest.mark.parametrize("row", TABLE_4)
def test_table_4_errors(paper, naive, row):
    for algorithm, expected in (("convolution", row[3]), ("optimized", row[6])):
        values = bv.analyse(paper, PAPER_GRID, bv.Barnes(1, algorithm, row[0]), "plane").values
        assert rmse(values[PAPER_BOX], naive[PAPER_BOX]) == pytest.approx(expected, abs=2e-4)


def test_optimized_over_the_whole_grid(paper, naive):
    """fast-barnes-py's RMSE of 0.081 owes a little to the grid's edges, where it cuts off each pass."""
    from fastbarnes.interpolation import barnes

    points = np.column_stack([paper.x, paper.y])
    start = np.array([PAPER_GRID.x0, PAPER_GRID.y0])
    theirs = barnes(points, paper.values.copy(), 1.0, start, 1 / 32, (2400, 1200), num_iter=4)
    ours = bv.analyse(paper, PAPER_GRID, bv.Barnes(1, "optimized"), "plane").values
    assert_same_field(ours[113:-113, 113:-113], theirs[113:-113, 113:-113], 2e-4)
    assert_same_field(ours, boxes(paper, PAPER_GRID, 1, 4, tail=True), 1e-4)
    assert (round(rmse(theirs, naive), 3), round(rmse(ours, naive), 3)) == (0.081, 0.079)
    assert round(np.nanmax(np.abs(ours - naive)), 1) == 2.6


def test_lattice_on_the_papers_setup(paper, naive):
    assert_same_field(bv.analyse(paper, PAPER_GRID, bv.Barnes(1), "plane").values, naive, 1e-4)


def test_lambert_against_the_sphere(paper):
    sphere = bv.analyse(paper, BOX_GRID, bv.Barnes(1, "naive"), "sphere").values
    papers_map = "+proj=lcc +lat_1=42.5 +lat_2=65.5 +lon_0=11.5 +R=6371000"
    assert round(rmse(bv.analyse(paper, BOX_GRID, bv.Barnes(1, "optimized"), papers_map).values, sphere), 4) == 0.0467
    assert rmse(bv.analyse(paper, BOX_GRID, bv.Barnes(1, "optimized"), "lambert").values, sphere) < 0.05


def isoline_pieces(stations, bits):
    method = bv.Barnes(0.75, "convolution", quantize_bits=bits)
    values = bv.analyse(stations, bv.Grid(-30, 60, 1 / 32, 704, 352), method, "plane").values
    return int(np.isnan(Tracer(values).lines(980.0)[:, 0]).sum())


def test_round_off_frays_icelands_isoline_and_quantization_heals_it(reference_data):
    iceland = bv.read_stations(reference_data / "paper" / "Iceland_PressOFF_constellation.csv")
    assert isoline_pieces(iceland, 0) > 3
    assert isoline_pieces(iceland, 29) == 1


def test_the_made_up_constellation_does_the_same():
    plateau = bv.read_stations(shipped("sample_data") / "synthetic_plateau.csv")
    assert isoline_pieces(plateau, 0) > 3
    assert isoline_pieces(plateau, 29) == 1


def test_metpys_worked_example():
    x, y = np.array(
        [(8, 24), (67, 87), (79, 48), (10, 94), (52, 98), (53, 66), (98, 14), (34, 24), (15, 60), (58, 16)]
    ).T
    stations = bv.Stations(x, y, x**2 / 1000, crs=None)
    assert nearest_distances(stations.x, stations.y, False).mean() == pytest.approx(27.834027, abs=1e-6)
    sigma = koch_sigma(stations)
    assert 2 * sigma**2 == pytest.approx(1586.2648, abs=1e-4)
    within = np.hypot(x - 60, y - 60) <= 40
    near = bv.Stations(x[within], y[within], x[within] ** 2 / 1000, crs=None)
    assert bv.analyse_points(near, 60, 60, bv.Barnes(sigma, "naive", quantize_bits=0)) == pytest.approx(
        4.11206648319, abs=1e-9
    )


def test_one_pass_on_sic97(reference_data):
    known, held_out = (
        bv.read_stations(reference_data / "stations" / f"sic97_{part}.csv") for part in ("train100", "validation367")
    )
    analysed = bv.analyse_points(known, held_out.x, held_out.y, bv.Barnes(11_500, max_distance=None))
    assert rmse(analysed, held_out.values) == pytest.approx(60.8, abs=0.1)
