"""Putting the reports of several files together, as when each file holds one time."""

import functools
from collections import Counter
from collections.abc import Iterable

import numpy as np

from ..model.arrays import Array
from ..model.errors import InputError
from ..model.file_errors import listing
from ..observations.reports import Levels, Reports, Variable, WideForm, id_texts
from .infer.variables import temperature_among
from .infer.wind import joined_wind_columns


def concatenate(parts: list[Reports]) -> Reports:
    """Return the rows of all the parts, one after the other. A column that a part lacks is missing in its rows."""
    first = parts[0]
    for part in parts:
        _check_compatible(first, part)
    columns = _union(part.parsers for part in parts)
    variables = _union(part.variables for part in parts)
    reasons = _union(part.position_faults for part in parts)
    labels = [name for name in first.labels if all(name in part.labels for part in parts)]
    months = {part.assumed_month for part in parts}
    return Reports(
        name=f"{first.name} and {len(parts) - 1} more",
        x=np.concatenate([part.x for part in parts]),
        y=np.concatenate([part.y for part in parts]),
        crs=first.crs,
        wide_form=_wide_form(parts),
        id_cells=np.concatenate([_ids(part) for part in parts]),
        times=np.concatenate([part.times for part in parts if part.times is not None]),
        levels=_joined_levels(parts),
        parsers={name: functools.cache(functools.partial(_joined_variable, parts, name)) for name in columns},
        variables=variables,
        quantity_of=lambda name: next((part.quantity_of(name) for part in parts if name in part.parsers), ""),
        aliases=first.aliases,
        temperature_name=temperature_among(variables),
        position_faults={reason: _joined_fault(parts, reason) for reason in reasons},
        dropped=sum((part.dropped for part in parts), Counter()),
        notes=_union(part.notes for part in parts),
        warnings=_union(part.warnings for part in parts),
        elevation=_joined_elevations(parts),
        roles=first.roles,
        has_paper_format=all(part.has_paper_format for part in parts),
        assumed_month=first.assumed_month if len(months) == 1 else None,
        checksums={path: checksum for part in parts for path, checksum in part.checksums.items()},
        labels={name: functools.cache(functools.partial(_joined_label, parts, name)) for name in labels},
        mixes_times=any(part.mixes_times for part in parts),
        mixed_level_column=first.mixed_level_column,
        wind_columns=joined_wind_columns([part.wind_columns for part in parts]),
    )


def _union(groups: Iterable[Iterable[str]]) -> list[str]:
    """Return the texts of all the groups in their order, each only once."""
    return list(dict.fromkeys(text for group in groups for text in group))


def _level_unit(reports: Reports) -> str | None:
    return reports.levels.unit if reports.levels else None


def _check_compatible(first: Reports, other: Reports) -> None:
    if other.times is None or other.crs != first.crs or _level_unit(other) != _level_unit(first):
        raise InputError(
            f"{first.name} and {other.name} do not go together: each needs times, and both the same coordinates "
            "and kind of level; open them one at a time."
        )


def _ids(part: Reports) -> Array:
    if part.ids is None:
        return np.full(len(part), "", object)
    return id_texts(part.ids)


def _joined_levels(parts: list[Reports]) -> Levels | None:
    levels = [part.levels for part in parts if part.levels]
    if not levels:
        return None
    return levels[0]._replace(values=np.concatenate([part.values for part in levels]))


def _joined_elevations(parts: list[Reports]) -> Array | None:
    if all(part.elevation is None for part in parts):
        return None
    return np.concatenate([np.full(len(part), np.nan) if part.elevation is None else part.elevation for part in parts])


def _joined_fault(parts: list[Reports], reason: str) -> Array:
    return np.concatenate([part.position_faults.get(reason, np.zeros(len(part), bool)) for part in parts])


def _joined_label(parts: list[Reports], name: str) -> Array:
    columns = [part.labels[name]() for part in parts]
    if len({cells.dtype for cells in columns}) > 1:
        columns = [cells.astype(object) for cells in columns]
    return np.concatenate(columns)


def _joined_foreign_rows(variables: list[Variable]) -> tuple[tuple[str, Array], ...]:
    masks = [dict(variable.foreign_rows) for variable in variables]
    joined = []
    for reason in _union(masks):
        rows = [
            mask.get(reason, np.zeros(len(variable.values), bool))
            for mask, variable in zip(masks, variables, strict=True)
        ]
        joined.append((reason, np.concatenate(rows)))
    return tuple(joined)


def _variable_or_missing(part: Reports, name: str) -> Variable:
    if name in part.parsers:
        return part.variable(name)
    return Variable(values=np.full(len(part), np.nan), unreadable=np.zeros(len(part), bool), unit="")


def _joined_variable(parts: list[Reports], name: str) -> Variable:
    units = {part.variable(name).unit for part in parts if name in part.parsers}
    if len(units) > 1:
        raise InputError(f"The files give {name} in different units ({listing(sorted(units))}); open them apart.")
    variables = [_variable_or_missing(part, name) for part in parts]
    return Variable(
        values=np.concatenate([variable.values for variable in variables]),
        unreadable=np.concatenate([variable.unreadable for variable in variables]),
        unit=units.pop(),
        notes=tuple(_union(variable.notes for variable in variables)),
        warnings=tuple(_union(variable.warnings for variable in variables)),
        quantity=next((variable.quantity for variable in variables if variable.quantity), ""),
        foreign_rows=_joined_foreign_rows(variables),
        is_mixture=any(variable.is_mixture for variable in variables),
    )


def _wide_form(parts: list[Reports]) -> WideForm | None:
    """Return the files before their columns of times were stacked, if all of them had such columns."""
    forms = [part.wide_form for part in parts if part.wide_form]
    if len(forms) < len(parts):
        return None
    return WideForm(forms[0].columns, functools.cache(lambda: concatenate([form.reports() for form in forms])))
