"""A first guess from GRIB. The decoder runs in this process, except where the child process is the point."""

import eccodes
import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.analysis.guess import guess_at
from barnes_viewer.analysis.targets import Points
from barnes_viewer.model.file_errors import Ambiguous
from barnes_viewer.readers.first_guess import grib
from barnes_viewer.readers.first_guess.choice import Wanted

SMALL = {
    "Ni": 4,
    "Nj": 3,
    "latitudeOfFirstGridPointInDegrees": 50,
    "latitudeOfLastGridPointInDegrees": 40,
    "longitudeOfFirstGridPointInDegrees": 350,
    "longitudeOfLastGridPointInDegrees": 20,
    "iDirectionIncrementInDegrees": 10,
    "jDirectionIncrementInDegrees": 5,
}
PROJECTED = {
    "Nx": 4,
    "Ny": 3,
    "jScansPositively": 1,
    "latitudeOfFirstGridPointInDegrees": 40,
    "longitudeOfFirstGridPointInDegrees": 250,
    "DxInMetres": 100_000,
    "DyInMetres": 80_000,
}
GRIDS = {
    "regular_ll": SMALL,
    "rotated_ll": SMALL | {"latitudeOfSouthernPoleInDegrees": -40, "longitudeOfSouthernPoleInDegrees": 10},
    "lambert": PROJECTED | {"LoVInDegrees": 265, "Latin1InDegrees": 33, "Latin2InDegrees": 45},
    "polar_stereographic": PROJECTED | {"orientationOfTheGridInDegrees": 255},
}
MERCATOR = {
    "Ni": 4,
    "Nj": 3,
    "jScansPositively": 1,
    "latitudeOfFirstGridPointInDegrees": 10,
    "longitudeOfFirstGridPointInDegrees": 179,
    "latitudeOfLastGridPointInDegrees": 11.9,
    "longitudeOfLastGridPointInDegrees": 181.9,
    "LaDInDegrees": 20,
    "DiInMetres": 100_000,
    "DjInMetres": 100_000,
    "orientationOfTheGridInDegrees": 0,
}
COUNTING = np.arange(12.0)


def message(values=COUNTING, edition=2, kind="regular_ll", grid=SMALL, **keys):
    handle = eccodes.codes_grib_new_from_samples(f"regular_ll_pl_grib{edition}")
    for key, value in {"gridType": kind, **grid, "bitsPerValue": 16, **keys}.items():
        eccodes.codes_set(handle, key, value)
    eccodes.codes_set_values(handle, np.broadcast_to(values, 12).astype(float))
    encoded = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return encoded


def decoded(data, value=None, time=None, level=None, sampling="bilinear"):
    return grib.decode_field(data, Wanted.of(value, sampling, time and np.datetime64(time), level))


def nodes_by_eccodes(data):
    """The longitudes, latitudes and values of the first message, and its valid time."""
    handle = eccodes.codes_new_from_message(data)
    if eccodes.codes_get(handle, "alternativeRowScanning"):
        eccodes.codes_set(handle, "swapScanningAlternativeRows", 1)  # its coordinates ignore this flag
    nodes = eccodes.codes_grib_get_data(handle)
    day = str(eccodes.codes_get(handle, "validityDate"))
    hour = eccodes.codes_get(handle, "validityTime") // 100
    has_bitmap = eccodes.codes_get(handle, "bitmapPresent")
    eccodes.codes_release(handle)
    longitudes, latitudes, values = (np.array([node[key] for node in nodes]) for key in ("lon", "lat", "value"))
    if has_bitmap:
        values[values == 9999] = np.nan
    return longitudes, latitudes, values, f"{day[:4]}-{day[4:6]}-{day[6:]}T{hour:02}"


def at(guess, longitudes, latitudes):
    return guess_at(guess, Points(np.array(longitudes, float), np.array(latitudes, float), "EPSG:4326"), "")


@pytest.mark.parametrize(
    "name",
    [
        "alternate-scanning",
        "fields_with_missing_values",
        "lambert_grid",
        "reduced_gg",
        "regular_gg_sfc",
        "regular_ll_sfc",
        "scanning_mode_64",
        "step_60m",
        "t_analysis_and_fc_0",
    ],
)
def test_real_files_agree_with_eccodes_at_every_node(reference_data, name):
    data = (reference_data / "grib" / f"{name}.grib").read_bytes()
    longitudes, latitudes, values, time = nodes_by_eccodes(data)
    guess = decoded(data, time=time)
    np.testing.assert_allclose(at(guess, longitudes, latitudes), values, rtol=0, atol=1e-4)
    assert guess.warnings == ()


def test_spherical_harmonics_are_refused_by_name(reference_data):
    with pytest.raises(bv.InputError, match="spherical harmonics"):
        bv.read_first_guess(reference_data / "grib" / "spherical_harmonics.grib")


@pytest.mark.parametrize("edition", [1, 2])
@pytest.mark.parametrize("kind", GRIDS)
def test_each_kind_of_grid_agrees_with_eccodes(kind, edition):
    data = message(edition=edition, kind=kind, grid=GRIDS[kind])
    longitudes, latitudes, values, _ = nodes_by_eccodes(data)
    inner = [5, 6]  # ecCodes rounds rotated positions, which can put an outer node off the grid
    np.testing.assert_allclose(at(decoded(data), longitudes[inner], latitudes[inner]), values[inner], atol=1e-4)


