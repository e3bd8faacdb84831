import gzip
import io
import zipfile

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import barnes_viewer as bv
from barnes_viewer.model.file_errors import Ambiguous
from barnes_viewer.readers import files, table

ROWS = [("Zürich", 47.5, 8.25, 1013.2), ("La Coruña", 43.25, -8.5, 999.9), ("Ushuaia", -54.75, -68.25, 1001.0)]
CLEAN = "name,lat,lon,p\n" + "".join(",".join(map(str, row)) + "\n" for row in ROWS)
RIGHT = [list(column) for column in zip(*ROWS, strict=True)][1:]


def columns(stations):
    return [stations.y.tolist(), stations.x.tolist(), stations.values.tolist()]


def zipped(**members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


SAME = {
    "titles": "Surface pressure, all stations\nIssued 12 UTC\n\n" + CLEAN,
    "padded title": "Report 2024,,,\n,,,\n" + CLEAN + ",,,\n",
    "comments": "# lat and lon are in degrees, WGS84\n" + CLEAN.replace("Ush", "# south\n\nUsh") + "# end\n",
    "unit row": CLEAN.replace("p\n", "p\n,deg,deg,hPa\n", 1),
    "ruler": CLEAN.replace("p\n", "p\n----,---,---,-\n", 1),
    "summary": CLEAN + "Mean,12.0,-22.8,1004.7\n3 rows\n",
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "trailing separator in rows only": "name,lat,lon,p\n" + CLEAN.partition("\n")[2].replace("\n", ",\n"),
    "spaces after commas": CLEAN.replace(",", " , "),
    "quoted line break": CLEAN.replace("La Coruña", '"La\nCoruña, ""A"""'),
    "quoted decimal commas": 'lat,lon,p\n"47,5","8,25","1.013,2"\n"43,25","-8,5","999,9"\n"-54,75","-68,25","1.001,0"',
    "grouped thousands": 'lat,lon,p\n47.5,8.25,"1,013.2"\n43.25,−8.5,999.9\n−54.75,−68.25,"1,001"',
    "units in cells": "lat;lon;p\n47.5°;8.25°;1 013.2 hPa\n43.25°;-8.5°;999.9 hPa\n-54.75°;-68.25°;1001 hPa",
    "hemispheres": "lat,lon,p\n47.5N,8.25E,1013.2\nN 43.25,W 8.5,999.9\n54.75 S,68.25°W,1001",
    "hemisphere columns": "lat,ns,lon,ew,p\n47.5,N,8.25,E,1013.2\n43.25,N,8.5,W,999.9\n54.75,S,68.25,W,1001",
    "degrees west": "lat,lon (°W),p\n47.5,351.75,1013.2\n43.25,8.5,999.9\n-54.75,68.25,1001",
    "dms": "lat;lon;p\n47°30'00\"N;8°15'E;1013.2\n43 15 0;-8:30:00;999.9\n544500S;06815W;1001",
    "accountants": "lat;lon;p\n４７．５;8.25;1013.2\n43.25;8.5-;999.9\n(54.75);68.25-;1001",
    "ouest": "Latitude;Longitude;p\n47,5 N;8,25 E;1013,2\n43,25 N;8,5 O;999,9\n54,75 S;68,25 O;1001",
    "no header, hemispheres": "8.25E,47.5N,1013.2\n8.5W,43.25N,999.9\n68.25W,54.75S,1001",
    "counted triples": "3,3\n47.5,8.25,1013.2\n43.25,-8.5,999.9\n-54.75,-68.25,1001.0",
    "names with spaces": "name        lat     lon     p [hPa]\nZürich      47.5    8.25    1013.2\n"
    "La Coruña   43.25   -8.5    999.9\nUshuaia     -54.75  -68.25  1001",
    "aligned with blanks": "id  lat    lon     z    p\nA   47.5   8.25    400  1013.2\n"
    "B   43.25  -8.5         999.9\nC  -54.75  -68.25  14   1001",
    "time with a space": "time lat lon p\n" + "".join(f"2020-01-05 12:00 {a} {b} {c}\n" for _, a, b, c in ROWS),
    "index column": ",lat,lon,p\n" + "".join(f"{i},{a},{b},{c}\n" for i, (_, a, b, c) in enumerate(ROWS)),
    "repeated names": "lat,lon,p,sky,sky\n" + "".join(f"{a},{b},{c},FEW,\n" for _, a, b, c in ROWS),
    "short rows": "lat,lon,p,note\n47.5,8.25,1013.2\n43.25,-8.5,999.9,late\n-54.75,-68.25,1001\n",
    "russian": CLEAN.replace("lat,lon", "Широта,Долгота").encode("cp1251", "replace"),
    "polish": CLEAN.replace("lat,lon", "Szerokość geogr.,Długość geogr.").encode("cp1250", "replace"),
    "dos": CLEAN.replace("lat,lon", "Breite,Länge").encode("cp850") + b"\x1a",
    "zip with a readme": zipped(readme="Pressure at 3 stations.\nEnjoy!", data=CLEAN),
}


@pytest.mark.parametrize("form", SAME)
def test_another_form_reads_the_same(write, form):
    stations = bv.read_stations(write(SAME[form]), "p" if "p" in str(SAME[form]) and "triples" not in form else None)
    found = columns(stations)
    assert [found[0], [(x + 180) % 360 - 180 for x in found[1]], found[2]] == RIGHT


NAMES = [
    ("lat", "lon"),
    ("Latitude", "Longitude"),
    ("LAT [°N]", "LNG [°E]"),
    ("geoBreite", "geoLaenge"),
    ("latitud", "longitud"),
    ("breedtegraad", "lengtegraad"),
    ("station_lat", "station_long"),
]
MISSING = ["", "M", "MM", "-", "NaN", "n/a", "fehlt", "manquant", "-999", "-9999.0", "9.96921e+36", "///"]


@settings(max_examples=250)
@given(
    st.integers(0, 10**6),
    st.sampled_from([",", ";", "\t", "|", " ", "   "]),
    st.booleans(),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sampled_from([bytes, gzip.compress, lambda data: zipped(a=data)]),
    st.sampled_from(NAMES),
    st.permutations(range(4)),
    st.sampled_from(MISSING),
    st.sampled_from([[], ["Weather report no. 7", ""], ["# made 2024, v2"]]),
    st.booleans(),
)
def test_any_table_in_any_dialect_reads_back_equal(
    tmp_path_factory, seed, separator, comma, encoding, ending, pack, names, order, missing, preamble, quoted
):
    random = np.random.default_rng(seed)
    count, digits = int(random.integers(2, 30)), int(random.integers(1, 16))
    numbers = random.uniform([-90, -180, -40], [90, 180, 45], (count, 3)).round(digits)
    comma = comma and digits != 3  # 12,345 is truly ambiguous
    rows = [
        ["station", *names, "température"],
        *[[f"Né{i}", *map(repr, row)] for i, row in enumerate(numbers.tolist())],
        ["X", "1.5", "2.5", missing],
    ]

    def cell(text):
        text = text.replace(".", ",") if comma else text
        return f'"{text}"' if quoted or separator[0] in text or (not text and separator[0] == " ") else text

    lines = preamble + [separator.join(cell(row[index]) for index in order) for row in rows]
    path = tmp_path_factory.mktemp("dialect") / "table"
    path.write_bytes(pack((ending.join(lines) + ending).encode(encoding)))
    stations = bv.read_stations(path)
    assert columns(stations) == numbers.T.tolist()
    assert stations.ids.tolist() == [f"Né{i}" for i in range(count)]
    assert sum(stations.description.dropped.values()) == 1


BODY = "id,time,lat,lon,temp\n" + "".join(
    f"S{i},2020-01-05T12:00,{40 + i / 7:.3f},{i / 3:.3f},{i % 9}.5\n" for i in range(40)
)
GEOJSON = (
    '{"features": ['
    + ",".join(
        ['{"type": "Feature", "geometry": {"type": "Point", "coordinates": [8, 47]}, "properties": {"t": 1}}'] * 3
    )
    + "]}"
)


@settings(max_examples=400)
@given(
    st.sampled_from(
        [
            BODY.encode(),
            BODY.replace(",", " ").encode(),
            BODY.encode("utf-16"),
            gzip.compress(BODY.encode(), mtime=0),
            zipped(a=BODY),
            GEOJSON.encode(),
        ]
    ),
    st.floats(0, 1.5),
    st.lists(
        st.tuples(st.floats(0, 1), st.binary(max_size=4) | st.sampled_from([b'"', b",", b"\n", b"\0", b" ", b"9e99"])),
        max_size=6,
    ),
)
def test_truncated_or_garbled_bytes_give_a_message_or_stations(tmp_path_factory, data, share, damage):
    data = bytearray(data[: int(share * len(data))])
    for place, junk in damage:
        data[int(place * len(data)) : int(place * len(data)) + 1] = junk
    path = tmp_path_factory.mktemp("garbled") / "table"
    path.write_bytes(data)
    try:
        stations = bv.read_stations(path)
    except bv.InputError as error:
        assert "; " in str(error)  # the cause; the remedy
    else:
        assert np.isfinite([stations.x, stations.y, stations.values]).all()
    assert path.read_bytes() == data


def test_every_row_left_out_is_counted(write):
    rows = [
        "1,2,3",
        "1,2,",
        "1,2,abc",
        "1,2,-9999",
        "91,2,3",
        "1,400,3",
        ",2,3",
        "x1,2,3",
        "1,2,3,4",
        '1,2,"3',
        "1,2,3\0 9",
        "1,2,70",
        "1,2,-70",
        "-90.00000000000001,0,5",
        "1,2,4",
        "1,2",
    ]
    stations = bv.read_stations(write("lat,lon,t\n" + "\n".join(rows)), minimum=-60, maximum=60, repeated="mean")
    assert columns(stations) == [[1, -90], [2, 0], [3.5, 5]]
    assert stations.description.dropped == {
        "missing value": 2,
        "unreadable value": 1,
        "impossible position": 2,
        "missing position": 1,
        "unreadable position": 1,
        "malformed row": 4,
        "above the maximum": 1,
        "below the minimum": 1,
        "repeated position": 1,
    }
    assert "t cannot be read first at line 4: 'abc'." in stations.description.notes


@pytest.mark.parametrize(
    ("content", "cause", "remedy", "values"),
    [
        ("47.5,8.2,1\n46.1,7.3,2", "--x and --y", {"x": "2", "y": "1"}, [1, 2]),
        (
            "lat,lat2,lon,lon,t\n47,1,8,9,1\n46,1,7,6,2",
            "lon, lon #2; choose with --x",
            {"x": "lon", "value": "t"},
            [1, 2],
        ),
        ("lat,lon,t\n139.7,35.6,1\n135.5,34.7,2", "swapped", {"x": "lat", "y": "lon"}, [1, 2]),
        ("lat,lon,t\n1200000,2600000,1\n1210000,2610000,2", "--crs", {"crs": 2056}, [1, 2]),
        ("lat;lon;t\n47;8;1,013\n46;7;1,020", "--decimal", {"decimal": "point"}, [1013, 1020]),
        (
            "date,lat,lon,t\n01/02/2024,47,8,1\n02/01/2024,47,8,2",
            "--date-order",
            {"date_order": "month-first", "time": "2024-01-02"},
            [1],
        ),
        ("time,lat,lon,t\nnoon,47,8,1\ndusk,47,8,2", "--time-column none", {"time_column": "none"}, [1, 2]),
        (zipped(a=CLEAN, b="lat,lon,t\n1,2,3"), "--sheet", {"sheet": "b"}, [3]),
    ],
)
def test_an_ambiguous_file_names_the_flag_that_settles_it(write, content, cause, remedy, values):
    with pytest.raises(Ambiguous, match=cause):
        bv.read_stations(write(content))
    assert bv.read_stations(write(content), **remedy).values.tolist() == values


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("lat,lon,t\n", "no table with numbers"),
        ("lat,lon\n1,2\n", "no column of numbers"),
        ("lat,lon,t\n47,5,8,2,10,1\n46,1,7,3,11,5\n", "decimal commas"),
        ("lat,lon,t\n47N,8O,1\n", "east or west"),
        (bytes(range(256)) * 9, "neither text"),
        ("[{]", "not valid JSON"),
    ],
)
def test_what_cannot_be_read_says_why(write, content, cause):
    with pytest.raises(bv.InputError, match=cause):
        bv.read_stations(write(content))


