"""The data that settings refer to, read once."""

import contextlib
import dataclasses
import functools
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from ..analysis.task import Task, true_geometry
from ..geo.region import Region
from ..model.crs import is_lonlat
from ..model.errors import Array, InputError
from ..model.file_errors import naming_file
from ..model.first_guess import FirstGuess
from ..model.guess_source import GuessSource
from ..model.read_options import ReadOptions
from ..model.selection import ALL, Selection
from ..model.stations import Stations
from ..observations.change import has_earlier_time
from ..observations.exclusion import excluded_mask, without_excluded
from ..observations.levels import offered_levels
from ..observations.outliers import main_values, robust_range
from ..observations.reports import Reports
from ..observations.schedule import schedule_of
from ..observations.select import series_of, stations_at
from ..observations.series import Series
from ..readers.files import FileContent, read_file
from ..readers.first_guess import decode_first_guess
from ..readers.reports import read_reports
from ..verification.buddy import BuddyCheck, buddy_check
from .memo import Memo
from .settings import Settings

_MOST_SAMPLED_TIMES = 24
_MOST_SAMPLED_ROWS = 3_000_000


@dataclass(frozen=True, eq=False)
class DatasetSummary:
    """What holds still while the time changes."""

    series: Series
    #: Those that can be shown.
    times: Array
    #: The stations at some of the times, to choose the colours by.
    samples: list[Stations]
    #: Whether the values are changes, so that their colours lie evenly about 0.
    symmetric: bool
    levels: list[float]
    #: Every position of any time.
    network: Stations
    _ranges: Memo = field(default_factory=lambda: Memo(4))

    def value_range(self, exclude: tuple[str, ...]) -> tuple[float, float]:
        """Return what the colours should span at all times, without the excluded stations."""
        return self._ranges.get(exclude, lambda: self._find_range(exclude))

    def _find_range(self, exclude: tuple[str, ...]) -> tuple[float, float]:
        samples = [without_excluded(each, exclude) for each in self.samples if not excluded_mask(each, exclude).all()]
        ranges = np.array([robust_range(main_values(each)) for each in samples or self.samples])
        low = float(ranges[:, 0].min())
        high = float(ranges[:, 1].max())
        return (min(low, -high), max(high, -low)) if self.symmetric else (low, high)

    @functools.cached_property
    def full_span(self) -> float:
        """The largest difference between two values of one time, gross errors included."""
        return max(float(np.ptp(each.values)) for each in self.samples)

    @functools.cached_property
    def extent(self) -> float:
        """Roughly the size of the network, in its own unit."""
        x, y = (axis[:: len(axis) // 10_000 + 1] for axis in (self.network.x, self.network.y))
        size = max(float(np.ptp(np.quantile(axis, [0.02, 0.98]))) for axis in (x, y)) or 20.0
        return min(size, 135.0) if is_lonlat(self.network.crs) else size


def _summarise(series: Series, selection: Selection) -> DatasetSummary:
    reports, times = series.reports, schedule_of(series.reports).times
    if selection.change and len(times):
        all_times = schedule_of(reports).all_times
        times = np.intersect1d(times, all_times[has_earlier_time(all_times, selection.change)])
    samples = []
    if len(times) > 1 and selection.time != ALL:
        count = min(len(times), _MOST_SAMPLED_TIMES, max(2, _MOST_SAMPLED_ROWS // len(reports)))
        for time in times[np.linspace(0, len(times) - 1, count).round().astype(int)]:
            with contextlib.suppress(InputError):  # nobody reports this variable then
                samples.append(stations_at(series, dataclasses.replace(selection, time=str(time))))
    if samples:
        positions = pd.unique((reports.x + 1j * reports.y)[series.mask.kept])
        network = Stations(positions.real, positions.imag, positions.real, crs=reports.crs)
    else:
        network = stations_at(series, selection)
    return DatasetSummary(series, times, samples or [network], bool(selection.change), offered_levels(reports), network)


@dataclass(frozen=True, eq=False)
class Dataset:
    summary: DatasetSummary
    #: Before any is excluded.
    all_stations: Stations
    exclude: tuple[str, ...] = ()
    _checks: Memo = field(default_factory=lambda: Memo(2))

    @property
    def reports(self) -> Reports:
        return self.summary.series.reports

    @property
    def value_range(self) -> tuple[float, float]:
        """What the colours should span."""
        return self.summary.value_range(self.exclude)

    @functools.cached_property
    def stations(self) -> Stations:
        return without_excluded(self.all_stations, self.exclude)

    @functools.cached_property
    def excluded(self) -> Array:
        return excluded_mask(self.all_stations, self.exclude)

    def check(self, geometry: str | None) -> BuddyCheck:
        """Of everyone, so that the list holds still while stations are excluded."""
        geometry = geometry and true_geometry(geometry)
        return self._checks.get(geometry, lambda: buddy_check(self.all_stations, geometry))


class DataStore:
    """Holds each file as it was when first read, so that the map, its exports and their checksums agree.

    All that is worked out from a file is keyed by that content. Any thread may call.
    """

    def __init__(self) -> None:
        self._reports, self._all_stations, self._data, self._guesses = Memo(3), Memo(8), Memo(8), Memo(3)
        self._series, self._summaries = Memo(3), Memo(3)
        self._guess_files = Memo(4)

    def copy(self) -> "DataStore":
        """Return a store that holds the same, and in which files can be read again while this one stays as it is."""
        other = DataStore()
        vars(other).update({name: memo.copy() for name, memo in vars(self).items()})
        return other

    def reports(self, read_options: ReadOptions) -> Reports:
        return self._reports.get(read_options, lambda: read_reports(read_options))

    def read_again(self, read_options: ReadOptions) -> None:
        """Take the files as they are on disk now."""
        if self._reports.holds(read_options):
            known = self.reports(read_options).checksums
            if all(read_file(path).checksum == checksum for path, checksum in known.items()):
                return
        self.adopt(read_options, read_reports(read_options))

    def adopt(self, read_options: ReadOptions, reports: Reports) -> None:
        self._reports.put(read_options, reports)

    def _choose(self, reports: Reports, selection: Selection) -> Dataset:
        variable = dataclasses.replace(selection.variable, change=None)  # the change is taken later
        with naming_file(reports.name):
            series = self._series.get((reports, variable), lambda: series_of(reports, variable))
            stations = stations_at(series, selection)
            # σ in time and filling only average the reports, so they leave the range as it is.
            key = series, selection.change, selection.window, selection.time == ALL
            plain = (
                dataclasses.replace(selection, sigma_time=None, fill=None)
                if len(schedule_of(reports).times) > 1
                else selection
            )
            return Dataset(self._summaries.get(key, lambda: _summarise(series, plain)), stations)

    def data(self, read_options: ReadOptions, selection: Selection) -> Dataset:
        reports, whole = self.reports(read_options), dataclasses.replace(selection, exclude=())
        data = self._all_stations.get((reports, whole), lambda: self._choose(reports, whole))
        return self._data.get((data, selection.exclude), lambda: dataclasses.replace(data, exclude=selection.exclude))

    def data_for(self, settings: Settings) -> Dataset:
        """Return the data of the active field."""
        return self.data(settings.read_options, settings.selection)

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
        return self._decode_guess(self._guess_file(source), source, stations)

    def read_guess_again(self, source: GuessSource, stations: Stations) -> None:
        """Take the first guess as it is on disk now, if it can be used."""
        file = read_file(source.path)
        self._decode_guess(file, source, stations)
        self._guess_files.put(source.path, file)

    def checksums(self, settings: Settings) -> dict[str, str]:
        """Return, by path, the SHA-256 of the bytes that the map is made from."""
        checksums = dict(self.reports(settings.read_options).checksums)
        for guess in filter(None, (each.guess for each in settings.fields)):
            checksums[guess.path] = self._guess_file(guess).checksum
        return checksums

    def task(self, settings: Settings) -> Task:
        data = self.data_for(settings)
        guess = self.guess(settings.field.guess, data.stations) if settings.field.guess else None
        fit_region = Region(*settings.fit_region) if settings.fit_region else None
        return Task(data.stations, settings.method, settings.field.geometry, guess, data.summary.network, fit_region)
