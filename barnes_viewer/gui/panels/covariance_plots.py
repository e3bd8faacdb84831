"""The Kernel panel's two plots for kriging: the covariance, and the same as a semivariogram."""

import math

import numpy as np
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from ...analysis.methods.kriging.variogram import CovarianceCurves
from ...geo.formatting import ground_length, metres_per_unit
from ...model.arrays import Array
from ...model.number_text import number
from ..widgets import plain_label, tooltip
from .plots import BLUE, GREEN, GREY, ORANGE, RED, Plot, with_unit

#: The semivariogram reaches down to this fraction of its least value, so that the narrow Gaussians are in sight.
_LOWEST_FRACTION = 0.1
#: It spans no more than this ratio, even with hardly any noise.
_WIDEST_RATIO = 1e6
_COVARIANCE_TIP = "How alike the field is at two places this far apart. Kriging takes its weights from the blue curve."
_SEMIVARIOGRAM_TIP = "The plot above, upside down and on logarithmic axes, which bring out the short distances."
_FOOTNOTE = (
    "Semivariance is half the mean squared difference of two reports. At distance 0 only the noise is left. "
    "The curve is fitted to each station's neighbours, so it may miss the pairs that are far apart."
)


def _squared(unit: str) -> str:
    """Return the unit of a variance, such as "hPa²" or "(m/s)²"."""
    if not unit:
        return ""
    return f"{unit}²" if unit.removeprefix("°").isalpha() else f"({unit})²"


def _positive(values: Array) -> Array:
    """Return the values with NaN for those that a logarithmic axis cannot show."""
    return np.where(values > 0, values, np.nan)


def _width_text(width: float, crs: str | None) -> str:
    return ground_length(width, crs).replace(" ", "\N{NO-BREAK SPACE}")


def _about_gaussians(curves: CovarianceCurves, crs: str | None) -> str:
    narrowest = _width_text(curves.widths[0], crs)
    if len(curves.widths) == 1:
        return f"The covariance is one Gaussian, with σ = {narrowest}."
    widest = _width_text(curves.widths[-1], crs)
    return f"The covariance is a sum of {len(curves.widths)} Gaussians, with σ from {narrowest} to {widest}."


def _about_smoothing(kept: Array) -> str:
    left_out = np.count_nonzero(kept == 0)
    parts = []
    if left_out:
        parts.append("the narrowest" if left_out == 1 else f"the {left_out} narrowest")
    if ((kept > 0) & (kept < 1)).any():
        parts.append("a part of the next" if left_out else "a part of the narrowest")
    return f" Smoothing leaves out {' and '.join(parts)}." if parts else ""


def describe_covariance(curves: CovarianceCurves, crs: str | None, unit: str) -> str:
    """Return the sentences above the plots."""
    if not curves.sill:
        return "The stations all have the same value, so there is no covariance to plot."
    noise = f"{number(math.sqrt(curves.noise), digits=2)} {unit}".strip()
    return f"{_about_gaussians(curves, crs)}{_about_smoothing(curves.kept)} The noise of a report is ±{noise}."


def _draw_gaussians(plot: Plot, distances: Array, gaussians: Array, kept: Array) -> None:
    """Draw what the smoothing keeps of each Gaussian, and in another colour the whole of those that it cuts."""
    plot.thin_curves("Gaussians", distances, (gaussians * kept)[:, kept > 0], GREY)
    plot.thin_curves("smoothed away", distances, gaussians[:, kept < 1], RED, dashed=True)


class CovariancePlots(QWidget):
    """Plots a fitted covariance, with its Gaussians and its noise, over what the pairs of stations show."""

    def __init__(self) -> None:
        super().__init__()
        self.covariance = Plot("Distance", "Covariance", legend=True)
        self.covariance.setToolTip(tooltip(_COVARIANCE_TIP))
        self.semivariogram = Plot("Distance", "Semivariance", log_x=True, log_y=True)
        self.semivariogram.setToolTip(tooltip(_SEMIVARIOGRAM_TIP))
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.covariance, stretch=1)
        column.addWidget(self.semivariogram, stretch=1)
        column.addWidget(plain_label(_FOOTNOTE, muted=True, wrap=True))

    def display(self, curves: CovarianceCurves, crs: str | None, unit: str) -> None:
        """Draw the curves, with distances in kilometres if the stations are on the Earth."""
        distance_label = "Distance (km)" if crs else "Distance"
        self.covariance.label(distance_label, with_unit("Covariance", _squared(unit)))
        self.semivariogram.label(distance_label, with_unit("Semivariance", _squared(unit)))
        if not curves.sill:
            self.covariance.clear_curves()
            self.semivariogram.clear_curves()
            return
        scale = metres_per_unit(crs) / 1000 if crs else 1.0
        curves = curves._replace(distances=curves.distances * scale, pair_distances=curves.pair_distances * scale)
        self._draw_covariance(curves)
        self._draw_semivariogram(curves)

    def _draw_covariance(self, curves: CovarianceCurves) -> None:
        plot = self.covariance
        plot.curve("station pairs", curves.pair_distances, curves.empirical, ORANGE, solid_dots=True, line=False)
        plot.curve("fitted", curves.distances, curves.fitted, BLUE)
        # A report shares its noise only with itself, so that is a spike at distance 0.
        plot.curve("noise", [0, 0], [curves.sill, curves.sill + curves.noise], GREEN)
        _draw_gaussians(plot, curves.distances, curves.gaussians, curves.kept)

    def _draw_semivariogram(self, curves: CovarianceCurves) -> None:
        plot = self.semivariogram
        variance = curves.sill + curves.noise
        distances = curves.distances[1:]  # the first is 0
        of_pairs = _positive(variance - curves.empirical)
        fitted = variance - curves.fitted[1:]
        gaussians = _positive(curves.gaussians[0] - curves.gaussians[1:])
        plot.curve("station pairs", curves.pair_distances, of_pairs, ORANGE, solid_dots=True, line=False)
        plot.curve("fitted", distances, fitted, BLUE)
        plot.curve("noise", distances[[0, -1]], [curves.noise, curves.noise], GREEN)
        _draw_gaussians(plot, distances, gaussians, curves.kept)
        shown = np.concatenate([of_pairs, fitted, [curves.noise]])
        highest = np.nanmax(shown)
        lowest = max(_LOWEST_FRACTION * np.nanmin(shown), highest / _WIDEST_RATIO)
        plot.setYRange(math.log10(lowest), math.log10(highest))
