"""Writes a grid as GeoTIFF: north up, with each node at the centre of its pixel."""

import html
import importlib.util
import math
from pathlib import Path

from ...model.cf import Attributes, error_long_name, metadata
from ...model.crs import parse_crs
from ...model.errors import InputError
from ...model.grid import Field
from ..atomic import check_output, write_bytes
from ..data_format import DataFormat, Results

#: TIFF's code for the predictor that helps floating-point values to compress.
_FLOAT_PREDICTOR = 3


def _encode(field: Field, attributes: Attributes, keys_flavour: str) -> bytes:
    """Return the file's bytes. It is made in memory, since GDAL may only log a failed write."""
    import rasterio

    grid = field.grid
    description = field.description
    west_edge = grid.x0 - grid.step / 2
    north_edge = float(grid.y[-1]) + grid.step / 2
    profile = {
        "driver": "GTiff",
        "width": grid.width,
        "height": grid.height,
        "count": 1 if field.error is None else 2,
        "interleave": "band",
        "dtype": field.values.dtype.name,
        "nodata": math.nan,
        "crs": grid.crs,
        "transform": rasterio.Affine(grid.step, 0, west_edge, 0, -grid.step, north_edge),
        "compress": "deflate",
        "predictor": _FLOAT_PREDICTOR,
        "geotiff_keys_flavor": keys_flavour,
    }
    tags = {**metadata(field).global_attributes, **attributes, "time": description.time}
    del tags["Conventions"]  # CF applies only to NetCDF
    with rasterio.MemoryFile() as memory:
        with memory.open(**profile) as image:
            image.write(field.values[::-1], indexes=1)
            image.set_band_description(1, description.variable)
            image.set_band_unit(1, description.unit)
            if field.error is not None:
                image.write(field.error[::-1].astype(field.values.dtype), indexes=2)
                image.set_band_description(2, error_long_name(description))
                image.set_band_unit(2, description.unit)
            image.update_tags(**{name: str(value) for name, value in tags.items()})
        return bytes(memory.read())


def _has_crs(content: bytes) -> bool:
    """Return whether a CRS can be read back. GDAL silently leaves out one that the format has no keys for."""
    import rasterio

    with rasterio.MemoryFile(content) as memory, memory.open() as image:
        return bool(image.crs and (image.crs.is_projected or image.crs.is_geographic))


def _sidecar_content(crs: str) -> bytes:
    """Return the XML from which GDAL reads a CRS that the GeoTIFF itself cannot hold."""
    return f"<PAMDataset><SRS>{html.escape(parse_crs(crs).to_wkt())}</SRS></PAMDataset>\n".encode()


def write(path: str, results: Results) -> None:
    """Write the field and any expected error, and beside them a sidecar file if only that can hold the CRS."""
    if importlib.util.find_spec("rasterio") is None:
        raise InputError("Writing GeoTIFF needs rasterio; install it with: pip install rasterio")
    field = results.field()
    attributes = results.attributes()
    crs = field.grid.crs
    content = _encode(field, attributes, keys_flavour="STANDARD")
    if crs and not _has_crs(content):
        content = _encode(field, attributes, keys_flavour="ESRI_PE")  # holds more projections, such as Equal Earth

    sidecar = Path(f"{path}.aux.xml")
    if crs and not _has_crs(content):  # a rotated pole
        check_output(str(sidecar))
        write_bytes(path, content)
        write_bytes(str(sidecar), _sidecar_content(crs))
    elif sidecar.is_file() and b"<SRS" in sidecar.read_bytes():  # the old file's CRS would override the new one's
        check_output(str(sidecar))
        write_bytes(path, content)
        sidecar.unlink()
    else:
        write_bytes(path, content)


FORMAT = DataFormat(suffixes=(".tif", ".tiff"), name="GeoTIFF", content="Grid", write=write)
