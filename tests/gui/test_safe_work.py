"""The window with a simulator that misbehaves, a model that changes, and files that others save."""

import threading
from pathlib import Path

import numpy as np
import psutil
import pytest

import hivefront as hf
from hivefront.files import read_workspace
from hivefront_gui.live.player import Player
from hivefront_gui.model.calls import CallSettings
from hivefront_gui.model.recipe import Recipe

MODEL = """
import subprocess, sys
from pathlib import Path
import hivefront as hf
import physics

def f(x):
    with Path(__file__).with_name("calls").open("a") as calls:
        print(x[0], file=calls)
    if x[0] == 0.95:
        words = [sys.executable, "-S", "-c", "import time; time.sleep(600)"]
        with subprocess.Popen(words) as solver:
            Path(__file__).with_name(f"{solver.pid}.pid").touch()
    return physics.SCALE * x[0], 1 - x[0] * x[1]

problem = hf.Problem(f, [0, 0], [1, 1], name="Rod")
"""
START = [[0.2, 0.5], [0.95, 0.5], [0.4, 0.1]]
FORMULAS = '[variables]\nx = [0, 1]\n[minimize]\nf = "x"\ng = "1 - x"'


@pytest.fixture
def model(tmp_path):
    (tmp_path / "physics.py").write_text("SCALE = 1")
    (tmp_path / "rod.py").write_text(MODEL)
    return tmp_path / "rod.py"


def load(user, problem, evaluations, start=None):
    changes = {"evaluations": evaluations}
    user.explore.load(
        Recipe(problem, hf.get_algorithm("nsga2"), changes=changes, start=start).setup()
    )
    user.settle()


def running_solvers(folder):
    def runs(pid):
        try:
            return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    return [path for path in Path(folder).glob("*.pid") if runs(int(path.stem))]


def test_a_stall_is_named_and_a_timeout_gets_past_it(newcomer, model, tmp_path, monkeypatch):
    user = newcomer
    monkeypatch.setattr("hivefront.runs.stalls._LEAST_STALL", 0.0)
    monkeypatch.setattr("hivefront_gui.live.player._SLICE", 60)  # so no frame has the first answer
    monkeypatch.setattr("hivefront.runs.stalls._TIMES_THE_LONGEST", 0)
    load(user, hf.get_problem(model), 2, START[:2])
    user.engine.finish()
    narration = user.explore.stage.narration
    user.wait(
        lambda: running_solvers(tmp_path) and "Evaluation 2 has not" in narration.caption.text
    )
    assert "x1 = 0.95" in narration.caption.text
    user.wait(lambda: "waiting for a call" in narration.counter.text)
    user.enter("timeout", "soon")
    assert "seconds above 0" in user.explore.form.fields["timeout"].error.text()
    user.enter("timeout", "0.2")
    user.wait(lambda: user.engine.frame and user.engine.frame.snapshot.finished)
    assert user.settle().front.failures == {2: "it passed the timeout of 0.2 s"}
    assert (tmp_path / "calls").read_text().split().count("0.2") == 1
    user.wait(lambda: not running_solvers(tmp_path))


@pytest.mark.parametrize("workers", ["1", "2"])
def test_quitting_leaves_no_solver_running(newcomer, model, tmp_path, workers):
    user = newcomer
    load(user, hf.get_problem(model), 3, START)
    user.enter("workers", workers)
    user.engine.finish()
    user.wait(lambda: running_solvers(tmp_path))
    user.answers[:] = ["Discard"]
    assert user.window.close()
    user.wait(lambda: not running_solvers(tmp_path))


def test_failures_can_be_skipped_and_answers_cached_and_both_are_saved(newcomer, tmp_path):
    user = newcomer
    calls = []

    def function(x):
        calls.append(x[0])
        return (x[0], -x[0]) if x[0] != 2 else {}["mesh"]

    load(user, hf.Problem(function, [0], [3], integers=["x1"]), 30, [[1], [2]])
    user.finish()
    user.wait(lambda: user.messages)
    assert "KeyError: 'mesh'" in user.messages[0] and "tick Skip failures" in user.messages[0]
    for name in ("skip_failures", "cache"):
        user.explore.form.call_fields.boxes[name].click()
        user.settle()
    assert user.finish().finished
    assert sorted(x for x in calls if x != 2) == [0, 1, 3]
    user.menu("Export Every Evaluation as CSV", tmp_path / "all.csv")
    user.wait((tmp_path / "all.csv").exists)
    assert (tmp_path / "all.csv").read_text().splitlines()[2].endswith("raised KeyError: 'mesh'")
    user.menu("Save Workspace", tmp_path / "w.hive")
    user.explore.form.calls = CallSettings()
    user.menu("Open", tmp_path / "w.hive")
    assert user.explore.form.calls == CallSettings(skip_failures=True, cache=True)


