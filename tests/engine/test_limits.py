"""Constraints that are limits on what a Python function returns."""

import numpy as np
import pytest

import hivefront as hf


def beam(x):
    width, height = np.transpose(x)
    return width * height, 1 / (width * height**3), 6000 / (width * height**2)


def problem(function=beam, **options):
    return hf.Problem(function, [1, 1], [5, 10], ["mass", "sag"], outputs=["stress"], **options)


@pytest.mark.parametrize("vectorized", [False, True])
def test_limits_add_up_with_functions(vectorized):
    constraints = [lambda x: np.transpose(x)[0] - 4, "stress <= 2.5e2", " mass>3 "]
    X = np.random.default_rng(1).uniform([1, 1], [5, 10], (300, 2))
    mass, _, stress = beam(X)
    expected = np.maximum([X[:, 0] - 4, stress - 250, 3 - mass], 0).sum(axis=0)
    violation = problem(constraints=constraints, vectorized=vectorized).evaluate(X)[1]
    assert violation == pytest.approx(expected) and 0 < (expected == 0).sum() < 300


def test_a_limit_costs_no_call_and_also_holds_for_told_answers():
    calls = []
    limited = problem(lambda x: calls.append(x) or beam(x), constraints="stress <= 250")
    result = hf.minimize(limited, "moabc", evaluations=300)
    assert len(calls) == 300 and 100 < result.outputs["stress"].max() <= 250
    run = hf.Run(hf.Setup.of(limited, "moabc", evaluations=300))
    while len(X := run.ask()):
        run.tell(np.column_stack(beam(X)))
    assert np.allclose(run.result().X, result.X)


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        (1, "as in .stress <= 250., not 1"),
        (["stress"], "as in"),
        ("stress <= nan", "as in"),
        ("0 <= stress <= limit", "as in"),
        ("stres <= 250", "Did you mean 'stress'"),
    ],
)
def test_a_bad_limit_says_why(constraints, message):
    with pytest.raises(hf.InputError, match=message):
        problem(constraints=constraints)
