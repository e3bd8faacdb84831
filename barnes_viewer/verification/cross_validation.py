"""Leave-one-out cross-validation. Stations at one position are left out together."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.engine import check_arguments, sources_in, used_stations
from ..analysis.guess import departures
from ..analysis.method import Inputs, Method
from ..analysis.passes import distances_to
from ..analysis.positions import merged
from ..analysis.space import Space, check_geometry, resolve_space
from ..analysis.targets import Points
from ..analysis.task import true_geometry
from ..kernels.inputs import Sources
from ..model.errors import Array
from ..model.first_guess import FirstGuess
from ..model.stations import Stations


@dataclass(frozen=True, eq=False)
class Validation:
    """The errors of a leave-one-out trial.

    `rmse` and `bias` cover every station that was tried, so that a method cannot gain by leaving the
    remote stations undefined.
    """

    #: For each station, the analysis without it less its value; NaN where that is undefined or was not tried.
    errors: Array
    #: Whether every station was tried.
    complete: bool
    #: `errors`, with a stand-in's error for each station that the analysis does not reach.
    scored_errors: Array

    @property
    def count(self) -> int:
        """How many stations the analysis reaches when they are left out."""
        return int(np.isfinite(self.errors).sum())

    @property
    def scored_count(self) -> int:
        """How many stations `rmse` and `bias` cover."""
        return int(np.isfinite(self.scored_errors).sum())

    @property
    def rmse(self) -> float:
        return float(np.sqrt(np.nanmean(self.scored_errors**2))) if self.scored_count else math.nan

    @property
    def bias(self) -> float:
        return float(np.nanmean(self.scored_errors)) if self.scored_count else math.nan


def true_space(stations: Stations, geometry: str | None) -> Space:
    """The plane or the sphere, whichever the geometry stands for."""
    check_geometry(geometry)
    return resolve_space(
        geometry and true_geometry(geometry), stations, Points(stations.x, stations.y, stations.crs), 0, False, stations
    )


def central_patch(sources: Sources, spherical: bool, most: int) -> Array:
    if len(sources.x) <= most:
        return np.arange(len(sources.x))
    middle = np.hypot(sources.x - np.median(sources.x), sources.y - np.median(sources.y)).argmin()
    distances = distances_to(sources, sources.x[[middle]], sources.y[[middle]], spherical)[0]
    return np.flatnonzero(distances <= np.partition(distances, most - 1)[most - 1])


def cross_validate(
    stations: Stations, method: Method, geometry: str | None = None, *, first_guess: FirstGuess | None = None
) -> Validation:
    """Predict each station from all the others. The result has `errors`, `rmse`, `bias`, `count` and `complete`.

    `errors` is NaN for a station that the analysis does not reach once it is left out, and `count` counts
    the others. `rmse` and `bias` cover both kinds, so two methods or two σ are scored on the same stations:
    an unreached station is predicted by Barnes with the mask off, or else by the nearest other station.

    Barnes is judged by its exact Gaussians, whatever the algorithm; only "radius" keeps its cut-off.
    """
    check_arguments(stations, method, guess := first_guess)
    errors, rows = np.full(len(stations), np.nan), np.arange(len(stations))
    if guess:
        stations, covered = departures(stations, guess)
        rows = rows[covered]
    space = true_space(stations, geometry)
    sources, rows = sources_in(space, stations), rows[used_stations(space, stations)]
    inputs = Inputs(sources, space.spherical, space.scale, bool(guess))
    patch = central_patch(sources, space.spherical, method.most_left_out(inputs))
    tried = sources.take(patch)
    distinct, position_of = merged(tried, space.spherical)
    tried = tried._replace(x=distinct.x[position_of], y=distinct.y[position_of])  # 0° and 360° become the same numbers
    predictions = method.leave_one_out(inputs._replace(sources=tried))
    errors[rows[patch]] = predictions - tried.values
    unreached = np.isnan(predictions)
    if unreached.any():
        predictions[unreached] = method.predict_unreached(
            inputs._replace(sources=distinct), tried.x[unreached], tried.y[unreached]
        )
    scored_errors = errors.copy()
    scored_errors[rows[patch]] = predictions - tried.values
    return Validation(errors, len(patch) == len(rows), scored_errors)
