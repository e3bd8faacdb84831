from driving import opened, settle

import barnes_viewer as bv


def test_a_panel_that_needs_barnes_says_why_it_is_empty_and_offers_it(qtbot, new_window):
    window = new_window("plateau")
    for name in ("kernel", "convergence", "stages", "timing"):
        window.method.kind.box.choose("cressman")
        panel = opened(qtbot, window, name)
        assert "nothing to show for Cressman" in panel.message.text()
        assert not panel.content.isVisible()
        panel.use_barnes.click()
        assert isinstance(settle(qtbot, window).settings.method, bv.Barnes)
        opened(qtbot, window, name)
        assert panel.content.isVisible()
        assert not panel.use_barnes.isVisible()
        assert "nothing to show" not in panel.message.text()
