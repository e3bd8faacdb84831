"""A terrain from a GeoTIFF file."""

from typing import Any

import numpy as np

from ...model.crs import parse_crs
from ...model.errors import InputError
from ...model.terrain import Terrain
from .raster import Raster, terrain_from, thinning_for

#: TIFF and BigTIFF, in either byte order.
SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")


def _check_layout(image: Any) -> None:
    if image.count != 1:
        raise InputError(f"It has {image.count} bands, as a picture does; give a file with one band of heights.")
    if image.transform.is_identity:
        raise InputError("It does not say where it lies; give a GeoTIFF that holds its own georeference.")
    if image.transform.b or image.transform.d:
        raise InputError("Its rows do not run along an axis of its coordinates; turn it north up, as gdalwarp does.")


def _crs_and_unit(image: Any) -> tuple[str | None, str]:
    """Return the horizontal coordinate system and the unit of the heights, which a compound system may name."""
    unit = image.units[0] or ""
    if not image.crs:
        return None, unit
    crs = parse_crs(image.crs.to_wkt())
    if crs.is_compound:
        crs, vertical = crs.sub_crs_list[:2]
        unit = unit or vertical.axis_info[0].unit_name
    authority = crs.to_authority(min_confidence=100)
    return ":".join(authority) if authority else crs.to_wkt(), unit


def decode(data: bytes, name: str) -> Terrain:
    """Return the terrain in a GeoTIFF's only band."""
    try:
        import rasterio
    except ImportError:
        raise InputError("Reading GeoTIFF needs rasterio; install it with: pip install rasterio") from None

    # Some of GDAL's other drivers follow a file's links to the network.
    with rasterio.MemoryFile(data) as memory, memory.open(driver="GTiff") as image:
        _check_layout(image)
        thinning = thinning_for(image.height, image.width)
        rows = max(1, image.height // thinning)
        columns = max(1, image.width // thinning)
        numbers = image.read(1, out_shape=(rows, columns), masked=True)
        values = numbers.astype(np.float32).filled(np.nan) * image.scales[0] + image.offsets[0]
        # The transform places the corners of the pixels, and a height belongs to the centre.
        transform = image.transform
        x = transform.c + transform.a * (np.arange(columns) + 0.5) * image.width / columns
        y = transform.f + transform.e * (np.arange(rows) + 0.5) * image.height / rows
        crs, unit = _crs_and_unit(image)
    return terrain_from(Raster(x, y, values, crs, unit, thinning), name)
