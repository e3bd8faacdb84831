"""One variable on one level or surface, at all times, with a count of every row that is left out."""

import dataclasses
from collections import Counter
from dataclasses import dataclass

import numpy as np

from ..model.arrays import Array
from ..model.lazy import cached_property
from .reports import Reports


@dataclass(frozen=True, eq=False)
class RowMask:
    """The rows that are still in use, and why the others were dropped."""

    kept: Array
    #: Masks of dropped rows with their reasons. A row that is in several counts under the first.
    drops: tuple[tuple[Array, str], ...] = ()

    def without(self, rows: Array, reason: str, overriding: bool = False) -> "RowMask":
        """Return the mask with these rows dropped too.

        With `overriding`, they count under this reason even if they were dropped before. A missing value
        at another time is thus counted as "another time", since it is not missing from this map.
        """
        if not rows.any():
            return self
        drop = (rows, reason)
        drops = (drop, *self.drops) if overriding else (*self.drops, drop)
        return RowMask(self.kept & ~rows, drops)

    def counts(self) -> Counter[str]:
        """Return the number of dropped rows for each reason that has any."""
        counts: Counter[str] = Counter()
        uncounted = ~self.kept
        for rows, reason in self.drops:
            counts[reason] += int(np.count_nonzero(rows & uncounted))
            uncounted &= ~rows
        return Counter({reason: count for reason, count in counts.items() if count})


@dataclass(frozen=True, eq=False)
class Series:
    """The values of one variable, with an entry for every row of the reports and a mask of the rows in use.

    An interpolated value takes the place of one of the rows that it came from.
    """

    reports: Reports
    name: str
    unit: str
    values: Array
    weights: Array | None
    mask: RowMask
    notes: tuple[str, ...]
    #: The level or surface as a title names it.
    level: str = ""
    level_value: float | None = None
    #: Sentences that tell the user what may have been misread, and how to settle it.
    warnings: tuple[str, ...] = ()
    #: The name of its quantity, or "" if that is not known.
    quantity: str = ""
    #: For a field of the analysed wind, u and v in m/s. The series' own values are then speeds.
    components: "tuple[Series, Series] | None" = None
    #: The file's unit, if a chart's style has replaced it with the customary one.
    converted_from: str = ""

    def without(self, rows: Array, reason: str, overriding: bool = False) -> "Series":
        """Return the series without the rows in this mask. See `RowMask.without`."""
        return dataclasses.replace(self, mask=self.mask.without(rows, reason, overriding))

    def only(self, rows: Array, values: Array, reason: str, also_keep: Array | None = None) -> "Series":
        """Return the series with new values at the indices `rows`, and all other rows dropped for the reason.

        The rows in the mask `also_keep` stay as they are.
        """
        new_values = self.values.copy()
        new_values[rows] = values
        keep = np.zeros(len(self.values), bool) if also_keep is None else also_keep.copy()
        keep[rows] = True
        return dataclasses.replace(self, values=new_values, mask=self.mask.without(~keep, reason))

    def with_note(self, note: str) -> "Series":
        """Return the series with one more sentence for the user."""
        return dataclasses.replace(self, notes=(*self.notes, note))

    def with_warnings(self, warnings: tuple[str, ...]) -> "Series":
        """Return the series with more doubts for the user."""
        return dataclasses.replace(self, warnings=self.warnings + warnings)

    @cached_property
    def seconds(self) -> Array:
        """Each row's time in seconds since 1970, or NaN if it has none."""
        assert self.reports.times is not None
        return np.where(np.isnat(self.reports.times), np.nan, self.reports.times.astype(np.int64))
