"""The look of a chart. Colours are 0xAARRGGBB; sizes are in logical pixels."""

import functools
from typing import Literal, NamedTuple

from ..state.pens import PEN_COLOURS


class Pen(NamedTuple):
    """How one kind of mark is drawn, on light and on dark paper."""

    light: int
    dark: int
    #: A line's width, a dot's diameter, or the height of text.
    size: float = 1.0
    bold: bool = False
    #: Whether its lines are dashed, so that the legend shows them so. The dashes are cut before they are painted.
    dashed: bool = False
    dotted: bool = False
    #: What its marks are, so that the legend shows them so. A "cluster" is dots that overlap.
    shape: Literal["line", "ring", "dot", "stipple", "cluster"] = "line"

    def colour(self, dark: bool) -> int:
        return self.dark if dark else self.light


PENS: dict[str, Pen] = {
    # areas
    "paper": Pen(0xFFFBFBF9, 0xFF171A1F),
    "undefined": Pen(0xFFEDEEEE, 0xFF20242A),
    "hatching": Pen(0xFFDADCDE, 0xFF2D323A),
    "water": Pen(0x384A8CC8, 0x303C78C0),
    # Faint, and about as light as the colours are: a darker tint would make a band look like its neighbour.
    "water under colours": Pen(0x2C98B0FA, 0x1E5C78F0),
    "shade": Pen(0x58201810, 0x78000000),
    "light": Pen(0x48FFFFFF, 0x38FFFFFF),
    # lines
    "frame": Pen(0xFF8A9099, 0xFF59616C),
    "outline": Pen(0xFF8A9099, 0xFF6B7480, 2.4),
    "graticule": Pen(0x26203040, 0x24FFFFFF),
    "states": Pen(0x70584E46, 0x58C8BEB0, 0.7),
    "borders": Pen(0xB8584E46, 0x98C8BEB0, 0.9),
    "lakes": Pen(0xE024506E, 0xD090C4E8, 0.9),
    "coasts": Pen(0xF824506E, 0xF090C4E8, 1.2),
    "isolines": Pen(0xE6141A22, 0xE6F4F6F8, 1.35),
    "thin isolines": Pen(0x99141A22, 0x99F4F6F8, 0.7),
    "emphasised isoline": Pen(0xF0141A22, 0xF0F4F6F8, 2.7),
    "negative isolines": Pen(0xE6141A22, 0xE6F4F6F8, 1.35, dashed=True),
    "thin data": Pen(0xFF707780, 0xFF9AA2AE, dashed=True),
    "true circle": Pen(0xFF00703C, 0xFF5CE6A1, 1.8),
    "footprint": Pen(0xFFC2187A, 0xFFFF7AC6, 1.4),
    "scale error": Pen(0xD0762A9C, 0xD0D9A5FF, 1.0),
    "isolines of B": Pen(0xFFD6177F, 0xFFFF7AC6, 1.9),
    "expected error": Pen(0xF08E1B8E, 0xF0FF8CE8, 1.5, dashed=True),
    "weight sum": Pen(0xFF00A000, 0xFF30FF00, 1.1),
    "false front": Pen(0xFFFF00C8, 0xFFFF30E0, 3.6),
    "suspect": Pen(0xFFD90F1E, 0xFFFF6B63, 2.0, shape="ring"),
    "excluded": Pen(0xFF161C24, 0xFFFFFFFF, 1.6),
    "pointer": Pen(0xFF1B5FC0, 0xFF8DBBFF, 1.6),
    "wind": Pen(0xFF0A1C40, 0xFFDCEAFF, 1.3),
    "streamlines": Pen(0xE60C3080, 0xE6BFD9FF, 1.15),
    "plot": Pen(0xFF0C1016, 0xFFFFFFFF, 1.15),
    "sky": Pen(0xFF0C1016, 0xFFFFFFFF, 1.8),
    "key paper": Pen(0xF0FBFBF9, 0xF0171A1F, 20),
    # dots
    "sky paper": Pen(0xFFFBFBF9, 0xFF171A1F, 9.2),
    "plot dot": Pen(0xFF0C1016, 0xFFFFFFFF, 3.6),
    "plateau": Pen(0xFF4A00FF, 0xFF00FFFF, 2.6, shape="stipple"),
    "large error": Pen(0x908E1B8E, 0x90FF8CE8, 1.8, shape="stipple"),
    "frayed": Pen(0xB0FF2000, 0xB0FFF000, 7.0, shape="cluster"),
    "filled": Pen(0xFFE8590C, 0xFFFFA94D, 5.0, shape="dot"),
    "stations": Pen(0xB0161C24, 0xB8FFFFFF, 3.0),
    "dense stations": Pen(0x80161C24, 0x80FFFFFF, 2.0),
    # text
    "title": Pen(0xFF161C24, 0xFFF0F2F5, 17, bold=True),
    "remedy": Pen(0xFF161C24, 0xFFF0F2F5, 14),
    "caption": Pen(0xFF505862, 0xFFA9B1BC, 12),
    "isoline label": Pen(0xFF141A22, 0xFFFFFFFF, 11, bold=True),
    "scale error label": Pen(0xFF762A9C, 0xFFE2BAFF, 11),
    "expected error label": Pen(0xFF7A107A, 0xFFFFB8F4, 11, bold=True),
    "weight sum label": Pen(0xFF007000, 0xFF70FF50, 11),
    "badge": Pen(0xFF161C24, 0xFFFFFFFF, 30, bold=True),
    "worded badge": Pen(0xFF161C24, 0xFFFFFFFF, 19, bold=True),
    "station value": Pen(0xFF2A323C, 0xFFDDE2E8, 10),
    "plot temperature": Pen(0xFF94000E, 0xFFFFB0A8, 10),
    "plot dew point": Pen(0xFF004A1A, 0xFF9CF5B8, 10),
    "plot pressure": Pen(0xFF0C1016, 0xFFFFFFFF, 10),
    "plot QNH": Pen(0xFF1230B0, 0xFFA8CCFF, 10),
    "plot height": Pen(0xFF0C1016, 0xFFFFFFFF, 10),
    "wind key": Pen(0xFF102A52, 0xFFDCEAFF, 11),
    "graticule label": Pen(0xFF505862, 0xFFB4BCC6, 10),
    "high": Pen(0xFF123F9E, 0xFF8DBBFF, 28, bold=True),
    "low": Pen(0xFFB3121B, 0xFFFF8C85, 28, bold=True),
    "extreme": Pen(0xFF141A22, 0xFFFFFFFF, 20, bold=True),
    "extreme value": Pen(0xFF141A22, 0xFFFFFFFF, 11),
}

