"""Fronts whose objectives span decades: what the run found must come back."""

import shutil
import sys
from pathlib import Path

import moocore
import numpy as np
import pytest

import hivefront as hf
from hivefront import choose
from hivefront.algorithms.forager.move_rules import FACTOR_RULE, RULES
from hivefront.algorithms.forager.subset_selection import select_subset
from hivefront.archives import scaled_grid
from hivefront.archives.scale_fitting import scales_for
from hivefront.core.archive import new_archive
from hivefront.core.points import new_points
from hivefront.files import read_workspace
from hivefront.studies import Study, run_study

DATA = Path(__file__).parent / "data"
SIX_OBJECTIVES = Path(__file__).parents[1] / "benchmarks/si_problems/tuned/bearing.toml"

# Ways to state a power that is to be small, each with whether it is maximised.
FORMS = {
    "watts": (lambda power: power, False),
    "logarithm": (np.log10, False),
    "negative": (lambda power: -power, True),
    "inverse": (lambda power: 1 / power, True),
    "negative inverse": (lambda power: -1 / power, False),
    "offset": (lambda power: 300 + power, False),
    "offset inverse": (lambda power: 1e7 + 1 / power, True),
    "through zero": (lambda power: power - 1e-3, False),
}


def minimised(result, problem):
    return result.F[result.violation == 0] * problem.signs


def widest_gap(values):
    """In decades."""
    return np.diff(np.sort(np.log10(values))).max()


def beaten_rows(F, log, share):
    """Count the rows that one of `log` dominates, and beats by `share` in some objective."""
    return sum((log[(log <= f).all(axis=1)] < f - share * np.abs(f)).any() for f in F)


def even_rows(points, count):
    rows = list(dict.fromkeys(points.argmin(axis=0)))
    distance = np.linalg.norm(points[:, None] - points[rows], axis=2).min(axis=1)
    while len(rows) < count:
        rows.append(distance.argmax())
        distance = np.minimum(distance, np.linalg.norm(points - points[rows[-1]], axis=1))
    return rows


