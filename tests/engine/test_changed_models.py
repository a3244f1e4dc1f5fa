"""A model that changes between a checkpoint and its resumption."""

import functools
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.files import read_workspace
from hivefront.files.model_changes import changed_files
from hivefront.problems.import_scope import ImportScope

DATA = Path(__file__).parent / "data"
MODEL = """
import hivefront as hf
import physics

def f(x):
    from parts import late
    with open("calls", "a") as calls:
        calls.write(".")
    return physics.mass(x), late.LOAD / (x[0] + 0.1), 300 * (1 - x[0])

problem = hf.Problem(f, [0, 0], [1, 1], outputs=["stress"], constraints="stress <= 250")
"""
FILES = {
    "p.py": MODEL,
    "physics.py": "from materials import DENSITY\ndef mass(x): return DENSITY * (x[0] + x[1])",
    "materials.py": "DENSITY = 2",
    "parts/late.py": "LOAD = 1",
}
EDITS = {
    "the limits": ("p.py", "250", "100.0"),
    "p.py": ("p.py", "0.1", "0.25"),
    "physics.py": ("physics.py", "x[1]", "2 * x[1]"),
    "materials.py": ("materials.py", "2", "7.8"),
    "parts/late.py": ("parts/late.py", "1", "10"),
}


@pytest.fixture(autouse=True)
def model_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if ImportScope._active:  # or monkeypatch would put its folder back into sys.path for good
        ImportScope._active.leave()
    Path("parts").mkdir()
    for name, text in FILES.items():
        Path(name).write_text(text)


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


def solve(problem, evaluations, **options):
    return hf.minimize(problem, "nsga2", evaluations=evaluations, checkpoint="r.hive", **options)


def calls():
    return len(Path("calls").read_text())


@pytest.mark.parametrize("part", EDITS)
def test_a_change_is_refused_with_the_ways_on_and_the_checkpoint_stays(part, capsys):
    solve("p.py", 20)
    before = Path("r.hive").read_bytes()
    saved = read_workspace("r.hive").current.recording.setup.problem
    assert changed_files(saved) == []
    edit(*EDITS[part])
    assert changed_files(saved) == [EDITS[part][0]]
    with pytest.raises(hf.InputError, match=f'{part} changed.*"restart".*"keep"'):
        solve("p.py", 40)
    assert main(["run", "p.py", "-a", "nsga2", "-n", "40", "--checkpoint", "r.hive"]) == 1
    assert "--if-changed restart" in capsys.readouterr().err
    assert Path("r.hive").read_bytes() == before and calls() == 20


def test_comments_and_the_block_for_scripts_are_no_change():
    solve("p.py", 20)
    edit("physics.py", "def", '"""Mass."""\n# in kg\ndef')
    Path("p.py").write_text(MODEL + 'if __name__ == "__main__":\n    print(problem)')
    with pytest.warns(UserWarning, match="only in its comments"):
        assert not solve("p.py", 30).notes()
    assert calls() == 30


@pytest.mark.parametrize("limit", [100, 290])
def test_kept_answers_meet_the_new_limits(limit):
    solve("p.py", 40)
    edit("p.py", "250", f"{limit}.0")
    result = solve("p.py", 50, if_changed="keep")
    log = read_workspace("r.hive").current.recording.evaluation_log
    assert np.array_equal(log[:, 2] == 0, log[:, 3] <= limit) and calls() == 50
    assert result.feasible and result.outputs["stress"].max() <= limit and not result.notes()
    assert np.array_equal(solve("p.py", 50).X, result.X)


def test_answers_that_are_kept_from_other_code_stay_marked():
    solve("p.py", 20)
    edit(*EDITS["physics.py"])
    solve("p.py", 30, if_changed="keep")
    notes = solve("p.py", 40).notes()
    assert notes == ["The first 20 evaluations were kept from before physics.py changed."]
    assert calls() == 40


