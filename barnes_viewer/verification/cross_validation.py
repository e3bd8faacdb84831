"""Leave-one-out cross-validation. Stations at one position are left out together."""

import math
from dataclasses import dataclass

import numpy as np

from ..analysis.api import check_arguments, doubts_about_guess, heights_from
from ..analysis.engine import inputs_in, used_stations, with_ones
from ..analysis.heights import Heights, height_warnings, residuals_of
from ..analysis.method import Inputs, Method
from ..analysis.passes import distances_to
from ..analysis.positions import merge_by_position
from ..analysis.quantity_rules import components, holds_directions, least_value
from ..analysis.space import exact_space
from ..analysis.task import Task
from ..analysis.wind import fixed_components
from ..kernels.inputs import Sources
from ..model.arrays import Array
from ..model.directions import direction_of, shortest_turn, sine_and_cosine
from ..model.file_errors import warn_caller
from ..model.first_guess import FirstGuess
from ..model.memo import Memo
from ..model.stations import Stations
from ..model.terrain import Terrain
from ..model.units import convert_unit
from ..model.wind import METRES_PER_SECOND, WindStations, as_reported


@dataclass(frozen=True, eq=False)
class Validation:
    """The result of `cross_validate`: the errors made in predicting each station from the others.

    `rmse` and `bias` cover every station that was tried, so that a method cannot gain by leaving the
    remote stations undefined.

    Attributes
    ----------
    errors : numpy.ndarray
        For each station, the prediction minus the reported value, in the stations' unit. It is NaN for a station
        that the analysis does not reach once it is left out, and for one that was not tried.
    complete : bool
        Whether every station was tried. Of a very large network, only the stations nearest its centre are.
    scored_errors : numpy.ndarray
        The errors that `rmse` and `bias` are taken over, for computing other scores. They are `errors`, except
        that a station that the analysis does not reach has the error of its fallback prediction.

    Examples
    --------
    The last station is too remote for Cressman's radius, so the nearest other station predicts it.

    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 1, 9], [0, 0, 0], [10.0, 12.0, 16.0], crs=None)
    >>> validation = bv.cross_validate(stations, bv.Cressman(2.0, min_neighbours=1))
    >>> validation.errors.round().tolist()
    [2.0, -2.0, nan]
    >>> validation.scored_errors.round().tolist()
    [2.0, -2.0, -4.0]
    """

    errors: Array
    complete: bool
    scored_errors: Array

    @property
    def count(self) -> int:
        """How many stations the analysis reaches when they are left out.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> stations = bv.Stations([0, 1, 9], [0, 0, 0], [10.0, 12.0, 16.0], crs=None)
        >>> bv.cross_validate(stations, bv.Barnes(1.0)).count
        2
        """
        return int(np.count_nonzero(np.isfinite(self.errors)))

    @property
    def scored_count(self) -> int:
        """How many stations `rmse` and `bias` cover, whether the analysis reaches them or not.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> stations = bv.Stations([0, 1, 9], [0, 0, 0], [10.0, 12.0, 16.0], crs=None)
        >>> bv.cross_validate(stations, bv.Barnes(1.0)).scored_count
        3
        """
        return int(np.count_nonzero(np.isfinite(self.scored_errors)))

    @property
    def rmse(self) -> float:
        """The root-mean-square error, in the stations' unit. It is NaN if no station could be predicted.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> stations = bv.Stations([0, 1], [0, 0], [10.0, 12.0], crs=None)
        >>> bv.cross_validate(stations, bv.Nearest()).rmse
        2.0
        """
        if not self.scored_count:
            return math.nan
        return float(np.sqrt(np.nanmean(self.scored_errors**2)))

    @property
    def bias(self) -> float:
        """The mean error, in the stations' unit. It is above 0 if the predictions are too high on average.

        Examples
        --------
        >>> import barnes_viewer as bv
        >>> stations = bv.Stations([0, 1, 9], [0, 0, 0], [10.0, 12.0, 18.0], crs=None)
        >>> bv.cross_validate(stations, bv.Nearest()).bias
        -2.0
        """
        if not self.scored_count:
            return math.nan
        return float(np.nanmean(self.scored_errors))


def central_stations(sources: Sources, spherical: bool, count: int) -> Array:
    """Return the indices of about `count` stations nearest the network's centre, or of all if there are no more.

    Unlike a random sample, these keep the spacing of the network, on which the errors depend.
    """
    if len(sources.x) <= count:
        return np.arange(len(sources.x))
    centre = np.hypot(sources.x - np.median(sources.x), sources.y - np.median(sources.y)).argmin()
    distances = distances_to(sources, sources.x[[centre]], sources.y[[centre]], spherical)[0]
    radius = np.partition(distances, count - 1)[count - 1]
    return np.flatnonzero(distances <= radius)


def _left_out_errors(method: Method, inputs: Inputs) -> tuple[Array, Array]:
    """Return each source's error: first with NaN where the method does not reach it, then with the fallback's."""
    distinct, position_of = merge_by_position(inputs.sources, inputs.spherical)
    # Stations at one position get the same coordinates, even if one said 0° and another 360°.
    sources = inputs.sources._replace(x=distinct.x[position_of], y=distinct.y[position_of])
    predictions = method.leave_one_out(inputs._replace(sources=sources))
    errors = predictions - sources.values
    unreached = np.isnan(predictions)
    if unreached.any():
        predictions[unreached] = method.predict_unreached(
            inputs._replace(sources=distinct, heights=None), sources.x[unreached], sources.y[unreached]
        )
    return errors, predictions - sources.values


def _faded_effects(method: Method, inputs: Inputs, effects: Array) -> Array:
    """Return what each source's prediction lacks of its effect of height, since that fades into a first guess."""
    _, influence_less_one = _left_out_errors(method, with_ones(inputs))
    return np.asarray(effects * influence_less_one)


