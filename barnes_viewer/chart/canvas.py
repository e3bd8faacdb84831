"""Converting between a picture's pixels, the map's coordinates and positions on the globe."""

import functools
import math
from typing import Any

import numpy as np

from ..analysis.targets import Coordinates, Nodes
from ..geo.projection import Orthographic, Pair, convert, projection, same_coordinates, units_per_degree, wrap
from ..geo.region import Region, region_of
from ..kernels.map_pixels import NO_EXTENTS, Placement, lines_in_view
from ..model.arrays import Array
from ..model.crs import LONLAT
from ..model.grid import Grid
from ..model.lazy import cached_property
from ..state.settings import Settings, View
from ..state.viewport import Rectangle, Viewport
from .screen_nodes import ScreenNodes

#: The heights of the title above the map and of the colour bar below it, in pixels at the usual text size.
HEADER = 50
FOOTER = 48
_LEAST_MAP_HEIGHT = 20
#: The visible region is found from a mesh of pixels. These fractions of its size cover what lies between them.
_LONGITUDE_MARGIN = 0.03
_LATITUDE_MARGIN = 0.06
#: Near a pole the mesh misses longitudes, so a pole counts as in view up to this fraction of the width outside it.
_POLE_MARGIN = 0.1
#: A region wider than this is taken to go all round the globe.
_NEARLY_ALL_LONGITUDES = 300
#: A line this far outside the picture is too thin to reach into it.
_LINE_MARGIN_PIXELS = 8
#: The σ by which a chart smooths the terrain. Finer relief would only speckle the colours and fray the isolines.
_TERRAIN_SMOOTHING_PIXELS = 4.0


def map_area(viewport: Viewport, settings: Settings | None = None) -> Rectangle:
    """Return the part of the picture between the title and the colour bar; its left half if B has the right."""
    side_by_side = settings is not None and settings.comparison.is_side_by_side
    width = viewport.width // 2 if side_by_side else viewport.width
    top = round(HEADER * viewport.text_scale)
    height = viewport.height - top - round(FOOTER * viewport.text_scale)
    return Rectangle(0, top, width, max(height, _LEAST_MAP_HEIGHT))


@functools.lru_cache(maxsize=4)
def _even_mesh(area: Rectangle, count: int) -> Pair:
    x, y = np.meshgrid(np.linspace(area.left, area.right, count), np.linspace(area.top, area.bottom, count))
    x.flags.writeable = y.flags.writeable = False
    return x, y


@functools.lru_cache(maxsize=4)
def _poles_on(crs: str | None) -> Pair:
    """Return the map coordinates of the South Pole and the North Pole."""
    return convert(np.zeros(2), np.array([-90.0, 90.0]), LONLAT, crs)


