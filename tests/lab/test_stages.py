"""The intermediate sums of a Barnes analysis."""

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.analysis.targets import Nodes
from barnes_viewer.analysis.task import Task
from barnes_viewer.lab.stages import WEIGHT_SUM, stage_values


@pytest.mark.parametrize("sigma", [0.3, 1.0, 5.0])
def test_a_rough_sum_of_the_weights_is_good_to_a_per_cent(sigma):
    random = np.random.default_rng(3)
    stations = bv.Stations(random.normal(10, 4, 400), random.normal(55, 3, 400), np.zeros(400))
    nodes = Nodes.of(bv.Grid(-15, 35, 0.1, 500, 400), stations.crs)
    exact = stage_values(Task(stations, bv.Barnes(sigma, "naive"), "sphere"), nodes, WEIGHT_SUM)
    rough = stage_values(Task(stations, bv.Barnes(sigma), "sphere"), nodes, WEIGHT_SUM, tolerance_factor=1000)
    assert np.abs(rough[exact > 0.01] / exact[exact > 0.01] - 1).max() < 0.01
