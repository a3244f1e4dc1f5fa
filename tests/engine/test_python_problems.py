"""A Python problem behaves as under `python file.py`, and its answers are read as meant."""

import collections
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.files import command_for, write_text
from hivefront.studies import Study, run_study

OWN_MODEL = """
import hivefront as hf
import model

def f(x):
    import parts.late
    return model.LEVEL, parts.late.LEVEL

problem = hf.Problem(f, [0], [1])
"""
OWN_POOL = """
import functools, multiprocessing
import hivefront as hf

@functools.lru_cache
def level():
    return 3.0

def part(value):
    return value

def f(x):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.map(part, [level(), 4.0])

problem = hf.Problem(f, [0], [1])
"""
STARMAP = """
import multiprocessing.pool
from pymoo.core.problem import ElementwiseProblem
from pymoo.parallelization.starmap import StarmapParallelization

class Two(ElementwiseProblem):
    def _evaluate(self, x, out):
        out["F"] = [3.0, 4.0]

pool = multiprocessing.pool.ThreadPool(2)
__import__("atexit").register(pool.terminate)
problem = Two(n_var=1, n_obj=2, xl=0, xu=1, elementwise_runner=StarmapParallelization(pool.starmap))
"""
LINE = """import hivefront as hf, os
def f(x):
    {}
    return x[0], -x[0]
problem = hf.Problem(f, [0], [1])"""


@pytest.fixture(autouse=True)
def in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def hivefront(*words, **environment):
    code = "import sys; from hivefront.cli import main; sys.exit(main())"
    return subprocess.run(
        [sys.executable, "-c", code, *words], env=os.environ | environment, capture_output=True
    )


def test_two_files_each_get_their_own_modules(tmp_path):
    for level in (1, 2):
        (tmp_path / f"v{level}" / "parts").mkdir(parents=True)
        for name in ("model.py", "parts/late.py"):
            Path(f"v{level}", name).write_text(f"LEVEL = {level}")
        Path(f"v{level}/p.py").write_text(OWN_MODEL)
    problems = [hf.get_problem(f"v{level}/p.py") for level in (1, 2)]
    for level in (1, 2, 1):
        assert hf.minimize(problems[level - 1], evaluations=3).F.tolist() == [[level] * 2]
    assert hf.minimize(problems[1], evaluations=3, workers=2).F.tolist() == [[2, 2]]
    for _ in ("run", "from the store"):
        results = run_study(Study(problems, ["moabc"], seeds=2, evaluations=3), "store", workers=1)
        assert all(
            o.fronts[-1].tolist() == [[job.problem + 1] * 2] for job, o in results.outcomes.items()
        )
    Path("v1/model.py").write_text("LEVEL = 700")
    assert hf.minimize("v1/p.py", evaluations=3).F.tolist() == [[700, 1]]


@pytest.mark.parametrize("text", [OWN_POOL, STARMAP], ids=["pool", "starmap"])
def test_caches_and_pools_work_in_a_run_a_worker_and_a_study(text):
    Path("p.py").write_text(text)
    assert hivefront("run", "p.py", "-n", "1").stdout.endswith(b",3,4\n")
    assert hf.minimize("p.py", evaluations=1, workers=2).F.tolist() == [[3, 4]]
    (outcome,) = run_study(Study(["p.py"], ["moabc"], seeds=1, evaluations=1)).outcomes.values()
    assert outcome.fronts[-1].tolist() == [[3, 4]]


def test_a_missing_file_names_the_working_folder_and_the_cure(tmp_path):
    Path("p.py").write_text(LINE.format("open('data.csv')"))
    with pytest.raises(hf.EvaluationError, match=f"{tmp_path.name}.*__file__"):
        hf.minimize("p.py")


def test_prints_stay_out_of_the_table():
    Path("p.py").write_text("print('hello')\n" + LINE.format("print(1); os.write(1, b'two')"))
    done = hivefront("run", "p.py", "-n", "5")
    assert done.stdout.startswith(b"x1,f1,f2\n") and b"two" not in done.stdout
    assert b"hello" in done.stderr and done.stderr.count(b"two") == 5


def test_the_output_lands_where_it_was_meant(tmp_path):
    Path("elsewhere").mkdir()
    Path("p.py").write_text(LINE.format(f"os.chdir({str(tmp_path / 'elsewhere')!r})"))
    assert main(["run", "p.py", "-n", "5", "-o", "f.csv", "--checkpoint", "r.hive"]) == 0
    assert (tmp_path / "f.csv").exists() and not list((tmp_path / "elsewhere").iterdir())


