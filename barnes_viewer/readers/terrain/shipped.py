"""The terrain that ships. `scripts/build_terrain.py` makes its file, and describes the format."""

import functools

import numpy as np

from ...model.arrays import Array
from ...model.shipped import shipped
from ...model.terrain import Terrain

METRES_PER_STEP = 5
_CELLS_PER_DEGREE = 12


def cell_centres(limit: int) -> Array:
    """Return the centres of the cells from −limit to +limit degrees, and of one more at each end."""
    cells = limit * _CELLS_PER_DEGREE + 1
    return (np.arange(-cells, cells) + 0.5) / _CELLS_PER_DEGREE


@functools.cache
def shipped_terrain() -> Terrain:
    """Return ETOPO5, which is loaded on first use."""
    with np.load(shipped("resources") / "terrain" / "etopo5.npz") as archive:
        steps = np.cumsum(archive["rises"], axis=1, dtype=np.int16)
    heights = steps * np.float32(METRES_PER_STEP)
    return Terrain(cell_centres(180), cell_centres(90), heights, name="ETOPO5")
