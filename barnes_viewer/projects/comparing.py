"""Beginning and ending a comparison: a B that differs from A, and the lock on the grid."""

from dataclasses import replace

from ..analysis.methods.barnes import Barnes
from ..state.settings import Comparison, Settings

#: With more stations the naive sum is too slow to be the first B.
_MOST_STATIONS_FOR_NAIVE_SUM = 10_000
#: With fewer grid steps to a σ, the box filters would show little but the grid, or refuse.
_LEAST_SIGMA_IN_STEPS = 2
_PAPERS_REPEATS = 4


def lacks_b(settings: Settings) -> bool:
    """Tell whether B is the same as A, or differs from it only by round-off."""
    comparison = settings.comparison
    method = settings.method
    if comparison.method:
        return (comparison.method, comparison.geometry) == (method, settings.field.geometry)
    return not isinstance(method, Barnes) or method.algorithm in ("lattice", "naive")


def needs_b(settings: Settings, station_count: int) -> bool:
    """Tell whether a comparison should choose a B before it begins."""
    is_too_slow = settings.comparison.method is None and station_count > _MOST_STATIONS_FOR_NAIVE_SUM
    return is_too_slow or lacks_b(settings)


def contrast_to(method: Barnes, geometry: str | None, step: float, station_count: int) -> Comparison:
    """Return a B that differs from a Barnes analysis: the exact sum for an approximation, and the other way round."""
    if method.algorithm not in ("lattice", "naive"):
        if station_count <= _MOST_STATIONS_FOR_NAIVE_SUM:
            return Comparison()
        return Comparison(method=method.with_parameter("algorithm", "lattice"), geometry=geometry)
    if method.finest_width < _LEAST_SIGMA_IN_STEPS * step:
        return Comparison(method=replace(method, sigma=2 * method.sigma), geometry=geometry)
    boxes = replace(method, algorithm="optimized", n=_PAPERS_REPEATS)
    return Comparison(method=boxes, geometry=None if geometry == "sphere" else geometry)


def first_mode(settings: Settings) -> str:
    """Return the way of showing that a comparison begins with. A difference is drawn only in colours."""
    return "difference" if "field" in settings.layers else "side"


def with_comparison(settings: Settings, **changes: object) -> Settings:
    """Return the settings with some attributes of the comparison replaced."""
    return replace(settings, comparison=replace(settings.comparison, **changes))  # type: ignore[arg-type]


def locked(settings: Settings, step: float) -> Settings:
    """Return the settings with the grid locked at a step, unless it is fixed already."""
    if settings.step is not None:
        return settings
    return with_comparison(replace(settings, step=step), locked_step=step)


def unlocked(settings: Settings) -> Settings:
    """Return the settings without the lock. A step that the user has set stays."""
    step = None if settings.has_locked_grid else settings.step
    return with_comparison(replace(settings, step=step), locked_step=None)


def in_mode(settings: Settings, mode: str, step: float) -> Settings:
    """Return the settings with A and B shown in another way. The grid is locked from the beginning to the end."""
    if mode == "off":
        settings = unlocked(settings)
    elif settings.comparison.mode == "off":
        settings = replace(locked(settings, step), stage=None)  # a stage would hide the comparison
    return with_comparison(settings, mode=mode)


def ended(settings: Settings, before: Comparison | None, stage: int | None = None) -> Settings:
    """Return the settings with the comparison as it was before, or with none. One that is off stays off.

    `stage` is the one that the comparison took the place of. It comes back unless another is on show.
    """
    settings = unlocked(settings)
    if settings.comparison.mode == "off":
        return replace(settings, comparison=replace(before or settings.comparison, mode="off"))
    if settings.stage is None:
        settings = replace(settings, stage=stage)
    return replace(settings, comparison=before or Comparison())