@pytest.mark.parametrize("change", [EDITS["materials.py"], ("p.py", "[1, 1]", "[0.5, 1]")])
def test_a_restart_evaluates_the_old_designs_anew_and_keeps_the_old_run(change):
    old = solve("p.py", 40)
    before = Path("r.hive").read_bytes()
    edit(*change)
    with pytest.warns(UserWarning, match="r.old.hive"):
        solve("p.py", 40, if_changed="restart")
    result = solve("p.py", 50, if_changed="restart")  # the same command now resumes
    assert calls() == 90 and Path("r.old.hive").read_bytes() == before
    problem = hf.get_problem("p.py")
    start = read_workspace("r.hive").current.recording.setup.start
    assert np.array_equal(start, problem.nearest_designs(old.X))
    assert np.array_equal(result.F, problem.evaluate(result.X)[0])


def test_a_workspace_does_not_go_on_with_a_changed_module():
    solve("p.py", 20)
    edit(*EDITS["physics.py"])
    saved = read_workspace("r.hive", lambda code: True).current.recording
    run = hf.Run(saved.setup.extended(30), recording=saved)
    with pytest.raises(hf.EvaluationError, match=r"physics\.py has changed"):
        run.advance()
    assert run.position.evaluations == 20


def test_a_module_from_another_folder_is_watched_and_loaded_anew(monkeypatch, tmp_path):
    Path("lib").mkdir()
    Path("materials.py").unlink()
    Path("lib/materials.py").write_text("DENSITY = 2")
    monkeypatch.syspath_prepend(tmp_path / "lib")
    try:
        solve("p.py", 20)
        edit("lib/materials.py", "2", "7.5")
        with pytest.raises(hf.InputError, match=r"lib/materials\.py changed"):
            solve("p.py", 30)
        assert hf.get_problem("p.py").evaluate([1, 1])[0][0, 0] == 15
    finally:
        del sys.modules["materials"]


def test_data_that_the_file_loads_is_part_of_the_model():
    edit(
        "physics.py", "from materials import DENSITY", "import numpy\nDENSITY = numpy.load('d.npy')"
    )
    np.save("d.npy", 2.0)
    solve("p.py", 20)
    solve("p.py", 25)
    np.save("d.npy", 3.0)
    with pytest.raises(hf.InputError, match="DENSITY changed"):
        solve("p.py", 30)
    saved = read_workspace("r.hive", lambda code: True).current.recording  # as the window does
    notes = hf.Run(saved.setup, recording=saved).result().notes()
    assert notes == ["The first 25 evaluations were kept from before DENSITY changed."]


def test_a_version_2_checkpoint_is_judged_by_new_limits():
    shutil.copy(DATA / "version-2-checkpoint.hive", "r.hive")
    Path("p.py").write_text((DATA / "bracket.py").read_text().replace("250", "20"))
    options = {"checkpoint": "r.hive", "modelled": 40, "archive_size": 12}
    with pytest.raises(hf.InputError, match="the limits changed"):
        hf.minimize("p.py", **options)
    result = hf.minimize("p.py", if_changed="keep", **options)
    assert result.evaluations == 200 and result.outputs["stress"].max() <= 20
    assert np.array_equal(result.F, hf.get_problem("p.py").evaluate(result.X)[0])


SCRIPT = """
import time
import numpy as np
E, PARAMS, TABLE, calls, count, began = 2.0, {"load": 1}, np.ones(3), [], 0, time.time()

class Beam:
    def __init__(self, length):
        self.length, self.used = length, 0
    def sag(self, x):
        self.used += 1
        return self.length / (x[0] + 0.1)

beam = Beam(4)

def mass(x):
    return E * x[0] + TABLE[1] * x[1]

def f(x, scale=1.0):
    global count
    count += 1
    calls.append(time.time() - began)
    return mass(x) * scale, PARAMS["load"] * beam.sag(x), 300 * (1 - x[0])

def room(x):
    return x[0] - 0.9

limits = ["stress <= 250", room]
"""


