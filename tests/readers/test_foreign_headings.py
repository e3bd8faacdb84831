"""Positions and days under the headings of other languages and providers."""

import json
import zipfile

import pytest

import barnes_viewer as bv


@pytest.mark.parametrize(
    ("text", "longitudes"),
    [
        ("Estación;Latitud;Longitud;t\nA;40 30N;3 30O;1\nB;41N;4O;2\n", [-3.5, -4]),
        ("Station;Breite;Länge;t\nA;50 30N;8 30O;1\nB;51N;9O;2\n", [8.5, 9]),
        ("id;lat;lon;decimal;t\nA;40 30N;3 30O;-3.5;1\nB;41N;4O;-4.0;2\n", [-3.5, -4]),
        ("nombre;lat;lon;lado;t\nA;40.5;3.5;O;1\nB;41;4;O;2\n", [-3.5, -4]),
        ("id;lat;lon;side;t\nA;40.5;3.5;O;1\nB;41;2;E;2\n", [-3.5, 2]),
    ],
)
def test_other_columns_settle_the_letter_o(write, text, longitudes):
    assert bv.read_stations(write(text), "t", strict=True).x.tolist() == longitudes


@pytest.mark.parametrize("header", ["Station;Latitud;Longitud;t", "nombre;Breite;Länge;t"])
def test_the_letter_o_is_not_guessed(write, header):
    with pytest.raises(bv.InputError, match="east or west"):
        bv.read_stations(write(f"{header}\nA;59N;18O;1\nB;58N;12O;2\n"))


def zipped(path, **members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, text in members.items():
            archive.writestr(f"{name}.csv", text)
    return path


def test_the_part_of_a_list_with_greek_coordinates_is_taken(write, tmp_path):
    sites = "id,WGS84 φ N,WGS84 λ E\nA,51.5,16.5\nB,50.5,19.5\n"
    station_list = zipped(tmp_path / "list.zip", sensors="id,kind\nA,1\nB,2\n", sites=sites)
    stations = bv.read_stations(write("id,t\nB,1\nA,2\n"), stations=station_list, strict=True)
    assert stations.x.tolist() == [19.5, 16.5]
    assert stations.y.tolist() == [50.5, 51.5]


def test_greek_letters_give_way_to_named_coordinates(write):
    stations = bv.read_stations(write("lat,lon,φ,λ\n47,8,55,440\n46,7,60,440\n"), "φ")
    assert stations.y.tolist() == [47, 46]


def test_a_list_with_two_tables_of_positions_does_not_advise_sheet(write, tmp_path):
    sites = "id,lat,lon\nA,51,16\nB,50,19\n"
    station_list = zipped(tmp_path / "list.zip", old=sites, new=sites)
    with pytest.raises(bv.InputError, match=r"list\.zip: .*old\.csv, new\.csv.*file of its own"):
        bv.read_stations(write("id,t\nB,1\nA,2\n"), stations=station_list)


def nested_station(name, latitude, temperature, order):
    places = [{"datum": "ED50", "lat": latitude + 0.01, "lon": 8.01}, {"datum": "WGS 84", "lat": latitude, "lon": 8}]
    weather = {"temp": temperature, "high": {"temp": 30}, "clouds": [{"base": 300}, {"base": 100 * temperature}]}
    return {"id": name, "places": places[::order], "weather": weather}


def test_short_lists_of_objects_become_columns_and_wgs84_is_preferred(write):
    path = write(json.dumps([nested_station("A", 47, 11, order=1), nested_station("B", 46, 12, order=-1)]))
    stations = bv.read_stations(path, "temp", strict=True)
    assert stations.x.tolist() == [8, 8]
    assert stations.y.tolist() == [47, 46]
    assert stations.values.tolist() == [11, 12]
    assert bv.read_stations(path, "weather.clouds.2.base").values.tolist() == [1100, 1200]


@pytest.mark.parametrize("day", ["DA", "DY", "DD", "D", "date"])
def test_a_short_name_for_the_day_beside_the_month(write, day):
    path = write(f"lat,lon,YR,MO,{day},HR,MI,t\n35,-98,2015,7,19,15,25,1\n36,-97,2015,7,19,15,25,2\n")
    assert bv.read_stations(path, "t", strict=True).description.time == "2015-07-19 15:25 UTC"


def test_an_hour_without_a_day_warns(write):
    path = write("lat,lon,year,month,nap,hour,t\n35,-98,2015,7,19,15,1\n36,-97,2015,7,19,15,2\n")
    with pytest.warns(bv.InputWarning, match="no day, so the 1st was assumed"):
        bv.read_stations(path, "t")


def test_a_column_of_dates_gives_the_day_that_the_parts_lack(write):
    path = write("lat,lon,date,year,month,hour,t\n35,-98,2015-07-19,2015,7,15,1\n36,-97,2015-07-19,2015,7,15,2\n")
    assert bv.read_stations(path, "t", strict=True).description.time == "2015-07-19 15:00 UTC"


def test_the_reading_of_o_in_a_list_is_told(write):
    station_list = write("Estación;Latitud;Longitud\nA;40N;3O\nB;41N;4O\n", "list.csv")
    stations = bv.read_stations(write("id,t\nB,1\nA,2\n"), stations=station_list)
    assert stations.x.tolist() == [-4, -3]
    assert any("O was read as west" in note for note in stations.description.notes)
