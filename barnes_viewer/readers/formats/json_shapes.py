"""The shapes in which JSON holds reports, and how each becomes a plain list with one record for each report."""

import itertools
import re
from typing import Any

from ...observations.column_names import words_in
from ...observations.sampling import thinned
from ..infer.names import IDENTIFIER, LATITUDE, LEVEL, LONGITUDE, POSITION, PRESSURE, TIME
from ..table import check_size
from .json_details import spread_object_lists

Record = dict[str, Any]

#: 2020-07-27T12:00, 202007271200, 27.07.2020, or Unix time. Shorter numbers are ids.
_TIME_KEY = re.compile(
    r"\d{4}[-/]\d\d[-/]\d\d.*|\d\d?[./]\d\d?[./]\d{4}.*|\d\d:\d\d(:\d\d)?|1\d{9}(\d{3})?"
    r"|(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d(T?\d\d){0,3}Z?"
)
#: 7001, LSZH or st-12, but not a word such as "stations".
_ID_KEY = re.compile(r".*\d.*|[A-Z]+")
#: WGS84, ED 50 or EPSG:4326.
_DATUM_NAME = re.compile(r"[A-Za-z]+[ :_-]?\d+")
#: A list under one of these names holds a station's reports, whatever their keys are.
_REPORT_LISTS = {"observations", "obs", "measurements", "readings", "reports", "data", "values", "series"}
_MOST_RECORDS_JUDGED = 200
_MAX_DEPTH = 4
#: A quality flag is a whole number from 0 to this.
_LARGEST_FLAG = 9


def _is_number(entry: Any) -> bool:
    return isinstance(entry, int | float) and not isinstance(entry, bool)


def _is_record_list(entry: Any) -> bool:
    return isinstance(entry, list) and bool(entry) and all(isinstance(record, dict) for record in entry)


def _has_time_keys(document: Record) -> bool:
    return bool(document) and all(map(_TIME_KEY.fullmatch, itertools.islice(document, _MOST_RECORDS_JUDGED)))


def _has_id_keys(document: Record) -> bool:
    return bool(document) and all(map(_ID_KEY.fullmatch, itertools.islice(document, _MOST_RECORDS_JUDGED)))


def _are_alike(records: list[Record]) -> bool:
    """Tell whether most records share a key with the fullest, as stations do and a document's sections do not."""
    fullest = max(records, key=len)
    sharing = [record for record in records if not fullest.keys().isdisjoint(record)]
    return len(sharing) > len(records) / 2


def _names_position(keys: Any) -> bool:
    return bool(LATITUDE.best_match(keys) and LONGITUDE.best_match(keys))


def tabular_records(document: Any) -> list[Record | None]:
    """Return the records of a table that is written as rows under a header, or as pandas writes its columns.

    A row that does not fit the header is None.
    """
    header = rows = None
    if isinstance(document, list) and document:
        header = document[0]
        rows = document[1:]
    elif isinstance(document, dict):
        header = next((document[key] for key in ("columns", "columnNames", "fields") if key in document), None)
        rows = document.get("data") or document.get("rows")
    has_header = isinstance(header, list) and all(isinstance(name, str) for name in header)
    if header and has_header and isinstance(rows, list) and all(isinstance(row, list) for row in rows):
        return [dict(zip(header, row, strict=True)) if len(row) == len(header) else None for row in rows]

    is_by_column = isinstance(document, dict) and all(isinstance(column, dict) for column in document.values())
    if not is_by_column or len(document) > _MOST_RECORDS_JUDGED or not _names_position(document):
        return []
    row_keys = dict.fromkeys(key for column in document.values() for key in column)
    return [_with_key("id", key, {name: column.get(key) for name, column in document.items()}) for key in row_keys]


def _with_key(name: str, key: str, record: Record) -> Record:
    """Return the record with the key that it stood under. A field of its own with that name comes first."""
    return {**record, "key": key} if name in record else {name: key, **record}


