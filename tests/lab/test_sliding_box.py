import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.kernels.boxes import Box, box_means
from barnes_viewer.kernels.inputs import Axis, Sources
from barnes_viewer.kernels.normalisation import Normalisation
from barnes_viewer.lab.sliding_box import NODES, SIGMA_IN_STEPS, STATION_NODES, STATION_VALUES, sliding_box

ZEROS = np.zeros(len(STATION_NODES))
ONLY_THE_SUM = Normalisation(offset=0.0, scale=1.0, limit=np.inf, threshold=-np.inf, damping=1.0, normalising=0.0)


def filtered(values, box):
    """Return what the compiled filters make of values at the stations, along x only."""
    sources = Sources(STATION_NODES.astype(float), ZEROS, ZEROS + 1, values)
    result = np.empty((1, len(NODES)))
    box_means(sources, Axis(0.0, 1.0, len(NODES)), Axis(0.0, 1.0, 1), box, Box(0, 0.0, 0), ONLY_THE_SUM, result)
    return result[0]


def analysed(method):
    stations = bv.Stations(STATION_NODES, ZEROS, STATION_VALUES, crs=None)
    return bv.analyse(stations, bv.Grid(0, 0, 1, len(NODES), 1, None), method).values[0]


@pytest.mark.parametrize("algorithm", ["convolution", "optimized"])
@pytest.mark.parametrize("n", [1, 4, 25])
def test_every_round_is_that_of_the_real_filters(algorithm, n):
    method = bv.Barnes(SIGMA_IN_STEPS, algorithm, n)
    slides = sliding_box(method)
    box = slides.box
    length = 2 * (box.half_width + box.tail) + 1
    assert len(slides.rounds) == n + 1
    for rounds, sums in enumerate(slides.rounds[1:], start=1):
        np.testing.assert_allclose(
            sums.numerator / length, filtered(STATION_VALUES, box._replace(n=rounds)), atol=1e-12
        )
        np.testing.assert_allclose(sums.denominator / length, filtered(ZEROS + 1, box._replace(n=rounds)), atol=1e-12)
    np.testing.assert_allclose(slides.rounds[-1].quotient, analysed(method), rtol=1e-6)


def test_the_rounds_approach_the_naive_sum():
    slides = sliding_box(bv.Barnes(1, "optimized", 50))
    np.testing.assert_allclose(slides.exact.quotient, analysed(bv.Barnes(SIGMA_IN_STEPS, "naive")), rtol=1e-6)
    np.testing.assert_allclose(slides.rounds[-1], slides.exact, atol=0.01)
