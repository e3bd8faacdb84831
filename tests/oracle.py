"""The formulas in plain NumPy, with no thought for speed."""

import numpy as np

import barnes_viewer as bv

THRESHOLD = np.exp(-(3.5**2) / 2)
PAPER_GRID = bv.Grid(-26 + 1 / 32, 34.5, 1 / 32, 2400, 1200)
PAPER_BOX = np.s_[48:688, 608:992]
BOX_GRID = bv.Grid(-7 + 1 / 32, 36, 1 / 32, 384, 640)


# n, T, σ_eff, RMSE; then T, α, RMSE with the tail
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
    """[point..., station]"""
    x, y = np.asarray(x, float)[..., None], np.asarray(y, float)[..., None]
    if not spherical:
        return np.hypot(x - stations.x, y - stations.y)
    a, b, turn = np.radians(y), np.radians(stations.y), np.radians(x - stations.x)
    sine = np.hypot(np.cos(b) * np.sin(turn), np.cos(a) * np.sin(b) - np.sin(a) * np.cos(b) * np.cos(turn))
    return np.degrees(np.arctan2(sine, np.sin(a) * np.sin(b) + np.cos(a) * np.cos(b) * np.cos(turn)))


def certainty(stations):
    if stations.weights is None:
        return np.ones(len(stations))
    return stations.weights / min(stations.weights.max(), 1)


def weights(stations, x, y, sigma, spherical=False, least=0.0):
    gaussian = np.exp(-0.5 * (distances(stations, x, y, spherical) / sigma) ** 2)
    return np.where(gaussian > least, gaussian, 0) * certainty(stations)


def normalisation(numerator, denominator):
    with np.errstate(all="ignore"):
        return np.where(denominator >= THRESHOLD, numerator / denominator, np.nan)


def barnes(stations, x, y, sigma, spherical=False, least=0.0):
    each = weights(stations, x, y, sigma, spherical, least)
    return normalisation(each @ stations.values, each.sum(axis=-1))


def box_profile(sigma_in_steps, n, tail):
    if tail:
        t = int((np.sqrt(1 + 12 * sigma_in_steps**2 / n) - 1) / 2)
        alpha = (2 * t + 1) * (sigma_in_steps**2 - t * (t + 1) * n / 3) / (2 * ((t + 1) ** 2 * n - sigma_in_steps**2))
    else:
        t, alpha = int(np.sqrt(3 / n) * sigma_in_steps + 0.5), 0
    box = np.array([alpha, *[1] * (2 * t + 1), alpha]) / (2 * (t + alpha) + 1)
    profile = np.ones(1)
    for _ in range(n):
        profile = np.convolve(profile, box)
    return profile


def box_factors(nodes, positions, sigma, step, n, tail):
    """[node, station]: bilinear injection and then the n-fold box is the box, interpolated linearly."""
    profile = np.pad(box_profile(sigma / step, n, tail), 1)
    offsets = np.arange(len(profile)) - len(profile) // 2
    return np.interp((nodes[:, None] - positions) / step, offsets, profile) * np.sqrt(2 * np.pi) * sigma / step


def boxes(stations, grid, sigma, n, tail):
    across = box_factors(grid.x, stations.x, sigma, grid.step, n, tail)
    down = box_factors(grid.y, stations.y, sigma, grid.step, n, tail) * certainty(stations)
    return normalisation((down * stations.values) @ across.T, down @ across.T)


def on_grid(stations, grid, method, spherical=False):
    if method.algorithm in ("convolution", "optimized"):
        return boxes(stations, grid, method.sigma, method.n, method.algorithm == "optimized")
    return barnes(
        stations, *np.meshgrid(grid.x, grid.y), method.sigma, spherical, 0.001 * (method.algorithm == "radius")
    )


def scattered(seed, count=60, size=20.0, weighted=False):
    random = np.random.default_rng(seed)
    x, y = random.uniform(-0.2 * size, 1.2 * size, (2, count))
    return bv.Stations(
        x, y, random.uniform(990, 1030, count), random.uniform(0.2, 3, count) if weighted else None, crs=None
    )


def assert_same_field(values, expected, tolerance):
    """The masks may differ only for the odd node whose sum lies on the threshold. Blank fields do not pass."""
    assert values.shape == expected.shape
    assert (np.isfinite(values) & np.isfinite(expected)).any(), "no node has a value in both fields"
    assert (np.isnan(values) != np.isnan(expected)).sum() <= 1 + 2e-4 * values.size
    assert np.nanmax(np.abs(values - expected)) <= tolerance


def rmse(values, expected):
    return float(np.sqrt(np.nanmean((values - expected) ** 2)))
