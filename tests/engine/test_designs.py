"""Catalogue sizes, choices, equalities, starting designs, outputs and costly functions."""

import itertools
import time
import warnings
import xml.etree.ElementTree as ET

import brute
import moocore
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize

import hivefront as hf
from hivefront.cli import main
from hivefront.files import (
    SavedRun,
    Workspace,
    front_rows,
    read_designs,
    read_workspace,
    write_front,
    write_workspace,
)

pytestmark = pytest.mark.usefixtures("bearable_without_compiler")

CATALOGUE = """
[variables]
t = { values = [8, 2, 3, 5] }
w = { min = 0.1, max = 0.5, step = 0.1 }
metal = {choices = {steel = {rho=7.85, E=210}, oak = {rho=0.7, E=11}, alu = {rho=2.7, E=70}}}
[minimize]
mass = "metal.rho * t * w"
sag = "1000 / (metal.E * t^2 * w) + 0.3*metal.oak"
[outputs]
area = "t * w"
[constraints]
slim = "area <= 3"
"""
METALS = {"steel": (7.85, 210), "oak": (0.7, 11), "alu": (2.7, 70)}
WIDTHS = 0.1, 0.2, 0.3, 0.4, 0.5


def beam(t, w, metal):
    rho, E = METALS[metal]
    return rho * t * w, 1000 / (E * (t * t) * w) + 0.3 * (metal == "oak")


def in_python(seen=None, **options):
    def function(x):
        ([] if seen is None else seen).append(tuple(x))
        return *beam(x[0], x[1], list(METALS)[int(x[2])]), x[0] * x[1]

    return hf.Problem(
        function,
        [None, 0.1, None],
        [None, 0.5, None],
        ["mass", "sag"],
        variables=["t", "w", "metal"],
        values={"t": [2, 3, 5, 8]},
        steps={"w": 0.1},
        choices={"metal": METALS},
        outputs=["area"],
        constraints=lambda x: x[0] * x[1] - 3,
        **options,
    )


def brute_front():
    designs = [d for d in itertools.product((2, 3, 5, 8), WIDTHS, METALS) if d[0] * d[1] <= 3]
    best = moocore.is_nondominated([beam(*each) for each in designs])
    return set(itertools.compress(designs, best))


@pytest.mark.parametrize("typed", [True, False])
def test_a_catalogues_front_equals_brute_force(algorithm, formulas, typed):
    options = {
        "moabc": {"epsilon": 1e-6, "offer": "candidates", "limit": 5},
        "rmoabc": {"limit": 2},
    }
    problem = formulas(CATALOGUE) if typed else in_python()
    result = hf.minimize(problem, algorithm, evaluations=1500, **options.get(algorithm, {}))
    header, *rows = front_rows(result)
    assert header == ["t", "w", "metal", "mass", "sag", "area", "violation"]
    assert {tuple(row[:3]) for row in rows} == brute_front()
    assert all(row[3:6] == [*beam(*row[:3]), row[0] * row[1]] for row in rows)


def test_a_choice_is_no_line_and_a_listed_value_always_moves(formulas):
    problem = formulas(CATALOGUE.replace("alu =", "tin = { rho = 7, E = 50 }, alu ="))
    others = []
    for _, move, _ in brute.watch(problem, "moabc", 900, limit=5):
        if getattr(move, "variable", None) is not None:
            old = move.source.x[move.variable]
            new = move.candidate.x[move.variable]
            assert old != new and new in problem.values[move.variable]
            if move.variable == 2:
                others.append(brute.evenly(int(new - (new > old)), 3))
                assert "has no order" in hf.explain(move, problem).action
    assert brute.follow(others)


def test_a_listed_value_is_rounded_by_lot(formulas):
    text = '[variables]\nx = { values = [0, 10, 20, 60] }\n[minimize]\nf = "0"\ng = "0"'
    run = hf.Run(
        hf.Setup.of(
            formulas(text),
            "moabc",
            evaluations=900,
            start=[[0]] * 10,
            parameters={"employed_rule": "30", "onlooker_rule": "30", "limit": 999},
        )
    )
    run.advance()
    tried = run.evaluated().X[10:, 0]
    assert {*tried} == {20, 60} and brute.happens(tried == 60, 0.25)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("metal.rho *", "metal *", "metal is a choice"),
        ("rho=0.7, ", "", "oak of metal needs a number for rho"),
        ("[8, 2, 3, 5]", '["a"]', "Names are choices"),
        ("step = 0.1", "step = 0", "positive number"),
        ("step = 0.1", "step = 1e-9", "100,000 steps"),
        ("values = [8, 2, 3, 5]", "permutation = 5", "random keys"),
        ("values = [", "min = 1, values = [", "takes no min"),
    ],
)
def test_a_bad_declaration_is_named(formulas, old, new, message):
    with pytest.raises(hf.InputError, match=f"Line .*{message}"):
        formulas(CATALOGUE.replace(old, new))


