"""Recognising missing values: words and marks such as "n/a", and fill values such as −9999."""

import re
from typing import NamedTuple

import numpy as np

from ...model.arrays import Array
from ...model.distinct import unique
from ...model.quantities import UNKNOWN, Quantity
from ...model.read_options import NONE
from ...observations.lone_extremes import looks_like_fill_value
from ...observations.plausibility import likely_range, outside
from ...observations.sampling import thinned

#: In lower case and without spaces.
_MISSING_WORDS = """
    m mm na n/a n.a. n.a nan -nan null none nil nd n/d n.d. nr miss missing nodata unknown undefined void x
    #n/a #na <na> #nv #n/d #div/0! #value! #wert! #num! #ref!
    fehlt fehlend fehlwert k.a. k.a ka keine keinedaten keineangabe keinwert leer unbekannt
    manquant manquante mq absent inconnu nondisponible indisponible néant s.o.
    mancante assente nondisponibile falta faltante ausente sindatos sindato s/d nodisponible semdados emfalta
    ontbreekt ontbrekend geen onbekend n.v.t. nvt brak brakdanych saknas mangler puuttuu chybí нет нетданных
"""
_MISSING_MARKS = frozenset(_MISSING_WORDS.split())
_ONLY_PUNCTUATION = re.compile(r"[-–—−.*/?_]*")

_NINES = np.array([999, 999.9, 999.99, 999.999, 9999, 9999.9, 9999.99, 99999, 99999.9, 999999, 9999999])
_INTEGER_LIMITS = (32767, -32767, -32768, 65535, 2**31 - 1, 1 - 2**31, -(2**31))
#: Providers tell kinds of missing apart with these.
_OTHER_CODES = (-997, -998, -9990, -9996, -9997, -9998, -99998, -666, -777, -888, -6666, -6999, -7777, -8888)
_FILL_VALUES = np.array([*_NINES, *-_NINES, -99, -99.9, -99.99, *_OTHER_CODES, *_INTEGER_LIMITS])
#: No fill value lies strictly between these two.
_HIGHEST_NEGATIVE_FILL = -99
_LOWEST_POSITIVE_FILL = 999
#: No fill value has more decimals. Rounding to them undoes the error of single precision.
_FILL_DECIMALS = 3
#: From here on any number may be a fill value, like NetCDF's 9.97e36.
_HUGE = 1e20
_MOST_VALUES_JUDGED = 10_000
#: The relative error of a number that was stored in 32 bits.
_SINGLE_PRECISION = 1e-7
#: What METAR reports for a good visibility, in metres.
_TEN_KILOMETRES_OR_MORE = 9999


def is_missing(cell: str) -> bool:
    """Tell whether a cell is blank, or holds a word or a mark that means missing."""
    squeezed = "".join(cell.split()).lower()
    return squeezed in _MISSING_MARKS or bool(_ONLY_PUNCTUATION.fullmatch(squeezed))


class Named(NamedTuple):
    """What the user says means missing."""

    numbers: list[float]
    #: In lower case.
    words: list[str]


def named_as_missing(option: str) -> Named:
    """Take the text of --missing apart.

    >>> named_as_missing("-9.9, Ausfall")
    Named(numbers=[-9.9], words=['ausfall'])
    """
    named = Named([], [])
    if option.strip().lower() == NONE:
        return named
    for entry in option.split(","):
        try:
            named.numbers.append(float(entry.replace("−", "-")))
        except ValueError:
            named.words.append(entry.strip().lower())
    return named


def equal_to_any(values: Array, numbers: list[float]) -> Array:
    """Return a mask of the values that are one of the numbers, be it only in single precision."""
    mask = np.zeros(len(values), bool)
    for number in numbers:
        mask |= np.abs(values - number) <= _SINGLE_PRECISION * abs(number)
    return mask


