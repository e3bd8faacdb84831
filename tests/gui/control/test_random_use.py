"""The real window under random use, with its background jobs finishing in any order.

Three rules hold throughout: no edit is lost without a question, a save writes only the document on show,
and the map finally matches the controls.
"""

import random
import shutil
from collections import Counter
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from driving import FIXTURES, Gate, lay_out, network_text, type_into
from PyQt6.QtWidgets import QFileDialog

from barnes_viewer.chart.compose import Composer
from barnes_viewer.gui.preferences import remember_method
from barnes_viewer.model.guess_source import GuessSource
from barnes_viewer.model.number_text import number
from barnes_viewer.model.read_options import ReadOptions
from barnes_viewer.model.selection import Selection
from barnes_viewer.projects.defaults import default_settings
from barnes_viewer.projects.project import load_project, save_project
from barnes_viewer.state.store import DataStore

REFUSED_INTERVAL = 1e-5


def work_in(controller):
    """The edits that the user below makes, by name. A Barnes analysis that only stands in for kriging is none."""
    settings = controller.stand_ins.as_wanted(controller.settings)
    return {
        "noise": getattr(settings.method, "noise", None),
        "sigma": getattr(settings.method, "sigma", None),
        "interval": settings.field.style.isoline_interval,
        "palette": settings.field.style.palette,
        "exclude": settings.exclude,
        "fields": [(field.visible, field.pen.colour) for field in settings.fields],
    }


