"""A first guess from a NetCDF file that follows the CF conventions."""

from typing import Any

import numpy as np

from ...model.first_guess import FirstGuess
from ...model.units import unit_symbol
from ..formats.cf import attribute
from ..table import check_size
from .choice import Wanted, choose_layer, field_not_chosen
from .netcdf_grid import find_axes, is_position, numbers_of, place_grid
from .netcdf_layers import layers_of


def _choose_field(variables: dict[str, Any], wanted: str | None, horizontal: set[str]) -> Any:
    """Return the wanted variable, or the only one on the grid that is not ancillary, as an expected error is."""
    fields = [
        name
        for name, variable in variables.items()
        if horizontal <= set(variable.dimensions) and not is_position(variable)
    ]
    if wanted in fields:
        return variables[wanted]
    ancillary = {word for name in fields for word in attribute(variables[name], "ancillary_variables").split()}
    main_fields = [name for name in fields if name not in ancillary]
    if wanted is None and len(main_fields) == 1:
        return variables[main_fields[0]]
    raise field_not_chosen(fields)


def decode_field(data: bytes, wanted: Wanted) -> FirstGuess:
    """Return one field of a NetCDF file."""
    import netCDF4

    with netCDF4.Dataset("guess", memory=data) as dataset:
        variables = dict(dataset.variables)
        axes = find_axes(variables, wanted.variable)
        check_size(len(axes.x) * len(axes.y))
        x_dimension = axes.x.dimensions[0]
        y_dimension = axes.y.dimensions[0]
        field = _choose_field(variables, wanted.variable, {x_dimension, y_dimension})

        sizes = dict(zip(field.dimensions, field.shape, strict=True))
        del sizes[x_dimension], sizes[y_dimension]
        choice = choose_layer(layers_of(variables, field, sizes), wanted)
        indices = dict(zip(sizes, np.unravel_index(choice.position, tuple(sizes.values())), strict=True))
        values = numbers_of(field[tuple(indices.get(dimension, slice(None)) for dimension in field.dimensions)])
        if field.dimensions.index(x_dimension) < field.dimensions.index(y_dimension):
            values = values.T

        grid = place_grid(variables, field, axes)
        return FirstGuess(
            grid.x,
            grid.y,
            values,
            grid.crs,
            wanted.sampling,
            unit_symbol(attribute(field, "units")),
            time=choice.time,
            level=choice.level,
            warnings=choice.warnings + grid.warnings,
        )
