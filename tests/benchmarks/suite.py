"""Seventy problems in two halves: Forager was tuned on one, and is judged on the other."""

import functools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from engineering import DESIGNS

import hivefront as hf

_TUNED_DESIGNS = ["Welded beam", "Disc brake", "Pressure vessel", "Speed reducer", "Gear train"]
_OTHER_DESIGNS = ["Four-bar truss", "Hatch cover", "Coil spring", "Water resources", "I-beam"]
# A function of bbob-biobj pairs two of ten, from smooth to rotated, ill-conditioned and multimodal.
_TUNED_PAIRS = (1, 5, 7, 10, 13, 17, 21, 25, 30, 35, 37, 42, 46, 52, 55)
_OTHER_PAIRS = (2, 4, 8, 9, 15, 19, 22, 27, 28, 32, 39, 41, 45, 47, 53)


def _pairs(functions):
    return [f"bbob f{f} i{1 + i % 5} d{(10, 5, 10)[i % 3]}" for i, f in enumerate(functions)]


HALVES = {
    "tuned": {
        "Engineering": [*_TUNED_DESIGNS, "Crashworthiness", "Stepped cantilever", "osy"],
        "WFG": ["wfg1 m2", "wfg3 m2", "wfg5 m3", "wfg7 m3", "wfg9 m2"],
        "MW": [f"mw{number}" for number in range(1, 15, 2)],
        "bbob-biobj": _pairs(_TUNED_PAIRS),
    },
    "untuned": {
        "Engineering": [*_OTHER_DESIGNS, "carside", "srn", "ctp2"],
        "WFG": ["wfg2 m2", "wfg2 m3", "wfg4 m3", "wfg6 m2", "wfg8 m2"],
        "MW": [f"mw{number}" for number in range(2, 15, 2)],
        "bbob-biobj": _pairs(_OTHER_PAIRS),
    },
}


class Case(NamedTuple):
    problem: Any  # as a user would pass it to `minimize`
    evaluate: Callable  # from rows of designs to rows of objectives and of constraints
    lower: Any
    upper: Any
    n_obj: int
    integers: tuple = ()
    nadir: Any = None  # where the suite defines it


@functools.cache
def case(name):
    if name in DESIGNS:
        return _of_function(*DESIGNS[name])
    if name.startswith("bbob"):
        return _of_coco(*(int(part[1:]) for part in name.split()[1:]))
    if name in hf.problem_names():
        return _of_ours(hf.get_problem(name))
    return _of_pymoo(*name.split())


def _of_function(function, n_obj, lower, upper, integers):
    def evaluate(X):
        X = np.array(X)
        X[:, integers] = X[:, integers].round()
        return np.split(np.array([function(x) for x in X]), [n_obj], axis=1)

    constraints = [lambda x: function(x)[n_obj:]] * (len(function(upper)) > n_obj)
    options = {"constraints": constraints, "integers": integers}
    problem = hf.Problem(lambda x: function(x)[:n_obj], lower, upper, n_obj, **options)
    return Case(problem, evaluate, np.array(lower, float), np.array(upper, float), n_obj, integers)


def _of_coco(function, instance, n_var):
    import cocoex

    options = f"dimensions: {n_var} function_indices: {function} instance_indices: {instance}"
    suite = cocoex.Suite("bbob-biobj", "", options)
    pair = suite.get_problem(0)
    found = _of_function(lambda x, alive=suite: pair(x), 2, [-5] * n_var, [5] * n_var, ())
    return found._replace(nadir=np.array(pair.largest_fvalues_of_interest))


def _of_ours(problem):
    integers = tuple(np.flatnonzero(problem.integer))

    def evaluate(X):
        F, violation = problem.evaluate(np.where(problem.integer, np.round(X), X))
        return F, violation[:, None]

    return Case(problem, evaluate, problem.lower, problem.upper, problem.n_obj, integers)


def _of_pymoo(name, objectives=None):
    from pymoo.problems import get_problem

    problem = get_problem(
        name, **({"n_var": 12, "n_obj": int(objectives[1])} if objectives else {})
    )

    def evaluate(X):
        return problem.evaluate(np.asarray(X), return_values_of=["F", "G"])

    return Case(problem, evaluate, problem.xl, problem.xu, problem.n_obj)
