"""Each station's own report of the elements that a station plot shows, found by quantity in any file."""

import contextlib
import dataclasses
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array
from ..model.errors import InputError
from ..model.lazy_pandas import pd
from ..model.selection import TimeSelection, VariableSelection
from ..model.stations import Stations
from ..model.units import can_convert, convert_limit
from .cleaning import rows_with_position
from .column_names import without_unit
from .reports import Reports
from .select import series_of
from .series import Series
from .sky_cover import sky_cover
from .time_choice import at_time

#: On pressure levels, a column with one of these names is the height of the level.
_HEIGHT_NAMES = ("height", "hght", "hgt", "z", "gh")
#: In hPa. A column that is only called "pressure" is taken to be at sea level if its values lie in this range.
_SEA_LEVEL_RANGE = (940, 1065)
#: Values without a unit get the one in whose range their median lies.
_UNITS_BY_RANGE = {
    "°C": {"K": (170, 340)},
    "hPa": {"hPa": (850, 1100), "Pa": (85_000, 110_000), "kPa": (85, 110), "inHg": (25, 33)},
    "m": {"m": (-1500, 60_000)},
}


@dataclass(frozen=True, eq=False)
class StationReports:
    """What each station reports at one time and level. NaN is a missing value."""

    #: Their positions and ids. The values count the elements that each reports.
    stations: Stations
    temperature: Array
    dew_point: Array
    #: "°C", or "" if the file gives none.
    temperature_unit: str
    #: At sea level, in hPa.
    pressure: Array
    #: The altimeter setting, in hPa.
    qnh: Array
    #: Of the pressure level, in metres.
    height: Array
    #: In oktas, or `OBSCURED`.
    sky: Array
    #: The wind towards the east and the north, in m/s.
    u: Array
    v: Array


_ELEMENTS = ("temperature", "dew_point", "pressure", "qnh", "height", "sky", "u", "v")


def _variables_by_quantity(reports: Reports) -> dict[str, list[str]]:
    """Return the names of the variables of each quantity, the likeliest first."""
    names: dict[str, list[str]] = {}
    for name in reports.variables:
        with contextlib.suppress(InputError):  # several files may disagree about its unit
            variable = reports.variable(name)
            if not variable.is_mixture:
                names.setdefault(variable.quantity, []).append(name)
    return names


def _in_unit(series: Series, wanted: str) -> Series | None:
    """Return the series in a unit, or None if that cannot be. A temperature may stay without one."""
    median = np.median(series.values[series.mask.kept])
    likely = (unit for unit, (low, high) in _UNITS_BY_RANGE[wanted].items() if low <= median <= high)
    unit = series.unit or next(likely, "")
    if not unit and wanted == "°C":
        return series
    if not can_convert(unit, wanted):
        return None
    # Six digits are plenty for a plot, and spare loading pint.
    offset = convert_limit(0.0, unit, wanted, is_difference=False)
    factor = convert_limit(1.0, unit, wanted, is_difference=True)
    return dataclasses.replace(series, values=series.values * factor + offset, unit=wanted)


def _is_at_sea_level(series: Series) -> bool:
    low, high = np.quantile(series.values[series.mask.kept], [0.01, 0.99])
    return bool(_SEA_LEVEL_RANGE[0] <= low and high <= _SEA_LEVEL_RANGE[1])


class PlotSeries:
    """The elements of a station plot on one level or surface, at all times."""

    def __init__(self, reports: Reports, level: float | None = None, theta: float | None = None) -> None:
        self._reports = reports
        self._surface = VariableSelection(level=level, theta=theta)
        names = _variables_by_quantity(reports)
        found = {
            "temperature": self._first(names.get("air temperature", []), "°C"),
            "dew_point": self._first(names.get("dew point", []), "°C"),
        }
        if reports.levels is None:
            found |= self._surface_elements(names)
        elif reports.levels.is_pressure:
            plain = [name for name in reports.variables if without_unit(name).lower() in _HEIGHT_NAMES]
            found["height"] = self._first(names.get("geopotential height", []) + plain, "m")
        self._series = {element: series for element, series in found.items() if series}

    def _first(self, names: list[str], unit: str) -> Series | None:
        """Return the first of some variables that has values on the level, in a unit."""
        for name in names:
            with contextlib.suppress(InputError):
                series = series_of(self._reports, dataclasses.replace(self._surface, value=name))
                if converted := _in_unit(series, unit):
                    return converted
        return None

    def _surface_elements(self, names: dict[str, list[str]]) -> dict[str, Series | None]:
        reports = self._reports
        pressure = self._first(names.get("sea-level pressure", []), "hPa")
        if pressure is None:
            unspecified = self._first(names.get("pressure", []), "hPa")
            pressure = unspecified if unspecified and _is_at_sea_level(unspecified) else None
        oktas = sky_cover(reports, names.get("cloud cover", []))
        mask = rows_with_position(reports).without(np.isnan(oktas), "missing value")
        return {
            "pressure": pressure,
            "qnh": self._first(names.get("altimeter setting", []), "hPa"),
            "sky": Series(reports, "sky", "okta", oktas, weights=None, mask=mask, notes=()),
        }

    def _rows_at(self, element: str, time: np.datetime64 | None, window: float | None) -> "pd.DataFrame":
        """Return a row for each station that reports an element at a time. It raises InputError if none does."""
        series = self._series[element]
        if time is not None:
            series, _ = at_time(series, TimeSelection(window=window), time)
        kept = series.mask.kept
        reports = self._reports
        ids = "" if reports.id_texts is None else reports.id_texts[kept]
        return pd.DataFrame({"x": reports.x[kept], "y": reports.y[kept], "id": ids, element: series.values[kept]})

    def at(
        self, time: np.datetime64 | None, window: float | None, wind: tuple[Stations, Stations] | None
    ) -> StationReports | None:
        """Return the reports within `window` minutes of a time, joined to the wind's; None if there are none."""
        parts = []
        for element in self._series:
            with contextlib.suppress(InputError):
                parts.append(self._rows_at(element, time, window))
        if wind:
            u, v = wind
            ids = "" if u.ids is None else u.ids
            parts.append(pd.DataFrame({"x": u.x, "y": u.y, "id": ids, "u": u.values, "v": v.values}))
        parts = [part for part in parts if len(part)]
        if not parts:
            return None
        rows = pd.concat(parts).reindex(columns=["x", "y", "id", *_ELEMENTS])
        table = rows.groupby(["x", "y", "id"], sort=False, dropna=False, as_index=False).first()
        values = {element: table[element].to_numpy(float) for element in _ELEMENTS}
        has_pressure = np.isfinite(np.fmax(values["pressure"], values["qnh"]))
        counted = [np.isfinite(values[element]) for element in _ELEMENTS if element not in ("qnh", "v")]
        counts = np.count_nonzero([*counted, has_pressure], axis=0)  # so a QNH counts less than a true pressure
        station_ids = None if self._reports.ids is None else table["id"].to_numpy(object)
        stations = Stations(
            table["x"].to_numpy(), table["y"].to_numpy(), counts, crs=self._reports.crs, ids=station_ids
        )
        units = {self._series[element].unit for element in ("temperature", "dew_point") if element in self._series}
        return StationReports(stations, temperature_unit="" if "" in units else "°C", **values)
