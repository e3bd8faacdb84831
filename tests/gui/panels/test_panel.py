from driving import opened


def test_the_panels_cope_with_a_method_that_is_not_barnes(qtbot, window):
    window.method.kind.box.choose("cressman")
    for name in ("kernel", "convergence", "stages", "timing"):
        assert "about Barnes" in opened(qtbot, window, name).message.text()
