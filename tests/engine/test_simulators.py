"""Simulators that hang, raise, die or share files, and workers that must solve one problem."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.files import read_workspace
from hivefront.runs import child_process
from hivefront.studies import Study, run_study

BOUNDS = ([0, 0], [1, 1])
START = [[0.2, 0.5], [0.95, 0.5], [0.4, 0.1]]  # only the second has x[0] > 0.9

FITTED = """
import numpy as np
import hivefront as hf

level = np.random.default_rng().random(2)

def f(x):
    return level[0] + x[0], level[1] - x[0]

problem = hf.Problem(f, [0], [1])
"""
HANGING = """
import os, subprocess, sys
from pathlib import Path
import hivefront as hf

def f(x):
    if x[0] > 0.9:
        words = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]
        solvers = [subprocess.Popen(words, start_new_session=each) for each in (False, True)]
        Path("pids.part").write_text(" ".join(str(each.pid) for each in solvers))
        os.replace("pids.part", "pids")
        solvers[0].wait()
    return x[0], 1 - x[0] * x[1]

problem = hf.Problem(f, [0, 0], [1, 1])
"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def objectives(x):
    return x[0], 1 - x[0] * x[1]


def solve(problem, **options):
    return hf.minimize(problem, "nsga2", **options)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def solvers_have_ended():
    def ended(pid):
        try:
            return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(ended(int(pid)) for pid in Path("pids").read_text().split())


@pytest.fixture
def clock_that_waits_for_the_solver(monkeypatch):
    """A timeout passes once the solver has started, and never for a call on a busy machine."""

    class Clock:
        def monotonic(self):
            hung = Path("pids").exists() and not solvers_have_ended()
            return 1000.0 if hung else 0.0

    monkeypatch.setattr("hivefront.runs.process_pool.time", Clock())


@pytest.mark.parametrize("imported", [False, True], ids=["in the file", "in a module"])
def test_an_unseeded_model_is_the_same_in_workers(imported):
    Path("fitted.py").write_text(FITTED)
    Path("p.py").write_text("from fitted import problem")
    problem = hf.get_problem("p.py" if imported else "fitted.py")
    result = solve(problem, evaluations=12, workers=2)
    assert np.array_equal(result.F, problem.evaluate(result.X)[0]) and not result.notes()


def test_an_unseeded_model_that_a_script_imports_is_the_same_in_a_study(monkeypatch, tmp_path):
    Path("fitted_for_a_study.py").write_text(FITTED)
    monkeypatch.syspath_prepend(tmp_path)
    model = __import__("fitted_for_a_study")
    try:
        results = run_study(Study([model.problem], ["moabc"], seeds=2, evaluations=4), workers=1)
    finally:
        del sys.modules["fitted_for_a_study"]
    for outcome in results.outcomes.values():
        assert np.allclose(outcome.fronts[-1].sum(axis=1), model.level.sum())


def test_each_worker_keeps_the_scratch_folder_that_it_makes_at_import():
    Path("p.py").write_text(
        "import os, tempfile, hivefront as hf\n"
        "PID, FOLDER = os.getpid(), tempfile.mkdtemp(dir='.')\n"
        "open(os.path.join(FOLDER, str(PID)), 'w').close()\n"
        "def f(x):\n"
        "    return x[0], float(os.listdir(FOLDER) == [str(os.getpid())] and PID == os.getpid())\n"
        "problem = hf.Problem(f, [0], [1], maximize=[1])"
    )
    run = hf.Run(hf.Setup.of("p.py", "nsga2", evaluations=4, batch=2), workers=2)
    run.advance()
    run.close()
    assert run.evaluated().F[:, 1].all()


def test_an_unseeded_model_that_cannot_be_copied_gets_a_note():
    locked = FITTED.replace(
        "def f(x):", "lock = __import__('threading').Lock()\ndef f(x):\n    lock"
    )
    Path("p.py").write_text(locked)
    assert "workers disagree" in solve("p.py", evaluations=12, workers=2).notes()[0]
    (outcome,) = run_study(Study(["p.py"], ["moabc"], seeds=1, evaluations=4)).outcomes.values()
    assert "workers disagree" in outcome.error


