"""Fill values, traces, impossible values and the default variable. Each warning's advice is followed."""

import re
import subprocess
import sys

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.model.quantities import QUANTITIES
from barnes_viewer.model.units import convert_limit, convert_unit

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture
def column(write):
    def written(name, cells):
        rows = [f"{8 + row % 50 / 10},{47 + row // 50 / 100},{cell}" for row, cell in enumerate(cells)]
        return write("\n".join([f"lon,lat,{name}", *rows]))

    return written


@pytest.mark.parametrize(
    ("name", "kept", "dropped"),
    [
        ("temp [C]", [12, 40, -30, -9.9], [99.9]),
        ("rain", [0, 12, 40, 99.9], [-9, -9.99]),
        ("wind direction", [0, 99, 360, 200], [990, 999]),
        ("rh [%]", [99, 99.9, 40, 100], [999]),
        ("mslp", [999.9, 1013, 1002, 998], [9999.9]),
        ("visibility", [100, 200, 50, 9999, 9999], [999999]),
        ("visibility [km]", [1, 20, 5, 50], [9999]),
        ("z", [0, 4000, 250, 30], [-999, -888]),
    ],
)
def test_fill_values_are_told_from_true_ones(column, name, kept, dropped):
    stations = bv.read_stations(column(name, kept + dropped))
    assert stations.values.tolist() == kept
    assert not stations.description.warnings


def test_missing_overrules_the_detection_and_takes_words(column):
    path = column("a", [1, 2, -9999, 5.5, "Ausfall"])
    assert bv.read_stations(path, missing="none").values.tolist() == [1, 2, -9999, 5.5]
    stations = bv.read_stations(path, missing="5.5,ausfall")
    assert stations.values.tolist() == [1, 2, -9999]
    assert stations.description.dropped == {"missing value": 2}


def test_a_trace_is_zero_only_for_precipitation(column):
    cells = ["T", "T", "trace", "<0.1", "Tr.", 4]
    assert bv.read_stations(column("precip", cells)).values.tolist() == [0, 0, 0, 0, 0, 4]
    assert bv.read_stations(column("temp", ["T", 3, 4])).values.tolist() == [3, 4]


@pytest.mark.parametrize(
    ("name", "cells", "flag", "count"),
    [
        ("a", [21, 25, 28, 30, -9.9, -9.9, -9999], "missing", 4),
        ("a", [1, 2, 3, 4, 555, 555], "missing", 4),
        ("a", [1, 2, 3, 4] * 6000 + [555, 555], "missing", 24000),
        ("mslp", [1001, 1010, 1020, 1005, 0, 0], "missing", 4),
        ("rh [%]", [40, 60, 80, 90, 100, 140], "maximum", 5),
        ("rain [in]", [0, 1, 2, 3, 4, -1], "minimum", 5),
        ("temp [C]", [280, 285, 290.5], "maximum", 3),
        ("temperature", [-52, 30, 187, 251], "unit", 4),
        ("temperature", [175, 190, 220, 251], "unit", 4),
        ("mslp", [10132, 10080, 9985], "unit", 3),
    ],
)
def test_a_warning_is_gone_once_its_advice_is_followed(column, name, cells, flag, count):
    path = column(name, cells)
    (warning,) = bv.read_stations(path).description.warnings
    argument = re.search(rf"--{flag} (\S+?)[.,]?( |$)", warning)[1]
    stations = bv.read_stations(path, **{flag: argument if flag in ("missing", "unit") else float(argument)})
    assert not stations.description.warnings
    assert len(stations) == count


@pytest.mark.parametrize("settling", [{"missing": "none"}, {"maximum": 100}])
def test_a_lone_extreme_can_be_settled_in_other_ways(column, settling):
    assert not bv.read_stations(column("a", [1, 2, 3, 4, 555, 555]), **settling).description.warnings


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("rain [mm]", [0, 0, 0, 20, 21, 22]),
        ("rain [mm]", [0, 0.1, 0.3, 0.5, 6, 6]),
        ("elevation", [3, 10, 20, 25, 2962, 2962]),
        ("temperature", [270.5, 280, 290]),
        ("temp [C]", [*range(-20, 40), 85]),
    ],
)
def test_plausible_values_and_a_rare_gross_error_give_no_warning(column, name, cells):
    assert not bv.read_stations(column(name, cells)).description.warnings


def test_pascals_without_a_unit_are_noted(column):
    description = bv.read_stations(column("mslp", [101320, 100800, 99850])).description
    assert not description.warnings
    assert "--unit Pa" in description.notes[-1]


def test_limits_convert_as_values_do():
    for quantity in QUANTITIES:
        for unit in quantity.units:
            exact = convert_unit(np.array([7.0]), quantity.unit, unit, quantity.is_difference)[0]
            assert convert_limit(7.0, quantity.unit, unit, quantity.is_difference) == pytest.approx(exact, rel=1e-6)


def test_checking_values_in_another_unit_does_not_import_pint(column):
    script = "import sys, barnes_viewer as bv; bv.read_stations(sys.argv[1]); print('pint' in sys.modules)"
    command = [sys.executable, "-c", script, str(column("tmpf", [50, 60, 70]))]
    assert subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip() == "False"


def test_the_default_variable_is_a_measurement(write):
    rows = [f"{row},47,{1990 + row},{row + 20},{row % 2},{row},{row}.5,{row}.25" for row in range(8)]
    path = write("\n".join(["lon,lat,since,QN_9,ok,seq,temp_flag,zinc", *rows]))
    assert bv.read_stations(path).description.variable == "zinc"
