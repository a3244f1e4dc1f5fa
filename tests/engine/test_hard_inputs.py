"""Inputs that have broken other optimisers."""

import math
import tracemalloc

import numpy as np
import pytest

import hivefront as hf
from hivefront.files import front_rows
from hivefront.indicators import Yardstick, hypervolume
from hivefront.studies import Contender, Job, Study, run_study, summary_table

LINE = '[variables]\nx = [0, 1]\n[minimize]\nf = "{}"\ng = "1 - x"\n'


def constrained(rule):
    return LINE.format("x") + f'[constraints]\nc = "{rule}"'


@pytest.mark.parametrize(
    "problem",
    [
        LINE.format("sqrt(x - 0.5)"),
        LINE.format("x / (x >= 0.5)"),
        LINE.format("x - exp(9999 * (x < 0.5))"),
        constrained("sqrt(x - 0.5) <= 9"),
        constrained("-1 / (x >= 0.5) <= 9"),
        hf.Problem(lambda x: (math.sqrt(x[0] - 0.5), 1 - x[0]), [0], [1]),
        hf.Problem(lambda x: (float(x[0]) / int(x[0] >= 0.5), 1 - x[0]), [0], [1]),
        hf.Problem(lambda x: (x[0], 1 - x[0]), [0], [1], constraints=lambda x: -np.sqrt(x - 0.5)),
    ],
    ids=range(8),
)
def test_undefined_points_are_counted_and_left_out(algorithm, formulas, problem):
    problem = formulas(problem) if isinstance(problem, str) else problem
    result = hf.minimize(problem, algorithm, evaluations=1500)
    assert result.invalid > 0 and len(result.notes()) == 1
    assert result.feasible and np.isfinite(result.F).all() and (result.X >= 0.5).all()


def test_nothing_but_undefined_points(algorithm, formulas):
    result = hf.minimize(formulas(LINE.format("sqrt(-1 - x)")), algorithm, evaluations=1500)
    assert (result.invalid, len(result.F)) == (1500, 0)


def test_a_fixed_variable_stays_fixed(algorithm):
    seen = set()
    problem = hf.Problem(lambda x: seen.add(x[1]) or (x[0], x[2] - x[0]), [1, 1, 1], [3, 1, 5])
    hf.minimize(problem, algorithm, evaluations=1500)
    assert seen == {1.0}


@pytest.mark.parametrize(
    "bounds", ['["", 1]', "[0, inf]", "[nan, 1]", "[2, 1]", "[0]", "{ min = 0 }"]
)
def test_a_bad_bound_in_a_file_names_its_variable(formulas, bounds):
    with pytest.raises(hf.InputError, match="Line 2: Variable x"):
        formulas(LINE.format("x").replace("[0, 1]", bounds))


@pytest.mark.parametrize("upper", [None, "", math.inf, -1])
def test_a_bad_bound_in_python_names_its_variable(upper):
    with pytest.raises(hf.InputError, match="Variable x2"):
        hf.Problem(lambda x: x, [0, 0], [1, upper])


def test_maximised_objectives_keep_their_signs(algorithm, can_path):
    header, *rows = front_rows(hf.minimize(can_path, algorithm, evaluations=5000))
    radius, height, ribs, metal, volume, _ = np.array(rows).T
    assert header == ["radius", "height", "ribs", "metal", "volume", "violation"]
    np.testing.assert_allclose(volume, np.pi * radius**2 * height)
    assert (np.diff(metal) > 0).all() and (np.diff(volume) > 0).all() and (ribs % 1 == 0).all()


def test_hypervolume_in_both_directions():
    points = [(5, 5), (4, 6), (2, 7), (7, 4)]
    assert hypervolume(points, (10, 10)) == 38
    assert hypervolume(points, (0, 0), maximize=True) == 39


def test_a_constraint_reads_the_same_both_ways(algorithm, formulas):
    one, other = (
        hf.minimize(formulas(constrained(rule)), algorithm, evaluations=20_000)
        for rule in ("x <= 0.15", "0.15 >= x")
    )
    assert np.array_equal(one.X, other.X) and (one.X <= 0.15).all()


def test_nothing_is_feasible(algorithm, formulas):
    result = hf.minimize(formulas(constrained("x >= 2")), algorithm, evaluations=50_000)
    assert not result.feasible and result.violation.min() == pytest.approx(1, abs=0.02)
    assert "No feasible point" in result.notes()[0]


def test_a_constant_violation_gives_one_result_however_it_is_run(algorithm):
    problem = hf.Problem(lambda x: (x[0], 1 - x[0] * x[1]), [0, 0], [1, 1], constraints=lambda x: 1)
    played = hf.minimize(problem, algorithm, evaluations=600)
    run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=600))
    while run.step():
        pass
    assert np.array_equal(run.result().X, played.X)
    run.seek(step=50)
    run.advance()
    assert np.array_equal(run.result().X, played.X)


def test_a_constant_violation_gives_the_same_result_in_a_worker_process():
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    problem = hf.problem_from_source({"kind": "formulas", "text": constrained("1 <= 0")})
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for algorithm in hf.algorithm_names():
            there = pool.submit(hf.minimize, problem, algorithm, evaluations=600).result()
            assert np.array_equal(there.X, hf.minimize(problem, algorithm, evaluations=600).X)


