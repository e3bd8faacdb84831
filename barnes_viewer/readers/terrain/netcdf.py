"""A terrain from a NetCDF file that follows the CF conventions."""

from typing import Any

from ...model.errors import InputError
from ...model.file_errors import listing
from ...model.terrain import Terrain
from ..first_guess.netcdf_grid import find_axes, is_position, numbers_of, place_grid
from ..formats.cf import attribute
from .raster import Raster, terrain_from, thinning_for

#: CF's standard names and the usual names of a variable that holds the height of the ground, in lower case.
_NAMES = """
    surface_altitude height_above_mean_sea_level surface_geopotential altitude elevation elev height heights terrain
    orography orog oro topography topo dem dtm hsurf hgt zs z
"""
_HEIGHT_NAMES = frozenset(_NAMES.split())


def _is_named_as_height(variable: Any) -> bool:
    return not _HEIGHT_NAMES.isdisjoint((variable.name.lower(), attribute(variable, "standard_name")))


def _choose_heights(variables: dict[str, Any], horizontal: set[str]) -> Any:
    """Return the only field of the file, or else the only one that is named as a height."""
    fields = [each for each in variables.values() if horizontal <= set(each.dimensions) and not is_position(each)]
    if not fields:
        raise InputError("It holds no variable on its grid; choose a file of heights.")
    candidates = fields if len(fields) == 1 else [field for field in fields if _is_named_as_height(field)]
    if len(candidates) != 1:
        raise InputError(
            f"It is not clear which of {listing(field.name for field in fields)} is the height of the ground; "
            "save that variable in a file of its own."
        )
    return candidates[0]


def decode(data: bytes, name: str) -> Terrain:
    """Return the terrain in a NetCDF file."""
    import netCDF4

    with netCDF4.Dataset("terrain", memory=data) as dataset:
        variables = dict(dataset.variables)
        axes = find_axes(variables, None)
        x_dimension = axes.x.dimensions[0]
        y_dimension = axes.y.dimensions[0]
        field = _choose_heights(variables, {x_dimension, y_dimension})

        thinning = thinning_for(len(axes.y), len(axes.x))
        thinned = slice(None, None, thinning)
        index: list[slice | int] = []
        for dimension, size in zip(field.dimensions, field.shape, strict=True):
            is_horizontal = dimension in (x_dimension, y_dimension)
            if not is_horizontal and size != 1:
                raise InputError(f"{field.name} has {size} layers along {dimension}; save one in a file of its own.")
            index.append(thinned if is_horizontal else 0)
        values = numbers_of(field[tuple(index)])
        if field.dimensions.index(x_dimension) < field.dimensions.index(y_dimension):
            values = values.T
        if attribute(field, "positive").lower() == "down":
            values = -values

        grid = place_grid(variables, field, axes)
        unit = attribute(field, "units")
    warnings = tuple(warning.replace("first guess", "terrain") for warning in grid.warnings)
    return terrain_from(Raster(grid.x[thinned], grid.y[thinned], values, grid.crs, unit, thinning, warnings), name)
