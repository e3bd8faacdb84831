"""The data that settings refer to, read once."""

import contextlib
import dataclasses
import os

from ..analysis.guess import in_likely_unit
from ..analysis.height_rules import never_corrected_because
from ..analysis.heights import Heights
from ..analysis.method import Method
from ..analysis.task import Task
from ..geo.region import Region
from ..model.errors import InputError
from ..model.file_errors import naming_file
from ..model.first_guess import FirstGuess
from ..model.guess_source import GuessSource
from ..model.memo import Memo
from ..model.quantities import quantity_named
from ..model.read_options import ReadOptions
from ..model.selection import ALL, Selection, VariableSelection
from ..model.stations import Stations
from ..model.style_book import style_book
from ..model.terrain import Terrain
from ..model.units import convert_unit
from ..model.wind import WindStations, components_of
from ..observations.reports import Reports
from ..observations.schedule import schedule_of
from ..observations.select import series_of, stations_at, wind_at, wind_series
from ..observations.series import Series
from ..observations.station_names import StationIndex
from ..observations.station_reports import PlotSeries, StationReports
from ..readers.files import FileContent, read_file
from ..readers.first_guess import decode_first_guess
from ..readers.listed_names import listed_names
from ..readers.reports import read_reports
from ..readers.terrain import decode_terrain
from .customary_unit import in_customary_unit
from .dataset import Dataset, summarise
from .settings import MOST_FIELDS, Settings

#: An analysis by kriging keeps five results, and a chart may hold several fields and the components of a wind.
_KEPT_FITS_AND_SOLVES = 50


def _read_terrain(path: str) -> tuple[Terrain, str]:
    """Return a file's terrain and its checksum. The bytes may be many, and are not kept."""
    file = read_file(path)
    with naming_file(path):
        return decode_terrain(file.data, os.path.basename(path)), file.checksum