@pytest.mark.parametrize(
    ("function", "least"), [(lambda x: (x[0], 1 - x[0], 7), 10), (lambda x: (1, 0, 7), 1)]
)
def test_constant_objectives(algorithm, function, least):
    run = hf.Run(hf.Setup.of(hf.Problem(function, [0], [1], 3), algorithm, evaluations=5000))
    run.advance()
    now = run.snapshot()
    assert len(np.unique(now.front.F, axis=0)) == len(now.front.F) >= least
    assert np.isfinite(now.front.F).all() and np.isfinite(now.sources.chances).all()
    assert now.grid is None or np.isfinite(now.grid.corners()).all()


def test_negative_objectives(algorithm):
    problem = hf.Problem(lambda x: (-0.05, 0.05) if x[0] < 0.5 else (0.05, -0.05), [0], [1])
    parameters = {"epsilon": 0.1} if algorithm == "moabc" else {}
    run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=600, parameters=parameters))
    run.advance()
    chances = run.snapshot().sources.chances
    assert run.result().F.tolist() == [[-0.05, 0.05], [0.05, -0.05]]
    assert ((chances >= 0) & (chances <= 1)).all()


@pytest.mark.parametrize("bees", ["moabc", "rmoabc", "dmcmoabc", "forager"])
def test_millions_beside_thousandths_fill_the_front(bees, formulas):
    problem = formulas(
        '[variables]\nx = [0, 1]\ny = [0, 1]\n[minimize]\ncost = "5e6 * (1 + x)"\n'
        'sag = "1e-3 * (2 - sqrt(x) + y^2)"'
    )
    cost = hf.minimize(problem, bees).F[:, 0]
    assert len(cost) >= 50 and np.ptp(cost) > 4.5e6 and np.diff(cost).max() < 6e5


def test_no_point_beats_the_reference_and_all_samples_tie(formulas):
    yardstick = Yardstick.from_reference([(0, 1), (1, 0)])
    assert yardstick.measure("hv", [(2, 2)]) == 0
    assert "no feasible point beats" in yardstick.describe(0)
    results = run_study(Study(["ZDT4"], ["moabc", "nsga2"], seeds=5, evaluations=50))
    table = summary_table(results, "hv")
    assert table.rows[1][-2:] == ["=", 1.0] and "no feasible point beats" in table.note


@pytest.mark.parametrize("bees", ["moabc", "rmoabc", "forager"])
def test_a_success_resets_the_trial_counter(bees):
    """Source 1 is given fail, fail, improve, fail. The other source always improves."""
    answers = []
    problem = hf.Problem(lambda x: [answers.pop()] * 2, [0], [1])
    size = {"sources": 2} if bees == "forager" else {"colony_size": 4}
    run = hf.Run(hf.Setup.of(problem, bees, evaluations=200, parameters={"limit": 3, **size}))
    script = [False, False, True, False]
    counters = []
    while len(counters) < 4:
        answers[:] = [0.0]
        (peek,) = run.branch().step()  # to learn whose turn it is
        ours = getattr(peek, "index", None) == 0 and peek.phase != hf.Phase.INITIAL
        answers[:] = [1e6 if ours and not script[len(counters)] else -100.0 * run.position.step]
        (event,) = run.step()
        assert event.phase != hf.Phase.SCOUT
        counters += [event.trials] if ours else []
    assert counters == [1, 2, 0, 1]


def test_a_budget_that_ends_inside_a_cycle(algorithm):
    calls = []
    problem = hf.Problem(lambda x: calls.append(1) or [-len(calls)] * 2, [0], [1])
    result = hf.minimize(problem, algorithm, evaluations=101)
    assert len(calls) == result.evaluations == 101
    assert result.F.tolist() == [[-101, -101]]


def test_a_snapshot_never_changes(algorithm):
    run = hf.Run(hf.Setup.of("ZDT1", algorithm))
    run.advance(until=hf.Milestone.CYCLE)
    early = run.snapshot()
    arrays = early.sources.X, early.sources.trials, early.front.F, early.front.X
    copies = [each.copy() for each in arrays]
    run.advance(20_000)
    assert all(map(np.array_equal, arrays, copies))
    assert not any(each.flags.writeable for each in arrays)


def test_memory_does_not_grow_with_the_budget(algorithm):
    """The benchmark takes this to 60 million evaluations."""
    used = []
    for budget in (100_000, 1_000_000):
        setup = hf.Setup.of("Binh-Korn", algorithm, evaluations=budget)
        hf.Run(setup)
        tracemalloc.start()
        run = hf.Run(setup)
        run.advance()
        used.append(tracemalloc.get_traced_memory()[0])
        tracemalloc.stop()
    assert used[1] < 1.5 * used[0]
    run.seek(evaluations=12_345)
    fresh = hf.Run(setup, history=False)
    fresh.advance(12_345)
    assert np.array_equal(run.result().X, fresh.result().X)


def test_a_study_of_a_python_problem_equals_plain_runs():
    problem = hf.Problem(lambda x: (x[0], 1 - x[0] * x[1]), [0, 0], [1, 1])
    results = run_study(
        Study([problem], [Contender("moabc")], seeds=2, evaluations=500, points="all")
    )
    for seed in (1, 2):
        expected = hf.minimize(problem, "moabc", seed=seed, evaluations=500).F
        assert np.array_equal(results.outcomes[Job(0, 0, seed)].fronts[-1], expected)
