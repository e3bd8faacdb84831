"""Recognising missing values: words and marks such as "n/a", and fill values such as −9999."""

import re

import numpy as np
import pandas as pd

from ...model.arrays import Array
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
_FILL_VALUES = np.array([*_NINES, *-_NINES, -99, -99.9, -99.99, *_INTEGER_LIMITS])
#: No fill value lies strictly between these two.
_HIGHEST_NEGATIVE_FILL = -99
_LOWEST_POSITIVE_FILL = 999
#: No fill value has more decimals. Rounding to them undoes the error of single precision.
_FILL_DECIMALS = 3
#: From here on any number may be a fill value, like NetCDF's 9.97e36.
_HUGE = 1e20
_MOST_VALUES_JUDGED = 10_000


def is_missing(cell: str) -> bool:
    """Tell whether a cell is blank, or holds a word or a mark that means missing."""
    squeezed = "".join(cell.split()).lower()
    return squeezed in _MISSING_MARKS or bool(_ONLY_PUNCTUATION.fullmatch(squeezed))


def fill_value_mask(values: Array) -> Array:
    """Return a mask of −9999 and its kind where they stand far from the other values: 999.9 may be a pressure."""
    with np.errstate(invalid="ignore"):
        suspect = (values <= _HIGHEST_NEGATIVE_FILL) | (values >= _LOWEST_POSITIVE_FILL)
    if not suspect.any():
        return suspect
    huge = np.abs(values) >= _HUGE
    rounded = values.round(_FILL_DECIMALS)
    candidates = _FILL_VALUES[np.isin(_FILL_VALUES, pd.unique(rounded[suspect & ~huge]))]
    ordinary = values[np.isfinite(values) & ~huge & ~np.isin(rounded, candidates)]

    if len(ordinary):
        # The factors are tuned: larger ones let more fill values through, smaller ones drop more true extremes.
        low, high = np.quantile(thinned(ordinary, _MOST_VALUES_JUDGED), [0.005, 0.995]).tolist()
        magnitude = max(high, -low)
        far_below = candidates < min(low - (high - low) / 2, 1.5 * low, 0)
        far_above = candidates > 3 * magnitude
        fill_values = candidates[far_below | far_above]
        huge &= np.abs(values) > 1e6 * magnitude
    else:
        # With nothing to compare with, only the clearest cases count.
        fill_values = candidates[candidates <= -999]
        if len(np.unique(values[huge])) > 1:
            huge[:] = False
    return np.asarray(huge | np.isin(rounded, fill_values))
