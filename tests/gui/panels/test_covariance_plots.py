"""The Kernel panel with kriging."""

import numpy as np
import oracle
import pytest
from driving import opened

import barnes_viewer as bv

KM_PER_DEGREE = 111.195


def separate_curves(plot, name):
    """Return the y of the thin curves that share a name, as [curve, point]."""
    x, y = plot.points_of(name)
    count = np.isnan(x).sum()
    return y.reshape(count, -1)[:, :-1] if count else np.empty((0, 0))


def test_the_gaussians_add_up_to_a_curve_that_follows_the_pairs(qtbot, alps):
    alps.controller.document.set("field.heights.mode", "on")
    panel = opened(qtbot, alps, "kernel")
    covariance = panel.covariance_plots.covariance
    semivariogram = panel.covariance_plots.semivariogram
    assert covariance.isVisible()
    assert not panel.weights.isVisible()
    assert covariance.getAxis("left").labelText == "Covariance (°C²)"
    assert covariance.getAxis("bottom").labelText == "Distance (km)"
    assert "height is taken out" in panel.message.text()
    _, fitted = covariance.points_of("fitted")
    np.testing.assert_allclose(separate_curves(covariance, "Gaussians").sum(axis=0), fitted)

    stations = alps.controller.scene.data.stations
    at_sea_level = stations.values + 0.0065 * stations.elevation
    kilometres = oracle.distances(stations, stations.x, stations.y, True) * KM_PER_DEGREE
    halved_squares = np.subtract.outer(at_sea_level, at_sea_level) ** 2 / 2
    expected = halved_squares[(kilometres > 45) & (kilometres < 55)].mean()
    assert np.interp(50, *semivariogram.points_of("station pairs")) == pytest.approx(expected, rel=0.25)
    assert expected / 2 < np.interp(50, *semivariogram.points_of("fitted")) < 2 * expected
    _, noise = semivariogram.points_of("noise")
    assert np.sqrt(noise) == pytest.approx(0.2, rel=0.3)
    assert f"±{np.sqrt(noise[0]):.2g} °C" in panel.message.text()


def test_the_plots_follow_the_sliders_and_the_method(qtbot, alps):
    document = alps.controller.document
    document.set("field.method", bv.Kriging(smoothness=1, length=2, noise=0.5, spacing=0.2))
    panel = opened(qtbot, alps, "kernel")
    plot = panel.covariance_plots.covariance
    whole = separate_curves(plot, "Gaussians")
    assert not len(separate_curves(plot, "smoothed away"))
    assert "Smoothing" not in panel.message.text()

    document.set("field.method.smoothing", 0.4)
    assert "leaves out the 2 narrowest." in opened(qtbot, alps, "kernel").message.text()
    np.testing.assert_allclose(separate_curves(plot, "smoothed away"), whole[:2])
    np.testing.assert_allclose(separate_curves(plot, "Gaussians"), whole[2:])
    document.set("field.method.smoothing", 0.3)
    assert "the narrowest and a part of the next." in opened(qtbot, alps, "kernel").message.text()

    def noise_over_sill():
        _, (sill, with_noise) = plot.points_of("noise")
        return with_noise / sill - 1

    before = noise_over_sill()
    document.set("field.method.noise", 1.0)
    opened(qtbot, alps, "kernel")
    assert noise_over_sill() == pytest.approx(4 * before)

    document.set("field.method", bv.Barnes(0.3))
    opened(qtbot, alps, "kernel")
    assert panel.weights.isVisible()
    assert not plot.isVisible()


def test_the_covariance_of_a_direction_is_not_in_degrees(qtbot, alps):
    alps.controller.document.edit(lambda settings: settings.with_selection(value="wind direction"))
    panel = opened(qtbot, alps, "kernel")
    assert "sine or the cosine" in panel.message.text()
    assert panel.covariance_plots.covariance.getAxis("left").labelText == "Covariance"


@pytest.mark.parametrize(
    ("rows", "words"),
    [("0,0,5\n1,0,5\n0,1,5\n", "same value"), ("0,0,5\n1,0,7\n", "noise of a report"), ("0,0,5\n", "same value")],
)
def test_a_network_with_nothing_to_fit(qtbot, alps, write, rows, words):
    alps.files.open([write("lon,lat,t\n" + rows, "few.csv")])
    opened(qtbot, alps, "kernel")
    alps.controller.document.set("field.method", bv.Kriging(smoothness=1, length=2, noise=0.5))
    assert words in opened(qtbot, alps, "kernel").message.text()
