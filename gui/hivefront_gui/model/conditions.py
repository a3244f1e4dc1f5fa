"""The conditions by which a lesson's stop finds its step."""

from collections.abc import Callable

import hivefront as hf


def _is_move_that(test: Callable[[hf.Move], object]) -> Callable[[hf.Event], bool]:
    return lambda event: isinstance(event, hf.Move) and bool(test(event))


def _in_phase(phase: hf.Phase) -> Callable[[hf.Event], bool]:
    return lambda event: event.phase == phase


def _archive_changes_for(reason: hf.Reason) -> Callable[[hf.Event], bool]:
    def condition(event: hf.Event) -> bool:
        changes = [change for change in event.changes if change.reason == reason]
        return any(change.entered or change.left for change in changes)

    return condition


def _is_refused_in_box(event: hf.Event) -> bool:
    reason = hf.Reason.FARTHER_FROM_CORNER
    return any(change.reason == reason and not change.left for change in event.changes)


# The words that a stop's `until` may use.
CONDITIONS: dict[str, Callable[[hf.Event], bool]] = {
    **{phase.name.lower(): _in_phase(phase) for phase in hf.Phase if phase != hf.Phase.DONE},
    **{f"archive_{reason.name.lower()}": _archive_changes_for(reason) for reason in hf.Reason},
    "phase_end": lambda event: hf.Milestone.PHASE in event.milestones,
    "rescale": lambda event: hf.Milestone.RESCALE in event.milestones,
    "kept": _is_move_that(lambda move: move.kept),
    "dropped": _is_move_that(lambda move: not move.kept),
    "dominates": _is_move_that(lambda move: move.verdict == hf.Verdict.DOMINATES),
    "dominated": _is_move_that(lambda move: move.verdict == hf.Verdict.DOMINATED),
    "tied": _is_move_that(
        lambda move: move.verdict in (hf.Verdict.TIED, hf.Verdict.ARCHIVED, hf.Verdict.REFUSED)
    ),
    "eviction": lambda event: any(change.left for change in event.changes),
    "refused_in_box": _is_refused_in_box,
    "feasible": _is_move_that(lambda move: move.candidate.violation == 0),
    "infeasible": _is_move_that(lambda move: move.candidate.violation > 0),
    "from_feasible": _is_move_that(lambda move: move.source and move.source.violation == 0),
    "from_infeasible": _is_move_that(lambda move: move.source and move.source.violation > 0),
}
