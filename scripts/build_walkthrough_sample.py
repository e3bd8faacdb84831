"""Writes docs/my_stations.csv, the file of the manual's walk-through.

It is one hour of the surface sample, with the flaws of a typical file: a fill value, a speed with no unit and a typo.
It must lie outside sample_data/, whose files open with Barnes and so not as a user's own do.
"""

from pathlib import Path

import pandas as pd

ROOT = Path(__file__).parent.parent
KNOTS_PER_METRE_PER_SECOND = 3600 / 1852
#: This station's temperature loses its decimal point.
MISTYPED_STATION = "DSM"


def main() -> None:
    day = pd.read_csv(ROOT / "sample_data" / "north_america_1995.csv.gz")
    hour = day[(day.time == "1995-03-18T21:00Z") & day.lon.between(-104, -82) & day.lat.between(36, 48)]
    hour = hour.dropna(subset=["temperature [°C]", "wind speed [m/s]"])
    table = pd.DataFrame(
        {
            "station": hour.station,
            "time": "1995-03-18 21:00 UTC",
            "lat": hour.lat,
            "lon": hour.lon,
            "temp_c": hour["temperature [°C]"],
            "mslp_hpa": hour["sea-level pressure [hPa]"].fillna(-9999),
            "wind_dir": hour["wind direction [°]"].astype(int),
            "wind_speed": (hour["wind speed [m/s]"] * KNOTS_PER_METRE_PER_SECOND).round().astype(int),
        }
    )
    mistyped = table.station == MISTYPED_STATION
    table.loc[mistyped, "temp_c"] *= 10
    table.to_csv(ROOT / "docs" / "my_stations.csv", index=False, float_format="%g", lineterminator="\n")


if __name__ == "__main__":
    main()