def scripted(text):
    script = {"__name__": "__main__"}
    exec(text, script)
    problem = hf.Problem(
        script["f"], [0, 0], [1, 1], outputs=["stress"], constraints=script["limits"]
    )
    return problem, script["calls"]


@pytest.mark.parametrize(
    ("old", "new", "part"),
    [
        ("2.0", "2.1", "E"),
        ('"load": 1', '"load": 2', "PARAMS"),
        ("np.ones", "np.zeros", "TABLE"),
        ("Beam(4)", "Beam(5)", "beam.length"),
        ("0.1", "0.2", "Beam.sag"),
        ("E * x[0]", "E / 2 * x[0]", "mass"),
        ("scale=1.0", "scale=2.0", "a default"),
        ("0.9", "0.5", "a constraint"),
        (", room]", "]", "the constraints"),
        ("250", "100", "the limits"),
    ],
)
def test_a_script_is_watched_through_the_names_that_its_function_uses(old, new, part):
    solve(scripted(SCRIPT)[0], 10)
    with pytest.raises(hf.InputError, match=f"resumed: {part}.* changed"):
        solve(scripted(SCRIPT.replace(old, new))[0], 20)


def test_counters_and_other_lines_of_a_script_are_no_change():
    problem, made = scripted(SCRIPT)
    for budget in (10, 10, 20):
        solve(problem, budget)
    again, more = scripted(f"\n\nbudget = 30\n{SCRIPT}")
    solve(again, 30)
    assert (len(made), len(more)) == (20, 10)


def test_a_bound_argument_is_part_of_the_model():
    def scaled(scale, x):
        return scale * x[0], 1 - x[0]

    solve(hf.Problem(functools.partial(scaled, 1), [0], [1]), 10)
    with pytest.raises(hf.InputError, match="an argument"):
        solve(hf.Problem(functools.partial(scaled, 2), [0], [1]), 20)


def test_kept_answers_meet_a_changed_constraint_function():
    solve(scripted(SCRIPT)[0], 40)
    problem, made = scripted(SCRIPT.replace("0.9", "0.5"))
    result = solve(problem, 40, if_changed="keep")
    assert result.feasible and result.X[:, 0].max() <= 0.5 and not made


def test_a_new_limit_calls_no_constraint_function_again():
    calls = []

    def room(x):
        calls.append(x)
        return x[0] - 0.9

    def limited(least):
        return hf.Problem(lambda x: (x[0], -x[0]), [0], [1], constraints=[f"f1 >= {least}", room])

    solve(limited(0.1), 40)
    result = solve(limited(0.5), 40, if_changed="keep")
    assert len(calls) == 40 and 0.5 <= result.X.min() < result.X.max() <= 0.9


def test_a_pymoo_problem_is_watched_through_its_attributes():
    from pymoo.problems import get_problem

    solve(get_problem("dtlz4", n_var=4, alpha=100), 8)
    solve(get_problem("dtlz4", n_var=4, alpha=100), 12)
    with pytest.raises(hf.InputError, match="alpha changed"):
        solve(get_problem("dtlz4", n_var=4, alpha=10), 16)


def test_changed_formulas_are_refused_or_restarted():
    text = '[variables]\nx = [0, 1]\n[minimize]\nf = "x"\ng = "1 - x"\n'
    text += '[constraints]\nc = "x <= 0.9"'
    Path("p.toml").write_text(text)
    solve("p.toml", 30)
    edit("p.toml", "0.9", "0.3")
    with pytest.raises(hf.InputError, match=r"formulas have changed.*restart"):
        solve("p.toml", 40)
    with pytest.warns(UserWarning, match="afresh"):
        assert solve("p.toml", 40, if_changed="restart").X.max() <= 0.3