@pytest.mark.parametrize("shared_columns", [[0, 1], [1]])
@pytest.mark.parametrize("last_writer", [0, 1])
def test_calls_that_share_a_deck_get_a_note(shared_columns, last_writer, caplog):
    """In the first batch only, one call overwrites the other's deck."""
    deck = np.array(START[last_writer])
    seen = []

    def function(x):
        in_first_batch = x.tolist() in START[:2] and x.tolist() not in seen
        seen.append(x.tolist())
        answer = np.array(objectives(x))
        if in_first_batch:
            answer[shared_columns] = np.array(objectives(deck))[shared_columns]
        return answer

    with ThreadPoolExecutor(2) as threads:
        problem = hf.Problem(function, *BOUNDS)
        result = solve(problem, evaluations=20, workers=threads, start=START, checkpoint="r.hive")
    assert len(seen) == 22 and "workers disagree" in result.notes()[0] in caplog.text
    assert read_workspace("r.hive").current.recording.front.notes() == result.notes()


@pytest.mark.parametrize(("check", "calls"), [(True, 22), (False, 20)])
def test_the_check_costs_two_calls_and_changes_nothing(check, calls):
    seen = []
    problem = hf.Problem(lambda x: seen.append(x) or objectives(x), *BOUNDS)
    with ThreadPoolExecutor(2) as threads:
        result = solve(problem, evaluations=20, workers=threads, check_workers=check)
    assert len(seen) == calls and result.evaluations == 20 and not result.notes()
    assert np.array_equal(result.X, solve(problem, evaluations=20, batch=2).X)


def test_noise_is_not_blamed_on_workers():
    noise = np.random.default_rng(0)
    problem = hf.Problem(lambda x: objectives(x) + noise.normal(0, 0.1, 2), *BOUNDS)
    with ThreadPoolExecutor(2) as threads:
        (note,) = solve(problem, evaluations=4, batch=4, workers=threads).notes()
    assert "noisy" in note


def test_the_script_stays_in_place_while_a_process_starts(monkeypatch):
    script = sys.modules["__main__"]
    kind = type("Mesh", (), {"__module__": "__main__"})
    monkeypatch.setattr(script, "Mesh", kind, raising=False)
    with child_process._script_hidden():
        assert sys.modules["__main__"] is script
        assert type(pickle.loads(pickle.dumps(kind()))) is kind


@pytest.mark.usefixtures("clock_that_waits_for_the_solver")
@pytest.mark.parametrize("workers", [[], ["--workers", "2", "--batch", "1"]])
def test_a_call_that_passes_its_timeout_fails_and_its_solvers_end(workers, capsys):
    Path("p.py").write_text(HANGING)
    Path("start.csv").write_text("x1,x2\n" + "\n".join(f"{a},{b}" for a, b in START))
    words = "run p.py -a nsga2 -n 3 --start start.csv --timeout 5 --log all.csv -o f.csv"
    assert main([*words.split(), *workers]) == 0
    rows = Path("all.csv").read_text().splitlines()
    reasons = [row.split(",")[-1] for row in rows]
    assert reasons == ["failure", "", "it passed the timeout of 5 s", ""]
    assert "1 of 3 evaluations failed" in capsys.readouterr().err
    wait_until(solvers_have_ended)


def test_a_timeout_works_within_the_users_executor():
    problem = hf.Problem(lambda x: time.sleep(600), *BOUNDS)
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, mp_context=context) as executor:
        result = solve(problem, evaluations=1, workers=executor, timeout=0.05)
    assert result.failures == {1: "it passed the timeout of 0.05 s"}


@pytest.mark.parametrize("timeout", [0, -1, "soon", float("nan"), True])
def test_a_timeout_is_a_positive_number(timeout):
    with pytest.raises(hf.InputError, match="seconds above 0"):
        hf.minimize("ZDT1", timeout=timeout)


