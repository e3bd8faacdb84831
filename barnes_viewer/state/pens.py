"""The pen that the user chooses for a field's isolines."""

from dataclasses import dataclass

from ..model.errors import InputError, finite, one_of

#: The colours on offer, as 0xRRGGBB on light and on dark paper. Each stands out from the palettes' colours.
PEN_COLOURS = {
    "black": (0x141A22, 0xF4F6F8),
    "red": (0xC4001D, 0xFF9A8F),
    "green": (0x00632B, 0x7DF0A0),
    "purple": (0x7A0FB0, 0xE3B0FF),
    "blue": (0x0A35C8, 0x9CCBFF),
    "brown": (0x74400A, 0xFFD37A),
}
#: The lengths of a dash and of the gap after it, in pixels at the usual text size.
DASHES = {
    "solid": None,
    "dashed": (12.0, 4.0),
    "dotted": (1.0, 4.0),
}
USUAL_WIDTH = 1.35
THINNEST = 0.5
THICKEST = 5.0


@dataclass(frozen=True)
class IsolinePen:
    """The colour, the width in pixels and the dash of a field's isolines."""

    colour: str = "black"
    width: float = USUAL_WIDTH
    dash: str = "solid"

    def __post_init__(self) -> None:
        one_of("pen colour", self.colour, PEN_COLOURS)
        one_of("dash", self.dash, DASHES)
        if not THINNEST <= finite("The pen's width", self.width) <= THICKEST:
            raise InputError(f"The pen's width is {self.width:g}; give {THINNEST:g} to {THICKEST:g} pixels.")


#: The pens that added fields get, in this order. They differ in dash too, for those who cannot tell red from green.
DEFAULT_PENS = (
    IsolinePen(),
    IsolinePen("red", dash="dashed"),
    IsolinePen("green", 2.0, "dotted"),
    IsolinePen("purple", 1.6),
)
