"""Other programs must find an exported grid where it is."""

import json

import numpy as np
import pyproj
import pytest
import rasterio
import xarray as xr
from compliance_checker.runner import CheckSuite, ComplianceChecker
from scenes import PEAK, peak_table

from barnes_viewer.cli import main

ROTATED_POLE = "+proj=ob_tran +o_proj=longlat +o_lat_p=40 +o_lon_p=0 +lon_0=10 +datum=WGS84"
IN_KM = "+proj=utm +zone=32 +datum=WGS84 +units=km"
IN_FEET = "+proj=lcc +lat_1=45 +lat_2=55 +lat_0=40 +lon_0=9 +x_0=300000 +y_0=50000 +datum=WGS84 +units=us-ft"
PARAMETERS_IN_GRADS = "EPSG:27572"
AXES_IN_GRADS = "EPSG:4807"
IN_CF = [IN_KM, IN_FEET, PARAMETERS_IN_GRADS, AXES_IN_GRADS, ROTATED_POLE]
METRES = {"m": 1, "km": 1000, "US_survey_foot": 1200 / 3937}


@pytest.fixture
def export(write, tmp_path):
    def run(name, crs):
        flags = ["--sigma", "0.4", "--grid-crs", crs, "--step", "5km", "-o", str(tmp_path / name)]
        assert main(["grid", write(peak_table()), *flags]) == 0
        return tmp_path / name

    return run


def to_lonlat(crs, x, y):
    return pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True).transform(x, y)


@pytest.mark.parametrize("crs", [*IN_CF, "+proj=eqearth", "+proj=eqearth +lon_0=30 +units=km"])
@pytest.mark.parametrize("name", ["a.tif", "a.nc"])
def test_gdal_finds_the_peak(export, name, crs):
    with rasterio.open(export(name, crs)) as image:
        values = image.read(1)
        x, y = image.xy(*np.unravel_index(np.nanargmax(values), values.shape))
        assert to_lonlat(image.crs.to_wkt(version="WKT2_2019"), x, y) == pytest.approx(PEAK, abs=0.06)


def test_a_geotiff_does_not_inherit_the_crs_of_the_one_it_replaces(export):
    export("a.tif", ROTATED_POLE)
    with rasterio.open(export("a.tif", "EPSG:3035")) as image:
        assert image.crs.to_epsg() == 3035


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("crs", IN_CF)
def test_the_cf_attributes_alone_say_what_the_wkt_says(export, tmp_path, crs):
    path = export("a.nc", crs)
    dataset = xr.load_dataset(path)
    peak = dataset.pressure.isel(dataset.pressure.argmax(...))
    # Names would let PROJ look the answer up.
    mapping = {key: value for key, value in dataset.crs.attrs.items() if not key.endswith(("_name", "_wkt"))}
    mapping["grid_mapping_name"] = dataset.crs.grid_mapping_name
    # CF gives the false origin in the axes' unit, and pyproj wants metres.
    factor = 1 if dataset.x.units.startswith("degree") else METRES[dataset.x.units]
    for key in {"false_easting", "false_northing"} & mapping.keys():
        mapping[key] *= factor
    by_attributes = to_lonlat(pyproj.CRS.from_cf(mapping), factor * float(peak.x), factor * float(peak.y))
    by_wkt = to_lonlat(dataset.crs.crs_wkt, float(peak.x), float(peak.y))
    assert by_attributes == pytest.approx(PEAK, abs=0.06)
    assert by_attributes == pytest.approx(by_wkt, abs=0.002)  # the attributes carry no datum shift

    if crs == ROTATED_POLE:
        assert (float(peak.lon), float(peak.lat)) == pytest.approx(by_wkt)

    CheckSuite.load_all_available_checkers()
    report = tmp_path / "report.json"
    ComplianceChecker.run_checker(str(path), ["cf:1.8"], 0, "strict", output_filename=str(report), output_format="json")
    checks = json.loads(report.read_text())["cf:1.8"]["high_priorities"]
    assert [message for check in checks for message in check["msgs"]] == []
