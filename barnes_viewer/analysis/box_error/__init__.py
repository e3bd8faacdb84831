"""The error of Barnes's box filters against the exact sum: a quick `estimate`, and a true `bound`."""

from .doubts import doubts_about_prediction
from .estimate import predicted_error
from .problem import why_no_prediction

__all__ = ["doubts_about_prediction", "predicted_error", "why_no_prediction"]
