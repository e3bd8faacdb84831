"""Drawing a document's first chart in the background, before the document is shown."""

from typing import NamedTuple

from ...chart.compose import Composer
from ...paint.raster_chart import Chart, paint_chart
from ...projects.defaults import simpler_settings
from ...projects.first_method import StandIn
from ...state.changes import REFUSALS
from ...state.settings import Settings
from ...state.store import DataStore
from ...state.viewport import Viewport
from .stand_ins import StandIns


class Loaded(NamedTuple):
    """A document that is ready to take the place of the one on show."""

    #: The settings that were asked for.
    settings: Settings
    store: DataStore
    composer: Composer
    #: If `settings` could not be drawn, the chart has simpler ones, and `problem` says why.
    chart: Chart
    problem: Exception | None
    #: What the chart has in place of methods that could not be fitted.
    stand_ins: tuple[StandIn, ...] = ()


def draw_first_chart(settings: Settings, store: DataStore, viewport: Viewport) -> Loaded:
    """Draw a document, with simpler settings if its own are refused.

    Drawing it before it is shown means that the window never has one document's map and another's controls.
    """
    composer = Composer(store)

    def draw(candidate: Settings) -> Chart:
        return paint_chart(composer.first_scene(candidate, viewport))

    try:
        substitution = StandIns().substitution(settings, settings, store, viewport.in_loop)
        drawable, stand_ins = substitution or (settings, [])
        return Loaded(settings, store, composer, draw(drawable), problem=None, stand_ins=tuple(stand_ins))
    except REFUSALS as problem:
        for simpler in simpler_settings(settings, store):
            try:
                chart = draw(simpler)
            except REFUSALS:
                continue
            return Loaded(settings, store, composer, chart, problem)
        raise
