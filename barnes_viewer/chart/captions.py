"""The words above a chart."""

from ..analysis.space import Space
from ..analysis.task import Task
from ..geo.formatting import ground_length, number
from ..model.methods import Barnes, Cressman, InverseDistance, Method, method_name, pass_widths, radii, uses_boxes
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
METHOD_NAMES = {
    "barnes": "Barnes",
    "cressman": "Cressman",
    "inverse-distance": "Inverse distance",
    "natural-neighbour": "Natural neighbour",
    "nearest": "Nearest station",
}


def geometry_name(space: Space) -> str:
    """The geometry in use, whatever was asked for."""
    return GEOMETRY_NAMES.get(space.fit.name if space.fit else space.geometry, "Custom projection")


def title(stations: Stations, caption: str = "") -> str:
    about = stations.description
    name = about.variable.replace("_", " ")
    name = name.capitalize() if name.partition(" ")[0].replace("-", "").isalpha() and name.islower() else name
    return "  ·  ".join(filter(None, [name, caption, about.level, about.time]))


def method_text(method: Method, crs: str | None) -> str:
    parts = [METHOD_NAMES[method_name(method)]]
    if isinstance(method, Barnes):
        widths = pass_widths(method) if method.correction_sigmas else [method.sigma]
        parts = [f"Barnes {method.algorithm}", f"n = {method.n}" * uses_boxes(method)]
        parts.append("σ = " + ", ".join(ground_length(width, crs) for width in widths))
        if method.passes > len(widths):
            parts.append(f"{method.passes} passes, γ = {number(method.gamma)}")
    elif isinstance(method, Cressman):
        parts.append("R = " + ", ".join(ground_length(radius, crs) for radius in radii(method)))
    elif isinstance(method, InverseDistance):
        parts += [f"power {method.power:g}", f"{method.neighbours} nearest" * bool(method.neighbours)]
        parts.append(f"R = {ground_length(method.radius, crs)}" if method.radius else "")
    return ", ".join(filter(None, parts))


def describe(task: Task, space: Space) -> str:
    return f"{method_text(task.method, task.stations.crs)}  ·  distance: {geometry_name(space)}"


def subtitle(task: Task, space: Space) -> str:
    count = len(task.stations)
    parts = [describe(task, space), "from a first guess" * bool(task.guess), f"{count:,} station{'s' * (count != 1)}"]
    return "  ·  ".join(filter(None, [*parts, task.stations.description.source]))


def pair_subtitle(a: Task, space_a: Space, b: Task, space_b: Space) -> str:
    same = geometry_name(space_a) == geometry_name(space_b)  # then it is said once, at the end
    return f"A: {method_text(a.method, a.stations.crs) if same else describe(a, space_a)}     B: {describe(b, space_b)}"
