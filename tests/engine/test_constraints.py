"""Guidance where values are undefined, tolerances, and which constraints bind or fail."""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import hivefront as hf
from hivefront.files import SavedRun, Workspace, read_workspace, write_workspace

pytestmark = pytest.mark.usefixtures("bearable_without_compiler")

DATA = Path(__file__).with_name("data")
BALL = """
[variables]
x = { min = 0, max = 1, count = 8 }
[define]
far = "sum((x - 0.8)^2)"
[minimize]
a = "x1 + 0*sqrt(0.03 - far)"
b = "x2"
[constraints]
near = "far <= 0.03"
also_undefined = "sqrt(0.03 - far) <= 1"
"""


def outside_ball(x):
    return ((x - 0.8) ** 2).sum(axis=-1) - 0.03


def ball(function, **options):
    return hf.Problem(function, [0] * 8, [1] * 8, **{"constraints": outside_ball, **options})


def infinite_outside(x):
    return (x[0], x[1]) if outside_ball(x) <= 0 else (math.inf, math.inf)


def raising_outside(x):
    return x[0] + 0 * math.sqrt(-outside_ball(x)), x[1]


def assert_inside_ball(result):
    assert result.feasible and np.isfinite(result.F).all()
    assert (outside_ball(result.X) <= 1e-15).all()
    assert np.array_equal(result.F, result.X[:, :2])


def test_a_finite_violation_guides_every_algorithm(algorithm, formulas):
    for problem in (ball(infinite_outside), formulas(BALL)):
        assert_inside_ball(hf.minimize(problem, algorithm, evaluations=3000))


@pytest.mark.parametrize(
    "problem",
    [
        ball(raising_outside),
        ball(lambda X: X[:, :2] + 0 * np.sqrt(-outside_ball(X))[:, None], vectorized=True),
        ball(lambda X: [raising_outside(x) for x in X], vectorized=True),
        ball(raising_outside, constraints=[outside_ball, lambda x: -math.sqrt(-outside_ball(x))]),
        ball(
            lambda x: (*infinite_outside(x), outside_ball(x)), outputs=["g"], constraints="g <= 0"
        ),
    ],
)
def test_it_guides_however_the_value_is_undefined(problem):
    assert_inside_ball(hf.minimize(problem, "moabc", evaluations=2000))


def test_an_undefined_design_is_never_a_solution_and_its_failed_constraint_is_named():
    problem = hf.Problem(lambda x: (math.nan, 0), [0], [1], constraints={"far": lambda x: 2 - x[0]})
    run = hf.Run(hf.Setup.of(problem, "moabc", evaluations=300))
    events = [event for _ in range(100) for event in run.step()]
    run.advance()
    assert len(run.result().F) == 0
    assert "The nearest design misses far by 1." in run.result().notes()[-1]
    assert np.isinf([*run.evaluated().violation, *run.snapshot().sources.violation]).all()
    assert problem.evaluate([0.5])[1] == np.inf
    verdicts = {hf.explain(event, problem).verdict for event in events}
    assert "Kept: it has no valid value either, but it violates the constraints less." in verdicts


def test_a_constraint_may_rely_on_the_work_of_a_function_that_was_undefined():
    stresses = {}

    def function(x):
        stresses[x[0]] = math.sqrt(x[0])
        return x[0], -x[0]

    problem = hf.Problem(function, [-1], [1], constraints=lambda x: stresses[x[0]] - 0.9)
    assert hf.minimize(problem, "moabc", evaluations=100).feasible


def with_constraints(formulas, *lines, bounds="[0.001, 0.02]"):
    named = "\n".join(f'c{i} = "{line}"' for i, line in enumerate(lines, 1))
    head = f'[variables]\nw = {bounds}\nh = {bounds}\n[minimize]\na = "w"\nb = "h"'
    return formulas(f"{head}\n[constraints]\n{named}")


@pytest.mark.parametrize("bounds", ["[0.001, 0.02]", "[0, 1]"])
@pytest.mark.parametrize(
    "equality",
    [
        "w*h == 5e-5",
        "0 == 5e-5 - w*h",
        "(w*h - 5e-5)/2 == 0",
        "1e-9*(w*h - 5e-5) == 0",
        "w*h/5e-5 == 1",
        "w^2*h == 5e-5*w",
        "abs(w*h - 5e-5)/(1 + w) == 0",
    ],
)
def test_the_tolerance_follows_the_size_of_the_terms(formulas, equality, bounds):
    problem = with_constraints(formulas, equality, bounds=bounds)
    errors = np.array([0, 5e-5, -5e-5, 0.005, -0.005])
    _, violation = problem.evaluate([[0.01, 0.005 * (1 + error)] for error in errors])
    assert (violation == 0).tolist() == [True, True, True, False, False]


def test_the_tolerance_is_never_looser_than_a_ten_thousandth_and_never_zero(formulas):
    large = with_constraints(formulas, "1e6*w == 1e6*h^2", bounds="[0, 2]")
    assert (large.evaluate([[1 + 5e-11, 1], [1 + 2e-10, 1]])[1] == 0).tolist() == [True, False]
    vanishing = with_constraints(formulas, "sin(w*h) == 0", bounds="[-1, 1]")
    assert (vanishing.evaluate([[1e-5, 1], [2e-4, 1]])[1] == 0).tolist() == [True, False]


def test_a_run_meets_a_small_equality_within_one_percent(formulas):
    result = hf.minimize(with_constraints(formulas, "w*h == 5e-5"), "moabc", evaluations=3000)
    assert result.feasible and np.allclose(result.X.prod(axis=1), 5e-5, rtol=0.002, atol=0)
    assert result.constraints["c1"].binding.all()


