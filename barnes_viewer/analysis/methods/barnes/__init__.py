"""Barnes analysis: its parameters, and the five algorithms that compute it."""

from .method import Barnes
from .parameters import ALGORITHMS, BOX_ALGORITHMS, RADIUS_IN_SIGMAS

__all__ = ["ALGORITHMS", "BOX_ALGORITHMS", "RADIUS_IN_SIGMAS", "Barnes"]
