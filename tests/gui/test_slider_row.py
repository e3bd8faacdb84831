"""The note under a slider during a drag."""

from PyQt6.QtWidgets import QVBoxLayout, QWidget

from barnes_viewer.gui.rows import SliderRow


def test_a_note_holds_its_size_in_a_drag_until_its_text_needs_more(qtbot):
    sidebar = QWidget()
    qtbot.addWidget(sidebar)
    sidebar.setFixedSize(300, 300)
    row = SliderRow("σ", "", held=lambda is_held: None)
    column = QVBoxLayout(sidebar)
    column.addWidget(row)
    column.addStretch()
    row.explain("1°")
    sidebar.show()
    one_line = row.note.height()
    usual_limits = row.note.minimumSize(), row.note.maximumSize()

    row.slider.setSliderDown(True)
    row.explain("2°")
    assert row.note.minimumSize() == row.note.maximumSize()
    row.explain("many words " * 12)
    qtbot.waitUntil(lambda: row.note.height() > 2 * one_line)
    row.slider.setSliderDown(False)

    row.slider.setSliderDown(True)
    row.slider.setSliderDown(False)
    assert (row.note.minimumSize(), row.note.maximumSize()) == usual_limits