def test_the_filter_keeps_its_ends_and_its_decades_at_every_moment():
    problem = hf.get_problem(DATA / "filter.toml")
    run = hf.Run(hf.Setup.of(problem, evaluations=100_000), history=False)
    fronts = []
    for evaluations in (40, 300, 3000, 30_000, 100_000):
        run.seek(evaluations=evaluations)
        fronts.append(run.result())
    everything = run.evaluated()
    for front in fronts:
        F = minimised(front, problem)
        counted = (everything.violation == 0) & (everything.found <= front.evaluations)
        log = everything.F[counted] * problem.signs
        assert np.array_equal(F.min(axis=0), log.min(axis=0))
        assert beaten_rows(F[:: 1 + len(F) // 150], log, 0.02) == 0
    power = fronts[-1].F[:, 1]
    assert len(power) == 150 and power.min() < 2.2e-8 and power.max() > 1e-4
    assert widest_gap(power) < 0.3


@pytest.mark.parametrize("other", ["1/x", "-log x"])
@pytest.mark.parametrize("form", FORMS)
def test_the_form_of_an_objective_hardly_matters(form, other):
    stated, maximised = FORMS[form]

    def objectives(x):
        cost = 1 / x[0] if other == "1/x" else -np.log10(x[0])
        return stated(x[0] * (1 + x[1] ** 2)), cost

    problem = hf.Problem(objectives, [1e-6, -1], [1, 1], maximize=[maximised, False])
    result = hf.minimize(problem, evaluations=6000, modelled=0, archive_size=40)
    x = result.X[:, 0]
    assert len(x) == 40 and x.min() < 1.1e-6 and x.max() > 0.9
    assert widest_gap(x) < 0.6  # evenly spread points would have 0.15


def test_six_objectives_come_back_with_the_volume_of_the_log():
    problem = hf.get_problem(SIX_OBJECTIVES)
    run = hf.Run(hf.Setup.of(problem, evaluations=5000), history=False)
    run.advance()
    log = moocore.filter_dominated(minimised(run.evaluated(), problem))
    F = minimised(run.result(), problem)
    assert np.array_equal(F.min(axis=0), log.min(axis=0)) and beaten_rows(F, log, 0) == 0
    log, F = (np.sign(each) * np.log(np.abs(each)) for each in (log, F))
    log, F = ((each - log.min(axis=0)) / np.ptp(log, axis=0) for each in (log, F))
    even = log[even_rows(log, 150)]
    ours, theirs = (moocore.hypervolume(each, ref=[1.1] * 6) for each in (F, even))
    assert ours >= 0.98 * theirs


@pytest.mark.parametrize("n_obj", [2, 3, 5])
def test_a_changing_grid_keeps_the_best_and_no_beaten_point(n_obj):
    random = np.random.default_rng(n_obj)
    count = 400
    points = new_points(count, 1, n_obj)
    shares = random.dirichlet(np.ones(n_obj), count) + 0.15 * random.random((count, n_obj))
    points.F[:] = 10 ** (4 * shares.round(2))  # the rounding makes ties
    points.violation[:] = 0
    points.found[:] = range(1, count + 1)
    archive = new_archive(count + 2, 1, n_obj, headroom=2)
    grid = scaled_grid.new_scaled_grid(count, 1, n_obj)
    for i in range(count):
        if i % 50 == 49:
            grid.mode.uses_boxes = i < count - 1
            grid.scales.threshold[:] = random.choice([0, 1e-3], n_obj)
            grid.epsilon[:] = np.where(grid.scales.threshold, 1, 500) * random.uniform(0.3, 2)
            scaled_grid.purge_reserve(archive, grid)
            scaled_grid.rebuild_grid(archive, grid)
            scaled_grid.offer_reserve(archive, grid)
        scaled_grid.offer_to_grid(archive, grid, points, i, bee=i % 3)
        F = archive.points.F[archive.slots[: archive.status.size]]
        assert np.array_equal(F.min(axis=0), points.F[: i + 1].min(axis=0))
        assert i % 10 != 9 or beaten_rows(F, points.F[: i + 1], 0) == 0
    # Without boxes, everything that they had hidden is back.
    assert set(map(tuple, F)) == set(map(tuple, moocore.filter_dominated(points.F)))


@pytest.mark.parametrize("pick", [select_subset, choose.thin])
def test_stray_points_stay_and_do_not_crowd_the_others_together(pick):
    F = np.random.default_rng(0).dirichlet([1, 1, 1], 600)
    strays = np.array([(-0.05, 1e6, 0.5), (0.5, -1e-9, 1e9), (1e4, 0.5, -1e-3)])
    rows = pick(np.vstack([F, strays]), 43)
    assert rows[-3:].tolist() == [600, 601, 602]
    without = moocore.igd(F[pick(F, 40)], ref=F)
    assert moocore.igd(F[rows[:-3]], ref=F) < 1.15 * without


@pytest.mark.parametrize("form", FORMS)
def test_thin_covers_decades_and_keeps_the_extremes(form):
    x = 10 ** np.random.default_rng(0).uniform(-6, 0, 500)
    kept = x[choose.thin(np.c_[FORMS[form][0](x), x**-0.5], 20)]
    assert (kept.min(), kept.max()) == (x.min(), x.max()) and widest_gap(kept) < 0.9


def test_a_power_law_is_spread_over_its_decades():
    """It is a smooth curve on linear scales too."""
    x = 10 ** np.random.default_rng(0).uniform(-6, 0, 500)
    assert widest_gap(x[choose.thin(np.c_[x**0.6, x], 20)]) < 0.6
    assert widest_gap(x[choose.thin(np.c_[x**0.6, x], 20, linear=True)]) > 2


@pytest.mark.parametrize("name", ["ZDT1", "ZDT3", "UF6", "UF8", "UF9", "DTLZ1", "DTLZ7", "Poloni"])
def test_values_that_only_run_down_to_zero_stay_linear(name):
    F = hf.get_problem(name).reference_front()
    F = F + 1e-6 * np.random.default_rng(0).random(F.shape)
    assert not scales_for(F).threshold.any() and not choose.spans_decades(F).any()


def test_a_study_thins_on_linear_scales():
    problem = hf.Problem(lambda x: (10 ** x[0], 10 ** -x[0]), [-3], [3])
    results = run_study(Study([problem], ["nsga2"], seeds=1, evaluations=400, points=9), workers=1)
    (outcome,) = results.outcomes.values()
    F = hf.minimize(problem, "nsga2", evaluations=400).F
    assert np.array_equal(outcome.fronts[-1], F[choose.thin(F, 9, linear=True)])
    assert not np.array_equal(outcome.fronts[-1], F[choose.thin(F, 9)])


def test_spans_decades_needs_positive_values_over_two_of_them():
    x = np.linspace(0, 1, 50)
    columns = [10 ** (5 * x), 10**x, -(10 ** (5 * x)), 10 ** (5 * x) - 1, x + 1e-9]
    table = np.vstack([np.transpose(columns), np.full(5, np.nan)])
    assert choose.spans_decades(table).tolist() == [True, False, False, False, False]
    assert choose.spans_decades(np.empty((0, 2))).tolist() == [False, False]


def test_only_variables_that_span_decades_move_by_factors():
    problem = hf.Problem(lambda x: (x[0] + x[1], 1 / x[0] + x[2]), [1e-6, 0, 1], [1, 1, 50])
    options = {"modelled": 0, "swarming": 0, "onlookers": 10}
    run = hf.Run(hf.Setup.of(problem, evaluations=400, parameters=options), history=False)
    moves = []
    while not run.finished:
        moves += [each for each in run.step() if getattr(each, "rule", 0) == RULES[FACTOR_RULE]]
    assert len(moves) > 50
    for move in moves:
        assert move.variable == 0 and move.operands["m"] == move.source.x[0]
        assert move.candidate.x[0] == np.clip(move.operands["m"] * move.operands["r"], 1e-6, 1)


@pytest.mark.parametrize("algorithm", ["nsga2", "moead"])
def test_the_baselines_keep_the_best_of_each_objective(algorithm):
    problem = hf.get_problem(DATA / "filter.toml")
    run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=5000), history=False)
    run.advance()
    log = minimised(run.evaluated(), problem)
    assert np.array_equal(minimised(run.result(), problem).min(axis=0), log.min(axis=0))


