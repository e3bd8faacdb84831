import threading
import time

import pytest
from driving import Gate, lay_out
from PyQt6.QtCore import QObject

from barnes_viewer.gui.lanes import Lane
from barnes_viewer.kernels.threads import current_monitor


@pytest.fixture
def owner(qapp):
    return QObject()


def blocked(result, started, release):
    def job():
        started.set()
        while not release.wait(0.002):
            current_monitor()(0.5)
        yield result

    return job


def test_every_finished_answer_is_delivered_and_a_new_request_replaces_the_waiting_one(qtbot, owner):
    lane, got, started, release = Lane(owner, pytest.fail, patience=60), [], threading.Event(), threading.Event()
    lane.submit(blocked("first", started, release), got.append)
    assert started.wait(5)
    for name in ("second", "third"):
        lane.submit(lambda name=name: iter([name]), got.append)
    release.set()
    qtbot.waitUntil(lambda: not lane.busy)
    assert got == ["first", "third"]


def test_a_slow_job_gives_way_to_a_newer_one_and_to_closing(qtbot, owner):
    lane, got, started, never = Lane(owner, pytest.fail, patience=0.01), [], threading.Event(), threading.Event()
    lane.submit(blocked("slow", started, never), got.append)
    assert started.wait(5)
    lane.submit(lambda: iter(["quick"]), got.append)
    qtbot.waitUntil(lambda: not lane.busy)
    lane.submit(blocked("slow", started, never), got.append)
    assert lane.close(5)
    assert got == ["quick"]


def test_a_background_lane_waits_for_the_one_ahead(qtbot, owner):
    ahead, got, started, release = Lane(owner, pytest.fail), [], threading.Event(), threading.Event()
    behind = Lane(owner, pytest.fail, gives_way_to=ahead)
    ahead.submit(blocked("frame", started, release), got.append)
    start = time.perf_counter() - behind.clock()
    behind.submit(lambda: iter([current_monitor()(0) or "reference"]), got.append)
    qtbot.waitUntil(lambda: time.perf_counter() - behind.clock() > start + 0.01)  # its clock stands while it waits
    release.set()
    qtbot.waitUntil(lambda: not behind.busy)
    assert got == ["frame", "reference"]


def test_a_failure_is_reported_and_the_lane_goes_on(qtbot, owner):
    got = []
    lane = Lane(owner, lambda error: got.append(type(error)))
    for job in (lambda: iter([1 / 0]), lambda: iter([1])):
        lane.submit(job, got.append)
        qtbot.waitUntil(lambda: not lane.busy)
    assert got == [ZeroDivisionError, 1]


def test_a_job_that_has_just_finished_can_still_be_cancelled(qtbot, owner):
    lane, got = Lane(owner, pytest.fail), []
    gate = Gate(lane)
    lane.submit(lambda: iter(["unwanted"]), got.append)
    gate.finish()
    lane.cancel()
    gate.lift()
    lane.submit(lambda: iter(["wanted"]), got.append)
    qtbot.waitUntil(lambda: not lane.busy)
    assert got == ["wanted"]


def test_a_held_lane_delivers_afterwards(qtbot, owner):
    lane, got = Lane(owner, pytest.fail), []
    gate = Gate(lane)
    with lane.held():
        lane.submit(lambda: iter([1]), got.append)
        gate.finish()
        lay_out()
        assert (got, lane.busy) == ([], True)
    qtbot.waitUntil(lambda: got == [1])