class User:
    """Acts on the window, and keeps its own account of what the window must hold."""

    expected_events = ("opened", "saved", "taken back", "late question", "Cancel")

    def __init__(self, qtbot, window, folder, seed, monkeypatch):
        self.qtbot = qtbot
        self.window = window
        self.controller = window.controller
        self.folder = folder
        self.random = random.Random(seed)
        self.gates = [
            Gate(worker)
            for worker in (self.controller.frames, self.controller.opening, *self.controller.slow_edits.values())
        ]
        self.seen = Counter()
        #: The data of the document on show, its work, and the work that undo and redo may lead to.
        self.data = None
        self.work = None
        self.earlier_work = []
        #: The work that is on disk, or that the user agreed to lose.
        self.safe = []
        self.guess_wanted = False
        #: For each project file, the data that it must describe.
        self.projects = {}
        monkeypatch.setattr("barnes_viewer.gui.actions.projects.ask", self.answer)
        monkeypatch.setattr(QFileDialog, "getSaveFileName", self.choose_file)
        self.controller.document.opened.connect(self.on_opened)
        self.controller.taken_back.connect(self.on_taken_back)
        self.make_files()

    def make_files(self):
        self.tables = [str(shutil.copy(FIXTURES / "five.csv", self.folder / f"{name}.csv")) for name in "abc"]
        store = DataStore()
        project = str(self.folder / "C.barnes")
        save_project(project, default_settings(store, ReadOptions((self.tables[2],)), Selection()), store)
        self.projects[project] = self.tables[2]
        guess = xr.Dataset({"t": (("lat", "lon"), np.ones((2, 2)))}, {"lat": [0, 90], "lon": [-90, 90]})
        guess.to_netcdf(self.folder / "guess.nc")

    # What the window asks, and what it does of its own accord

    def answer(self, parent, text, *offered):
        self.finish_a_job()  # jobs go on behind a dialog
        chosen = self.random.choice(offered)
        self.seen[chosen] += 1
        self.seen["late question"] += "while" in text
        if chosen != "Cancel":
            self.guess_wanted = False
        if chosen == "Discard" or (chosen == "Save" and self.window.projects.path):
            self.safe.append(dict(self.work))
        return chosen

    def choose_file(self, *_):
        data = self.data
        self.finish_a_job()
        if self.random.random() < 0.3:
            return "", ""
        path = str(self.folder / f"saved-{len(self.projects)}.barnes")
        self.projects[path] = data
        self.safe.append(dict(self.work))
        return path, ""

    def on_opened(self):
        if self.work is not None:
            # In a lesson the sliders are there to be played with.
            kept = ["exclude"] if self.in_lesson else list(self.work)
            assert any(all(safe[name] == self.work[name] for name in kept) for safe in self.safe)
            assert not self.guess_wanted
        self.data = self.controller.settings.read_options.paths[0]
        self.in_lesson = Path(self.data).parent == FIXTURES
        self.work = work_in(self.controller)
        self.earlier_work = [dict(self.work)]
        self.safe = [dict(self.work)]
        self.seen["opened"] += 1

    def on_taken_back(self, refused):
        assert refused.field.style.isoline_interval == REFUSED_INTERVAL
        assert self.window.banner.isVisible()
        self.work["interval"] = self.controller.settings.field.style.isoline_interval
        assert self.work["interval"] in [None, *(work["interval"] for work in self.earlier_work)]
        self.earlier_work.append(dict(self.work))
        self.seen["taken back"] += 1

    # What the user does

    def edited(self, **changes):
        self.work |= changes
        self.earlier_work.append(dict(self.work))

    def open_table(self):
        self.window.files.open([self.random.choice(self.tables[:2])])

    def open_project(self):
        self.window.files.open([self.random.choice([path for path in self.projects if Path(path).exists()])])

    def open_missing_file(self):
        self.window.files.open([str(self.folder / "missing.csv")])

    def start_lesson(self):
        self.window.lessons.start(FIXTURES / "lesson-1.toml")

    def turn_page(self):
        self.window.commands[self.random.choice(["Next step", "Previous step"])].trigger()

    def type_sigma(self):
        if "sigma" in self.window.method.parameters:
            sigma = self.random.randint(30, 99) / 100
            type_into(self.qtbot, self.window.method.parameters["sigma"].box, f"{sigma}°")
            self.edited(sigma=sigma, noise=None)

    def type_interval(self):
        interval = self.random.choice([0.5, 2.0, REFUSED_INTERVAL])
        type_into(self.qtbot, self.window.drawing.interval.box, str(interval))
        self.edited(interval=interval)

    def choose_palette(self):
        palette = self.random.choice(["roma", "vik", "viridis", "batlow"])
        self.window.drawing.palette_choice.box.choose(palette)
        self.edited(palette=palette)

    def exclude(self):
        names = tuple(self.random.sample("ABCDE", 2))
        self.controller.document.set("exclude", names)
        self.edited(exclude=names)

    def choose_guess(self):
        self.window.advanced.use_guess(GuessSource(str(self.folder / "guess.nc")))
        self.guess_wanted = True

    def move_map(self):
        self.window.commands[self.random.choice(["Fit the data", "Zoom in"])].trigger()

    def undo_or_redo(self):
        self.window.commands[self.random.choice(["Undo", "Undo", "Redo"])].trigger()
        self.work = work_in(self.controller)
        assert self.work in self.earlier_work

    def save(self):
        if self.window.projects.save(elsewhere=self.random.random() < 0.3):
            assert load_project(self.window.projects.path, DataStore()) == self.controller.settings
            self.safe.append(dict(self.work))
            self.seen["saved"] += 1

    def cancel_open(self):
        self.controller.opening.cancel()

    def finish_a_job(self):
        if holding := [gate for gate in self.gates if gate.holds_a_job]:
            self.random.choice(holding).finish()
        if self.random.random() < 0.7:  # else the result waits, and arrives after the next action
            lay_out()

    def actions(self):
        """Return how likely each action is."""
        return {
            self.finish_a_job: 14,
            **dict.fromkeys([self.type_sigma, self.type_interval, self.choose_palette, self.exclude], 2),
            **dict.fromkeys([self.open_table, self.open_project, self.turn_page, self.save, self.move_map], 2),
            **dict.fromkeys([self.open_missing_file, self.start_lesson, self.cancel_open], 1),
            self.undo_or_redo: 3,
            self.choose_guess: 0.3,
        }

    def act(self):
        actions = self.actions()
        self.random.choices(list(actions), list(actions.values()))[0]()
        self.check()

    def check(self):
        settings = self.controller.settings
        assert settings.read_options.paths[0] == self.data
        assert work_in(self.controller) == self.work
        assert self.controller.scene.settings.read_options == settings.read_options
        if self.guess_wanted and not self.controller.slow_edits["guess"].busy:
            assert settings.field.guess
            self.guess_wanted = False

    def wait(self):
        while self.controller.busy:
            for gate in self.gates:
                gate.finish()
            lay_out()


class KrigingUser(User):
    """Also sets kriging's parameters, changes the method, and at times leaves too few stations for a fit."""

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.barnes_asked = False
        self.controller.document.changed.connect(self.on_changed)

    def make_files(self):
        super().make_files()
        for table in self.tables[:2]:
            Path(table).write_text(network_text((12,)))
        remember_method("kriging")

    def on_changed(self):
        work = work_in(self.controller)
        self.seen["stand-in"] += bool(self.controller.stand_ins.find(self.controller.settings.method))
        if self.barnes_asked and self.work["sigma"] is None and work["sigma"] is not None:
            self.edited(sigma=work["sigma"], noise=None)  # the search for Barnes's parameters has ended
            self.seen["switched"] += 1

    def exclude(self):
        names = tuple(f"S{index}" for index in self.random.sample(range(12), self.random.choice([1, 2, 4])))
        self.controller.document.set("exclude", names)
        self.edited(exclude=names)

    def type_noise(self):
        if "noise" in self.window.method.parameters:
            noise = self.random.randint(101, 199) / 100
            type_into(self.qtbot, self.window.method.parameters["noise"].box, str(noise))
            self.edited(noise=noise)
            self.seen["pinned"] += 1

    def fit_again(self):
        if self.window.method.fit_again.isVisible():
            self.window.method.fit_again.click()
            self.edited(noise=None)

    def switch_method(self):
        self.barnes_asked = True
        self.window.method.switch.click()
        work = work_in(self.controller)
        self.edited(sigma=work["sigma"], noise=work["noise"])
        remember_method("kriging")

    def actions(self):
        return super().actions() | {self.type_noise: 2, self.fit_again: 2, self.switch_method: 2, self.open_table: 4}


