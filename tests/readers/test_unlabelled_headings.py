"""Wide tables whose heading rows have no labels in the first column."""

import barnes_viewer as bv


def test_ids_in_an_unlabelled_row_count_before_running_numbers(write):
    station_list = write("nr,code,lat,lon\n1,Aa,50,16\n2,Bb,51,17\n3,Cc,52,18\n", "list.csv")
    rows = [",1,2", ",Cc,Aa", ",PM10,PM10", "Czas,Cc-PM10,Aa-PM10", "2016-01-01,61.5,66.5", "2016-01-02,55.5,69.5"]
    stations = bv.read_stations(write("\n".join(rows) + "\n"), stations=station_list, time="2016-01-02")
    assert stations.x.tolist() == [18, 16]
    assert stations.values.tolist() == [55.5, 69.5]
