"""The nodes of a grid that is laid over the picture."""

import dataclasses
import math

from ..analysis.targets import Coordinates, Nodes, Points, Targets
from ..geo.mesh import mesh
from ..geo.projection import EARTH_RADIUS, SPHERE, wrap
from ..model.crs import is_lonlat
from ..model.grid import Grid

#: A view of the whole globe may overhang the antimeridian by a node or so, and still count as one piece.
_OVERHANG_DEGREES = 1


class ScreenNodes(Nodes):
    """Nodes laid over a picture, whose longitudes may lie any number of turns round the globe.

    Panning puts them there. Plane geometry counts longitudes from the stations' own meridian, so they are shifted back.
    """

    def _turns_from(self, meridian: float) -> int | None:
        """Return how many whole turns the nodes lie east of the meridian; None if they span its antimeridian."""
        left, right = self.bounds[:2]
        offset = (left + right) / 2 - meridian
        half_width = min(right - left, 360) / 2
        if abs(wrap(offset)) + half_width > 180 + _OVERHANG_DEGREES:
            return None
        return round(offset / 360)

    def grid_in(self, coordinates: Coordinates) -> Grid:
        """Return a grid on which the Python library gives the values that these nodes get on screen."""
        grid = self.grid
        if coordinates.meridian is None or not is_lonlat(self.crs):
            return grid
        turns = self._turns_from(coordinates.meridian)
        if turns is not None:
            return dataclasses.replace(grid, x0=grid.x0 - 360 * turns)
        # Give the same nodes on a projection, whose longitudes are wrapped one by one.
        metres_per_degree = math.radians(EARTH_RADIUS)
        return Grid(
            grid.x0 * metres_per_degree,
            grid.y0 * metres_per_degree,
            grid.step * metres_per_degree,
            grid.width,
            grid.height,
            f"+proj=eqc {SPHERE}",
        )

    def within(self, coordinates: Coordinates, tolerance: float) -> Targets:
        """Return the nodes in other coordinates, with longitudes within 180° of their meridian."""
        targets = super().within(coordinates, tolerance)
        if targets is not self or coordinates.meridian is None:
            return targets
        turns = self._turns_from(coordinates.meridian)
        if turns is None:
            x, y = mesh(self.columns, self.rows)
            return Points(wrap(x, coordinates.meridian), y, self.crs, ordered=True)
        shifted = self.columns._replace(start=self.columns.start - 360 * turns)
        return Nodes(shifted, self.rows, self.crs)
