import numpy as np
import pytest
from driving import opened, settle

from barnes_viewer.gui.panels.plot_stack import PlotStack
from barnes_viewer.gui.panels.plots import Plot


def test_the_kernel_follows_the_sliders_and_offers_the_exact_step(qtbot, europe):
    panel = opened(qtbot, europe, "kernel")
    four = np.abs(panel.shapes.used - panel.shapes.gaussian).max()
    assert panel.message.text() == "n = 4,  T = 6,  α = 0.3939,  σ_eff = 1°"
    europe.method.parameters["n"].slider.setValue(11)
    europe.method.parameters["passes"].slider.setValue(1)
    assert np.abs(opened(qtbot, europe, "kernel").shapes.used - panel.shapes.gaussian).max() < four / 2
    first = panel.responses[0][40:]
    np.testing.assert_allclose(panel.responses[1][40:], first * (1 + first ** (0.3 - 1) - first**0.3), atol=0.01)
    panel.use_step.click()
    facts = settle(qtbot, europe).field.analysis.box_facts
    assert facts.box.tail == 0
    assert facts.box.sigma_in_steps * facts.step == pytest.approx(1)
    assert panel.use_step.isVisible()
    europe.controller.document.set("field.method.algorithm", "lattice")
    assert not opened(qtbot, europe, "kernel").use_step.isVisible()


def test_the_axes_stay_while_the_error_shrinks_among_the_earlier_curves(qtbot, europe):
    panel = opened(qtbot, europe, "kernel")
    ranges = [panel.weights.viewRange(), panel.difference.viewRange()]
    europe.controller.document.set("field.method.n", 3)
    three = opened(qtbot, europe, "kernel").shapes
    europe.controller.document.set("field.method.n", 10)
    opened(qtbot, europe, "kernel")
    assert [panel.weights.viewRange(), panel.difference.viewRange()] == ranges
    errors = {name.partition(":")[0]: y for name, _, y in panel.difference.named_points()}
    assert list(errors) == ["n = 10", "n = 1", "n = 2", "n = 3", "n = 5"]
    np.testing.assert_array_equal(errors["n = 3"][:-1], three.used - three.gaussian)


def test_a_stack_shows_as_many_plots_as_can_be_large(qtbot):
    plots = {name: Plot("x", name) for name in "abc"}
    stack = PlotStack(plots)
    qtbot.addWidget(stack)
    stack.show()
    stack.suggest(plots["c"])
    for height, expected in ((900, "abc"), (550, "ac"), (300, "a"), (550, "ac")):
        stack.resize(400, height)
        assert "".join(name for name, plot in plots.items() if plot.isVisible()) == expected
    stack.tabs.setCurrentIndex(1)
    stack.suggest(plots["c"])
    assert plots["b"].isVisible()
