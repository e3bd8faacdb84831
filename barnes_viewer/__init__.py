"""Barnes Viewer turns scattered station reports into a map. Only the names in `__all__` are public."""

import importlib
from typing import TYPE_CHECKING, Any

from .model.errors import InputError
from .model.file_errors import InputWarning
from .model.first_guess import FirstGuess
from .model.grid import Field, Grid
from .model.stations import Description, Stations
from .model.terrain import Terrain
from .model.version import VERSION

if TYPE_CHECKING:
    from .analysis.api import analyse, analyse_points, fit_lapse_rate
    from .analysis.axes import analyse_axes
    from .analysis.box_error.api import predict_box_error
    from .analysis.methods import Barnes, Cressman, InverseDistance, Kriging, NaturalNeighbour, Nearest
    from .analysis.wind_api import Wind, analyse_wind
    from .readers.api import read_stations, read_wind
    from .readers.first_guess import read_first_guess
    from .readers.terrain import read_terrain
    from .verification.buddy import BuddyCheck, buddy_check
    from .verification.cross_validation import Validation, cross_validate
    from .verification.tuning import suggest

__version__ = VERSION
__all__ = [
    "Barnes",
    "BuddyCheck",
    "Cressman",
    "Description",
    "Field",
    "FirstGuess",
    "Grid",
    "InputError",
    "InputWarning",
    "InverseDistance",
    "Kriging",
    "NaturalNeighbour",
    "Nearest",
    "Stations",
    "Terrain",
    "Validation",
    "Wind",
    "analyse",
    "analyse_axes",
    "analyse_points",
    "analyse_wind",
    "buddy_check",
    "cross_validate",
    "fit_lapse_rate",
    "predict_box_error",
    "read_first_guess",
    "read_stations",
    "read_terrain",
    "read_wind",
    "suggest",
]

#: The module of each name that brings in Numba or pandas, and is therefore loaded on first use.
_LAZY_MODULES = {
    "Barnes": "analysis.methods",
    "BuddyCheck": "verification.buddy",
    "Cressman": "analysis.methods",
    "InverseDistance": "analysis.methods",
    "Kriging": "analysis.methods",
    "NaturalNeighbour": "analysis.methods",
    "Nearest": "analysis.methods",
    "Validation": "verification.cross_validation",
    "Wind": "analysis.wind_api",
    "analyse": "analysis.api",
    "analyse_axes": "analysis.axes",
    "analyse_points": "analysis.api",
    "analyse_wind": "analysis.wind_api",
    "buddy_check": "verification.buddy",
    "cross_validate": "verification.cross_validation",
    "fit_lapse_rate": "analysis.api",
    "predict_box_error": "analysis.box_error.api",
    "read_first_guess": "readers.first_guess",
    "read_stations": "readers.api",
    "read_terrain": "readers.terrain",
    "read_wind": "readers.api",
    "suggest": "verification.tuning",
}


def _plot_field(field: Field, ax: Any, projection: Any, colours: bool, isolines: bool) -> Any:
    from .notebook.plot import plot_field  # matplotlib and cartopy take long to load

    return plot_field(field, ax, projection, colours, isolines)


Field._plotter = _plot_field


def __getattr__(name: str) -> Any:
    if name not in _LAZY_MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(f".{_LAZY_MODULES[name]}", __name__)
    return globals().setdefault(name, getattr(module, name))  # so that the next use finds it at once


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
