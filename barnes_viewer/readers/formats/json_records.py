"""JSON: lists of records, one record to a line, records keyed by id or time, columns, and GeoJSON points."""

import json
import re
from typing import Any

from ...model.crs import LONLAT, crs_name
from ...model.distinct import unique
from ...model.errors import InputError
from ...model.lazy_pandas import pd
from ..table import Table
from .dataframe import read_dataframe
from .format import Format, Source
from .json_shapes import flat_records, keyed_records, tabular_records, with_shared_times
from .parts import choose_part

#: JSON has no comments, but some providers write them on lines of their own. No string can hold such a line.
_COMMENT_LINE = re.compile(rb"^[ \t]*(?:#|//)[^\n]*|^[ \t]*/\*[^*]*(?:\*(?!/)[^*]*)*\*/", re.MULTILINE)
_BYTES_SEARCHED_FOR_SIGNATURE = 16_384
#: The start of an object, or of a list of objects or lists. A header such as `[m] lat lon` does not match.
_SIGNATURE = re.compile(rb'\s*(\{\s*["}]|\[\s*[{\[\]])')
#: How many levels of nested objects are searched for records, and flattened within a record.
_MAX_DEPTH = 4
_GEOMETRY_Z = "geometry z"


def _is_json(source: Source) -> bool:
    start = source.text.utf8[:_BYTES_SEARCHED_FOR_SIGNATURE]
    return bool(_SIGNATURE.match(source.text.utf8) or _SIGNATURE.match(_without_comments(start)))


def _without_comments(data: bytes) -> bytes:
    """Return the text with its comment lines left empty, so that a message still names the right line."""
    return _COMMENT_LINE.sub(lambda comment: b"\n" * comment[0].count(b"\n"), data)


def _parse(data: bytes) -> Any:
    try:
        return _parse_document_or_lines(data)
    except json.JSONDecodeError:
        return _parse_document_or_lines(_without_comments(data))


def _parse_document_or_lines(data: bytes) -> Any:
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data":
            raise
    return [json.loads(line) for line in data.splitlines() if line.strip()]


def _is_feature(record: Any) -> bool:
    return isinstance(record, dict) and record.get("type") == "Feature"


def _holds_columns(document: dict[str, Any]) -> bool:
    """Tell whether an object is a table by columns: several lists of the same length."""
    entries = list(document.values())
    return len(entries) > 1 and all(isinstance(entry, list) and len(entry) == len(entries[0]) for entry in entries)


def _record_lists(document: Any, path: str = "", depth: int = 0) -> dict[str, list[Any]]:
    """Return every list of records in the document by its path, such as "data.stations"."""
    name = path or "records"
    if isinstance(document, list) and any(isinstance(entry, dict) for entry in document):
        return {name: document}
    if rows := tabular_records(document):
        return {name: rows}
    if not isinstance(document, dict) or depth > _MAX_DEPTH:
        return {}
    if _is_feature(document):
        return {name: [document]}
    if records := keyed_records(document):
        return {name: records}
    lists: dict[str, list[Any]] = {}
    for key, entry in document.items():
        lists |= _record_lists(entry, f"{path}.{key}".lstrip("."), depth + 1)
    if not lists and _holds_columns(document):
        return {name: [dict(zip(document, row, strict=True)) for row in zip(*document.values(), strict=True)]}
    return lists


def _point_record(feature: Any) -> dict[str, Any] | None:
    """Return a GeoJSON feature as a flat record, or None if it is another shape than a point, or malformed."""
    try:
        geometry = feature["geometry"]
        if geometry and geometry["type"] != "Point":
            return None
        x, y, *higher = geometry["coordinates"] if geometry else (None, None)
        height = {_GEOMETRY_Z: higher[0]} if higher else {}
        identity = {"id": feature["id"]} if "id" in feature else {}
        properties = feature.get("properties") or {}
        return {**identity, **properties, "geometry x": x, "geometry y": y, **height}
    except (KeyError, TypeError, ValueError):
        return None


