"""CF NetCDF, written a field at a time so that memory does not grow with their number."""

import contextlib
import os
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..geo.projection import convert
from ..model.cf import TIME_UNITS, Attributes, metadata, unit_attributes
from ..model.crs import LONLAT
from ..model.errors import InputError
from ..model.grid import Field, Grid
from .atomic import replacing

_TIME = {
    "standard_name": "time",
    "long_name": "time",
    "units": TIME_UNITS,
    "calendar": "proleptic_gregorian",
    "axis": "T",
}


def _level_attributes(unit: str) -> Attributes:
    if unit == "hPa":
        return {
            "standard_name": "air_pressure",
            "long_name": "pressure",
            "units": "hPa",
            "positive": "down",
            "axis": "Z",
        }
    return {"long_name": "level", **unit_attributes(unit)}


class _Writer:
    def __init__(self, dataset: Any, first: Field, timed: bool, levels: list[float], level_unit: str) -> None:
        self._dataset, self._levels, found = dataset, levels, metadata(first)
        self._slots: dict[int, int] = {}
        self._sources: dict[str, str] = {}
        dataset.setncatts(found.overall)
        outer, scalars = [], []
        moment, level = first.description.moment, first.description.level_value
        if timed:
            outer.append(self._coordinate("time", None, _TIME))
        elif moment is not None:
            scalars.append(self._coordinate("time", float(moment.astype(np.int64)), _TIME))
        if levels:
            outer.append(self._coordinate("level", np.array(levels), _level_attributes(level_unit)))
        elif level is not None:
            scalars.append(self._coordinate("level", level, _level_attributes(level_unit)))
        inner = [
            self._coordinate(name, values, attributes)
            for (name, attributes), values in zip(found.axes.items(), found.coordinates, strict=True)
        ]
        if found.grid_mapping:
            dataset.createVariable("crs", "i4").setncatts(found.grid_mapping)
        auxiliary = list(scalars)
        if found.grid_mapping and found.grid_mapping.get("grid_mapping_name") == "rotated_latitude_longitude":
            auxiliary += self._true_positions(first.grid, inner)
        attributes = found.attributes | ({"coordinates": " ".join(auxiliary)} if auxiliary else {})
        chunks = [*[1] * len(outer), min(first.grid.height, 512), min(first.grid.width, 512)]
        self._variables = []
        for name in [found.name, "increment"][: 1 + (first.increment is not None)]:
            variable = dataset.createVariable(
                name, first.values.dtype, outer + inner, "zlib", complevel=1, chunksizes=chunks, fill_value=np.nan
            )
            variable.setncatts(attributes | ({"long_name": "added to the first guess"} if name == "increment" else {}))
            variable.set_var_chunk_cache(size=1 << 22)
            self._variables.append(variable)
        self._timed = timed

    def _coordinate(self, name: str, values: Any, attributes: Attributes) -> str:
        """None makes an axis that grows; a number, a scalar coordinate."""
        scalar = isinstance(values, float)
        if not scalar:
            self._dataset.createDimension(name, None if values is None else len(values))
        variable = self._dataset.createVariable(name, "f8", () if scalar else (name,))
        variable.setncatts(attributes)
        if values is not None:
            variable[...] = values
        return name

    def _true_positions(self, grid: Grid, dimensions: list[str]) -> list[str]:
        """Write each node's longitude and latitude, which readers expect beside a rotated pole; return their names."""
        longitude = self._dataset.createVariable("lon", "f8", dimensions)
        longitude.setncatts({"standard_name": "longitude", "long_name": "longitude", "units": "degrees_east"})
        latitude = self._dataset.createVariable("lat", "f8", dimensions)
        latitude.setncatts({"standard_name": "latitude", "long_name": "latitude", "units": "degrees_north"})
        for row, y in enumerate(grid.y):
            longitude[row], latitude[row] = convert(grid.x, np.full(grid.width, y), grid.crs, LONLAT)
        return ["lat", "lon"]

    def add(self, field: Field) -> None:
        about, index = field.description, []
        if self._timed:
            assert about.moment is not None
            index.append(self._slots.setdefault(int(about.moment.astype(np.int64)), len(self._slots)))
        if self._levels:
            index.append(self._levels.index(about.level_value))  # type: ignore[arg-type]
        for variable, values in zip(self._variables, (field.values, field.increment), strict=False):
            variable[(*index, ...)] = values
        self._sources[about.checksum or about.source] = about.source

    def finish(self) -> None:
        """CF wants the times in order, and files may come in any."""
        if len(self._sources) > 1:
            self._dataset.setncatts(
                {"input_file": "\n".join(self._sources.values()), "input_sha256": "\n".join(self._sources)}
            )
        times = list(self._slots)
        for slot, time in enumerate(sorted(times)):
            if times[slot] != time:
                other = times.index(time, slot)
                times[slot], times[other] = times[other], times[slot]
                for variable in self._variables:
                    variable[slot], variable[other] = variable[other], variable[slot]
        if self._timed:
            self._dataset["time"][:] = times


@contextlib.contextmanager
def _new_dataset(path: str) -> Iterator[Any]:
    import netCDF4

    with replacing(path) as partial:
        try:
            with netCDF4.Dataset(partial, "w") as dataset:
                yield dataset
        except RuntimeError as error:  # how the library reports a full disk
            if not str(error).startswith("NetCDF"):
                raise
            raise OSError(f"{error}, perhaps a full disk") from None


def write_netcdf(
    path: str,
    fields: Iterable[Field],
    further: Attributes,
    timed: bool = False,
    levels: list[float] | None = None,
    level_unit: str = "",
) -> None:
    """Fields on one grid. With `timed` they get a time axis, and with `levels` a level axis."""
    with _new_dataset(os.fspath(path)) as dataset:
        writer = None
        for field in fields:
            writer = writer or _Writer(dataset, field, timed, levels or [], level_unit)
            writer.add(field)
        if writer is None:
            raise InputError("Nothing could be analysed, so nothing was written; mend the inputs.")
        writer.finish()
        dataset.setncatts(further)
