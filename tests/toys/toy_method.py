"""A whole method in one file, as docs/architecture.md describes it."""

from dataclasses import dataclass

import numpy as np

from barnes_viewer.analysis.method import Estimate, Method
from barnes_viewer.analysis.parameters import Number, parameter


@dataclass(frozen=True)
class ScaledMean(Method):
    name = "scaled-mean"
    title = "Scaled mean"

    factor: float = parameter("Factor", Number(slider=[1, 2, 3]), "What the mean is multiplied by.", default=1.0)

    def values_at(self, inputs, request):
        return Estimate(np.full(request.targets.shape, self.factor * inputs.sources.values.mean()))
