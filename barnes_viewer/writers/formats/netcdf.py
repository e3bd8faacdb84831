"""Writes grids as CF NetCDF, one field at a time, so that memory does not grow with their number."""

import contextlib
import dataclasses
import itertools
import os
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...geo.projection import convert
from ...model.arrays import Array
from ...model.cf import LATITUDE, LONGITUDE, Attributes, Metadata, error_metadata, metadata, unit_attributes
from ...model.crs import LONLAT
from ...model.errors import InputError
from ...model.grid import Field, Grid
from ..atomic import replacing
from ..data_format import DataFormat, OuterAxes, Results

_TIME_ATTRIBUTES = {
    "standard_name": "time",
    "long_name": "time",
    "units": "seconds since 1970-01-01 00:00:00",
    "calendar": "proleptic_gregorian",
    "axis": "T",
}
_PRESSURE_ATTRIBUTES = {
    "standard_name": "air_pressure",
    "long_name": "pressure",
    "units": "hPa",
    "positive": "down",
    "axis": "Z",
}
#: In nodes. Larger chunks compress better, and smaller ones make it quicker to read a part of the grid.
_CHUNK_SIDE = 512
#: Each chunk is written once, so a cache of a few chunks is enough and keeps the memory low.
_CHUNK_CACHE_BYTES = 4 * 2**20


def _level_attributes(unit: str) -> Attributes:
    if unit == "hPa":
        return _PRESSURE_ATTRIBUTES
    return {"long_name": "level", **unit_attributes(unit)}


def _seconds_since_1970(moment: np.datetime64) -> int:
    return int(moment.astype(np.int64))


def _method_attributes(cf: Metadata) -> Attributes:
    """Return those global attributes in which the variables of one file may differ."""
    return {name: value for name, value in cf.global_attributes.items() if name.startswith(("method", "analysis"))}


def _unused_name(dataset: Any, *wanted: str) -> str:
    """Return the first of some names that no variable has yet, or else the last with a number after it."""
    numbered = (f"{wanted[-1]}_{number}" for number in itertools.count(2))
    return next(name for name in itertools.chain(wanted, numbered) if name not in dataset.variables)


def _names_for(field: Field, usual_name: str) -> list[str]:
    """Return the names that the variable of a field on one level may take: its usual one, then that with the level."""
    level = re.sub(r"[^A-Za-z0-9]", "", field.description.level.replace(".", "p"))
    return [usual_name, f"{usual_name}_{level}"] if level else [usual_name]


