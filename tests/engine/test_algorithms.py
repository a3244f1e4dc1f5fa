import moocore
import numpy as np
import pytest

import hivefront as hf
from hivefront.indicators import gd, igd


def classroom(problem, algorithm, evaluations=1200, **options):
    problem = hf.get_problem(problem)
    values = hf.get_algorithm(algorithm).presets[0].values(problem)
    return hf.Setup.of(problem, algorithm, evaluations=evaluations, parameters=values, **options)


@pytest.mark.parametrize("name", ["Tanaka", "UF8", "Disc brake"])
def test_every_explained_equation_gives_the_candidate_that_was_tried(algorithm, name):
    run, checked = hf.Run(classroom(name, algorithm)), 0
    problem = run.setup.problem
    while not run.finished:
        (event,) = run.step()
        told = hf.explain(event, problem, digits=17)
        assert told.title
        if told.filled:
            j, value = event.variable, eval(told.filled)
            value = np.floor(value + 0.5) if problem.integer[j] else value
            assert event.candidate.x[j] == np.clip(value, problem.lower[j], problem.upper[j])
            assert np.array_equal(event.candidate.f, problem.evaluate(event.candidate.x)[0][0])
            checked += 1
    assert checked > 1000


@pytest.mark.parametrize("name", ["Binh-Korn", "DTLZ2"])
def test_events_account_for_every_change_in_the_archive(algorithm, name):
    run, members = hf.Run(classroom(name, algorithm)), set()
    while not run.finished:
        for change in run.step()[0].changes:
            if change.entered:
                members.add(change.found)
            elif change.left:
                members.remove(change.found)
        assert members == set(run.result().found.tolist())


@pytest.mark.parametrize(("name", "n_obj"), [("CF4", 2), ("UF9", 3), ("DTLZ2", 6)])
def test_the_front_is_real_sorted_and_non_dominated(algorithm, name, n_obj):
    problem = hf.get_problem(name, n_obj=n_obj)
    result = hf.minimize(problem, algorithm, evaluations=10_007)
    F, violation = problem.evaluate(result.X)
    assert result.evaluations == 10_007
    assert np.array_equal(F, result.F) and not violation.any()
    assert ((problem.lower <= result.X) & (problem.upper >= result.X)).all()
    assert moocore.is_nondominated(F).all() and (np.diff(F[:, 0]) >= 0).all()


def mean_igd(name, algorithm, **parameters):
    front = hf.get_problem(name).reference_front()
    runs = (hf.minimize(name, algorithm, seed=seed, **parameters) for seed in range(1, 6))
    return np.mean([igd(run.F, front) for run in runs])


@pytest.mark.parametrize(
    ("name", "algorithm", "parameters", "published"),
    [
        ("UF1", "moabc", {"epsilon": 0.005}, 0.00618),
        ("UF4", "moabc", {"epsilon": 0.005}, 0.05801),
        ("UF1", "dmcmoabc", {}, 0.005333),
        ("CF6", "dmcmoabc", {}, 0.008486),
    ],
)
def test_igd_is_near_the_papers(name, algorithm, parameters, published):
    assert mean_igd(name, algorithm, **parameters) < 1.3 * published


def test_rmoabc_beats_its_papers_gd_after_10000_cycles():
    result = hf.minimize("ZDT1", "rmoabc", evaluations=1_000_000)
    assert gd(result.F, hf.get_problem("ZDT1").reference_front()) < 5.4e-4


@pytest.mark.parametrize(
    ("name", "record"), [("UF1", 0.00435), ("UF3", 0.00742), ("CF5", 0.015169)]
)
def test_forager_beats_published_records(name, record):
    assert mean_igd(name, "forager") < record


def test_forager_depends_on_neither_scale_nor_variable_order():
    uf1, order = hf.get_problem("UF1", n_var=10), np.random.default_rng(0).permutation(10)
    back, scale = np.argsort(order), np.array([1e6, 1e-3])
    disguised = hf.Problem(
        lambda x: uf1.evaluate((x[back] - 7) / 100)[0][0] * scale + 5 * scale,
        uf1.lower[order] * 100 + 7,
        uf1.upper[order] * 100 + 7,
    )
    F = hf.minimize(disguised, "forager", evaluations=20_000).F
    assert len(F) == 100
    assert igd(F / scale - 5, uf1.reference_front()) < 0.01


@pytest.mark.parametrize("baseline", ["nsga2", "moead"])
def test_baselines_match_pygmo_on_zdt1(baseline):
    pygmo = pytest.importorskip("pygmo")
    front, theirs = hf.get_problem("ZDT1").reference_front(), []
    for seed in range(1, 6):
        solver = pygmo.algorithm(getattr(pygmo, baseline)(gen=249, seed=seed))
        theirs.append(
            igd(solver.evolve(pygmo.population(pygmo.zdt(1, 30), 100, seed=seed)).get_f(), front)
        )
    assert mean_igd("ZDT1", baseline, evaluations=25_000) < 1.15 * np.mean(theirs)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"w1": "fast"}, "w1 must be a number"),
        ({"colony_size": 7}, "must be even"),
        ({"epsilon": [1, 2, 3]}, "one for each objective"),
        ({"limt": 3}, "Did you mean 'limit'"),
        ({"evaluations": 0}, "evaluations must be"),
        ({"edits": {5: {"colony_size": 8}}}, "cannot change in mid-run"),
    ],
)
def test_a_bad_setting_is_refused_by_name(parameters, message):
    with pytest.raises(hf.InputError, match=message):
        hf.minimize("ZDT1", "moabc", **parameters)
