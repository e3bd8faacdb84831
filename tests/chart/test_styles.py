"""Styles by quantity: titles, units, levels, colours, and highs and lows."""

import json
import shlex

import numpy as np
import pytest
import xarray
from scenes import STORE, line_lengths, pixel_of, scene_of, settings_for, strokes

import barnes_viewer as bv
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.styling import field_style
from barnes_viewer.chart.theme import PENS
from barnes_viewer.chart.titles import variable_title
from barnes_viewer.cli import main, render
from barnes_viewer.cli.settings import settings_of
from barnes_viewer.kernels.flood import is_closed_centre
from barnes_viewer.model.guess_source import GuessSource
from barnes_viewer.model.quantities import QUANTITIES
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.model.style_book import style_book, user_styles_path
from barnes_viewer.paint.application import start_offscreen
from barnes_viewer.paint.raster_chart import paint_chart
from barnes_viewer.projects.copied_script import command_for
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.project import save_project
from barnes_viewer.projects.schema import decode_settings, encode
from barnes_viewer.state.settings import Style
from barnes_viewer.state.viewport import Viewport

SMALL = Viewport(500, 400)
LON, LAT = (axis.ravel() for axis in np.meshgrid(np.arange(0, 20.1), np.arange(40, 55.1)))
BARNES = bv.Barnes(0.7)


def bump(lon, lat, width=3):
    return np.exp(-((LON - lon) ** 2 / 2 + (LAT - lat) ** 2) / width**2)


def table(column, values):
    rows = (f"{lon},{lat},{value:.3f}\n" for lon, lat, value in zip(LON, LAT, values, strict=True))
    return f"lon,lat,{column}\n" + "".join(rows)


def small_scene(path, **changes):
    return scene_of(path, viewport=SMALL, method=BARNES, **changes)


def style_of(quantity, unit, low, high, chosen=None, level=None):
    level_text = f"{level} hPa" if level else ""
    return field_style(
        bv.Description("x", unit, quantity=quantity, level=level_text, level_value=level), low, high, chosen
    )


def scene_from_flags(*words):
    return Composer(STORE).compose(settings_of(render.parser().parse_args([*words, "-o", "map.png"]), STORE), SMALL)


def write_own_styles(text):
    user_styles_path().parent.mkdir(exist_ok=True)
    user_styles_path().write_text(text)


def test_every_quantity_has_a_style_that_works_in_all_its_units():
    for quantity in QUANTITIES:
        assert quantity.name in style_book().quantities
        for unit in (*quantity.units, "", "furlong"):
            for low, high in ((0, 0), (3, 3), (-7, 40), (900, 101_000), (1e-6, 3e-5)):
                scale = style_of(quantity.name, unit, low, high).colours
                assert np.all(np.diff(scale.edges.values) > 0)
                assert len(scale.colours(dark=True)) == scale.bands + 2 * scale.extra_colours


@pytest.mark.parametrize(
    ("column", "quantity", "title"),
    [
        ("Tmpf", "air temperature", "Air temperature"),
        ("t2m", "air temperature", "Air temperature at 2 m"),
        ("totalPrecipitationPast24Hours", "precipitation", "Precipitation, 24 h"),
        ("minimumTemperatureAt2MPast12Hours", "minimum temperature", "Minimum temperature at 2 m, 12 h"),
        ("3HourPressureChange", "pressure tendency", "Pressure tendency, 3 h"),
        ("rain_daily", "precipitation", "Daily precipitation"),
        ("rr24", "precipitation", "Precipitation (rr24)"),
        ("tgn", "air temperature", "Air temperature (tgn)"),
        ("cloud_base_ft_agl #2", "cloud base", "Cloud base #2"),
        ("mslp change in 3 h", "pressure tendency", "Sea-level pressure change in 3 h"),
        ("soilHeatFlux", "", "Soil heat flux"),
        ("pH", "", "pH"),
    ],
)
def test_titles_are_plain_and_tell_columns_apart(column, quantity, title):
    assert variable_title(bv.Description(column, quantity=quantity)) == title


@pytest.mark.parametrize(
    ("quantity", "unit", "low", "high", "level", "interval"),
    [
        ("sea-level pressure", "hPa", 950, 1050, None, 4),
        ("sea-level pressure", "hPa", 1005, 1016, None, 4),
        ("sea-level pressure", "hPa", 1011, 1016, None, 1),
        ("sea-level pressure", "Pa", 98_000, 103_000, None, 400),
        ("sea-level pressure", "", 980, 1030, None, 4),
        ("altimeter setting", "inHg", 29, 30.5, None, 0.1),
        ("geopotential height", "gpm", 5000, 5900, 500, 60),
        ("geopotential height", "dam", 500, 590, 500, 6),
        ("geopotential height", "m", 1200, 1600, 850, 30),
        ("geopotential height", "m", 9500, 11_000, 250, 120),
        ("wind direction", "°", 100, 200, None, 45),
        ("cloud cover", "", 0, 8, None, 0.5),
    ],
)
def test_intervals_are_the_customary_ones(quantity, unit, low, high, level, interval):
    assert style_of(quantity, unit, low, high, level=level).isolines.interval == interval


