"""Whatever a Python user would naturally pass or return is read as meant, or refused."""

import collections
import dataclasses
import types

import numpy as np
import pandas as pd
import pytest

import hivefront as hf

Pair = collections.namedtuple("Pair", "h w")


@dataclasses.dataclass
class Answer:
    gain: float
    cost: float


def declare(lower=(0, 10), upper=(1, 20), objectives=("cost", "gain"), **options):
    options = {"variables": ["w", "h"], **options}
    return hf.Problem(options.pop("function", tuple), lower, upper, objectives, **options)


def solve(problem, **options):
    return hf.minimize(problem, "moabc", **{"evaluations": 40, **options})


@pytest.mark.parametrize(
    "integers",
    [
        [0, 0, 1, 1],
        np.array([0.0, 0.0, 1.0, 1.0]),
        np.arange(4) > 1,
        {2, 3},
        [-1, -2],
        (i for i in (2, 3)),
        {"x3": True, "x4": int, "x1": False},
        pd.Series({"x4": 1, "x3": 1, "x2": 0, "x1": 0}),
    ],
    ids=lambda given: type(given).__name__,
)
def test_integers(integers):
    problem = hf.Problem(tuple, [0] * 4, [9] * 4, integers=integers)
    assert problem.integer.tolist() == [False, False, True, True]


@pytest.mark.parametrize(
    "options",
    [
        {"objectives": {"cost": "min", "gain": "max"}},
        {"objectives": {"cost": min, "gain": max}, "maximize": "gain"},
        {"objectives": {"cost": False, "gain": True}},
        {"objectives": [("cost", "minimize"), ("gain", "Maximise")]},
        {"objectives": zip(["cost", "gain"], ["min", "max"], strict=True)},
        {"objectives": pd.Series({"cost": "min", "gain": "max"})},
        {"objectives": pd.Series(["cost", "gain"]), "maximize": -1},
        {"objectives": (name for name in ("cost", "gain")), "maximize": {"gain"}},
        {"objectives": {"cost": "$", "gain": "dB"}, "maximize": ["gain"]},
    ],
    ids=range(9),
)
def test_objectives_with_their_directions(options):
    problem = declare(**options)
    assert problem.objectives == ("cost", "gain") and problem.signs.tolist() == [1, -1]


def test_a_list_of_directions_is_not_taken_for_names():
    assert declare(objectives=["maximize", "minimize"]).signs.tolist() == [-1, 1]
    assert declare(objectives=["min", "min", "max"]).signs.tolist() == [1, 1, -1]
    with pytest.warns(UserWarning, match="taken as directions"):
        assert declare(objectives=["min", "max"]).signs.tolist() == [1, -1]
    named = declare(objectives=["min", "max"], maximize=["min"])
    assert named.objectives == ("min", "max") and named.signs.tolist() == [-1, 1]


@pytest.mark.parametrize(
    "options",
    [
        {"lower": {"h": 10, "w": 0}},
        {"lower": {"w": 0, "h": 10}, "upper": {"h": 20, "w": 1}, "variables": None},
        {"upper": {1: 20, 0: 1}},
        {"upper": pd.Series({"h": 20, "w": 1})},
        {"upper": Pair(h=20, w=1)},
        {"lower": pd.Series({"a": 0, "b": 10}), "upper": pd.Series({"b": 20, "a": 1})},
        {"lower": np.array([[0], [10]]), "upper": (bound for bound in (1, 20))},
        {"variables": (name for name in "wh")},
        {"variables": {"w": (0, 1), "h": (10, 20)}},
    ],
    ids=range(9),
)
def test_bounds_reach_their_variables(options):
    problem = declare(**options)
    assert problem.variables == ("w", "h")
    assert (problem.lower.tolist(), problem.upper.tolist()) == ([0, 10], [1, 20])


def test_lone_values_and_numpy_numbers():
    problem = declare(
        lower=0,
        outputs="stress",
        units=pd.Series({"w": "mm", "h": None}),
        steps={"w": np.float32(0.1)},
        values={-1: np.array([12, 15])},
    )
    assert problem.outputs == ("stress",) and problem.units == {"w": "mm"}
    assert problem.values == {0: tuple(i / 10 for i in range(11)), 1: (12, 15)}
    assert declare(steps=pd.Series({"h": 5})).values == {1: (10, 15, 20)}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"objectives": {"cost", "gain"}}, "objectives is a set"),
        ({"variables": {"w", "h"}}, "variables is a set"),
        ({"outputs": {"a", "b"}}, "outputs is a set"),
        ({"upper": {20, 1}}, "upper is a set"),
        ({"choices": {"w": {"oak", "elm"}}}, "choices of w are a set"),
        ({"objectives": {"cost": "low", "gain": "high"}}, "objectives gives 'low' for 'cost'"),
        ({"objectives": {"cost": 1, "gain": -1}}, "tools differ"),
        ({"objectives": (1.0, -1.0)}, "Give names"),
        ({"objectives": [False, True]}, "Give names"),
        ({"objectives": [abs, sum]}, "must list names"),
        ({"objectives": {"cost": "min", "gain": "max"}, "maximize": "cost"}, "minimises cost"),
        ({"variables": [("w", 0, 1), ("h", 0, 1)]}, "must list names"),
        ({"variables": {"w": float, "h": int}}, "would be ignored"),
        ({"outputs": {"stress": "<= 250"}}, "would be ignored"),
        ({"upper": pd.Series({"H": 20, "W": 1})}, "upper has values named H, W, instead of w, h"),
        ({"upper": {"w": 1}}, "h needs two numbers"),
        ({"steps": {"w": 0.1}, "values": {0: [0, 1]}}, "both steps and values"),
        ({"steps": {"w": 0.1, 0: 0.5}}, "lists w twice"),
        ({"vectorized": "False"}, "True or False"),
        ({"constraints": {"type": "ineq", "fun": sum}}, "SciPy"),
        ({"constraints": [types.SimpleNamespace(lb=0, ub=1, fun=sum)]}, "SciPy"),
        ({"constraints": "cost <= gain"}, "a limit on an output"),
    ],
    ids=range(22),
)
def test_a_doubtful_declaration_is_refused(options, cause):
    with pytest.raises(hf.InputError, match=cause):
        declare(**options)


