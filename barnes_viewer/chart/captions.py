"""The words above a chart."""

from ..analysis.space import Space
from ..analysis.task import Task
from ..model.number_text import number
from ..model.stations import Stations
from ..state.settings import Style
from .styling import field_title

GEOMETRY_NAMES = {
    "sphere": "Sphere",
    "conformal": "Best conformal map",
    "lambert": "Lambert conformal",
    "mercator": "Mercator",
    "transverse-mercator": "Transverse Mercator",
    "polar-stereographic": "Polar stereographic",
    "plane": "Plane",
}
SEPARATOR = "  ·  "


def _joined(*parts: str) -> str:
    return SEPARATOR.join(part for part in parts if part)


def geometry_name(space: Space) -> str:
    """Return the name of the geometry in use, which may differ from the one asked for."""
    return GEOMETRY_NAMES.get(space.fit.name if space.fit else space.geometry, "Custom projection")


def title(stations: Stations, caption: str = "", style: Style | None = None) -> str:
    """Return a chart's first line: the variable or the user's own title, the caption, the level and the time."""
    description = stations.description
    name = field_title(description, style or Style())
    return _joined(name, caption, description.level, description.time)


def describe(task: Task, space: Space) -> str:
    """Return the method and the geometry of an analysis in words."""
    return _joined(task.method.describe(task.stations.crs), f"distance: {geometry_name(space)}")


def lapse_text(rate: float, unit: str) -> str:
    """Return a lapse rate in words, which leave no doubt about its sign."""
    if rate == 0:
        return "no change with height"
    amount = f"{number(abs(rate), 3)} {unit}".strip()
    return f"{'falls' if rate > 0 else 'rises'} {amount} per km"


def _heights_text(task: Task) -> str:
    lapse = task.residuals().lapse if task.heights else None
    if task.heights is None or lapse is None:
        return ""
    terrain = task.heights.terrain.name if task.heights.terrain else "ETOPO5"
    return f"on {terrain}, {lapse_text(lapse.rate, task.stations.description.unit)}"


def subtitle(task: Task, space: Space) -> str:
    """Return a chart's second line: how the field was analysed, and from what."""
    count = len(task.stations)
    stations = "1 station" if count == 1 else f"{count:,} stations"
    guess = "from a first guess" if task.guess else ""
    return _joined(describe(task, space), guess, _heights_text(task), stations, task.stations.description.source)


def pair_subtitle(a: Task, space_a: Space, b: Task, space_b: Space) -> str:
    """Return the second line of a comparison. A geometry that A and B have in common is named once, at the end."""
    same_geometry = geometry_name(space_a) == geometry_name(space_b)
    text_a = a.method.describe(a.stations.crs) if same_geometry else describe(a, space_a)
    return _joined(f"A: {text_a}     B: {describe(b, space_b)}", _heights_text(a))
