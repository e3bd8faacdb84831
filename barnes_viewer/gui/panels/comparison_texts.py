"""The sentences of the Compare panel."""

import math

from ...analysis.box_error import doubts_about_prediction, why_no_prediction
from ...analysis.methods.barnes import Barnes
from ...chart.captions import geometry_name
from ...chart.compose import Scene
from ...geo.formatting import unit_suffix
from ...model.crs import is_lonlat
from ...model.number_text import number
from ...projects.comparing import lacks_b
from ...state.settings import Settings
from .comparison_measures import Differences


def _about_geometries(scene: Scene) -> str:
    """Return the sentence that names both geometries if they differ, since that may be most of A − B."""
    if scene.other is None or scene.field.analysis.space.geometry == scene.other.analysis.space.geometry:
        return ""
    of_a = geometry_name(scene.field.analysis.space)
    of_b = geometry_name(scene.other.analysis.space)
    return f"Their geometries differ too: {of_a} and {of_b}."


def _about_prediction(scene: Scene) -> str:
    """Return what the error is measured against and why its prediction may fail, or why there is none."""
    task = scene.field.task
    if reason := why_no_prediction(task):
        return reason
    assert isinstance(task.method, Barnes)
    facts = scene.field.analysis.box_facts
    doubts = doubts_about_prediction(task.method, facts.box, task.method.sigma / facts.step) if facts else []
    return " ".join(["B is the naive sum in the same geometry.", *doubts])


def about_a_and_b(settings: Settings, scene: Scene) -> str:
    """Return the sentences that say what A and B are."""
    comparison = settings.comparison
    is_barnes = isinstance(settings.method, Barnes)
    if comparison.mode == "predicted":
        about_b = _about_prediction(scene)
    elif comparison.method and lacks_b(settings):
        about_b = "B is a copy of them, so change A to see a difference."
    elif comparison.method:
        about_b = f"B is {comparison.method.describe(scene.data.stations.crs)}."
    elif comparison.mode == "off" and lacks_b(settings):
        about_b = f"B will be Barnes {'by another algorithm' if is_barnes else 'as suggested'}, unless you pin another."
    elif is_barnes:
        about_b = "B is the naive sum."
    else:
        about_b = "B is the same, because only Barnes has a naive sum. Use Barnes as B, or pin A and change it."
    return f"A is the current settings. {about_b} {_about_geometries(scene)}".strip()


def _step_text(step: float, crs: str | None) -> str:
    if is_lonlat(crs) and step < 1 and (1 / step).is_integer():
        return f"1/{1 / step:g}°"
    return number(step) + unit_suffix(crs)


def about_lock(scene: Scene) -> str:
    """Return the sentence that says what zooming does to the grid and the geometry."""
    step = scene.settings.step
    if step is None:
        return "The grid follows the screen, so zooming changes the errors."
    crs = scene.data.stations.crs
    locked = _step_text(step, crs)
    if not scene.settings.has_locked_grid:
        return f"The geometry and your own grid of {locked} stay while you zoom."
    in_use = scene.field.layout.nodes.step
    if not math.isclose(in_use, step):
        return f"This view is too wide for the locked grid of {locked}, and uses {_step_text(in_use, crs)}."
    return f"The geometry and the grid of {locked} are locked while you zoom."


def about_differences(scene: Scene, differences: Differences | None) -> str:
    """Return the figures of A − B, and of its prediction if that is on the map."""
    if scene.other is None:
        return "Choose a way to show both."
    if differences is None:
        return "A and B have no point in common."
    unit = scene.data.stations.description.unit
    if agreement := differences.agreement:
        sizes = f"RMS {number(agreement.measured_rms)} measured, {number(agreement.predicted_rms)} predicted"
        in_unit = f" ({unit})" if unit else ""
        return f"{sizes}{in_unit}. Correlation {number(agreement.correlation)}."
    return f"In view: RMSE {number(differences.errors.rmse)}, largest {number(differences.errors.largest)} {unit}"
