"""A result depends on the batch, and never on who evaluates it."""

import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from brute import beats, pair, pairs, watch
from hypothesis import given, settings
from hypothesis import strategies as st

import hivefront as hf

pytestmark = pytest.mark.usefixtures("bearable_without_compiler")

BOUNDS = [0, 0, 0], [1, 1, 1]


def objectives(x):
    x = np.transpose(x)
    return x[0] + x[2], 1 - x[0] * x[1] + x[2]


def limit(x):
    return np.transpose(x)[1] - 0.9


PLAIN = hf.Problem(objectives, *BOUNDS, constraints=limit)


def solve(problem=PLAIN, algorithm="moabc", **options):
    return hf.minimize(problem, algorithm, **{"evaluations": 203, "batch": 7, **options})


def same(one, other):
    return np.array_equal(one.X, other.X) and np.array_equal(one.F, other.F)


def test_every_evaluator_gives_the_same_front(algorithm, formulas):
    noise = np.random.default_rng(0)
    shuffled = hf.Problem(
        lambda x: time.sleep(noise.random() / 2000) or objectives(x), *BOUNDS, constraints=limit
    )
    typed = formulas(
        '[variables]\nx = {min = 0, max = 1, count = 3}\n[minimize]\nf = "x1 + x3"\n'
        'g = "1 - x1*x2 + x3"\n[constraints]\nc = "x2 <= 0.9"'
    )
    expected = solve(PLAIN, algorithm)
    assert expected.batch == 7 and expected.evaluations == 203
    assert same(solve(typed, algorithm), expected)
    at_once = hf.Problem(objectives, *BOUNDS, constraints=limit, vectorized=True)
    assert same(solve(at_once, algorithm), expected)
    with ThreadPoolExecutor(4) as threads:
        assert same(solve(shuffled, algorithm, workers=threads), expected)
        assert same(solve(at_once, algorithm, workers=threads), expected)
    for problem in (hf.Problem(None, *BOUNDS), typed):
        run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=203, batch=7))
        while len(X := run.ask()):
            assert np.array_equal(run.ask(), X) and len(X) <= 7
            run.tell(np.column_stack(objectives(X)), limit(X))
        assert same(run.result(), expected)


def test_batches_are_full_across_phases_and_cycles():
    for algorithm in ("moabc", "rmoabc", "dmcmoabc", "forager", "moead"):
        run = hf.Run(hf.Setup.of(PLAIN, algorithm, evaluations=600, batch=8))
        sizes = []
        while len(X := run.ask()):
            sizes.append(len(X))
            run.tell(*PLAIN.evaluate(X))
        assert sum(sizes) == 600 and len(sizes) <= 600 / 8 + 3


@pytest.mark.parametrize("algorithm", ["moabc", "rmoabc"])
def test_a_batch_is_judged_in_order_against_the_sources_as_they_then_are(algorithm):
    placed = {}
    for before, move, after in watch("Tanaka", algorithm, 300, batch=7, colony_size=8, limit=3):
        assert (before.phase, before.cycle) == (move.phase, move.cycle)
        if move.phase in (hf.Phase.EMPLOYED, hf.Phase.ONLOOKER):
            assert move.kept == beats(pair(move.candidate), pairs(before.sources)[move.index])
            assert move.source.found == before.sources.found[move.index]
            assert move.operands["x"] in placed[move.index]  # never a source that was abandoned
            placed[move.index] += [*move.candidate.x]
        elif isinstance(move, hf.Move):
            placed[move.index] = [*after.sources.X[move.index]]


@settings(max_examples=10)
@given(st.lists(st.tuples(st.sampled_from("sake"), st.integers(0, 220)), max_size=8))
def test_rewinding_asking_and_editing_in_mid_batch(algorithm, actions):
    run = hf.Run(hf.Setup.of(PLAIN, algorithm, evaluations=203, batch=7))
    live = next(
        p for p in run.setup.algorithm.parameters if p.live and p.kind in ("real", "integer")
    )
    for action, amount in actions:
        if action == "s":
            run.seek(step=amount)
        elif action == "e":
            run.edit(**{live.name: live.limits[0] + 1 - amount % 2})
        else:
            run.ask() if action == "a" else run.step()
    run.advance()
    fresh = hf.Run(run.setup)
    fresh.advance()
    assert same(run.result(), fresh.result())


