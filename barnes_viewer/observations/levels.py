"""The levels of a set of reports."""

import numpy as np

from .reports import Levels, Reports


def level_label(levels: Levels, level: float) -> str:
    return f"{level:g} {levels.unit}" if levels.unit else f"{levels.name} {level:g}"


def all_levels(reports: Reports) -> list[float]:
    """Return every level that is reported, from the ground up."""
    if reports.levels is None:
        return []
    distinct = np.unique(reports.levels.values[np.isfinite(reports.levels.values)])
    return sorted(distinct.tolist(), reverse=reports.levels.is_pressure)


def offered_levels(reports: Reports) -> list[float]:
    """Return the levels worth a place on a slider or in a menu, from the ground up: of very many, the most frequent."""
    if reports.levels is None:
        return []
    distinct, counts = np.unique(reports.levels.values[np.isfinite(reports.levels.values)], return_counts=True)
    return sorted(distinct[np.argsort(-counts, kind="stable")[:40]].tolist(), reverse=reports.levels.is_pressure)
