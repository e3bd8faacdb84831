"""The stations that a selection gives, and a summary of the data over all its times."""

import contextlib
import dataclasses
from dataclasses import dataclass, field

import numpy as np

from ..analysis.heights import Heights
from ..analysis.method import Method
from ..analysis.space import exact_geometry
from ..analysis.task import Task
from ..model.arrays import Array
from ..model.crs import is_lonlat
from ..model.distinct import unique
from ..model.errors import InputError
from ..model.lazy import cached_property
from ..model.memo import Memo
from ..model.selection import ALL, Selection
from ..model.stations import Stations
from ..observations.change import has_earlier_time
from ..observations.exclusion import excluded_mask, without_excluded
from ..observations.levels import offered_levels
from ..observations.outliers import main_values, robust_range
from ..observations.reports import Reports
from ..observations.sampling import thinned
from ..observations.schedule import schedule_of
from ..observations.select import stations_at
from ..observations.series import Series
from ..verification.buddy import BuddyCheck, buddy_check
from ..verification.height_trial import HeightTrial, try_heights
from .wind_range import range_of_wind_field

#: These limit the work of choosing colours for a long series.
_MOST_SAMPLED_TIMES = 24
_MOST_SAMPLED_ROWS = 3_000_000
#: The same for a field of the wind, which has to be analysed at each of them.
_MOST_ANALYSED_TIMES = 6
#: About this many stations are enough to measure a network's extent.
_EXTENT_SAMPLE_SIZE = 10_000
#: The extent lies between these quantiles, so that a few stray positions do not count.
_EXTENT_QUANTILES = [0.02, 0.98]
#: Stands in for the extent of a network that has only one position.
_EXTENT_OF_A_POINT = 20.0
#: The default σ grows with the extent. This cap keeps it from blurring a worldwide network.
_LARGEST_EXTENT_DEGREES = 135.0
#: A time whose values fill less than this fraction of the range of all times would get only a few colours.
_LEAST_FILLED_RANGE = 0.2


@dataclass(frozen=True, eq=False)
class DatasetSummary:
    """The facts about one variable that are the same at every time."""

    series: Series
    #: The times that can be shown.
    times: Array
    #: The stations at some of the times, to choose the colours by.
    samples: list[Stations]
    #: Whether the values are changes, so that their colours lie evenly about 0.
    symmetric: bool
    levels: list[float]
    #: Every position that reports at any time.
    network: Stations
    #: Holds the fits and solves of the analyses that tell the range of a wind's field.
    memo: Memo = field(default_factory=Memo)
    _ranges: Memo = field(default_factory=lambda: Memo(4))

    def value_range(self, exclude: tuple[str, ...]) -> tuple[float, float]:
        """Return what the colours should span at all times, without the excluded stations."""
        return self._ranges.get(exclude, lambda: self._find_range(exclude))

    def wind_range(self, exclude: tuple[str, ...], method: Method, geometry: str | None) -> tuple[float, float]:
        """Return what the colours of a field of the analysed wind should span at all times."""

        def find() -> tuple[float, float]:
            task = Task(self.typical_stations(exclude), method, geometry, memo=self.memo).suited()
            return range_of_wind_field(task, thinned(self._samples_without(exclude), _MOST_ANALYSED_TIMES))

        return self._ranges.get((exclude, method, geometry), find)

    def _samples_without(self, exclude: tuple[str, ...]) -> list[Stations]:
        remaining = [
            without_excluded(sample, exclude) for sample in self.samples if not excluded_mask(sample, exclude).all()
        ]
        return remaining or self.samples

    def typical_stations(self, exclude: tuple[str, ...]) -> Stations:
        """Return the stations of the time that tells most about the field: that with the most distinct reports."""

        def telling_reports(sample: Stations) -> int:
            return int(np.count_nonzero(sample.values != np.median(sample.values)))

        return max(self._samples_without(exclude), key=telling_reports)

    def _find_range(self, exclude: tuple[str, ...]) -> tuple[float, float]:
        ranges = np.array([robust_range(main_values(sample)) for sample in self._samples_without(exclude)])
        return self.centred(float(ranges[:, 0].min()), float(ranges[:, 1].max()))

    def centred(self, low: float, high: float) -> tuple[float, float]:
        """Return a range, widened to lie evenly about 0 if the values are changes."""
        if self.symmetric:
            return min(low, -high), max(high, -low)
        return low, high

    @cached_property
    def height_trial(self) -> HeightTrial:
        """Whether a correction for height helps. One verdict serves all times, so that a loop does not flicker."""
        if self.network.crs is None:
            return HeightTrial(untried_because="The positions have no coordinate system.")
        return try_heights(self.samples, Heights())

    @cached_property
    def full_span(self) -> float:
        """The largest difference between two values of one time, gross errors included."""
        return max(float(np.ptp(sample.values)) for sample in self.samples)

    @cached_property
    def extent(self) -> float:
        """The rough size of the network, in its own unit."""
        stride = len(self.network) // _EXTENT_SAMPLE_SIZE + 1
        width = np.ptp(np.quantile(self.network.x[::stride], _EXTENT_QUANTILES))
        height = np.ptp(np.quantile(self.network.y[::stride], _EXTENT_QUANTILES))
        size = float(max(width, height)) or _EXTENT_OF_A_POINT
        return min(size, _LARGEST_EXTENT_DEGREES) if is_lonlat(self.network.crs) else size


