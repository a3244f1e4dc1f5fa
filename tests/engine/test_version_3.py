"""The log of format version 3, which holds each design beside its answer."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import hivefront as hf
from hivefront.files import SavedRun, Workspace, read_workspace, write_workspace

DATA = Path(__file__).parent / "data"
BRACKET = DATA / "bracket.py"
SAMPLE_OPTIONS = {"batch": 2, "modelled": 40, "archive_size": 12}


def objectives(x):
    return x[0] + x[2], 1 - x[0] * x[1] + x[2]


def counted(calls, **options):
    def function(x):
        calls.extend(np.atleast_2d(x).tolist())
        return objectives(x.T)

    return hf.Problem(function, [0] * 3, [1] * 3, **options)


def assert_answers_belong_to_designs(result, problem):
    F, violation = problem.evaluate(result.X)
    assert np.array_equal(result.F, F) and np.array_equal(result.violation, violation)


@pytest.mark.parametrize(
    ("options", "cache"),
    [
        ({}, False),
        ({}, True),
        ({"vectorized": True}, False),
        ({"constraints": lambda x: x[0] - 0.8}, False),
        ({"repair": lambda x: x.round(2)}, False),
    ],
)
def test_the_log_ends_each_row_with_the_design_that_was_evaluated(options, cache):
    calls = []
    run = hf.Run(hf.Setup.of(counted(calls, **options), "nsga2", evaluations=60), cache=cache)
    run.advance()
    assert run.recording().evaluation_log[:, -3:].tolist() == calls == run.evaluated().X.tolist()


def test_a_replay_that_proposes_other_designs_mixes_and_loses_nothing(algorithm):
    """Another seed stands for an algorithm that has changed."""
    calls = []
    parameters = {"modelled": 0} if algorithm == "forager" else {}
    setup = hf.Setup.of(counted(calls), algorithm, evaluations=300, batch=3, parameters=parameters)
    first = hf.Run(setup)
    first.advance(240)
    paid = list(calls)
    second = hf.Run(replace(setup, seed=2), evaluation_log=first.recording().evaluation_log)
    second.advance()
    assert len(calls) == 300
    assert second.evaluated().X[:240].tolist() == paid
    assert_answers_belong_to_designs(second.evaluated(), setup.problem)
    assert_answers_belong_to_designs(second.result(), setup.problem)


def test_a_checkpoint_goes_on_though_its_replay_proposes_other_designs(tmp_path):
    path = tmp_path / "run.hive"
    calls = []
    problem = counted(calls)
    hf.minimize(problem, "dmcmoabc", evaluations=200, checkpoint=path)
    saved = read_workspace(path).current.recording
    changed = replace(saved, setup=replace(saved.setup, seed=2))
    write_workspace(path, Workspace(SavedRun("Run", changed, 0)))
    result = hf.minimize(problem, "dmcmoabc", seed=2, evaluations=230, checkpoint=path)
    assert read_workspace(path).current.recording.evaluation_log[:, -3:].tolist() == calls
    assert len(calls) == 230
    assert_answers_belong_to_designs(result, problem)


def test_a_log_of_answers_alone_is_still_taken():
    calls = []
    first = hf.Run(hf.Setup.of(counted(calls), "moabc", evaluations=80))
    first.advance()
    second = hf.Run(first.setup, evaluation_log=first.recording().evaluation_log[:, :3])
    second.advance()
    assert second.evaluated().X.tolist() == calls


@pytest.mark.parametrize("version", [2, 3])
def test_a_forager_checkpoint_gives_every_design_and_goes_on(version, tmp_path):
    path = shutil.copy(DATA / f"version-{version}-checkpoint.hive", tmp_path)
    before = read_workspace(path).current.recording
    assert before.has_designs == (version == 3)
    result = hf.minimize(BRACKET, evaluations=220, checkpoint=path, **SAMPLE_OPTIONS)
    after = read_workspace(path).current.recording
    assert after.has_designs and result.evaluations == 220
    assert np.array_equal(after.evaluation_log[:200, :4], before.evaluation_log[:, :4])
    X = after.evaluation_log[:, -3:]
    F, _ = hf.get_problem(BRACKET).evaluate(X)
    assert np.array_equal(after.evaluation_log[:, :2], F)


def test_a_logged_design_that_is_no_design_is_damage(tmp_path):
    saved = read_workspace(DATA / "version-3-checkpoint.hive").current
    log = saved.recording.evaluation_log.copy()
    log[5, -2] = np.inf
    damaged = replace(saved, recording=replace(saved.recording, evaluation_log=log))
    write_workspace(tmp_path / "w.hive", Workspace(damaged))
    with pytest.raises(hf.InputError, match="damaged"):
        read_workspace(tmp_path / "w.hive")
