"""Converting units with pint, and finding a code page with charset-normalizer."""

import subprocess
import sys

import numpy as np
import pytest

import barnes_viewer as bv
from barnes_viewer.model.units import convert_unit

FIRST_MAP = """
import sys
from PyQt6.QtWidgets import QApplication, QComboBox
from barnes_viewer.gui.window import Window

application = QApplication([])
window = Window()
window.controller.charted.connect(application.exit)
window.show()
window.files.open_sample("north-america")
application.exec()
application.processEvents()
offers_units = any(box.findText("inHg") >= 0 for box in window.findChildren(QComboBox))
print(offers_units, "pint" in sys.modules, flush=True)
window.controller.close(60)
"""


def test_the_first_map_and_its_list_of_units_do_not_import_pint():
    result = subprocess.run([sys.executable, "-c", FIRST_MAP], capture_output=True, text=True, timeout=600)
    assert result.stdout.split() == ["True", "False"], result.stderr


@pytest.mark.parametrize(
    ("unit", "values", "wanted", "expected"),
    [
        ("°C", [0, 100], "°F", [32, 212]),
        ("°F", [-40, 212], "K", [233.15, 373.15]),
        ("K", [0, 300], "°C", [-273.15, 26.85]),
        ("Pa", [101325], "kPa", [101.325]),
        ("inHg", [1], "hPa", [33.8638866667]),
    ],
)
def test_conversions_are_right_to_round_off(unit, values, wanted, expected):
    np.testing.assert_allclose(convert_unit(np.array(values, float), unit, wanted), expected, rtol=1e-14)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Zürich", "Genève", "Neuchâtel"]),
        ("cp1252", ["Tromsø", "Ålesund", "Bodø"]),
        ("cp1252", ["Évora", "São Paulo", "Logroño"]),
        ("cp1252", ["Sénas"]),
        ("cp1252", ["Mäntsälä"]),
        ("cp1252", ["Råå", "Lund"]),
        ("cp1252", ["CONCEIÇÃO"]),
        ("cp1252", ["Oslo øst"]),
        ("cp1250", ["Łódź", "Kraków", "Łeba"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα"]),
        ("mac_roman", ["Zürich", "Genève", "Köln"]),
        ("cp1251", ["Москва", "Казань", "Новосибирск"]),
        ("koi8-r", ["Москва", "Казань", "Омск"]),
        ("koi8-r", ["МОСКВА", "КАЗАНЬ", "НОВОСИБИРСК"]),
        ("cp866", ["Москва", "Казань", "Омск"]),
        ("cp1255", ["ירושלים", "חיפה", "אילת", "אשדוד"]),
        ("cp1256", ["القاهرة", "الرياض", "بيروت"]),
        ("gbk", ["北京", "上海", "乌鲁木齐", "郑州", "西安"]),
        ("big5", ["臺北", "高雄", "阿里山", "花蓮"]),
        ("shift_jis", ["東京", "札幌", "名古屋", "つくば"]),
        ("euc_jp", ["東京", "札幌", "名古屋", "つくば"]),
        ("euc_kr", ["서울", "부산", "울릉도", "서귀포", "강릉", "춘천", "대구", "인천"]),
    ],
)
def test_station_names_decide_the_code_page_if_the_header_does_not(write, encoding, names):
    rows = [f"{name},47,{index},5" for index, name in enumerate(names)]
    path = write("\n".join(["name,lat,lon,t", *rows]).encode(encoding))
    assert bv.read_stations(path, strict=True).ids.tolist() == names


def test_names_far_down_the_file_decide_too(write):
    rows = [f"s{index},{index / 100},1,5" for index in range(5000)] + ["Москва,55,37,5", "Казань,55,49,5"]
    path = write("\n".join(["name,lat,lon,t", *rows]).encode("cp866"))
    assert bv.read_stations(path).ids[-1] == "Казань"


def test_too_few_names_give_a_warning_that_offers_the_right_encoding(write):
    path = write("name,lat,lon,t\n北京,40,116,5".encode("gbk"))
    with pytest.warns(bv.InputWarning, match="may be garbled.*gb18030"):
        bv.read_stations(path)
    assert bv.read_stations(path, encoding="gb18030", strict=True).ids.tolist() == ["北京"]


@pytest.mark.parametrize(
    ("encoding", "latitude"),
    [("cp1252", "47°30’00’’"), ("cp1250", "47°30’00’’"), ("cp1252", "47.5\xa0\xa0"), ("cp850", "47.5\xa0°")],
)
def test_western_signs_side_by_side_are_no_word_of_another_script(write, encoding, latitude):
    path = write(f"name|lat|lon|t (°C)\nZürich|{latitude}|8|5".encode(encoding))
    stations = bv.read_stations(path, strict=True)
    assert (stations.ids[0], stations.y[0], stations.description.unit) == ("Zürich", 47.5, "°C")


def test_the_warning_offers_a_latin_code_page_too(write):
    path = write("name,lat,lon,t\nŻółć,52,19,5".encode("cp1250"))
    with pytest.warns(bv.InputWarning, match="may be garbled.*cp1250"):
        bv.read_stations(path)
    assert bv.read_stations(path, encoding="cp1250", strict=True).ids.tolist() == ["Żółć"]


def test_a_code_page_that_cannot_be_told_is_noted_and_can_be_chosen(write):
    path = write("name,lat,lon,t\nŁódź,52,19,5".encode("cp1250"))
    assert any("give --encoding" in note for note in bv.read_stations(path).description.notes)
    assert bv.read_stations(path, encoding="cp1250").ids.tolist() == ["Łódź"]


@pytest.mark.parametrize(("encoding", "name"), [("mac_roman", "Zürich"), ("cp1252", "Åå"), ("cp1252", "Þúý")])
def test_a_lone_name_that_makes_sense_in_several_encodings_gives_a_warning(write, encoding, name):
    path = write(f"name,lat,lon,t\n{name},52,19,5".encode(encoding))
    with pytest.warns(bv.InputWarning, match=f"may be garbled.*{encoding}"):
        bv.read_stations(path)
    assert bv.read_stations(path, encoding=encoding, strict=True).ids.tolist() == [name]