@pytest.mark.parametrize(("unit", "freezing"), [("°C", 0), ("°F", 32), ("K", 273.15)])
def test_freezing_is_marked_and_only_frost_is_blue(unit, freezing):
    isolines = style_of("air temperature", unit, freezing - 30, freezing + 40).isolines
    assert isolines.emphasised == freezing
    assert freezing in isolines.for_chart(freezing - 30, freezing + 40)

    def blueness(low, high):
        colours = style_of("air temperature", unit, freezing + low, freezing + high).colours.colours(dark=False)
        return (colours & 255).astype(int) - (colours >> 8 & 255)

    assert blueness(6, 30).max() < 0 < blueness(-30, -6).min()


def test_dry_ground_is_blank_and_each_amount_of_rain_has_its_band(write):
    start_offscreen()
    scene = small_scene(
        write(table("rain [mm]", np.select([LON > 14, LON > 7], [25, 0.7], 0))), layers=frozenset(["field"])
    )
    colours = scene.colours.colours(dark=False)
    assert colours[0] == PENS["paper"].light
    assert scene.colours.edges.values == (0.1, 0.5, 1, 2, 5, 10, 20, 30)
    pixels = paint_chart(scene).pixels
    for lon, band in ((2, 0), (10.5, 2), (18, 7)):
        x, y = pixel_of(scene, lon, 47.5)
        assert pixels[int(y), int(x)] == colours[band]


def test_a_tendency_diverges_about_zero_and_its_falls_are_dashed(write):
    scene = small_scene(write(table("pressure tendency [hPa]", LON / 4 - 1.2)))
    assert scene.colours.edges.low == -scene.colours.edges.high
    for pen, sign in (("negative isolines", -1), ("isolines", 1), ("emphasised isoline", 0)):
        values = [scene.value_at(x, y) for x, y in strokes(scene, pen) if np.isfinite(x)]
        assert np.sign(round(np.nanmedian(values), 1)) == sign
    assert line_lengths(strokes(scene, "negative isolines")).max() < 12.01


def letters(scene):
    return sorted(label.text for label in scene.marks.labels if label.text in ("H", "L"))


def test_only_true_centres_of_pressure_get_a_letter(write):
    centres = 1012 + 12 * bump(5, 50) - 12 * bump(15, 45)
    assert letters(small_scene(write(table("mslp [hPa]", centres), "a.csv"))) == ["H", "L"]
    assert letters(small_scene(write(table("rain [mm]", centres - 1000), "b.csv"))) == []
    ripple = 1012 + 0.9 * bump(10, 47, width=1.5)
    assert letters(small_scene(write(table("mslp [hPa]", ripple), "c.csv"))) == []


def test_the_trough_does_not_hide_the_closed_low_of_the_1993_storm(reference_data):
    path = str(reference_data / "stations" / "metpy_UPA_obs.csv")
    settings = default_settings(STORE, ReadOptions((path,)), Selection("height", level=500), bv.Kriging())
    assert letters(Composer(STORE).compose(settings, Viewport(1366, 768))) == ["L"]


def test_a_bump_on_a_ridge_is_no_closed_high():
    rows, columns = np.mgrid[-30:31, -30:31]
    ridge = -np.abs(rows) + 0.5 * ((rows == 0) & (columns == 0))
    assert not is_closed_centre(ridge, 30, 30, sign=1, depth=1)
    cone = -np.hypot(rows, columns) / 20
    assert is_closed_centre(cone, 30, 30, sign=1, depth=1)
    cone[30, 40] = np.nan
    assert not is_closed_centre(cone, 30, 30, sign=1, depth=1)


def write_guess(path, values):
    grid = ("lat", "lon"), values.reshape(16, 21)
    xarray.Dataset({"mslp": grid}, coords={"lat": np.unique(LAT), "lon": np.unique(LON)}).to_netcdf(path)
    return GuessSource(str(path))


def test_a_low_of_the_first_guess_far_from_any_station_gets_no_letter(write, tmp_path):
    pressure = 1012 - 12 * bump(14, 47, width=2)
    guess = write_guess(tmp_path / "guess.nc", pressure)
    lines = table("mslp [hPa]", pressure).splitlines(keepends=True)
    west = [line for line, lon in zip(lines[1:], LON, strict=True) if lon < 6]
    view = small_scene(write("".join(lines), "all.csv")).settings.view
    assert letters(small_scene(write("".join(lines), "all.csv"), guess=guess)) == ["L"]
    assert letters(small_scene(write("".join([lines[0], *west])), guess=guess, view=view)) == []


@pytest.fixture
def pascals(write):
    return write(table("mslp [Pa]", 100_000 + 150 * LON))


