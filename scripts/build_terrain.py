"""Rebuild resources/terrain from ETOPO5, in Debian's package ferret-datasets.

`etopo5.npz` holds one array, `rises[row, column]`. Its running sum along each row is the height in steps of 5 m,
which packs much better than the heights do. The nodes are the centres of cells of 5′, from the south-west, with
one more cell beyond each edge of the globe. The bed of the seas and the Great Lakes is raised to the water's surface.

The file's own coordinates lie 1.5 cells west and 0.5 cells north of the ground that they describe. That shift fits
the heights of airports best, to within half a cell, on every inhabited continent. Undoing it takes the mean
difference from 59 to 26 m in North America, and from 72 to 41 m in Europe.
"""

import tempfile
from pathlib import Path

import netCDF4
import numpy as np
from packages import PROJECT, unpack_debian_package

from barnes_viewer.geo.basins import DEPRESSIONS, Basin, lowest_ground
from barnes_viewer.readers.terrain.shipped import METRES_PER_STEP, cell_centres

SOURCE = "usr/share/ferret-vis/data/etopo5.cdf"
GREAT_LAKES = (
    Basin("Superior", west=-92.2, east=-84.3, south=46.4, north=49.1, floor=183),
    Basin("Michigan and Huron", west=-88.1, east=-79.7, south=41.6, north=46.4, floor=176),
    Basin("Erie", west=-83.5, east=-78.8, south=41.3, north=42.95, floor=174),
    Basin("Ontario", west=-79.9, east=-76.0, south=43.15, north=44.3, floor=74),
)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        unpack_debian_package("ferret-datasets", Path(folder))
        with netCDF4.Dataset(Path(folder, SOURCE)) as dataset:
            from_greenwich = np.asarray(dataset["ROSE"][:])
    heights = np.roll(from_greenwich, from_greenwich.shape[1] // 2 + 1, axis=1)
    heights = np.hstack([heights[:, -1:], heights, heights[:, :1]])
    heights = np.vstack([heights, heights[-1:]])  # the first row lies beyond its pole already
    longitude, latitude = np.meshgrid(cell_centres(180), cell_centres(90))
    heights = np.maximum(heights, lowest_ground(longitude, latitude, DEPRESSIONS + GREAT_LAKES))
    steps = np.rint(heights / METRES_PER_STEP).astype(np.int16)
    rises = np.diff(steps, axis=1, prepend=np.int16(0))
    target = PROJECT / "resources" / "terrain"
    target.mkdir(exist_ok=True)
    np.savez_compressed(target / "etopo5.npz", rises=rises)


if __name__ == "__main__":
    main()