class DataStore:
    """Holds each file as it was when first read, so that the map, its exports and their checksums agree.

    All that is worked out from a file is keyed by that content. Any thread may call.
    """

    def __init__(self) -> None:
        self._reports = Memo(3)
        self._series = Memo(10)
        self._customary_series = Memo(10)
        self._summaries = Memo(10)
        self._datasets_before_exclusion = Memo(16)
        self._datasets = Memo(16)
        self._datasets_of_fields = Memo(MOST_FIELDS)
        self._plot_series = Memo(3)
        self._station_reports = Memo(4)
        self._station_indices = Memo()
        self._guess_files = Memo(4)
        self._guesses = Memo(4)
        self._fitted_guesses = Memo(4)
        self._wind_series = Memo(2)
        self._winds = Memo(8)
        self._wind_components = Memo(2)
        self._terrain_files = Memo(4)
        self._fitted_tasks = Memo(16)
        self._loop_methods = Memo(8)
        self._fits_and_solves = Memo(_KEPT_FITS_AND_SOLVES)

    def copy(self) -> "DataStore":
        """Return a store that holds the same, and in which files can be read again while this one stays as it is."""
        other = DataStore()
        vars(other).update({name: memo.copy() for name, memo in vars(self).items()})
        return other

    def _read(self, read_options: ReadOptions) -> Reports:
        return read_reports(read_options)

    def reports(self, read_options: ReadOptions) -> Reports:
        """Return the reports of some files, which are read only the first time."""
        return self._reports.get(read_options, lambda: self._read(read_options))

    def read_again(self, read_options: ReadOptions) -> None:
        """Read the files again if they have changed on disk."""
        if self._reports.holds(read_options):
            known = self.reports(read_options).checksums
            if all(read_file(path).checksum == checksum for path, checksum in known.items()):
                return
        self.adopt(read_options, self._read(read_options))

    def adopt(self, read_options: ReadOptions, reports: Reports) -> None:
        """Keep reports that were read elsewhere."""
        self._reports.put(read_options, reports)

    def _series_of(self, reports: Reports, selection: Selection, customary: bool) -> Series:
        variable = dataclasses.replace(selection.variable, change=None)  # `stations_at` takes the change
        with naming_file(reports.name):
            series = self._series.get((reports, variable), lambda: series_of(reports, variable))
        if not customary:
            return series
        book = style_book()
        return self._customary_series.get((series, book), lambda: in_customary_unit(series, variable, book))

    def _select(self, series: Series, selection: Selection) -> Dataset:
        """Return the dataset for a selection that excludes no station."""
        with naming_file(series.reports.name):
            stations = stations_at(series, selection)
            summarised = selection
            if len(schedule_of(series.reports).times) > 1:
                # σ in time and filling only average the reports, so they leave the range as it is.
                summarised = dataclasses.replace(selection, sigma_time=None, fill=None)
            # One summary serves all times, so that the colours hold still through a loop.
            key = series, selection.change, selection.window, selection.time == ALL
            summary = self._summaries.get(key, lambda: summarise(series, summarised, self._fits_and_solves))
            return Dataset(summary, stations)

    def data(self, read_options: ReadOptions, selection: Selection, customary: bool = False) -> Dataset:
        """Return the selected stations of some files. With `customary`, they are in the unit of their style."""
        series = self._series_of(self.reports(read_options), selection, customary)
        unfiltered = dataclasses.replace(selection, exclude=())
        data = self._datasets_before_exclusion.get((series, unfiltered), lambda: self._select(series, unfiltered))
        return self._datasets.get(
            (data, selection.exclude), lambda: dataclasses.replace(data, exclude=selection.exclude)
        )

    def data_for(self, settings: Settings) -> Dataset:
        """Return the data of the active field."""
        field = settings.field
        customary = field.style.customary
        # A frame asks many times, and building a selection takes longer than this look-up.
        book = style_book() if customary else None
        key = self.reports(settings.read_options), field.variable, settings.time_selection, settings.exclude, book
        return self._datasets_of_fields.get(
            key, lambda: self.data(settings.read_options, settings.selection, customary)
        )

    def station_reports(self, settings: Settings) -> StationReports | None:
        """Return each station's own weather at the active field's time and level, or None if there is none."""
        if ALL in (settings.time_selection.time, settings.field.variable.level):
            return None
        reports = self.reports(settings.read_options)
        shown = self.data_for(settings).all_stations.description
        theta = settings.field.variable.theta
        level = shown.level_value if theta is None else None
        window = settings.time_selection.window

        def collect() -> StationReports | None:
            series = self._plot_series.get((reports, level, theta), lambda: PlotSeries(reports, level, theta))
            wind = None
            with contextlib.suppress(InputError):
                wind = self.wind(settings.with_selection(fill=None, sigma_time=None, exclude=(), repeated="keep"))
            return series.at(shown.moment, window, wind)

        return self._station_reports.get((reports, level, theta, shown.moment, window), collect)

    def station_index(self, read_options: ReadOptions) -> StationIndex:
        """Return the ids and names of all stations in some files."""
        reports = self.reports(read_options)
        return self._station_indices.get(reports, lambda: StationIndex(reports, listed_names(read_options)))

    def _guess_file(self, source: GuessSource) -> FileContent:
        return self._guess_files.get(source.path, lambda: read_file(source.path))

    def _decode_guess(self, file: FileContent, source: GuessSource, stations: Stations) -> FirstGuess:
        time = stations.description.moment
        level = stations.description.level_value

        def decode() -> FirstGuess:
            with naming_file(source.path):
                return decode_first_guess(file.data, source.variable, source.sampling, time, level)

        return self._guesses.get((file.checksum, source.variable, source.sampling, time, level), decode)

    def guess(self, source: GuessSource, stations: Stations) -> FirstGuess:
        """Return the first guess for the time and level of some stations."""
        guess = self._decode_guess(self._guess_file(source), source, stations)
        if stations.description.unit:
            return guess
        return self._fitted_guesses.get((guess, stations), lambda: in_likely_unit(guess, stations))

    def _in_unit_of_file(self, guess: FirstGuess, series: Series) -> FirstGuess:
        """Return a first guess that names no unit, taken to be in the reports' own, as the chart converts those."""
        if not series.converted_from:
            return guess

        def convert() -> FirstGuess:
            is_difference = quantity_named(series.quantity).is_difference
            values = convert_unit(guess.values, series.converted_from, series.unit, is_difference)
            return dataclasses.replace(guess, values=values)

        return self._fitted_guesses.get((guess, series), convert)

    def read_guess_again(self, source: GuessSource, stations: Stations) -> None:
        """Read the first guess's file again. If it cannot be used, raise InputError and keep the old one."""
        file = read_file(source.path)
        self._decode_guess(file, source, stations)
        self._guess_files.put(source.path, file)

    def terrain_file(self, path: str) -> tuple[Terrain, str]:
        """Return the terrain in a file, and the file's checksum. It is read only the first time."""
        return self._terrain_files.get(path, lambda: _read_terrain(path))

    def read_terrain_again(self, path: str) -> None:
        """Read a terrain's file again. If it cannot be used, raise InputError and keep the old one."""
        self._terrain_files.put(path, _read_terrain(path))

    def heights(self, settings: Settings) -> Heights | None:
        """Return the active field's correction for height, or None if it is off. Deciding may take a while."""
        chosen = settings.field.heights
        if chosen.mode == "off":
            return None
        data = self.data_for(settings)
        if never_corrected_because(data.all_stations):
            return None
        if chosen.mode == "auto" and not data.summary.height_trial.helps:
            return None
        terrain = None
        if chosen.terrain:
            terrain, _ = self.terrain_file(chosen.terrain)
        return Heights(terrain, chosen.lapse_rate)

    def checksums(self, settings: Settings) -> dict[str, str]:
        """Return, by path, the SHA-256 of the bytes that the map is made from."""
        checksums = dict(self.reports(settings.read_options).checksums)
        for field in settings.fields:
            if field.guess:
                checksums[field.guess.path] = self._guess_file(field.guess).checksum
            if field.heights.terrain:
                _, checksums[field.heights.terrain] = self.terrain_file(field.heights.terrain)
        return checksums

    def _task_on(self, stations: Stations, settings: Settings) -> Task:
        """Return the active field's task for some stations, with its method as the settings have it."""
        field = settings.field
        guess = self.guess(field.guess, stations) if field.guess else None
        if guess and not guess.unit:
            guess = self._in_unit_of_file(guess, self.data_for(settings).summary.series)
        fit_region = Region(*settings.fit_region) if settings.fit_region else None
        network = self.data_for(settings).summary.network
        heights = self.heights(settings)
        return Task(stations, field.method, field.geometry, guess, network, fit_region, self._fits_and_solves, heights)

    def _method_of_loop(self, settings: Settings) -> Method:
        """Return the method fitted to one time that stands for all."""
        summary = self.data_for(settings).summary
        field = settings.field

        def fit() -> Method:
            return self._task_on(summary.typical_stations(settings.exclude), settings).fitted().method

        key = summary, settings.exclude, field.method, field.geometry, field.guess, field.heights
        return self._loop_methods.get(key, fit)

    def task(self, settings: Settings, in_loop: bool = False) -> Task:
        """Return all that is needed to analyse the active field. Fitting its method may take a while.

        The method is fitted to the time on show. With `in_loop`, one fit serves all times.
        """
        task = self._task_on(self.data_for(settings).stations, settings)
        if task.method.is_fitted:
            return task.suited()
        if in_loop:
            return dataclasses.replace(task, method=self._method_of_loop(settings)).suited()
        return self._fitted_tasks.get(task, task.fitted).suited()

    def has_wind(self, settings: Settings) -> bool:
        """Tell whether the files have columns of wind. No column is parsed for it."""
        return self.reports(settings.read_options).wind_columns.has_wind

    def wind_stations(self, settings: Settings) -> WindStations:
        """Return the wind at the chart's time and the active field's level, without the excluded stations."""
        reports = self.reports(settings.read_options)
        shown = self.data_for(settings).all_stations.description
        chosen = settings.field.variable
        level = shown.level_value if chosen.level is None and chosen.theta is None else chosen.level
        variable = VariableSelection(level=level, theta=chosen.theta, repeated=chosen.repeated)
        times = settings.time_selection
        if times.time is None and shown.moment is not None:
            times = dataclasses.replace(times, time=str(shown.moment))
        selection = Selection(**vars(variable), **vars(times), exclude=settings.exclude)

        def select() -> WindStations:
            with naming_file(reports.name):
                series = self._wind_series.get((reports, variable), lambda: wind_series(reports, variable))
                return wind_at(series, selection)

        return self._winds.get((reports, selection), select)

    def wind(self, settings: Settings) -> tuple[Stations, Stations]:
        """Return the eastward and northward components of `wind_stations`, in m/s. Raise InputError if it has none."""
        wind = self.wind_stations(settings)
        return self._wind_components.get(wind, lambda: components_of(wind))

    def wind_warnings(self, settings: Settings) -> tuple[str, ...]:
        """Return the doubts about the wind that a chart draws as symbols, or why it has none although it should."""
        if settings.wind == "off" and "plots" not in settings.layers:
            return ()
        try:
            return self.wind_stations(settings).description.warnings
        except InputError as error:
            reason = str(error).removeprefix(f"{self.reports(settings.read_options).name}: ")
            return () if settings.wind == "off" else (f"No wind is drawn. {reason}",)

    def _wind_method_of_loop(self, settings: Settings, task: Task) -> Method:
        """Return the method fitted to the wind of the time that stands for all, or to `task` if that has too little."""
        summary = self.data_for(settings).summary

        def fit() -> Method:
            typical_time = summary.typical_stations(settings.exclude).description.moment
            if typical_time is not None:
                with contextlib.suppress(InputError):
                    return self.wind_task(settings.with_selection(time=str(typical_time))).method
            return task.fitted().method

        return self._loop_methods.get(("wind", summary, settings.exclude, task.method, task.geometry), fit)

    def wind_task(self, settings: Settings, in_loop: bool = False) -> Task:
        """Return the task whose `wind_at` analyses the chart's wind, by the active field's method.

        It is fitted to the wind itself, and is equal for as long as the wind and the method stay the same.
        With `in_loop`, one fit serves all times.
        """
        field = settings.field
        fit_region = Region(*settings.fit_region) if settings.fit_region else None
        wind = self.wind_stations(settings)
        task = Task(wind, field.method, field.geometry, fit_region=fit_region, memo=self._fits_and_solves)
        if in_loop and not task.method.is_fitted:
            return dataclasses.replace(task, method=self._wind_method_of_loop(settings, task))
        return self._fitted_tasks.get(task, task.fitted)
