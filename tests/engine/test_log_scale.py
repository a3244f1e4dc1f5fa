"""Variables on a log scale, and units."""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import moocore
import numpy as np
import pytest

import hivefront as hf
from hivefront.cli import main
from hivefront.files import SavedRun, Workspace, read_workspace, write_workspace
from hivefront.studies import Study, run_study

pytestmark = pytest.mark.usefixtures("bearable_without_compiler")

FILTER = Path(__file__).with_name("data") / "filter.toml"
E6 = [float(f"{m}e{e}") for e in range(-12, -6) for m in (1, 1.5, 2.2, 3.3, 4.7, 6.8)]
START = [[0.25, 4.7e-5, 12, 3.3e-9, 0.7], [1, 1e-9, 999_999, 1e-12, 100]]


def valley(x):
    return x[0], 1 - math.sqrt(x[0]) + 0.2 * (math.log10(x[1]) + 4) ** 2


def mixed(seen, **options):
    """A real, a real on a log scale, and on a log scale an integer, a list and a step."""

    def function(x):
        seen.append(tuple(x))
        cost, loss = valley(x)
        return cost + 1e6 * x[3], loss + math.log10(x[2] / 30) ** 2 + 0.01 / x[4]

    return hf.Problem(
        function,
        [0, 1e-9, 1, None, 0.1],
        [1, 1, 1e9, None, 100],
        integers=["x3"],
        values={"x4": E6},
        steps={"x5": 0.1},
        log=[1, 2, "x4", -1],
        **options,
    )


def test_every_algorithm_finds_a_valley_in_one_decade_of_nine(algorithm):
    problem = hf.Problem(valley, [0, 1e-9], [1, 1], log=["x2"])
    assert problem.log.tolist() == [False, True]
    result = hf.minimize(problem, algorithm, evaluations=5000)
    assert moocore.hypervolume(result.F, ref=[1.1, 1.1]) > 0.8
    assert not result.notes()


@pytest.mark.parametrize("repair", [None, lambda x: x * [1, 2 / 3, 1, 1, 1]])
def test_all_that_is_shown_is_exactly_what_was_evaluated(algorithm, repair):
    seen = []
    problem = mixed(seen, repair=repair)
    run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=260, start=START, batch=2))
    run.advance(220)
    while not run.finished:
        for move in (event for event in run.step() if isinstance(event, hf.Move)):
            for point in filter(None, (move.source, move.partner, move.guide, move.candidate)):
                assert tuple(point.x) == seen[point.found - 1]
    for shown in (run.result(), run.snapshot().sources, run.evaluated()):
        placed = shown.found > 0
        assert list(map(tuple, shown.X[placed])) == [seen[i - 1] for i in shown.found[placed]]
    X = np.array(seen)
    assert len(X) == 260 and np.array_equal(X, problem.nearest_designs(X))
    assert repair or X[:2].tolist() == START
    assert np.mean(X[:, 2] < 1e4) > 0.1 and len(set(X[:, 2])) > 10


def test_the_worked_numbers_of_a_move_give_its_real_value(algorithm):
    problem = hf.Problem(valley, [1e-3, 1e-9], [1, 1], log=True)
    run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=400))
    run.advance(300)
    checked = 0
    while not run.finished:
        (move,) = run.step()
        explanation = hf.explain(move, problem, digits=17)
        if explanation.formula and "bound" not in explanation.outcome:
            assert "log10" in explanation.action
            assert eval(explanation.filled) == pytest.approx(move.candidate.x[move.variable], 1e-12)
            checked += 1
    assert checked > 20


def test_random_designs_cover_each_decade_alike():
    seen = []
    hf.minimize(mixed(seen), "nsga2", evaluations=900, population=900)
    decades = np.floor(np.log10(seen)[:, 1:3]).astype(int) + np.array([9, 0])
    for column in decades.T:
        assert np.bincount(column)[:9].min() > 65
    assert 0.25 < np.mean(np.array(seen)[:, 4] < 1) < 0.4


def test_ask_and_tell_and_workers_get_real_values():
    problem = hf.Problem(valley, [0, 1e-9], [1, 1], log="x2")
    setup = hf.Setup.of(problem, "moabc", evaluations=60, batch=4)
    alone = hf.Run(setup)
    alone.advance()
    told = hf.Run(setup)
    while len(X := told.ask()):
        told.tell([valley(x) for x in X])
    with ThreadPoolExecutor(2) as workers:
        shared = hf.Run(setup, workers=workers, cache=True)
        shared.advance()
    for run in (told, shared):
        assert np.array_equal(run.evaluated().X, alone.evaluated().X)
        assert run.result().F.tolist() == [list(valley(x)) for x in run.result().X]


