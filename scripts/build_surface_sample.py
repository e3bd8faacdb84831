"""Rebuild the samples of 18 March 1995 from Debian's libncarg-data. Needs apt-get and dpkg.

sample_data/README.md states the rule by which the reports are cleaned.
"""

import tempfile
from pathlib import Path

import netCDF4
import numpy as np
import pandas as pd
from packages import PROJECT, unpack_debian_package
from scipy.spatial import KDTree

FOLDER = PROJECT / "sample_data"
RAW_HOUR = 6
PRESSURE, TEMPERATURE, DEW_POINT = "sea-level pressure [hPa]", "temperature [°C]", "dew point [°C]"
# column: (the source's name, lowest, highest, allowed departure, and more of it per degree to the neighbours)
RULES = {
    PRESSURE: ("PSL", 950, 1060, 4.0, 1.5),
    TEMPERATURE: ("T", -55, 45, 10.0, 2.0),
    DEW_POINT: ("TD", -60, 32, 12.0, 2.0),
}
NEIGHBOURS = 6
SPEED, DIRECTION = "wind speed [m/s]", "wind direction [°]"
CLOUD, ELEVATION = "cloud cover [okta]", "elevation [m]"
#: A speed that is this many m/s above both its neighbours and its own station's other hours is a slip of the key.
SPIKE = 10.0
#: The source's code for a layer of cloud: s, b and o are thin layers, and 9 is a hidden sky.
OKTAS = {b"0": 0, b"2": 2, b"s": 2, b"6": 6, b"b": 6, b"8": 8, b"o": 8, b"9": 8}


def time_label(hour: int) -> str:
    return f"1995-03-18T{hour:02}:00Z"


def read_hour(path: Path, hour: int) -> pd.DataFrame:
    with netCDF4.Dataset(path) as source:
        columns = {
            "station": netCDF4.chartostring(source["id"][:], encoding="latin1"),
            "time": time_label(hour),
        }
        columns |= {name: source[name][:].astype(float).filled(np.nan).round(2) for name in ("lat", "lon")}
        columns |= {name: source[rule[0]][:].astype(float).filled(np.nan).round(1) for name, rule in RULES.items()}
    return pd.DataFrame(columns)


def read_wind_and_sky(path: Path, hour: int) -> pd.DataFrame:
    """Return each station's last possible wind, its last cloud cover and its elevation in one hour."""
    with netCDF4.Dataset(path) as source:
        reports = pd.DataFrame({"station": netCDF4.chartostring(source["id"][:], encoding="latin1")})
        for column, name in {SPEED: "SPD", DIRECTION: "DIR", ELEVATION: "elev"}.items():
            reports[column] = source[name][:].astype(float).filled(np.nan).round(1)
        layers = pd.DataFrame(source["CC"][:].filled(b"/").astype(object))
    reports[CLOUD] = layers.map(lambda code: OKTAS.get(code, np.nan)).max(axis=1)
    calm = reports[SPEED] == 0
    blowing = (reports[SPEED] > 0) & reports[DIRECTION].between(1, 360)
    reports.loc[calm, DIRECTION] = 0
    reports.loc[~(calm | blowing), [SPEED, DIRECTION]] = np.nan
    latest = reports.groupby("station", as_index=False)[[SPEED, DIRECTION, CLOUD, ELEVATION]].last()
    return latest.assign(time=time_label(hour))


def nearest_neighbours(reports: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """Return the chords to each report's nearest neighbours on the unit sphere, and their row numbers."""
    east, north = np.radians(reports.lon), np.radians(reports.lat)
    places = np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
    return KDTree(places).query(places, k=range(2, NEIGHBOURS + 2))


def without_wind_spikes(day: pd.DataFrame) -> pd.DataFrame:
    """Blank each wind that stands far above both its neighbours and the hours around it."""
    known = day.dropna(subset=SPEED)
    usual = known.groupby("station")[SPEED].transform(lambda own: own.rolling(5, center=True, min_periods=1).median())
    for _, hour in known.groupby("time"):
        around = np.median(hour[SPEED].to_numpy()[nearest_neighbours(hour)[1]], axis=1)
        usual[hour.index] = np.maximum(usual[hour.index], around)
    day = day.copy()
    day.loc[known.index[known[SPEED] > usual + SPIKE], [SPEED, DIRECTION]] = np.nan
    return day


def departs(reports: pd.DataFrame, column: str) -> pd.Series:
    """Whether each report is too far from the median of its nearest neighbours."""
    known = reports.dropna(subset=column)
    chords, nearest = nearest_neighbours(known)
    allowed = RULES[column][3] + RULES[column][4] * np.degrees(np.median(chords, axis=1))
    departure = (known[column] - np.median(known[column].to_numpy()[nearest], axis=1)).abs()
    return (departure > allowed).reindex(reports.index, fill_value=False)


def cleaned(reports: pd.DataFrame) -> pd.DataFrame:
    reports = reports[reports.lat.between(15, 85) & reports.lon.between(-180, -50)].copy()
    for column, (_, lowest, highest, _, _) in RULES.items():
        reports[column] = reports[column].where(reports[column].between(lowest, highest))
    reports = reports.groupby("station", as_index=False).last()
    for column in RULES:
        reports[column] = reports[column].mask(departs(reports, column))
    reports[DEW_POINT] = reports[DEW_POINT].mask(reports[DEW_POINT] > reports[TEMPERATURE] + 0.5)
    return reports.dropna(subset=list(RULES), how="all")


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        unpack_debian_package("libncarg-data", folder)
        paths = [folder / f"usr/share/ncarg/data/cdf/950318{hour:02}_sao.cdf" for hour in range(24)]
        hours = [read_hour(path, hour) for hour, path in enumerate(paths)]
        wind_and_sky = pd.concat(read_wind_and_sky(path, hour) for hour, path in enumerate(paths))
        notices = (folder / "usr/share/doc/libncarg-data/copyright").read_text().split("\n\n")
    (FOLDER / "LICENSE.ncarg").write_text(next(notice for notice in notices if "Files: *\n" in notice) + "\n")
    day = pd.concat(map(cleaned, hours)).sort_values(["station", "time"])
    day = without_wind_spikes(day.merge(wind_and_sky, on=["station", "time"], how="left"))
    day = day.astype({DIRECTION: "Int64", CLOUD: "Int64", ELEVATION: "Int64"})
    day.to_csv(FOLDER / "north_america_1995.csv.gz", index=False, compression={"method": "gzip", "mtime": 0})
    hours[RAW_HOUR].to_csv(FOLDER / "north_america_1995_raw.csv", index=False)


if __name__ == "__main__":
    main()
