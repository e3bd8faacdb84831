"""The memory of painted images."""

from barnes_viewer.paint.images import new_pixels


def test_memory_is_used_again_only_once_its_last_view_is_gone():
    pixels = new_pixels(30, 21)
    address = pixels.ctypes.data
    corner = pixels[:5, :21][2:]
    del pixels
    other = new_pixels(30, 21)
    assert other.ctypes.data != address
    del corner
    assert new_pixels(30, 21).ctypes.data == address
    assert new_pixels(31, 29).shape == (31, 32)
