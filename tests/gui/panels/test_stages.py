import numpy as np
import oracle
import pytest
from driving import opened, settle
from scenes import pixel_of


def test_the_stages_lead_from_injection_to_the_quotient(qtbot, europe):
    panel = opened(qtbot, europe, "stages")
    whole = settle(qtbot, europe)
    seen = []
    for _ in range(11):
        panel.next.click()
        seen.append(settle(qtbot, europe).shown.values)
    covered = [np.nanmean(np.nan_to_num(values) > 1e-6) for values in seen[:9]]
    assert covered == sorted(set(covered))
    values = whole.data.stations.values
    defined = seen[10] > 0.1
    np.testing.assert_allclose(
        (values.min() + values.max()) / 2 + seen[9][defined] / seen[10][defined], whole.field.values[defined], atol=0.1
    )
    x, y = pixel_of(whole, 10, 50)
    assert europe.controller.scene.value_at(x, y) == pytest.approx(
        oracle.weights(whole.data.stations, 10, 50, 1).sum(), rel=0.1
    )
    panel.close()
    assert settle(qtbot, europe).settings == whole.settings
