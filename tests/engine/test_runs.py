"""A run is the same however it is sliced, rewound, edited, saved and reopened."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hivefront as hf
from hivefront.files import SavedRun, Workspace, read_workspace, write_workspace

EDITS = {
    "moabc": {200: {"w1": 1.5, "epsilon": 0.2}, 700: {"limit": 3, "epsilon": "auto"}},
    "rmoabc": {200: {"divisions": 3, "limit": 5}, 700: {"limit": 2}},
    "dmcmoabc": {200: {"migration_rate": 1.0}, 700: {"migration_rate": 0.2}},
    "forager": {200: {"onlookers": 3.0}, 700: {"limit": 4}},
    "nsga2": {200: {"crossover_rate": 0.2}, 700: {"mutation_rate": 0.5}},
    "moead": {200: {"neighbours": 4}, 700: {"scale_factor": 1.0}},
}


def setup_of(algorithm, problem="CF4", edited=True):
    edits = EDITS[algorithm] if edited else None
    # Forager's model is slow. These values also make the run pass through all of its stages.
    parameters = {"modelled": 250, "swarming": 400} if algorithm == "forager" else {}
    return hf.Setup.of(problem, algorithm, evaluations=1500, parameters=parameters, edits=edits)


def state(run):
    now = run.snapshot()
    arrays = now.sources.X, now.sources.trials, now.front.X, now.front.F
    return run.position, [each.tobytes() for each in arrays]


def straight(setup, steps=None):
    run = hf.Run(setup, history=False)
    run.advance(steps=steps)
    return run


ACTIONS = st.lists(
    st.tuples(st.sampled_from(["step", "cycle", "advance", "seek", "spend"]), st.integers(0, 1700)),
    max_size=10,
)


@settings(max_examples=15)
@given(ACTIONS)
def test_any_path_to_a_moment_gives_the_same_state(algorithm, actions):
    run = hf.Run(setup_of(algorithm))
    for action, amount in actions:
        {
            "step": lambda _: run.step(),
            "cycle": lambda _: run.step(hf.Milestone.CYCLE),
            "advance": run.advance,
            "seek": lambda step: run.seek(step=step),
            "spend": lambda evaluations: run.seek(evaluations=evaluations),
        }[action](amount)
        assert state(run) == state(straight(run.setup, run.position.step))
    run.advance()
    assert state(run) == state(straight(run.setup))


def test_live_edits_equal_a_setup_that_lists_them(algorithm):
    run = hf.Run(setup_of(algorithm, edited=False))
    run.advance()
    unedited = state(run)
    for step, changes in EDITS[algorithm].items():
        run.seek(step=step)
        run.edit(**changes)
        run.advance()
    assert state(run) == state(straight(setup_of(algorithm))) != unedited


def test_a_branch_leaves_the_original_alone(algorithm):
    run = hf.Run(setup_of(algorithm, edited=False))
    run.advance(steps=200)
    branch = run.branch()
    branch.edit(**EDITS[algorithm][200])
    branch.advance()
    run.advance()
    assert state(run) == state(straight(setup_of(algorithm, edited=False))) != state(branch)


def test_a_reopened_run_continues_exactly(algorithm, tmp_path):
    run = hf.Run(setup_of(algorithm))
    run.advance(900)
    write_workspace(tmp_path / "w.hive", Workspace(SavedRun("mine", run.recording(), 300)))
    saved = read_workspace(tmp_path / "w.hive").current
    reopened = hf.Run(saved.recording.setup)
    reopened.seek(step=saved.recording.reached.step)
    assert np.array_equal(reopened.result().X, saved.recording.front.X)
    reopened.seek(step=saved.step)
    reopened.advance()
    assert state(reopened) == state(straight(run.setup))


def test_going_back_never_calls_a_noisy_function_again(algorithm):
    calls = []
    noise = np.random.default_rng()
    problem = hf.Problem(lambda x: calls.append(1) or x + noise.random(2), [0, 0], [1, 1])
    run = hf.Run(setup_of(algorithm, problem))
    run.advance()
    end = state(run)
    run.seek(step=100)
    run.advance()
    assert (state(run), len(calls)) == (end, 1500)


@pytest.mark.parametrize(
    ("algorithm", "milestone"),
    [
        ("moabc", "SCOUT"),
        ("dmcmoabc", "MIGRATION"),
        ("rmoabc", "RESCALE"),
        ("moabc", "ARCHIVE_CHANGE"),
    ],
)
def test_running_until_a_milestone_stops_at_the_first(algorithm, milestone):
    milestone = hf.Milestone[milestone]
    fast = hf.Run(setup_of(algorithm))
    slow = hf.Run(setup_of(algorithm))
    assert fast.advance(until=milestone)
    assert [milestone in event.milestones for event in slow.step(milestone)].count(True) == 1
    assert fast.position == slow.position
