import json
import shlex

import numpy as np
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.files import command_for, python_for
from hivefront.indicators import igd


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_run_gives_the_librarys_front_bit_for_bit(algorithm):
    assert (
        main(f"run uf1 --algorithm {algorithm} --seed 7 --evaluations 3000 -o f.csv".split()) == 0
    )
    result = hf.minimize("UF1", algorithm, seed=7, evaluations=3000)
    assert np.array_equal(np.loadtxt("f.csv", delimiter=",", skiprows=1), np.c_[result.X, result.F])


def test_the_cans_rows_evaluate_to_what_was_exported(can_path):
    assert main(["run", str(can_path), "--output", "f.csv"]) == 0
    table = np.loadtxt("f.csv", delimiter=",", skiprows=1)
    assert len(table) == 100
    assert np.array_equal(
        np.column_stack(hf.get_problem(can_path).evaluate(table[:, :3])), table[:, 3:]
    )


def test_copied_commands_repeat_a_run_with_its_edits():
    setup = hf.Setup.of(
        hf.get_problem("DTLZ2", 9, 4),
        "moabc",
        seed=3,
        evaluations=2000,
        parameters={"w2": 0.3, "epsilon": (0.1, 0.2, 0.1, 0.3)},
        edits={500: {"limit": 4, "scout": "if_better"}},
    )
    (run := hf.Run(setup)).advance()
    assert main(shlex.split(command_for(setup))[1:]) == 0
    exec(python_for(setup), names := {})
    assert np.array_equal(np.loadtxt("front.csv", delimiter=",", skiprows=1)[:, :9], run.result().X)
    assert np.array_equal(names["result"].X, run.result().X)


def test_score(capsys):
    F = hf.minimize("ZDT1", evaluations=20_000).F
    np.savetxt("f.txt", F)
    assert main(["score", "f.txt", "--problem", "zdt1", "--json"]) == 0
    scores = json.loads(capsys.readouterr().out)
    assert scores["igd"] == igd(F, hf.get_problem("ZDT1").reference_front())
    assert {"gd", "hv", "spacing", "epsilon", "spread", "hv_point"} <= scores.keys()


def test_list_names_everything(capsys):
    assert main(["list"]) == 0
    listing = capsys.readouterr().out
    assert all(name in listing for name in (*hf.problem_names(), *hf.algorithm_names()))


def test_reproduce_prints_ours_beside_theirs(capsys):
    assert main(["reproduce", "akbari2012", "--runs", "2", "--problems", "UF1"]) == 0
    assert "0.00618" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("run UF99", "Unknown problem"),
        ("run UF1 -a moabx", "Did you mean 'moabc'"),
        ("run UF1 --set w1", "NAME=VALUE"),
        ("run UF1 -o nowhere/f.csv", "folder does not exist"),
        ("score nothing.csv", "Cannot read"),
        ("study nothing.toml", "Cannot read"),
        ("reproduce huo2017 --sweep K", "Only xiang2015"),
        ("reproduce huo2017 --runs 0", "seeds must be"),
    ],
)
def test_an_error_is_one_line(capsys, command, cause):
    assert main(command.split()) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert cause in line
