import threading
import time

import pytest
from driving import Gate, lay_out
from PyQt6.QtCore import QObject

from barnes_viewer.gui.control.worker import Worker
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
    worker, got, started, release = Worker(owner, pytest.fail, timeout=60), [], threading.Event(), threading.Event()
    worker.submit(blocked("first", started, release), got.append)
    assert started.wait(5)
    for name in ("second", "third"):
        worker.submit(lambda name=name: iter([name]), got.append)
    release.set()
    qtbot.waitUntil(lambda: not worker.busy)
    assert got == ["first", "third"]


def test_a_slow_job_gives_way_to_a_newer_one_and_to_closing(qtbot, owner):
    worker, got, started, never = Worker(owner, pytest.fail, timeout=0.01), [], threading.Event(), threading.Event()
    worker.submit(blocked("slow", started, never), got.append)
    assert started.wait(5)
    worker.submit(lambda: iter(["quick"]), got.append)
    qtbot.waitUntil(lambda: not worker.busy)
    worker.submit(blocked("slow", started, never), got.append)
    assert worker.close(5)
    assert got == ["quick"]


def test_a_background_lane_waits_for_the_one_ahead(qtbot, owner):
    ahead, got, started, release = Worker(owner, pytest.fail), [], threading.Event(), threading.Event()
    behind = Worker(owner, pytest.fail, gives_way_to=ahead)
    ahead.submit(blocked("frame", started, release), got.append)
    start = time.perf_counter() - behind.clock()
    behind.submit(lambda: iter([current_monitor()(0) or "reference"]), got.append)
    qtbot.waitUntil(lambda: time.perf_counter() - behind.clock() > start + 0.01)  # its clock stands while it waits
    release.set()
    qtbot.waitUntil(lambda: not behind.busy)
    assert got == ["frame", "reference"]


def test_a_failure_is_reported_and_the_lane_goes_on(qtbot, owner):
    got = []
    worker = Worker(owner, lambda error: got.append(type(error)))
    for job in (lambda: iter([1 / 0]), lambda: iter([1])):
        worker.submit(job, got.append)
        qtbot.waitUntil(lambda: not worker.busy)
    assert got == [ZeroDivisionError, 1]


def test_a_job_that_has_just_finished_can_still_be_cancelled(qtbot, owner):
    worker, got = Worker(owner, pytest.fail), []
    gate = Gate(worker)
    worker.submit(lambda: iter(["unwanted"]), got.append)
    gate.finish()
    worker.cancel()
    gate.lift()
    worker.submit(lambda: iter(["wanted"]), got.append)
    qtbot.waitUntil(lambda: not worker.busy)
    assert got == ["wanted"]


def test_a_held_lane_delivers_afterwards(qtbot, owner):
    worker, got = Worker(owner, pytest.fail), []
    gate = Gate(worker)
    with worker.held():
        worker.submit(lambda: iter([1]), got.append)
        gate.finish()
        lay_out()
        assert (got, worker.busy) == ([], True)
    qtbot.waitUntil(lambda: got == [1])
