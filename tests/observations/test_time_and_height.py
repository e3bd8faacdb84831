import numpy as np
import oracle
import pandas as pd
import pytest
from metpy.calc import isentropic_interpolation
from metpy.interpolate import interpolate_1d, log_interpolate_1d
from metpy.units import units

import barnes_viewer as bv

RANDOM = np.random.default_rng(0)
PRESSURE = np.array([1000, 925, 850, 700, 500, 400, 300, 200.0])
THETA = 280 + np.cumsum(RANDOM.uniform(2, 12, (8, 25)), axis=0)  # [level, station]
TEMPERATURE, WIND = THETA * (PRESSURE[:, None] / 1000) ** (2 / 7), RANDOM.uniform(1, 40, (8, 25))


def soundings(name="pressure [hPa]", levels=PRESSURE, **columns):
    level, station = np.indices(THETA.shape).reshape(2, -1)
    columns = {"temperature [K]": TEMPERATURE, "wind": WIND, **columns}
    frame = pd.DataFrame(
        {"lon": station, "lat": 50, name: levels[level], **{key: each.ravel() for key, each in columns.items()}}
    )
    return frame.sample(frac=1, random_state=0).reset_index(drop=True)  # in no order


def by_station(frame, value, **selection):
    stations, values = bv.read_stations(frame, value, **selection), np.full(25, np.nan)
    values[stations.x.astype(int)] = stations.values
    assert len(stations) + sum(stations.description.dropped.values()) == len(frame)
    return values


@pytest.mark.parametrize("level", [990, 850, 612.5, 201])
def test_levels_equal_metpys(level):
    expected = log_interpolate_1d(level, PRESSURE[:, None] + 0 * WIND, WIND)[0]
    np.testing.assert_allclose(by_station(soundings(), "wind", level=level), expected, rtol=1e-6)
    expected = interpolate_1d(level, PRESSURE[:, None] + 0 * WIND, WIND)[0]
    np.testing.assert_allclose(by_station(soundings("height [m]"), "wind", level=level), expected, rtol=1e-6)


@pytest.mark.filterwarnings("ignore:Interpolation point out of data bounds")
@pytest.mark.parametrize("theta", [287, 300, 331])
def test_isentropic_surfaces_equal_metpys(theta):
    expected = isentropic_interpolation(
        [theta] * units.K,
        PRESSURE * units.hPa,
        TEMPERATURE * units.K,
        WIND * units("m/s"),
        temperature_out=True,
        eps=1e-10,
    )
    for value, theirs in zip(("pressure", "temperature", "wind"), expected, strict=True):
        np.testing.assert_allclose(by_station(soundings(), value, theta=theta), theirs.magnitude[0], rtol=1e-6)


def test_gaps_are_bridged_and_nothing_is_extrapolated():
    wind = WIND.copy()
    wind[3:5, 0] = wind[:4, 1] = np.nan
    values = by_station(soundings(wind=wind), "wind", level=700)
    assert values[0] == pytest.approx(np.interp(np.log(700), np.log([400, 850]), WIND[[5, 2], 0]))
    assert (np.isnan(values[1]), values[2]) == (True, WIND[3, 2])
    with pytest.raises(bv.InputError, match="misses every sounding"):
        bv.read_stations(soundings(), "wind", theta=500)


def test_where_theta_is_not_monotonic_the_lowest_crossing_counts():
    theta = np.array([305, 295, 305, 310, 320, 330, 340, 350.0])[:, None] + np.zeros(25)
    frame = soundings(**{"temperature [K]": theta * (PRESSURE[:, None] / 1000) ** (2 / 7)})
    assert 925 < by_station(frame, "pressure", theta=300)[0] < 1000
    np.testing.assert_allclose(by_station(frame, "wind", theta=300), WIND[:2].mean(axis=0))


def test_the_upper_air_file(reference_data):
    path = reference_data / "stations" / "metpy_UPA_obs.csv"
    low, middle, high = (bv.read_stations(path, "height", level=level) for level in (500, 400, 300))
    assert (len(low), len(middle), len(high)) == (91, 91, 91)
    share = np.log(400 / 500) / np.log(300 / 500)
    np.testing.assert_allclose(middle.values, low.values + share * (high.values - low.values))
    with pytest.raises(bv.InputError, match=r"850 hPa lies outside every sounding.*300 to 500 hPa"):
        bv.read_stations(path, "height", level=850)


