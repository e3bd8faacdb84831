"""Each function walks one lesson, and checks after each step what its text claims."""

import math
from pathlib import Path

import numpy as np
import oracle
import pytest
from driving import complaint, opened, settle
from scenes import pixel_of, strokes

import barnes_viewer as bv
from barnes_viewer.analysis.methods.kriging.variogram import covariance_curves
from barnes_viewer.analysis.scale_error import scale_error
from barnes_viewer.analysis.targets import Points
from barnes_viewer.geo.distance import arc
from barnes_viewer.kernels.contours import Tracer
from barnes_viewer.lab.kernel_shapes import responses
from barnes_viewer.projects.lesson import read_lesson, shipped_lessons


def defined(scene):
    return np.isfinite(scene.field.values).mean()


def span(scene):
    return np.nanmax(scene.field.values) - np.nanmin(scene.field.values)


def effective_sigma(scene):
    facts = scene.field.analysis.box_facts
    return facts.box.sigma_in_steps * facts.step


def sigma(step):
    usual, _ = step()
    assert {"H", "L"} <= {label.text for label in usual.marks.labels}
    narrow, _ = step()
    assert defined(narrow) < 0.8 * defined(usual)
    wide, _ = step()
    assert defined(wide) > 0.97
    assert span(wide) < span(usual) - 8
    _, panel = step()
    assert panel.suggestion.method.sigma == pytest.approx(usual.settings.method.sigma, rel=0.15)
    stations = usual.data.stations
    good, *bad = (bv.cross_validate(stations, scene.settings.method).rmse for scene in (usual, narrow, wide))
    assert min(bad) > 1.05 * good
    kilometres = [scene.settings.method.sigma * 111.195 for scene in (usual, narrow, wide)]
    assert kilometres == pytest.approx([130, 45, 670], rel=0.03)


def boxes(step):
    _, panel = step()
    assert len(np.unique(panel.shapes.used.round(9)[np.abs(panel.shapes.offsets) < 1.6])) == 1
    assert panel.shapes.footprint[36, 36] == pytest.approx(panel.shapes.footprint[60, 60])
    for limit in (0.1, 0.04):
        _, panel = step()
        assert limit / 2 < np.abs(panel.shapes.used - panel.shapes.gaussian).max() < limit
    assert panel.shapes.footprint[60 - 15, 60 - 20] == pytest.approx(panel.shapes.footprint[60, 60 - 25], abs=0.02)
    _, panel = step()
    errors = [panel.slides.largest_error(round_number) for round_number in (1, 2, 3, 4)]
    assert panel.slides.box.n == 4
    assert errors == sorted(errors, reverse=True)
    assert errors[-1] < 0.1
    scene, _ = step()
    inked = np.nan_to_num(scene.shown.values) > 1e-6
    assert (inked[1:] != inked[:-1]).sum() > 4 * (inked[:, 1:] != inked[:, :-1]).sum()
    scene, panel = step()
    errors = [row.optimized.rmse for row in panel.rows]
    assert errors == sorted(errors, reverse=True)
    assert scene.shown.caption == ""


def tail(step):
    assert round(effective_sigma(step()[0]), 3) == 1.055
    _, panel = step()
    assert panel.rows[9].convolution.rmse > 2 * panel.rows[8].convolution.rmse
    scene, panel = step()
    assert effective_sigma(scene) == pytest.approx(1)
    assert 0 < scene.field.analysis.box_facts.box.tail < 1
    assert panel.tail.bars == [1, 1, 1, scene.field.analysis.box_facts.box.tail, 0]
    scene, _ = step()
    assert effective_sigma(scene) == pytest.approx(1)
    assert scene.field.analysis.box_facts.box.tail == 0


def sphere(step):
    def error(scene, x, y):
        return scale_error(scene.field.analysis.space, scene.data.stations, np.asarray(x, float), np.asarray(y, float))

    scene, _ = step()
    assert error(scene, [0], [60]) == pytest.approx(100, abs=0.1)
    assert len(strokes(scene, "footprint")) > 0
    assert np.nanmax(np.abs(step()[0].shown.values)) > 1
    scene, _ = step()
    assert np.abs(error(scene, scene.data.stations.x, scene.data.stations.y)).max() < 3
    scene, _ = step()
    assert scene.settings.view.name == "globe"
    assert scene.field.analysis.space.spherical
    np.testing.assert_array_equal(strokes(scene, "footprint"), strokes(scene, "true circle"))