def _declared_crs(document: Any) -> str:
    """Return the coordinate system that an older GeoJSON file names, or else longitude and latitude."""
    try:
        name = str(document["crs"]["properties"]["name"])
    except (KeyError, TypeError):
        return LONLAT
    if "CRS84" in name:
        return LONLAT
    return crs_name(name) or LONLAT


def _table_of(records: list[Any], drop_reason: str) -> Table:
    """Return a table of the records that are objects, and count the others as dropped."""
    rows = [record for record in records if isinstance(record, dict)]
    if not rows:
        raise InputError("It holds no points; give Point features, one for each station.")
    notes: list[str] = []
    table = read_dataframe(pd.json_normalize(flat_records(rows, notes), max_level=_MAX_DEPTH))
    table.notes += notes
    table.aliases |= _short_names(list(table.columns))
    if len(rows) < len(records):
        table.dropped[drop_reason] = len(records) - len(rows)
    return table


def _short_names(names: list[str]) -> dict[str, str]:
    """Return the nested columns by their last part. Of several with the same, only the least nested answers to it."""
    by_last_part: dict[str, list[str]] = {}
    for name in names:
        by_last_part.setdefault(name.rpartition(".")[2], []).append(name)
    short_names = {}
    for last_part, full_names in by_last_part.items():
        least_depth = min(name.count(".") for name in full_names)
        outermost = [name for name in full_names if name.count(".") == least_depth]
        if least_depth > 0 and len(outermost) == 1:
            short_names[last_part] = outermost[0]
    return short_names


def _stated_units(table: Table, document: Any) -> dict[str, str]:
    """Return the columns' units from an object such as "units" or "hourly_units", in the document or in each record."""
    sections = document.items() if isinstance(document, dict) else ()
    fields = {
        f"{section}.{name}": unit
        for section, entry in sections
        if isinstance(entry, dict) and section.lower().endswith("units")
        for name, unit in entry.items()
    }
    for name, cells in table.columns.items():
        if "units." in name.lower() and len(unique(cells)) == 1:
            fields[name] = cells[0]
    by_name = {name.rpartition(".")[2].lower(): unit for name, unit in fields.items() if isinstance(unit, str)}
    # Synoptic Data numbers a station's sensors, as in air_temp_set_1.
    bare_names = {name: name.lower().partition("_set_")[0] for name in table.columns}
    return {name: by_name[bare] for name, bare in bare_names.items() if bare in by_name}


def _read_records(records: list[Any], document: Any) -> Table:
    if not any(map(_is_feature, records)):
        table = _table_of(with_shared_times(records, document), drop_reason="malformed row")
        table.units |= _stated_units(table, document)
        return table
    points = [_point_record(feature) for feature in records]
    table = _table_of(with_shared_times(points, document), drop_reason="not a point")
    table.roles = {"x": "geometry x", "y": "geometry y"}
    # Many programs write a third coordinate of 0 when they know none.
    if _GEOMETRY_Z in table.columns and pd.to_numeric(pd.Series(table.columns[_GEOMETRY_Z]), errors="coerce").any():
        table.roles["elevation"] = _GEOMETRY_Z
    table.crs = _declared_crs(document)
    return table


def _read_json(source: Source) -> Table:
    try:
        document = _parse(source.text.utf8)
    except (ValueError, RecursionError) as error:
        raise InputError(f"It is not valid JSON ({error}); fetch it again, or mend that place.") from None
    lists = _record_lists(document)
    if not lists:
        raise InputError("It holds no list of records; give an object for each station, or GeoJSON points.")
    names = ["features"] if "features" in lists else list(lists)
    wanted = None if len(names) == 1 else source.sheet
    table = choose_part(names, lambda name: _read_records(lists[name], document), wanted, kind="list")
    table.notes += source.text.notes
    table.warnings += source.text.warnings
    return table


JSON = Format("JSON", suffixes=(".json", ".geojson"), recognises=_is_json, read=_read_json)
