"""GeoTIFF: north up, with each node at the centre of its pixel."""

import html
import importlib.util
import math
from pathlib import Path

from ..model.cf import Attributes, metadata
from ..model.crs import parse_crs
from ..model.errors import InputError
from ..model.grid import Field
from .atomic import check_output, write_bytes


def _encode(field: Field, further: Attributes, keys: str) -> bytes:
    """Return the file's bytes. It is made in memory, since GDAL may only log a failed write."""
    import rasterio

    grid, about = field.grid, field.description
    corner = rasterio.Affine(grid.step, 0, grid.x0 - grid.step / 2, 0, -grid.step, float(grid.y[-1]) + grid.step / 2)
    shape = {"width": grid.width, "height": grid.height, "count": 1, "dtype": field.values.dtype.name}
    options = {"compress": "deflate", "predictor": 3, "geotiff_keys_flavor": keys}
    with rasterio.MemoryFile() as memory:
        with memory.open(driver="GTiff", crs=grid.crs, transform=corner, nodata=math.nan, **options, **shape) as image:
            image.write(field.values[::-1], 1)
            image.set_band_description(1, about.variable)
            image.set_band_unit(1, about.unit)
            tags = {**metadata(field).overall, **further, "time": about.time}
            image.update_tags(**{key: str(value) for key, value in tags.items() if key != "Conventions"})
        return bytes(memory.read())


def _has_crs(content: bytes) -> bool:
    import rasterio

    with rasterio.MemoryFile(content) as memory, memory.open() as image:
        return bool(image.crs and (image.crs.is_projected or image.crs.is_geographic))


def write_geotiff(path: str, field: Field, further: Attributes) -> None:
    """Write the field. GDAL silently leaves out a CRS that the format has no keys for, so the result is read back."""
    if importlib.util.find_spec("rasterio") is None:
        raise InputError("Writing GeoTIFF needs rasterio; install it with: pip install rasterio")
    crs = field.grid.crs
    sidecar = Path(f"{path}.aux.xml")
    content = _encode(field, further, "STANDARD")
    if crs and not _has_crs(content):
        content = _encode(field, further, "ESRI_PE")  # holds more projections, such as Equal Earth
    if crs and not _has_crs(content):  # a rotated pole
        check_output(str(sidecar))
        write_bytes(path, content)
        write_bytes(
            str(sidecar), f"<PAMDataset><SRS>{html.escape(parse_crs(crs).to_wkt())}</SRS></PAMDataset>\n".encode()
        )
    elif sidecar.is_file() and b"<SRS" in sidecar.read_bytes():  # the old file's CRS would override the new one's
        check_output(str(sidecar))
        write_bytes(path, content)
        sidecar.unlink()
    else:
        write_bytes(path, content)
