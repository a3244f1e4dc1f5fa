"""The phrases that captions and the labels in the plots share."""

import math
from collections.abc import Sequence

import hivefront as hf
from hivefront_gui.story.acts import Eviction, is_unmoved

_MOST_LISTED = 5
_EVICTIONS = {
    hf.Reason.DOMINATED: "a new point is as good in every objective, and better in one",
    hf.Reason.DOMINATED_BOX: "another point lies in a better box of the grid",
    hf.Reason.DOMINATED_IN_BOX: "a better point takes its box of the grid",
    hf.Reason.FARTHER_FROM_CORNER: "another point in its box is nearer the best corner",
    hf.Reason.CROWDED_CELL: "the archive is full and its cell is the most crowded",
    hf.Reason.LEAST_CROWDING_DISTANCE: "the archive is full and its neighbours are the closest",
    hf.Reason.MORE_VIOLATION: "a new point violates the constraints less",
    hf.Reason.DUPLICATE: "the same point is there already",
    hf.Reason.THINNED: "the final front is thinned to evenly spread points",
}


def counted(count: int, noun: str, plural: str = "") -> str:
    if count == 1:
        return f"1 {noun}"
    return f"{count:,} {plural or noun + 's'}"


def listed(items: Sequence[object]) -> str:
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last


def sources_named(indices: Sequence[int]) -> str:
    numbers = sorted({index + 1 for index in indices})
    if len(numbers) > _MOST_LISTED:
        return counted(len(numbers), "source")
    noun = "sources" if len(numbers) > 1 else "source"
    return f"{noun} {listed(numbers)}"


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
    """Compare the candidate with its source in a label, such as "better in both objectives"."""
    return predicate(move, problem).removeprefix("is ")


def predicate(move: hf.Move, problem: hf.Problem) -> str:
    """Compare the candidate with its source, in words that can follow "the new place"."""
    assert move.source
    old, new = move.source, move.candidate
    if is_unmoved(move):
        j = move.variable
        if j is not None and old.x[j] in (problem.lower[j], problem.upper[j]):
            return "is the same, at a bound"
        return "is the same as before"
    if new.violation == math.inf:
        return "is undefined"
    if new.violation > old.violation:
        return "violates the constraints more" if old.violation else "violates the constraints"
    if new.violation < old.violation:
        return "violates the constraints less" if new.violation else "meets the constraints"
    if move.verdict == hf.Verdict.ARCHIVED:
        return "is a trade-off that no archive point dominates"
    if move.verdict == hf.Verdict.REFUSED and (old.f != new.f).any():
        if any(change.reason == hf.Reason.DOMINATED for change in move.changes):
            return "is a trade-off that an archive point dominates"
        return "is a trade-off that the archive has no room for"
    return f"is {_change_in_objectives(old, new, problem)}"


def _change_in_objectives(old: hf.Point, new: hf.Point, problem: hf.Problem) -> str:
    gains = (old.f - new.f) * problem.signs
    some_better = (gains > 0).any()
    some_worse = (gains < 0).any()
    if some_better and some_worse:
        other = "the other" if problem.n_obj == 2 else "another"
        return f"better in one objective, worse in {other}"
    if not gains.any():
        return "no better"
    word = "better" if some_better else "worse"
    return f"{word} {in_all(problem.n_obj)}" if gains.all() else word


def why_evicted(eviction: Eviction) -> str:
    if eviction.rival is not None:
        return f"a new point is better {in_all(len(eviction.f))}"
    return _EVICTIONS[eviction.reason]


def why_replaced(migration: hf.Move) -> str:
    """SPEA2's fitness is 1 or more for a dominated source. Under that, only crowding counts."""
    dominated = migration.operands["fitness"] >= 1
    return "the most dominated one" if dominated else "the most crowded one"


def failures_in_a_row(count: int) -> str:
    return "1 failure" if count == 1 else f"{count:,} failures in a row"


def better_way(problem: hf.Problem) -> str:
    """Say which way in the plot of the objectives is better."""
    maximised = [bool(each) for each in problem.maximize]
    if len(maximised) == 2:
        side = "right" if maximised[0] else "left"
        height = "Upper" if maximised[1] else "Lower"
        return f"{height} {side} is better in both objectives"
    if all(maximised):
        return "Higher is better in every objective"
    if any(maximised):
        return "Lower is better, except where it says maximise"
    return "Lower is better in every objective"
