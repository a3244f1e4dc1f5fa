"""Surrogate-assisted pre-screening, for Forager's onlookers while evaluations are few.

An onlooker makes many trial steps, and asks the model of `surrogate.py` about each. Only the most
promising one is evaluated. Objectives are compared as levels: see `surrogate.level`.
"""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms.forager.move_rules import SCREENED_RULE
from hivefront.algorithms.forager.surrogate import Surrogate, fit, level, new_surrogate, predict
from hivefront.archives.epsilon_fitting import width_on_scale
from hivefront.archives.sampling import draw_neighbour
from hivefront.archives.scales import on_scale
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.archive import Archive, extent
from hivefront.core.arrays import Floats
from hivefront.core.codes import PointRole
from hivefront.core.designs import move_onto_equalities
from hivefront.core.domains import span_of
from hivefront.core.hive import NO_SOURCE, Hive, MoveRecord
from hivefront.core.points import copy_row
from hivefront.core.random import below, coin_flip, log_uniform, symmetric, uniform

# The trial steps.
_TRIALS = 100
_TRIALS_FROM_MEMBER = 60  # the later ones start from the best trial so far
_REFINING_SIZE = 0.5  # and are shorter by this factor
_UNSCREENED_CHANCE = 0.12  # that an onlooker takes its first trial, in case the model is wrong
_LARGEST_FACTOR = 0.65  # for the difference of two designs
_LEAST_NOISE = 0.004  # as a share of the variable's range
_GREATEST_NOISE = 0.4
_ALL_VARIABLES_CHANCE = 0.3

# A trial is too near an evaluated design within a radius that is drawn between these two.
_LEAST_RADIUS = 0.001
_GREATEST_RADIUS = 0.1

# The merit of a trial. Any feasible one beats an infeasible one, which beats one that is too near.
_INFEASIBLE_MERIT = -1e3
_TOO_NEAR_MERIT = -1e6
_LEAST_FEASIBLE_MERIT = _INFEASIBLE_MERIT / 2
_WORST_USEFUL_LEVEL = 2.5  # beyond it, an objective is too bad to be traded for another
_MOST_COMPETITORS = 400

# The objectives' units.
_MEMBERS_FOR_UNIT = 3
_RECENT_DESIGNS = 20
_LEAST_UNIT = 1e-100
_GREATEST_UNIT = 1e300


class Screening(NamedTuple):
    """The model, and working arrays for using it.

    Attributes:
        model: The surrogate.
        competitors: The levels of the points that a trial has to improve on.
        expected: For each candidate of the batch that is not yet judged, its predicted levels.
            The other rows are infinite.
        best_trial: One row: the variables of the most promising trial so far.
        prediction: The present trial's predicted levels, and last its predicted violation.
    """

    model: Surrogate
    competitors: Floats
    expected: Floats
    best_trial: Floats
    prediction: Floats


def new_screening(capacity: int, n_var: int, n_obj: int) -> Screening:
    """`capacity` is the number of evaluations that the model remembers."""
    rows = _MOST_COMPETITORS if capacity > 0 else 0
    return Screening(
        model=new_surrogate(capacity, n_var, n_obj),
        competitors=np.zeros((2 * rows, n_obj)),  # members, and as many rows of `expected`
        expected=np.full((rows, n_obj), np.inf),
        best_trial=np.zeros((1, n_var)),
        prediction=np.zeros(n_obj + 1),
    )


@kernel
def propose_screened(hive: Hive, move: MoveRecord, screening: Screening, member: int) -> None:
    """Make an onlooker's candidate: the most promising of many trial steps from a member."""
    archive = hive.archive
    model = screening.model
    candidates = hive.candidates.X
    slot = archive.slots[member]
    moves.record_point(hive, move, PointRole.SOURCE, archive.points, slot)
    scale_to_front(model, archive)
    fit(model, hive.task, archive.points.X[slot])
    competitors = list_competitors(screening, archive, member, move.row)
    radius = log_uniform(hive.random, _LEAST_RADIUS, _GREATEST_RADIUS)
    trials = 1 if uniform(hive.random) < _UNSCREENED_CHANCE else _TRIALS

    best_merit = -np.inf
    best_variable = 0
    for trial in range(trials):
        if trial < _TRIALS_FROM_MEMBER:
            copy_row(archive.points.X, slot, candidates, move.row)
            size = 1.0
        else:
            copy_row(screening.best_trial, 0, candidates, move.row)
            size = _REFINING_SIZE
        take_trial_step(hive, move, model, member, size)

        nearest = predict(model, hive.task, candidates[move.row], screening.prediction)
        predicted_violation = screening.prediction[-1]
        if nearest < radius:
            merit = _TOO_NEAR_MERIT + nearest
        elif predicted_violation > 0 or archive.status.violation > 0:
            merit = _INFEASIBLE_MERIT - predicted_violation
        else:
            merit = predicted_gain(screening, competitors, best_merit)
        if merit > best_merit or trial == 0:
            best_merit = merit
            best_variable = move.variable
            copy_row(candidates, move.row, screening.best_trial, 0)
            if merit > _LEAST_FEASIBLE_MERIT:
                _keep_prediction(screening, move)
            else:
                forget_prediction(screening, move)

    copy_row(screening.best_trial, 0, candidates, move.row)
    move.source = NO_SOURCE
    move.variable = best_variable
    start = archive.points.X[slot, best_variable]
    step = candidates[move.row, best_variable] - start
    moves.record_rule(hive, move, SCREENED_RULE, (start, step))


