"""The words that name the fields of a chart: its title, its second line and its legend."""

from collections.abc import Iterable, Sequence

from ..analysis.box_error import why_no_prediction
from .captions import SEPARATOR, describe, pair_subtitle, subtitle, title
from .field_pens import line_pen
from .scene import FieldKey, SceneField
from .shown import MEASURED_ERROR

#: The parameters of more would not fit on the line.
_MOST_METHODS_IN_FULL = 2


def _title_of(part: SceneField) -> str:
    return title(part.data.stations, part.shown.caption, part.settings.field.style)


def _title_without(part: SceneField, left_out: Iterable[str]) -> list[str]:
    return [words for words in _title_of(part).split(SEPARATOR) if words not in left_out]


def field_name(part: SceneField, with_level: bool = True) -> str:
    """Return a field's name, such as "Temperature, 500 hPa"."""
    description = part.data.stations.description
    left_out = [description.time] if with_level else [description.time, description.level]
    return ", ".join(_title_without(part, left_out))


def field_names(parts: Sequence[SceneField]) -> list[str]:
    """Return the fields' names, each with its level only if the levels differ."""
    levels = {part.data.stations.description.level for part in parts}
    return [field_name(part, with_level=len(levels) > 1) for part in parts]


def chart_title(parts: Sequence[SceneField]) -> str:
    """Return a chart's first line: its fields, the level that they share, and the time."""
    first = parts[0]
    if len(parts) == 1:
        return _title_of(first)
    levels = {part.data.stations.description.level for part in parts}
    shared_level = levels.pop() if len(levels) == 1 else ""
    pieces = [" + ".join(field_names(parts)), shared_level, first.data.stations.description.time]
    return SEPARATOR.join(piece for piece in pieces if piece)


def _methods(parts: Sequence[SceneField]) -> str:
    """Return the method of each field, which is named only once if they all share it."""
    if len(parts) == 1:
        return subtitle(parts[0].field.task, parts[0].field.analysis.space)
    methods = [part.field.task.method.describe(part.data.stations.crs).replace(SEPARATOR, ", ") for part in parts]
    if len(set(methods)) == 1:
        return _methods(parts[:1])
    source = parts[0].data.stations.description.source
    if len(parts) > _MOST_METHODS_IN_FULL:
        methods = [part.field.task.method.title for part in parts]
    if len(set(methods)) == 1:
        return SEPARATOR.join([f"{methods[0]}, with each field's own parameters", source])
    named = [f"{name}: {method}" for name, method in zip(field_names(parts), methods, strict=True)]
    return SEPARATOR.join([*named, source])


def chart_subtitle(parts: Sequence[SceneField], active: SceneField, absent: Iterable[str], warning: str) -> str:
    """Return a chart's second line: any warning, the fields that are left out, and how the others were analysed."""
    pieces = [f"Warning: {warning}"] if warning else []
    if absent_names := ", ".join(absent):
        pieces.append(f"No reports of {absent_names} at this time")
    if active.data.reports.assumed_month:
        pieces.append("Month and year assumed")
    if len(parts) > 1 and any(part.field.task.heights for part in parts):
        corrected = [name for name, part in zip(field_names(parts), parts, strict=True) if part.field.task.heights]
        pieces.append(f"Corrected for height: {' + '.join(corrected)}")
    if active.shown.caption == MEASURED_ERROR:
        against = f"{describe(active.field.task, active.field.analysis.space)}, minus the naive sum"
        pieces.append(why_no_prediction(active.field.task) or against)
    elif active.other:
        field = active.field
        pieces.append(pair_subtitle(field.task, field.analysis.space, active.other.task, active.other.analysis.space))
    else:
        pieces.append(_methods(parts))
    return SEPARATOR.join(pieces)


def field_keys(parts: Sequence[SceneField], in_colours: SceneField | None) -> tuple[FieldKey, ...]:
    """Return the legend's entry for each field. A lone field in colours needs none, since the colour bar is its key."""
    if len(parts) == 1 and parts[0].settings.coloured_field is not None:
        return ()
    keys = []
    for part, name in zip(parts, field_names(parts), strict=True):
        has_isolines = part.settings.draws_isolines and part.shown.isolines is not None
        pen = line_pen(part.settings.field.pen) if has_isolines else None
        text = f"{name} ({part.shown.unit})" if part.shown.unit else name
        keys.append(FieldKey(text, pen, in_colours=part is in_colours))
    return tuple(keys)