def voids(step):
    first, _ = step()
    plateaus = strokes(first, "plateau")
    assert (plateaus[:, 1] < pixel_of(first, -100, 55)[1]).sum() > 100
    assert defined(step()[0]) == 1
    scene, _ = step()
    stations = scene.data.stations
    x, y = (axis.ravel() for axis in scene.canvas.sample(40))
    nearest = oracle.distances(stations, *scene.canvas.locate(x, y, stations.crs), True).argmin(axis=-1)
    assert (
        np.isclose([scene.value_at(*at) for at in zip(x, y, strict=True)], stations.values[nearest], atol=0.06).mean()
        > 0.85
    )
    assert len(strokes(step()[0], "plateau")) < len(plateaus) / 2


def round_off(step):
    def pieces(scene):
        return np.isnan(Tracer(scene.field.analysis.values).lines(980.0)[:, 0]).sum()

    scene, _ = step()
    assert pieces(scene) > 5
    assert np.isnan(strokes(scene, "isolines")[:, 0]).sum() > 40
    scene, panel = step()
    assert pieces(scene) > 5
    assert len(strokes(scene, "frayed")) > 20
    assert "frayed isoline" in panel.message.text()
    scene, panel = step()
    assert pieces(scene) == 1
    assert "plateau" in panel.message.text()
    assert "frayed" not in panel.message.text()


def corrections(step):
    def depth(scene):
        return np.nanmin(scene.field.values)

    def kept(scene):
        return responses(scene.settings.method, 1, np.geomspace(3, 60, 20))[-1]

    one, _ = step()
    truth = bv.read_stations(one.settings.read_options.paths[0], "true field")
    assert round(truth.values.min()) == 984
    assert arc(truth.x, truth.y, -4, 57)[truth.values.argmin()] < 1.5
    assert depth(one) > 984 + 3
    two, _ = step()
    assert abs(depth(two) - 984) < 1
    assert (kept(two) > kept(one)).all()
    five, _ = step()
    stations = one.data.stations
    methods = (two.settings.method, five.settings.method)
    misfits = [
        oracle.rmse(bv.analyse_points(stations, stations.x, stations.y, method), stations.values) for method in methods
    ]
    left_out = [bv.cross_validate(stations, method).rmse for method in methods]
    assert misfits[1] < misfits[0] / 2
    assert left_out[1] > left_out[0]


def kriging(step):
    def values_at(scene, x, y):
        return bv.analyse_points(stations, x, y, scene.field.task.method)

    def line_between(*names):
        start, end = (list(stations.ids).index(name) for name in names)
        return np.linspace(stations.x[start], stations.x[end], 41), np.linspace(stations.y[start], stations.y[end], 41)

    def steepness(scene):
        """Return, for each gap, the steepest slope across it over the mean slope."""
        slopes = np.abs(np.diff([values_at(scene, *gap) for gap in gaps]))
        return slopes.max(axis=1) / slopes.mean(axis=1)

    def relief_of_island(scene):
        """Return the range of the pressure within 100 km of St Paul Island."""
        angles = np.linspace(0, 2 * np.pi, 12)
        return np.ptp(values_at(scene, -170.22 + 1.66 * np.cos(angles), 57.15 + 0.9 * np.sin(angles)))

    def left_out(scene):
        return bv.cross_validate(stations, scene.field.task.method).rmse

    def misfit(scene):
        return oracle.rmse(values_at(scene, stations.x, stations.y), stations.values)

    def wiggles(scene):
        return np.abs(np.diff(values_at(scene, np.linspace(-120, -80, 81), 48), 2)).mean()

    one, _ = step()
    stations = one.data.stations
    gaps = [line_between("SNP", "BET"), line_between("YPC", "YWO")]  # the Bering Sea, and north-west Canada
    middles = np.array(gaps)[:, :, 20].T
    assert oracle.distances(stations, *middles, True).min() > 2
    assert np.isfinite([one.value_at(*pixel_of(one, x, y)) for x, y in middles.T]).all()
    assert relief_of_island(one) < 0.3
    assert (steepness(one) > 2.5).all()
    for gap in gaps:
        assert np.abs(np.diff(values_at(one, *gap))).argmax() == pytest.approx(20, abs=5)

    two, _ = step()
    assert misfit(two) < 0.7 * misfit(one)
    assert 0.8 * left_out(one) < left_out(two) < left_out(one)
    assert relief_of_island(two) < 0.3
    assert (steepness(two) > 2.5).all()

    kriged, _ = step()
    assert kriged.settings.view == one.settings.view
    assert relief_of_island(kriged) > 2
    assert (steepness(kriged) < 1.6).all()
    assert wiggles(kriged) > wiggles(one)
    assert left_out(kriged) < 0.9 * left_out(two)

    _, panel = step()
    _, semivariances = panel.covariance_plots.semivariogram.points_of("station pairs")
    assert (np.diff(semivariances[::3]) > 0).all()
    widths = covariance_curves(kriged.field.task.method, kriged.field.task.inputs()).widths
    assert len(widths) > 4
    np.testing.assert_allclose(widths[1:] / widths[:-1], 2)

    scene, _ = step()
    south = scene.field.task.errors(Points(np.linspace(-100, -80, 11), np.full(11, 43.0), stations.crs))
    assert south.max() < 1
    assert (scene.field.task.errors(Points(*middles, stations.crs)) > 1.7).all()
    dots = strokes(scene, "large error")
    dotted = scene.field.task.errors(Points(*scene.canvas.locate(*dots.T, stations.crs), stations.crs))
    assert np.nanmin(dotted) == pytest.approx(scene.shown.isolines.interval, rel=0.1)

    smooth, panel = step()
    assert len(panel.covariance_plots.semivariogram.points_of("smoothed away")[0])
    assert wiggles(smooth) < wiggles(kriged) / 2
    assert span(smooth) > 0.85 * span(kriged)
    assert {"H", "L"} <= {label.text for label in smooth.marks.labels}
    assert relief_of_island(smooth) > 2
    assert (steepness(smooth) < 1.6).all()
    assert left_out(smooth) > left_out(kriged)


