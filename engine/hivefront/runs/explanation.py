"""Events put into words, from the numbers that the stepper recorded. Nothing is recomputed."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from hivefront.core.codes import Milestone, Phase, Reason, Verdict
from hivefront.problems.problem import Problem
from hivefront.runs.events import Change, Event, Move, Point, Weight

_MOST_CHANGES = 6
_MOST_NUMBERS = 6

_VERDICTS = {
    Verdict.DOMINATES: "Kept: it dominates the source.",
    Verdict.ARCHIVED: "Kept: neither dominates, but the archive takes it.",
    Verdict.PLACED: "It takes the place without a comparison.",
    Verdict.POOLED: "It joins the offspring, which compete with their parents at selection.",
    Verdict.SERVES_BETTER: "Kept: it is better for a subproblem than that subproblem's point.",
    Verdict.SERVES_NONE: "Dropped: it improves none of the subproblems that it was offered to.",
    Verdict.TAKEN: "Kept: the archive takes it.",
    Verdict.TURNED_AWAY: "Dropped: the archive refuses it.",
    Verdict.ACCEPTED: "Kept: it does not dominate the source, but the algorithm accepts it.",
    Verdict.DOMINATED: "Dropped: the source dominates it.",
    Verdict.TIED: "Dropped: it does not dominate the source.",
    Verdict.REFUSED: "Dropped: neither dominates, and the archive refuses it.",
}
_REASONS = {
    Reason.NON_DOMINATED: "no member dominates it",
    Reason.NEW_BOX: "its box is empty and not dominated",
    Reason.WON_BOX: "it wins its box, {} box widths from the corner",
    Reason.DOMINATED: "it is dominated",
    Reason.DOMINATED_BOX: "its box is dominated",
    Reason.DOMINATED_IN_BOX: "a point in the same box dominates it",
    Reason.FARTHER_FROM_CORNER: "at {} box widths, the other point in its box is nearer the corner",
    Reason.CROWDED_CELL: "its cell is the most crowded, with {} members",
    Reason.LEAST_CROWDING_DISTANCE: "it has the least crowding distance, {}",
    Reason.MORE_VIOLATION: "its violation, {}, is not the least",
    Reason.DUPLICATE: "it is there already",
    Reason.THINNED: "the final front is thinned to evenly spread points",
}
_TITLES_WITHOUT_MOVE = {
    Phase.ARCHIVE: "The sources are offered to the archive",
    Phase.GRID: "The grid is fitted to the archive",
    Phase.TRUNCATION: "The archive's size is checked",
    Phase.SELECTION: "The best points survive",
}


class Explanation(NamedTuple):
    """One step in plain text. A part that does not apply is empty.

    Attributes:
        title: Who moved, and from where.
        action: What the bee did.
        formula: The rule that it used.
        filled: The formula with its numbers, as a Python expression.
        outcome: The variable's new value.
        before, after: The objectives of the source, and of the candidate.
        verdict: Whether the candidate was kept, and why.
        archive: A line for each change in the archive.
        weight: The user's formula for the weight of an onlooker's source, worked out.
    """

    title: str
    action: str = ""
    formula: str = ""
    filled: str = ""
    outcome: str = ""
    before: str = ""
    after: str = ""
    verdict: str = ""
    archive: tuple[str, ...] = ()
    weight: str = ""


def explain(event: Event, problem: Problem, digits: int = 4) -> Explanation:
    """Say what happened in one step, with numbers of so many significant digits."""
    archive = _archive_lines(event, digits)
    if not isinstance(event, Move):
        return Explanation(
            _TITLES_WITHOUT_MOVE[event.phase], archive=archive or ("Nothing changes.",)
        )
    formula = event.rule.formula if event.rule and event.variable not in problem.choices else ""
    action = _action(event, problem, digits)
    filled = _filled(formula, event.operands, digits)
    if formula and event.variable is not None and problem.log[event.variable]:
        name = problem.variables[event.variable]
        action += f" {name} is on a log scale, so the rule works on the log10 of its values."
        formula = f"10^({formula})"
        filled = f"10**({filled})"
    if event.repaired:
        action += " A repair then moves it."
    return Explanation(
        title=_title(event),
        action=action,
        formula=formula,
        filled=filled,
        outcome=_outcome(event, problem, digits) if formula else "",
        before=_describe(event.source, digits) if event.source else "",
        after=_describe(event.candidate, digits),
        verdict=_verdict(event),
        archive=archive,
        weight=_weight(event.weight, digits) if event.weight else "",
    )


def _title(move: Move) -> str:
    source = "an archive member" if move.index is None else f"source {move.index + 1}"
    if move.colony is not None:
        source += f" (colony {move.colony + 1})"
    return {
        Phase.INITIAL: f"Placing {source}",
        Phase.EMPLOYED: f"Employed bee at {source}",
        Phase.ONLOOKER: f"Onlooker {move.bee + 1} at {source}",
        Phase.SCOUT: f"A scout abandons {source}",
        Phase.MIGRATION: f"Migration to {source}",
        Phase.OFFSPRING: f"Offspring {move.bee + 1}",
    }[move.phase]


def _action(move: Move, problem: Problem, digits: int) -> str:
    if move.given:
        return "It is one of your starting designs."
    if move.phase == Phase.SCOUT and move.rule and move.rule.typed:
        return _scouting(move, problem)
    if move.variable in problem.choices:
        name = problem.variables[move.variable]
        choices = problem.choices[move.variable]
        new = choices[int(move.candidate.x[move.variable])]
        return f"{name} has no order, so it takes another of its choices at random: {new}."
    if move.rule is None:
        reason = "It has failed too often. " if move.phase == Phase.SCOUT else ""
        return f"{reason}A new point is drawn at random within the bounds."
    numbers = {name: f"{value:.{digits}g}" for name, value in move.operands.items()}
    variable = "" if move.variable is None else problem.variables[move.variable]
    text = move.rule.text.format(variable=variable, **numbers)
    own_partner = move.partner and move.source and move.partner.found == move.source.found
    if own_partner and "φ" in move.operands:
        text += " The partner is a copy of the source itself, so the difference between them is 0."
    if move.phase == Phase.ONLOOKER and move.index is not None:  # a roulette wheel chose it
        how = "Picked" if move.colony is None else "It stops here"
        return f"{how} with chance {move.chance:.0%}. {text}"
    return text


def _scouting(move: Move, problem: Problem) -> str:
    assert move.variable is not None
    text = "It has failed too often. Your rule places every variable"
    if move.variable in problem.choices:
        return f"{text}."
    return f"{text}; here is {problem.variables[move.variable]}."


def _weight(weight: Weight, digits: int) -> str:
    steps = [
        weight.formula,
        _filled(weight.formula, weight.operands, digits),
        "undefined" if math.isnan(weight.value) else f"{weight.value + 0.0:.{digits}g}",
    ]
    text = " = ".join(dict.fromkeys(["weight", *steps]))  # a step that repeats is left out
    if not weight.value > 0:  # such a source is picked only if all are like it
        text += ". No weight is above 0, so all sources count alike"
    return text


def _filled(formula: str, operands: dict[str, float], digits: int) -> str:
    return re.sub(r"[^\W\d]\w*", lambda name: _operand(operands, name[0], digits), formula)


def _operand(operands: dict[str, float], name: str, digits: int) -> str:
    if name not in operands:
        return name
    value = operands[name] + 0.0  # adding 0 turns -0.0 into 0.0
    return f"({value:.{digits}g})" if value < 0 else f"{value:.{digits}g}"


def _outcome(move: Move, problem: Problem, digits: int) -> str:
    assert move.variable is not None
    value = move.candidate.x[move.variable]
    if move.repaired:
        return f"{value:.{digits}g}, after the repair"
    if move.undefined:
        return f"undefined, so it stays at {value:.{digits}g}"
    if move.variable in problem.values:
        return f"{value:.{digits}g}, as one of its allowed values"
    if problem.integer[move.variable]:
        return f"{value:.0f}, as a whole number within its bounds"
    if value in (problem.lower[move.variable], problem.upper[move.variable]):
        return f"{value:.{digits}g}, held at its bound"
    return f"{value:.{digits}g}"


def _verdict(move: Move) -> str:
    old = move.source.violation if move.source else math.inf
    new = move.candidate.violation
    text = _VERDICTS[move.verdict]
    if move.verdict == Verdict.DOMINATES and new < old:
        text = "Kept: it is feasible." if new == 0 else "Kept: it violates the constraints less."
    elif move.verdict == Verdict.DOMINATES and new == math.inf:
        text = "Kept: it has no valid value either, but it violates the constraints less."
    elif new == math.inf and not move.kept:
        text = "Dropped: it has no valid value."
    elif move.verdict == Verdict.DOMINATED and new > old:
        text = "Dropped: it violates the constraints more."
    elif move.source and not move.kept and (move.source.x == move.candidate.x).all():
        text = "Dropped: the move changed nothing, so it equals the source."
    return f"{text} Failures in a row: {move.trials}." if not move.kept and move.trials else text


def _archive_lines(event: Event, digits: int) -> tuple[str, ...]:
    changes = sorted(event.changes, key=lambda change: not (change.entered or change.left))
    lines = [_change_line(change, digits) for change in changes[:_MOST_CHANGES]]
    if len(changes) > _MOST_CHANGES:
        rest = changes[_MOST_CHANGES:]
        entered = sum(change.entered for change in rest)
        left = sum(change.left for change in rest)
        counts = {"in": entered, "out": left, "refused": len(rest) - entered - left}
        parts = [f"{count} {word}" for word, count in counts.items() if count]
        lines.append(f"Of the rest: {', '.join(parts)}.")
    if Milestone.RESCALE in event.milestones:
        lines.insert(0, "The grid rescales, because the archive's extent has changed.")
    return tuple(lines)


def _change_line(change: Change, digits: int) -> str:
    if change.reason == Reason.MORE_VIOLATION and change.measure == math.inf:
        return "A point with no valid value stays out."
    if change.entered:
        what = "enters"
    elif change.left:
        what = "leaves"
    else:
        what = "is not added"
    why = _REASONS[change.reason].format(f"{change.measure:.3g}")
    return f"{_numbers(change.f, digits)} {what}: {why}."


def _describe(point: Point, digits: int) -> str:
    if point.violation == math.inf:
        return "undefined"
    violation = f", violation {point.violation:.{digits}g}" if point.violation else ""
    return _numbers(point.f, digits) + violation


def _numbers(values: Iterable[float], digits: int) -> str:
    texts = [f"{value + 0.0:.{digits}g}" for value in values]
    if len(texts) > _MOST_NUMBERS:
        texts[_MOST_NUMBERS:] = ["…"]
    return f"({', '.join(texts)})"
