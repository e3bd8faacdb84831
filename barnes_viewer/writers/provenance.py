"""The attributes that record how an export's data was read and selected.

Users' programs rely on these names, so each is spelled out here and does not follow the name in our code.
A file goes by its name alone, since a path would tell strangers about the user's disk.
"""

import dataclasses
from pathlib import Path
from typing import Any

from ..model.cf import Attributes, attribute_value
from ..model.guess_source import GuessSource
from ..model.read_options import ReadOptions
from ..model.selection import Selection


def _without_unset(values: dict[str, object]) -> Attributes:
    attributes = {name: attribute_value(value) for name, value in values.items()}
    return {name: value for name, value in attributes.items() if value not in ("none", "")}


def read_option_attributes(options: ReadOptions) -> Attributes:
    """Return the `reading_*` attributes."""
    return _without_unset(
        {
            "reading_stations": Path(options.stations).name if options.stations else None,
            "reading_sheet": options.sheet,
            "reading_x": options.x,
            "reading_y": options.y,
            "reading_crs": options.crs,
            "reading_id_column": options.id_column,
            "reading_time_column": options.time_column,
            "reading_level_column": options.level_column,
            "reading_date_order": options.date_order,
            "reading_decimal": options.decimal,
            "reading_encoding": options.encoding,
            "reading_where": options.where,
            "reading_missing": options.missing,
            "reading_skip_rows": options.skip_rows,
            "reading_month": options.month,
            "reading_wind_speed": options.wind_speed,
            "reading_wind_direction": options.wind_direction,
            "reading_wind_u": options.wind_u,
            "reading_wind_v": options.wind_v,
            "reading_wind_unit": options.wind_unit,
        }
    )


def selection_attributes(selection: Selection) -> Attributes:
    """Return the `choice_*` attributes."""
    return _without_unset(
        {
            "choice_value": selection.value,
            "choice_level": selection.level,
            "choice_theta": selection.theta,
            "choice_unit": selection.unit,
            "choice_minimum": selection.minimum,
            "choice_maximum": selection.maximum,
            "choice_repeated": selection.repeated,
            "choice_weights": selection.weights,
            "choice_change": selection.change,
            "choice_time": selection.time,
            "choice_window": selection.window,
            "choice_fill": selection.fill,
            "choice_sigma_time": selection.sigma_time,
            "choice_exclude": selection.exclude,
        }
    )


def fit_attributes(chosen: Any, fitted: Any) -> Attributes:
    """Return `fitted_parameters`, which names those that the user's method left open and the fit filled in."""
    names = [parameter.name for parameter in dataclasses.fields(chosen)]
    filled = [name for name in names if getattr(chosen, name) is None and getattr(fitted, name) is not None]
    return _without_unset({"fitted_parameters": " ".join(filled)})


def first_guess_attributes(source: GuessSource, checksum: str) -> Attributes:
    """Return the `first_guess_*` attributes."""
    return _without_unset(
        {
            "first_guess_path": Path(source.path).name,
            "first_guess_variable": source.variable,
            "first_guess_sampling": source.sampling,
            "first_guess_sha256": checksum,
        }
    )


def height_attributes(terrain_path: str | None, checksum: str | None, lapse_rate: float | None) -> Attributes:
    """Return the attributes of a correction for height. None stands for the shipped terrain, or for a fitted rate."""
    return _without_unset(
        {
            "terrain": Path(terrain_path).name if terrain_path else "ETOPO5",
            "terrain_sha256": checksum,
            "lapse_rate_source": "fitted" if lapse_rate is None else "given",
            "lapse_rate_per_km": lapse_rate,
        }
    )
