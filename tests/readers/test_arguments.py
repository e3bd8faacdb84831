"""The arguments of `read_stations` and `read_first_guess`."""

import inspect
import re

import numpy as np
import pandas as pd
import pytest

import barnes_viewer as bv

SOUNDING = pd.DataFrame({"time": "2020-07-27T12:00", "lat": 47, "lon": 8, "level": [850, 500], "t": [5, -20]})
OPTIONS = [
    name for name in inspect.signature(bv.read_stations).parameters if name not in ("source", "exclude", "missing")
]


@pytest.mark.parametrize("array", [np.array([500, 850]), np.array([500]), pd.Series([500, 850])], ids=repr)
@pytest.mark.parametrize("option", OPTIONS)
def test_an_array_in_place_of_one_value_is_refused(option, array):
    with pytest.raises(bv.InputError):
        bv.read_stations(SOUNDING, **{option: array})


@pytest.mark.parametrize("function", [bv.read_stations, bv.read_first_guess])
def test_the_docstring_describes_every_parameter(function):
    headings = re.findall(r"^([\w, ]+) : ", inspect.getdoc(function), re.MULTILINE)
    assert ", ".join(headings).split(", ") == list(inspect.signature(function).parameters)
