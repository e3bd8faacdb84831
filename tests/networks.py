"""Small made-up networks for the tests of kriging in charts, commands and exports."""

import numpy as np

import barnes_viewer as bv

#: The times of `hourly_rows`. At the last one only two stations report.
HOURS = ["2020-01-05T00:00", "2020-01-05T01:00", "2020-01-05T02:00", "2020-01-05T03:00"]
HOURLY_HEADER = "id,time,lon,lat,sea-level pressure [hPa]\n"
_STATION_COUNT = 90


def _positions():
    """Return a network that is dense in the west and sparse in the east."""
    random = np.random.default_rng(14)
    longitude = 20 * random.uniform(size=_STATION_COUNT) ** 2
    latitude = random.uniform(42, 54, size=_STATION_COUNT)
    return longitude.round(3), latitude.round(3)


def _waves(stage):
    """Return a value for each station. A later stage is rougher and noisier, so that its own fit differs."""
    longitude, latitude = _positions()
    noise = np.random.default_rng(stage).normal(scale=0.2 * (stage + 1), size=_STATION_COUNT)
    return 8 * np.sin(longitude * (stage + 2) / 7) * np.cos(latitude / 3) + noise


def hourly_rows(hour, gross_errors=()):
    """Return the CSV rows of one hour. The stations with the numbers in `gross_errors` are 60 hPa too high."""
    values = 1010 + _waves(hour)
    values[list(gross_errors)] += 60
    stations = enumerate(zip(*_positions(), values, strict=True))
    rows = [f"S{number},{HOURS[hour]}Z,{x},{y},{value:.2f}\n" for number, (x, y, value) in stations]
    return "".join(rows[:2] if hour == len(HOURS) - 1 else rows)


def hourly_table(hour_count=3, gross_errors=()):
    """Return a CSV table of the first few hours."""
    return HOURLY_HEADER + "".join(hourly_rows(hour, gross_errors) for hour in range(hour_count))


def levels_table():
    """Return a CSV table of temperatures at 850 and 500 hPa."""
    rows = [
        f"{x},{y},{level},{value - 10:.2f}\n"
        for stage, level in ((0, 850), (3, 500))
        for x, y, value in zip(*_positions(), _waves(stage), strict=True)
    ]
    return "lon,lat,pressure [hPa],temperature [°C]\n" + "".join(rows)


def library_error_at(stations, method, longitude, latitude):
    """Return the expected error that the library gives at one position."""
    return float(bv.analyse(stations, bv.Grid(longitude, latitude, 0.01, 1, 1), method).error[0, 0])


def weather_table():
    """Return a CSV table of three variables at three hours. The first hour has no pressure."""
    random = np.random.default_rng(0)
    lon, lat = random.uniform([0, 45], [10, 53], (50, 2)).T
    lines = ["id,lon,lat,time,temperature [°C],dewpoint [°C],mslp [hPa]"]
    for hour in range(3):
        temperature = 60 - lat + hour + random.normal(0, 0.2, len(lon))
        dew_point = temperature - 1 - lon
        pressure = 1000 + 0.8 * ((lon - 5 - hour) ** 2 + (lat - 49) ** 2) / 2
        for station in range(len(lon)):
            place = f"S{station},{lon[station]:.3f},{lat[station]:.3f},2024-01-01T0{hour}:00"
            pressure_text = f"{pressure[station]:.1f}" if hour else ""
            lines.append(f"{place},{temperature[station]:.1f},{dew_point[station]:.1f},{pressure_text}")
    return "\n".join(lines) + "\n"
