"""Clusters that are set up wrongly, or fail. All run on loopback."""

import sys

import pytest
from distributed import LocalCluster

import barnes_viewer as bv
from barnes_viewer.analysis.task import Task
from barnes_viewer.cli import cluster

pytestmark = pytest.mark.filterwarnings("ignore")
JOB = Task(bv.Stations([0, 1], [0, 1], [1, 2]), bv.Barnes(1)), bv.Grid(0, 0, 0.5, 3, 3)


def local_cluster(processes):
    return LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=processes,
        protocol="tcp://",
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0", "dashboard": False},
    )


def test_a_worker_of_another_version_or_with_no_package_is_refused_whenever_it_comes():
    def pretend_to_be_older():
        sys.modules["barnes_viewer.model.version"].VERSION = "0.9"

    def lose_the_package():
        for name in [name for name in sys.modules if name.startswith("barnes_viewer")]:
            sys.modules[name] = None

    with (
        local_cluster(processes=True) as workers,
        workers.get_client() as client,
        cluster.cluster_runner(workers.scheduler_address) as runner,
    ):
        assert [field.values.shape for field in runner([JOB])] == [(3, 3)]
        client.run(pretend_to_be_older)
        with pytest.raises(bv.InputError, match=f"has version 0.9.*install version {bv.__version__}"):
            list(runner([JOB]))
        client.run(lose_the_package)
        with pytest.raises(bv.InputError, match="cannot import Barnes Viewer"):
            list(runner([JOB]))


def test_the_loss_of_the_last_worker_is_told_and_ends_the_wait(capsys, monkeypatch):
    with local_cluster(processes=False) as workers, cluster.cluster_runner(workers.scheduler_address) as runner:
        monkeypatch.setattr(cluster, "_WORKER_SECONDS", 0.5)

        def jobs():
            workers.sync(workers.workers[0].close)
            yield JOB

        with pytest.raises(bv.InputError, match="has no worker"):
            list(runner(jobs()))
    assert "waiting" in capsys.readouterr().err


def test_the_loss_of_the_scheduler_is_told(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 2)
    with local_cluster(processes=False) as workers, cluster.cluster_runner(workers.scheduler_address) as runner:

        def jobs():
            workers.close()
            yield JOB

        with pytest.raises(bv.InputError, match="cluster failed"):
            list(runner(jobs()))