class Canvas:
    """A view fitted into an area of a picture. It caches what it projects, so keep it while the view stays the same."""

    def __init__(self, view: View, area: Rectangle) -> None:
        self.view = view
        self.area = area
        self.crs = view.crs
        #: Map units per logical pixel.
        self.scale = max(view.width / area.width, view.height / area.height)
        #: The distance in x, in map units, after which a cylindrical map repeats; None for any other map.
        self.period = projection(view.crs).period if view.crs else None
        self._centre_x, self._centre_y = area.centre
        self._nodes: dict[int, tuple[Nodes, Array]] = {}

    @cached_property
    def degrees_per_pixel(self) -> float:
        return self.scale / units_per_degree(self.crs)

    def pixels_for(self, length: float, crs: str | None) -> float:
        """Return how many pixels a length in the unit of `crs` takes, where the map's scale is true."""
        return length / units_per_degree(crs) / self.degrees_per_pixel

    def to_pixels(self, x: Any, y: Any) -> Pair:
        """Convert map coordinates to pixels."""
        right = x - self.view.x
        if self.period:
            right = wrap(right, 0, self.period)
        up = y - self.view.y
        return self._centre_x + right / self.scale, self._centre_y - up / self.scale

    def to_map(self, x: Any, y: Any) -> Pair:
        """Convert pixels to map coordinates."""
        return self.view.x + (x - self._centre_x) * self.scale, self.view.y - (y - self._centre_y) * self.scale

    def place(self, x: Array, y: Array, crs: str | None) -> Array:
        """Return the pixels of some positions, as `[i, x or y]`; NaN where the projection does not show one."""
        return np.column_stack(self.to_pixels(*convert(x, y, crs, self.crs)))

    def place_point(self, x: float, y: float, crs: str | None) -> Array:
        """Return the pixel of one position, as `[x, y]`."""
        return np.asarray(self.place(np.array([x]), np.array([y]), crs)[0])

    def locate(self, x: Any, y: Any, crs: str | None) -> Pair:
        """Return the coordinates in `crs` under some pixels; NaN off the map."""
        map_x, map_y = self.to_map(np.asarray(x, float), np.asarray(y, float))
        if self.crs is None or crs is None:
            return convert(map_x, map_y, self.crs, crs)
        longitude, latitude = projection(self.crs).inverse(map_x, map_y)
        off_map = np.isnan(longitude)
        off_map |= np.abs(map_x - self.view.x) > (self.period or math.inf) / 2
        if not same_coordinates(self.crs, crs):
            map_x, map_y = projection(crs).forward(longitude, latitude)
        return np.where(off_map, np.nan, map_x), np.where(off_map, np.nan, map_y)

    def locate_point(self, x: float, y: float, crs: str | None) -> tuple[float, float]:
        """Return the coordinates in `crs` under one pixel; NaN off the map."""
        located_x, located_y = self.locate([x], [y], crs)
        return float(located_x[0]), float(located_y[0])

    def place_lines(self, points: Array, extents: Array = NO_EXTENTS) -> Array:
        """Convert NaN-separated lines from map coordinates to pixels, and keep the parts that are in view."""
        placement = Placement(
            map_x=float(self.view.x),
            map_y=float(self.view.y),
            pixel_x=float(self._centre_x),
            pixel_y=float(self._centre_y),
            scale=float(self.scale),
            period=float(self.period or math.inf),
            half_width=self.area.width / 2 + _LINE_MARGIN_PIXELS,
            half_height=self.area.height / 2 + _LINE_MARGIN_PIXELS,
        )
        return lines_in_view(points, placement, extents)

    def shows(self, pixels: Array, margin: float = 0.0) -> Array:
        """Return, for each pixel, whether it lies in the area widened by a margin."""
        within_width = np.abs(pixels[:, 0] - self._centre_x) < self.area.width / 2 + margin
        within_height = np.abs(pixels[:, 1] - self._centre_y) < self.area.height / 2 + margin
        return np.asarray(within_width & within_height)

    def sample(self, count: int) -> Pair:
        """Return an even mesh of `count` × `count` pixels over the area."""
        return _even_mesh(self.area, count)

    @cached_property
    def _sampled_places(self) -> Pair:
        """The longitudes and latitudes of a mesh of pixels; NaN off the map."""
        return self.locate(*self.sample(count=33), LONLAT)

    @cached_property
    def region(self) -> Region:
        """A region of the globe that holds all that is shown."""
        if not self._is_filled_by_map:
            return Region(-180, 180, -90, 90)
        longitude, latitude = self._sampled_places
        west, east, south, north = region_of(longitude.ravel(), latitude.ravel())
        poles = np.column_stack(self.to_pixels(*_poles_on(self.crs)))
        shows_south_pole, shows_north_pole = self.shows(poles, margin=_POLE_MARGIN * self.area.width)
        margin = _LATITUDE_MARGIN * (north - south)
        south = -90 if shows_south_pole else max(south - margin, -90)
        north = 90 if shows_north_pole else min(north + margin, 90)
        if shows_south_pole or shows_north_pole or east - west > _NEARLY_ALL_LONGITUDES:
            return Region(-180, 180, south, north)
        margin = _LONGITUDE_MARGIN * (east - west)
        return Region(west - margin, east + margin, south, north)

    def nodes(self, size: int) -> tuple[Nodes, Array]:
        """Return a node at the centre of every square of `size` pixels, and whether each is on the map.

        Rows and columns count from the bottom left.
        """
        if size not in self._nodes:
            x0, y0 = self.to_map(self.area.left + size / 2, self.area.bottom - size / 2)
            columns = math.ceil(self.area.width / size)
            rows = math.ceil(self.area.height / size)
            grid = Grid(float(x0), float(y0), size * self.scale, columns, rows, self.crs)
            nodes = ScreenNodes.of(grid, self.crs)
            nodes.terrain_smoothing = _TERRAIN_SMOOTHING_PIXELS / size
            self._nodes[size] = nodes, self._on_map(nodes, grid)
        return self._nodes[size]

    def _on_map(self, nodes: Nodes, grid: Grid) -> Array:
        """Return, for each node, whether it is a place on the globe. The quick cases come first."""
        if self.crs and self.period:
            _, latitude = projection(self.crs).inverse(np.full(grid.height, self.view.x), grid.y)
            columns_on_map = np.abs(grid.x - self.view.x) <= self.period / 2
            return np.asarray(np.isfinite(latitude)[:, None] & columns_on_map)
        if self.crs is None:
            return np.ones(nodes.shape, bool)
        if isinstance(globe := projection(self.crs), Orthographic):
            return globe.on_disc(grid.x, grid.y[:, None])
        if self._is_filled_by_map:
            return np.ones(nodes.shape, bool)
        places = nodes.within(Coordinates(LONLAT), tolerance=1e-4 * self.degrees_per_pixel).points()
        return np.asarray(np.isfinite(places.x).reshape(nodes.shape))

    @cached_property
    def _is_filled_by_map(self) -> bool:
        longitude, _ = self._sampled_places
        return bool(np.isfinite(longitude).all())

    def node_pixels(self, size: int, columns: Any, rows: Any) -> Pair:
        """Return the pixels at some columns and rows of `nodes(size)`. They may be fractional."""
        return self.area.left + (columns + 0.5) * size, self.area.bottom - (rows + 0.5) * size
