import csv
import os
import subprocess
import sys
import time

import numpy as np
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.indicators import igd
from hivefront.studies import (
    Contender,
    Job,
    Study,
    export_study,
    read_study,
    run_study,
    summary_table,
)

COMMAND = [sys.executable, "-c", "import hivefront.cli as c; raise SystemExit(c.main())"]


def fronts(results):
    return {job: [F.tolist() for F in outcome.fronts] for job, outcome in results.outcomes.items()}


def test_figures_are_those_of_plain_runs():
    study = Study(["ZDT1"], Contender("rmoabc").swept(divisions=[5, 9]), seeds=4, evaluations=3000)
    results, front = run_study(study), hf.get_problem("ZDT1").reference_front()
    runs = [
        hf.minimize("ZDT1", "rmoabc", seed=s, evaluations=3000, divisions=9) for s in range(1, 5)
    ]
    values = [igd(run.F, front) for run in runs]
    table = summary_table(results, "igd")
    expected = [
        min(values),
        max(values),
        np.median(values),
        np.mean(values),
        np.std(values, ddof=1),
    ]
    assert table.rows[1][:3] == ["ZDT1", "RMOABC divisions=9", 4]
    assert table.rows[1][3:8] == pytest.approx(expected)
    assert table.jobs[1, 3] == Job(0, 1, 1 + np.argmin(values))
    assert fronts(run_study(study, workers=1)) == fronts(results)


def test_published_figures_stand_only_beside_the_same_protocol():
    def published(contender):
        rows = summary_table(run_study(Study(["UF1"], [contender], seeds=1)), "igd").rows
        return {row[1]: row[6] for row in rows[1:]}

    record = {"MOEA/D (best published, Akbari 2012)": 0.00435}
    assert published(Contender("dmcmoabc", {"K": 3})) == record
    assert published(Contender("dmcmoabc", evaluations=1000)) == {}
    own = published(Contender("dmcmoabc"))["DMCMOABC (published, Xiang 2015)"]
    assert own == pytest.approx(0.005333, abs=1e-6)


def test_failed_and_crashed_runs_are_reported_and_the_rest_go_on(tmp_path):
    raising = hf.Problem(lambda x: [][0], [0], [1], name="Raises")
    crashing = hf.Problem(lambda x: os._exit(3), [0], [1], name="Crashes")
    results = run_study(Study([raising, crashing, "ZDT1"], ["moabc"], seeds=2, evaluations=200))
    assert results.complete and len(results.jobs(2, 0)) == 2
    assert ["IndexError" in each for each in results.failures()] == [True, True, False, False]
    assert "died" in results.failures()[-1]
    export_study(results, tmp_path)
    with (tmp_path / "runs.csv").open() as stream:
        assert [bool(row["error"]) for row in csv.DictReader(stream)] == [True] * 4 + [False] * 2


def test_cancelling_stops_even_a_function_that_never_returns():
    stuck, began = hf.Problem(lambda x: time.sleep(3600), [0], [1]), time.monotonic()
    study = Study([stuck, "ZDT1"], ["moabc"], seeds=2, evaluations=10**10)
    assert not run_study(study, cancelled=lambda: time.monotonic() > began + 0.5).outcomes


def test_a_killed_study_resumes_to_the_same_results(tmp_path):
    path = tmp_path / "s.toml"
    path.write_text('problems = ["UF1", "CF4"]\nalgorithms = ["moabc"]\nseeds = 15')
    stored = tmp_path / "s.results" / "runs"
    with subprocess.Popen([*COMMAND, "study", path, "--workers", "1"]) as process:
        while len(list(stored.glob("*.npz"))) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    early = {file: file.stat().st_mtime_ns for file in stored.glob("*.npz")}
    assert 3 <= len(early) < 30
    assert (
        main(["study", str(path)]) == main(["study", str(path), "-o", str(tmp_path / "whole")]) == 0
    )
    assert early == {file: file.stat().st_mtime_ns for file in early}
    for name in ("runs.csv", "tables.md", "tables.tex"):
        assert (stored.parent / name).read_bytes() == (tmp_path / "whole" / name).read_bytes()


def test_stored_runs_of_a_changed_problem_are_not_reused(tmp_path, can_path, formulas):
    texts = can_path.read_text(), can_path.read_text().replace("2*pi", "3*pi")
    one, other = (
        run_study(Study([formulas(t)], ["moabc"], seeds=1, evaluations=500), tmp_path)
        for t in texts
    )
    assert fronts(one) != fronts(other)


def test_users_text_stays_text_in_every_export(tmp_path):
    contender = Contender("moabc", label="=50% a_b & <i>|\\x")
    export_study(run_study(Study(["ZDT1"], [contender], seeds=1, evaluations=100)), tmp_path)
    assert r"=50\% a\_b \& \textless{}i\textgreater{}" in (tmp_path / "tables.tex").read_text()
    assert r"=50% a\_b \& \<i\>\|\\x" in (tmp_path / "tables.md").read_text()
    assert ",'=50%" in (tmp_path / "runs.csv").read_text()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('problems = ["own.py"]\nalgorithms = ["moabc"]', "consent"),
        ('problems = ["UF1"]\nalgorithms = ["moabc", "moabc"]', "Two settings"),
        ('problems = ["UF1"]\nalgorithms = [{ name = "moabc", w1 = [1, 99] }]', "w1 must be"),
        ('problems = ["UF1"]\nalgorithms = ["moabc"]\nseed = 3', "Did you mean 'seeds'"),
        ('problems = ["UF1", "UF2"]\nalgorithms = ["moabc"]\nseeds = 99999', "at most 100,000"),
        ('problems = [3]\nalgorithms = ["moabc"]', "must list names"),
    ],
)
def test_a_bad_study_file_says_why(tmp_path, text, message):
    (tmp_path / "own.py").write_text("raise SystemExit")
    (tmp_path / "s.toml").write_text(text)
    with pytest.raises(hf.InputError, match=message):
        read_study(tmp_path / "s.toml")


@pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
def test_dask_gives_the_same_results_though_a_worker_is_killed(tmp_path, can_path):
    distributed = pytest.importorskip("distributed")
    (tmp_path / "own.py").write_text(
        "import hivefront as hf\ndef f(x):\n    return x[0], 1 - x[0] * x[1]\n"
        "problem = hf.Problem(f, [0, 0], [1, 1])"
    )
    study = Study(["CF4", can_path, tmp_path / "own.py"], ["moabc"], seeds=8, evaluations=5000)
    with distributed.LocalCluster(
        0, host="127.0.0.1", dashboard_address="127.0.0.1:0", processes=True
    ) as cluster:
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
