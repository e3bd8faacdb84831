"""A view in a picture: between pixels, map coordinates and the globe."""

import dataclasses
import functools
import math
from typing import Any

import numpy as np

from ..analysis.targets import Coordinates, Nodes, Points, Targets
from ..geo.mesh import mesh
from ..geo.projection import EARTH_RADIUS, SPHERE, Pair, convert, projection, units_per_degree, wrap
from ..geo.region import Region, region_of
from ..model.crs import LONLAT, is_lonlat
from ..model.errors import Array
from ..model.grid import Grid
from ..state.settings import Rectangle, Settings, View, Viewport

HEADER, FOOTER = 50, 48


def map_area(viewport: Viewport, settings: Settings | None = None) -> Rectangle:
    """The part of the picture between the title and the colour bar; its left half, if B has the right."""
    width = viewport.width // 2 if settings and settings.comparison.mode == "side" else viewport.width
    top = round(HEADER * viewport.text_scale)
    return 0, top, width, max(viewport.height - top - round(FOOTER * viewport.text_scale), 20)


class ScreenNodes(Nodes):
    """A view may be panned round the globe, but plane geometry counts longitudes from the stations' own meridian."""

    def _turns_from(self, meridian: float) -> int | None:
        """Return how many whole turns the nodes lie east of the meridian; None if they span its antimeridian."""
        left, right = self.bounds[:2]
        offset = (left + right) / 2 - meridian
        if abs(wrap(offset)) + min(right - left, 360) / 2 > 181:
            return None
        return round(offset / 360)

    def grid_in(self, coordinates: Coordinates) -> Grid:
        """Return a grid on which the library gives the values that these nodes get in the frame."""
        grid = self.grid
        if coordinates.meridian is None or not is_lonlat(self.crs):
            return grid
        turns = self._turns_from(coordinates.meridian)
        if turns is not None:
            return dataclasses.replace(grid, x0=grid.x0 - 360 * turns)
        # The same nodes on a projection, whose longitudes the library wraps one by one.
        metres = math.radians(EARTH_RADIUS)
        return Grid(
            grid.x0 * metres, grid.y0 * metres, grid.step * metres, grid.width, grid.height, f"+proj=eqc {SPHERE}"
        )

    def within(self, coordinates: Coordinates, tolerance: float) -> Targets:
        targets = super().within(coordinates, tolerance)
        if targets is not self or coordinates.meridian is None:
            return targets
        turns = self._turns_from(coordinates.meridian)
        if turns is None:
            x, y = mesh(self.columns, self.rows)
            return Points(wrap(x, coordinates.meridian), y, self.crs, ordered=True)
        columns = self.columns
        return Nodes(columns._replace(start=columns.start - 360 * turns), self.rows, self.crs)


