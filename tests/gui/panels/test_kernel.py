import numpy as np
import pytest
from driving import opened, settle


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
