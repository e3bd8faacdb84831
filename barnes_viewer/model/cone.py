"""The conformal cones of a sphere: Lambert's, and the polar stereographic one (formulas: Snyder 1987).

Most charts use one of these. NumPy works them out several times faster than PROJ, which is the oracle in the tests.
"""

import functools
import math
import re
from typing import NamedTuple

import numpy as np

from .arrays import Array

#: PROJ's parameters that are understood here. Any other leaves the projection to PROJ.
_PARAMETERS = {
    "lcc": {"R", "lon_0", "lat_0", "lat_1", "lat_2", "k_0"},
    "stere": {"R", "lon_0", "lat_0", "lat_ts", "k_0"},
}
#: In degrees. Nearer to a pole, or with a smaller cone constant, a cone degenerates.
_HIGHEST_PARALLEL = 89.9
_LEAST_CONSTANT = 1e-3


class Cone(NamedTuple):
    """A parallel is an arc about the pole, with the radius `equator_radius · tan(colatitude / 2)^constant`."""

    earth_radius: float
    central_longitude: float
    #: 1 if the cone's tip is the North Pole, and −1 for the South Pole.
    hemisphere: float
    #: The angle between two meridians on the map, over that on the globe.
    constant: float
    equator_radius: float
    #: The map's y at the tip.
    pole_y: float = 0.0

    def radius(self, latitude: Array) -> Array:
        """Return how far a parallel lies from the tip; NaN for the opposite pole, and beyond the poles."""
        half_colatitude = 45 - self.hemisphere / 2 * latitude
        half_colatitude = np.where((half_colatitude > -1e-10) & (half_colatitude < 90), half_colatitude, np.nan)
        return np.asarray(self.equator_radius * np.abs(np.tan(np.radians(half_colatitude))) ** self.constant)

    def forward(self, from_centre: Array, latitude: Array) -> tuple[Array, Array]:
        """Return x and y, for longitudes that are counted from the central one."""
        radius = self.radius(latitude)
        angle = math.radians(self.constant) * from_centre
        return radius * np.sin(angle), self.pole_y - self.hemisphere * radius * np.cos(angle)

    def inverse(self, x: Array, y: Array) -> tuple[Array, Array]:
        """Return the longitude from the central one, and the latitude. In the cone's gap the first exceeds 180°."""
        from_pole = self.hemisphere * (self.pole_y - y)
        with np.errstate(over="ignore"):
            tangent = ((x * x + from_pole * from_pole) / self.equator_radius**2) ** (0.5 / self.constant)
        latitude = self.hemisphere * (90 - 360 / math.pi * np.arctan(tangent))
        return np.arctan2(x, from_pole) / math.radians(self.constant), latitude


def _lambert(numbers: dict[str, float]) -> Cone | None:
    if not {"lat_0", "lat_1"} <= numbers.keys():
        return None
    parallels = numbers["lat_1"], numbers.get("lat_2", numbers["lat_1"])
    if max(map(abs, (*parallels, numbers["lat_0"]))) > _HIGHEST_PARALLEL:
        return None
    first, second = map(math.radians, parallels)
    first_isometric, second_isometric = (math.asinh(math.tan(parallel)) for parallel in (first, second))
    constant = math.sin(first)
    if first != second:
        constant = math.log(math.cos(first) / math.cos(second)) / (second_isometric - first_isometric)
    if abs(constant) < _LEAST_CONSTANT:
        return None
    first_radius = numbers["R"] * numbers["k_0"] * math.cos(first) / abs(constant)
    equator_radius = first_radius * math.exp(constant * first_isometric)
    cone = Cone(numbers["R"], numbers["lon_0"], math.copysign(1, constant), abs(constant), equator_radius)
    return cone._replace(pole_y=cone.hemisphere * float(cone.radius(np.array(numbers["lat_0"]))))


def _polar_stereographic(numbers: dict[str, float]) -> Cone | None:
    pole = numbers.get("lat_0", 0.0)
    true_scale_latitude = numbers.get("lat_ts", pole)
    has_two_scales = true_scale_latitude != pole and numbers["k_0"] != 1
    if abs(pole) != 90 or not 0 < true_scale_latitude / pole <= 1 or has_two_scales:
        return None
    equator_radius = numbers["R"] * numbers["k_0"] * (1 + abs(math.sin(math.radians(true_scale_latitude))))
    return Cone(numbers["R"], numbers["lon_0"], hemisphere=pole / 90, constant=1.0, equator_radius=equator_radius)


@functools.lru_cache(maxsize=64)
def cone_of(crs: str) -> Cone | None:
    """Return the cone that a PROJ string describes, or None if it is anything else."""
    match = re.fullmatch(r"\+proj=(lcc|stere)((?: \+\w+=-?\d+\.?\d*)+)", crs)
    if not match:
        return None
    given = re.findall(r"(\w+)=(\S+)", match[2])
    names = {name for name, _ in given}
    if len(names) < len(given) or not names <= _PARAMETERS[match[1]]:
        return None
    numbers = {"lon_0": 0.0, "k_0": 1.0, "R": 0.0} | {name: float(text) for name, text in given}
    if min(numbers["R"], numbers["k_0"]) <= 0:
        return None
    return _lambert(numbers) if match[1] == "lcc" else _polar_stereographic(numbers)
