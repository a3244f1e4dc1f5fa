"""Forager's model against SciPy's, and what onlookers make of it."""

import moocore
import numpy as np
import pytest
from brute import happens, row_of
from scipy.interpolate import RBFInterpolator

import hivefront as hf
from hivefront import Phase
from hivefront.algorithms.forager import screening, surrogate
from hivefront.archives.scales import to_scales
from hivefront.core.points import new_points

PAIR = hf.Problem(lambda x: (sum((x - 1) ** 2), sum((x + 1) ** 2)), [-4, -6], [8, 4])
CHOSEN = hf.get_algorithm("forager").rules[8]


def hive_of(problem, evaluations=0, **options):
    run = hf.Run(hf.Setup.of(problem, "forager", evaluations=200, **options), history=False)
    run.advance(evaluations)
    return run._stepper.hive, run._stepper.memory.screening


def fitted(problem, X, F, violation=0):
    """Return a model around the first design, and a function that predicts with it."""
    task, points = hive_of(problem)[0].task, new_points(len(X), X.shape[1], 2)
    points.X[:], points.F[:], points.violation[:] = X, F, violation
    model = surrogate.new_surrogate(len(X), X.shape[1], 2)
    for i in range(len(X)):
        surrogate.remember(model, points, i)
    model.best[:], model.unit[:] = (1, -2), (3, 5)
    surrogate.fit(model, task, X[0])

    def predict(x):
        values = np.ones(3)
        nearest = surrogate.predict(model, task, np.asarray(x, float), values)
        return np.append(values, nearest)

    return model, predict


def scatter(count, seed=0):
    return np.random.default_rng(seed).uniform(PAIR.lower, PAIR.upper, (count, 2))


def test_it_is_the_cubic_interpolant_of_the_nearest_designs():
    X, spans = scatter(90), PAIR.upper - PAIR.lower
    F = PAIR.evaluate(X)[0]
    model, predict = fitted(PAIR, np.vstack([X, X[:20]]), np.vstack([F, F[:20]]))
    apart = np.linalg.norm((X - X[0]) / spans, axis=1)
    near = apart.argsort()[:57]
    assert model.rows.tolist() == near.tolist()
    peer = RBFInterpolator(
        X[near] / spans, np.arcsinh((F[near] - (1, -2)) / (3, 5)), kernel="cubic"
    )
    for x in (X[near[:20]] + X[near[20:40]]) / 2:
        nearest = np.linalg.norm((X[near] - x) / spans, axis=1).min() / apart[near[-1]]
        assert predict(x) == pytest.approx([*peer([x / spans])[0], 0, nearest], abs=2e-3)


def test_it_finds_a_boundary_from_the_violations_beyond_it():
    X, trials = scatter(50), scatter(150, seed=1)

    def excess(X):
        return np.maximum(X[:, 0] + X[:, 1] - 3, -X[:, 1] - 4)

    _, predict = fitted(PAIR, X, X, np.maximum(excess(X), 0))
    clear = trials[abs(excess(trials)) > 0.4]
    assert [predict(x)[2] > 0 for x in clear] == list(excess(clear) > 0)


def test_undefined_designs_are_avoided_and_bend_nothing():
    X = scatter(40)
    undefined = X[:, 0] > 5
    _, predict = fitted(PAIR, X, np.where(undefined[:, None], 0, 4), np.where(undefined, np.inf, 0))
    assert predict(X[undefined][0])[:3] == pytest.approx([*np.arcsinh([1, 1.2]), 1], abs=0.01)


def test_choices_have_no_order():
    problem = hf.Problem(None, [0, None], [1, None], choices={1: list("abcd")})
    X = np.c_[np.linspace(0, 1, 24), np.arange(24) % 4]
    F, swap = np.random.default_rng(0).random((24, 2)), np.array([2, 0, 3, 1])
    _, predict = fitted(problem, X, F)
    _, relabelled = fitted(problem, np.c_[X[:, 0], swap[X[:, 1].astype(int)]], F)
    for choice in range(4):
        assert predict([0.3, choice]) == pytest.approx(relabelled([0.3, swap[choice]]))
    assert predict([0, 3])[3] == pytest.approx(3 / 23 / 1.25**0.5)


