"""Short lists of objects within a JSON record, such as a position in several datums, which become columns."""

from typing import Any

from ...observations.column_names import words_in

Record = dict[str, Any]

#: A longer list is a series, and would make too many columns.
_MOST_OBJECTS = 8
#: A field with one of these words in its name says what its object is about.
_LABEL_WORDS = {"name", "type", "kind", "datum", "crs", "srs", "system"}


def spread_object_lists(records: list[Record]) -> None:
    """Replace each short list of objects by an object of objects, keyed by their labels or else by 1, 2, 3."""
    lists_by_field: dict[str, list[list[Record]]] = {}
    for record in records:
        for field, entry in record.items():
            if _is_object_list(entry):
                lists_by_field.setdefault(field, []).append(entry)
    for field, lists in lists_by_field.items():
        if max(map(len, lists)) > _MOST_OBJECTS:
            continue
        label = _label_field(lists)
        for record in records:
            if _is_object_list(record.get(field)):
                record[field] = _keyed(record[field], label)
            elif record.get(field) == []:
                del record[field]


def _is_object_list(entry: Any) -> bool:
    return isinstance(entry, list) and bool(entry) and all(isinstance(inner, dict) for inner in entry)


def _label_field(lists: list[list[Record]]) -> str | None:
    """Return the field that tells the objects of each list apart, whatever their order.

    It is named like a label, or else has the same texts in every list.
    """
    fields = [field for field in lists[0][0] if _tells_apart(field, lists)]
    named = [field for field in fields if _LABEL_WORDS.intersection(words_in(field))]
    if named:
        return named[0]
    for field in fields:
        labels = {inner[field] for objects in lists for inner in objects}
        is_text = all(label[:1].isalpha() for label in labels)
        if is_text and len(labels) > 1 and all(len(objects) == len(labels) for objects in lists):
            return field
    return None


def _tells_apart(field: str, lists: list[list[Record]]) -> bool:
    """Tell whether the field holds one of a few texts in every object, and never the same twice in a list."""
    all_labels: set[Any] = set()
    for objects in lists:
        labels = [inner.get(field) for inner in objects]
        if not all(isinstance(label, str) and label for label in labels) or len(set(labels)) < len(labels):
            return False
        all_labels.update(labels)
    return len(all_labels) <= _MOST_OBJECTS


def _keyed(objects: list[Record], label: str | None) -> Record:
    if label is None:
        return {str(number): inner for number, inner in enumerate(objects, start=1)}
    return {inner[label]: {field: entry for field, entry in inner.items() if field != label} for inner in objects}
