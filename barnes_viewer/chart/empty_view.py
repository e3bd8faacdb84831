"""What a chart says when there is nothing in view: why, and how to get back."""

import sys
from collections.abc import Sequence

import numpy as np

from .fading import fades, has_faded_away
from .marks import Label, Marks
from .scene import SceneField
from .theme import text_size

#: Qt turns Ctrl into the Command key on a Mac.
_FIT_KEY = "Cmd+0" if sys.platform == "darwin" else "Ctrl+0"
#: In pixels at the usual text size.
_LINE_SPACING = 24
#: Most views show something at one of every so many nodes, which spares a look at all of them.
_SAMPLE_STRIDE = 8


def _is_empty(part: SceneField) -> bool:
    values = part.shown.values
    if np.isnan(values[::_SAMPLE_STRIDE, ::_SAMPLE_STRIDE]).all() and np.isnan(values).all():
        return True
    return fades(part.settings, part.shown) and has_faded_away(part.field)


def _advice(has_stations: bool, projection: str, in_window: bool) -> tuple[str, str]:
    """Return the cause and the remedy."""
    if not has_stations:
        remedy = f"To fit the data, leave out --view; for a project, add --projection {projection}."
        if in_window:
            remedy = f"Press {_FIT_KEY} to fit the data."
        return "No station is in this view.", remedy
    remedy = "Widen σ or the radius, or choose another method." if in_window else "Widen --sigma or --radius."
    return "The field has no value in this view.", remedy


def explain_if_empty(marks: Marks, parts: Sequence[SceneField], in_window: bool) -> None:
    """Write in the middle of the map how to get back, if none of its fields shows anything."""
    if not all(_is_empty(part) for part in parts):
        return
    has_stations = any(len(part.placed.shown) for part in parts)
    cause, remedy = _advice(has_stations, parts[0].settings.view.name, in_window)
    x, middle = parts[0].field.layout.canvas.area.centre
    offset = _LINE_SPACING * marks.text_scale / 2
    for pen, text, y in (("title", cause, middle - offset), ("remedy", remedy, middle + offset)):
        marks.claim_one(x, y, *text_size(text, pen, marks.text_scale))
        marks.labels.append(Label(pen, text, x, y))