def test_pymoos_mixed_variables():
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.core.variable import Binary, Choice, Integer, Real

    class Mixed(ElementwiseProblem):
        def _evaluate(self, x, out):
            assert [*map(type, x.values())] == [str, int, bool, float]
            out["F"] = [x["n"] + x["r"] + (x["metal"] != "oak"), -x["n"] - x["b"]]

    kinds = {
        "metal": Choice(options=[*METALS]),
        "n": Integer(bounds=(1, 3)),
        "b": Binary(),
        "r": Real(bounds=(0, 1)),
    }
    table = hf.minimize(Mixed(vars=kinds, n_obj=2), evaluations=1000).to_pandas()
    assert table[["metal", "n", "b"]].values.tolist() == [["oak", n, 1] for n in (1, 2, 3)]


def with_equalities(formulas, variables, *equalities):
    lines = "".join(f'c{i} = "{each}"\n' for i, each in enumerate(equalities))
    return formulas(
        f'[variables]\n{variables}\n[minimize]\nf = "x1^2"\n'
        f'g = "sum((x - 1)^2)"\n[constraints]\n{lines}'
    )


def test_several_equalities_hold_in_every_evaluation(algorithm, formulas):
    rules = "sum(x) == 2", "x1 - 2*x2 == (x3 + 1)/4", "2*sum(x) == 4", "y/1000 + x4 == 1 + n"
    variables = (
        "x = {min = -1, max = 1, count = 5}\ny = [0, 3000]\nn = {min = 0, max = 3, integer = true}"
    )
    problem = with_equalities(formulas, variables, *rules)
    (run := hf.Run(hf.Setup.of(problem, algorithm, evaluations=250))).advance()
    X = run.evaluated().X
    x1, x2, x3, x4, x5, y, n = X.T
    residuals = x1 + x2 + x3 + x4 + x5 - 2, x1 - 2 * x2 - (x3 + 1) / 4, y / 1000 + x4 - 1 - n
    assert np.abs(residuals).max() < 1e-12 and np.array_equal(X, problem.nearest_designs(X))


def test_the_repair_is_the_shortest_move(formulas):
    problem = with_equalities(
        formulas, "x = {min = 0, max = 1, count = 6}", "sum(x) == 1.5", "x1 + 3*x2 - x6 == 0.2"
    )
    start = np.random.default_rng(0).random((10, 6)).round(1)
    run = hf.Run(hf.Setup.of(problem, "moabc", start=start))
    rules = {"type": "eq", "fun": lambda x: [sum(x) - 1.5, x[0] + 3 * x[1] - x[5] - 0.2]}
    for wish, move in zip(start, run.step(hf.Milestone.PHASE), strict=True):
        best = minimize(
            lambda x, w=wish: sum((x - w) ** 2),
            wish,
            bounds=[(0, 1)] * 6,
            constraints=rules,
            tol=1e-13,
        )
        assert move.candidate.x == pytest.approx(best.x, abs=1e-5)
        assert move.repaired and "repair" in hf.explain(move, problem).action


def test_equalities_of_steps_and_ones_that_cannot_hold(formulas):
    steps = with_equalities(
        formulas, "x = {min = 0, max = 1, step = 0.05, count = 6}", "sum(x) == 1"
    )
    (run := hf.Run(hf.Setup.of(steps, evaluations=200))).advance()
    assert not run.evaluated().violation.any()
    for rule in ("sum(x) == 9", "x1 * x2 == 9"):
        result = hf.minimize(
            with_equalities(formulas, "x = {min = 0, max = 1, count = 3}", rule), evaluations=200
        )
        assert "No feasible point" in result.notes()[0]


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_python_repair_is_what_is_stored_and_replayed(algorithm, vectorized, tmp_path):
    calls = []

    def repair(x):
        calls.append(1)
        return x / x.sum(axis=-1, keepdims=True)

    problem = hf.Problem(
        lambda x: x[..., :2], [0] * 3, [1] * 3, repair=repair, vectorized=vectorized
    )
    path = tmp_path / "run.hive"
    result = hf.minimize(problem, algorithm, evaluations=150, checkpoint=path, cache=True)
    assert np.array_equal(result.F, result.X[:, :2])
    saved = read_workspace(path).current.recording
    count = len(calls)
    (run := hf.Run(saved.setup, evaluation_log=saved.evaluation_log)).advance()
    sums = run.evaluated().X.sum(axis=1)
    assert (
        np.allclose(sums[sums > 0], 1)
        and np.array_equal(run.result().X, result.X)
        and len(calls) == count
    )


