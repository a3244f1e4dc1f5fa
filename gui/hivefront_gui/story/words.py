"""The phrases that captions and the labels in the plots share."""

import math
from collections.abc import Sequence

import hivefront as hf
from hivefront_gui.story.acts import Eviction

_MOST_LISTED = 5
_EVICTIONS = {
    hf.Reason.DOMINATED: "a new point is as good in every objective, and better in one",
    hf.Reason.DOMINATED_BOX: "another point lies in a better box of the grid",
    hf.Reason.DOMINATED_IN_BOX: "a better point takes its box of the grid",
    hf.Reason.FARTHER_FROM_CORNER: "another point in its box is nearer the best corner",
    hf.Reason.CROWDED_CELL: "the archive is full and its cell is the most crowded",
    hf.Reason.LEAST_CROWDING_DISTANCE: "the archive is full and its neighbours are the closest",
    hf.Reason.MORE_VIOLATION: "a new point breaks the constraints less",
    hf.Reason.DUPLICATE: "the same point is there already",
    hf.Reason.THINNED: "the final front is thinned to evenly spread points",
}


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def listed(items: Sequence[object]) -> str:
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def sources_named(indices: Sequence[int]) -> str:
    numbers = sorted({index + 1 for index in indices})
    if len(numbers) > _MOST_LISTED:
        return counted(len(numbers), "source")
    return f"source{'s' * (len(numbers) > 1)} {listed(numbers)}"


def in_all(n_obj: int) -> str:
    return "in both objectives" if n_obj == 2 else "in every objective"


def bee_name(move: hf.Move) -> str:
    number = move.bee if move.index is None else move.index
    return {
        hf.Phase.EMPLOYED: f"Employed bee {number + 1}",
        hf.Phase.ONLOOKER: f"Onlooker {move.bee + 1}",
        hf.Phase.SCOUT: "Scout",
        hf.Phase.MIGRATION: "Migrant",
        hf.Phase.OFFSPRING: f"Offspring {move.bee + 1}",
    }.get(move.phase, "")


def by_weighting(move: hf.Move) -> bool:
    """Whether a weighting of the objectives judged it, and not dominance."""
    return move.verdict in (hf.Verdict.SERVES_BETTER, hf.Verdict.SERVES_NONE)


def comparison(move: hf.Move, problem: hf.Problem) -> str:
    """Say how the candidate stands to the place that it set out from, as in "it is …"."""
    assert move.source
    old, new = move.source, move.candidate
    if (old.x == new.x).all():
        changed = [] if move.variable is None else [move.variable]
        at_bound = any(old.x[i] in (problem.lower[i], problem.upper[i]) for i in changed)
        return "the same, at a bound" if at_bound else "the same as before"
    if new.violation == math.inf:
        return "undefined"
    if new.violation > old.violation:
        return "further from the constraints" if old.violation else "against the constraints"
    if new.violation < old.violation:
        return "nearer to the constraints" if new.violation else "within the constraints"
    if move.verdict == hf.Verdict.ARCHIVED:
        return "a trade-off that no archive point beats"
    if move.verdict == hf.Verdict.REFUSED and (old.f != new.f).any():
        beaten = any(change.reason == hf.Reason.DOMINATED for change in move.changes)
        why = "an archive point beats" if beaten else "the archive has no room for"
        return f"a trade-off that {why}"
    gains = (old.f - new.f) * problem.signs
    if (gains > 0).any() and (gains < 0).any():
        return (
            f"better in one objective, worse in {'the other' if problem.n_obj == 2 else 'another'}"
        )
    if not gains.any():
        return "no better"
    word = "better" if (gains > 0).any() else "worse"
    return f"{word} {in_all(problem.n_obj)}" if gains.all() else word


def why_evicted(eviction: Eviction) -> str:
    if eviction.rival is not None:
        return f"a new point is better {in_all(len(eviction.f))}"
    return _EVICTIONS[eviction.reason]


def why_replaced(migration: hf.Move) -> str:
    """SPEA2's fitness is 1 or more for a dominated source. Under that, only crowding counts."""
    beaten = migration.operands["fitness"] >= 1
    return "the one most beaten by others" if beaten else "the most crowded one"


def failures_in_a_row(count: int) -> str:
    return "1 failure" if count == 1 else f"{count:,} failures in a row"


def better_way(problem: hf.Problem) -> str:
    """Say which way in the plot of the objectives is better."""
    most = [bool(each) for each in problem.maximize]
    if len(most) == 2:
        corner = f"{'Upper' if most[1] else 'Lower'} {'right' if most[0] else 'left'}"
        return f"{corner} is better in both objectives"
    if any(most) and not all(most):
        return "Lower is better, except where it says maximise"
    return f"{'Higher' if most[0] else 'Lower'} is better in every objective"