def hourly(**series):
    rows = [
        (name, f"2020-01-05T{hour:02}:00", 47, index, value)
        for index, (name, values) in enumerate(series.items())
        for hour, value in enumerate(values)
    ]
    return pd.DataFrame(rows, columns=["id", "time", "lat", "lon", "p"])


def test_short_gaps_are_filled_and_marked_and_ends_held():
    frame = hourly(
        whole=[1, 2, 3, 4, 5],
        short=[1, 2, None, None, 8],
        long=[1, None, None, None, 5],
        ended=[1, 7, None, None, None],
        late=[None] * 4 + [6],
    )
    stations = bv.read_stations(frame, time="2020-01-05T02:00", fill=180)
    found = dict(zip(stations.ids, zip(stations.values, stations.filled, strict=True), strict=True))
    assert found == {"whole": (3, False), "short": (4, True), "ended": (7, True), "late": (6, True)}
    assert len(stations) + sum(stations.description.dropped.values()) == len(frame)


def test_the_change_between_two_times():
    stations = bv.read_stations(
        hourly(a=[1, 2, 4, 8], b=[None, 1, 1, 1], c=[5, 5, 5, 3]), time="2020-01-05T03:00", change=180
    )
    assert (stations.ids.tolist(), stations.values.tolist(), stations.description.variable) == (
        ["a", "c"],
        [7, -2],
        "p change in 3 h",
    )


def test_sigma_in_time_is_a_slice_of_three_dimensional_barnes():
    frame = hourly(
        **{f"s{index}": np.where(RANDOM.random(9) < 0.4, np.nan, RANDOM.normal(size=9)) for index in range(12)}
    ).dropna()
    stations = bv.read_stations(frame, time="2020-01-05T04:00", sigma_time=60)
    field = bv.analyse(stations, bv.Grid(0, 45, 0.25, 50, 20), bv.Barnes(1, "naive", quantize_bits=0), "plane")
    points = np.column_stack([frame.lon, frame.lat, pd.to_datetime(frame.time).dt.hour])
    volume = bv.analyse_axes(
        points, frame.p, start=[0, 45, 4], step=0.25, size=[50, 20, 1], sigma=1, algorithm="naive", quantize_bits=0
    )
    oracle.assert_same_field(field.values, volume[0], 1e-10)


@pytest.mark.parametrize("window", [None, 600])
@pytest.mark.parametrize(("interval", "span"), [(6, 3), (3, 2), (3, 4), (3, 23)])
def test_a_span_that_does_not_fit_is_refused_with_those_that_do(interval, span, window):
    frame = hourly(a=range(24), b=range(24))
    frame = frame[frame.p % interval == 0]
    with pytest.raises(bv.InputError, match=f"spans that fit are {interval} h, {2 * interval} h"):
        bv.read_stations(frame, change=60 * span, window=window)
    assert bv.read_stations(frame, change=60 * interval, window=window).values.tolist() == [interval, interval]


@pytest.mark.parametrize("options", [{"window": 600}, {"fill": 600}, {"sigma_time": 60}])
def test_a_report_is_never_compared_with_itself(options):
    frame = hourly(whole=[1, 2, 4], late=[None, None, 5], early=[5, None, None])
    stations = bv.read_stations(frame, time="2020-01-05T02:00", change=60, **options)
    assert stations.ids.tolist() == ["whole"]
    assert len(stations) + sum(stations.description.dropped.values()) == len(frame)


def test_a_wide_window_does_not_stretch_the_span():
    frame = hourly(whole=range(7), gap=[0, None, None, None, None, None, 6])
    assert bv.read_stations(frame, time="2020-01-05T04:00", change=120, window=600).values.tolist() == [2]


def test_thirty_days_fit_monthly_reports():
    frame = pd.DataFrame({"time": ["2021-01-01", "2021-02-01", "2021-03-01"], "lat": 47, "lon": 8, "p": [1, 2, 4]})
    assert bv.read_stations(frame, change=30 * 1440).values.tolist() == [2]
