"""Stations that report a wind, and the fields that are worked out from the analysed wind."""

import dataclasses
from dataclasses import dataclass, field

import numpy as np

from .arrays import Array
from .stations import FINITE_COLUMN, Stations, altered

EASTWARD = "eastward wind"
NORTHWARD = "northward wind"
SPEED = "wind speed"
DIVERGENCE = "divergence"
VORTICITY = "vorticity"
METRES_PER_SECOND = "m/s"
PER_SECOND = "1/s"
#: The unit in which charts show divergence and vorticity.
SYNOPTIC_RATE = "10⁻⁵/s"


@dataclass(frozen=True, eq=False, repr=False)
class WindStations(Stations):
    """Stations with a wind, of which the description names what is to be mapped: speed, divergence or vorticity.

    No station measures a divergence, so `values` are always speeds. `as_reported` describes them as such.
    """

    #: In m/s, towards true east and true north.
    u: Array = field(kw_only=True, metadata=FINITE_COLUMN)
    v: Array = field(kw_only=True, metadata=FINITE_COLUMN)


def wind_stations(u: Stations, v: Stations) -> WindStations:
    """Return the wind that has these components in m/s. Both must list the same stations."""
    description = dataclasses.replace(u.description, variable=SPEED, unit=METRES_PER_SECOND, quantity=SPEED)
    attributes = vars(altered(u, values=np.hypot(u.values, v.values), description=description))
    return WindStations(**attributes, u=u.values, v=v.values)


def components_of(wind: WindStations) -> tuple[Stations, Stations]:
    """Return the eastward and the northward component, in m/s."""

    def component(name: str, values: Array, quantity: str) -> Stations:
        description = dataclasses.replace(wind.description, variable=name, unit=METRES_PER_SECOND, quantity=quantity)
        return altered(wind, values=values, description=description)

    return component("u", wind.u, EASTWARD), component("v", wind.v, NORTHWARD)


def holds_derivative(stations: Stations) -> bool:
    """Tell whether the map is of the wind's divergence or vorticity, of which the stations have no values."""
    return isinstance(stations, WindStations) and stations.description.quantity != SPEED


def as_reported(stations: Stations) -> Stations:
    """Return the stations with a description that fits their own values, which for a wind are its speeds."""
    if not holds_derivative(stations):
        return stations
    description = dataclasses.replace(stations.description, variable=SPEED, unit=METRES_PER_SECOND, quantity=SPEED)
    note = f"No station measures the {stations.description.quantity}, so these values are wind speeds."
    return altered(stations, description=dataclasses.replace(description, notes=(*description.notes, note)))