class _Writer:
    """Adds one variable to an open `netCDF4.Dataset`. Its first field decides its dimensions and attributes.

    The file's first variable says in the global attributes how it was made, and a later one in its own.
    """

    def __init__(self, dataset: Any, first: Field, axes: OuterAxes, time_indices: dict[int, int]) -> None:
        self._dataset = dataset
        self._axes = axes
        #: For each time, its index along the time axis, which is the order of arrival. All variables share it.
        self._time_indices = time_indices
        self._sources_by_checksum: dict[str, str] = {}
        self._methods_by_level: dict[float | None, Any] = {}
        #: The dimensions of the field's variable, and the coordinates that are not among them.
        self._dimensions: list[str] = []
        self._auxiliary_coordinates: list[str] = []

        cf = metadata(first)
        is_overlay = bool(dataset.variables)
        self._define_time_and_level(first)
        self._define_grid(first.grid, cf)
        names = [cf.variable_name] if axes.levels else _names_for(first, cf.variable_name)
        cf = cf._replace(variable_name=_unused_name(dataset, *names))
        #: Its variables, each under the name of the attribute of `Field` that it holds.
        self._variables = {"values": self._define_variable(cf.variable_name, first, cf.variable_attributes)}
        #: What takes the attributes that tell how the field was made.
        self._record = self._variables["values"] if is_overlay else dataset
        self._record.setncatts(_method_attributes(cf) if is_overlay else cf.global_attributes)
        if first.increment is not None:
            attributes = cf.variable_attributes | {"long_name": "added to the first guess"}
            name = f"{cf.variable_name}_increment" if is_overlay else "increment"
            self._variables["increment"] = self._define_variable(_unused_name(dataset, name), first, attributes)
        if first.error is not None:
            name = _unused_name(dataset, f"{cf.variable_name}_standard_error")
            error = error_metadata(first, cf, name)
            self._variables["error"] = self._define_variable(name, first, error.attributes)
            self._variables["values"].setncatts(error.field_attributes)

    def _define_axis(self, name: str, values: Array | None, attributes: Attributes) -> None:
        """Add a dimension with its coordinate. With no values, the axis grows as fields are added."""
        self._dimensions.append(name)
        if name in self._dataset.dimensions:
            return
        self._dataset.createDimension(name, None if values is None else len(values))
        variable = self._dataset.createVariable(name, "f8", (name,))
        variable.setncatts(attributes)
        if values is not None:
            variable[...] = values

    def _define_scalar(self, name: str, value: float, attributes: Attributes) -> None:
        """Add a coordinate with a single value, unless an earlier variable has the same."""
        for other_name, other in self._dataset.variables.items():
            if re.fullmatch(rf"{name}(_\d+)?", other_name) and not other.dimensions and other[...] == value:
                self._auxiliary_coordinates.append(other_name)
                return
        name = _unused_name(self._dataset, name)
        variable = self._dataset.createVariable(name, "f8", ())
        variable.setncatts(attributes)
        variable[...] = value
        self._auxiliary_coordinates.append(name)

    def _define_time_and_level(self, first: Field) -> None:
        """Add the time and the level, each as an axis if one is wanted, or else as a single value."""
        description = first.description
        if self._axes.has_time:
            self._define_axis("time", None, _TIME_ATTRIBUTES)
        elif description.moment is not None:
            self._define_scalar("time", _seconds_since_1970(description.moment), _TIME_ATTRIBUTES)

        level_attributes = _level_attributes(self._axes.level_unit)
        if self._axes.levels:
            self._define_axis("level", np.array(self._axes.levels), level_attributes)
        elif description.level_value is not None:
            self._define_scalar("level", description.level_value, level_attributes)

    def _define_grid(self, grid: Grid, cf: Metadata) -> None:
        for axis in (cf.rows, cf.columns):
            self._define_axis(axis.name, axis.values, axis.attributes)
        if not cf.grid_mapping:
            return
        if "crs" not in self._dataset.variables:
            self._dataset.createVariable("crs", "i4").setncatts(cf.grid_mapping)
        if cf.grid_mapping.get("grid_mapping_name") == "rotated_latitude_longitude":
            self._define_true_positions(grid, dimensions=[cf.rows.name, cf.columns.name])

    def _define_true_positions(self, grid: Grid, dimensions: list[str]) -> None:
        """Add each node's longitude and latitude, which other programs expect beside a rotated pole."""
        self._auxiliary_coordinates += ["lat", "lon"]
        if "lon" in self._dataset.variables:
            return
        longitude = self._dataset.createVariable("lon", "f8", dimensions)
        longitude.setncatts(LONGITUDE)
        latitude = self._dataset.createVariable("lat", "f8", dimensions)
        latitude.setncatts(LATITUDE)
        for row, y in enumerate(grid.y):
            longitude[row], latitude[row] = convert(grid.x, np.full(grid.width, y), grid.crs, LONLAT)

    def _define_variable(self, name: str, first: Field, attributes: Attributes) -> Any:
        outer_chunks = [1 for _ in self._dimensions[:-2]]
        grid_chunks = [min(first.grid.height, _CHUNK_SIDE), min(first.grid.width, _CHUNK_SIDE)]
        variable = self._dataset.createVariable(
            name,
            first.values.dtype,
            self._dimensions,
            compression="zlib",
            complevel=1,
            chunksizes=outer_chunks + grid_chunks,
            fill_value=np.nan,
        )
        variable.setncatts(attributes)
        if self._auxiliary_coordinates:
            variable.setncattr("coordinates", " ".join(self._auxiliary_coordinates))
        variable.set_var_chunk_cache(size=_CHUNK_CACHE_BYTES)
        return variable

    def add(self, field: Field) -> None:
        """Write a field at its time and level."""
        description = field.description
        index = []
        if self._axes.has_time:
            assert description.moment is not None
            time = _seconds_since_1970(description.moment)
            index.append(self._time_indices.setdefault(time, len(self._time_indices)))
        if self._axes.levels:
            assert description.level_value is not None
            index.append(self._axes.levels.index(description.level_value))
        for attribute, variable in self._variables.items():
            variable[(*index, ...)] = getattr(field, attribute)
        self._methods_by_level[description.level_value] = field.method
        self._sources_by_checksum[description.checksum or description.source] = description.source

    @property
    def variables(self) -> list[Any]:
        return list(self._variables.values())

    def finish(self, attributes: Attributes) -> None:
        """Write what is known only after the last field: the input files, each level's fit, and `attributes`."""
        if len(self._sources_by_checksum) > 1:
            self._record.setncattr("input_file", "\n".join(self._sources_by_checksum.values()))
            self._record.setncattr("input_sha256", "\n".join(self._sources_by_checksum.keys()))
        if self._axes.levels:
            self._record_fit_of_each_level()
        self._record.setncatts(attributes)

    def _record_fit_of_each_level(self) -> None:
        """Give each parameter that differs between levels one number for each level; NaN for one with no field."""
        methods = list(self._methods_by_level.values())
        for parameter in dataclasses.fields(methods[0]):
            by_level = {level: getattr(method, parameter.name) for level, method in self._methods_by_level.items()}
            if len(set(by_level.values())) > 1:
                numbers = np.array([by_level.get(level) for level in self._axes.levels], float)
                self._record.setncattr(f"method_{parameter.name}", numbers)


