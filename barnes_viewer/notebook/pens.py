"""The chart's pens in matplotlib's terms."""

from typing import Any

from ..chart.theme import PENS

_POINTS_PER_PIXEL = 0.75


def rgba(colour: int) -> tuple[float, float, float, float]:
    """Return 0xAARRGGBB as red, green, blue and alpha from 0 to 1."""
    alpha, red, green, blue = (part / 255 for part in int(colour).to_bytes(4, "big"))
    return red, green, blue, alpha


def pen_colour(pen: str) -> tuple[float, float, float, float]:
    return rgba(PENS[pen].light)


def pen_points(pen: str) -> float:
    """Return a line's width or the height of a text, in points."""
    return PENS[pen].size * _POINTS_PER_PIXEL


def line_style(pen: str) -> dict[str, Any]:
    return {"color": pen_colour(pen), "linewidth": pen_points(pen)}
