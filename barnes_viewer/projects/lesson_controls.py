"""The names by which a lesson points at the window's controls, and which of them a step's changes need."""

from typing import Any

from ..analysis.methods import METHODS
from ..analysis.parameters import parameters_of
from ..chart.layers import LAYERS

#: The line with the time and the errors, which is pointed at like a control.
METRICS = "metrics"
#: The bar with the time slider.
TIME = "time"
#: The control of each setting that has one, by the setting's keys in a file.
_CONTROL_OF_SETTING = {
    "field.method.name": "method",
    "field.geometry": "geometry",
    "step": "step",
    "view.name": "projection",
    "wind": "wind",
    "field.variable.value": "variable",
    "field.variable.unit": "unit",
    "field.variable.level": "level",
    "field.variable.theta": "theta",
    "field.variable.change": "change",
    "time.time": TIME,
    "time.sigma_time": "sigma_time",
    "time.fill": "fill",
    "field.style.palette": "palette",
    "field.style.isoline_interval": "isoline_interval",
    "field.style.levels": "levels",
    "field.style.limits": "limits",
    "field.first_guess": "first_guess",
    "field.increment": "increment",
    "field.heights.mode": "heights",
    "field.heights.lapse_rate": "lapse_rate",
} | {f"field.method.{name}": name for method in METHODS for name in parameters_of(method)}


def control_names() -> list[str]:
    """Return every name that a step may list under `controls`."""
    return [*_CONTROL_OF_SETTING.values(), *(layer.name for layer in LAYERS), METRICS]


def controls_for(changes: Any, path: str = "") -> list[str]:
    """Return the controls of the settings in a step's table of changes, in the table's order."""
    if path in _CONTROL_OF_SETTING:
        return [_CONTROL_OF_SETTING[path]]
    if path == "fields" and isinstance(changes, list):
        return [name for field in changes for name in controls_for(field, "field")]
    if not isinstance(changes, dict):
        return []
    return [name for key, entry in changes.items() for name in controls_for(entry, f"{path}.{key}" if path else key)]
