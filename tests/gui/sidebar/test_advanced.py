"""The first guess."""

from driving import settle, write_guess


def test_a_rewritten_first_guess_is_read_when_it_is_chosen_again(qtbot, own, tmp_path):
    for value in (3, 30):
        own.advanced.use_guess(write_guess(tmp_path / "guess.nc", value))
        assert settle(qtbot, own).field.task.guess.values.max() == value