def test_what_may_not_be_meant_gets_a_warning():
    with pytest.warns(UserWarning, match="gets their positions"):
        declare(choices={"w": [2, 4, 8]})
    with pytest.warns(UserWarning, match="also those outside 10 to 20"):
        declare(values={"h": [10, 30]})


@pytest.mark.parametrize(
    "limits",
    ["12 <= gain <= 15", ["15 >= gain", "gain ≥ 12"], {"gain": ">= 12", "cap": "gain < 15"}],
)
def test_limits_in_any_order(limits):
    _, violation = declare(constraints=limits).evaluate([[0, 11], [0, 13], [0, 17]])
    assert violation.tolist() == [1, 0, 2]


@pytest.mark.parametrize(
    "given",
    [
        pd.DataFrame({"h": [15], "note": ["a"], "w": [0.5]}),
        pd.Series({"h": 15, "w": 0.5}),
        [pd.Series({"h": 15, "w": 0.5})],
        {"h": 15, "w": [0.5]},
        [{"h": 15, "w": 0.5}],
        Pair(h=15, w=0.5),
        [Pair(h=15, w=0.5)],
        np.array([(15, 0.5)], [("h", float), ("w", float)]),
    ],
    ids=range(8),
)
def test_designs_are_read_by_name(given):
    assert hf.Setup.of(declare(), start=given).start.tolist() == [[0.5, 15]]
    if not isinstance(given, dict):
        assert declare().evaluate(given)[0].tolist() == [[0.5, 15]]


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ({"w": [1e-9, 1e-8], "h": [11, 12, 13]}, "differ in length"),
        ({0.5, 15}, "a set"),
        ([[1e-12, 15]], "w = 1e-12 is outside"),
    ],
)
def test_doubtful_starting_designs_are_refused(start, cause):
    with pytest.raises(hf.InputError, match=cause):
        hf.Setup.of(declare(lower=(1e-10, 10)), start=start)


@pytest.mark.parametrize(
    "function",
    [
        lambda x: (value for value in x),
        lambda x: map(float, x),
        lambda x: {"a": x[0], "b": x[1]}.values(),
        lambda x: Answer(gain=x[1], cost=x[0]),
        lambda x: types.SimpleNamespace(gain=x[1], cost=x[0], note="a"),
    ],
    ids=range(5),
)
def test_more_containers_for_answers(function):
    result = solve(declare(function=function, constraints=lambda x: iter([x[0] - 2, -1])))
    assert result.feasible and np.array_equal(result.F, result.X)


def test_labels_are_never_read_against_their_meaning():
    by_number = hf.Problem(lambda x: {1: 7, 0: 5}, [0], [1])
    assert solve(by_number).F.tolist() == [[5, 7]]
    with pytest.raises(hf.EvaluationError, match="named Gain, Cost, instead of cost, gain"):
        solve(declare(function=lambda x: pd.Series({"Gain": 1, "Cost": 2})))
    changing = hf.Problem(lambda x: {"a": 1, "b": 2} if x[0] < 0.5 else {"b": 2, "a": 1}, [0], [1])
    with pytest.raises(hf.EvaluationError, match="but earlier"):
        solve(changing)
    repaired = solve(declare(repair=lambda x: pd.Series({"h": 12, "w": 0.25})))
    assert repaired.X.tolist() == [[0.25, 12]]


@pytest.mark.parametrize(
    ("constraint", "vectorized"),
    [
        (lambda x: [x[0] <= 0.5, x[1] - 30], False),
        (lambda x: (x[1] - 30, bool(x[0] <= 0.5)), False),
        (lambda x: {"a": x[1] - 30, "b": x[0] <= 0.5}, False),
        (lambda x: pd.Series({"a": x[1] - 30, "b": x[0] <= 0.5}), False),
        (lambda x: [x[:1] <= 0.5, x[1:] - 30], False),
        (lambda x: np.array([x[0] <= 0.5, x[1] - 30], object), False),
        (lambda X: [X[:, 0] <= 0.5, X[:, 1] - 30], True),
        (lambda X: [[x[0] <= 0.5, x[1] - 30] for x in X], True),
        (lambda X: pd.DataFrame({"a": X[:, 0] <= 0.5, "b": X[:, 1] - 30}), True),
    ],
    ids=range(9),
)
def test_a_comparison_among_a_constraints_numbers_is_refused(constraint, vectorized):
    problem = declare(function=lambda x: x, constraints=constraint, vectorized=vectorized)
    with pytest.raises(hf.EvaluationError, match=r"True or False.*a - b"):
        solve(problem)


