"""The words above a chart."""

from ..analysis.space import Space
from ..analysis.task import Task
from ..model.stations import Stations

GEOMETRY_NAMES = {
    "sphere": "Sphere",
    "conformal": "Best conformal map",
    "lambert": "Lambert conformal",
    "mercator": "Mercator",
    "transverse-mercator": "Transverse Mercator",
    "polar-stereographic": "Polar stereographic",
    "plane": "Plane",
}


def geometry_name(space: Space) -> str:
    """The geometry in use, whatever was asked for."""
    return GEOMETRY_NAMES.get(space.fit.name if space.fit else space.geometry, "Custom projection")


def title(stations: Stations, caption: str = "") -> str:
    about = stations.description
    name = about.variable.replace("_", " ")
    name = name.capitalize() if name.partition(" ")[0].replace("-", "").isalpha() and name.islower() else name
    return "  ·  ".join(filter(None, [name, caption, about.level, about.time]))


def describe(task: Task, space: Space) -> str:
    return f"{task.method.describe(task.stations.crs)}  ·  distance: {geometry_name(space)}"


def subtitle(task: Task, space: Space) -> str:
    count = len(task.stations)
    parts = [describe(task, space), "from a first guess" * bool(task.guess), f"{count:,} station{'s' * (count != 1)}"]
    return "  ·  ".join(filter(None, [*parts, task.stations.description.source]))


def pair_subtitle(a: Task, space_a: Space, b: Task, space_b: Space) -> str:
    same = geometry_name(space_a) == geometry_name(space_b)  # then it is said once, at the end
    return f"A: {a.method.describe(a.stations.crs) if same else describe(a, space_a)}     B: {describe(b, space_b)}"
