"""Artefacts in made-up fields, whose answers are known, and in real ones."""

import dataclasses
import itertools
from xml.etree import ElementTree

import numpy as np
import pytest
from driving import write_guess
from scenes import STORE, changed, scene_of, settings_for, strokes

import barnes_viewer as bv
from barnes_viewer.chart.artefacts.listing import FALSE_FRONT, FRAYED_ISOLINE, PLATEAU, list_artefacts
from barnes_viewer.chart.colours import ColourScale
from barnes_viewer.chart.compose import Composer
from barnes_viewer.chart.levels import even_levels
from barnes_viewer.chart.theme import PENS
from barnes_viewer.model.palettes import PALETTES
from barnes_viewer.model.selection import Selection
from barnes_viewer.paint.footer import footer_of, legend_columns
from barnes_viewer.paint.formats import PICTURE_FORMATS
from barnes_viewer.state.pens import PEN_COLOURS
from barnes_viewer.state.settings import View
from barnes_viewer.state.viewport import Viewport
from barnes_viewer.writers.file_format import format_of

VIEWPORT = Viewport(600, 500)
LAYERS = frozenset({"field", "isolines", "artefacts"})
EQUATOR = View("plate-carree", "EPSG:4326", 0, 0, 16, 10)
OWN_PENS = ("plateau", "frayed", "false front", "weight sum")


def table(rows, name="v"):
    return f"lon,lat,{name}\n" + "".join(f"{x},{y},{value}\n" for x, y, value in rows)


def found(source, kind, **changes):
    scene = scene_of(source, viewport=VIEWPORT, layers=LAYERS, **changes)
    return [each for each in list_artefacts(scene.active, strokes(scene, "frayed")) if each.kind == kind]


@pytest.mark.parametrize("degrees", [0, 30, 45, 90])
def test_two_distant_stations_have_a_false_front_halfway_and_a_plateau_each(write, degrees):
    along = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees))])
    path = write(table([(*(-2.5 * along), 10), (*(2.5 * along), 30)]))
    [front] = found(path, FALSE_FRONT, method=bv.Barnes(1), view=EQUATOR)
    assert np.abs(front.marks @ along).max() < 0.1
    assert np.hypot(front.x, front.y) < 0.3
    assert front.value == pytest.approx(20, abs=1)
    assert 4 < front.size < 6  # as far as the mask lets the field reach
    plateaus = found(path, PLATEAU, method=bv.Barnes(1), view=EQUATOR)
    assert sorted(each.value for each in plateaus) == pytest.approx([10, 30], abs=0.01)


def test_a_wide_sigma_or_a_tiny_step_makes_no_false_front(write):
    rows = [(-2.5, 0, 10), (2.5, 0, 30)]
    assert not found(write(table(rows)), FALSE_FRONT, method=bv.Barnes(2.5), view=EQUATOR)
    tiny = write(table([(-2.5, 0, 10), (2.5, 0, 10.2), (0, 40, 30)]), "tiny.csv")
    assert not found(tiny, FALSE_FRONT, method=bv.Barnes(1), view=EQUATOR)


@pytest.mark.parametrize("method", [bv.Barnes(0.3), bv.Barnes(0.6, passes=2), bv.Cressman(1)], ids=str)
def test_a_real_front_in_a_dense_network_is_no_artefact_but_one_in_a_gap_is(write, method):
    rows = [(x, y, 10 if x < 0 else 30) for x in np.arange(-8.25, 8.5, 0.5) for y in np.arange(-6, 6.1, 0.5)]
    dense = write(table(rows))
    assert not found(dense, FALSE_FRONT, method=method, view=EQUATOR)
    assert not found(dense, PLATEAU, method=method, view=EQUATOR)  # the stations themselves agree
    gap = tuple(f"{x},{y}" for x, y, _ in rows if abs(x) < 0.5)
    [front] = found(dense, FALSE_FRONT, method=bv.Barnes(0.3), view=EQUATOR, exclude=gap)
    assert abs(front.x) < 0.1


def test_the_turn_through_north_is_no_step(write):
    def fronts(west, east):
        path = write(table([(-2.5, 0, west), (2.5, 0, east)], "wind direction [deg]"), f"{west}.csv")
        return found(path, FALSE_FRONT, method=bv.Barnes(1), view=EQUATOR)

    assert not fronts(358, 2)
    assert [front.value for front in fronts(330, 30)] == pytest.approx([60], abs=3)


