"""The background worker."""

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
    worker = Worker(owner, pytest.fail, timeout=60)
    delivered = []
    started = threading.Event()
    release = threading.Event()
    worker.submit(blocked("first", started, release), delivered.append)
    assert started.wait(5)
    for name in ("second", "third"):
        worker.submit(lambda name=name: iter([name]), delivered.append)
    release.set()
    qtbot.waitUntil(lambda: not worker.busy)
    assert delivered == ["first", "third"]


def test_a_slow_job_gives_way_to_a_newer_one_and_to_closing(qtbot, owner):
    worker = Worker(owner, pytest.fail, timeout=0.01)
    delivered = []
    started = threading.Event()
    never = threading.Event()
    worker.submit(blocked("slow", started, never), delivered.append)
    assert started.wait(5)
    worker.submit(lambda: iter(["quick"]), delivered.append)
    qtbot.waitUntil(lambda: not worker.busy)
    worker.submit(blocked("slow", started, never), delivered.append)
    assert worker.close(5)
    assert delivered == ["quick"]


def test_a_background_worker_waits_for_the_one_ahead(qtbot, owner):
    ahead = Worker(owner, pytest.fail)
    delivered = []
    started = threading.Event()
    release = threading.Event()
    behind = Worker(owner, pytest.fail, gives_way_to=ahead)
    ahead.submit(blocked("frame", started, release), delivered.append)
    start = time.perf_counter() - behind.clock()
    behind.submit(lambda: iter([current_monitor()(0) or "reference"]), delivered.append)
    qtbot.waitUntil(lambda: time.perf_counter() - behind.clock() > start + 0.01)  # its clock stands while it waits
    release.set()
    qtbot.waitUntil(lambda: not behind.busy)
    assert delivered == ["frame", "reference"]


def test_a_failure_is_reported_and_the_worker_goes_on(qtbot, owner):
    delivered = []
    worker = Worker(owner, lambda error: delivered.append(type(error)))
    for job in (lambda: iter([1 / 0]), lambda: iter([1])):
        worker.submit(job, delivered.append)
        qtbot.waitUntil(lambda: not worker.busy)
    assert delivered == [ZeroDivisionError, 1]


def test_a_job_that_has_just_finished_can_still_be_cancelled(qtbot, owner):
    worker = Worker(owner, pytest.fail)
    delivered = []
    gate = Gate(worker)
    worker.submit(lambda: iter(["unwanted"]), delivered.append)
    gate.finish()
    worker.cancel()
    gate.lift()
    worker.submit(lambda: iter(["wanted"]), delivered.append)
    qtbot.waitUntil(lambda: not worker.busy)
    assert delivered == ["wanted"]


def test_a_held_worker_delivers_afterwards(qtbot, owner):
    worker = Worker(owner, pytest.fail)
    delivered = []
    gate = Gate(worker)
    with worker.held():
        worker.submit(lambda: iter([1]), delivered.append)
        gate.finish()
        lay_out()
        assert delivered == []
        assert worker.busy
    qtbot.waitUntil(lambda: delivered == [1])


def test_one_thread_serves_job_after_job_and_ends_on_closing(qtbot, owner):
    worker = Worker(owner, pytest.fail)
    threads = []
    for _ in range(2):
        worker.submit(lambda: iter([threading.current_thread()]), threads.append)
        qtbot.waitUntil(lambda: not worker.busy and worker.silent_seconds == 0)
    assert threads[0] is threads[1]
    assert worker.close(seconds=0)
    assert not threads[0].is_alive()
