"""Drawing a field on matplotlib's axes, in the style that a chart gives it."""

import dataclasses
import warnings
from typing import Any

import numpy as np
from matplotlib.colors import BoundaryNorm, Colormap, ListedColormap

from ..chart.colours import ColourScale
from ..chart.levels import Levels
from ..chart.styling import FieldStyle, customary_unit, field_style
from ..model.arrays import Array
from ..model.errors import InputError
from ..model.file_errors import InputWarning
from ..model.grid import Field
from ..model.quantities import quantity_named
from ..model.stations import Description
from ..model.style_book import style_book
from ..model.units import convert_unit
from .axes import axes_for
from .base_map import BaseMap
from .colour_bar import add_colour_bar, level_text
from .pens import pen_colour, pen_points, rgba
from .resampling import footprint, on_map

#: The emphasised isoline is this many times as wide as the others.
_EMPHASIS = 2
#: As a fraction of an interval. A value so little above a level counts as on it, so that a plateau stays calm.
_ROUND_OFF = 1e-4


def _in_customary_unit(field: Field) -> tuple[Array, Description]:
    description = field.description
    values = np.asarray(field.values, np.float64)
    unit = customary_unit(description)
    if unit == description.unit:
        return values, description
    is_difference = quantity_named(description.quantity).is_difference
    return convert_unit(values, description.unit, unit, is_difference), dataclasses.replace(description, unit=unit)


def _colour_map(scale: ColourScale) -> Colormap:
    colours = [rgba(colour) for colour in scale.colours(dark=False)]
    bands = colours[scale.extra_colours : len(colours) - scale.extra_colours]
    return ListedColormap(bands).with_extremes(under=colours[0], over=colours[-1])


def _open_ends(scale: ColourScale) -> str:
    """Return matplotlib's word for the ends at which the colour bar points on."""
    if scale.is_open_below:
        return "both" if scale.is_open_above else "min"
    return "max" if scale.is_open_above else "neither"


def _draw_colours(ax: Any, x: Array, y: Array, values: Array, style: FieldStyle, is_direction: bool) -> None:
    scale = style.colours
    edges = scale.edges.values
    look = {"cmap": _colour_map(scale), "norm": BoundaryNorm(edges, scale.bands), "transform": ax.transData}
    if is_direction:  # contours would crowd all the colours into the step from 360° to 0°
        colours = ax.pcolorfast(x[[0, -1]], y[[0, -1]], values, **look)
    else:
        lowest = -np.inf if scale.is_open_below else edges[0]
        highest = np.inf if scale.is_open_above else edges[-1]
        colours = ax.contourf(x, y, np.clip(values, lowest, highest), edges, extend=_open_ends(scale), **look)
    if scale.is_blank_below:  # or a place with no value would look dry
        ax.set_facecolor(pen_colour("undefined"))
    add_colour_bar(ax, colours, edges, style.unit)


def _draw_isolines(ax: Any, x: Array, y: Array, values: Array, isolines: Levels) -> None:
    defined = values[np.isfinite(values)]
    levels = isolines.for_chart(float(defined.min()), float(defined.max())) if len(defined) else []
    if not levels:
        return
    width = pen_points("isolines")
    lines = ax.contour(
        x,
        y,
        values,
        levels,
        colors=[pen_colour("isolines")],
        linewidths=[_EMPHASIS * width if level == isolines.emphasised else width for level in levels],
        linestyles=["dashed" if isolines.dashes_negative and level < 0 else "solid" for level in levels],
        transform=ax.transData,
    )
    lines.clabel(fmt=level_text, fontsize=pen_points("isoline label"))


def _draw_base_map(ax: Any, crs: str, under_colours: bool) -> None:
    """Add the base map, unless an earlier field has."""
    earlier = [artist for artist in ax.artists if isinstance(artist, BaseMap)]
    base_map = earlier[0] if earlier else ax.add_artist(BaseMap(crs))
    if under_colours:
        base_map.water_pen = "water under colours"


def _draw_title(ax: Any, title: str, description: Description) -> None:
    """Set the title, or add a line to the one that is there."""
    text = "  ·  ".join(part for part in (title, description.level, description.time) if part)
    if earlier := ax.get_title("left"):
        text = f"{earlier}\n{text}"
    ax.set_title(text, loc="left", fontweight="bold", parse_math=False)


def plot_field(field: Field, ax: Any, projection: Any, colours: bool, isolines: bool) -> Any:
    """Draw a field as `Field.plot` describes, and return the axes."""
    grid = field.grid
    if min(grid.width, grid.height) < 2:
        raise InputError("A map needs at least 2 × 2 nodes; analyse the field on a larger grid.")
    if not np.isfinite(field.values).any():
        raise InputError("The field is undefined at every node; choose a grid nearer to the stations.")
    for mistake in style_book().mistakes:
        warnings.warn(mistake, InputWarning, stacklevel=3)
    values, description = _in_customary_unit(field)
    is_direction = quantity_named(description.quantity).is_direction
    style = field_style(description, float(np.nanmin(values)), float(np.nanmax(values)))

    ax, crs = axes_for(grid, ax, projection)
    bounds = footprint(grid, ax, crs)
    if ax.get_autoscale_on():
        ax.set(xlim=bounds[:2], ylim=bounds[2:], aspect="equal")
    extent = {"xlim": ax.get_xlim(), "ylim": ax.get_ylim()}
    x, y, values = on_map(values, grid, crs, bounds, is_direction)
    values = values - _ROUND_OFF * style.isolines.interval

    if colours:
        _draw_colours(ax, x, y, values, style, is_direction)
    ax.set(**extent)
    if isolines and not is_direction:
        _draw_isolines(ax, x, y, values, style.isolines)
    if crs:
        _draw_base_map(ax, crs, colours)
    _draw_title(ax, style.title if colours or not style.unit else f"{style.title} ({style.unit})", description)
    return ax
