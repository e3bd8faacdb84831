"""What a layer is, and what it is given to draw with."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

from ...analysis.task import Task
from ...model.arrays import Array
from ...model.lazy import cached_property
from ...model.memo import Memo
from ...model.stations import Stations
from ...state.dataset import Dataset
from ...state.settings import Settings
from ...state.store import DataStore
from ..canvas import Canvas
from ..contouring import isolines_of
from ..crowding import without_crowding
from ..fading import fades, visible_isolines
from ..levels import Levels
from ..marks import Marks
from ..placed_stations import PlacedStations
from ..screen_field import Layout, ScreenField, detail_pixels, follows_terrain
from ..shown import Shown

Result = TypeVar("Result")
NO_CRS = "The positions have no coordinate system."
#: The layers below this order make the underlay. Those from it on add only strokes, labels and legend entries.
ABOVE_UNDERLAY = 30
#: Isolines are traced on nodes at most this many pixels apart, and closer where the field has finer detail.
_WIDEST_TRACING_PIXELS = 4


def _whole_isolines(values: Array, field: ScreenField, levels: Levels) -> dict[float, Array]:
    canvas = field.layout.canvas
    size = field.layout.size
    if follows_terrain(field):  # every node counts, or the lines would leave the edges of the colours
        return without_crowding(isolines_of(canvas, size, values, 1, levels))
    detail = detail_pixels(field.task.method, field.task.stations.crs, canvas)
    pixels = min(detail / 4, _WIDEST_TRACING_PIXELS)  # four nodes to σ keep a line smooth
    stride = 1 if field.task.method.shows_round_off else max(1, round(pixels / size))
    return isolines_of(canvas, size, values, stride, levels)


def _traced(values: Array, settings: Settings, field: ScreenField, shown: Shown) -> dict[float, Array]:
    if shown.isolines is None:
        return {}
    lines = _whole_isolines(values, field, shown.isolines)
    return visible_isolines(lines, field, values, fades(settings, shown))


def isolines_of_field(settings: Settings, field: ScreenField, shown: Shown) -> dict[float, Array]:
    """Return, by level, the isolines that the map has of a field, in pixels; none if they are off."""
    return _traced(shown.values, settings, field, shown) if settings.draws_isolines else {}


@dataclass(frozen=True, eq=False)
class Drawing:
    """One field of a chart in the making. Each layer adds to `marks`, which all fields share."""

    marks: Marks
    #: Those of a chart that holds this field alone.
    settings: Settings
    data: Dataset
    placed: PlacedStations
    field: ScreenField
    #: The quantity on the map, such as the field or one of its stages.
    shown: Shown
    #: The field B, while a comparison is on.
    other: ScreenField | None
    #: The layers' caches, by name. They last from one frame to the next.
    caches: dict[str, Memo]
    #: For a layer that needs more of the file than this field.
    store: DataStore

    @property
    def canvas(self) -> Canvas:
        return self.field.layout.canvas

    @property
    def detail(self) -> float:
        """The size of the field's finest features, in pixels."""
        return detail_pixels(self.field.task.method, self.data.stations.crs, self.canvas)

    def remember(self, cache: str, key: Hashable, compute: Callable[[], Result]) -> Result:
        """Return what an earlier frame computed for this key, or else compute it."""
        return self.caches.setdefault(cache, Memo(2)).get(key, compute)

    def trace(self, values: Array) -> dict[float, Array]:
        """Return, by level, the isolines of some values on the canvas's nodes, in pixels."""
        return _traced(values, self.settings, self.field, self.shown)

    @cached_property
    def isolines(self) -> dict[float, Array]:
        """The isolines on the map; none if they are off."""
        if not self.settings.draws_isolines:
            return {}
        return self.remember("traced isolines", self.shown, lambda: self.trace(self.shown.values))


def _always_available(settings: Settings, crs: str | None) -> str:
    return ""


def _suits_all(stations: Stations) -> str:
    return ""


def _needs_no_draft(task: Task, layout: Layout, caches: dict[str, Memo]) -> int:
    return 1


class Layer(NamedTuple):
    """One part of a chart that can be switched on and off."""

    #: For --layers and for saved files.
    name: str
    #: For its check box and its entry in the menu.
    title: str
    #: Its tooltip.
    help: str
    draw: Callable[[Drawing], None]
    #: Layers are drawn from the lowest order up. So a low one lies beneath, and its labels are placed first.
    order: int
    #: Whether a newly opened file shows it.
    on_by_default: bool = False
    #: Given the settings and the stations' CRS, it returns why the layer would show nothing, or else "".
    unavailable_because: Callable[[Settings, str | None], str] = _always_available
    #: Given a frame's task and layout and the layers' caches, it returns how many times coarser a draft should be
    #: that comes first because this layer will be slow; 1 for no draft.
    draft_coarsening: Callable[[Task, Layout, dict[str, Memo]], int] = _needs_no_draft
    #: The field whose `Drawing` it gets. "each" draws it for every visible field, and gives strokes and labels whose
    #: pen has "isoline" in its name that field's pen. "active" is for studies of the selected field. "chart" draws it
    #: once, with the coloured field or else the first, so that selecting a field does not change the picture.
    about: Literal["chart", "each", "active"] = "chart"
    #: Given the stations of that field, it returns why the layer would show nothing of them, or else "".
    unavailable_for: Callable[[Stations], str] = _suits_all
