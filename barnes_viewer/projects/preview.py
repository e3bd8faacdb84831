"""The import dialog's preview: as much of a file as can be read with the options chosen so far."""

import contextlib
import dataclasses
from dataclasses import dataclass, field

from ..analysis.methods.barnes import Barnes
from ..chart.compose import Composer, Scene
from ..model.errors import InputError
from ..model.file_errors import Ambiguous
from ..model.lazy_pandas import pd
from ..model.memo import Memo
from ..model.read_options import ReadOptions
from ..model.selection import Selection
from ..observations.reports import Reports, variable_name
from ..observations.wind_columns import WindColumn
from ..readers.files import FileContent, read_file
from ..readers.formats import read_table
from ..readers.formats.first_lines import first_lines
from ..readers.formats.points import X_COLUMN
from ..readers.reports import reports_of
from ..readers.table import Table
from ..state.store import DataStore
from ..state.viewport import Viewport
from .defaults import default_settings

_MOST_ROWS = 40
_MOST_COLUMNS = 200
_LONGEST_CELL = 60
#: Enough to get past a long preamble.
_MOST_LINES = 200
_LONGEST_LINE = 300
#: The preview's σ is the network's extent divided by this, since cross-validating one would take too long.
_SIGMAS_ACROSS_NETWORK = 40
_LAYERS = frozenset({"field", "stations", "coasts"})


@dataclass
class Preview:
    """What could be read of a file. If there is a `problem`, the later attributes keep their defaults."""

    #: The first lines as they are written, if the file is text.
    lines: list[str] = field(default_factory=list)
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
    #: Those of the last step that succeeded. They may explain the problem.
    warnings: list[str] = field(default_factory=list)


def _cell_text(cell: object) -> str:
    if pd.isna(cell):
        return ""
    if isinstance(cell, float):
        return f"{cell:.10g}"
    return str(cell)[:_LONGEST_CELL]


def _option_for(role: str) -> str:
    """Return the attribute of `ReadOptions` that names the column with this role."""
    return role if role in ("x", "y") else f"{role}_column"


def _copy_of(table: Table) -> Table:
    """Return a table that can be changed, as reading does, while this one stays as it is."""
    columns = {name: cells.copy() for name, cells in table.columns.items()}
    return dataclasses.replace(table.copy(), columns=columns)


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
        self._lines = Memo()
        self._tables = Memo(3)
        self._reports = Memo()

    def _table(self, path: str, checksum: str, options: ReadOptions) -> Table:
        # Only these options change a file's table.
        key = (
            checksum,
            options.sheet,
            options.decimal,
            options.encoding,
            options.skip_rows,
            options.month,
            options.missing,
            options.stations,
            options.time_column,
        )
        automatic_positions = dataclasses.replace(options, x=None, y=None, crs=None)
        table = self._tables.get(key, lambda: read_table(path, automatic_positions))
        if X_COLUMN in table.columns and options != automatic_positions:  # they overrule a file's own points
            return self._tables.get((key, options.x, options.y, options.crs), lambda: read_table(path, options))
        return table

    def _add_lines(self, preview: Preview, options: ReadOptions, file: FileContent) -> None:
        key = file.checksum, options.sheet, options.encoding
        with contextlib.suppress(InputError):  # reading the table meets the same error, and reports it
            lines = self._lines.get(key, lambda: first_lines(file.data, options, _MOST_LINES))
            preview.lines = [line[:_LONGEST_LINE].expandtabs() for line in lines]

    def _add_table(self, preview: Preview, read_options: ReadOptions) -> Table:
        """Fill in the first lines, the sheets, the columns and the first rows, and return the whole table."""
        path = read_options.paths[0]
        file = read_file(path)
        self._add_lines(preview, read_options, file)
        table = self._table(path, file.checksum, read_options)
        preview.warnings = list(table.warnings)
        preview.sheets = table.sheets
        preview.columns = list(table.columns)[:_MOST_COLUMNS]
        for row in range(min(len(table), _MOST_ROWS)):
            preview.rows.append([_cell_text(table.columns[name][row]) for name in preview.columns])
        return table

    def _add_reports(self, preview: Preview, read_options: ReadOptions, table: Table) -> Reports:
        """Fill in what the columns mean, and return the reports."""
        positions = table
        if read_options.stations:
            list_options = ReadOptions((), encoding=read_options.encoding)
            positions = self._table(read_options.stations, read_file(read_options.stations).checksum, list_options)
        preview.position_columns = list(positions.columns)
        key = read_options, table.checksum, positions.checksum
        reports = self._reports.get(key, lambda: reports_of(_copy_of(table), read_options.paths[0], read_options))
        preview.reports = reports
        preview.warnings = list(reports.warnings)
        preview.detected = {_option_for(role): column for role, column in reports.roles.items()}
        return reports

    def _fill(self, preview: Preview, read_options: ReadOptions, selection: Selection, viewport: Viewport) -> None:
        """Fill in the preview part by part, so that an error leaves the earlier parts."""
        table = self._add_table(preview, read_options)
        reports = self._add_reports(preview, read_options, table)
        store = DataStore()
        store.adopt(read_options, reports)
        data = store.data(read_options, selection)
        reports = preview.reports = data.reports
        variable = variable_name(reports, selection.value)
        description = data.stations.description
        preview.warnings = list(description.warnings)
        preview.levels = data.summary.levels
        preview.file_names_unit = variable in reports.wind_variables or bool(reports.variable(variable).unit)
        preview.detected |= {
            "value": variable,
            "unit": description.unit,
            "time": description.time,
            "level": description.level,
        }
        for part, column in reports.wind_columns._asdict().items():
            if isinstance(column, WindColumn):
                preview.detected[f"wind_{part}"] = column.name
        preview.scene = _scene(store, read_options, selection, viewport)
        with contextlib.suppress(InputError):  # a file need not have a wind
            about_wind = store.wind_stations(preview.scene.settings).description.warnings
            preview.warnings += [warning for warning in about_wind if warning not in preview.warnings]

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