@pytest.mark.parametrize("kind", ["formulas", "python"])
def test_a_released_run_replays_exactly_and_goes_on(kind):
    """The samples were saved by the release that wrote version 2."""
    path = DATA / f"version-2-forager-{kind}.hive"
    saved = read_workspace(path, trust=lambda code: True).current.recording
    run = hf.Run(saved.setup, evaluation_log=saved.evaluation_log)
    run.advance()
    rounding = 0 if sys.platform == "linux" else 1e-12  # they were saved on Linux
    np.testing.assert_allclose(run.result().X, saved.front.X, rtol=rounding)
    for sample in saved.samples:
        run.seek(step=sample.step)
        np.testing.assert_allclose(run.result().F, sample.F, rtol=rounding)
    before = run.evaluated()
    assert len(before.X) == saved.setup.evaluations
    assert np.array_equal(saved.setup.problem.evaluate(before.X)[0], before.F)
    run.extend(len(before.X) + 100)
    run.advance()
    assert np.array_equal(run.evaluated().X[:-100], before.X)


def test_a_released_checkpoint_is_resumed_with_all_its_designs(tmp_path):
    path = shutil.copy(DATA / "version-2-forager-python.hive", tmp_path)
    before = read_workspace(path).current.recording.evaluation_log
    options = {"archive_size": 8, "modelled": 0, "checkpoint": path}
    hf.minimize(DATA / "decades.py", evaluations=1000, **options)
    log = read_workspace(path).current.recording.evaluation_log
    assert len(log) == 1000 and np.array_equal(log[:900, :2], before[:, :2])
    assert np.array_equal(hf.get_problem(DATA / "decades.py").evaluate(log[:, -2:])[0], log[:, :2])
