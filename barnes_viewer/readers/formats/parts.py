"""Choosing one of the tables in a file: a workbook's sheet, an archive's member, or a list in a JSON document."""

import shlex
from collections.abc import Callable

from ...model.errors import InputError
from ...model.file_errors import Ambiguous, listing
from ..infer.names import IDENTIFIER
from ..infer.position_columns import has_positions
from ..table import Table

#: With more parts than this, the user is asked at once, since reading them all would take long.
_MOST_PARTS_TRIED = 20
#: So many ids are enough to tell whether two parts are about the same stations.
_MOST_IDS = 2000


def choose_part(names: list[str], read: Callable[[str], Table], wanted: str | None, kind: str) -> Table:
    """Read the part that the user wants, or else the only one that holds stations.

    `read` takes a part's name. `kind` is the word for a part in messages, such as "sheet".
    """
    if wanted is not None and wanted in names:
        table = read(wanted)
    elif wanted is not None or not names:
        raise InputError(f"It has no {kind} {wanted or 'with data'!r}; choose among: {listing(names) or 'none'}.")
    elif len(names) == 1:
        table = read(names[0])
    else:
        table = _only_part_with_stations(names, read, kind)
    if len(names) > 1:
        table.sheets = tuple(names)
    return table


def _readable_parts(names: list[str], read: Callable[[str], Table]) -> dict[str, Table]:
    """Return the parts that can be read, or raise the first one's error if none can."""
    tables = {}
    errors = []
    for name in names:
        try:
            tables[name] = read(name)
        except InputError as error:
            errors.append(error)
    if not tables:
        raise errors[0]
    return tables


def _several_parts(names: list[str], kind: str) -> Ambiguous:
    message = f"It has more than one {kind} ({listing(names)}); choose with --sheet."
    return Ambiguous(message, option="sheet", choices=tuple(names))


def _only_part_with_stations(names: list[str], read: Callable[[str], Table], kind: str) -> Table:
    if len(names) > _MOST_PARTS_TRIED:
        raise _several_parts(names, kind)
    tables = _readable_parts(names, read)
    with_positions = [name for name, table in tables.items() if has_positions(table)]
    usable = with_positions or list(tables)
    if len(usable) > 1:
        raise _several_parts(usable, kind)
    table = tables[usable[0]]
    note = f"Of {len(names)} {kind}s, only {usable[0]!r} holds stations."
    if reports := next((name for name, other in tables.items() if _reports_from(other, table)), None):
        note += f" To map the values in {reports!r}, give --sheet {shlex.quote(reports)}, and this file as --stations."
    table.notes.append(note)
    return table


def _ids(table: Table) -> set[str]:
    return {str(cell) for name in table.columns if IDENTIFIER.matches(name) for cell in table.peek(name)[:_MOST_IDS]}


def _reports_from(other: Table, stations: Table) -> bool:
    """Tell whether another part has rows for several of the stations."""
    return other is not stations and len(_ids(other) & _ids(stations)) > 1
