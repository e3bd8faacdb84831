"""The method that the window starts a file with, and the one that stands in where kriging cannot be fitted."""

import dataclasses
from typing import NamedTuple

import numpy as np

from ..analysis.method import Method
from ..analysis.methods import method_named
from ..analysis.methods.barnes import Barnes
from ..analysis.spacing import STARTING_RADIUS_IN_SIGMAS, koch_sigma, nearest_distances
from ..model.crs import is_lonlat
from ..model.errors import InputError
from ..model.read_options import ReadOptions
from ..model.selection import Selection
from ..model.stations import altered
from ..observations.outliers import stray_station
from ..observations.reports import number_positions
from ..state.dataset import Dataset
from ..state.settings import Settings
from ..state.store import DataStore
from ..verification.tuning import find_suggestion
from .defaults import ANY_METHOD, default_settings, default_sigma, least_sigma
from .project import is_sample

#: In σ. The lattice's sums end a little farther out.
_WIDEST_MASK = 7.0
#: With fewer positions, cross-validation tends to choose so wide a σ that the chart is flat.
_MIN_POSITIONS_TO_SUGGEST = 10
#: The spacing of a network's sparse parts is this quantile of the distances to the nearest neighbour.
_SPARSE_QUANTILE = 0.95
#: A network is uneven if that spacing is more than this many times the median. At random positions it is twice.
_UNEVEN_RATIO = 4
#: A few remote stations must not widen σ beyond this fraction of the network's extent.
_WIDEST_SIGMA_IN_EXTENTS = 1 / 30
#: A σ that would grow by less than this factor stays as Suggest found it.
_LEAST_WIDENING = 1.5
#: A correction with a smaller γ would draw rings around single stations.
_LEAST_GAMMA = 0.1


def _sigma_by_rule(data: Dataset) -> float:
    """Return Koch's σ as a round number. A stray station is left out, or the map of the others would be flat."""
    stations = data.stations
    stray = stray_station(stations)
    if stray is not None:
        stations = altered(stations, np.arange(len(stations)) != stray)
    return float(f"{koch_sigma(stations):.2g}")


def _sigma_for_sparse_parts(data: Dataset) -> float:
    """Return a σ that joins up the stations in the sparse parts of an uneven network, or 0 for an even network."""
    stations = data.stations
    distances = nearest_distances(stations.x, stations.y, is_lonlat(stations.crs))
    usual, sparse = np.quantile(distances, [0.5, _SPARSE_QUANTILE])
    if sparse <= _UNEVEN_RATIO * usual:
        return 0.0
    return float(f"{min(sparse, _WIDEST_SIGMA_IN_EXTENTS * data.summary.extent):.2g}")


def _with_wider_first_pass(best: Barnes, sigma: float) -> Barnes:
    """Return Barnes with a wider σ, and with one more pass that restores the detail where the stations are dense."""
    gamma = max((best.finest_width / sigma) ** 2, _LEAST_GAMMA)
    return Barnes(sigma, passes=best.passes + 1, gamma=round(gamma, 2))


def suggested_barnes(settings: Settings, store: DataStore) -> Barnes:
    """Return Barnes as Suggest finds it, changed only so far that a narrow σ does not leave the map in islands.

    Cross-validation listens to the dense parts of a network, where most stations are.
    """
    data = store.data_for(settings)
    if number_positions(data.stations.x, data.stations.y).max() + 1 < _MIN_POSITIONS_TO_SUGGEST:
        return Barnes(_sigma_by_rule(data))
    try:
        best = find_suggestion(data.stations, settings.field.geometry, heights=store.heights(settings)).method
    except InputError:  # too few of the stations count
        return Barnes(_sigma_by_rule(data))
    method = Barnes(best.sigma, passes=best.passes, gamma=best.gamma)
    sparse_sigma = _sigma_for_sparse_parts(data)
    if sparse_sigma > _LEAST_WIDENING * best.sigma:
        method = _with_wider_first_pass(method, sparse_sigma)
    assert method.max_distance is not None
    widening = max(1.0, least_sigma(data) / method.sigma)
    mask = min(widening * method.max_distance, _WIDEST_MASK)
    return dataclasses.replace(method, max_distance=round(2 * mask) / 2)


def is_about_barnes(read_options: ReadOptions, data: Dataset) -> bool:
    """Tell whether the files are there to show Barnes analysis, as the samples and the paper's files are."""
    return data.reports.has_paper_format or is_sample(read_options.paths[0])


def with_heights_where_they_help(settings: Settings, store: DataStore) -> Settings:
    """Return the settings of the user's own files with the correction for height left to the store's judgement."""
    if is_about_barnes(settings.read_options, store.data_for(settings)):
        return settings
    return settings.with_heights(mode="auto")


def first_method(settings: Settings, store: DataStore, preferred: str) -> Method:
    """Return the method for the first chart of some files. `preferred` names the one that the user likes."""
    data = store.data_for(settings)
    # With the paper's algorithm every control of Barnes has an effect, but it cannot work on the sphere.
    if data.reports.has_paper_format and settings.field.geometry != "sphere":
        return Barnes(default_sigma(data), "optimized")
    if is_about_barnes(settings.read_options, data):
        return Barnes(default_sigma(data))
    if preferred == Barnes.name:
        return suggested_barnes(settings, store)
    sigma = _sigma_by_rule(data)
    return method_named(preferred).starting_from(sigma, STARTING_RADIUS_IN_SIGMAS * sigma, {})


def first_settings(store: DataStore, read_options: ReadOptions, selection: Selection, preferred: str) -> Settings:
    """Return the settings with which the window opens some files."""
    settings = default_settings(store, read_options, selection, ANY_METHOD)
    settings = with_heights_where_they_help(settings, store)
    return settings.with_method(first_method(settings, store, preferred))


class StandIn(NamedTuple):
    """A Barnes analysis that takes the place of a method whose parameters cannot be fitted."""

    barnes: Barnes
    wanted: Method
    #: The sentence that tells the user why.
    reason: str


def why_not_fitted(settings: Settings, store: DataStore, in_loop: bool = False) -> InputError | None:
    """Fit the method, and return the error if that fails. An error that any method would meet is raised."""
    if settings.method.is_fitted:
        return None
    try:
        store.task(settings, in_loop)
    except InputError as error:
        store.task(settings.with_method(ANY_METHOD), in_loop)
        return error
    return None


def stand_in_for(settings: Settings, store: DataStore, in_loop: bool = False) -> StandIn | None:
    """Return what to draw instead if the method cannot be fitted to the stations, and else None."""
    error = why_not_fitted(settings, store, in_loop)
    if error is None:
        return None
    barnes = suggested_barnes(settings, store)
    cause = str(error).partition(";")[0].removesuffix(".")  # the remedy after it is no longer needed
    return StandIn(barnes, wanted=settings.method, reason=f"{cause}, so this chart uses Barnes.")