def keyed_records(document: Record, depth: int = 0) -> list[Record]:
    """Return the records of an object that is keyed by station or by time, each with its key, or else none."""
    entries = {key: entry for key, entry in document.items() if entry not in (None, [], {})}
    if not entries or depth > _MAX_DEPTH:
        return []
    sample = list(itertools.islice(entries.values(), _MOST_RECORDS_JUDGED))
    by_time = _has_time_keys(entries)
    name = "time" if by_time else "id"
    has_plain_keys = by_time or _has_id_keys(entries)
    if all(isinstance(entry, dict) for entry in entries.values()):
        # Keys such as "Zurich" are told from a document's sections only by what stands under them.
        is_keyed = has_plain_keys or (len(sample) > 1 and _are_alike(sample) and _has_own_numbers(sample))
        groups = {key: _inner_records(entry, by_time, depth) for key, entry in entries.items()} if is_keyed else {}
    elif all(map(_is_record_list, entries.values())):
        is_keyed = by_time or (has_plain_keys and len(sample) > 1 and not _are_whole_networks(sample))
        groups = entries if is_keyed else {}
    elif has_plain_keys and all(map(_is_number, entries.values())):
        groups = {key: [{"value": entry}] for key, entry in entries.items()}
    else:
        return []
    return [_with_key(name, key, record) for key, records in groups.items() for record in records]


def _has_own_numbers(records: list[Record]) -> bool:
    """Tell whether the records look like stations: with a position, with several numbers, or keyed by time."""
    fullest = max(records, key=len)
    holds_lists = any(map(_is_record_list, fullest.values()))
    has_numbers = any(map(_is_number, fullest.values())) and not holds_lists
    return _names_position(fullest) or _has_time_keys(fullest) or has_numbers


def _are_whole_networks(lists: list[list[Record]]) -> bool:
    """Tell whether each list holds several stations, as "day1" and "day2" would, and not one station's reports."""
    for records in lists:
        latitude = LATITUDE.best_match(records[0])
        if latitude and len({str(record.get(latitude)) for record in records}) > 1:
            return not any(map(LEVEL.matches, records[0])) and not any(map(TIME.matches, records[0]))
    return False


def _inner_records(entry: Record, is_under_time: bool, depth: int) -> list[Record]:
    """Return the records under one key: stations under a time, times under a station, or else the entry itself."""
    if _has_time_keys(entry):
        return keyed_records(entry, depth + 1) or [entry]
    holds_records = all(isinstance(inner, dict) for inner in entry.values())
    has_many_ids = len(entry) > 1 and _has_id_keys(entry) and not _names_position(entry)
    if is_under_time and (holds_records or has_many_ids):
        return keyed_records(entry, depth + 1) or [entry]
    return [entry]


def _flattened(record: Record, prefix: str = "", depth: int = 0) -> Record:
    """Return a record with the fields of its nested objects under names such as "wind.speed"."""
    flat = {}
    for key, entry in record.items():
        if not isinstance(entry, dict) or depth >= _MAX_DEPTH:
            flat[prefix + key] = entry
        elif _has_time_keys(entry):
            flat[prefix + key] = keyed_records(entry) or entry
        else:
            flat |= _flattened(entry, f"{prefix}{key}.", depth + 1)
    return flat


def _last_part(name: str) -> str:
    return name.rpartition(".")[2]


def _is_geodetic_datum(key: str, entry: Any) -> bool:
    """Tell whether a field "datum" holds a name such as WGS84, and not a date as in German."""
    return key.lower() == "datum" and isinstance(entry, str) and bool(_DATUM_NAME.fullmatch(entry))


def _holds_reports(name: str, records: list[Record]) -> bool:
    """Tell whether a nested list holds reports, and not the details of one report, such as its layers of cloud."""
    keys = [key for key, entry in records[0].items() if not _is_geodetic_datum(key, entry)]
    is_placed = any(TIME.matches(key) or LEVEL.matches(key) or PRESSURE.matches_exactly(key) for key in keys)
    return is_placed or "value" in keys or _last_part(name).lower() in _REPORT_LISTS


def _report_list(records: list[Record]) -> str | None:
    """Return the field under which the records hold their reports. Of several, it is the one with the most."""
    counts: dict[str, int] = {}
    for record in records:
        for name, entry in record.items():
            if _is_record_list(entry) and _holds_reports(name, entry):
                counts[name] = counts.get(name, 0) + len(entry)
    return max(counts, key=lambda name: counts[name], default=None)


def _time_list(records: list[Record]) -> str | None:
    """Return the field that lists a station's times, beside which its other lists hold the values."""
    names = (name for record in records for name, entry in record.items() if isinstance(entry, list) and entry)
    return next((name for name in names if TIME.matches(_last_part(name))), None)


def _joined(station: Record, report: Record) -> Record:
    """Return a report with its station's fields. Where both have a field, the report's counts, but for an id."""
    joined = {**station, **report}
    for name in station.keys() & report.keys():
        if IDENTIFIER.matches(name):
            joined[name] = station[name]
            joined[f"report.{name}"] = report[name]
    return joined


