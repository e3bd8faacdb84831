"""Kriging with a covariance that is a sum of Gaussians. docs/methods.md has the mathematics.

`network` arranges the stations, `fit` chooses a `covariance`, `solve` finds one coefficient for each station, and
`sums` turns those into a field. `error` and `mask` tell how far that field can be trusted.
"""

from .method import Kriging

__all__ = ["Kriging"]