class Canvas:
    """Keep it while the view stays: it remembers what it has projected."""

    def __init__(self, view: View, area: Rectangle) -> None:
        self.view, self.area, self.crs = view, area, view.crs
        #: Map units per logical pixel.
        self.scale = max(view.width / area[2], view.height / area[3])
        self.period = projection(view.crs).period if view.crs else None
        self._middle = area[0] + area[2] / 2, area[1] + area[3] / 2
        self._nodes: dict[int, tuple[Nodes, Array]] = {}

    @property
    def degrees_per_pixel(self) -> float:
        return self.scale / units_per_degree(self.crs)

    def pixels_for(self, length: float, crs: str | None) -> float:
        """A length in the unit of `crs`, where the map's scale is true."""
        return length / units_per_degree(crs) / self.degrees_per_pixel

    def to_pixels(self, x: Any, y: Any) -> Pair:
        across = wrap(x - self.view.x, 0, self.period) if self.period else x - self.view.x
        return self._middle[0] + across / self.scale, self._middle[1] - (y - self.view.y) / self.scale

    def to_map(self, x: Any, y: Any) -> Pair:
        return self.view.x + (x - self._middle[0]) * self.scale, self.view.y - (y - self._middle[1]) * self.scale

    def place(self, x: Array, y: Array, crs: str | None) -> Array:
        """`[i, x or y]` in pixels; NaN where the map does not show a point."""
        return np.column_stack(self.to_pixels(*convert(x, y, crs, self.crs)))

    def locate(self, x: Any, y: Any, crs: str | None) -> Pair:
        """The coordinates under these pixels; NaN off the map."""
        map_x, map_y = self.to_map(np.asarray(x, float), np.asarray(y, float))
        if self.crs:
            beyond = np.isnan(projection(self.crs).inverse(map_x, map_y)[0])
            beyond |= np.abs(map_x - self.view.x) > (self.period or math.inf) / 2
            map_x, map_y = np.where(beyond, np.nan, map_x), np.where(beyond, np.nan, map_y)
        return convert(map_x, map_y, self.crs, crs)

    def place_lines(self, points: Array) -> Array:
        """NaN-separated lines in map coordinates, in pixels and broken at a cylinder's cut."""
        pixels = np.column_stack(self.to_pixels(points[:, 0], points[:, 1]))
        if self.period:
            jumps = np.flatnonzero(np.abs(np.diff(pixels[:, 0])) > self.period / self.scale / 2)
            return np.insert(pixels, jumps + 1, np.nan, axis=0) if len(jumps) else pixels
        return pixels

    def shows(self, pixels: Array, margin: float = 0.0) -> Array:
        half = np.array(self.area[2:]) / 2 + margin
        return np.asarray(
            (np.abs(pixels[:, 0] - self._middle[0]) < half[0]) & (np.abs(pixels[:, 1] - self._middle[1]) < half[1])
        )

    def sample(self, count: int) -> Pair:
        """An even mesh of pixels over the area."""
        left, top, width, height = self.area
        x, y = np.meshgrid(np.linspace(left, left + width, count), np.linspace(top, top + height, count))
        return x, y

    @functools.cached_property
    def region(self) -> Region:
        """A region of the globe that holds all that is shown."""
        longitude, latitude = (axis.reshape(-1) for axis in self.locate(*self.sample(17), LONLAT))
        if np.isnan(longitude).any():
            return Region(-180, 180, -90, 90)
        west, east, south, north = region_of(longitude, latitude)
        poles = self.shows(self.place(np.zeros(2), np.array([-90.0, 90.0]), LONLAT), 0.1 * self.area[2])
        margin = 0.06 * (north - south)
        if poles.any() or east - west > 300:
            return Region(
                -180, 180, -90 if poles[0] else max(south - margin, -90), 90 if poles[1] else min(north + margin, 90)
            )
        return Region(
            west - 0.03 * (east - west), east + 0.03 * (east - west), max(south - margin, -90), min(north + margin, 90)
        )

    def nodes(self, size: int) -> tuple[Nodes, Array]:
        """A node at the centre of every square of `size` pixels, from the bottom left; and which are on the map."""
        if size not in self._nodes:
            left, top, width, height = self.area
            x0, y0 = self.to_map(left + size / 2, top + height - size / 2)
            grid = Grid(
                float(x0), float(y0), size * self.scale, math.ceil(width / size), math.ceil(height / size), self.crs
            )
            nodes = ScreenNodes.of(grid, self.crs)
            self._nodes[size] = nodes, self._on_map(nodes)
        return self._nodes[size]

    def _on_map(self, nodes: Nodes) -> Array:
        grid = nodes.grid
        if self.crs and self.period:
            rows = np.isfinite(projection(self.crs).inverse(np.full(grid.height, self.view.x), grid.y)[1])
            return np.asarray(rows[:, None] & (np.abs(grid.x - self.view.x) <= self.period / 2))
        if self.crs is None or np.isfinite(self.locate(*self.sample(33), LONLAT)[0]).all():
            return np.ones(nodes.shape, bool)
        places = nodes.within(Coordinates(LONLAT), 1e-4 * self.degrees_per_pixel).points()
        return np.asarray(np.isfinite(places.x).reshape(nodes.shape))

    def node_pixels(self, size: int, columns: Any, rows: Any) -> Pair:
        """Where nodes, or fractions between them, lie in the picture."""
        return self.area[0] + (columns + 0.5) * size, self.area[1] + self.area[3] - (rows + 0.5) * size