def _far_from(candidates: Array, ordinary: Array) -> Array:
    """Return a mask of the candidates that stand far from the ordinary values."""
    # The factors are tuned: larger ones let more fill values through, smaller ones drop more true extremes.
    low, high = np.quantile(thinned(ordinary, _MOST_VALUES_JUDGED), [0.005, 0.995]).tolist()
    far_below = candidates < min(low - (high - low) / 2, 1.5 * low, 0)
    hardly_negative = candidates < min(10 * ordinary.min(), 0)  # as heights are, however wide their range
    far_above = candidates > 3 * max(high, -low)
    return np.asarray(far_below | hardly_negative | far_above)


def _is_in_a_tail(candidate: float, rounded: Array, ordinary: Array) -> bool:
    """Tell whether as many ordinary values lie beyond a candidate as there are of it, which makes it one of them."""
    beyond = ordinary > candidate if candidate > 0 else ordinary < candidate
    return bool(np.count_nonzero(beyond) >= np.count_nonzero(rounded == candidate))


def _usual_fill_value_mask(values: Array) -> Array:
    """Return a mask of −9999 and its kind where they stand far from the other values: 999.9 may be a pressure."""
    with np.errstate(invalid="ignore"):
        suspect = (values <= _HIGHEST_NEGATIVE_FILL) | (values >= _LOWEST_POSITIVE_FILL)
    if not suspect.any():
        return suspect
    huge = np.abs(values) >= _HUGE
    rounded = values.round(_FILL_DECIMALS)
    candidates = _FILL_VALUES[np.isin(_FILL_VALUES, unique(rounded[suspect & ~huge]))]
    ordinary = values[np.isfinite(values) & ~huge & ~np.isin(rounded, candidates)]

    if len(ordinary):
        far = candidates[_far_from(candidates, ordinary)]
        fill_values = [candidate for candidate in far if not _is_in_a_tail(candidate, rounded, ordinary)]
        magnitude = np.quantile(np.abs(thinned(ordinary, _MOST_VALUES_JUDGED)), 0.995)
        huge &= np.abs(values) > 1e6 * magnitude
    else:
        # With nothing to compare with, only the clearest cases count.
        fill_values = candidates[candidates <= -999].tolist()
        if len(np.unique(values[huge])) > 1:
            huge[:] = False
    return np.asarray(huge | np.isin(rounded, fill_values))


def _impossible_fill_values(values: Array, quantity: Quantity, unit: str) -> list[float]:
    """Return the values that are written like a fill value and are impossible for the quantity, such as −9.9 mm."""
    sample = thinned(values, _MOST_VALUES_JUDGED)
    sample = sample[np.isfinite(sample)]
    like_fill_values = [
        value for value in np.unique(sample[_may_be_fill_value(sample)]) if looks_like_fill_value(value)
    ]
    limits = likely_range(quantity, unit, sample[~np.isin(sample, like_fill_values)])
    impossible = unique(values[outside(values, limits)])
    return [value for value in impossible[_may_be_fill_value(impossible)].tolist() if looks_like_fill_value(value)]


def _may_be_fill_value(values: Array) -> Array:
    """Return a mask of the values that begin with a 6, 7, 8 or 9 twice or are −9, which spares a look at the rest."""
    magnitudes = np.maximum(np.abs(values), 1)
    first_two_digits = np.floor(magnitudes / 10 ** (np.floor(np.log10(magnitudes)) - 1) + _SINGLE_PRECISION * 100)
    return np.asarray(np.isin(first_two_digits, (66, 77, 88, 99)) | (values == -9))


def fill_value_mask(values: Array, quantity: Quantity = UNKNOWN, unit: str = "") -> Array:
    """Return a mask of the values that stand for "missing", judged by the others and by the quantity."""
    mask = _usual_fill_value_mask(values)
    if quantity.name == "visibility" and unit in ("", "m"):
        mask &= values != _TEN_KILOMETRES_OR_MORE
    if quantity.units:
        mask |= equal_to_any(values, _impossible_fill_values(values, quantity, unit))
    return mask
