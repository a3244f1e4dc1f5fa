"""Forager's onlookers while evaluations are few: each imagines many steps, and flies the best."""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms.forager.parameters import CHOSEN_RULE
from hivefront.algorithms.forager.surrogate import Model, fit, level, new_model, predict
from hivefront.archives.epsilon import bulk_extent
from hivefront.archives.sampling import draw_neighbour
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.archive import Archive, extent
from hivefront.core.arrays import Floats
from hivefront.core.codes import PointRole
from hivefront.core.equalities import meet_equalities
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.points import copy_row
from hivefront.core.random import below, log_uniform, symmetric, uniform

_STEPS, _REFINING = 100, 40  # the last ones set out from the best so far
_BLIND = 0.12  # the chance that a bee flies the first step that it thinks of
_RIM = 2.5  # the level past which an objective is too bad to trade for
_MOST_RIVALS, _RECENT = 400, 20
_INFEASIBLE, _KNOWN = -1e3, -1e6  # merits below that of any gain


class Choice(NamedTuple):
    model: Model
    rivals: Floats  # levels that a step has to beat
    hopes: Floats  # the levels expected of each bee that is still out, or infinity
    best: Floats  # one row: the most promising design so far
    values: Floats


def new_choice(capacity: int, n_var: int, n_obj: int) -> Choice:
    rows = _MOST_RIVALS if capacity else 0
    return Choice(
        new_model(capacity, n_var, n_obj),
        np.zeros((2 * rows, n_obj)),
        np.full((rows, n_obj), np.inf),
        np.zeros((1, n_var)),
        np.zeros(n_obj + 1),
    )


@kernel
def choose(hive: Hive, move: MoveRecord, choice: Choice, member: int) -> None:
    """Make an onlooker's candidate."""
    archive, model, candidates = hive.archive, choice.model, hive.candidates.X
    slot, X = archive.slots[member], archive.points.X
    moves.record_point(hive, move, PointRole.SOURCE, archive.points, slot)
    _scale_to_front(model, archive)
    fit(model, hive.task, X[slot])
    rivals = _list_rivals(choice, archive, member, move.row)
    too_near, top, shown = log_uniform(hive.random, 0.001, 0.1), -np.inf, 0
    for step in range(1 if uniform(hive.random) < _BLIND else _STEPS):
        if step < _STEPS - _REFINING:
            copy_row(X, slot, candidates, move.row)
        else:
            copy_row(choice.best, 0, candidates, move.row)
        _imagine(hive, move, model, member, 1.0 if step < _STEPS - _REFINING else 0.5)
        nearest = predict(model, hive.task, candidates[move.row], choice.values)
        if nearest < too_near:
            merit = _KNOWN + nearest
        elif choice.values[-1] > 0 or archive.status.violation > 0:
            merit = _INFEASIBLE - choice.values[-1]
        else:
            merit = _gain(choice, rivals, top)
        if merit > top or step == 0:
            top, shown = merit, move.variable
            copy_row(candidates, move.row, choice.best, 0)
            for k in range(len(model.unit) if move.row < len(choice.hopes) else 0):
                choice.hopes[move.row, k] = choice.values[k] if merit > _INFEASIBLE / 2 else np.inf
    copy_row(choice.best, 0, candidates, move.row)
    move.source, move.variable, start = -1, shown, X[slot, shown]
    moves.note(hive, move, CHOSEN_RULE, (start, candidates[move.row, shown] - start))


@kernel
def forget_hope(choice: Choice, move: MoveRecord) -> None:
    for k in range(len(choice.model.unit) if move.row < len(choice.hopes) else 0):
        choice.hopes[move.row, k] = np.inf


@kernel
def _scale_to_front(model: Model, archive: Archive) -> None:
    """The latest designs give the scale while the front is too small to have one."""
    seen = model.sizes.seen
    for k in range(len(model.unit)):
        model.best[k], spread = extent(archive, k)[0], 0.0
        for row in range(max(seen - _RECENT, 0), seen if archive.status.size < 3 else 0):
            spread += abs(model.seen.F[row, k] - model.best[k]) / _RECENT
        model.unit[k] = min(max(bulk_extent(archive, k), spread, 1e-100), 1e300)


@kernel
def _list_rivals(choice: Choice, archive: Archive, member: int, row: int) -> int:
    """List the members around this one, and what the batch's earlier bees expect to bring."""
    count = min(archive.status.size, _MOST_RIVALS)
    first = min(max(member - count // 2, 0), archive.status.size - count)
    for i in range(count):
        for k in range(len(choice.model.unit)):
            choice.rivals[i, k] = level(choice.model, archive.points.F, archive.slots[first + i], k)
    for earlier in range(min(row, len(choice.hopes))):
        copy_row(choice.hopes, earlier, choice.rivals, count)
        count += 1
    return count


@kernel
def _gain(choice: Choice, rivals: int, to_beat: float) -> float:
    """By how much the values could worsen before a rival dominated them: their additive ε."""
    values, n_obj, gain = choice.values, len(choice.model.unit), np.inf
    for k in range(n_obj):
        gain = min(gain, _RIM - values[k])
    for rival in range(rivals):
        lead = -np.inf
        for k in range(n_obj):
            lead = max(lead, choice.rivals[rival, k] - values[k])
        gain = min(gain, lead)
        if gain < to_beat:
            break
    return gain


@kernel
def _imagine(hive: Hive, move: MoveRecord, model: Model, member: int, size: float) -> None:
    """Move some of the variables by the difference of two designs nearby, and by noise."""
    random, task, archive, x = hive.random, hive.task, hive.archive, hive.candidates.X[move.row]
    if archive.status.size > 2 and uniform(random) < 0.5:
        one = archive.points.X[archive.slots[draw_neighbour(archive, random, member)]]
        other = archive.points.X[archive.slots[draw_neighbour(archive, random, member)]]
    else:
        one = model.seen.X[model.rows[below(random, model.sizes.centres)]]
        other = model.seen.X[model.rows[below(random, model.sizes.centres)]]
    factor, noise = 0.65 * size * uniform(random), size * log_uniform(random, 0.004, 0.4)
    share = 1.0 if uniform(random) < 0.3 else uniform(random) * uniform(random)
    moves.pick_variable(hive, move)
    for variable in range(len(x)):
        if variable == move.variable or uniform(random) < share:
            span = task.upper[variable] - task.lower[variable]
            step = noise * span * (symmetric(random) + symmetric(random))
            step += factor * (one[variable] - other[variable])
            moves.set_variable(hive, move, variable, x[variable] + step)
    if len(task.equalities) > 0:
        meet_equalities(task, hive.projection, x)