def test_a_steps_gain_is_its_additive_epsilon_over_the_front_and_the_batch():
    hive, work = hive_of(PAIR, 40)
    F = hive.archive.points.F[hive.archive.slots[: hive.archive.status.size]]
    F = to_scales(work.model.scales, F)
    screening.scale_to_front(work.model, hive.archive)
    work.expected[:2] = (0.1, 0.3), (-1, -1)
    rivals = np.vstack([np.arcsinh((F - F.min(axis=0)) / np.ptp(F, axis=0)), (0.1, 0.3)])
    assert screening.list_competitors(work, hive.archive, 1, 1) == len(rivals)
    for values in np.random.default_rng(0).uniform(-1, 3, (60, 2)):
        work.prediction[:2] = values
        gain = min(moocore.epsilon_additive(rivals, ref=[values]), 2.5 - values.max())
        assert screening.predicted_gain(work, len(rivals), -np.inf) == pytest.approx(gain)


def test_onlookers_choose_while_the_model_lasts_and_mostly_succeed():
    options = {"sources": 2, "onlookers": 1.7, "modelled": 96, "swarming": 0}
    run, chosen = hf.Run(hf.Setup.of(PAIR, "forager", evaluations=130, parameters=options)), []
    while not run.finished:
        before, (move,) = run.snapshot(), run.step()
        assert (move.phase == Phase.INITIAL) == (before.step < 24)
        if move.phase == Phase.ONLOOKER:
            assert (move.rule == CHOSEN) == (before.evaluations < 96)
        if getattr(move, "rule", None) == CHOSEN:
            row_of(before.front, move.source)
            j, (m, h) = move.variable, move.operands.values()
            assert m == move.source.x[j] and m + h == pytest.approx(move.candidate.x[j])
            chosen.append(move)
    model = run._stepper.memory.screening.model
    assert np.array_equal(model.seen.X, run.evaluated().X[:96])
    assert max(move.bee for move in chosen) == 15 and np.mean([m.kept for m in chosen]) > 0.75
    assert np.isinf(run._stepper.memory.screening.expected).all()


def test_trial_steps_change_one_variable_some_or_all():
    hive, work = hive_of(hf.get_problem("ZDT1"), 30)
    move, changed = hive.queue[0], []
    surrogate.fit(work.model, hive.task, work.model.seen.X[0])
    for _ in range(300):
        hive.candidates.X[move.row] = 0.5
        screening.take_trial_step(hive, move, work.model, 0, 1.0)
        changed.append(hive.candidates.X[move.row] != 0.5)
        assert changed[-1][move.variable]
    shares = (np.sum(changed, axis=1) - 1) / 29
    assert happens(shares == 1, 0.3) and shares[shares < 1].mean() == pytest.approx(0.25, abs=0.05)


@pytest.mark.parametrize(
    ("n_var", "budget", "modelled", "swarming"),
    [
        (10, 100, 100, 0),
        (50, 2000, 2000, 0),
        (10, 5000, 800, 1400),
        (10, 20_000, 0, 6666),
        (51, 500, 0, 0),
        (30, 300_000, 0, 8000),
    ],
)
def test_the_model_fades_as_budgets_and_variables_grow(n_var, budget, modelled, swarming):
    problem = hf.Problem(None, [0] * n_var, [1] * n_var)
    values = hf.Setup.of(problem, "forager", evaluations=budget).parameters
    assert (values["modelled"], values["swarming"]) == (modelled, swarming)


@pytest.mark.parametrize("batch", [1, 8])
def test_front_quality_gains_from_the_model_on_a_constrained_mixed_problem(batch):
    brake, options = hf.get_problem("Disc brake"), {"evaluations": 200, "batch": batch}
    best = hf.minimize(brake, "forager", evaluations=30_000).F

    def loss(**more):
        fronts = [hf.minimize(brake, "forager", seed=s, **options, **more).F for s in range(5)]
        return np.mean([moocore.igd_plus(F / best.max(0), best / best.max(0)) for F in fronts])

    assert loss() < 0.85 * loss(modelled=0)
