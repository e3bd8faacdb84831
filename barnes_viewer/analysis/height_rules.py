"""Which values may be corrected for the height of their stations, if nobody has asked for it."""

import numpy as np

from ..model.stations import Stations
from ..model.units import convertible_units
from ..model.wind import WindStations
from .quantity_rules import holds_directions

_REDUCED_PRESSURES = ("sea-level pressure", "altimeter setting")
_NOT_OF_THE_GROUND = ("water temperature", "wave height", "elevation", "geopotential height", "pressure tendency")
#: A pressure at the station falls by about 12 % for each km. One that falls by less than this has been reduced.
_LEAST_PRESSURE_FALL = 0.05
#: In hPa. Values without a unit whose median lies here are taken for pressures.
_USUAL_PRESSURES = (970, 1050)


def never_corrected_because(stations: Stations) -> str:
    """Return why a correction for height would be wrong for these values, or else ""."""
    if holds_directions(stations):
        return "Directions are not corrected for height."
    if isinstance(stations, WindStations):
        return "The analysed wind is not corrected for height."
    if stations.description.quantity in _REDUCED_PRESSURES:
        return "This pressure is already reduced to sea level."
    return ""


def unsuited_because(stations: Stations) -> str:
    """Return why the stations' heights are unlikely to bear on their values, or else ""."""
    description = stations.description
    if reason := never_corrected_because(stations):
        return reason
    if description.level:
        return "These values belong to a level, not to the ground."
    if description.quantity in _NOT_OF_THE_GROUND:
        return f"The {description.quantity} does not follow the ground."
    return ""


def is_reduced_pressure(stations: Stations, lapse_rate: float) -> bool:
    """Tell whether the values are pressures that fall too slowly with height to be those at the stations."""
    description = stations.description
    median = float(np.median(stations.values))
    if description.unit or description.quantity:
        is_pressure = description.quantity == "pressure" or "hPa" in convertible_units(description.unit)
    else:
        is_pressure = _USUAL_PRESSURES[0] < median < _USUAL_PRESSURES[1]
    return is_pressure and lapse_rate < _LEAST_PRESSURE_FALL * median