def test_a_value_that_only_looks_like_a_fill_value_stays(write):
    assert bv.read_stations(write("lat,lon,p\n1,2,999.9\n1,3,1012\n1,4,9999.9\n")).values.tolist() == [999.9, 1012]
    assert len(bv.read_stations(write("lat,lon,z\n1,2,-999\n1,3,-1200\n1,4,-300\n"))) == 3


def test_limits_are_stated(write, monkeypatch, tmp_path):
    with pytest.raises(bv.InputError, match="unpacks past the limit"):
        bv.read_stations(write(gzip.compress(b"0" * 10**8, 6) * 5))
    with open(tmp_path / "huge", "wb") as sparse:
        sparse.truncate(files.MAX_BYTES + 1)
    with pytest.raises(bv.InputError, match="limit of 2 GB"):
        bv.read_stations(tmp_path / "huge")
    monkeypatch.setattr(table, "MAX_ROWS", 2)
    with pytest.raises(bv.InputError, match="limit of 2 rows"):
        bv.read_stations(write(CLEAN))


@pytest.mark.parametrize("spelling", ["{:.4f}", "{:.11f}", "{!r}", "{:.6e}"])
def test_numbers_are_read_to_the_last_digit(write, spelling):
    cells = [spelling.format(value) for value in np.random.default_rng(0).uniform(-90, 900, 2000).tolist()]
    path = write("lat,lon,t\n" + "".join(f"47,8,{cell}\n" for cell in cells))
    assert bv.read_stations(path).values.tolist() == [float(cell) for cell in cells]
