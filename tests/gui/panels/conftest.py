import numpy as np
import pandas as pd
import pytest
from driving import settle

import barnes_viewer as bv


@pytest.fixture
def europe(qtbot, new_window):
    """Return a window with the paper's setup, on a coarser grid."""
    window = new_window("europe")
    window.commands["The paper's setup"].trigger()
    window.controller.document.set("step", 1 / 8)
    settle(qtbot, window)
    return window


@pytest.fixture
def alps(qtbot, new_window, write):
    """Return a window that krigs made-up reports from the Alps, with the correction for height off.

    The temperature falls by 6.5 K for each km. Rain falls only in the east, and there are two times.
    """
    random = np.random.default_rng(0)
    count = 90
    lon = random.uniform(6, 11, count)
    lat = random.uniform(45.5, 48, count)
    elevation = random.uniform(300, 3000, count).round()
    table = {
        "id": [f"S{index}" for index in range(count)],
        "lon": lon,
        "lat": lat,
        "elevation": elevation,
        "time": "2020-01-01T00:00",
        "temperature [°C]": 15 + 3 * np.sin(lon) * np.cos(2 * lat) - 0.0065 * elevation + random.normal(0, 0.2, count),
        "precipitation [mm]": np.maximum(0, 12 * (lon - 8.5)),
        "wind direction [deg]": (340 + 10 * (lon - 6) + random.normal(0, 3, count)) % 360,
    }
    first = pd.DataFrame(table).round(3)
    both = pd.concat([first, first.assign(time="2020-01-01T01:00")])
    window = new_window(None)
    window.files.open([write(both.to_csv(index=False))])
    settle(qtbot, window)
    window.controller.document.edit(
        lambda settings: settings.with_selection(value="temperature").with_method(bv.Kriging()).with_heights(mode="off")
    )
    settle(qtbot, window)
    return window
