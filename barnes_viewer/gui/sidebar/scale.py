"""The rows in which the user overrides a field's style: its levels, limits and title."""

from collections.abc import Iterable

from ...chart.compose import Scene
from ...chart.levels import parse_levels
from ...chart.titles import variable_title
from ...model.number_text import number
from ...model.quantities import quantity_named
from ...model.typed_values import in_own_unit, split_unit
from ...projects.comparing import with_comparison
from ...state.settings import Settings
from ..control.document import Document
from ..rows import TextRow
from ..widgets import Switch
from .fold import Fold
from .section import means_none


def _as_text(values: Iterable[float] | None) -> str:
    return ", ".join(number(value, digits=12) for value in values or ())


class ScaleRows(Fold):
    """An empty box leaves the choice to the quantity's style, and shows that choice in grey."""

    def __init__(self, document: Document) -> None:
        super().__init__("Levels, limits and title")
        self._document = document
        #: The field's unit, and whether its values are differences, such as changes over time.
        self._unit = ""
        self._holds_differences = False
        levels_tip = "The values of the isolines and of the edges between colours, such as 1, 2, 5, 10 mm."
        self.levels = self.add(TextRow("Levels", levels_tip, placeholder="", typed=self._set_levels))
        limits_tip = "The lowest and the highest value of the colour bar, such as 980, 1040 hPa."
        self.limits = self.add(TextRow("Limits", limits_tip, placeholder="", typed=self._set_limits))
        title_tip = "The field's name in the chart's title and legend."
        self.title = self.add(TextRow("Title", title_tip, placeholder="", typed=self._set_title))
        customary_tip = (
            "Use the unit and the levels that are customary for the quantity, and mark only true centres of pressure "
            "and height. Switched off, the map has the file's unit and even levels."
        )
        self.customary = self.add(Switch("Customary unit and levels", customary_tip, self._set_customary))

    def _parse(self, text: str, name: str) -> tuple[float, ...]:
        """Return the typed values in the field's unit. One alone is an interval, and so a difference."""
        numbers, unit = split_unit(text, self._unit)
        values = parse_levels(numbers, name)
        return in_own_unit(values, unit, self._unit, is_difference=self._holds_differences or len(values) == 1)

    def _set_levels(self, text: str) -> None:
        def change(settings: Settings) -> Settings:
            if means_none(text):
                return settings.with_style(levels=None)
            levels = self._parse(text, "A level")
            if len(levels) == 1:
                return settings.with_style(levels=None, isoline_interval=levels[0])
            return settings.with_style(levels=levels, isoline_interval=None)

        self._document.edit(change)

    def _set_limits(self, text: str) -> None:
        def change(settings: Settings) -> Settings:
            return settings.with_style(limits=None if means_none(text) else self._parse(text, "A limit"))

        self._document.edit(change)

    def _set_title(self, text: str) -> None:
        self._document.set("field.style.title", text.strip() or None)

    def _set_customary(self, on: bool) -> None:
        def change(settings: Settings) -> Settings:
            # The unit may change with it, and the typed numbers were in the old one.
            settings = settings.with_style(customary=on, isoline_interval=None, levels=None, limits=None)
            return with_comparison(settings.with_heights(lapse_rate=None), limit=None)

        self._document.edit(change)

    def refresh(self, settings: Settings, scene: Scene) -> None:
        """Show the active field's style."""
        description = scene.data.stations.description
        self._unit = description.unit
        self._holds_differences = bool(settings.selection.change) or quantity_named(description.quantity).is_difference
        style = settings.field.style
        self.levels.box.display(_as_text(style.levels))
        self.limits.box.display(_as_text(style.limits))
        self.title.box.display(style.title or "")
        self.customary.display(style.customary)
        self.title.box.setPlaceholderText(variable_title(description, style.customary))
        edges = scene.colours.edges.values
        self.levels.box.setPlaceholderText(_as_text(edges))
        self.limits.box.setPlaceholderText(_as_text([edges[0], edges[-1]]))
        disabled_because = "" if scene.shown.is_the_field else "This view chooses its own scale."
        self.levels.explain(disabled_because=disabled_because)
        self.limits.explain(disabled_because=disabled_because)
