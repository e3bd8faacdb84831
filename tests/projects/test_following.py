"""Following a file or a folder. Each test polls by hand."""

import gzip
import json
import os

import pytest

from barnes_viewer.cli import main
from barnes_viewer.model.errors import InputError
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import ANY_METHOD, default_settings
from barnes_viewer.projects.following import watch
from barnes_viewer.projects.following.folder import newest_file
from barnes_viewer.projects.following.store import FollowedStore
from barnes_viewer.readers.growing import finished_part
from barnes_viewer.state.store import DataStore

HEADER = "id,lat,lon,time,pressure [hPa]\n"


def rows(hour, count=8, value=1013.25, west=5):
    return "".join(f"S{n},{45 + n % 3},{west + n},2031-03-01T{hour:02}:00,{value}\n" for n in range(count))


def append(path, text):
    with open(path, "a") as file:
        file.write(text)


class Follower:
    """Does with a watch what the window does."""

    def __init__(self, path, folder=None, **options):
        self.store = DataStore()
        self.settings = default_settings(self.store, ReadOptions((str(path),), **options), Selection(), ANY_METHOD)
        self.watch = watch.Watch(folder and str(folder))
        self.poll()

    def poll(self, times=1):
        """Poll, and tell whether anything arrived."""
        has_arrived = False
        for _ in range(times):
            if arrival := self.watch.poll(self.settings, self.store):
                self.watch.confirm()
                self.settings = arrival.change(self.settings)
                self.store = arrival.store
                has_arrived = True
        return has_arrived

    @property
    def stations(self):
        return self.store.data_for(self.settings).stations

    @property
    def time(self):
        return str(self.stations.description.moment)[:13]

    @property
    def names(self):
        return [os.path.basename(path) for path in self.settings.read_options.paths]


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "obs-01.csv"
    path.write_text(HEADER + rows(0) + rows(1))
    return path


def test_it_goes_on_to_a_new_time_once_that_has_enough_reports(path):
    follower = Follower(path)
    assert not follower.poll(3)
    first, *others = rows(2).splitlines(keepends=True)
    append(path, first)
    assert follower.poll()
    assert follower.time == "2031-03-01T01"
    append(path, "".join(others))
    assert follower.poll()
    assert follower.time == "2031-03-01T02"


def test_a_time_stepped_back_to_stays_while_the_file_has_it(path):
    follower = Follower(path)
    follower.settings = follower.settings.with_selection(time="2031-03-01T00:00", exclude=("S1",))
    append(path, rows(2))
    assert follower.poll()
    assert follower.time == "2031-03-01T00"
    replacement = path.with_name("next")
    replacement.write_text(HEADER + rows(1) + rows(2) + rows(3))
    replacement.replace(path)
    assert follower.poll()
    assert follower.time == "2031-03-01T03"
    assert "S1" not in follower.stations.ids


def test_a_line_cut_at_any_place_is_never_drawn(path):
    follower = Follower(path)
    for character in "S9,44,9,2031-03-01T01:00,1013.25":
        append(path, character)
        follower.poll()
        assert len(follower.stations) == 8
    assert "not finished" in follower.watch.note
    assert len(FollowedStore().copy().data_for(follower.settings).stations) == 8
    append(path, "\n")
    follower.poll()
    assert follower.stations.values.tolist() == [1013.25] * 9
    assert not follower.watch.note


@pytest.mark.parametrize(
    ("whole", "cut", "encoding"),
    [
        ("x,y,v\r\n1,2,30\r\n", "2,3,4", "utf-16"),
        ("x,y,v\r1,2,30\r", "2,3,4", "cp1252"),
        ("METAR LSZH 011220Z 27010KT 9999 10/05 Q1013=", " METAR LSGG 011220Z 27010KT 9999 10/0", "ascii"),
        ("AAXX 01121\n06670 32970 00000 10100=\n", "06700 32970 00000 101", "ascii"),
        ('{"x": 1, "y": 2, "v": 30}\n', '{"x": 2, "y": 3, "v": 4', "ascii"),
        (json.dumps([{"x": 1, "y": 2, "v": 30}]), "", "ascii"),
    ],
)
def test_each_kind_of_text_ends_at_its_last_whole_record(whole, cut, encoding):
    assert finished_part((whole + cut).encode(encoding), ReadOptions(())) == whole.encode(encoding)


def test_a_packed_file_is_not_trimmed():
    packed = gzip.compress((HEADER + rows(0)).encode())
    assert finished_part(packed, ReadOptions(())) == packed