def _validate_values(
    stations: Stations,
    method: Method,
    geometry: str | None,
    guess: FirstGuess | None,
    heights: Heights | None,
    memo: Memo | None,
) -> Validation:
    """Cross-validate values that can be averaged as they are."""
    residuals = residuals_of(stations, guess, heights)
    space = exact_space(residuals.stations, geometry)
    inputs = inputs_in(space, residuals, from_guess=guess is not None, memo=memo)
    used = np.flatnonzero(used_stations(space, residuals.stations))
    central = central_stations(inputs.sources, space.spherical, method.most_left_out(inputs))
    inputs = inputs.take(central)
    tried = used[central]
    rows = residuals.rows[tried]  # in the caller's list

    errors = np.full(len(stations), np.nan)
    scored_errors = np.full(len(stations), np.nan)
    errors[rows], scored_errors[rows] = _left_out_errors(method, inputs)
    if guess and residuals.lapse and residuals.stations.elevation is not None:
        effects = residuals.lapse.effect(residuals.stations.elevation[tried])
        faded = _faded_effects(method.fitted(inputs), inputs, effects)
        errors[rows] += faded
        scored_errors[rows] += faded
    least = least_value(stations)
    if least is not None:  # as in the analysis, no prediction goes below it
        errors = np.maximum(errors, least - stations.values)
        scored_errors = np.maximum(scored_errors, least - stations.values)
    return Validation(errors, complete=len(tried) == len(used), scored_errors=scored_errors)


def _validate_directions(
    stations: Stations, method: Method, geometry: str | None, guess: FirstGuess | None, memo: Memo | None
) -> Validation:
    """Predict the sines and the cosines, and measure the errors of their directions the short way round."""
    of_sine, of_cosine = (
        _validate_values(part, method, geometry, guess_part, heights=None, memo=memo)
        for part, guess_part in components(stations, guess)
    )
    sine, cosine = sine_and_cosine(stations.values)
    predictions = direction_of(sine + of_sine.scored_errors, cosine + of_cosine.scored_errors)
    scored_errors = shortest_turn(predictions - stations.values)
    errors = np.where(np.isnan(of_sine.errors), np.nan, scored_errors)
    return Validation(errors, of_sine.complete, scored_errors)


def _validate_wind(wind: WindStations, method: Method, geometry: str | None, memo: Memo | None) -> Validation:
    """Predict the wind as a vector. Each error is the length of the difference, in the unit of the speeds."""
    if not method.is_fitted:
        method = Task(wind, method, geometry, memo=memo or Memo()).fitted().method
    parts, _ = fixed_components(wind, geometry)
    results = [_validate_values(part, method, geometry, None, None, memo) for part in parts]
    lengths = np.linalg.norm([result.scored_errors for result in results], axis=0)
    lengths = convert_unit(lengths, METRES_PER_SECOND, as_reported(wind).description.unit)
    return Validation(np.where(np.isnan(results[0].errors), np.nan, lengths), results[0].complete, lengths)


def validate(
    stations: Stations,
    method: Method,
    geometry: str | None = None,
    guess: FirstGuess | None = None,
    heights: Heights | None = None,
    memo: Memo | None = None,
) -> Validation:
    """Cross-validate with arguments that are already checked, as those of a `Task` are. `memo` holds its solves."""
    if isinstance(stations, WindStations):
        return _validate_wind(stations, method, geometry, memo)
    if holds_directions(stations):
        return _validate_directions(stations, method, geometry, guess, memo)
    return _validate_values(stations, method, geometry, guess, heights, memo)


def cross_validate(
    stations: Stations,
    method: Method,
    geometry: str | None = None,
    *,
    first_guess: FirstGuess | None = None,
    terrain: Terrain | None = None,
    lapse_rate: float | None = None,
) -> Validation:
    """Measure a method's accuracy by leaving out each station in turn and predicting it from the others.

    Stations at one position are left out together.

    Parameters
    ----------
    stations : Stations
        The reports.
    method : Barnes, Kriging, Cressman, InverseDistance, NaturalNeighbour or Nearest
        The method with its parameters. Barnes is scored with exact Gaussians, whatever its algorithm; only
        "radius" keeps its cut-off.
    geometry : str, optional
        How distance is measured, as for `analyse`. Any map projection counts as "sphere".
    first_guess : FirstGuess, optional
        A field for the stations to correct. Stations outside it are not tried.
    terrain : Terrain, optional
        Giving it turns on the correction for height. Each station is then predicted at its own elevation, or at
        the terrain's if it has none.
    lapse_rate : float, optional
        How much the values fall for each km. Giving it turns the correction on too. By default it is fitted once,
        to all stations.

    Returns
    -------
    Validation
        The `errors` at the stations, and their `rmse` and `bias`, in the stations' unit.

    Notes
    -----
    The analysis may not reach a remote station once it is left out. That station is NaN in `errors`, but a
    fallback prediction counts in `rmse` and `bias`, so that two methods or two σ are scored on the same stations.
    For Barnes the fallback is its first pass with the mask off. For the algorithm "radius" and the other methods
    it is the nearest other station.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> stations = bv.Stations([0, 1, 2], [0, 0, 0], [10.0, 12.0, 14.0], crs=None)
    >>> validation = bv.cross_validate(stations, bv.Barnes(sigma=1.0))
    >>> round(validation.rmse, 2), validation.count
    (1.93, 3)
    """
    check_arguments(stations, method, first_guess)
    warn_caller(doubts_about_guess(stations, first_guess))
    heights = heights_from(terrain, lapse_rate)
    warn_caller(height_warnings(stations, first_guess, heights))
    return validate(stations, method, geometry, first_guess, heights)
