"""What each stop's text tells the class, checked from the numbers of the step that it shows."""

import moocore
import numpy as np
from scipy.spatial.distance import cdist, pdist

from hivefront import Phase, Reason


def gains(move):
    return (move.candidate.f < move.source.f).sum()


def extent(act):
    return np.ptp(np.r_[act.after.sources.F, act.after.setup.problem.reference_front()], axis=0)


def far(act, one, other, share=0.08):
    problem = act.after.setup.problem
    return np.abs((one.x - other.x) / (problem.upper - problem.lower)).max() > share


def is_long(act, share=0.08):
    """The move can be seen in both plots."""
    (move,) = act.moves
    rise = np.abs(move.candidate.f - move.source.f) / extent(act)
    return far(act, move.source, move.candidate, share) and rise.max() > share


def inside(act):
    return np.abs(act.moves[0].candidate.x).max() < 2.2


def is_diagonal(act):
    """It is plain in which corner the move ends."""
    (move,) = act.moves
    return is_long(act) and (np.abs(move.candidate.f - move.source.f) / extent(act)).min() > 0.04


def sources_are_apart(act):
    return pdist(act.after.sources.F / extent(act)).min() > 0.07


def evicted(act, reason):
    return [each for each in act.evictions if each.reason == reason]


def distance_to_front(now, F):
    return cdist(F, now.setup.problem.reference_front()).min(axis=1)


def traces_the_front(now, within):
    near = np.median(distance_to_front(now, now.front.F)) < within
    return near and len(now.front.F) >= 12 and moocore.is_nondominated(now.front.F).all()


def is_picked_by_dominance(act):
    chances = act.before.sources.chances
    F = act.before.sources.F
    dominated = (F[:, None] < F).all(axis=2).sum(axis=1)
    proportional = np.allclose(chances, dominated / max(dominated.sum(), 1))
    return proportional and (chances > 0).sum() >= 3 and act.moves[0].chance == chances.max() < 0.7


def is_worse_scout(act):
    (move,) = act.moves
    at_limit = np.flatnonzero(act.before.sources.trials >= 4).tolist() == [move.index]
    at_limit &= act.before.sources.trials[move.index] == 4
    return at_limit and gains(move) == 0 and move.kept and is_long(act, 0.2)


def archived(act):
    return act.after.front.F.tolist()


def has_partner_and_guide(act):
    (move,) = act.moves
    pairs = (move.source, move.partner), (move.source, move.guide), (move.partner, move.guide)
    return all(far(act, *pair) for pair in pairs)


def has_own_partner(act):
    (move,) = act.moves
    sources = act.before.sources
    return sources.colony[sources.found == move.partner.found].tolist() == [move.colony]


def stretches(act):
    old, new = act.before.grid, act.after.grid
    return (new.width >= old.width).all() and (new.width > 1.08 * old.width).any()


def thins_one_cell(act):
    counts = np.sort(act.before.grid.counts)
    return len(evicted(act, Reason.CROWDED_CELL)) == 1 and counts[-1] > counts[-2]


def is_visibly_truncated(act):
    gone = evicted(act, Reason.LEAST_CROWDING_DISTANCE)
    clear = (
        gone and cdist([gone[0].f / extent(act)], act.after.sources.F / extent(act)).min() > 0.06
    )
    return clear and len(act.after.front.F) == 8 and act.after.elite is not None


def migrates(act):
    (move,) = act.moves
    copied = np.array_equal(act.after.sources.F[move.index], act.before.elite)
    return copied and is_long(act, 0.2)


def violations(act):
    return act.moves[0].source.violation, act.moves[0].candidate.violation


# A claim gets the act on show, or at the end of the run the last snapshot.
CLAIMS = {
    "Dominance": [
        lambda act: len(act.moves) == 4 and sources_are_apart(act),
        lambda act: gains(act.moves[0]) == 2 and act.moves[0].kept and is_diagonal(act),
        lambda act: gains(act.moves[0]) == 0 and not act.moves[0].kept and is_diagonal(act),
        lambda act: gains(act.moves[0]) == 1 and not act.moves[0].kept and is_diagonal(act),
        lambda now: traces_the_front(now, 0.1) and np.diff(np.sort(now.front.F[:, 1])).max() > 10,
    ],
    "The three roles": [
        lambda act: gains(act.moves[0]) == 2 and is_long(act),
        lambda act: (
            act.phase == Phase.ONLOOKER and is_picked_by_dominance(act) and is_long(act, 0.06)
        ),
        lambda act: all(each.rival is not None for each in act.evictions),
        lambda act: 1 < act.moves[0].trials < 4 and is_long(act, 0.03),
        lambda act: is_worse_scout(act) and act.moves[0].source.f.tolist() in archived(act),
        lambda now: traces_the_front(now, 0.3),
    ],
    "What w1, w2 and limit do": [
        lambda act: "w1" in act.moves[0].operands and is_long(act, 0.1) and inside(act),
        lambda act: "w2" in act.moves[0].operands and is_long(act, 0.1) and inside(act),
        lambda act: np.median(distance_to_front(act.after, act.after.sources.F)) > 3,
        lambda now: now.finished,
    ],
    "ε-boxes": [
        lambda act: (
            len(act.entries) >= 3 and (act.after.grid.counts == 1).all() and sources_are_apart(act)
        ),
        lambda act: len(evicted(act, Reason.DOMINATED_BOX)) == len(act.evictions) == 1,
        lambda act: len(evicted(act, Reason.FARTHER_FROM_CORNER)) == len(act.evictions) == 1,
        lambda now: (now.grid.counts == 1).all() and len(now.front.F) > 4,
    ],
    "The adaptive grid and regulation": [
        lambda act: act.after.grid.divisions == 5 and act.after.grid.counts.max() > 1,
        lambda act: (
            act.moves[0].operands["k"] > 1.4 and has_partner_and_guide(act) and is_long(act)
        ),
        stretches,
        lambda act: len(act.before.front.F) > 12 and thins_one_cell(act),
        lambda act: act.moves[0].operands["r"] > 1.4 and has_partner_and_guide(act),
    ],
    "Colonies and migration": [
        lambda act: has_own_partner(act) and is_long(act),
        lambda act: act.before.sources.chances[:3].sum() > 1.2 and is_long(act, 0.04),
        lambda act: gains(act.moves[0]) == len(act.entries) == 1 and is_diagonal(act),
        is_visibly_truncated,
        migrates,
    ],
    "What R, K and S do": [
        lambda act: act.after.sources.colony.tolist() == [0, 0, 0, 1, 1, 1, 2, 2, 2],
        lambda act: act.phase == Phase.ONLOOKER and is_long(act),
        migrates,
        lambda now: now.finished,
    ],
    "Constraints": [
        lambda act: (act.after.sources.violation > 0).all() and sources_are_apart(act),
        lambda act: violations(act)[0] > violations(act)[1] > 0 and is_long(act),
        lambda act: violations(act)[0] > violations(act)[1] == 0 and is_long(act, 0.06),
        lambda act: (
            violations(act)[1] > violations(act)[0] == 0 < gains(act.moves[0])
            and is_long(act, 0.06)
        ),
        lambda now: traces_the_front(now, 0.03) and (now.front.violation == 0).all(),
    ],
}