def _showable_times(reports: Reports, selection: Selection) -> Array:
    """Return the times that can be shown. A change over time needs an earlier time to subtract."""
    schedule = schedule_of(reports)
    if selection.change and len(schedule.times):
        has_earlier = has_earlier_time(schedule.all_times, selection.change)
        return np.intersect1d(schedule.times, schedule.all_times[has_earlier])
    return schedule.times


def _sample_times(series: Series, selection: Selection, times: Array) -> list[Stations]:
    """Return the stations at some evenly spread times; an empty list if there is only one map to show."""
    if len(times) <= 1 or selection.time == ALL:
        return []
    affordable = max(2, _MOST_SAMPLED_ROWS // len(series.reports))
    count = min(len(times), _MOST_SAMPLED_TIMES, affordable)
    samples = []
    for time in times[np.linspace(0, len(times) - 1, count).round().astype(int)]:
        with contextlib.suppress(InputError):  # no station reports this variable at that time
            samples.append(stations_at(series, dataclasses.replace(selection, time=str(time))))
    return samples


def _all_positions(series: Series) -> Stations:
    """Return a station at every position that ever reports. Their values mean nothing."""
    reports = series.reports
    # As complex numbers, pairs of coordinates can be told apart in one quick pass.
    positions = unique((reports.x + 1j * reports.y)[series.mask.kept])
    return Stations(positions.real, positions.imag, values=positions.real, crs=reports.crs)


def summarise(series: Series, selection: Selection, memo: Memo) -> DatasetSummary:
    """Return the times, levels, network and sample values of a series."""
    times = _showable_times(series.reports, selection)
    samples = _sample_times(series, selection, times)
    network = _all_positions(series) if samples else stations_at(series, selection)
    return DatasetSummary(
        series=series,
        times=times,
        samples=samples or [network],
        symmetric=bool(selection.change),
        levels=offered_levels(series.reports),
        network=network,
        memo=memo,
    )


@dataclass(frozen=True, eq=False)
class Dataset:
    """The stations of one variable at one time, and which of them are excluded."""

    summary: DatasetSummary
    #: The excluded stations are among these.
    all_stations: Stations
    exclude: tuple[str, ...] = ()
    _checks: Memo = field(default_factory=lambda: Memo(2))
    _wind_ranges: Memo = field(default_factory=lambda: Memo(4))

    @property
    def reports(self) -> Reports:
        return self.summary.series.reports

    @property
    def value_range(self) -> tuple[float, float]:
        """The lowest and the highest value that the colours of a loop should span."""
        return self.summary.value_range(self.exclude)

    @cached_property
    def own_range(self) -> tuple[float, float]:
        """The lowest and the highest value that the colours of this time alone should span."""
        return self.summary.centred(*robust_range(main_values(self.stations)))

    @cached_property
    def still_range(self) -> tuple[float, float]:
        """What a still picture in the plain style spans: the loop's range, unless this time would be lost in it."""
        if len(self.summary.samples) == 1:
            return self.value_range
        loop_low, loop_high = self.value_range
        low, high = self.own_range
        is_lost = 0 < high - low < _LEAST_FILLED_RANGE * (loop_high - loop_low)
        return (low, high) if is_lost else self.value_range

    @cached_property
    def stations(self) -> Stations:
        """The stations that are analysed."""
        return without_excluded(self.all_stations, self.exclude)

    @cached_property
    def excluded(self) -> Array:
        """For each of `all_stations`, whether it is excluded."""
        return excluded_mask(self.all_stations, self.exclude)

    def wind_range(self, method: Method, geometry: str | None, in_loop: bool) -> tuple[float, float]:
        """Return what the colours of a field of the analysed wind should span, which depends on the method."""
        if in_loop:
            return self.summary.wind_range(self.exclude, method, geometry)
        task = Task(self.stations, method, geometry, memo=self.summary.memo)
        return self._wind_ranges.get(task, lambda: range_of_wind_field(task.suited(), [self.stations]))

    def check(self, geometry: str | None) -> BuddyCheck:
        """Return the buddy check of all stations, so that excluding one does not change the list of suspects."""
        if geometry:
            geometry = exact_geometry(geometry)
        return self._checks.get(geometry, lambda: buddy_check(self.all_stations, geometry))