@pytest.mark.parametrize("first", [3, 101])
def test_an_extended_run_keeps_its_past_and_its_answers(algorithm, first):
    seen = []
    problem = hf.Problem(lambda x: seen.append(x) or objectives(x), *BOUNDS)
    run = hf.Run(hf.Setup.of(problem, algorithm, evaluations=first))
    run.advance()
    run.extend(300)
    assert not run.finished and run.position.evaluations == len(seen) == first
    run.advance()
    result = run.result()
    assert len(seen) == 300 and np.array_equal(result.F, np.column_stack(objectives(result.X)))
    assert same(result, hf.minimize(problem, algorithm, evaluations=[first, 300]))
    with pytest.raises(hf.InputError, match="not shortened"):
        run.extend(200)


def test_a_bad_tell_is_refused_and_can_be_repeated():
    run = hf.Run(hf.Setup.of(PLAIN, batch=3))
    with pytest.raises(hf.InputError, match="ask before tell"):
        run.tell([[1, 2]])
    X = run.ask()
    for told, message in (((np.ones((2, 3)), X), r"shape \(2, 3\)"), ((X[:, :2],), "constraints")):
        with pytest.raises(hf.InputError, match=message):
            run.tell(*told)
    run.tell([[1, 2], [np.nan, 1], [2, 1]], [0, 0, 0])
    assert (run.result().evaluations, run.result().invalid) == (3, 1)


def test_pymoo_gets_whole_batches():
    from pymoo.problems import get_problem

    problem = get_problem("wfg4", n_var=8, n_obj=2)
    sizes = []
    problem.callback = lambda X, out: sizes.append(len(X))
    result = hf.minimize(problem, evaluations=3000)
    assert result.batch == np.median(sizes) > 3 and np.allclose(
        problem.evaluate(result.X), result.F
    )


def test_processes_and_one_that_dies(tmp_path):
    def fragile(x):
        if x[0] > 0.5 and not (tmp_path / "died").exists():
            (tmp_path / "died").mkdir(exist_ok=True)
            os._exit(1)
        return x[0] + x[2], 1 - x[0] * x[1] + x[2]

    problem = hf.Problem(fragile, *BOUNDS)
    hurt, whole = (hf.minimize(problem, evaluations=60, workers=2) for _ in range(2))
    assert 1 <= hurt.lost == hurt.invalid <= 2 and "worker died" in hurt.notes()[0]
    assert whole.batch == 2 and same(whole, hf.minimize(problem, evaluations=60, batch=2))


def test_an_error_in_a_worker_costs_none_of_the_other_answers():
    seen = []

    def function(x):
        seen.append(tuple(x))
        return objectives(x) if len(seen) != 9 else {}["mesh"]

    setup = hf.Setup.of(
        hf.Problem(function, *BOUNDS, constraints=limit), "moabc", evaluations=203, batch=7
    )
    with ThreadPoolExecutor(3) as threads:
        run = hf.Run(setup, workers=threads, check_workers=False)
        with pytest.raises(hf.EvaluationError, match="KeyError: 'mesh'"):
            run.advance()
    resumed = hf.Run(setup, evaluation_log=run.recording().evaluation_log)
    resumed.advance()
    assert len(seen) == 204 and same(resumed.result(), solve())


def test_answers_that_arrive_during_a_pause_are_collected():
    calls = []
    gate = threading.Event()

    def held(x):
        calls.append(x)
        gate.wait(60)
        return x[0], 1 - x[0] * x[1]

    setup = hf.Setup.of(hf.Problem(held, [0, 0], [1, 1]), "moabc", evaluations=20, batch=4)
    with ThreadPoolExecutor(4) as pool:
        run = hf.Run(setup, workers=pool)
        run.advance(seconds=0.01)
        assert run.collect() == 4 and len(run.recording().evaluation_log) == 0
        gate.set()
    assert run.collect() == 0
    resumed = hf.Run(setup, evaluation_log=run.recording().evaluation_log)
    resumed.advance()
    assert len(calls) == 20
