"""Everything that the user has chosen, as one immutable value."""

from dataclasses import dataclass, replace
from typing import Any, Self

from ..analysis.method import Method
from ..model.errors import InputError, finite, one_of, positive, whole
from ..model.guess_source import GuessSource
from ..model.palettes import AUTOMATIC, PALETTES
from ..model.quantity_style import check_rising
from ..model.read_options import ReadOptions
from ..model.selection import Selection, TimeSelection, VariableSelection
from ..verification.buddy import SUSPECT_SCORE
from .pens import DEFAULT_PENS, IsolinePen

MOST_FIELDS = 4

#: Between these sizes no arithmetic of drawing overflows or underflows.
_SMALLEST_VIEW = 1e-30
_LARGEST_VIEW = 1e21
#: In a view smaller than this fraction of its coordinates, neighbouring pixels would round to the same position.
_SMALLEST_RELATIVE_VIEW = 1e-10


@dataclass(frozen=True)
class View:
    """The projection of a map, and the rectangle that is fitted into the picture: its centre and size, in map units."""

    #: One of `chart.projections.PROJECTIONS`, or the CRS that the user typed.
    name: str
    crs: str | None
    x: float
    y: float
    width: float
    height: float

    def __post_init__(self) -> None:
        finite("The view's centre", self.x + self.y)
        positive("The view's width", self.width)
        positive("The view's height", self.height)
        farthest = max(abs(self.x), abs(self.y))
        if max(farthest, self.width, self.height) > _LARGEST_VIEW:
            raise InputError(f"The view reaches beyond {_LARGEST_VIEW:g}; give its centre and size in the map's units.")
        least = max(_SMALLEST_VIEW, _SMALLEST_RELATIVE_VIEW * farthest)
        if min(self.width, self.height) < least:
            raise InputError(f"The view is too small; give a width and a height of at least {least:g}.")


COMPARISONS = {
    "off": "Off",
    "side": "Side by side",
    "swipe": "Swipe",
    "isolines": "Both sets of isolines",
    "difference": "Difference",
    "predicted": "Measured and predicted error",
}
#: Between these limits no arithmetic of a colour scale overflows or underflows.
_SMALLEST_LIMIT = 1e-30
_LARGEST_LIMIT = 1e30


@dataclass(frozen=True)
class Comparison:
    """How two analyses, A and B, are shown together.

    A is the active field. B has the method and geometry that the user pinned, or else is the naive sum that A
    approximates.
    """

    mode: str = "off"
    method: Method | None = None
    geometry: str | None = None
    #: Where the swipe's divider stands, as a fraction of the width.
    divider: float = 0.5
    #: The difference at either end of the colour scale; None to follow the map.
    limit: float | None = None
    #: The grid step that the comparison has set, and will release. Any other step is the user's own.
    locked_step: float | None = None

    def __post_init__(self) -> None:
        one_of("comparison", self.mode, COMPARISONS)
        if not 0 <= finite("The divider's place", self.divider) <= 1:
            raise InputError(f"The divider's place is {self.divider}; give a number from 0 to 1.")
        if self.limit is not None and not _SMALLEST_LIMIT <= self.limit <= _LARGEST_LIMIT:
            raise InputError(
                f"The scale's limit is {self.limit:g}; give a number from {_SMALLEST_LIMIT:g} to {_LARGEST_LIMIT:g}."
            )
        if self.locked_step is not None:
            positive("The locked grid step", self.locked_step)

    @property
    def is_side_by_side(self) -> bool:
        """Whether the picture is halved for two maps."""
        return self.mode in ("side", "predicted")

    @property
    def shows_difference(self) -> bool:
        """Whether A − B takes the place of the field."""
        return self.mode in ("difference", "predicted")


@dataclass(frozen=True)
class Style:
    """How one field is drawn."""

    palette: str = AUTOMATIC
    #: None for the customary interval, or a round value that suits the data.
    isoline_interval: float | None = None
    #: The values of the isolines and of the edges between colours. They take the place of the interval.
    levels: tuple[float, ...] | None = None
    #: The lowest and the highest value of the colour bar; None to follow the data.
    limits: tuple[float, float] | None = None
    #: None for the quantity's title.
    title: str | None = None
    #: Whether the quantity's style decides the unit, the levels and the highs and lows. Else the unit is the file's,
    #: and the levels are even.
    customary: bool = True

    def __post_init__(self) -> None:
        one_of("colour map", self.palette, [AUTOMATIC, *PALETTES])
        if self.isoline_interval is not None:
            positive("The isoline interval", self.isoline_interval)
        if self.levels is not None:
            check_rising("The levels", self.levels)
        if self.limits is not None:
            if len(self.limits) != 2:
                raise InputError("The limits must be two numbers; give the lowest and the highest, such as 980,1040.")
            check_rising("The limits", self.limits)


#: How a field is drawn whose saved settings say nothing of styles by quantity.
PLAIN_STYLE = Style(palette="roma", customary=False)