def _sort_by_time(dataset: Any, variables: list[Any], times: list[int]) -> None:
    """Put the times in order, as CF asks. Fields are swapped in pairs, so that only two are ever in memory."""
    for index, time in enumerate(sorted(times)):
        if times[index] != time:
            other = times.index(time, index)
            times[index], times[other] = times[other], times[index]
            for variable in variables:
                variable[index], variable[other] = variable[other], variable[index]
    dataset["time"][:] = times


@contextlib.contextmanager
def _new_dataset(path: str) -> Iterator[Any]:
    """Yield an empty dataset, which replaces the file at `path` if the block ends without an error."""
    import netCDF4

    with replacing(path) as partial:
        try:
            with netCDF4.Dataset(partial, "w") as dataset:
                yield dataset
        except RuntimeError as error:  # how netCDF4 reports a full disk
            if not str(error).startswith("NetCDF"):
                raise
            raise OSError(f"{error}, perhaps a full disk") from None


def _write_variable(dataset: Any, results: Results, time_indices: dict[int, int]) -> list[Any]:
    """Write one field of a chart at all its times and levels, and return the variables that hold it."""
    writer = None
    for field in results.fields():
        if writer is None:
            writer = _Writer(dataset, field, results.axes, time_indices)
        writer.add(field)
    if writer is None:
        return []
    writer.finish(results.attributes())
    return writer.variables


def write(path: str, results: Results) -> None:
    """Write all the fields, which share one grid."""
    with _new_dataset(os.fspath(path)) as dataset:
        time_indices: dict[int, int] = {}
        variables = []
        for results_of_field in itertools.chain([results], results.overlays()):
            variables += _write_variable(dataset, results_of_field, time_indices)
        if not variables:
            raise InputError("Nothing could be analysed, so nothing was written; correct the inputs.")
        if time_indices:
            _sort_by_time(dataset, variables, list(time_indices))


FORMAT = DataFormat(suffixes=(".nc", ".nc4"), name="CF NetCDF", content="Grid", write=write, holds_several_fields=True)
