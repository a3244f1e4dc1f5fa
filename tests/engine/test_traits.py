"""What an algorithm declares in its traits is what its runs do."""

import numpy as np
import pytest

import hivefront as hf
from hivefront import Phase, Reason
from hivefront.algorithms.traits import Traits

CASES = [
    *((name, {}) for name in hf.algorithm_names()),
    ("moabc", {"phi": "positive", "onlooker": "partner", "limit": 4}),
]


@pytest.fixture(scope="module", params=CASES, ids=str)
def watched(request):
    """Return the traits of a classroom run, its events, and its last snapshot."""
    name, parameters = request.param
    setup = hf.Setup.of(
        "Binh-Korn", name, preset="Classroom", evaluations=700, parameters=parameters
    )
    run = hf.Run(setup, history=False)
    events = []
    while not run.finished:
        events += run.step()
    return setup.algorithm.traits(setup.parameters), events, run.snapshot()


def moves_in(events, *phases):
    return [event for event in events if event.phase in phases]


def how_onlookers_chose(onlookers, sources):
    if not onlookers:
        return None
    if all(move.index is None for move in onlookers):
        return "archive"
    if not np.isclose(sources.chances.sum(), 1):
        return "walk"
    return "partner" if all(move.index == move.bee for move in onlookers) else "roulette"


def test_how_onlookers_choose(watched):
    traits, events, end = watched
    assert traits.onlookers == how_onlookers_chose(moves_in(events, Phase.ONLOOKER), end.sources)


def test_the_range_of_phi(watched):
    traits, events, _ = watched
    moves = moves_in(events, Phase.EMPLOYED, Phase.OFFSPRING)
    drawn = [move.operands["φ"] for move in moves if "φ" in move.operands]
    if traits.phi_range is None:
        assert not drawn
    else:
        assert (min(drawn), max(drawn)) == pytest.approx(traits.phi_range, abs=0.1)


def test_the_scout_limit(watched):
    traits, events, _ = watched
    trials = {}
    abandoned_at = []
    for move in moves_in(events, Phase.EMPLOYED, Phase.ONLOOKER, Phase.SCOUT):
        if move.phase == Phase.SCOUT:
            abandoned_at.append(trials[move.index])
        trials[move.index] = move.trials
    assert traits.scout_limit == min(abandoned_at, default=None)


def test_the_kind_of_archive(watched):
    traits, events, end = watched
    reasons = {change.reason for event in events for change in event.changes}
    signs = {
        Reason.NEW_BOX: "epsilon_grid",
        Reason.CROWDED_CELL: "adaptive_grid",
        Reason.LEAST_CROWDING_DISTANCE: "crowding",
    }
    assert [kind for reason, kind in signs.items() if reason in reasons] == [traits.archive]
    assert traits.archive.endswith("grid") == (end.grid is not None)


def test_an_algorithm_that_declares_none_is_a_usual_colony():
    moabc = hf.get_algorithm("moabc")
    silent = hf.Algorithm("new", "New", "", "", (), (), (), (), (), moabc.layout, moabc.driver)
    assert silent.traits({}) == Traits("roulette", (-1, 1), None, "other")