@pytest.mark.parametrize(
    ("number", "check"), list(enumerate([sigma, boxes, tail, sphere, voids, round_off, corrections, kriging]))
)
def test_every_step_does_what_it_says(qtbot, new_window, number, check):
    window = new_window(None)
    lesson = read_lesson(shipped_lessons()[number])
    taken = []

    def step():
        if taken:
            window.lessons.next.click()
        else:
            window.commands[lesson.title].trigger()
        current = lesson.steps[len(taken)]
        taken.append(current)
        qtbot.wait(20)
        settle(qtbot, window)
        assert window.lessons.text.text().split() == current.text.split()
        assert set(window.docks.open_names) == set(current.panels)
        panel = opened(qtbot, window, current.panel) if current.panel else None
        return window.controller.scene, panel

    check(step)
    assert taken == lesson.steps
    assert not window.lessons.next.isEnabled()
    assert len(shipped_lessons()) == 9  # the ninth has a test file of its own


def test_a_teachers_lesson_of_version_1_with_its_own_data(qtbot, window):
    window.lessons.start(Path(__file__).parent.parent / "fixtures" / "lesson-1.toml")
    first = settle(qtbot, window)
    assert len(first.data.stations) == 5
    assert first.settings.method == bv.Cressman(math.e, 1)
    assert window.lessons.text.text() == "<b>Ours</b>."
    window.commands["Next step"].trigger()
    assert settle(qtbot, window).settings.method == bv.Barnes(0.5, max_distance=None)
    window.lessons.back.click()
    assert settle(qtbot, window).settings == first.settings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("version = 3", "update Barnes Viewer"),
        ("version = ", "not valid TOML"),
        ('version = 1\ntitle = "x"\n[[step]]\ntext = "x"', "names no data"),
        (
            'version = 2\n[[step]]\ntext = "x"\ncontrols = ["width"]',
            "no control in step 1 named 'width'; choose one of",
        ),
        ('version = 2\n[[step]]\ntext = "x"\nsecond_panel = "kernel"', "name a different one as its panel"),
        (
            'version = 1\ntitle = "x"\n[[step]]\ntext = "x"\nsample = "europe"\nsettings.method.sigmaa = 1',
            "'sigmaa'; choose one of sigma",
        ),
        (
            'version = 1\ntitle = "x"\n[[step]]\ntext = "x"\nsample = "europe"\nsettings.step = "fine"',
            "settings.step cannot be 'fine'",
        ),
    ],
)
def test_a_faulty_lesson_says_what_is_wrong(qtbot, new_window, write, text, cause):
    window = new_window(None)
    window.lessons.start(Path(write(text, "mine.toml")))
    assert cause in complaint(qtbot, window)