@pytest.mark.skipif(os.name != "posix", reason="It sends a POSIX signal.")
def test_a_terminated_command_leaves_no_solver():
    Path("p.py").write_text(HANGING.replace("x[0] > 0.9", "True"))
    code = "import sys; from hivefront.cli import main; sys.exit(main())"
    with subprocess.Popen([sys.executable, "-c", code, "run", "p.py", "-a", "nsga2"]) as process:
        wait_until(Path("pids").exists)
        process.terminate()
    assert process.returncode == 128 + signal.SIGTERM
    wait_until(solvers_have_ended)


@pytest.mark.parametrize("threads", [0, 2])
def test_a_stall_is_named_with_its_design_and_the_way_on(threads, monkeypatch, caplog):
    monkeypatch.setattr("hivefront.runs.progress._STALL_POLL_SECONDS", 0.01)
    monkeypatch.setattr("hivefront.runs.stalls._LEAST_STALL", 0.05)

    def function(x):
        if x[0] > 0.9:
            wait_until(lambda: "Evaluation 2 has not returned" in caplog.text)
        return objectives(x)

    with ThreadPoolExecutor(2) as executor:
        workers = executor if threads else None
        solve(hf.Problem(function, *BOUNDS), evaluations=3, start=START, workers=workers)
    assert "(at x1 = 0.95, x2 = 0.5). If it is stuck, timeout=60" in caplog.text


def test_a_run_that_has_crashed_says_how_to_survive_that(caplog):
    problem = hf.Problem(objectives, *BOUNDS)
    for budget in (2, 3):
        solve(problem, evaluations=budget, checkpoint="r.hive")
    assert not caplog.text
    Path(".r.hive.lock").touch()  # as a crash leaves it
    solve(problem, evaluations=4, checkpoint="r.hive")
    assert "ended abruptly" in caplog.text and "timeout=" in caplog.text


def meshed(x):
    if np.any(x.T[0] > 0.9):
        raise RuntimeError("no mesh")
    return objectives(x.T)


def test_an_error_says_how_to_go_on_and_the_log_keeps_its_reason(capsys):
    problem = hf.Problem(meshed, *BOUNDS)
    options = {"evaluations": 3, "start": START, "checkpoint": "r.hive"}
    with pytest.raises(hf.EvaluationError, match=r"no mesh.*add skip_failures=True"):
        solve(problem, **options)
    assert "no mesh" in solve(problem, skip_failures=True, **options).notes()[0]
    saved = read_workspace("r.hive").current.recording
    replay = hf.Run(saved.setup, recording=saved)
    replay.advance()
    reasons = replay.evaluated().to_pandas().failure.tolist()
    assert reasons == ["", "it raised RuntimeError: no mesh", ""]

    Path("p.py").write_text("import hivefront as hf\np = hf.Problem(lambda x: {}[0], [0], [1])")
    assert main(["run", "p.py", "-a", "nsga2"]) == 1
    assert "add --skip-failures." in capsys.readouterr().err


@pytest.mark.parametrize("threads", [0, 2])
@pytest.mark.parametrize(
    "problem",
    [
        hf.Problem(meshed, *BOUNDS, vectorized=True),
        hf.Problem(objectives, *BOUNDS, constraints=lambda x: -meshed(x)[0]),
        hf.Problem(objectives, *BOUNDS, repair=lambda x: meshed(x) and x),
    ],
    ids=["vectorised", "constraint", "repair"],
)
def test_only_the_design_that_raises_is_skipped(problem, threads):
    setup = hf.Setup.of(problem, "nsga2", evaluations=30, batch=6, start=START)
    with ThreadPoolExecutor(2) as executor:
        run = hf.Run(setup, workers=executor if threads else None, skip_failures=True)
        run.advance()
    every = run.evaluated()
    assert set(every.failures) == set(every.found[every.X[:, 0] > 0.9]) > {2}
    assert every.lost == len(every.failures)


def test_a_saved_run_without_its_code_is_not_skipped_to_its_end():
    solve(hf.Problem(objectives, *BOUNDS), evaluations=3, checkpoint="r.hive")
    saved = read_workspace("r.hive").current.recording
    run = hf.Run(saved.setup.extended(9), recording=saved, skip_failures=True)
    with pytest.raises(hf.EvaluationError, match="cannot go past"):
        run.advance()