#: The bits of a colour that hold its opacity.
_OPACITY = 0xFF000000
#: The chart font's measures, as multiples of its size.
_DIGIT_WIDTH = 0.64
_BOLD_DIGIT_WIDTH = 0.7
_LINE_HEIGHT = 1.15
_TEXT_PADDING = 3  # pixels


def pen_variant(base: str, colour: str, thickening: float = 1.0, dash: str = "solid") -> str:
    """Return the name of a pen like `base`, in one of `PEN_COLOURS` and some times as wide. It is added to `PENS`."""
    name = f"{base}, {colour}, {thickening:.3f}, {dash}"
    if name not in PENS:
        pen = PENS[base]
        light, dark = PEN_COLOURS[colour]
        PENS[name] = pen._replace(
            light=pen.light & _OPACITY | light,
            dark=pen.dark & _OPACITY | dark,
            size=pen.size * round(thickening, 3),
            dashed=pen.dashed or dash == "dashed",
            dotted=dash == "dotted",
        )
    return name


@functools.lru_cache(maxsize=4096)
def text_size(text: str, pen: str, text_scale: float) -> tuple[float, float]:
    """Return a width and height that hold a number or a position in the chart font, without asking Qt."""
    size = PENS[pen].size * text_scale
    digit_width = _BOLD_DIGIT_WIDTH if PENS[pen].bold else _DIGIT_WIDTH
    return digit_width * size * len(text) + _TEXT_PADDING, _LINE_HEIGHT * size
