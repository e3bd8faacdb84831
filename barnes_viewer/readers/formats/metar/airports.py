"""The positions and elevations of airports, from the package airportsdata."""

import numpy as np

from ....model.crs import LONLAT
from ....model.errors import InputError
from ....model.file_errors import listing
from ...table import Table

_METRES_PER_FOOT = 0.3048


def add_airport_positions(table: Table, has_station_list: bool) -> None:
    """Add each station's longitude, latitude and elevation to the table. They are NaN for an unknown station."""
    import airportsdata

    airports = airportsdata.load()
    # A small American airfield reports under K and its national identifier.
    by_national_id = {"K" + airport["lid"]: airport for airport in airports.values() if airport["lid"]}
    stations = table.columns["station"]
    found = [airports.get(station) or by_national_id.get(station) for station in stations]
    unknown = sorted({station for station, airport in zip(stations, found, strict=True) if not airport})
    if unknown and not has_station_list:
        advice = "give a list with each station's id, longitude and latitude with --stations."
        if not any(found):
            raise InputError(f"No station of these METAR reports is a known airport ({listing(unknown)}); {advice}")
        table.notes.append(f"The positions of {listing(unknown)} are not known; to map them, {advice}")

    feet = np.array([airport["elevation"] if airport else np.nan for airport in found])
    table.columns["longitude"] = np.array([airport["lon"] if airport else np.nan for airport in found])
    table.columns["latitude"] = np.array([airport["lat"] if airport else np.nan for airport in found])
    table.columns["elevation"] = (feet * _METRES_PER_FOOT).round(1)
    table.units["elevation"] = "m"
    table.roles.update(x="longitude", y="latitude", elevation="elevation")
    table.crs = LONLAT