def test_released_runs_replay_with_their_old_tolerance_and_without_guidance(tmp_path):
    workspace = read_workspace(DATA / "version-2-constraints.hive")
    write_workspace(tmp_path / "again.hive", workspace)
    for opened in (workspace, read_workspace(tmp_path / "again.hive")):
        for saved in (opened.current, *opened.pinned):
            recording = saved.recording
            run = hf.Run(recording.setup, evaluation_log=recording.evaluation_log)
            run.advance()
            assert np.array_equal(run.result().X, recording.front.X)
            assert run.result().invalid == recording.front.invalid
    front = workspace.current.recording.front
    assert front.feasible and front.X.prod(axis=1).min() < 2.5e-5


def test_a_run_without_a_feasible_point_names_what_fails_in_its_own_terms(formulas):
    problem = with_constraints(formulas, "1e-6*w >= 3e-8", "h <= 1", "1000*h >= 25")
    (note,) = hf.minimize(problem, "moabc", evaluations=2000, start=[0.02, 0.02]).notes()
    assert note == (
        "No feasible point was found. The nearest design misses "
        "c1 by 1e-08 (2e-08 against 3e-08) and c3 by 5 (20 against 25)."
    )


def test_each_formula_binds_by_its_own_scale(formulas):
    problem = with_constraints(
        formulas,
        "1e-9*w <= 1e-11",
        "1e9*h - 1e7 <= 0",
        "400 + w <= 400.01",
        "0.005 <= h <= 0.01",
        "sin(100*(0.01 - w)) >= 0",
    )
    constraints = problem.constraints_at([[0.00999, 0.00501], [0.009, 0.00999], [0.012, 0.007]])
    assert {name: each.binding.tolist() for name, each in constraints.items()} == {
        "c1": [True, False, False],
        "c2": [False, True, False],
        "c3": [True, False, False],
        "c4": [True, True, False],
        "c5": [True, False, False],
    }
    assert constraints["c1"].slack == pytest.approx([1e-14, 1e-12, -2e-12], rel=1e-9, abs=0)
    assert constraints["c4"].value.tolist() == [0.00501, 0.00999, 0.007]
    assert constraints["c4"].limit[:2].tolist() == [0.005, 0.01]


def beam(calls):
    def function(x):
        calls.append("function")
        return x[0], x[1] + 1 - x[0], 1e9 * x[0]

    def thick(x):
        calls.append("thick")
        return 1e-9 * (0.2 - x[1])

    def clearances(x):
        return {"left": 0.1 - x[0], "roof": x[1] - 5}

    constraints = [thick, clearances, "stress <= 8e8"]
    return hf.Problem(function, [0, 0], [1, 1], outputs=["stress"], constraints=constraints)


def assert_beam_constraints(result, names=("thick", "left", "roof", "stress <= 8e8")):
    assert tuple(result.constraints) == names
    thick, left, roof, stress = result.constraints.values()
    x, y = result.X.T
    assert np.array_equal(thick.value, 1e-9 * (0.2 - y))
    assert np.array_equal(left.slack, x - 0.1)
    assert np.array_equal(stress.slack, 8e8 - 1e9 * x) and set(stress.limit) == {8e8}
    assert np.array_equal(stress.binding, x >= 0.792)
    assert thick.binding[y < 0.201].all() and not thick.binding[y > 0.203].any()
    assert thick.binding.any() and not roof.binding.any()


def test_python_constraints_are_kept_with_the_answers_and_cost_no_call(tmp_path):
    calls = []
    run = hf.Run(hf.Setup.of(beam(calls), "moabc", evaluations=1500, start=[0.799, 0.2001]))
    run.advance()
    assert_beam_constraints(run.result())
    write_workspace(tmp_path / "a.hive", Workspace(SavedRun("", run.recording(), 0)))
    saved = read_workspace(tmp_path / "a.hive").current.recording
    assert_beam_constraints(saved.front)
    again = hf.Run(saved.setup, evaluation_log=saved.evaluation_log)
    again.advance()
    assert_beam_constraints(again.result())
    assert calls == ["function", "thick"] * 1500


def test_they_are_kept_through_workers_a_cache_a_checkpoint_and_tell(tmp_path):
    options = {"start": [0.799, 0.2001], "batch": 4, "checkpoint": tmp_path / "a.hive"}
    with ThreadPoolExecutor(2) as workers:
        hf.minimize(beam([]), "moabc", evaluations=100, workers=workers, **options)
    assert_beam_constraints(hf.minimize(beam([]), "moabc", evaluations=300, cache=True, **options))
    run = hf.Run(hf.Setup.of(hf.Problem(None, [0], [1]), "moabc", evaluations=60, batch=3))
    while len(X := run.ask()):
        run.tell(np.hstack([X, -X]), {"low": 0.5 - X[:, 0]})
    assert np.array_equal(run.result().constraints["low"].slack, run.result().X[:, 0] - 0.5)


def test_constraints_may_return_very_many_values_or_a_changing_number():
    def mesh(x):
        return np.linspace(-1, 0, 5000) + x[0] - 0.5

    def only_if_broken(x):
        return [x[0] - 0.5] * int(8 * x[0] - 3)

    many = hf.minimize(
        hf.Problem(lambda x: (x[0], -x[0]), [0], [1], constraints=mesh), "moabc", evaluations=100
    )
    assert np.array_equal(many.constraints["mesh"].value, many.X[:, 0] - 0.5)
    changing = hf.Problem(lambda x: (x[0], -x[0]), [0], [1], constraints=only_if_broken)
    for batch in (1, 5):
        result = hf.minimize(changing, "moabc", evaluations=100, batch=batch, cache=batch > 1)
        assert result.feasible and result.X.max() <= 0.5
        assert not any((each.slack < 0).any() for each in result.constraints.values())