class FieldsUser(User):
    """Also adds, selects, hides and removes fields, and changes their pens."""

    expected_events = ("opened", "saved", "added", "selected", "hidden", "removed")

    def __init__(self, *arguments):
        super().__init__(*arguments)
        self.list = self.window.data.fields
        self.controller.document.changed.connect(self.on_changed)

    def on_changed(self):
        work = work_in(self.controller)
        if len(work["fields"]) > len(self.work["fields"]) and work not in self.earlier_work:
            assert work["fields"][:-1] == self.work["fields"]
            self.seen["added"] += 1
        if len(work["fields"]) > len(self.work["fields"]):
            self.edited(**work)

    def any_row(self):
        """Return the index of a field and its row, or None twice while there is no list."""
        count = len(self.work["fields"])
        if count == 1:
            return None, None
        index = self.random.randrange(count)
        return index, self.list.rows[index]

    def add_field(self):
        self.list.add.click()

    def select_field(self):
        index, row = self.any_row()
        if row:
            field = self.controller.settings.fields[index]
            row.name.click()
            self.edited(sigma=field.method.sigma, interval=field.style.isoline_interval, palette=field.style.palette)
            self.seen["selected"] += 1

    def hide_field(self):
        index, row = self.any_row()
        if row and row.shown.isEnabled():
            fields = list(self.work["fields"])
            visible, colour = fields[index]
            fields[index] = (not visible, colour)
            row.shown.click()
            self.edited(fields=fields)
            self.seen["hidden"] += 1

    def remove_field(self):
        _, row = self.any_row()
        if row:
            row.remove.click()
            assert len(self.controller.settings.fields) == len(self.work["fields"]) - 1
            self.edited(**work_in(self.controller))
            self.seen["removed"] += 1

    def give_colours(self):
        _, row = self.any_row()
        if row:
            row.coloured.click()
            self.edited(fields=work_in(self.controller)["fields"])  # the field that loses them may get another pen

    def choose_pen(self):
        fields = list(self.work["fields"])
        index = self.controller.settings.active_field
        visible, _ = fields[index]
        fields[index] = (visible, self.random.choice(["blue", "brown"]))
        self.list.pen_menu.entries["colour", fields[index][1]].trigger()
        self.edited(fields=fields)

    def actions(self):
        actions = super().actions()
        # The account of these follows only the selected field.
        del actions[self.type_interval], actions[self.choose_guess]
        on_fields = [self.select_field, self.hide_field, self.give_colours, self.choose_pen]
        return actions | dict.fromkeys(on_fields, 3) | {self.add_field: 6, self.remove_field: 1}


@pytest.mark.parametrize(
    ("user_class", "seed"), [*((User, seed) for seed in range(4)), (KrigingUser, 0), (FieldsUser, 0)]
)
def test_random_use_loses_nothing(qtbot, new_window, tmp_path, monkeypatch, user_class, seed):
    window = new_window(None)
    window.commands["Time and error"].trigger()
    window.length_unit.choose("°")  # a lesson may show a σ before the user has typed one in degrees
    user = user_class(qtbot, window, tmp_path, seed, monkeypatch)
    try:
        user.open_table()
        user.wait()
        for _ in range(8):
            for _ in range(50):
                user.act()
            user.wait()
            user.check()
            settings = window.controller.settings
            scene = window.controller.scene
            assert window.controller.up_to_date
            afresh = Composer(DataStore()).compose(settings, scene.viewport)
            for part, fresh in zip((scene.active, *scene.fields), (afresh.active, *afresh.fields), strict=True):
                np.testing.assert_allclose(part.field.values, fresh.field.values, atol=1e-3)
            assert float(window.drawing.interval.box.text()) == scene.colours.edges.interval
            assert window.drawing.palette_choice.box.value == scene.settings.field.style.palette
            if user.work["sigma"]:
                assert window.method.parameters["sigma"].box.text() == f"{scene.field.task.method.sigma:g}°"
            if settings.method.name == "kriging":
                assert window.method.parameters["noise"].box.text() == number(scene.field.task.method.noise)
        for path, data in user.projects.items():
            assert load_project(path, DataStore()).read_options.paths == (data,)
        assert all(user.seen[event] for event in user.expected_events)
        if user_class is KrigingUser:
            assert all(user.seen[event] for event in ("stand-in", "switched", "pinned"))
    finally:
        for gate in user.gates:
            gate.lift()
        monkeypatch.setattr("barnes_viewer.gui.actions.projects.ask", lambda *_: "Discard")