def test_a_changed_model_is_named_and_offered(newcomer, model, tmp_path):
    user = newcomer
    path = tmp_path / "w.hive"
    old = hf.minimize(model, "nsga2", evaluations=20, checkpoint=path)
    (tmp_path / "physics.py").write_text("SCALE = 10")
    user.answers[:] = ["Run the code", "Show the saved run"]
    user.menu("Open", path)
    assert "physics.py has changed" in user.messages[-1]
    assert np.array_equal(user.settle().front.F, old.F)

    model.write_text(MODEL.replace("1 - x[0]", "2 - x[0]"))
    user.answers[:] = ["Run the code", "Use the new model", "Run the code"]
    user.menu("Open", path)
    assert user.messages[-2].startswith("rod.py, physics.py have changed")
    user.settle()
    now = user.finish()
    x1, x2 = now.front.X.T
    assert np.array_equal(now.front.F.T, [10 * x1, 2 - x1 * x2])
    assert np.array_equal(now.setup.start[0], old.X[0]) and now.setup.algorithm.name == "nsga2"
    user.menu("Save Workspace")
    assert np.array_equal(read_workspace(path).pinned[0].recording.front.F, old.F)

    formulas = tmp_path / "p.toml"
    formulas.write_text(FORMULAS)
    hf.minimize(formulas, "nsga2", evaluations=20, checkpoint=tmp_path / "f.hive")
    formulas.write_text(FORMULAS.replace("1 - x", "5 - x"))
    user.answers[:] = ["Use the new model"]
    user.menu("Open", tmp_path / "f.hive")
    assert np.allclose(user.settle().front.F.sum(axis=1), 5)


def test_saving_asks_before_it_replaces_other_work(newcomer, tmp_path):
    user = newcomer
    path = tmp_path / "a.hive"
    load(user, hf.get_problem("ZDT1"), 20)
    user.finish()
    user.menu("Save Workspace", path)
    user.menu("Save Workspace")
    assert not user.messages

    load(user, hf.get_problem("Tanaka"), 20)
    before = path.read_bytes()
    user.menu("Save Workspace")  # and the question is answered with Esc
    assert "another problem, ZDT1" in user.messages[-1] and path.read_bytes() == before
    user.answers[:] = ["Keep both"]
    user.menu("Save Workspace")
    saved = read_workspace(path)
    names = [run.recording.setup.problem.name for run in (saved.current, *saved.pinned)]
    assert names == ["Tanaka", "ZDT1"]

    first = user.window
    user.launch()
    user.menu("Open", path)
    user.settle()
    user.finish()
    user.menu("Save Workspace")
    theirs = path.read_bytes()
    assert not first.documents.save() and "Another window" in user.messages[-1]
    user.answers[:] = ["Save as…"]
    user.expect_file(tmp_path / "b.hive")
    assert first.documents.save() and path.read_bytes() == theirs
    assert not read_workspace(tmp_path / "b.hive").current.recording.finished


def test_an_error_in_making_a_frame_is_reported_and_the_run_goes_on(newcomer, monkeypatch):
    user = newcomer
    load(user, hf.get_problem("ZDT1"), 20)
    broken = threading.Event()
    frame = Player.frame

    def breaking(player, *arguments):
        if broken.is_set():
            raise MemoryError("no room")
        return frame(player, *arguments)

    monkeypatch.setattr(Player, "frame", breaking)
    broken.set()
    user.engine.play()
    user.wait(lambda: user.messages)
    assert "MemoryError: no room" in user.messages[0] and not user.engine.playing
    broken.clear()
    assert user.finish().finished
