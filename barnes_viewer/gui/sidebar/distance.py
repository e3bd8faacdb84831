"""The section that chooses how distance is measured and how fine the grid is. Both change the analysed values."""

import dataclasses
import math

from PyQt6.QtWidgets import QWidget

from ...chart.canvas import Canvas
from ...chart.captions import GEOMETRY_NAMES, geometry_name
from ...chart.compose import Scene
from ...chart.layers.layer import NO_CRS
from ...chart.levels import round_interval
from ...chart.views import visible_part
from ...geo.conformal import CONFORMAL
from ...model.crs import is_lonlat
from ...model.number_text import number
from ...state.settings import Settings
from ..control.controller import Controller
from ..lengths import DEGREES, KILOMETRES, LengthUnit
from ..widgets import Option, link
from .section import Section

#: The geometries that are a conformal map fitted to a region.
_FITTED_GEOMETRIES = ("conformal", *CONFORMAL)
#: A fixed grid starts with the step that is nearest to this many pixels, so that the map hardly changes.
_FIRST_STEP_PIXELS = 1.5
#: The grid steps on the slider for longitude and latitude, from 1/512° to 4°.
_STEPS_IN_DEGREES = [2.0**power for power in range(-9, 3)]
#: In any other unit the slider has round steps that cut the network into about 20 to 4,000 parts.
_STEPS_ACROSS_NETWORK = [20 * 1.5**power for power in range(14)]
#: A step below this many degrees is easier to read as a fraction, such as 1/32°.
_FRACTION_BELOW_DEGREES = 0.2


def _is_in_own_degrees(crs: str | None, unit: LengthUnit) -> bool:
    return is_lonlat(crs) and unit.symbol == DEGREES


def _step_ticks(scene: Scene, unit: LengthUnit) -> list[float]:
    """Return the grid steps on the slider."""
    crs = scene.data.stations.crs
    if _is_in_own_degrees(crs, unit):
        return _STEPS_IN_DEGREES
    scale = unit.scale(crs)
    return sorted({round_interval(scene.data.summary.extent * scale, count) / scale for count in _STEPS_ACROSS_NETWORK})


def _step_text(step: float, crs: str | None, unit: LengthUnit) -> str:
    steps_per_degree = 1 / step
    if _is_in_own_degrees(crs, unit) and step < _FRACTION_BELOW_DEGREES and steps_per_degree.is_integer():
        return f"1/{steps_per_degree:g}°"
    return unit.text([step], crs)


def _fits_map_automatically(settings: Settings, scene: Scene) -> bool:
    """Tell whether the geometry is automatic, and the method needs a flat map for stations on the globe."""
    return settings.field.geometry is None and settings.method.needs_plane and is_lonlat(scene.data.stations.crs)


def _geometry_note(settings: Settings, scene: Scene) -> str:
    """Return the sentences that say where distance is being measured, and how true it is there."""
    space = scene.field.analysis.space
    if space.fit and scene.warning:
        return f"{geometry_name(space)}, fitted to another view: {scene.warning}. Press Fit to this view."
    if space.fit:
        # The distortion is the largest scale over the smallest, so each is off by its square root.
        percent = number(100 * (math.sqrt(space.fit.distortion) - 1), digits=2)
        return f"{geometry_name(space)}. Distances are within {percent} % where the map was fitted."
    if _fits_map_automatically(settings, scene):
        return (
            "No flat map fits the whole network, so longitude and latitude are used as x and y. "
            "Zoom in and press Fit to this view."
        )
    if space.spherical:
        return "Distances follow great circles, and are true everywhere."
    return "The coordinates are used as x and y on a plane."


