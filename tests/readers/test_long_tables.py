import json

import numpy as np
import pandas as pd
import pytest
from advice import inspect, remedies

import barnes_viewer as bv

pytestmark = pytest.mark.filterwarnings("error::barnes_viewer.InputWarning")
UNITS = {"pm25": "µg/m³", "o3": "ppm", "Nitrogen dioxide": "ppb", "temperature": "°C"}


def long_text(rows, header="lon,lat,parameter,value,unit"):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n"


@pytest.mark.parametrize("seed", range(15))
def test_a_table_written_long_reads_back_equal(write, seed):
    random = np.random.default_rng(seed)
    count = random.integers(4, 12)
    places = pd.DataFrame({"station": [f"S{n}" for n in range(count)], "lon": random.uniform(0, 20, count).round(3)})
    places["lat"] = random.uniform(40, 60, count).round(3)
    wide = places.merge(pd.DataFrame({"date": ["2020-01-01", "2020-01-02"]}), how="cross")
    names = list(random.choice(list(UNITS), random.integers(2, 5), replace=False))
    for name in names:
        wide[name] = random.uniform(1, 30, len(wide)).round(2)
    name_column = random.choice(["parameter", "Element", "AirPollutant", "variable", "parameter_id"])
    value_column = random.choice(["value", "Concentration", "Wert"])
    long = wide.melt(["station", "lon", "lat", "date"], names, name_column, value_column)
    long[random.choice(["unit", "UnitOfMeasurement"])] = long[name_column].map(UNITS)
    long = long.iloc[random.permutation(len(long)), random.permutation(long.shape[1])]
    path = write(long.to_csv(index=False, sep=random.choice([",", ";", "\t"])))

    for name in names:
        stations = bv.read_stations(path, name, time="2020-01-01")
        expected = wide[wide.date == "2020-01-01"].set_index("station")[name]
        assert dict(zip(stations.ids, stations.values, strict=True)) == expected.to_dict()
        assert stations.description.unit == UNITS[name]
        assert len(stations) + sum(stations.description.dropped.values()) == len(long)


def test_the_names_are_offered_and_the_default_is_noted(write, capsys):
    rows = [(n, 50, name, n + 1, unit) for n in range(4) for name, unit in UNITS.items()]
    path = write(long_text(rows))
    found = inspect(capsys, path)
    assert sorted(found["variables"]) == sorted(UNITS)
    assert found["value"] == "temperature"
    assert any("temperature was taken" in note for note in found["notes"])
    assert inspect(capsys, path, "--where", "parameter=o3")["value"] == "o3"
    assert inspect(capsys, path, "--where", "parameter=o3", "--value", "value", "--strict")["unit"] == "ppm"

    mixed = inspect(capsys, path, "--value", "value")
    assert mixed["count"] == 16
    [warning] = mixed["warnings"]
    assert inspect(capsys, path, *remedies(warning)[0], "--strict")["count"] == 4


def test_a_file_with_one_variable_keeps_the_name_of_its_column(write):
    path = write(long_text([(n, 50, "o3", n, "ppm") for n in range(4)]))
    assert bv.read_stations(path).description.variable == "value"
    assert bv.read_stations(path, "o3").description.unit == "ppm"


def test_units_of_one_variable_are_converted_or_kept_apart(write, capsys):
    rows = [(1, 50, "t", 10, "degC"), (2, 50, "t", 11, "°C"), (3, 50, "t", 53.6, "degF")]
    rows += [(1, 50, "o3", 70, "µg/m³"), (2, 50, "o3", 80, "ug/m3"), (3, 50, "o3", 0.03, "ppm")]
    path = write(long_text(rows))
    assert bv.read_stations(path, "t").values == pytest.approx([10, 11, 12])
    found = inspect(capsys, path, "--value", "o3")
    assert (found["min"], found["max"], found["dropped"]["another unit"]) == (70, 80, 1)
    assert inspect(capsys, path, "--value", "o3", *remedies(found["warnings"][0])[0], "--strict")["min"] == 70


def test_each_variable_has_its_own_fill_values(write):
    rows = [(n, 50, "t", t, "") for n, t in enumerate([10, 11, 12, 999.9])]
    rows += [(n, 50, "p", p, "") for n, p in enumerate([1001, 1002, 1000, 999.9])]
    path = write(long_text(rows))
    assert len(bv.read_stations(path, "t")) == 3
    assert len(bv.read_stations(path, "p")) == 4


def test_numeric_codes_and_names_of_columns_get_a_prefix(write, capsys):
    path = write(long_text([(n, 50, code, n + code) for n in range(4) for code in (5, 7)], "lon,lat,Pollutant,Value"))
    assert bv.read_stations(path, "Pollutant 7").values.tolist() == [7, 8, 9, 10]
    path = write(long_text([(n, 50, name, n, "") for n in range(4) for name in ("lat", "t")]))
    assert sorted(inspect(capsys, path)["variables"]) == ["parameter lat", "t"]


def test_geojson_with_a_feature_for_each_variable(write):
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": [n, 55]},
            "properties": {"parameterId": name, "stationId": f"s{n}", "value": n + offset},
        }
        for n in range(3)
        for name, offset in (("temp_dry", 5), ("humidity", 80))
    ]
    path = write(json.dumps({"type": "FeatureCollection", "features": features}), "a.json")
    stations = bv.read_stations(path, "humidity")
    assert dict(zip(stations.ids, stations.values, strict=True)) == {"s0": 80, "s1": 81, "s2": 82}


def test_without_a_header_names_count_only_if_a_station_has_several(write):
    stations = write("id,lon,lat\n" + "".join(f"S{n},{n},50\n" for n in range(4)), "list.csv")
    long = "".join(f"S{n},2020-01-01,{name},{n + add}\n" for n in range(4) for name, add in (("TX", 20), ("TN", 5)))
    assert bv.read_stations(write(long), "TN", stations=stations).values.tolist() == [5, 6, 7, 8]
    plain = "".join(f"S{n},2020-01-01,{weather},{n}\n" for n, weather in enumerate(["rain", "sun"] * 2))
    assert len(bv.read_stations(write(plain), "4", stations=stations)) == 4


def test_several_long_files_are_read_as_one(write):
    header = "lon,lat,date,parameter,value"
    paths = [
        write(
            long_text([(n, 50, f"2020-01-0{day}", name, day) for n in range(3) for name in "ab"], header), f"{day}.csv"
        )
        for day in (1, 2)
    ]
    stations = bv.read_stations(paths, "b", time="2020-01-02")
    assert stations.values.tolist() == [2, 2, 2]
    assert "missing value" not in stations.description.dropped