def test_starting_designs_come_first_and_are_not_lost(algorithm, formulas, tmp_path):
    problem = formulas(CATALOGUE)
    best = hf.minimize(problem, "dmcmoabc", evaluations=1500)
    write_front(tmp_path / "last year.csv", best, separator=";")
    best.to_pandas().iloc[:, ::-1].to_excel(tmp_path / "last year.xlsx")
    for start in (best, best.X, best.to_pandas(), *tmp_path.iterdir()):
        options = (
            {"epsilon": 1e-6}
            if algorithm == "moabc"
            else {"colony_size": 4}
            if algorithm == "rmoabc"
            else {}
        )
        again = hf.minimize(problem, algorithm, evaluations=len(best.X), start=start, **options)
        assert np.array_equal(again.X, best.X)


@pytest.mark.parametrize(
    ("design", "message"),
    [
        ([2, 0.6, "oak"], "design 2, w = 0.6 is outside 0.1 to 0.5"),
        ([4, 0.1, "oak"], "design 2, t = 4 is none of its values"),
        ([2, 0.1, "stel"], "design 2: Unknown metal 'stel'. Did you mean 'steel'"),
        ([2, 0.1], "design 2 has 2 values"),
    ],
)
def test_a_starting_design_that_does_not_fit_is_named(design, message, tmp_path):
    with pytest.raises(hf.InputError, match=message):
        hf.minimize(in_python(), start=[[2, 0.1 + 0.2, "oak"], design])
    (tmp_path / "d.csv").write_text("t,w\n2,0.1")
    with pytest.raises(hf.InputError, match="no column headed metal"):
        read_designs(tmp_path / "d.csv", in_python())


def test_a_workspace_keeps_it_all_even_without_the_function(tmp_path):
    (run := hf.Run(hf.Setup.of(in_python(), evaluations=100, start=[[2, 0.3, "alu"]]))).advance()
    write_workspace(tmp_path / "w.hive", Workspace(SavedRun("", run.recording(), 0)))
    saved = read_workspace(tmp_path / "w.hive").current.recording
    (again := hf.Run(saved.setup, evaluation_log=saved.evaluation_log)).advance()
    assert front_rows(saved.front) == front_rows(again.result()) == front_rows(run.result())


def test_a_cache_calls_once_for_each_design_also_across_a_checkpoint(algorithm, tmp_path):
    seen = []
    options = {"batch": 4, "cache": True, "checkpoint": tmp_path / "r.hive"}
    for budget in (100, 400):
        result = hf.minimize(in_python(seen), algorithm, evaluations=budget, **options)
    assert len(seen) == len(set(seen)) <= 60
    assert np.array_equal(
        result.X, hf.minimize(in_python(), algorithm, evaluations=[100, 400], batch=4).X
    )


def test_noise_is_noticed_at_no_cost():
    noise = np.random.default_rng(0)
    calls = []
    for spread in (0, 0.01):
        problem = hf.Problem(
            lambda x, s=spread: calls.append(1) or x + s * noise.random(2),
            [0, 0],
            [5, 5],
            integers=[0, 1],
        )
        assert any(
            "noisy" in note for note in hf.minimize(problem, evaluations=200).notes()
        ) == bool(spread)
    assert len(calls) == 400
    assert not hf.minimize(
        hf.Problem(lambda x: (x[0], -x[1]), [0, 0], [5, 5]), "nsga2", evaluations=1500
    ).noisy


def test_a_default_budget_that_would_take_hours_is_announced():
    problem = hf.Problem(lambda x: time.sleep(0.1) or (x[0], -x[0]), [0], [1])
    with (
        pytest.raises(UserWarning, match=r"300,000 evaluations would take about .* hours"),
        warnings.catch_warnings(action="error"),
    ):
        hf.minimize(problem)


def test_the_command_line_starts_from_a_table_and_logs_every_evaluation(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.toml").write_text(CATALOGUE)
    (tmp_path / "old.csv").write_text("metal,note,W,t\nOak,fine,0.3,5\n")
    assert main(["run", "p.toml", "-n", "70", "--start", "old.csv", "--log", "all.csv"]) == 0
    log = pd.read_csv("all.csv")
    first = [5, 0.3, "oak", *beam(5, 0.3, "oak"), 1.5, 0]
    assert len(log) == 70 and log.iloc[0].tolist() == pytest.approx(first)
    assert np.allclose(log.violation, (log.t * log.w - 3).clip(0)) and {*log.w} <= {*WIDTHS}


def test_a_result_in_a_notebook():
    result = hf.minimize(
        hf.Problem(lambda x: (x[0], -x[0]), [0], [1], ["<b>", "a&b"]), evaluations=50
    )
    assert repr(result) == f"<Result: {len(result.F)} solutions for <b>, a&b after 50 evaluations>"
    page = ET.fromstring(result._repr_html_())
    assert len(page.findall(".//{*}circle")) == len(result.F)
    assert [each.text for each in page.find("table/tr")] == [None, "<b>", "a&b", "x1"]
