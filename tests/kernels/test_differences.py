"""The distance between two fields."""

import numpy as np

from barnes_viewer.kernels.differences import difference_sums


def test_only_nodes_that_both_fields_define_count():
    one = np.array([[1.0, np.nan, 2.0], [0.0, 5.0, 1.0]])
    other = np.array([[2.0, 9.0, np.nan], [0.0, 8.0, -1.0]])
    assert difference_sums(one, other) == (4, 14.0, 3.0)