def test_a_linear_equality_holds_for_the_real_values_and_spares_the_small_ones(algorithm, formulas):
    problem = formulas("""
        [variables]
        share = { min = 1e-9, max = 1, log = true, count = 3 }
        [minimize]
        a = "share1"
        b = "1e-8/share1 + (log10(share2) + 6)^2"
        [constraints]
        whole = "sum(share) == 1"
    """)
    run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=2000))
    run.advance()
    X = run.evaluated().X
    assert np.abs(X.sum(axis=1) - 1).max() < 1e-12
    assert np.mean((X[:50] > 1e-8) & (X[:50] < 1e-2)) > 0.2
    result = run.result()
    assert np.array_equal(problem.evaluate(result.X)[0], result.F)


def test_formulas_declare_log_and_units(formulas):
    problem = formulas("""
        [variables]
        C = { min = 1e-12, max = 1e-7, log = true, unit = "F" }
        R = { values = [10, 1e3, 1e5], log = true, unit = "Ω", count = 2 }
        V = [0.5, 5]
        [define]
        tau = "R1*C"
        [minimize]
        power = { formula = "C*V^2*1e4", unit = "W" }
        time = { formula = "9.2*tau" }
        [outputs]
        tau = { formula = "tau", unit = "s" }
    """)
    assert problem.log.tolist() == [True, True, True, False]
    assert problem.units == {"C": "F", "R1": "Ω", "R2": "Ω", "power": "W", "tau": "s"}
    assert problem.evaluate([1e-9, 10, 10, 2])[0][0] == pytest.approx([4e-5, 9.2e-8])


@pytest.mark.parametrize(
    ("variable", "objective", "cause"),
    [
        ("{ min = 0, max = 1, log = true }", '"x"', "Line 2.*must be above 0, not 0"),
        ("{ values = [-1, 1], log = true }", '"x"', "must be above 0, not -1"),
        ('{ choices = ["a", "b"], log = true }', '"1"', "is a choice"),
        ('{ min = 1, max = 9, log = "false" }', '"x"', "log must be true or false"),
        ("{ min = 1, max = 9, unit = 5 }", '"x"', "unit of x must be text"),
        ("[1, 9]", '{ unit = "W" }', "Line 4.*must be a formula"),
        ("[1, 9]", '{ formula = "x", units = "W" }', "Unknown option .units"),
        ("[1, 9]", '{ formula = "x + y", unit = "W" }', "Line 4.*In a: Unknown name"),
    ],
)
def test_a_bad_log_or_unit_is_refused_with_its_cause(formulas, variable, objective, cause):
    with pytest.raises(hf.InputError, match=cause):
        formulas(f'[variables]\nx = {variable}\n[minimize]\na = {objective}\nb = "1"')


def test_bounds_that_span_decades_get_advice(capsys, tmp_path):
    problem = hf.Problem(valley, [0, 1e-6], [1, 1])
    (note,) = hf.minimize(problem, "moabc", evaluations=50).notes()
    assert "x2 spans 6 decades" in note and 'log=["x2"]' in note
    main(
        [
            "run",
            str(FILTER),
            "-a",
            "moabc",
            "--evaluations",
            "2000",
            "-o",
            str(tmp_path / "front.csv"),
        ]
    )
    assert "R and C span decades" in "".join(capsys.readouterr())
    for narrow in (
        hf.Problem(valley, [0, 0.1], [1e6, 10]),
        hf.Problem(valley, [0, None], [1, None], values={1: E6}),
    ):
        assert not hf.minimize(narrow, "moabc", evaluations=50).notes()


def test_log_and_units_of_a_python_problem_survive_a_workspace(tmp_path):
    run = hf.Run(hf.Setup.of(mixed([], units={"x4": "F", "f1": "W"}), "moabc", evaluations=100))
    run.advance()
    write_workspace(tmp_path / "a.hive", Workspace(SavedRun("", run.recording(), 0)))
    saved = read_workspace(tmp_path / "a.hive").current.recording
    assert saved.setup.problem.log.tolist() == [False, True, True, True, True]
    assert saved.setup.problem.units == {"x4": "F", "f1": "W"}
    again = hf.Run(saved.setup, evaluation_log=saved.evaluation_log)
    again.advance()
    assert np.array_equal(again.result().X, run.result().X)


def test_a_pymoo_algorithm_in_a_study_searches_on_the_log_scale_too(formulas):
    from pymoo.algorithms.moo.nsga2 import NSGA2

    problem = formulas("""
        [variables]
        x = [0, 1]
        y = { min = 1e-9, max = 1, log = true }
        [minimize]
        a = "x"
        b = "1 - sqrt(x) + 0.2*(log10(y) + 4)^2"
    """)
    study = Study([problem], [NSGA2(pop_size=20)], seeds=1, evaluations=400)
    (outcome,) = run_study(study, workers=1).outcomes.values()
    assert outcome.error is None
    assert moocore.hypervolume(outcome.fronts[-1], ref=[1.1, 1.1]) > 0.75


def test_text_pasted_with_its_code_fence_is_refused_with_that_cause(formulas):
    with pytest.raises(hf.InputError, match="Line 1: Remove the lines of backticks"):
        formulas(f"```toml\n{FILTER.read_text()}```")
