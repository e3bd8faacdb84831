"""Distinct values are the same with and without pandas."""

import numpy as np
import pandas as pd
import pytest

from barnes_viewer.model import distinct

CHOICES = {
    "whole": np.array([5, -3, 2**60, 2**60 + 1, 0]),
    "truth": np.array([True, False]),
    "float": np.array([2.5, -1, 0.0, -0.0, np.inf], np.float32),
    "float with gaps": np.array([2.5, np.nan, -1]),
    "position": np.array([1 + 2j, 1 + 1j, 2 + 1j, complex(np.nan, 1), complex(2, np.nan)]),
    "time": np.array(["2020-07-27T12", "NaT", "1960-01-01"], "datetime64[s]"),
    "text": np.array(["b", "", "a", "ä", "nan"], object),
    "text with gaps": np.array(["b", np.nan, "a"], object),
    "mixed": np.array(["b", None, 1, 1.0, float("nan"), pd.NaT], object),
}


@pytest.fixture(autouse=True)
def as_before_pandas_is_imported(monkeypatch):
    monkeypatch.setattr(distinct, "is_pandas_imported", lambda: False)


@pytest.mark.parametrize("count", [0, 1, 60])
@pytest.mark.parametrize("kind", CHOICES)
def test_the_results_are_those_of_pandas(kind, count):
    values = np.random.default_rng(count).choice(CHOICES[kind], count)
    results = [*distinct.factorize(values), distinct.unique(values)]
    expected = [*pd.factorize(values), pd.unique(values)]
    assert list(map(repr, results)) == list(map(repr, expected))


@pytest.mark.parametrize("kind", [kind for kind in CHOICES if kind != "mixed"])
def test_numbers_times_and_texts_are_factorized_without_pandas(kind, monkeypatch):
    expected, _ = pd.factorize(CHOICES[kind])
    monkeypatch.delattr(distinct, "pd")
    assert distinct.factorize(CHOICES[kind])[0].tolist() == expected.tolist()
