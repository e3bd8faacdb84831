"""Reading a layer of a shapefile or a GeoPackage with GDAL. All of this runs in the decoder's process."""

import codecs
from pathlib import Path
from typing import Any

from ...model.errors import InputError
from ...model.lazy_pandas import pd
from ...model.read_options import ReadOptions
from ..table import Table, check_size
from .dataframe import read_dataframe
from .points import points_from_wkb, with_points


def load_gdal(driver: str, format_name: str) -> Any:
    """Return pyogrio with only this driver left. Some of the others follow a file's links to the network."""
    try:
        import pyogrio
        import pyogrio.raw
    except ImportError:
        raise InputError(f"Reading {format_name} needs pyogrio; install it with: pip install pyogrio") from None
    others = [name for name in pyogrio.list_drivers() if name != driver]
    pyogrio.set_gdal_config_options({"GDAL_SKIP": ",".join(others), "OGR_SQLITE_LOAD_EXTENSIONS": ""})
    pyogrio.core._register_drivers()  # GDAL drops the skipped drivers only while it registers them
    return pyogrio


def _check_encoding(encoding: str | None) -> None:
    try:
        codecs.lookup(encoding or "utf-8")
    except (LookupError, ValueError):
        raise InputError(f"There is no encoding {encoding!r}; give one such as utf-8 or cp1250.") from None


def read_layer(pyogrio: Any, path: Path, layer: str, options: ReadOptions, encoding: str | None = None) -> Table:
    """Return a layer's attributes and points."""
    _check_encoding(encoding)
    try:
        info = pyogrio.read_info(path, layer=layer, encoding=encoding)
        check_size(info["features"], len(info["fields"]))
        # As text, a time keeps its zone.
        about, _, shapes, cells = pyogrio.raw.read(path, layer=layer, encoding=encoding, datetime_as_string=True)
    except UnicodeDecodeError:
        raise InputError("Its text is not in the encoding that was expected; name it with --encoding.") from None
    attributes = pd.DataFrame(dict(enumerate(cells)))
    attributes.columns = pd.Index(list(about["fields"]), dtype=object)
    table = read_dataframe(attributes)
    if shapes is None:
        return table
    return with_points(table, points_from_wkb(shapes), about["crs"], options)
