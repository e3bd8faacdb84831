"""The kernels behind the confidence, against plain NumPy."""

import numpy as np
import pytest

from barnes_viewer.kernels.inputs import Axis
from barnes_viewer.kernels.support import NEIGHBOURS, least_squared_distances, running_means
from barnes_viewer.kernels.threads import monitored

REACH = 4.5


def in_space(x, y, spherical):
    if not spherical:
        return np.stack([x, y], axis=-1)
    east, north = np.radians(x), np.radians(y)
    return np.degrees(np.stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)], axis=-1))


@pytest.mark.parametrize(
    ("columns", "rows", "width", "spherical"),
    [
        (Axis(-50.0, 3.0, 43), Axis(-20.0, 3.0, 30), 4.0, False),
        (Axis(-50.0, 3.0, 43), Axis(-20.0, 3.0, 30), 4.0, True),
        (Axis(-210.0, 6.0, 75), Axis(-108.0, 6.0, 37), 3.0, True),  # past both poles, and more than once round
        (Axis(150.0, 2.0, 33), Axis(60.0, 2.0, 14), 3.0, True),  # over the date line, near a pole
        (Axis(0.0, 20.0, 19), Axis(-400.0, 20.0, 41), 9.0, True),  # several times over the poles
        (Axis(0.0, 40.0, 5), Axis(-40.0, 40.0, 3), 90.0, True),  # each station reaches everywhere
    ],
)
def test_each_node_keeps_its_nearest_stations_in_their_own_widths(columns, rows, width, spherical):
    random = np.random.default_rng(3)
    x, y, widths = random.uniform((-180, -90, width / 3), (180, 90, width), (300, 3)).T.copy()
    nodes = in_space(*np.meshgrid(columns.nodes(), rows.nodes()), spherical)
    squared = ((nodes[:, :, None] - in_space(x, y, spherical)) ** 2).sum(axis=-1) / widths**2
    expected = np.sort(np.where(squared > REACH**2, np.inf, squared))[..., :NEIGHBOURS]
    assert np.isfinite(expected).mean() > 0.2

    found = least_squared_distances(columns, rows, x, y, widths, REACH, spherical)
    np.testing.assert_allclose(np.moveaxis(found, 0, -1), expected, rtol=1e-9)


def test_many_stations_are_all_visited_and_report_their_progress():
    x = np.linspace(0, 9, 40_000)
    progress = []
    with monitored(progress.append):
        found = least_squared_distances(Axis(0.0, 1.0, 10), Axis(0.0, 1.0, 1), x, 0 * x, 0 * x + 1, REACH, False)
    assert found.max() < 1e-6
    assert len(progress) == 3


def test_a_running_mean_takes_part_of_a_node_and_stops_at_the_ends():
    values = np.array([[1.0, 2.0, 4.0, 8.0]] * 3)
    means = running_means(values, radii=np.array([0.25, 1.0, 9.0]))
    np.testing.assert_allclose(means, [[1, 2, 4, 8], [4 / 3, 2.25, 4.5, 20 / 3], [3.75] * 4])
