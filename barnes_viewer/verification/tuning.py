"""Choosing parameters by cross-validation: Barnes's σ, passes and γ, and then the best variant of every method."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..analysis.api import check_stations, heights_from
from ..analysis.centring import DAMPING
from ..analysis.engine import sources_in, used_stations
from ..analysis.heights import Heights, height_warnings, residuals_of
from ..analysis.leave_one_out import SecondPass, first_pass_without
from ..analysis.method import Method
from ..analysis.methods import METHODS
from ..analysis.methods.barnes import Barnes
from ..analysis.parameters import three_digits
from ..analysis.passes import PassRule
from ..analysis.positions import merge_by_position
from ..analysis.quantity_rules import holds_directions, least_value
from ..analysis.space import exact_space
from ..analysis.spacing import koch_sigma, nearest_distances
from ..analysis.wind import fixed_components
from ..model.arrays import Array
from ..model.directions import direction_of, shortest_turn, sine_and_cosine
from ..model.errors import InputError
from ..model.file_errors import warn_caller
from ..model.stations import Stations, altered
from ..model.terrain import Terrain
from ..model.units import convert_unit
from ..model.wind import METRES_PER_SECOND, WindStations, as_reported
from .buddy import buddy_check
from .cross_validation import Validation, central_stations, validate
from .gross_errors import departs_grossly

#: The γ that a second pass is tried with.
GAMMAS = (0.2, 0.3, 0.5)
#: The σ that are tried first, in station spacings: from 0.35 to 16, each √2 times the last.
_SIGMA_FACTORS = 2.0 ** np.arange(-1.5, 4.1, 0.5)
#: Then the best σ so far is multiplied and divided by each of these, which halves the interval twice.
_REFINEMENTS = (2**0.25, 2**0.125)
#: More stations would take longer, and hardly change the choice.
_MAX_STATIONS = 5000
_MIN_POSITIONS = 4
#: If no more than this fraction of the stations pass the buddy check, the rest are a feature of the field.
_MIN_SOUND_FRACTION = 0.95
#: A variant competes only if it reaches this fraction of the stations that its method's farthest-reaching one does.
_MIN_RELATIVE_COVERAGE = 0.97


class Candidate(NamedTuple):
    """A Barnes analysis that was tried, and its score."""

    method: Barnes
    #: The mean of the squared leave-one-out errors.
    mean_square: float
    #: The standard error of that mean.
    standard_error: float


@dataclass(frozen=True)
class Suggestion:
    """The Barnes analysis that suits some stations best, and the evidence for it."""

    method: Barnes
    #: All that were tried.
    candidates: list[Candidate]
    #: The σ by Koch's rule, for comparison.
    koch_sigma: float


def _without_gross_errors(stations: Stations, geometry: str | None) -> Stations:
    """Leave out the gross errors. One would outweigh all other errors, and call for a σ that smooths it away."""
    is_gross = departs_grossly(stations, buddy_check(stations, geometry))
    is_sound = ~is_gross
    return altered(stations, is_sound) if is_sound.mean() > _MIN_SOUND_FRACTION else stations


def stations_to_try(stations: Stations, geometry: str | None) -> Stations:
    """Return the stations that count, or the central ones of a large network, without gross errors."""
    space = exact_space(stations, geometry)
    used_rows = np.flatnonzero(used_stations(space, stations))
    central = central_stations(sources_in(space, stations), space.spherical, _MAX_STATIONS)
    return _without_gross_errors(altered(stations, used_rows[central]), geometry)


def _preference(candidate: Candidate) -> tuple[float, int, float]:
    """Return a key that sorts by error, and among equal errors puts the smoothest analysis first."""
    error = math.inf if math.isnan(candidate.mean_square) else candidate.mean_square
    return error, candidate.method.passes, -candidate.method.sigma


class _Trials:
    """Cross-validates Barnes analyses on one set of stations, and keeps their scores."""

    def __init__(self, stations: Stations, geometry: str | None, heights: Heights | None) -> None:
        reports = stations_to_try(stations, geometry)
        stations = residuals_of(reports, None, heights).stations
        self._space = exact_space(stations, geometry)
        sources = sources_in(self._space, stations)
        self._values = sources.values
        self._distinct, self._position_of = merge_by_position(sources, self._space.spherical)
        if len(self._distinct.x) < _MIN_POSITIONS:
            raise InputError(
                f"Cross-validation needs {_MIN_POSITIONS} stations at different positions; give σ yourself."
            )
        self._is_direction = holds_directions(stations)
        least = least_value(reports)
        #: The lowest that each station's error can be, since no amount is predicted below 0.
        self._least_errors = -math.inf if least is None else least - reports.values
        #: What is analysed: the values themselves, or the sines and the cosines of directions.
        self._parts = [self._distinct]
        if self._is_direction:
            parts = [sources._replace(values=part) for part in sine_and_cosine(sources.values)]
            self._parts = [merge_by_position(part, self._space.spherical)[0] for part in parts]
        #: For a wind, each of its components at each station, in the unit of its speeds.
        self._wind: Array | None = None
        if isinstance(reports, WindStations):
            components, _ = fixed_components(reports, geometry)
            in_m_s = np.array([sources_in(self._space, component).values for component in components])
            self._wind = convert_unit(in_m_s, METRES_PER_SECOND, as_reported(reports).description.unit)
            parts = [sources._replace(values=part) for part in self._wind]
            self._parts = [merge_by_position(part, self._space.spherical)[0] for part in parts]
        distances = nearest_distances(self._distinct.x, self._distinct.y, self._space.spherical)
        #: The typical distance between neighbours, in the stations' unit: half-way between the median and the mean.
        self.spacing = float(np.median(distances) + distances.mean()) / 2 / self._space.scale
        self.candidates: list[Candidate] = []

    def _score(self, method: Barnes, predictions: list[Array]) -> None:
        """Record a candidate, from its prediction of each part at each distinct position."""
        if self._wind is not None:
            errors = np.linalg.norm(np.array(predictions)[:, self._position_of] - self._wind, axis=0)
        elif self._is_direction:
            errors = shortest_turn(direction_of(*predictions)[self._position_of] - self._values)
        else:
            errors = np.maximum(predictions[0][self._position_of] - self._values, self._least_errors)
        squares = errors**2
        standard_error = float(squares.std() / math.sqrt(len(self._distinct.x)))
        self.candidates.append(Candidate(method, float(squares.mean()), standard_error))

    def try_sigma(self, sigma: float, gammas: tuple[float, ...]) -> None:
        """Score one pass with this σ, and two passes with each γ."""
        sigma = three_digits(sigma)
        sigma_in_space = sigma * self._space.scale
        spherical = self._space.spherical
        # With the mask off, every candidate is scored on the same stations.
        rule = PassRule(sigma=sigma_in_space, threshold=0.0)
        first_passes = [first_pass_without(part, rule, spherical) for part in self._parts]
        self._score(Barnes(sigma, max_distance=None), first_passes)
        if not gammas:
            return
        second_passes = [SecondPass(part, sigma_in_space, spherical) for part in self._parts]
        for gamma in gammas:
            predictions = [
                first + second.correction(sigma_in_space * math.sqrt(gamma), DAMPING)
                for first, second in zip(first_passes, second_passes, strict=True)
            ]
            self._score(Barnes(sigma, passes=2, gamma=gamma, max_distance=None), predictions)

    def best(self, max_passes: int) -> Candidate:
        """Return the candidate with the least error."""
        eligible = [candidate for candidate in self.candidates if candidate.method.passes <= max_passes]
        return min(eligible, key=_preference)


def find_suggestion(
    stations: Stations, geometry: str | None = None, gammas: tuple[float, ...] = GAMMAS, heights: Heights | None = None
) -> Suggestion:
    """Search for the Barnes analysis that cross-validates best. With no gammas, only single passes are tried."""
    trials = _Trials(stations, geometry, heights)
    for factor in _SIGMA_FACTORS:
        trials.try_sigma(trials.spacing * factor, gammas)
    for factor in _REFINEMENTS:
        best_sigma = trials.best(max_passes=1).method.sigma
        trials.try_sigma(best_sigma / factor, gammas=())
        trials.try_sigma(best_sigma * factor, gammas=())
    single_pass = trials.best(max_passes=1)
    best = trials.best(max_passes=2)
    # The bare minimum overfits: a second pass must win by more than a standard error.
    chosen = single_pass if single_pass.mean_square <= best.mean_square + best.standard_error else best
    by_koch = koch_sigma(stations, spherical=False) if geometry == "plane" else koch_sigma(stations)
    return Suggestion(chosen.method, trials.candidates, by_koch)


def suggest(
    stations: Stations, geometry: str | None = None, *, terrain: Terrain | None = None, lapse_rate: float | None = None
) -> Barnes:
    """Choose σ, the number of passes and γ for a Barnes analysis of these stations, by cross-validation.

    A second pass is chosen only if it beats the best single pass by more than a standard error. Gross errors are
    left out of the trials. Of a large network, only the 5,000 stations nearest its centre take part.

    Parameters
    ----------
    stations : Stations
        The reports, at four or more different positions.
    geometry : str, optional
        How distance is measured, as for `analyse`. Any map projection counts as "sphere".
    terrain : Terrain, optional
        Giving it turns on the correction for height. Each station is then predicted at its own elevation, or at
        the terrain's if it has none.
    lapse_rate : float, optional
        How much the values fall for each km. Giving it turns the correction on too. By default it is fitted once,
        to all stations.

    Returns
    -------
    Barnes
        Its `sigma` is in degrees of arc for longitude and latitude, and else in the unit of the coordinates.
        Its mask is off (``max_distance=None``), as it was in the trials.

    Examples
    --------
    >>> import barnes_viewer as bv
    >>> import numpy as np
    >>> x, y = np.random.default_rng(0).uniform(0, 20, (2, 300))
    >>> stations = bv.Stations(x, y, np.sin(x / 2) * np.cos(y / 3), crs=None)
    >>> method = bv.suggest(stations)
    >>> bv.cross_validate(stations, method).rmse < bv.cross_validate(stations, bv.Barnes(sigma=2.0)).rmse
    True
    """
    check_stations(stations)
    heights = heights_from(terrain, lapse_rate)
    warn_caller(height_warnings(stations, None, heights))
    return find_suggestion(stations, geometry, heights=heights).method


class Ranked(NamedTuple):
    """A method's best variant, and its leave-one-out scores."""

    method: Method
    #: Over the same stations for every method, whether it reaches them or not.
    rmse: float
    bias: float
    #: The fraction of the stations that this method reaches.
    coverage: float


