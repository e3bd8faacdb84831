"""Three dimensions."""

import functools
from collections.abc import Iterator

import numpy as np
from harness import Work, side_by_side
from results import Result, setup

import barnes_viewer as bv
from barnes_viewer.kernels.threads import thread_count


def measure() -> Iterator[Result]:
    from fastbarnes.interpolation import barnes

    size, sigma, random = (256, 256, 64), np.array([8.0, 8.0, 4.0]), np.random.default_rng(0)
    for count in (3490, 50_000):
        points, values = random.uniform(0, np.array(size) - 1, (count, 3)), random.normal(1013, 8, count)
        ours = functools.partial(
            bv.analyse_axes, points, values, start=0, step=1, size=size, sigma=sigma, algorithm="optimized"
        )
        theirs = functools.partial(barnes, points, values, sigma, np.zeros(3), 1.0, size, num_iter=4)
        works = Work(ours, setup(size, thread_count())), Work(theirs, setup(size, 1))
        yield side_by_side(f"optimized in 3-D, {count:,} stations | fast-barnes-py", *works, 5)
