"""Barnes Viewer: scattered station reports to a map. Only the names listed here are public."""

import importlib
from typing import TYPE_CHECKING, Any

from .model.errors import InputError
from .model.first_guess import FirstGuess
from .model.grid import Field, Grid
from .model.stations import Stations
from .model.version import VERSION

if TYPE_CHECKING:
    from .analysis.axes import analyse_axes
    from .analysis.engine import analyse, analyse_points
    from .analysis.methods import Barnes, Cressman, InverseDistance, NaturalNeighbour, Nearest
    from .readers.api import read_stations
    from .readers.first_guess import read_first_guess
    from .verification.buddy import buddy_check
    from .verification.cross_validation import cross_validate
    from .verification.tuning import suggest

__version__ = VERSION
__all__ = [
    "Barnes",
    "Cressman",
    "Field",
    "FirstGuess",
    "Grid",
    "InputError",
    "InverseDistance",
    "NaturalNeighbour",
    "Nearest",
    "Stations",
    "analyse",
    "analyse_axes",
    "analyse_points",
    "buddy_check",
    "cross_validate",
    "read_first_guess",
    "read_stations",
    "suggest",
]

# These bring in Numba or pandas, so they load on first use.
_HOMES = {
    "Barnes": "analysis.methods",
    "Cressman": "analysis.methods",
    "InverseDistance": "analysis.methods",
    "NaturalNeighbour": "analysis.methods",
    "Nearest": "analysis.methods",
    "analyse": "analysis.engine",
    "analyse_axes": "analysis.axes",
    "analyse_points": "analysis.engine",
    "buddy_check": "verification.buddy",
    "cross_validate": "verification.cross_validation",
    "read_first_guess": "readers.first_guess",
    "read_stations": "readers.api",
    "suggest": "verification.tuning",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f".{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