@kernel
def _keep_prediction(screening: Screening, move: MoveRecord) -> None:
    """Later bees of the batch treat it as a member, so that they aim at other places."""
    if move.row < len(screening.expected):
        for k in range(screening.expected.shape[1]):
            screening.expected[move.row, k] = screening.prediction[k]


@kernel
def forget_prediction(screening: Screening, move: MoveRecord) -> None:
    if move.row < len(screening.expected):
        for k in range(screening.expected.shape[1]):
            screening.expected[move.row, k] = np.inf


@kernel
def scale_to_front(model: Surrogate, archive: Archive) -> None:
    """Set each objective's best value and unit. A very small front borrows from recent designs."""
    seen = model.sizes.seen
    for k in range(len(model.unit)):
        least, _ = extent(archive, k)
        best = on_scale(model.scales, k, least)
        recent_spread = 0.0
        if archive.status.size < _MEMBERS_FOR_UNIT:
            for row in range(max(seen - _RECENT_DESIGNS, 0), seen):
                value = on_scale(model.scales, k, model.seen.F[row, k])
                recent_spread += abs(value - best) / _RECENT_DESIGNS
        width = width_on_scale(archive, model.scales, k, model.work)
        unit = max(width, recent_spread, _LEAST_UNIT)
        model.best[k] = best
        model.unit[k] = min(unit, _GREATEST_UNIT)


@kernel
def list_competitors(screening: Screening, archive: Archive, member: int, row: int) -> int:
    """List the members around this one, and the predictions for the batch's rows before `row`.

    Return how many that are.
    """
    model = screening.model
    count = min(archive.status.size, _MOST_COMPETITORS)
    first = min(max(member - count // 2, 0), archive.status.size - count)
    for i in range(count):
        slot = archive.slots[first + i]
        for k in range(len(model.unit)):
            screening.competitors[i, k] = level(model, archive.points.F, slot, k)
    for earlier in range(min(row, len(screening.expected))):
        copy_row(screening.expected, earlier, screening.competitors, count)
        count += 1
    return count


@kernel
def predicted_gain(screening: Screening, competitors: int, to_beat: float) -> float:
    """Return how much the prediction could worsen before a competitor dominated it.

    This is the additive ε indicator. The search stops early once it is less than `to_beat`.
    """
    prediction = screening.prediction
    n_obj = len(screening.model.unit)
    gain = np.inf
    for k in range(n_obj):
        gain = min(gain, _WORST_USEFUL_LEVEL - prediction[k])
    for competitor in range(competitors):
        lead = -np.inf
        for k in range(n_obj):
            lead = max(lead, screening.competitors[competitor, k] - prediction[k])
        gain = min(gain, lead)
        if gain < to_beat:
            break
    return gain


@kernel
def take_trial_step(
    hive: Hive, move: MoveRecord, model: Surrogate, member: int, size: float
) -> None:
    """Move some of the candidate's variables by the difference of two near designs, and noise."""
    random = hive.random
    task = hive.task
    archive = hive.archive
    if archive.status.size > 2 and coin_flip(random):
        one = archive.points.X[archive.slots[draw_neighbour(archive, random, member)]]
        other = archive.points.X[archive.slots[draw_neighbour(archive, random, member)]]
    else:
        one = model.seen.X[model.rows[below(random, model.sizes.centres)]]
        other = model.seen.X[model.rows[below(random, model.sizes.centres)]]
    factor = _LARGEST_FACTOR * size * uniform(random)
    noise = size * log_uniform(random, _LEAST_NOISE, _GREATEST_NOISE)
    share_of_variables = 1.0
    if uniform(random) >= _ALL_VARIABLES_CHANCE:
        share_of_variables = uniform(random) * uniform(random)  # the product favours small shares

    moves.pick_variable(hive, move)
    x = hive.candidates.X[move.row]
    for variable in range(len(x)):
        if variable == move.variable or uniform(random) < share_of_variables:
            triangular = symmetric(random) + symmetric(random)
            step = noise * span_of(task, variable) * triangular
            step += factor * (one[variable] - other[variable])
            moves.set_variable(hive, move, variable, x[variable] + step)
    if len(task.equalities) > 0:
        move_onto_equalities(hive, move.row)
