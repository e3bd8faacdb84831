"""A project keeps the month that was assumed for its coded reports."""

import os

from scenes import settings_for

from barnes_viewer.projects.project import load_project, save_project
from barnes_viewer.state.store import DataStore

JANUARY_20_2020 = 1_579_521_600


def test_a_later_copy_of_the_data_keeps_its_times(write, tmp_path):
    data = str(write("EDDF 061200Z 10/05=\nEDDM 061200Z 11/05=\nEDDH 061200Z 12/05=", "metars.txt"))
    os.utime(data, (JANUARY_20_2020, JANUARY_20_2020))
    project = str(tmp_path / "a.barnes")
    save_project(project, settings_for(data), DataStore())
    os.utime(data)
    store = DataStore()
    times = store.reports(load_project(project, store).read_options).times
    assert str(times[0]).startswith("2020-01-06T12")
