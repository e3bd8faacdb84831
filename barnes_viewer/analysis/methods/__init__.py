"""The methods of analysis. To add one, write its module and list it here."""

from ...model.errors import one_of
from ..method import Method
from .barnes import Barnes
from .cressman import Cressman
from .inverse_distance import InverseDistance
from .kriging import Kriging
from .natural_neighbour import NaturalNeighbour
from .nearest import Nearest

METHODS: list[type[Method]] = [
    Barnes,
    Kriging,
    Cressman,
    InverseDistance,
    NaturalNeighbour,
    Nearest,
]


def method_named(name: object) -> type[Method]:
    """Return the method with this name, or raise InputError."""
    by_name = {method.name: method for method in METHODS}
    return by_name[one_of("method", name, by_name)]