def _best_variant(
    stations: Stations, variants: list[Method], geometry: str | None, heights: Heights | None
) -> tuple[Method, Validation] | None:
    """Return the variant of one method with the least error, or None if the method cannot predict these stations."""
    try:
        validations = {variant: validate(stations, variant, geometry, heights=heights) for variant in variants}
    except InputError:  # such as natural neighbour, on a line of stations
        return None
    most_reached = max(validation.count for validation in validations.values())
    if not most_reached:
        return None
    eligible = [variant for variant in variants if validations[variant].count >= _MIN_RELATIVE_COVERAGE * most_reached]
    best = min(eligible, key=lambda variant: validations[variant].rmse)
    return best, validations[best]


def rank_methods(
    stations: Stations, suggestion: Suggestion, geometry: str | None, heights: Heights | None = None
) -> list[Ranked]:
    """Return each method's best variant, from the least error up."""
    winners = []
    for method_class in METHODS:
        variants: list[Method] = [suggestion.method]
        if method_class is not Barnes:
            variants = method_class.candidates(spacing=suggestion.koch_sigma)
        if winner := _best_variant(stations, variants, geometry, heights):
            winners.append(winner)
    # Of a very large network, a slow method is tried on a smaller part than the others.
    tried_by_all = np.isfinite([validation.scored_errors for _, validation in winners]).all(axis=0)
    ranking = []
    for method, validation in winners:
        errors = validation.scored_errors[tried_by_all]
        rmse = float(np.sqrt((errors**2).mean()))
        coverage = validation.count / validation.scored_count
        ranking.append(Ranked(method, rmse=rmse, bias=float(errors.mean()), coverage=coverage))
    return sorted(ranking, key=lambda entry: entry.rmse)
