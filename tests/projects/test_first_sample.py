"""The chart that the program opens on."""

import numpy as np

from barnes_viewer.chart.compose import Composer
from barnes_viewer.projects.samples import FIRST_SAMPLE, sample_settings
from barnes_viewer.state.store import DataStore
from barnes_viewer.state.viewport import Viewport


def test_it_has_barnes_isobars_over_temperature_with_barbs_and_is_mostly_defined():
    store = DataStore()
    settings = sample_settings(store, FIRST_SAMPLE)
    scene = Composer(store).compose(settings, Viewport(1050, 640))
    assert scene.title.startswith("Sea-level pressure + Air temperature")
    assert settings.method.uses_boxes  # so that n is live
    assert settings.fields[settings.coloured_field].variable.value == "temperature"
    assert any("barbs" in text for _, text in scene.legend)
    assert {"H", "L", "1012", "1016"} <= {label.text for label in scene.marks.labels}
    assert np.isfinite(scene.field.values).mean() > 0.85
