"""The picture formats and their options."""

from xml.etree import ElementTree

import pytest
from PIL import Image

import barnes_viewer as bv
from barnes_viewer.cli import main
from barnes_viewer.paint.picture_options import PictureOptions


def test_every_format(qapp, tmp_path):
    one_field = ["--value", "sea-level pressure"]
    for name in ("a.png", "a.pdf", "a.svg", "a.gif", "a.webp"):
        density = "2" if name == "a.png" else "1"
        assert main(["render", "-o", str(tmp_path / name), "--size", "640x480", "--density", density, *one_field]) == 0
    assert Image.open(tmp_path / "a.png").size == (640, 480)
    assert [Image.open(tmp_path / name).n_frames for name in ("a.gif", "a.webp")] == [24, 24]
    tags = list(ElementTree.parse(tmp_path / "a.svg").iter())
    assert {"Sea-level pressure  ·  1995-03-18 00:00 UTC", "hPa", "H"} <= {
        tag.text for tag in tags if tag.tag.endswith("text")
    }
    assert not any(tag.tag.endswith("image") for tag in tags)
    document = (tmp_path / "a.pdf").read_bytes()
    assert (document[:4], b"/Subtype /Image" in document, b"/FontFile" in document) == (b"%PDF", False, True)


@pytest.mark.parametrize(
    ("option", "allowed", "refused"),
    [("density", [0.5, 16], [0.49, 16.1, float("nan")]), ("frames_per_second", [0.1, 50], [0.09, 51, float("nan")])],
)
def test_the_ranges_of_density_and_speed(option, allowed, refused):
    for value in allowed:
        assert PictureOptions(width=4001, height=3999, **{option: value}).viewport().trimmed_to == (4001, 3999)
    for value in refused:
        with pytest.raises(bv.InputError, match=f"from {allowed[0]} to {allowed[1]}"):
            PictureOptions(width=4001, height=3999, **{option: value})