def test_a_first_guess_that_the_stations_agree_with_leaves_no_false_front(write, tmp_path):
    path = write(table([(-2.5, 5, 10), (2.5, 5, 10), (0, 40, 30)]))
    view = dataclasses.replace(EQUATOR, y=5)
    guess = write_guess(tmp_path / "guess.nc", 10)
    assert not found(path, FALSE_FRONT, method=bv.Barnes(1), view=view, guess=guess)


def test_the_cells_of_the_nearest_station_are_plateaus_of_their_own(write):
    path = write(table([(-3, -2, 1), (3, -2, 2), (0, 3, 3)]))
    assert sorted(each.value for each in found(path, PLATEAU, method=bv.Nearest(), view=EQUATOR)) == [1, 2, 3]


def test_the_top_of_a_high_is_no_plateau(write):
    rows = [(x, y, 100 - x**2 - y**2) for x in range(-9, 10) for y in range(-7, 8)]
    assert not found(write(table(rows)), PLATEAU, method=bv.Barnes(1), view=EQUATOR)


def test_the_plateau_sample_frays_only_with_its_round_off():
    frayed = found("plateau", FRAYED_ISOLINE, method=bv.Barnes(0.75, "convolution", quantize_bits=0))
    assert frayed
    assert all(each.value == pytest.approx(980) and each.x > -18 for each in frayed)
    assert not found("plateau", FRAYED_ISOLINE)


def test_the_plateau_sample_has_a_front_before_its_lone_station_and_none_at_its_rim():
    [front] = found("plateau", FALSE_FRONT)
    assert -19.9 < front.x < -15.4


def test_barnes_has_false_fronts_over_the_arctic_and_kriging_has_none():
    highest = found("north-america", FALSE_FRONT)[0]
    assert highest.y > 55
    assert highest.value > 10
    assert not found("north-america", FALSE_FRONT, method=bv.Kriging())


def test_the_same_holds_for_real_soundings(reference_data):
    path = str(reference_data / "stations" / "metpy_UPA_obs.csv")
    selection = Selection("height", level=500)
    assert len(found(path, FALSE_FRONT, selection=selection)) >= 5
    assert not found(path, FALSE_FRONT, selection=selection, method=bv.Kriging())


def colour_distance(first, second):
    return np.linalg.norm([(first >> shift & 255) - (second >> shift & 255) for shift in (0, 8, 16)])


@pytest.mark.parametrize("dark", [False, True])
def test_the_marks_have_colours_of_their_own(dark):
    lines = ("isolines", "coasts", "lakes", "borders", "states", "stations", "paper", "undefined")
    others = [PENS[name].colour(dark) for name in lines] + [colours[dark] for colours in PEN_COLOURS.values()]
    for palette in PALETTES:
        others += ColourScale(even_levels(0, 30), palette, banded=True).colours(dark).tolist()
    own = {name: PENS[name].colour(dark) for name in OWN_PENS}
    for name, colour in own.items():
        assert min(colour_distance(colour, other) for other in others) > 60, name
    assert min(itertools.starmap(colour_distance, itertools.combinations(own.values(), 2))) > 150


def test_a_narrow_legend_keeps_every_key_of_the_layer(qapp):
    scene = scene_of("north-america", viewport=VIEWPORT, layers=LAYERS | {"fade"})
    columns = legend_columns(footer_of(scene), footer_width=564)  # the map beside a panel, on a screen of 1366 pixels
    assert {entry.pen for entries, _ in columns for entry in entries} == {*OWN_PENS, "thin data"}


def test_the_keys_of_dots_are_dots_in_a_vector_file(qapp):
    settings = changed(settings_for("europe"), layers=frozenset({"artefacts"}))
    scene = Composer(STORE).compose(settings, VIEWPORT)
    scene.marks.strokes.clear()  # only the legend is left
    picture = ElementTree.fromstring(format_of("a.svg", PICTURE_FORMATS).encode(scene))
    for pen, dots in (("plateau", 6), ("frayed", 5)):
        colour = f"#{PENS[pen].light & 0xFFFFFF:06x}"
        [key] = [path for group in picture.iter() if group.get("fill") == colour for path in group]
        assert key.get("d").count("M") == dots