WIND_STYLES = {
    "off": "Off",
    "barbs": "Barbs",
    "arrows": "Arrows",
    "streamlines": "Streamlines",
}


HEIGHT_MODES = {
    "auto": "Where it helps",
    "on": "On",
    "off": "Off",
}


@dataclass(frozen=True)
class HeightSettings:
    """Whether and how one field is corrected for height."""

    #: With "auto" the store decides for each variable, by leaving out each station in turn.
    mode: str = "off"
    #: The path of a GeoTIFF or NetCDF file; None for the terrain that ships.
    terrain: str | None = None
    #: How much the values fall for each km of height; None to have it fitted.
    lapse_rate: float | None = None

    def __post_init__(self) -> None:
        one_of("mode of heights", self.mode, HEIGHT_MODES)
        if self.lapse_rate is not None:
            finite("The lapse rate", self.lapse_rate)


@dataclass(frozen=True)
class FieldSettings:
    """One field of a chart: what is analysed, how, and how it is drawn."""

    variable: VariableSelection
    method: Method
    #: How distance is measured; None for the most accurate way that the method supports.
    geometry: str | None = None
    guess: GuessSource | None = None
    #: Show only what the stations add to the first guess.
    increment: bool = False
    style: Style = Style()
    heights: HeightSettings = HeightSettings()
    visible: bool = True
    #: Whether it has isolines, while that layer is on.
    isolines: bool = True
    pen: IsolinePen = IsolinePen()  # noqa: RUF009 (it is frozen)


