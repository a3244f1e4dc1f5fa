import json
from pathlib import Path

import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem as pymoo_problem

import hivefront as hf
from hivefront.indicators import hypervolume, igd

# Computed with pygmo 2.20 (UF, CF) and pymoo 0.6.2 (ZDT, DTLZ).
VALUES = json.loads((Path(__file__).parent / "data" / "problem-values.json").read_text())


def random_points(problem, count=200):
    X = np.random.default_rng(1).uniform(problem.lower, problem.upper, (count, problem.n_var))
    return np.where(problem.integer, X.round(), X)


@pytest.mark.parametrize("name", VALUES)
def test_values_match_the_peers(name):
    known = VALUES[name]
    problem = hf.get_problem(name, n_var=len(known["lower"]))
    F, violation = problem.evaluate(known["X"])
    assert (problem.lower.tolist(), problem.upper.tolist()) == (known["lower"], known["upper"])
    np.testing.assert_allclose(F, known["F"], rtol=0, atol=1e-9)
    np.testing.assert_allclose(violation, known.get("violation", 0), rtol=0, atol=1e-9)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [("Binh-Korn", "bnh"), ("Welded beam", "welded_beam"), ("Two-bar truss", "truss2d")],
)
def test_classics_and_examples_match_pymoo(ours, theirs):
    problem = hf.get_problem(ours)
    X = random_points(problem)
    F, G = pymoo_problem(theirs).evaluate(X)
    np.testing.assert_allclose(problem.evaluate(X)[0], F, rtol=1e-9)
    assert ((problem.evaluate(X)[1] == 0) == (G <= 0).all(axis=1)).all()


@pytest.mark.parametrize("name", ["dtlz1", "dtlz2", "dtlz7"])
@pytest.mark.parametrize("n_obj", [2, 6])
def test_dtlz_takes_any_number_of_objectives(name, n_obj):
    problem = hf.get_problem(name, n_obj=n_obj)
    X = random_points(problem)
    expected = pymoo_problem(name, n_var=problem.n_var, n_obj=n_obj).evaluate(X)
    np.testing.assert_allclose(problem.evaluate(X)[0], expected, rtol=1e-9)


@pytest.mark.parametrize("name", ["Fonseca-Fleming", "Poloni", "Binh-Korn", "Tanaka"])
def test_classic_fronts_agree_with_brute_force(name):
    problem = hf.get_problem(name)
    F, violation = problem.evaluate(random_points(problem, 400_000))
    best = moocore.filter_dominated(F[violation == 0])
    front = problem.reference_front()
    span = np.ptp(front, axis=0)
    assert igd(best / span, front / span) < 0.01
    assert moocore.epsilon_additive(front / span, best / span) < 0.005


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("UF11",), "Did you mean 'UF1"),
        (("UF1", 2), "from 3 to 1,000 variables"),
        (("Tanaka", None, 3), "has 2 objectives"),
        (("missing.toml",), "Cannot read missing.toml"),
    ],
)
def test_a_problem_that_cannot_be_made_says_why(arguments, message):
    with pytest.raises(hf.InputError, match=message):
        hf.get_problem(*arguments)


def test_a_pymoo_problem_gets_the_hypervolume_of_pymoos_own_nsga2():
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.optimize import minimize

    beam = pymoo_problem("welded_beam")
    theirs = minimize(beam, NSGA2(), ("n_eval", 50_000), seed=1).F
    ours = hf.minimize(beam, "forager", evaluations=50_000)
    corner = 1.1 * theirs.max(axis=0)
    assert ours.feasible
    assert hypervolume(ours.F, corner) > 0.98 * hypervolume(theirs, corner)


def test_a_python_file_gives_its_problem_or_the_line_at_fault(tmp_path):
    path = tmp_path / "own.py"
    path.write_text(
        "import hivefront as hf\nbowl = hf.Problem(lambda x: (x[0], -x[0]), [0], [1])\n"
    )
    assert hf.get_problem(path).evaluate([[0.25]])[0].tolist() == [[0.25, -0.25]]
    path.write_text("x = 1\ny = missing\n")
    with pytest.raises(hf.InputError, match=r"own\.py: Line 2: NameError"):
        hf.get_problem(path)


def test_python_source_needs_consent(tmp_path):
    source = {"kind": "python", "text": f"open({str(tmp_path / 'ran')!r}, 'w')", "path": "p.py"}
    with pytest.raises(hf.InputError, match="consent"):
        hf.problem_from_source(source)
    assert not (tmp_path / "ran").exists()


def test_a_function_that_raises_keeps_the_front_and_can_go_on(algorithm):
    broken = True

    def function(x):
        if broken and run.position.evaluations == 150:
            raise RuntimeError("no licence")
        return x[0], 1 - x[0] + x[1]

    problem = hf.Problem(function, [0, 0], [1, 1])
    run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=400))
    run._stepper.compile()  # only machine code lets the function read the run's position
    with pytest.raises(hf.EvaluationError, match=r"RuntimeError: no licence \(at x1 = "):
        run.advance()
    assert run.position.evaluations == 150
    assert len(run.result().F) > 0
    broken = False
    run.advance()
    assert np.array_equal(run.result().X, hf.minimize(problem, algorithm, evaluations=400).X)


def has_pareto_set(name):
    return hf.get_problem(name).reference_set() is not None


@pytest.mark.parametrize("name", list(filter(has_pareto_set, hf.problem_names())))
def test_the_pareto_set_gives_the_true_front(name):
    problem = hf.get_problem(name)
    X = problem.reference_set()
    front = problem.reference_front()
    F, violation = problem.evaluate(X)
    span = np.ptp(front, axis=0)
    assert ((problem.lower <= X) & (problem.upper >= X)).all()
    assert not violation.any()
    assert igd(front / span, F / span) < 0.015
    assert igd(F / span, front / span) < 0.03


@pytest.mark.parametrize("name", ["Where to live", "where-to-live-lake", "Where to live, noise"])
def test_the_best_places_to_live_agree_with_brute_force_and_are_off_the_bounds(name):
    problem = hf.get_problem(name)
    F, violation = problem.evaluate(random_points(problem, 200_000))
    best = moocore.filter_dominated(F[violation == 0])
    front = problem.reference_front()
    span = np.ptp(front, axis=0)
    assert igd(best / span, front / span) < 0.01
    assert moocore.epsilon_additive(front / span, best / span) < 0.01
    assert (problem.reference_set() > problem.lower + 0.5).all()
    assert (problem.reference_set() < problem.upper - 0.5).all()
    assert problem.units["rent"] == "€ a month"


def test_a_unit_needs_a_name_that_the_problem_has():
    with pytest.raises(hf.InputError, match="units lists 'mas', which is none of: x1, mass, f"):
        hf.Problem(None, [0], [1], ["mass", "f"], units={"mas": "kg"})
