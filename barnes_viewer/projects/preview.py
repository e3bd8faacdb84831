"""The import dialog's preview: as much of a file as can be read with the options chosen so far."""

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
from ..state.store import DataStore
from ..state.viewport import Viewport
from .defaults import default_settings

_MOST_ROWS = 40
_MOST_COLUMNS = 200
_LONGEST_CELL = 60
#: The preview's σ is the network's extent divided by this, since cross-validating one would take too long.
_SIGMAS_ACROSS_NETWORK = 40
_LAYERS = frozenset({"field", "stations", "coasts"})


@dataclass
class Preview:
    """What could be read of a file. If there is a `problem`, the later attributes keep their defaults."""

    sheets: tuple[str, ...] = ()
    columns: list[str] = field(default_factory=list)
    #: The columns of the station list if there is one, and else those of the file.
    position_columns: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    reports: Reports | None = None
    levels: list[float] = field(default_factory=list)
    #: What was detected for the attributes of `ReadOptions` and `Selection`.
    detected: dict[str, str] = field(default_factory=dict)
    file_names_unit: bool = False
    scene: Scene | None = None
    problem: InputError | None = None


def _cell_text(cell: object) -> str:
    if pd.isna(cell):
        return ""
    if isinstance(cell, float):
        return f"{cell:.10g}"
    return str(cell)[:_LONGEST_CELL]


def _option_for(role: str) -> str:
    """Return the attribute of `ReadOptions` that names the column with this role."""
    return role if role in ("x", "y") else f"{role}_column"


def _scene(store: DataStore, read_options: ReadOptions, selection: Selection, viewport: Viewport) -> Scene:
    """Return a quick, plain map of the selected stations."""
    data = store.data(read_options, selection)
    method = Barnes(data.summary.extent / _SIGMAS_ACROSS_NETWORK)
    settings = default_settings(store, read_options, selection, method)
    scene = Composer(store).compose(dataclasses.replace(settings, layers=_LAYERS), viewport)
    return dataclasses.replace(scene, subtitle=f"{len(data.stations):,} stations")


class Previewer:
    """Previews the first of some files, and caches what it has read. Only one thread at a time may call."""

    def __init__(self) -> None:
        self._tables = Memo(3)
        self._reports = Memo()

    def _table(self, path: str, options: ReadOptions) -> Table:
        # Only these options change a file's table.
        key = (
            read_file(path).checksum,
            options.sheet,
            options.decimal,
            options.encoding,
            options.skip_rows,
            options.month,
        )
        return self._tables.get(key, lambda: read_table(path, options))

    def _add_table(self, preview: Preview, read_options: ReadOptions) -> Table:
        """Fill in the sheets, the columns and the first rows, and return the whole table."""
        table = self._table(read_options.paths[0], read_options)
        preview.sheets = table.sheets
        preview.columns = list(table.columns)[:_MOST_COLUMNS]
        for row in range(min(len(table), _MOST_ROWS)):
            preview.rows.append([_cell_text(table.columns[name][row]) for name in preview.columns])
        return table

    def _add_reports(self, preview: Preview, read_options: ReadOptions, table: Table) -> Reports:
        """Fill in what the columns mean, and return the reports."""
        positions = table
        if read_options.stations:
            positions = self._table(read_options.stations, ReadOptions((), encoding=read_options.encoding))
        preview.position_columns = list(positions.columns)
        # Reading adds to a table's notes, and the cached table must stay as it is.
        table = dataclasses.replace(table, notes=copy.copy(table.notes), warnings=copy.copy(table.warnings))
        key = read_options, table.checksum, positions.checksum
        reports = self._reports.get(key, lambda: reports_of(table, read_options.paths[0], read_options))
        preview.reports = reports
        preview.detected = {_option_for(role): column for role, column in reports.roles.items()}
        return reports

    def _fill(self, preview: Preview, read_options: ReadOptions, selection: Selection, viewport: Viewport) -> None:
        """Fill in the preview part by part, so that an error leaves the earlier parts."""
        table = self._add_table(preview, read_options)
        reports = self._add_reports(preview, read_options, table)
        store = DataStore()
        store.adopt(read_options, reports)
        data = store.data(read_options, selection)
        variable = variable_name(reports, selection.value)
        description = data.stations.description
        preview.levels = data.summary.levels
        preview.file_names_unit = bool(reports.variable(variable).unit)
        preview.detected |= {
            "value": variable,
            "unit": description.unit,
            "time": description.time,
            "level": description.level,
        }
        preview.scene = _scene(store, read_options, selection, viewport)

    def preview(self, read_options: ReadOptions, selection: Selection, viewport: Viewport) -> Preview:
        """Return as much as can be read. An InputError is not raised, but becomes the preview's `problem`."""
        preview = Preview()
        try:
            self._fill(preview, read_options, selection, viewport)
        except InputError as error:
            preview.problem = error
            if isinstance(error, Ambiguous) and error.option == "sheet":
                preview.sheets = error.choices
        return preview
