"""As much of a file as can be read with the choices so far, for the import dialog."""

import copy
import dataclasses
from dataclasses import dataclass, field

import pandas as pd

from ..analysis.methods.barnes import Barnes
from ..chart.compose import Composer, Scene
from ..model.errors import InputError
from ..model.file_errors import Ambiguous
from ..model.read_options import ReadOptions
from ..model.selection import Selection
from ..observations.reports import Reports, variable_name
from ..readers.files import read_file
from ..readers.formats import read_table
from ..readers.reports import reports_of
from ..readers.table import Table
from ..state.memo import Memo
from ..state.settings import Viewport
from ..state.store import DataStore
from .defaults import opening_settings

_ROWS, _COLUMNS = 40, 200


@dataclass
class Preview:
    sheets: tuple[str, ...] = ()
    columns: list[str] = field(default_factory=list)
    #: Those of the station list, if there is one.
    position_columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    reports: Reports | None = None
    levels: list[float] = field(default_factory=list)
    #: What was found for the fields of `ReadOptions` and `Selection`.
    found: dict[str, str] = field(default_factory=dict)
    file_names_unit: bool = False
    scene: Scene | None = None
    problem: InputError | None = None


def _cell_text(cell: object) -> str:
    return "" if pd.isna(cell) else f"{cell:.10g}" if isinstance(cell, float) else str(cell)[:60]


class Previewer:
    """Shows the first of the files. Only one thread at a time may call."""

    def __init__(self) -> None:
        self._tables, self._reports = Memo(3), Memo()

    def _table(self, path: str, *how: str | None) -> Table:
        return self._tables.get((read_file(path).checksum, how), lambda: read_table(path, *how))

    def _fill(self, preview: Preview, read_options: ReadOptions, selection: Selection, viewport: Viewport) -> None:
        table = self._table(read_options.paths[0], read_options.sheet, read_options.decimal, read_options.encoding)
        preview.sheets, preview.columns = table.sheets, list(table.columns)[:_COLUMNS]
        preview.rows = [
            [_cell_text(table.columns[name][row]) for name in preview.columns] for row in range(min(len(table), _ROWS))
        ]
        positions = (
            self._table(read_options.stations, None, None, read_options.encoding) if read_options.stations else table
        )
        preview.position_columns = list(positions.columns)
        fresh = dataclasses.replace(table, notes=copy.copy(table.notes))
        key = read_options, table.checksum, positions.checksum
        reports = preview.reports = self._reports.get(
            key, lambda: reports_of(fresh, read_options.paths[0], read_options)
        )
        preview.found = {role if role in "xy" else f"{role}_column": column for role, column in reports.roles.items()}
        store = DataStore()
        store.adopt(read_options, reports)
        data, value = store.data(read_options, selection), variable_name(reports, selection.value)
        about = data.stations.description
        preview.levels, preview.file_names_unit = data.summary.levels, bool(reports.variable(value).unit)
        preview.found |= {"value": value, "unit": about.unit, "time": about.time, "level": about.level}
        settings = opening_settings(store, read_options, selection, Barnes(data.summary.extent / 40))
        scene = Composer(store).compose(
            dataclasses.replace(settings, layers=frozenset({"field", "stations", "coasts"})), viewport
        )
        preview.scene = dataclasses.replace(scene, subtitle=f"{len(data.stations):,} stations")

    def preview(self, read_options: ReadOptions, selection: Selection, viewport: Viewport) -> Preview:
        preview = Preview()
        try:
            self._fill(preview, read_options, selection, viewport)
        except InputError as error:
            preview.problem = error
            if isinstance(error, Ambiguous) and error.option == "sheet":
                preview.sheets = error.choices
        return preview