@pytest.mark.parametrize(
    ("name", "cause"), [("old.csv", "read-only"), ("no/f.csv", "not exist"), (".", "folder")]
)
def test_an_output_that_cannot_be_written_is_refused_before_the_run(name, cause, capsys):
    Path("p.py").write_text(LINE.format("open('ran', 'w').close()"))
    Path("old.csv").write_text("kept")
    Path("old.csv").chmod(0o444)
    assert main(["run", "p.py", "-o", name]) == 1 and cause in capsys.readouterr().err
    assert not Path("ran").exists() and Path("old.csv").read_text() == "kept"


def test_a_target_that_is_held_open_keeps_the_result_beside_it(monkeypatch):
    def held(self, target):
        raise PermissionError(13, "Access is denied")

    Path("f.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", held)
    with pytest.raises(hf.HivefrontError, match=r"written as f \(2\).csv"):
        write_text("f.csv", "new")
    assert [each.read_text() for each in sorted(Path().iterdir())] == ["new", "old"]


def test_a_code_page_without_greek():
    assert b"epsilon" in hivefront("list", PYTHONIOENCODING="cp1252").stdout
    Path("p.toml").write_text('[variables]\nx = [0, 1]\n[minimize]\n"σ" = "x"\ng = "-x"', "utf-8")
    table = hivefront("run", "p.toml", "-n", "5", PYTHONIOENCODING="cp1252").stdout
    assert table.decode().startswith("x,σ,g")


def test_a_copied_command_is_quoted_for_windows(monkeypatch):
    setup = hf.Setup.of("ZDT1", parameters={"employed_rule": "x^2", "epsilon": (1, 2)})
    with monkeypatch.context() as patch:
        patch.setattr(sys, "platform", "win32")
        command = command_for(setup)
    assert '--set "epsilon=1,2" --set "employed_rule=x^2" --output front.csv' in command


def test_a_file_in_a_declared_encoding_that_parses_its_own_arguments():
    text = "# coding: cp1251\nimport argparse; argparse.ArgumentParser().parse_args()\n"
    Path("p.py").write_bytes((text + LINE.format("") + "\nproblem.name = 'Балка'").encode("cp1251"))
    assert hf.get_problem("p.py").name == "Балка"


@pytest.mark.parametrize(
    "answer",
    [
        pd.Series({"b": 7, "a": 0.5}),
        {"b": 7, "a": 0.5},
        collections.namedtuple("Answer", "b a")(7, 0.5),
        pd.DataFrame({"b": [7], "a": [0.5]}),
        pd.Series([0.5, 7]),
        [np.array([0.5]), np.int32(7)],
        np.array([[0.5], [7]], np.float32),
        (np.complex128(0.5), 7),
    ],
    ids=lambda answer: type(answer).__name__,
)
def test_answers_in_any_container(answer):
    problem = hf.Problem(lambda x: answer, [0], [1], ["a", "b"])
    assert hf.minimize(problem, evaluations=2).F.tolist() == [[0.5, 7]]


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (([1, 2], [3]), "parts with 2 and 1 values.*constraints="),
        (([1, 2], [3, 4]), "parts with 2 and 2 values"),
        ([1, [2, 3]], "parts with 1 and 2 values"),
        ({"a": 1, "c": 2}, "values named a, c, instead of a, b"),
        ({1.0, 2.0}, "a set"),
        (None, "None"),
        ((True, False), "True or False"),
        (("x", "y"), r"\('x', 'y'\), instead of numbers"),
    ],
    ids=range(8),
)
def test_a_misshapen_answer_is_described(answer, message):
    with pytest.raises(hf.EvaluationError, match=f"returned {message}"):
        hf.minimize(hf.Problem(lambda x: answer, [0], [1], ["a", "b"]))


@pytest.mark.parametrize(
    ("declared", "kind"),
    [
        ({"vtype": bool}, "b"),
        ({"vtype": np.bool_}, "b"),
        ({"vtype": np.int32}, "i"),
        ({"type_var": int}, "i"),
        ({"vtype": float}, "f"),
        ({}, "f"),
    ],
)
def test_pymoo_problems_get_the_type_that_they_declare(declared, kind):
    from pymoo.core.problem import ElementwiseProblem

    class Typed(ElementwiseProblem):
        def _evaluate(self, x, out):
            assert x.dtype.kind == kind
            out["F"] = [x.sum(), -x.sum()]

    result = hf.minimize(Typed(n_var=3, n_obj=2, xl=0, xu=1, **declared), evaluations=200)
    assert (len(result.F) == 4) == (kind != "f")