def test_a_chart_is_in_hpa_and_a_data_file_in_the_unit_of_the_reports(pascals, tmp_path):
    scene = small_scene(pascals)
    assert scene.unit == "hPa"
    assert scene.value_at(*pixel_of(scene, 10, 47)) == pytest.approx(1015, abs=0.2)
    assert small_scene(pascals, selection=Selection(unit="Pa")).unit == "Pa"
    assert main(["grid", pascals, "--sigma", "1", "--step", "1", "-o", str(tmp_path / "a.nc")]) == 0
    assert xarray.load_dataset(tmp_path / "a.nc")["mslp"].attrs["units"] == "Pa"


def test_a_first_guess_without_a_unit_is_in_that_of_the_reports(pascals, tmp_path):
    scene = small_scene(pascals, guess=write_guess(tmp_path / "guess.nc", 100_000 + 150 * LON))
    assert np.nanmax(np.abs(scene.field.analysis.increment)) < 0.01


def test_typed_numbers_are_in_the_files_unit_where_they_can_be(pascals):
    for interval, unit in (("500", "Pa"), ("2", "hPa")):
        scene = scene_from_flags(pascals, "--sigma", "1", "--interval", interval)
        assert (scene.unit, scene.shown.isolines.interval) == (unit, float(interval))


def test_the_users_choices_survive_saving_and_the_copied_command(pascals):
    flags = ["--minimum", "100600", "--levels", "1004,1010,1011,1030", "--limits", "1005,1025", "--title=-Mine"]
    scene = scene_from_flags(pascals, "--sigma", "1", *flags)
    again = scene_from_flags(*shlex.split(command_for(scene))[2:])
    for drawn in (scene, again):
        assert drawn.data.stations.values.min() == pytest.approx(1006)
        assert (drawn.title, drawn.colours.edges.values) == ("-Mine", (1005, 1010, 1011, 1025))
    assert decode_settings(json.loads(json.dumps(encode(scene.settings)))) == scene.settings
    assert scene.settings.with_selection(value="other").field.style == Style()
    assert scene.settings.with_selection(unit="Pa").field.style == Style(title="-Mine")


def test_a_chart_of_a_file_in_pa_stays_in_hpa_when_it_is_applied_to_a_file_in_hpa(pascals, write, tmp_path):
    scene = scene_from_flags(pascals, "--sigma", "1", "--limits", "1004,1024", "--minimum", "100600")
    save_project(str(tmp_path / "a.barnes"), scene.settings, STORE)
    applied = scene_from_flags(str(tmp_path / "a.barnes"), write(table("mslp [hPa]", 1000 + LON), "next.csv"))
    assert (applied.unit, applied.colours.edges.low, applied.data.stations.values.min()) == ("hPa", 1004, 1006)


def test_saved_settings_without_the_new_keys_keep_their_unit_and_look(pascals):
    saved = json.loads(json.dumps(encode(settings_for(pascals, method=BARNES))))
    saved["fields"][0]["style"] = {"palette": "roma", "isoline_interval": None}
    scene = Composer(STORE).compose(decode_settings(saved), SMALL)
    for drawn in (scene, scene_from_flags(*shlex.split(command_for(scene))[2:])):
        assert (drawn.unit, drawn.colours.palette, drawn.shown.isolines.interval) == ("Pa", "roma", 200)


@pytest.mark.parametrize("flags", ["--levels 5", "--levels 2,1", "--levels 1,nan", "--limits 1,2,3", "--limits 1,x"])
def test_bad_levels_are_refused(pascals, flags):
    with pytest.raises(bv.InputError, match="; give"):
        scene_from_flags(pascals, "--sigma", "1", *flags.split())


def test_the_users_file_changes_quantities_and_columns():
    write_own_styles("""
        [quantity.pressure]
        interval = 5
        [quantity."air temperature"]
        unit = "F"
        [column.X]
        title = "Mine"
    """)
    assert style_book().mistakes == []
    style = style_of("sea-level pressure", "hPa", 980, 1030)
    assert (style.title, style.isolines.interval, style.highs_and_lows) == ("Mine", 5, True)
    assert style_book().customary_unit("dew point", "td", "°C") == "°F"
    assert style_of("dew point", "°F", 10, 70).isolines.emphasised == 32


@pytest.mark.parametrize(
    ("mistake", "named"),
    [
        ("intervall = 2", "intervall"),
        ("levels = [3, 1]", "levels"),
        ("palette = 3", "palette"),
        ('like = "presure"', "presure"),
        ("[quantity.presure]", "presure"),
        ('[quantity.pressure]\nunit = "kt"', "kt"),
        ("[colour.x]", "colour"),
    ],
)
def test_a_mistake_in_the_users_file_is_named_and_the_rest_applies(pascals, mistake, named):
    write_own_styles(f'[quantity."sea-level pressure"]\ninterval = 5\n{mistake}')
    data = STORE.data_for(settings_for(pascals, method=BARNES))
    [warning] = data.stations.description.warnings
    assert named in warning
    assert str(user_styles_path()) in warning
    assert field_style(data.stations.description, 1000, 1030).isolines.interval == 5


def test_a_file_that_is_no_toml_leaves_the_shipped_styles():
    write_own_styles("[quantity")
    assert "not valid TOML" in style_book().mistakes[0]
    assert style_of("pressure", "hPa", 980, 1030).isolines.interval == 4