class DistanceSection(Section):
    """The controls of the geometry and of the grid's resolution."""

    def __init__(self, controller: Controller) -> None:
        super().__init__("distance", "Distance and grid", controller, major=False)
        self.geometry_choice = self.add_choice(
            "Geometry",
            "The surface on which the distances to the stations are measured. It changes the values. "
            "Automatic uses the sphere, or a conformal map if the method needs a flat one.",
            self._choose_geometry,
        )
        self.geometry_choice.reserve_note(lines=3)
        refit_tip = "Fit the conformal map on which distance is measured to the region in view. It changes the values."
        self.refit = self.add_beside_heading(link("Fit to this view", refit_tip, self._refit))
        self.resolution = self.add_choice(
            "Resolution", "Analyse at the screen's pixels, or on a grid with a fixed step.", self._choose_resolution
        )
        self.step = self.add_slider(
            "Grid step", "The distance between the nodes of the fixed grid.", "step", self._parse_step
        )
        self.step.reserve_note(lines=1)
        # The step has a unit of its own, since a grid of longitudes and latitudes is known by its step in degrees.
        self._lonlat_step_unit = LengthUnit(DEGREES)
        self._projected_step_unit = LengthUnit(KILOMETRES)
        self.heading.setChecked(True)

    def _step_unit(self, crs: str | None) -> LengthUnit:
        return self._lonlat_step_unit if is_lonlat(crs) else self._projected_step_unit

    def _parse_step(self, text: str) -> float:
        scene = self.controller.scene
        crs = scene.data.stations.crs if scene else None
        return self._step_unit(crs).read([text], crs, "The grid step")[0]

    def _fitted_to_view(self, settings: Settings) -> Settings:
        """Return the settings with the conformal map fitted to the part of the network that is in view."""
        scene = self.controller.scene
        if scene is None:
            return settings
        canvas = Canvas(settings.view, scene.canvas.area)
        return dataclasses.replace(settings, fit_region=visible_part(scene.data.summary.network, canvas))

    def _refit(self) -> None:
        self.document.edit(self._fitted_to_view)

    def _choose_geometry(self, geometry: str | None) -> None:
        """Switch the geometry. A conformal map is fitted to the view at the same time."""

        def change(settings: Settings) -> Settings:
            if geometry in _FITTED_GEOMETRIES:
                settings = self._fitted_to_view(settings)
            return settings.with_field(geometry=geometry)

        self.document.edit(change)

    def _choose_resolution(self, fixed: bool) -> None:
        scene = self.controller.scene
        if scene is None:
            return
        step = None
        if fixed:
            crs = scene.data.stations.crs
            wanted = _FIRST_STEP_PIXELS / scene.canvas.pixels_for(1.0, crs)
            step = min(_step_ticks(scene, self._step_unit(crs)), key=lambda tick: abs(tick - wanted))
        self.document.set("step", step)

    def named_controls(self) -> list[tuple[str, QWidget]]:
        return [("geometry", self.geometry_choice), ("step", self.step)]

    def refresh(self, settings: Settings, scene: Scene) -> None:
        self._show_geometry(settings, scene)
        fixed = settings.step is not None
        self.resolution.box.offer([(False, "Follow the screen"), (True, "Fixed")], fixed)
        self.step.setVisible(fixed)
        if settings.step is not None:
            crs = scene.data.stations.crs
            unit = self._step_unit(crs)
            self.step.display(_step_ticks(scene, unit), settings.step, _step_text(settings.step, crs, unit))
            self.step.explain(unit.in_other_unit(settings.step, crs))

    def _show_geometry(self, settings: Settings, scene: Scene) -> None:
        options: list[Option] = [(None, "Automatic")]
        for name, text in GEOMETRY_NAMES.items():
            if name == "sphere" and settings.method.needs_plane:
                options.append((name, text, "The box filters need a flat map; choose the algorithm lattice."))
            else:
                options.append((name, text))
        self.geometry_choice.box.offer(options, settings.field.geometry)
        disabled_because = "" if scene.data.stations.crs else NO_CRS
        self.geometry_choice.explain(_geometry_note(settings, scene), disabled_because)

        uses_fitted_map = _fits_map_automatically(settings, scene) or settings.field.geometry in _FITTED_GEOMETRIES
        fit = scene.field.analysis.space.fit
        # One map serves the whole of a small network, whatever is in view.
        covers_network = fit is not None and fit.whole_network
        self.refit.setVisible(uses_fitted_map and not covers_network)