@dataclass(frozen=True)
class Settings:
    """A chart: its fields, and all that they share. The controls and the panels act on the active field."""

    read_options: ReadOptions
    fields: tuple[FieldSettings, ...]
    view: View
    #: The names of the layers that are on.
    layers: frozenset[str]
    #: An index into `fields`.
    active_field: int = 0
    time_selection: TimeSelection = TimeSelection()  # noqa: RUF009 (it is frozen)
    #: Stations to leave out, each by its id or as "x,y".
    exclude: tuple[str, ...] = ()
    #: The grid spacing in the stations' unit; None to follow the screen.
    step: float | None = None
    #: The buddy check's score above which a station is suspect.
    threshold: float = SUSPECT_SCORE
    comparison: Comparison = Comparison()
    #: Show this one of `stages_of(method)` instead of the result.
    stage: int | None = None
    #: Left, right, bottom and top, in the stations' coordinates, of the region where convergence is measured.
    convergence_region: tuple[float, float, float, float] | None = None
    #: West, east, south and north, in degrees, of the region that a wide network's conformal map is fitted to.
    #: With None it is fitted to each grid.
    fit_region: tuple[float, float, float, float] | None = None
    #: The index of the field that is drawn in colours; None for a chart of isolines alone.
    coloured_field: int | None = 0
    #: One of `WIND_STYLES`.
    wind: str = "off"

    def __post_init__(self) -> None:
        if not self.fields:
            raise InputError("A chart has no field; give it at least one.")
        if len(self.fields) > MOST_FIELDS:
            raise InputError(f"A chart holds at most {MOST_FIELDS} fields; leave one out.")
        if not self.visible_fields:
            raise InputError("Every field is hidden; show at least one.")
        whole("The active field", self.active_field, 0, len(self.fields) - 1)
        if self.coloured_field is not None:
            whole("The coloured field", self.coloured_field, 0, len(self.fields) - 1)
        one_of("way to draw the wind", self.wind, WIND_STYLES)
        if self.step is not None:
            positive("The grid step", self.step)
        positive("The buddy check's threshold", self.threshold)
        if self.stage is not None:
            whole("The stage", self.stage, 0, 1000)
        if self.fit_region is not None:
            for side in self.fit_region:
                finite("A side of fit_region", side)
            west, east, south, north = self.fit_region
            if not (0 <= east - west <= 360 and -90 <= south <= north <= 90):
                raise InputError(f"fit_region is {self.fit_region}; give west, east, south and north, in degrees.")

    @property
    def field(self) -> FieldSettings:
        """The active field."""
        return self.fields[self.active_field]

    @property
    def method(self) -> Method:
        """The active field's method."""
        return self.field.method

    @property
    def selection(self) -> Selection:
        """The reports that make the active field."""
        return Selection(**vars(self.field.variable), **vars(self.time_selection), exclude=self.exclude)

    @property
    def visible_fields(self) -> list[int]:
        """The indices of the fields that are not hidden."""
        return [index for index, field in enumerate(self.fields) if field.visible]

    @property
    def fields_in_use(self) -> list[int]:
        """The indices of the fields that are analysed: the visible ones, and the active one for the panels."""
        return sorted({*self.visible_fields, self.active_field})

    @property
    def draws_isolines(self) -> bool:
        """Whether the active field has isolines."""
        return "isolines" in self.layers and self.field.isolines

    @property
    def has_locked_grid(self) -> bool:
        """Whether the grid step is a comparison's, and not the user's own."""
        return self.step is not None and self.step == self.comparison.locked_step

    def alone(self, index: int) -> Self:
        """Return the settings of a chart that holds only one of the fields. Only the active one is ever compared."""
        if len(self.fields) == 1:
            return self
        alone = replace(
            self,
            fields=(replace(self.fields[index], visible=True),),
            active_field=0,
            coloured_field=0 if index == self.coloured_field else None,
        )
        if index == self.active_field:
            return alone
        return replace(alone, comparison=Comparison(locked_step=self.comparison.locked_step), stage=None)

    def with_field_at(self, index: int, **changes: Any) -> Self:
        """Return the settings with some attributes of one field replaced."""
        fields = list(self.fields)
        fields[index] = replace(fields[index], **changes)
        return replace(self, fields=tuple(fields))

    def with_active_field(self, index: int) -> Self:
        """Return the settings with another field selected. A comparison's limit is dropped, being for the old one."""
        if index == self.active_field:
            return self
        return replace(self, active_field=index, comparison=replace(self.comparison, limit=None))

    def with_overlay(self, field: FieldSettings) -> Self:
        """Return the settings with one more field in its own pen. A lone coloured field gives up its isolines."""
        settings = self
        if len(self.fields) == 1 and self.coloured_field == 0:
            settings = self.with_field(isolines=False)
        used = {other.pen.colour for other in settings.fields if other.isolines}
        pen = next((pen for pen in DEFAULT_PENS if pen.colour not in used), DEFAULT_PENS[0])
        return replace(settings, fields=(*settings.fields, replace(field, pen=pen)))

    def with_isolines_at(self, index: int) -> Self:
        """Return the settings with one field's isolines on, in another pen if they would look like another's."""
        others = [field for place, field in enumerate(self.fields) if place != index and field.isolines]
        pen = self.fields[index].pen
        if any((other.pen.colour, other.pen.dash) == (pen.colour, pen.dash) for other in others):
            used = {other.pen.colour for other in others}
            pen = next(free for free in DEFAULT_PENS if free.colour not in used)
        return self.with_field_at(index, isolines=True, pen=pen)

    def with_colours_at(self, index: int | None) -> Self:
        """Return the settings with another field in colours, or none. The one that loses them gets isolines."""
        settings = self
        if self.coloured_field is not None and self.coloured_field != index:
            settings = self.with_isolines_at(self.coloured_field)
        return replace(settings, coloured_field=index)

    def without_field(self, index: int) -> Self:
        """Return the settings without one field. A field that is left alone gets the colours and its isolines."""
        fields = [field for place, field in enumerate(self.fields) if place != index]
        if fields and not any(field.visible for field in fields):
            fields[0] = replace(fields[0], visible=True)
        active = self.active_field
        if active > index or active == len(fields):
            active -= 1
        coloured = self.coloured_field
        if len(fields) == 1:
            fields[0] = replace(fields[0], isolines=True)
            coloured = 0
        elif coloured == index:
            coloured = None
        elif coloured is not None and coloured > index:
            coloured -= 1
        comparison = replace(self.comparison, limit=None) if index == self.active_field else self.comparison
        return replace(self, fields=tuple(fields), active_field=active, coloured_field=coloured, comparison=comparison)

    def with_field(self, **changes: Any) -> Self:
        """Return the settings with some attributes of the active field replaced."""
        return self.with_field_at(self.active_field, **changes)

    def with_style(self, **changes: Any) -> Self:
        """Return the settings with some attributes of the active field's style replaced."""
        return self.with_field(style=replace(self.field.style, **changes))

    def with_heights(self, **changes: Any) -> Self:
        """Return the settings with some attributes of the active field's correction for height replaced."""
        return self.with_field(heights=replace(self.field.heights, **changes))

    def with_selection(self, **changes: Any) -> Self:
        """Return the settings with some attributes of `selection` replaced.

        A typed lapse rate, limits and levels are dropped if the values become others, or get another unit. So is the
        user's title, if it named other values.
        """
        selection = replace(self.selection, **changes)
        shared = replace(self, time_selection=selection.time_selection, exclude=selection.exclude)
        old = self.field.variable
        if (selection.value, selection.unit, selection.change) != (old.value, old.unit, old.change):
            shared = shared.with_heights(lapse_rate=None).with_style(levels=None, limits=None)
            shared = replace(shared, comparison=replace(self.comparison, limit=None))
        if (selection.level, selection.theta) != (old.level, old.theta):
            shared = shared.with_style(levels=None, limits=None)
        if (selection.value, selection.change) != (old.value, old.change):
            shared = shared.with_style(title=None)
        return shared.with_field(variable=selection.variable)

    def with_method(self, method: Method) -> Self:
        """Return the settings with another method for the active field."""
        return self.with_method_at(self.active_field, method)

    def with_method_at(self, index: int, method: Method) -> Self:
        """Return the settings with another method for one field.

        If the method cannot work on the sphere, that geometry is reset to the default.
        """
        if method.needs_plane and self.fields[index].geometry == "sphere":
            return self.with_field_at(index, method=method, geometry=None)
        return self.with_field_at(index, method=method)
