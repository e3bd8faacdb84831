"""A scene: everything that a chart shows, ready to be painted."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..model.lazy import cached_property
from ..state.dataset import Dataset
from ..state.settings import Settings
from ..state.viewport import Viewport
from .canvas import Canvas
from .colours import ColourScale
from .marks import Legend, Marks
from .placed_stations import PlacedStations
from .screen_field import ScreenField
from .shown import Shown


class FieldKey(NamedTuple):
    """The legend's entry for one field."""

    text: str
    #: That of its isolines; None if it has none.
    pen: str | None
    in_colours: bool = False


@dataclass(frozen=True, eq=False)
class SceneField:
    """One field of a scene."""

    #: Its place in `Scene.settings.fields`.
    index: int
    #: Those of a chart that holds this field alone.
    settings: Settings
    data: Dataset
    #: The stations' pixels, those of the excluded ones too.
    placed: PlacedStations
    field: ScreenField
    shown: Shown
    #: The field B, if this is the field that is being compared.
    other: ScreenField | None = None

    def value_at(self, x: float, y: float) -> float:
        """Return the value shown at the node nearest to a pixel; NaN outside the map."""
        layout = self.field.layout
        area = layout.canvas.area
        row = math.floor((area.bottom - y) / layout.size)
        column = math.floor((x - area.left) / layout.size)
        rows, columns = self.shown.values.shape
        if 0 <= row < rows and 0 <= column < columns:
            return float(self.shown.values[row, column])
        return math.nan


@dataclass(frozen=True, eq=False)
class Underlay:
    """The colours and the base map of a scene. They can be painted while the other layers are still worked out."""

    viewport: Viewport
    canvas: Canvas
    #: The field whose colours fill the map. If `marks.fills_colours` is off, it only says where the map is undefined.
    coloured: SceneField
    marks: Marks


@dataclass(frozen=True, eq=False)
class Scene(Underlay):
    """Everything that one chart shows, as arrays and text.

    `data`, `placed`, `field`, `shown`, `colours` and `unit` are those of the active field, on which the panels act.
    """

    settings: Settings
    #: The fields on the map.
    fields: tuple[SceneField, ...]
    #: It may be hidden. If the settings' active field has no reports at this time, `coloured` stands in for it.
    active: SceneField
    title: str
    subtitle: str
    #: Why the values here cannot be trusted, if they cannot.
    warning: str
    #: They come before `legend`, and are never left out for lack of space.
    field_keys: tuple[FieldKey, ...] = ()
    #: The indices of the fields that are left out, because they have no reports at this time.
    absent: tuple[int, ...] = ()
    #: B's own map, to be drawn beside this one or across from the divider.
    scene_b: "Scene | None" = None

    @property
    def data(self) -> Dataset:
        return self.active.data

    @property
    def placed(self) -> PlacedStations:
        return self.active.placed

    @property
    def field(self) -> ScreenField:
        return self.active.field

    @property
    def shown(self) -> Shown:
        return self.active.shown

    @property
    def other(self) -> ScreenField | None:
        """The field B, while a comparison is on."""
        return self.active.other

    @property
    def legend(self) -> Legend:
        return self.marks.legend

    @cached_property
    def draft(self) -> bool:
        """Whether this is a quick, coarse scene that the full one will replace."""
        return any(part.field.layout.coarsening > 1 for part in (self.active, *self.fields))

    @property
    def colours(self) -> ColourScale:
        return self.shown.colours

    @property
    def unit(self) -> str:
        return self.shown.unit

    def value_at(self, x: float, y: float) -> float:
        """Return the active field's value at the node nearest to a pixel; NaN outside the map."""
        return self.active.value_at(x, y)
