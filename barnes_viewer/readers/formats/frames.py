"""pandas DataFrames, JSON records and GeoJSON points."""

import json
from typing import Any

import numpy as np
import pandas as pd

from ...model.crs import LONLAT, crs_name
from ...model.errors import Array, InputError
from ..infer.numbers import decimal_evidence
from ..table import Table, check_rows, unique_names


def _cells(column: pd.Series) -> Array:
    if pd.api.types.is_datetime64_any_dtype(column):
        return np.asarray(pd.to_datetime(column, utc=True).dt.tz_localize(None))
    if pd.api.types.is_any_real_numeric_dtype(column):
        return column.to_numpy(np.float64, na_value=np.nan)
    cells = column.to_numpy(object, na_value=None)
    return np.array([str(cell) if isinstance(cell, list | dict | bool) else cell for cell in cells], object)


def read_frame(frame: pd.DataFrame) -> Table:
    if any(frame.index.names) or isinstance(frame.index, pd.DatetimeIndex):
        frame = frame.rename_axis([name or "time" for name in frame.index.names]).reset_index(allow_duplicates=True)
    check_rows(*frame.shape)
    named = not isinstance(frame.columns, pd.RangeIndex)
    names = unique_names([str(name) if named else "" for name in frame.columns])
    columns = {name: _cells(frame.iloc[:, index]) for index, name in enumerate(names)}
    texts = (cell for cells in columns.values() for cell in cells[:100] if isinstance(cell, str))
    return Table(columns, named=named, decimal_marks=decimal_evidence(texts))


def _parse(data: bytes) -> Any:
    try:
        try:
            return json.loads(data)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise
            return [json.loads(line) for line in data.splitlines() if line.strip()]
    except (ValueError, RecursionError) as error:
        raise InputError(f"It is not valid JSON ({error}); fetch it again, or mend that place.") from None


def _record_lists(document: Any, path: str = "", depth: int = 0) -> dict[str, list[Any]]:
    if isinstance(document, list):
        return {path or "records": document} if any(isinstance(entry, dict) for entry in document) else {}
    if not isinstance(document, dict) or depth > 4:
        return {}
    if document.get("type") == "Feature":
        return {path or "records": [document]}
    found: dict[str, list[Any]] = {}
    for key, entry in document.items():
        found |= _record_lists(entry, f"{path}.{key}".lstrip("."), depth + 1)
    entries = list(document.values())
    if (
        not found
        and len(entries) > 1
        and all(isinstance(entry, list) and len(entry) == len(entries[0]) for entry in entries)
    ):
        return {path or "records": [dict(zip(document, row, strict=True)) for row in zip(*entries, strict=True)]}
    return found


def _point(feature: Any) -> dict[str, Any] | None:
    try:
        geometry = feature["geometry"]
        x, y = geometry["coordinates"][:2] if geometry else (None, None)
        if geometry and geometry["type"] != "Point":
            return None
        identity = {"id": feature["id"]} if "id" in feature else {}
        return {**identity, **(feature.get("properties") or {}), "geometry x": x, "geometry y": y}
    except (KeyError, TypeError, ValueError):
        return None


def _declared_crs(document: Any) -> str:
    try:
        name = str(document["crs"]["properties"]["name"])
    except (KeyError, TypeError):
        return LONLAT
    return LONLAT if "CRS84" in name else crs_name(name) or LONLAT


def _read_records(records: list[Any], document: Any) -> Table:
    features = any(isinstance(record, dict) and record.get("type") == "Feature" for record in records)
    rows = [row for row in (map(_point, records) if features else records) if isinstance(row, dict)]
    if not rows:
        raise InputError("It holds no points; give Point features, one for each station.")
    table = read_frame(pd.json_normalize(rows, max_level=4))
    if len(rows) < len(records):
        table.dropped["not a point" if features else "malformed row"] = len(records) - len(rows)
    if features:
        table.roles, table.crs = {"x": "geometry x", "y": "geometry y"}, _declared_crs(document)
    return table


def read_json(data: bytes) -> dict[str, Table]:
    """A table for each list of records in the document."""
    document = _parse(data)
    lists = _record_lists(document)
    if not lists:
        raise InputError("It holds no list of records; give an object for each station, or GeoJSON points.")
    if "features" in lists:
        lists = {"features": lists["features"]}
    return {name: _read_records(records, document) for name, records in lists.items()}
