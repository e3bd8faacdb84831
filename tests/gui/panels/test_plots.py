from barnes_viewer.gui.panels.plots import Plot


def test_a_relabelled_axis_keeps_its_numbers(qtbot):
    plot = Plot("Hours", "Value")
    qtbot.addWidget(plot)
    plot.show()
    plot.setXRange(0, 0.002)
    plot.label("Hours from noon", "hPa")
    plot.setXRange(0, 24)
    axis = plot.getAxis("bottom")
    assert axis.autoSIPrefixScale == 1
    assert axis.label.toPlainText().strip() == "Hours from noon"