def test_a_comparison_that_numpy_has_made_a_number_gets_a_note():
    problem = declare(constraints=lambda x: np.array([x[1] - 30, x[0] <= 0.5]))
    assert "g2 gave only 0 and 1" in solve(problem).notes()[0]


def columns(X, count):
    return [X[:, 0] * (k + 1) - X[:, -1] * k * k for k in range(count)]


@pytest.mark.parametrize("batch", [1, 2, 3, 4, 5])
@pytest.mark.parametrize(
    "arrange",
    [list, tuple, np.column_stack, lambda each: np.column_stack(each).tolist()],
    ids=["columns", "tuple", "array", "rows"],
)
def test_rows_and_columns_are_told_apart_at_every_batch_size(arrange, batch):
    seen = []

    def function(X):
        seen.extend(X)
        return arrange(columns(X, 4))

    def constraints(X):
        return arrange([column - 0.5 for column in columns(X, 3)])

    problem = hf.Problem(function, [0, 0], [1, 1], 4, constraints=constraints, vectorized=True)
    run = hf.Run(hf.Setup.of(problem, "moabc", evaluations=30, batch=batch))
    run.advance()
    tried = run.evaluated()
    assert len(seen) == 30 and np.array_equal(tried.F.T, columns(tried.X, 4))
    assert np.allclose(tried.violation, np.maximum(tried.F[:, :3] - 0.5, 0).sum(axis=1))


@pytest.mark.parametrize(
    "options",
    [
        {"function": lambda X: np.array(columns(X, 4)), "objectives": 4},
        {"constraints": lambda X: np.array(columns(X, 4))},
        {"function": lambda x: (x[0], x[1]), "n_var": 4},
        {"constraints": lambda x: x[0] - 0.5, "n_var": 4},
        {"repair": lambda X: list(X.T), "n_var": 4},
    ],
    ids=range(5),
)
def test_a_shape_that_is_right_only_by_chance_is_refused(options):
    n_var = options.pop("n_var", 3)
    function = options.pop("function", lambda X: X[:, :2])
    problem = hf.Problem(function, [0] * n_var, [1] * n_var, vectorized=True, **options)
    with pytest.raises(hf.EvaluationError, match=r"returned|IndexError"):
        solve(problem, batch=4, evaluations=4)


def test_pandas_in_a_vectorised_problem():
    problem = declare(
        function=lambda X: [{"gain": h, "cost": w, "ok": w < 1} for w, h in X],
        outputs=["ok"],
        constraints=lambda X: pd.DataFrame(X, columns=["w", "h"]).eval("0.5 - w"),
        vectorized=True,
    )
    F, violation = problem.evaluate([[0.25, 11], [0.75, 12], [0.5, 13]])
    assert F.tolist() == [[0.25, 11], [0.75, 12], [0.5, 13]] and violation.tolist() == [0.25, 0, 0]


@pytest.mark.parametrize("options", [{}, {"cache": True}, {"batch": 1}], ids=str)
@pytest.mark.parametrize("elementwise", [False, True])
def test_a_pymoo_problem_may_replace_its_designs(elementwise, options):
    from pymoo.core.problem import Problem

    seen = []

    class Shares(Problem):
        def _evaluate(self, x, out):
            seen.extend(np.atleast_2d(x))
            out["X"] = x / x.sum(axis=-1, keepdims=True)
            out["F"] = out["X"][..., :2]
            out["G"] = out["X"][..., 2] - 0.5

    problem = Shares(n_var=3, n_obj=2, n_ieq_constr=1, xl=0.01, xu=1, elementwise=elementwise)
    result = solve(problem, **options)
    assert np.allclose(result.X.sum(axis=1), 1) and np.array_equal(result.F, result.X[:, :2])
    assert np.array_equal(result.constraints["G"].value, result.X[:, 2] - 0.5)
    assert len(seen) <= 40 and not result.notes()


def test_a_pymoo_problem_with_mixed_variables_may_too():
    from pymoo.core.problem import ElementwiseProblem
    from pymoo.core.variable import Choice, Real

    class Mixed(ElementwiseProblem):
        def _evaluate(self, x, out):
            out["X"] = {"wood": "oak", "w": round(x["w"], 1)}
            out["F"] = [out["X"]["w"], -out["X"]["w"]]

    variables = {"w": Real(bounds=(0, 1)), "wood": Choice(options=["elm", "oak"])}
    result = solve(Mixed(vars=variables, n_obj=2))
    assert np.array_equal(result.X[:, 0], result.F[:, 0]) and (result.X[:, 1] == 1).all()
