import os
import subprocess
import sys
import time

import numpy as np
import pytest
from tests.engine.test_studies import fronts

import hivefront as hf
from hivefront.studies import Study, run_study

distributed = pytest.importorskip("distributed")
psutil = pytest.importorskip("psutil")
LOCAL = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "processes": True}
pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")


def test_dask_gives_the_same_results_though_a_worker_is_killed(tmp_path, can_path):
    (tmp_path / "own.py").write_text(
        "import hivefront as hf\ndef f(x):\n    return x[0], 1 - x[0] * x[1]\n"
        "problem = hf.Problem(f, [0, 0], [1, 1])"
    )
    study = Study(["CF4", can_path, tmp_path / "own.py"], ["moabc"], seeds=8, evaluations=5000)
    with distributed.LocalCluster(n_workers=0, **LOCAL) as cluster:
        options = "--no-nanny --no-dashboard --nthreads 1 --host 127.0.0.1"
        command = [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address]
        workers = [subprocess.Popen([*command, *options.split()]) for _ in range(2)]
        try:
            cluster.wait_for_workers(2, timeout=120)
            results = run_study(
                study,
                scheduler=cluster.scheduler_address,
                progress=lambda so_far: len(so_far.outcomes) == 4 and workers[0].kill(),
            )
            assert workers[0].wait(10) != 0
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
    assert results.complete and not results.failures()
    assert fronts(results) == fronts(run_study(study))


def test_an_empty_cluster_is_named():
    said = []
    with distributed.LocalCluster(n_workers=0, **LOCAL) as cluster:
        run_study(
            Study(["ZDT1"], ["moabc"], seeds=1),
            scheduler=cluster.scheduler_address,
            progress=lambda results: said.append(results.status()),
            cancelled=lambda: len(said) > 1,
        )
        assert said[-1] == f"0 of 1 runs. Waiting for a worker to join {cluster.scheduler_address}."


def test_a_crash_spares_its_neighbour_and_a_stopped_run_stops(tmp_path):
    crashing = hf.Problem(lambda x: os._exit(3), [0], [1], name="Crashes")
    healthy = hf.Problem(lambda x: time.sleep(0.01) or x, [0, 0], [1, 1], name="Healthy")
    stuck = hf.Problem(lambda x: (tmp_path / str(os.getpid())).touch() or time.sleep(600), [0], [1])
    with distributed.LocalCluster(n_workers=1, threads_per_worker=2, **LOCAL) as cluster:
        where = {"scheduler": cluster.scheduler_address}
        results = run_study(
            Study([healthy, crashing], ["moabc"], seeds=2, evaluations=150), **where
        )
        assert len(results.jobs(0, 0)) == len(results.failures()) == 2
        study = Study([stuck], ["moabc"], seeds=1)
        run_study(study, cancelled=lambda: any(tmp_path.iterdir()), **where)
        (mark,) = tmp_path.iterdir()
        deadline = time.monotonic() + 30
        while psutil.pid_exists(int(mark.name)):
            assert time.monotonic() < deadline
            time.sleep(0.05)


def test_a_run_on_a_local_cluster_equals_a_plain_one():
    problem = hf.Problem(lambda x: (x[0], 1 - x[0] * x[1]), [0, 0], [1, 1])
    with distributed.Client(n_workers=1, threads_per_worker=3, **LOCAL) as client:
        there = hf.minimize(problem, evaluations=60, workers=client.get_executor())
    assert there.batch == 3
    assert np.array_equal(there.X, hf.minimize(problem, evaluations=60, batch=3).X)
