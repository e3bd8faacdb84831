"""`analyse_axes` against the oracle and against fast-barnes-py."""

import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import barnes_viewer as bv


def setup(seed, count, stations=60):
    random = np.random.default_rng(seed)
    step = np.array([0.5, 2.0, 30.0])[:count]
    size = random.integers(1, 40, count)
    start = random.normal(size=count)
    sigma = step * random.uniform(1.5, 6, count)
    points = start + random.uniform(-0.2, 1.2, (stations, count)) * step * size
    return points, random.uniform(990, 1030, stations), {"start": start, "step": step, "size": size, "sigma": sigma}


@pytest.mark.parametrize("count", [1, 2, 3])
@pytest.mark.parametrize("algorithm", ["naive", "convolution", "optimized", "lattice"])
@settings(max_examples=10)
@given(st.integers(0, 10**6), st.integers(1, 6))
def test_equals_the_oracle(algorithm, count, seed, n):
    points, values, axes = setup(seed, count)
    weights = certainty = np.random.default_rng(seed).uniform(0.1, 3, len(values))
    for along, start, step, size, sigma in zip(points.T, *axes.values(), strict=True):
        nodes = start + step * np.arange(size)
        factors = np.exp(-0.5 * ((nodes[:, None] - along) / sigma) ** 2)
        if algorithm in ("convolution", "optimized"):
            factors = oracle.box_factors(nodes, along, sigma, step, n, algorithm == "optimized")
        weights = factors.reshape(size, *[1] * (weights.ndim - 1), -1) * weights
    analysed = bv.analyse_axes(points, values, **axes, algorithm=algorithm, n=n, weights=certainty, quantize_bits=0)
    oracle.assert_same_field(
        analysed, oracle.normalisation(weights @ values, weights.sum(axis=-1)), 4e-3 if algorithm == "lattice" else 1e-8
    )


@pytest.mark.parametrize("count", [1, 3])
def test_equals_fast_barnes_py_away_from_the_edges(count):
    from fastbarnes.interpolation import barnes

    random = np.random.default_rng(0)
    size = (70, 60, 50)[:count]
    sigma = np.array([4.0, 3.0, 2.5])[:count]
    points = random.uniform(0, np.array(size) - 1, (900, count))
    values = random.normal(size=900)
    theirs = barnes(points, values.copy(), sigma, np.zeros(count), 1.0, size, num_iter=4)
    ours = bv.analyse_axes(points, values, start=0, step=1, size=size, sigma=sigma, algorithm="optimized")
    inner = (slice(17, -17),) * count
    oracle.assert_same_field(ours[inner], theirs[inner], 1e-5)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sigma": [1, 2]}, "2 entries for 3 axes"),
        ({"size": 1000}, "past the limit"),
        ({"algorithm": "radius"}, "no algorithm"),
        ({"step": 0}, "greater than 0"),
    ],
)
def test_bad_input(changes, cause):
    points, values, axes = setup(0, 3)
    with pytest.raises(bv.InputError, match=cause):
        bv.analyse_axes(points, values, **axes | changes)