def _listed_reports(record: Record, name: str) -> list[Record]:
    station = {key: entry for key, entry in record.items() if key != name}
    if not _is_record_list(record.get(name)):
        return [station]
    return [_joined(station, _flattened(report)) for report in record[name]]


def _parallel_reports(record: Record, time_name: str) -> list[Record]:
    times = record.get(time_name)
    if not isinstance(times, list) or not times:
        return [{name: entry for name, entry in record.items() if name != time_name}]
    group = time_name.removesuffix(_last_part(time_name))
    lists = {
        name: entry
        for name, entry in record.items()
        if name.startswith(group) and isinstance(entry, list) and len(entry) == len(times) and not _is_position(name)
    }
    station = {name: entry for name, entry in record.items() if name not in lists}
    names = [name.removeprefix(group) for name in lists]
    return [_joined(station, dict(zip(names, row, strict=True))) for row in zip(*lists.values(), strict=True)]


def with_shared_times(records: list[Any], document: Any) -> list[Any]:
    """Give the document's list of times to each record that has a list of values for them, and no time of its own."""
    sections = document.items() if isinstance(document, dict) else ()
    lists = (entry for name, entry in sections if isinstance(entry, list) and TIME.matches(name.removesuffix("s")))
    times = next(lists, None)
    if not times or not all(isinstance(time, str | int) for time in times):
        return records

    def lacks_times(record: Any) -> bool:
        fields = _flattened(record) if isinstance(record, dict) else {}
        lengths = [len(entry) for name, entry in fields.items() if isinstance(entry, list) and not _is_position(name)]
        return len(times) in lengths and not any(map(TIME.matches, fields))

    return [{"time": times, **record} if lacks_times(record) else record for record in records]


def _is_position(name: str) -> bool:
    return POSITION.matches(name) or LATITUDE.matches(name) or LONGITUDE.matches(name)


def _is_angle(name: str, lists: list[list[Any]]) -> bool:
    """Tell whether a field holds [degrees, minutes], or [degrees, minutes, seconds]."""
    names_one_angle = LATITUDE.matches(name) != LONGITUDE.matches(name)
    return names_one_angle and all(len(parts) in (2, 3) and all(map(_is_number, parts)) for parts in lists)


def _is_flagged(name: str, lists: list[list[Any]]) -> bool:
    """Tell whether a field holds [value, quality flag]."""
    if _is_position(name) or "range" in words_in(name) or any(len(pair) != 2 for pair in lists):
        return False
    return all(flag is None or (isinstance(flag, int) and 0 <= flag <= _LARGEST_FLAG) for _, flag in lists)


def _unpack_short_lists(records: list[Record], notes: list[str]) -> None:
    """Replace [degrees, minutes] by an angle, and [value, flag] by two fields."""
    lists: dict[str, list[list[Any]]] = {}
    for record in records:
        for name, entry in record.items():
            if isinstance(entry, list) and entry:
                lists.setdefault(name, []).append(entry)
    angles = [name for name, entries in lists.items() if _is_angle(name, entries)]
    flagged = [name for name, entries in lists.items() if _is_flagged(name, entries)]
    for record in records:
        for name in angles:
            if isinstance(record.get(name), list):
                record[name] = " ".join(str(part) for part in record[name])  # as in a cell of text
        for name in flagged:
            if isinstance(record.get(name), list) and record[name]:
                record[name], record[f"{name} flag"] = record[name]
    if flagged:
        notes.append(f"Pairs such as those in {flagged[0]} were read as a value and its quality flag.")


def flat_records(records: list[Record], notes: list[str]) -> list[Record]:
    """Return one record for each report, and add to `notes` how lists within the records were understood."""
    sample = [_flattened(record) for record in thinned(records, _MOST_RECORDS_JUDGED)]
    if not any(isinstance(entry, list) for record in sample for entry in record.values()):
        return records
    records = [_flattened(record) for record in records]
    for _ in range(_MAX_DEPTH):  # a station may list its sensors, and each of those its readings
        sample = thinned(records, _MOST_RECORDS_JUDGED)
        if name := _report_list(sample):
            records = [report for record in records for report in _listed_reports(record, name)]
        elif name := _time_list(sample):
            records = [report for record in records for report in _parallel_reports(record, name)]
        else:
            break
        check_size(len(records))
    spread_object_lists(records)
    _unpack_short_lists(records, notes)
    return records
