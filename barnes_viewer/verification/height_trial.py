"""Finding out, by leaving out each station in turn, whether a correction for height helps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..analysis.height_rules import is_reduced_pressure, unsuited_because
from ..analysis.heights import Heights, residuals_of
from ..analysis.methods.inverse_distance import InverseDistance
from ..model.errors import InputError
from ..model.stations import Stations
from .cross_validation import validate
from .tuning import stations_to_try

#: It is quick and has no length to choose, so the verdict holds still while the user tries methods and parameters.
_METHOD = InverseDistance(min_neighbours=1, neighbours=8)
#: The error must fall to this fraction. A smaller gain is not worth a chart full of terrain.
_WORTHWHILE = 0.95
#: Among n stations it must also fall by this many n-ths, or values that do not depend on height would often pass.
_CHANCE_GAIN = 4
_MOST_TIMES = 4


class HeightTrial(NamedTuple):
    """The root-mean-square errors without and with the correction, or the reason why it was not tried."""

    error_without: float = np.nan
    error_with: float = np.nan
    untried_because: str = ""
    station_count: int = 0

    @property
    def helps(self) -> bool:
        beyond_chance = 1 - _CHANCE_GAIN / max(self.station_count, 1)
        return bool(self.error_with < min(_WORTHWHILE, beyond_chance) * self.error_without)


def _try_one_time(stations: Stations, heights: Heights) -> HeightTrial:
    try:
        stations = stations_to_try(stations, None)
        lapse = residuals_of(stations, None, heights).lapse
    except InputError:
        return HeightTrial(untried_because="The stations have no heights.")
    if lapse is None or lapse.rate == 0:
        return HeightTrial(untried_because="The stations show no clear change with height.")
    if is_reduced_pressure(stations, lapse.rate):
        return HeightTrial(untried_because="This pressure seems to be reduced to sea level already.")
    return HeightTrial(
        error_without=validate(stations, _METHOD).rmse,
        error_with=validate(stations, _METHOD, heights=heights).rmse,
        station_count=len(np.unique(stations.x + 1j * stations.y)),  # a repeated report adds no evidence
    )


def try_heights(times: Sequence[Stations], heights: Heights) -> HeightTrial:
    """Return one verdict for a variable, from its stations at one or more times."""
    if reason := unsuited_because(times[0]):
        return HeightTrial(untried_because=reason)
    chosen = np.unique(np.linspace(0, len(times) - 1, _MOST_TIMES).round().astype(int))
    trials = [_try_one_time(times[index], heights) for index in chosen]
    tried = [trial for trial in trials if not trial.untried_because]
    if 2 * len(tried) < len(trials):
        return next(trial for trial in trials if trial.untried_because)
    return HeightTrial(
        error_without=float(np.sqrt(np.mean([trial.error_without**2 for trial in tried]))),
        error_with=float(np.sqrt(np.mean([trial.error_with**2 for trial in tried]))),
        station_count=max(trial.station_count for trial in tried),
    )