@pytest.mark.parametrize(
    ("kind", "grid"),
    [
        ("mercator", MERCATOR),
        (
            "polar_stereographic",
            GRIDS["polar_stereographic"]
            | {"projectionCentreFlag": 128, "LaDInDegrees": -60, "latitudeOfFirstGridPointInDegrees": -50},
        ),
    ],
)
def test_grids_across_the_date_line_and_around_the_south_pole(kind, grid):
    data = message(kind=kind, grid=grid)
    longitudes, latitudes, values, _ = nodes_by_eccodes(data)
    np.testing.assert_allclose(at(decoded(data), longitudes, latitudes), values, atol=1e-4)


@pytest.mark.parametrize("mode", range(0, 256, 16))
def test_every_scanning_mode_gives_the_same_field(mode):
    field = COUNTING.reshape(3, 4)  # from the south-west, as a FirstGuess holds it
    longitudes = [350, 20]
    latitudes = [40, 50]
    stored = field
    if mode & 128:
        stored = stored[:, ::-1]
        longitudes.reverse()
    if not mode & 64:
        stored = stored[::-1]
        latitudes.reverse()
    stored = (stored.T if mode & 32 else stored).copy()
    if mode & 16:
        stored[1::2] = stored[1::2, ::-1].copy()
    grid = SMALL | {"scanningMode": mode}
    for end, longitude, latitude in zip(("First", "Last"), longitudes, latitudes, strict=True):
        grid[f"longitudeOf{end}GridPointInDegrees"] = longitude
        grid[f"latitudeOf{end}GridPointInDegrees"] = latitude
    guess = decoded(message(stored.ravel(), grid=grid))
    assert at(guess, [-10, 0, 20], [40, 45, 50]).tolist() == [0, 5, 11]


def test_a_bitmap_leaves_gaps_but_9999_is_a_value():
    with_gap = message(np.where(COUNTING == 0, -1, 9999), missingValue=-1, bitmapPresent=1)
    np.testing.assert_array_equal(at(decoded(with_gap), [-10, 20], [50, 40]), [np.nan, 9999])


def test_the_nearest_node_of_a_reduced_grid_is_never_a_blend(reference_data):
    data = (reference_data / "grib" / "reduced_gg.grib").read_bytes()
    values = nodes_by_eccodes(data)[2]
    assert np.isin(decoded(data, sampling="nearest").values, values).all()


def forecast(run, step, level, **keys):
    """A message whose value tells its run, its step and its level."""
    return message(
        run * 1000 + step * 10 + level / 100, dataDate=20200727, dataTime=run * 100, step=step, level=level, **keys
    )


def test_the_latest_run_that_is_valid_at_the_time_is_chosen_on_the_level():
    data = b"".join(forecast(run, step, level) for run in (0, 6) for step in (0, 6, 12) for level in (500, 800))
    guess = decoded(data, time="2020-07-27T12", level=800)
    assert (guess.values[0, 0], guess.level, guess.unit, guess.warnings) == (6068, "800 hPa", "K", ())
    with pytest.raises(bv.InputError, match="none within 3 hours"):
        decoded(data, time="2020-07-28T12", level=800)


def test_the_advice_on_fields_and_levels_works_when_followed():
    data = forecast(0, 0, 500) + forecast(0, 0, 800) + forecast(0, 0, 500, shortName="u")
    data += message(7, typeOfLevel="surface")
    with pytest.raises(Ambiguous) as fields:
        decoded(data)
    assert fields.value.choices == ("t_isobaricInhPa", "t_surface", "u")
    assert decoded(data, "t_surface").values[0, 0] == 7
    with pytest.raises(Ambiguous) as levels:
        decoded(data, "t_isobaricInhPa")
    assert [decoded(data, choice).values[0, 0] for choice in levels.value.choices] == [5, 8]
    assert decoded(data, "t", level=800).values[0, 0] == 8


def test_another_time_another_level_twins_and_damage_are_named(write):
    data = forecast(0, 6, 500)
    path = write(b"HTXA50 ECMF 270000\r\r\n" + data + data + data[:-20], "model")
    time, level, twins, damage = bv.read_first_guess(path, time="2020-07-27T12:00", level=850).warnings
    assert "06:00" in time
    assert "500 hPa" in level
    assert "2 fields" in twins
    assert "cannot be decoded" in damage


@pytest.mark.parametrize("seed", range(8))
def test_garbled_grib_gives_a_guess_or_an_input_error(write, capfd, seed):
    random = np.random.default_rng(seed)
    kind = list(GRIDS)[seed % len(GRIDS)]
    data = np.frombuffer(message(edition=1 + seed // len(GRIDS), kind=kind, grid=GRIDS[kind]), np.uint8).copy()
    data[random.integers(8, len(data), 6)] = random.integers(0, 256, 6)
    try:
        outcome = bv.read_first_guess(write(data.tobytes(), "garbled.grib"))
    except bv.InputError as error:
        outcome = error
    assert isinstance(outcome, bv.FirstGuess) or str(outcome).startswith("garbled.grib: ")
    assert capfd.readouterr().err == ""
