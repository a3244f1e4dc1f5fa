"""The fast algorithms against their plain versions, which share no algorithm code with them."""

import ast
import importlib
import subprocess
import sys
from pathlib import Path

import pytest

import hivefront as hf
from hivefront.algorithms import plain
from hivefront.algorithms.plain.dmcmoabc import PlainDmcmoabc
from hivefront.algorithms.plain.moabc import PlainMoabc
from hivefront.algorithms.plain.rmoabc import PlainRmoabc

VERSIONS = {"moabc": PlainMoabc, "rmoabc": PlainRmoabc, "dmcmoabc": PlainDmcmoabc}

# Small enough for scouts, truncation and migration to happen in a short run.
SMALL = {
    "moabc": {"colony_size": 10, "w1": 1.2, "limit": 9, "epsilon": 0.05},
    "rmoabc": {"colony_size": 14, "limit": 9, "archive_size": 6, "divisions": 4},
    "dmcmoabc": {"colonies": 3, "colony_size": 6, "migration_rate": 0.5, "archive_size": 8},
}


def maximised(x):
    return x[0] ** 2 + x[1], x[0] - (x[1] - 0.3) ** 2


PROBLEMS = {
    **{name: hf.get_problem(name) for name in ("ZDT1", "UF8", "CF4", "Binh-Korn", "DTLZ2")},
    "maximised, mostly infeasible": hf.Problem(
        maximised, [0, 0], [2, 1], maximize=[1], constraints=lambda x: x[1] - 0.02
    ),
}


def assert_same_front(name, problem, evaluations, seed, parameters):
    archive = VERSIONS[name](problem, evaluations, seed, **parameters).run()
    if name == "moabc":  # the plain version has the paper's preset in the place of "auto"
        parameters = {"epsilon": 0.005, **parameters}
    fast = hf.minimize(problem, name, evaluations=evaluations, seed=seed, **parameters)
    fast_rows = zip(
        fast.found.tolist(),
        fast.X.tolist(),
        (fast.F * problem.signs).tolist(),
        fast.violation.tolist(),
        strict=True,
    )
    plain_rows = [(each.number, each.x, each.f, each.violation) for each in archive]
    assert sorted(fast_rows) == sorted(plain_rows)


@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("name", VERSIONS)
def test_the_same_seed_gives_the_same_front(name, problem):
    # The budgets end in different phases.
    for seed, evaluations in ((1, 700), (2, 503), (3, 47)):
        assert_same_front(name, PROBLEMS[problem], evaluations, seed, SMALL[name])


@pytest.mark.parametrize("name", VERSIONS)
def test_the_defaults_are_the_same(name):
    assert_same_front(name, PROBLEMS["ZDT1"], evaluations=1500, seed=4, parameters={})


def test_an_algorithm_names_its_plain_version(algorithm):
    module = hf.get_algorithm(algorithm).plain_module
    if algorithm in VERSIONS:
        assert importlib.import_module(module) is sys.modules[VERSIONS[algorithm].__module__]
    else:
        assert module is None


def test_they_use_nothing_of_the_fast_versions():
    allowed = {
        "hivefront.algorithms.plain.common",
        "hivefront.errors",
        "hivefront.problems.problem",
    }
    for path in Path(plain.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("hivefront"):
                assert node.module in allowed


def test_the_product_does_not_load_them():
    code = "import sys, hivefront\nassert 'hivefront.algorithms.plain' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], check=True)


@pytest.mark.parametrize("version", VERSIONS.values())
def test_what_they_cannot_do_is_refused(version):
    with pytest.raises(hf.InputError, match="only real variables"):
        version(hf.get_problem("Disc brake"), evaluations=500, seed=1)
    with pytest.raises(hf.InputError, match="budget is too small"):
        version(PROBLEMS["ZDT1"], evaluations=9, seed=1)
    with pytest.raises(hf.InputError, match="undefined"):
        version(hf.Problem(lambda x: (x[0], float("nan")), [0], [1]), evaluations=500, seed=1)