@pytest.mark.parametrize("kept", [None, 0, 10, len(HEADER), len(HEADER + rows(0)), -4])
def test_a_truncated_or_vanished_file_leaves_the_chart_and_recovers(path, kept):
    follower = Follower(path)
    text = path.read_text()
    if kept is None:
        path.unlink()
    else:
        path.write_text(text[:kept])
    assert not follower.poll(5)
    assert path.name in follower.watch.note
    path.write_text(text)
    assert not follower.poll()
    assert not follower.watch.note
    append(path, rows(2))
    assert follower.poll()
    assert follower.time == "2031-03-01T02"


def test_a_file_written_anew_with_fewer_reports_gets_time_to_finish(path):
    follower = Follower(path)
    path.write_text(HEADER + rows(5, count=6))
    assert not follower.poll(2)
    assert follower.poll()
    assert follower.time == "2031-03-01T05"
    assert not follower.watch.note


def test_a_change_that_keeps_the_size_and_the_time_of_writing_is_seen(path):
    follower = Follower(path)
    written = path.stat().st_mtime_ns
    path.write_text(path.read_text().replace("1013.25", "1003.25"))
    os.utime(path, ns=(written, written))
    assert follower.poll()
    assert follower.stations.values[0] == 1003.25


def test_another_variable_never_takes_the_place_of_the_mapped_one(path):
    follower = Follower(path)
    path.write_text(path.read_text().replace("pressure [hPa]", "height [m]"))
    with pytest.raises(InputError, match="The chart shows 'pressure"):
        follower.poll()


def test_a_folder_gives_its_new_reports_and_nothing_else(path, tmp_path):
    follower = Follower(path, tmp_path)
    for name in (".obs-02.csv", "obs-02.csv.part", "obs-02.tmp.csv", "~$obs.csv", "obs-02.csv~", "tmpa1b2.csv"):
        (tmp_path / name).write_text(HEADER + rows(9))
    (tmp_path / "other network.csv").write_text(HEADER + rows(9, west=100))
    (tmp_path / "snow.csv").write_text(HEADER.replace("pressure [hPa]", "snow [cm]") + rows(9))
    (tmp_path / "shopping.csv").write_text("item,price\nmilk,2\n")
    assert main(["grid", str(path), "--sigma", "1", "-o", str(tmp_path / "export.csv")]) == 0
    assert not follower.poll(2)
    assert not follower.watch.note
    (tmp_path / "obs-02.csv.part").replace(tmp_path / "obs-02.csv")
    (tmp_path / "late.csv").write_text(HEADER + rows(5))
    assert follower.poll()
    assert follower.names == ["obs-01.csv", "late.csv", "obs-02.csv"]
    assert follower.time == "2031-03-01T09"
    assert not follower.poll(2)


def test_a_folder_keeps_only_its_newest_files(path, tmp_path, monkeypatch):
    monkeypatch.setattr(watch, "MOST_FILES", 2)
    follower = Follower(path, tmp_path)
    for hour in (2, 3, 4):
        (tmp_path / f"obs-0{hour}.csv").write_text(HEADER + rows(hour))
        assert follower.poll()
        assert not follower.poll()
    assert follower.names == ["obs-03.csv", "obs-04.csv"]


def test_files_without_times_replace_each_other(tmp_path):
    def write(name, value, written):
        (tmp_path / name).write_text(f"lat,lon,value\n45,5,{value}\n46,6,{value}\n47,5,{value}\n")
        os.utime(tmp_path / name, (written, written))

    write("older.csv", 0, written=50)
    write("monday.csv", 1, written=100)
    (tmp_path / "notes.txt").write_text("Ring the radar people.\n")
    assert newest_file(str(tmp_path), ReadOptions(())) == str(tmp_path / "monday.csv")
    follower = Follower(tmp_path / "monday.csv", tmp_path)
    write("tuesday.csv", 2, written=200)
    assert follower.poll()
    assert follower.stations.values.tolist() == [2, 2, 2]
    assert not follower.poll(2)


@pytest.mark.parametrize("second_name", ["a.txt", "b.txt"])
def test_a_given_month_moves_on_when_it_turns(tmp_path, second_name):
    def reports(time):
        return "".join(f"METAR {airport} {time}Z 27010KT 9999 10/05 Q1013=\n" for airport in ("LSZH", "LSGG", "LFSB"))

    (tmp_path / "a.txt").write_text(reports("312300"))
    follower = Follower(tmp_path / "a.txt", tmp_path, month="2019-12")
    append(tmp_path / second_name, reports("010000"))
    assert follower.poll()
    assert follower.time == "2020-01-01T00"
    append(tmp_path / second_name, reports("010100"))
    assert follower.poll()
    assert follower.time == "2020-01-01T01"
