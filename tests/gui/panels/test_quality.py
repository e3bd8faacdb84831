from pathlib import Path

import numpy as np
import pytest
from driving import click, opened, settle, settle_with_bar
from PyQt6.QtCore import Qt
from scenes import pixel_of, strokes


def test_a_suspect_is_listed_ringed_excluded_by_a_click_and_restored(qtbot, new_window):
    window = new_window("raw")
    source = Path(window.controller.settings.read_options.paths[0])
    content = source.read_bytes()
    window.commands["Quality control"].trigger()
    panel = opened(qtbot, window, "quality")
    before = settle_with_bar(qtbot, window)
    stations = before.data.stations
    worst = stations.values.argmin()
    x, y = pixel_of(before, stations.x[worst], stations.y[worst])
    assert panel.table.texts()[0][0] == stations.ids[worst]
    assert stations.values[worst] < 920
    assert before.colours.low > 980
    assert np.nanmin(np.hypot(*(strokes(before, "suspect") - [x, y]).T)) == pytest.approx(8)
    click(qtbot, window, x, y)
    after = settle_with_bar(qtbot, window)
    assert after.settings.exclude == (stations.ids[worst],)
    assert after.value_at(x, y) > before.value_at(x, y) + 5
    assert opened(qtbot, window, "quality").table.item(0, 0).checkState() == Qt.CheckState.Unchecked
    window.commands["Undo"].trigger()
    assert settle_with_bar(qtbot, window).value_at(x, y) == before.value_at(x, y)
    opened(qtbot, window, "quality").table.item(0, 0).setCheckState(Qt.CheckState.Unchecked)
    assert settle(qtbot, window).settings == after.settings
    count = panel.table.rowCount()
    panel.threshold.slider.setValue(0)
    assert opened(qtbot, window, "quality").table.rowCount() > count
    panel.table.sortItems(1)
    values = [float(row[1]) for row in panel.table.texts()]
    assert values == sorted(values)
    assert source.read_bytes() == content


def test_a_station_that_reports_twice_is_listed_and_counted_once(qtbot, new_window):
    window = new_window("raw")
    window.controller.document.set("threshold", 3.0)
    panel = opened(qtbot, window, "quality")
    names = [row[0] for row in panel.table.texts()]
    assert window.controller.scene.data.all_stations.ids.tolist().count("ADQ") == 2
    assert len(names) == len(set(names))
    panel.table.item(names.index("ADQ"), 0).setCheckState(Qt.CheckState.Unchecked)
    assert opened(qtbot, window, "quality").message.text().startswith(f"{len(names)} suspect, 1 excluded.")
    assert {f"{len(names)} suspects", "× 1 excluded"} <= {text for _, text in window.controller.scene.legend}
