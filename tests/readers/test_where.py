import pandas as pd
import pytest

import barnes_viewer as bv

TEXT = """lon,lat,network,height,flag,t
1,50,Road ,2,,10
2,51,road,2.0,X,11
3,52,rail,10,,12
4,53,air,0.1,,13
"""


@pytest.mark.parametrize(
    ("where", "values"),
    [
        ("network=ROAD", [10, 11]),
        (" Network = road ", [10, 11]),
        ("3=rail", [12]),
        ("height=2.00", [10, 11]),
        ("height=1e1", [12]),
        ("height=.1", [13]),
        ("flag=", [10, 12, 13]),
        (["network=rail", "NETWORK=air"], [12, 13]),
        (["network=road", "flag=x"], [11]),
        ({"network": ["rail", "air"], "height": 10}, [12]),
        ({"flag": None}, [10, 12, 13]),
    ],
)
def test_conditions_choose_rows_and_the_others_are_counted(write, where, values):
    stations = bv.read_stations(write(TEXT), "t", where=where)
    assert stations.values.tolist() == values
    assert sum(stations.description.dropped.values()) == 4 - len(values)


@pytest.mark.parametrize(
    ("where", "message"),
    [
        ("network=sea", "'sea' in 'network'.*road, rail, air"),
        (["network=rail", "network=rial"], "'rial' in 'network'.*rail"),
        (["network=rail", "height=2"], "other conditions.*one of 10"),
        ("net=rail", "no column 'net' for --where.*network"),
    ],
)
def test_a_wrong_condition_lists_the_right_ones(write, where, message):
    with pytest.raises(bv.InputError, match=message):
        bv.read_stations(write(TEXT), "t", where=where)


def test_typed_columns_and_names_with_an_equals_sign():
    table = pd.DataFrame({"lon": [1, 2], "lat": [50, 51], "t": [5, 6]})
    table["z[unit=m]"] = pd.Series([0.1, 0.2], dtype="float32")
    table["created"] = pd.to_datetime(["2020-01-01", "2020-01-02"])
    assert bv.read_stations(table, "t", where="z[unit=m]=0.2").values.tolist() == [6]
    assert bv.read_stations(table, "t", where="created=2020-01-01").values.tolist() == [5]


def test_of_several_files_one_without_such_rows_is_passed_over(write):
    paths = [write(f"lon,lat,time,kind,t\n1,50,2020-01-01,{kind},{t}\n", f"{kind}.csv") for t, kind in enumerate("ab")]
    stations = bv.read_stations(paths, "t", where="kind=b")
    assert stations.values.tolist() == [1]
    assert stations.description.dropped == {"another kind": 1}
    with pytest.raises(bv.InputError, match="No row has 'c'"):
        bv.read_stations(paths, "t", where="kind=c")
