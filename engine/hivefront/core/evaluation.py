"""Giving a candidate its values: from machine code, or from answers that came from outside."""

import math
from typing import Any, NamedTuple

import numpy as np

from hivefront.compiler.kernels import call, kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats
from hivefront.core.codes import PointRole
from hivefront.core.cycle import Settings
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.moves import record_point
from hivefront.core.points import finder_of

_MIX, _HALF, _ONE = np.uint64(0x9E3779B97F4A7C15), np.uint64(32), np.uint64(1)
LOST = -1.0  # in place of the violation, where a worker died


@record
class Control(Record):
    """What the caller asks of the driver. It is no part of a run's state."""

    stop_step: int
    stop_evaluations: int
    stop_on: int  # Milestone bits
    edited: bool
    objective: int  # the address of its machine code, or 0 if answers come from outside
    answered: int
    repairs: bool  # each answer ends with the design that it is for


class State(NamedTuple):
    control: Control
    answers: Floats  # from outside, a row an evaluation: the objectives, then the violation
    trace: Floats  # if it has rows, each design is written here with its values
    bits: Any  # the candidates' variables, as integers
    hive: Hive
    settings: Settings
    memory: Any


@kernel
def evaluate(state: State, move: MoveRecord) -> None:
    hive, row = state.hive, move.row
    clock, signs, candidates = hive.clock, hive.task.signs, hive.candidates
    f = candidates.F[row]
    if state.control.objective:
        violation = call(state.control.objective, candidates.X[row], f, hive.task.data)
    else:
        for k in range(len(f)):
            f[k] = state.answers[clock.evaluations, k]
        violation = state.answers[clock.evaluations, len(f)]
        if state.control.repairs:
            _take_repair(state, move)
        if violation != LOST:
            _notice_noise(state, move)
    if clock.evaluations < len(state.trace):
        _write_trace(state.trace[clock.evaluations], candidates.X[row], f, violation)
    valid = 0 <= violation < math.inf
    for k in range(len(f)):
        f[k] *= signs[k]
        valid &= abs(f[k]) < math.inf
    if not valid:
        clock.invalid += 1
        clock.lost += int(violation == LOST)
        violation = math.inf
        for k in range(len(f)):
            f[k] = 0.0
    clock.evaluations += 1
    candidates.violation[row] = violation
    candidates.found[row] = clock.evaluations
    candidates.finder[row] = finder_of(move.phase, move.colony)
    record_point(hive, move, PointRole.CANDIDATE, candidates, row)


@kernel
def _take_repair(state: State, move: MoveRecord) -> None:
    x = state.hive.candidates.X[move.row]
    repaired = state.answers[state.hive.clock.evaluations, -len(x) :]
    for variable in range(len(x)):
        move.repaired |= bool(x[variable] != repaired[variable])
        x[variable] = repaired[variable]


@kernel
def _notice_noise(state: State, move: MoveRecord) -> None:
    """Compare the answer with an earlier one, if the same design happens to have come before."""
    hive, key, now = state.hive, _ONE, state.hive.clock.evaluations
    for bits in state.bits[move.row]:
        key = (key ^ bits ^ bits >> _HALF) * _MIX
    key ^= key >> _HALF
    mark = np.int64(key >> _ONE)
    seen = hive.seen[mark & (len(hive.seen) - 1)]
    for k in range(len(hive.task.signs) + 1 if seen[0] == mark else 0):
        old, new = state.answers[seen[1], k], state.answers[now, k]
        hive.clock.noisy |= bool(1e-9 * (abs(old) + abs(new)) < abs(old - new) < math.inf)
    seen[0], seen[1] = mark, now


@kernel
def _write_trace(row: Floats, x: Floats, f: Floats, violation: float) -> None:
    for variable in range(len(x)):
        row[variable] = x[variable]
    for k in range(len(f)):
        row[len(x) + k] = f[k]
    row[-1] = violation
