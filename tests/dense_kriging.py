"""Kriging with the whole matrix, from the formulas in docs/methods.md, and made-up fields to try it on."""

import numpy as np
import oracle

import barnes_viewer as bv


def chords(stations, x, y):
    """Return the straight distance from each point to each station; through the sphere, in degrees, if there is one."""
    if stations.crs is None:
        return oracle.distances(stations, x, y)
    return np.degrees(2 * np.sin(np.radians(oracle.distances(stations, x, y, spherical=True)) / 2))


def gaussians_of(stations, method):
    """Return the widths and the amplitudes."""
    extent = chords(stations, stations.x, stations.y).max()
    widths = [method.spacing / 2]
    while widths[-1] < extent / 2:
        widths.append(2 * widths[-1])
    widths = np.array(widths)
    amplitudes = widths ** (2 * method.smoothness) / (1 + (widths / method.length) ** 2) ** (method.smoothness + 1)
    return widths, amplitudes / (amplitudes @ (1 - np.exp(-0.5 * (method.spacing / widths) ** 2)))


def krige(stations, x, y, method, mean=None):
    """Return the values at some points, and their error variances in the covariance's own scale."""
    widths, amplitudes = gaussians_of(stations, method)

    def covariances(x, y, amplitudes):
        distances = chords(stations, x, y)
        return sum(a * np.exp(-0.5 * (distances / width) ** 2) for a, width in zip(amplitudes, widths, strict=True))

    weights = np.ones(len(stations)) if stations.weights is None else stations.weights / np.median(stations.weights)
    inverse = np.linalg.inv(covariances(stations.x, stations.y, amplitudes) + np.diag(method.noise**2 / weights))
    kept = np.clip(1 + np.log2(widths / method.smoothing), 0, 1) if method.smoothing else 1
    to_points = covariances(x, y, amplitudes * kept)
    shares = to_points @ inverse
    variances = amplitudes.sum() - (shares * to_points).sum(axis=-1)
    variances += min(method.noise**2, amplitudes[0] / (4**method.smoothness - 1))
    if mean is None:
        mean = inverse.sum(axis=0) @ stations.values / inverse.sum()
        variances += (1 - shares.sum(axis=-1)) ** 2 / inverse.sum()
    return mean + shares @ (stations.values - mean), variances


def uneven(seed, count=300, size=20.0):
    """Return positions of which half crowd into a tenth of the width."""
    random = np.random.default_rng(seed)
    crowd = random.normal(0.3 * size, 0.05 * size, (2, count // 2))
    return np.hstack([crowd, random.uniform(0, size, (2, count - count // 2))])


def wavy_stations(seed, count=300, noise=0.2, **options):
    x, y = uneven(seed, count)
    values = 1000 + 5 * np.sin(x / 2) * np.cos(y / 3) + np.random.default_rng(seed).normal(0, noise, count)
    return bv.Stations(x, y, values, **{"crs": None, **options})
