"""The conformal cones, against PROJ."""

import numpy as np
import pyproj
import pytest

from barnes_viewer.geo.projection import SPHERE, _ProjProjection, projection, wrap
from barnes_viewer.model.cone import cone_of

CONES = [
    "lcc +lat_1=33 +lat_2=58 +lat_0=47 +lon_0=-100",
    "lcc +lat_1=-20 +lat_2=-50 +lat_0=-10 +lon_0=170.25",
    "lcc +lat_1=-10 +lat_2=40 +lat_0=0",
    "lcc +lat_1=53.25 +lat_0=53.25 +lon_0=11.5 +k_0=0.97123",
    "lcc +lat_1=0.5 +lat_0=0.5",
    "lcc +lat_1=-89.0 +lat_0=-89.0",
    "stere +lat_0=90 +lat_ts=70 +lon_0=-45",
    "stere +lat_0=-90 +lat_ts=-70 +lon_0=100",
    "stere +lat_0=-90 +lon_0=12 +k_0=0.95",
]


@pytest.mark.parametrize("definition", CONES)
def test_a_cone_equals_projs(definition):
    crs = f"+proj={definition} {SPHERE}"
    assert cone_of(crs)
    ours, theirs = projection(crs), _ProjProjection(crs)
    assert ours.units_per_degree == pytest.approx(theirs.units_per_degree, rel=1e-12)
    random = np.random.default_rng(0)
    longitude = random.uniform(-400, 400, 1004)
    latitude = np.append(random.uniform(-89, 89, 1000), [90, -90, 91, np.nan])
    np.testing.assert_allclose(ours.forward(longitude, latitude), theirs.forward(longitude, latitude), 1e-10, 1e-3)

    x, y = random.uniform(-3e7, 3e7, (2, 2000))
    found, expected = ours.inverse(x, y), theirs.inverse(x, y)
    np.testing.assert_allclose(found[1], expected[1], atol=1e-9)  # NaN in the same places too
    assert np.nanmax(np.abs(wrap(found[0] - expected[0]))) < 1e-9


@pytest.mark.parametrize(
    "definition",
    [
        "lcc +lat_1=33 +lat_2=58 +lat_0=47 +ellps=WGS84",
        "lcc +lat_1=33 +lat_2=58 +lat_0=47",
        f"lcc +lat_1=33 +lat_0=33 +x_0=500 {SPHERE}",
        f"lcc +lat_1=33 +lat_0=33 {SPHERE} +units=km",
        f"lcc +lat_1=33 +lat_1=40 +lat_0=33 {SPHERE}",
        f"stere +lat_0=60 {SPHERE}",
        f"stere +lat_0=90 +lat_ts=-70 {SPHERE}",
    ],
)
def test_any_other_projection_is_left_to_proj(definition):
    crs = f"+proj={definition}"
    assert cone_of(crs) is None
    x, y = projection(crs).forward(np.array([10.0]), np.array([50.0]))
    np.testing.assert_allclose([x[0], y[0]], pyproj.Proj(crs)(10, 50))
