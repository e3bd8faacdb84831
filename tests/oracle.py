"""The formulas in plain NumPy, with no thought for speed, and made-up stations to try them on."""

import numpy as np

import barnes_viewer as bv

#: The default mask: the weight of one station 3.5σ away.
THRESHOLD = np.exp(-(3.5**2) / 2)
#: The grid of Zürcher (2023), the rows and columns that its errors are taken over, and those as a grid.
PAPER_GRID = bv.Grid(-26 + 1 / 32, 34.5, 1 / 32, 2400, 1200)
PAPER_BOX = np.s_[48:688, 608:992]
BOX_GRID = bv.Grid(-7 + 1 / 32, 36, 1 / 32, 384, 640)


#: The paper's table 4: n, T, σ_eff and RMSE for the plain box; then T, α, RMSE with the tail
TABLE_4 = [
    (1, 55, 1.0013, 0.3557, 54, 0.9260, 0.3551),
    (2, 39, 1.0078, 0.1334, 38, 0.6868, 0.1327),
    (3, 32, 1.0155, 0.0628, 31, 0.4922, 0.0606),
    (4, 28, 1.0282, 0.0492, 27, 0.2083, 0.0367),
    (5, 25, 1.0286, 0.0431, 24, 0.2799, 0.0266),
    (6, 23, 1.0383, 0.0496, 22, 0.1256, 0.0213),
    (7, 21, 1.0260, 0.0356, 20, 0.4372, 0.0178),
    (8, 20, 1.0458, 0.0549, 19, 0.0956, 0.0154),
    (9, 18, 1.0010, 0.0137, 17, 0.9804, 0.0136),
    (10, 18, 1.0551, 0.0639, 17, 0.0316, 0.0121),
    (20, 12, 1.0078, 0.0111, 11, 0.8922, 0.0059),
    (50, 8, 1.0825, 0.0916, 7, 0.3125, 0.0024),
]


def distances(stations, x, y, spherical=False):
    """Return the distance from each point to each station, as `[point..., station]`."""
    x = np.asarray(x, float)[..., None]
    y = np.asarray(y, float)[..., None]
    if not spherical:
        return np.hypot(x - stations.x, y - stations.y)
    # The great circle between the latitudes a and b, whose longitudes differ by `turn`.
    a = np.radians(y)
    b = np.radians(stations.y)
    turn = np.radians(x - stations.x)
    sine = np.hypot(np.cos(b) * np.sin(turn), np.cos(a) * np.sin(b) - np.sin(a) * np.cos(b) * np.cos(turn))
    cosine = np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(turn)
    return np.degrees(np.arctan2(sine, cosine))


def certainty(stations):
    """Return the stations' own weights, scaled up if all are below 1."""
    if stations.weights is None:
        return np.ones(len(stations))
    return stations.weights / min(stations.weights.max(), 1)


def weights(stations, x, y, sigma, spherical=False, least=0.0):
    """Return Barnes's weights as `[point..., station]`. A Gaussian of `least` or less counts as 0."""
    gaussian = np.exp(-0.5 * (distances(stations, x, y, spherical) / sigma) ** 2)
    return np.where(gaussian > least, gaussian, 0) * certainty(stations)


def normalisation(numerator, denominator):
    """Return the weighted mean from its two sums, with the default mask."""
    with np.errstate(all="ignore"):
        return np.where(denominator >= THRESHOLD, numerator / denominator, np.nan)


def barnes(stations, x, y, sigma, spherical=False, least=0.0):
    """Return one Barnes pass at the points."""
    point_weights = weights(stations, x, y, sigma, spherical, least)
    return normalisation(point_weights @ stations.values, point_weights.sum(axis=-1))


def box_profile(sigma_in_steps, n, tail):
    """Return the weights of n box filters in a row. As in the paper, t is the half-width and alpha the tail."""
    if tail:
        t = int((np.sqrt(1 + 12 * sigma_in_steps**2 / n) - 1) / 2)
        alpha = (2 * t + 1) * (sigma_in_steps**2 - t * (t + 1) * n / 3) / (2 * ((t + 1) ** 2 * n - sigma_in_steps**2))
    else:
        t = int(np.sqrt(3 / n) * sigma_in_steps + 0.5)
        alpha = 0
    box = np.array([alpha, *[1] * (2 * t + 1), alpha]) / (2 * (t + alpha) + 1)
    profile = np.ones(1)
    for _ in range(n):
        profile = np.convolve(profile, box)
    return profile


def box_factors(nodes, positions, sigma, step, n, tail):
    """Return the weights along one axis, as `[node, station]`.

    Injecting a station linearly and then filtering is the same as interpolating the filter's profile.
    """
    profile = np.pad(box_profile(sigma / step, n, tail), 1)
    offsets = np.arange(len(profile)) - len(profile) // 2
    return np.interp((nodes[:, None] - positions) / step, offsets, profile) * np.sqrt(2 * np.pi) * sigma / step


def boxes(stations, grid, sigma, n, tail):
    """Return one pass of the box filters on the grid."""
    across = box_factors(grid.x, stations.x, sigma, grid.step, n, tail)
    down = box_factors(grid.y, stations.y, sigma, grid.step, n, tail) * certainty(stations)
    return normalisation((down * stations.values) @ across.T, down @ across.T)


def on_grid(stations, grid, method, spherical=False):
    """Return one pass of a Barnes method on the grid, by the formula of its algorithm."""
    if method.algorithm in ("convolution", "optimized"):
        return boxes(stations, grid, method.sigma, method.n, method.algorithm == "optimized")
    least = 0.001 if method.algorithm == "radius" else 0.0
    return barnes(stations, *np.meshgrid(grid.x, grid.y), method.sigma, spherical, least)


def scattered(seed, count=60, size=20.0, weighted=False):
    """Return random stations in and around a square in the plane, with random pressures."""
    random = np.random.default_rng(seed)
    x, y = random.uniform(-0.2 * size, 1.2 * size, (2, count))
    return bv.Stations(
        x, y, random.uniform(990, 1030, count), random.uniform(0.2, 3, count) if weighted else None, crs=None
    )


def wave(noise, count=700):
    """Return random stations that sample a smooth wave, with noise of this standard deviation."""
    random = np.random.default_rng(0)
    x, y = random.uniform(0, 20, (2, count))
    return bv.Stations(x, y, np.sin(x / 2) * np.cos(y / 3) + random.normal(0, noise, count), crs=None)


def assert_same_field(values, expected, tolerance):
    """Assert that two fields agree and are not blank. The odd node on the mask's threshold may be NaN in only one."""
    assert values.shape == expected.shape
    assert (np.isfinite(values) & np.isfinite(expected)).any(), "no node has a value in both fields"
    assert (np.isnan(values) != np.isnan(expected)).sum() <= 1 + 2e-4 * values.size
    assert np.nanmax(np.abs(values - expected)) <= tolerance


def rmse(values, expected):
    return float(np.sqrt(np.nanmean((values - expected) ** 2)))
