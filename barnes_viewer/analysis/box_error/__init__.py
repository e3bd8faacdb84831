"""The error of Barnes's box filters against the exact sum: a quick `estimate`, and a true `bound`."""

from .estimate import predicted_error
from .problem import why_no_prediction

__all__ = ["predicted_error", "why_no_prediction"]
