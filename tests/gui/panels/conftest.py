import pytest
from driving import settle


@pytest.fixture
def europe(qtbot, new_window):
    """Return a window with the paper's setup, on a coarser grid."""
    window = new_window("europe")
    window.commands["The paper's setup"].trigger()
    window.controller.document.set("step", 1 / 8)
    settle(qtbot, window)
    return window
