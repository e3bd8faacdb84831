"""The layers of a chart. To add one, write its module and list it here."""

from collections.abc import Iterable

from ...model.errors import one_of
from . import (
    artefacts,
    coasts,
    colours,
    distortion,
    expected_error,
    extremes,
    fade,
    graticule,
    isolines,
    relief,
    station_plots,
    station_values,
    stations,
    suspects,
    undefined,
)
from .layer import Layer

#: In the order of the check boxes and the menu.
LAYERS: list[Layer] = [
    colours.LAYER,
    isolines.LAYER,
    extremes.LAYER,
    fade.LAYER,
    undefined.LAYER,
    expected_error.LAYER,
    stations.LAYER,
    station_values.LAYER,
    coasts.LAYER,
    relief.LAYER,
    graticule.LAYER,
    distortion.LAYER,
    suspects.LAYER,
    artefacts.LAYER,
    station_plots.LAYER,
]


def layers_named(names: Iterable[str]) -> list[Layer]:
    """Return the layers with these names, or raise InputError."""
    by_name = {layer.name: layer for layer in LAYERS}
    return [by_name[one_of("layer", name, by_name)] for name in sorted(names)]


def default_layers() -> frozenset[str]:
    """Return the names of the layers that a newly opened file shows."""
    return frozenset(layer.name for layer in LAYERS if layer.on_by_default)
