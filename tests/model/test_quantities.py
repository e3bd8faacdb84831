"""Quantities and other odd objects in place of numbers."""

import datetime

import numpy as np
import pandas as pd
import pint
import pytest
import xarray as xr

import barnes_viewer as bv

UNITS = pint.UnitRegistry()


def on_a_line(**changes):
    arguments = {"points": [0, 2], "values": [1, 2], "start": 0, "step": 1, "size": 3, "sigma": 1}
    return bv.analyse_axes(**{**arguments, **changes})


TAKING_A_NUMBER = {
    "sigma": bv.Barnes,
    "n": lambda given: bv.Barnes(1, n=given),
    "gamma": lambda given: bv.Barnes(1, gamma=given),
    "max_distance": lambda given: bv.Barnes(1, max_distance=given),
    "Barnes radius": lambda given: bv.Barnes(1, "radius", radius=given),
    "correction_sigmas": lambda given: bv.Barnes(1, correction_sigmas=given),
    "Cressman radius": bv.Cressman,
    "Cressman radii": lambda given: bv.Cressman([9, given]),
    "inverse distance radius": bv.InverseDistance,
    "grid step": lambda given: bv.Grid(0, 0, given, 2, 2),
    "grid width": lambda given: bv.Grid(0, 0, 1, given, 2),
    "extent": lambda given: bv.Grid.spanning(0, given, 0, 1, 1),
}


@pytest.mark.parametrize("argument", TAKING_A_NUMBER)
def test_a_number_with_a_unit_is_refused(argument):
    for given in (3 * UNITS.km, 3 * UNITS.degree, np.timedelta64(3, "h"), datetime.timedelta(hours=3)):
        with pytest.raises(bv.InputError, match="carries a unit"):
            TAKING_A_NUMBER[argument](given)


@pytest.mark.parametrize("argument", TAKING_A_NUMBER)
def test_an_odd_object_is_refused(argument):
    for given in (object(), {3: 4}, b"far", 10**400, 3j, np.array("far")):
        with pytest.raises(bv.InputError):
            TAKING_A_NUMBER[argument](given)


def test_a_list_of_radii_with_a_unit_is_refused():
    for given in (np.array([2.0, 1.0]) * UNITS.km, [2 * UNITS.degree, 1 * UNITS.degree]):
        with pytest.raises(bv.InputError, match="carries a unit"):
            bv.Cressman(given)


def test_an_array_of_data_may_hold_dates_but_no_quantity():
    with pytest.raises(bv.InputError, match="carries a unit"):
        bv.Stations([1, 2], [1, 2], np.array([3.0, 4.0]) * UNITS.hPa)
    days = np.array(["1970-01-01", "1970-01-03"], "datetime64[D]")
    np.testing.assert_array_equal(on_a_line(points=days), on_a_line())


def test_plain_numbers_pass_whatever_their_labels_say():
    labelled = xr.DataArray([1.0, 2.0], attrs={"units": "hPa", "magnitude": 3})
    indexed = pd.Series([1, 2], index=["magnitude", "units"])
    for given in (labelled, indexed, np.ma.array([1, 2]), ([1, 2] * UNITS.km).m_as("km")):
        assert bv.Stations([1, 2], [1, 2], given).values.tolist() == [1, 2]


@pytest.mark.parametrize(
    ("act", "cause"),
    [
        (lambda: bv.Barnes(1, centre=np.ones(2)), "True or False"),
        (lambda: bv.Stations([1], [1], [1], description="pressure"), "description is a str"),
        (lambda: bv.FirstGuess([1, 2], [1, 2], np.ones((2, 2)), unit=UNITS.hPa), "as text"),
    ],
)
def test_other_arguments_of_the_wrong_kind_are_refused(act, cause):
    with pytest.raises(bv.InputError, match=cause):
        act()
