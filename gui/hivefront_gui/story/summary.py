"""The caption of a moment at which no single step is on show: the start, speed, and the end."""

import math

import hivefront as hf
from hivefront_gui.model.front_check import OTHER_SEEDS, FrontCheck
from hivefront_gui.model.progress import MEASURABLE, Progress
from hivefront_gui.story.words import counted

_GOOD = 0.8  # of the true front's HV


def summary_of(now: hf.Snapshot, progress: Progress | None, with_notes: bool = True) -> str:
    if now.step == 0:
        return _invitation(now.setup.problem)
    holdings = counted(len(now.front.F), "solution")
    if not now.front.feasible:
        progress = None
    if now.finished and now.front.violation.any():
        return " ".join(["The run is over.", *now.front.notes()])
    if now.finished:
        notes = now.front.notes() if with_notes else []
        return " ".join([_ending(now, holdings, progress), *notes])
    if now.front.violation.any():
        return "The search goes on. No solution meets the constraints yet."
    if progress is None:
        return f"So far, the archive holds {holdings}."
    improving = progress.improving_at(now.evaluations)
    trend = "The front is still improving" if improving else "The front has gained little lately"
    return f"The archive holds {holdings}{_quality(now, progress)}. {trend}{_gain(now, progress)}."


def budget_too_small(now: hf.Snapshot, progress: Progress | None) -> bool:
    if not now.finished:
        return False
    if not now.front.feasible:
        return True
    return progress is not None and progress.improving_at(now.evaluations)


def verdict_of(check: FrontCheck) -> str:
    tried = f"Checked with {OTHER_SEEDS} other seeds and with {check.other_algorithm}"
    if len(check.merged) == 0:
        return f"{tried}: none found a feasible solution either."
    if not check.leaders:
        return f"{tried}: none got clearly further. Their solutions are drawn beside yours."
    *first, last = check.leaders
    who = f"{', '.join(first)} and {last}" if first else last
    if math.isinf(check.lead):
        return f"{tried}: {who} found feasible solutions."
    places = counted(len(check.further), "marked solution")
    return f"{tried}: {who} got further, at {places}, by up to {check.lead:.0%} of the range."


def _invitation(problem: hf.Problem) -> str:
    if not problem.compiled:
        return "Nothing is evaluated yet. Set Evaluations and Workers, then click Play."
    if not problem.landmarks:
        return "Press Space to watch the whole run, or → to take one step."
    return (
        f"{problem.description} No place is best in every way, so artificial bees look for the "
        "best trade-offs. Press Space to watch them. The Learn menu has lessons."
    )


def _quality(now: hf.Snapshot, progress: Progress) -> str:
    if not progress.of_true_front:
        return ""
    share = progress.share_at(now.evaluations)
    if share < MEASURABLE:
        return ", far from the true front"
    extent = "area" if now.setup.problem.n_obj == 2 else "volume"
    return f", {share:.0%} as good as the true front by hypervolume (the {extent} that they beat)"


def _gain(now: hf.Snapshot, progress: Progress) -> str:
    """Give the reason for the verdict, since the curve is too small to show a few per cent."""
    if progress.share_at(now.evaluations) < MEASURABLE:
        return ""
    if progress.of_true_front:
        halfway = progress.share_at(now.evaluations / 2)
        return f": it was at {halfway:.0%} after half the evaluations"
    gain = progress.gain_at(now.evaluations)
    amount = f"{gain:.0%}" if gain >= MEASURABLE else "under 1%"
    return f": the later half of the evaluations added {amount} of hypervolume"


def _ending(now: hf.Snapshot, holdings: str, progress: Progress | None) -> str:
    if progress is None:
        return f"The run is over, with {holdings}."
    if progress.improving_at(now.evaluations):
        verdict = "It was still improving, so the budget was too small"
    elif progress.share_at(now.evaluations) >= _GOOD:
        verdict = "The front had settled"
    else:
        verdict = "It had stalled, so try other parameters"
    result = f"The run is over, with {holdings}{_quality(now, progress)}."
    return f"{result} {verdict}{_gain(now, progress)}."
