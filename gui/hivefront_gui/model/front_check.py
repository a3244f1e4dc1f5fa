"""Checking a front by repeating its run with other seeds, and with another algorithm."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import moocore
import numpy as np

import hivefront as hf
from hivefront import choose
from hivefront.convergence import FrontScale
from hivefront_gui.model.arrays import Floats, Ints

OTHER_SEEDS = 3
_SEEDS = 2**32
_FORAGER = "forager"
_SECONDS_A_TURN = 0.1  # between looks at whether the check is cancelled
_MOST_POINTS = 1000  # of each front
# In shares of an objective's range.
_LEAST_LEAD = 0.02
_LEAD_OVER_SPACING = 1.5
_USUAL_SPACING = 0.9  # the quantile, since a few points at the ends always lie far apart


class Repeat(NamedTuple):
    """`name` says how it differs from the checked run, as "seed 2" or "NSGA-II"."""

    name: str
    setup: hf.Setup


class FrontCheck(NamedTuple):
    """What the repeats found. Fronts are in the user's signs.

    other_algorithm: the title of the algorithm that was tried too.
    found: the repeats' feasible solutions that none of them dominates.
    further: those that clearly lead the checked front.
    leaders: the names of the repeats that found these.
    lead: how far the furthest leads, as a share of the front's range. It is infinite if the
        checked run has no feasible solution.
    merged: the designs of all runs' solutions that none dominates.
    """

    other_algorithm: str
    found: Floats
    further: Floats
    leaders: tuple[str, ...]
    lead: float
    merged: Floats


def repeats_of(setup: hf.Setup) -> list[Repeat]:
    """The other algorithm is Forager, which suits most problems; for Forager, it is NSGA-II."""
    repeats = []
    for offset in range(1, OTHER_SEEDS + 1):
        seed = (setup.seed + offset) % _SEEDS
        again = hf.Setup.of(
            setup.problem,
            setup.algorithm.name,
            seed=seed,
            evaluations=setup.budgets,
            parameters=setup.parameters,
            edits=setup.edits,
            batch=setup.batch,
        )
        repeats.append(Repeat(f"seed {seed}", again))
    name = "nsga2" if setup.algorithm.name == _FORAGER else _FORAGER
    other = hf.Setup.of(setup.problem, name, seed=setup.seed, evaluations=setup.evaluations)
    return [*repeats, Repeat(other.algorithm.title, other)]


def solve(setup: hf.Setup, cancelled: Callable[[], bool]) -> hf.Result:
    run = hf.Run(setup, history=False)
    while not (run.finished or cancelled()):
        run.advance(seconds=_SECONDS_A_TURN)
    return run.result()


def compare(own: hf.Result, repeats: Sequence[Repeat], results: Sequence[hf.Result]) -> FrontCheck:
    signs = repeats[0].setup.problem.signs
    own_X, own_F = _feasible(own)
    designs, fronts = zip(*map(_feasible, results), strict=True)
    X = np.vstack(designs)
    F = np.vstack(fronts)
    origin = np.repeat(np.arange(len(fronts)), [len(front) for front in fronts])
    best = _nondominated(F, signs)
    X, F, origin = X[best], F[best], origin[best]

    all_F = np.vstack([own_F, F])
    merged = _nondominated(all_F, signs)
    leads = np.full(len(F), np.inf)
    least_lead = _LEAST_LEAD
    if len(own_F):
        scale = FrontScale(all_F[merged], signs)
        own_shares = scale.shares(own_F)
        leads = _gaps(scale.shares(F), own_shares).min(axis=1)
        # With many objectives, even the best front of this size has wide gaps.
        merged_shares = scale.shares(all_F[merged])
        size = max(map(len, (own_F, *fronts)))
        spacing = _spacing(merged_shares[choose.thin(merged_shares, size)])
        least_lead = max(least_lead, _LEAD_OVER_SPACING * spacing)
    further = leads > least_lead
    return FrontCheck(
        other_algorithm=repeats[-1].name,
        found=F,
        further=F[further],
        leaders=tuple(repeats[each].name for each in np.unique(origin[further])),
        lead=float(leads.max(initial=0.0)),
        merged=np.vstack([own_X, X])[merged],
    )


def merging_setup(setup: hf.Setup, check: FrontCheck) -> hf.Setup:
    """Return a run that starts from the merged designs, with Forager, which keeps them whole."""
    parameters = setup.parameters if setup.algorithm.name == _FORAGER else None
    return hf.Setup.of(
        setup.problem,
        _FORAGER,
        seed=setup.seed,
        evaluations=max(setup.evaluations, 2 * len(check.merged)),
        parameters=parameters,
        batch=setup.batch,
        start=check.merged,
    )


def _feasible(result: hf.Result) -> tuple[Floats, Floats]:
    rows = np.flatnonzero(result.violation == 0)
    rows = rows[choose.thin(result.F[rows], _MOST_POINTS)]
    return result.X[rows], result.F[rows]


def _nondominated(F: Floats, signs: Floats) -> Ints:
    return np.flatnonzero(moocore.is_nondominated(F * signs)) if len(F) else np.empty(0, int)


def _gaps(points: Floats, front: Floats) -> Floats:
    """For each point and each member, how much better the point is in its best objective.

    A point's least gap is its additive ε-indicator: how far it leads the whole front.
    """
    gaps = np.full((len(points), len(front)), -np.inf)
    for objective in range(front.shape[1]):
        gaps = np.maximum(gaps, front[:, objective] - points[:, objective, None])
    return gaps


def _spacing(front: Floats) -> float:
    """How far a member usually leads the others. Any point between two members leads so far."""
    if len(front) < 2:
        return 0.0
    gaps = _gaps(front, front)
    np.fill_diagonal(gaps, np.inf)
    return float(np.quantile(gaps.min(axis=1), _USUAL_SPACING))
