"""Giving a candidate its values: from machine code, or from an answer that Python has logged."""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hivefront.compiler.kernels import call, kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats
from hivefront.core.codes import PointRole
from hivefront.core.cycle import Settings
from hivefront.core.designs import write_coordinates
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.moves import record_point
from hivefront.core.points import UNDEFINED, finder_of

LOST = -1.0  # in the place of the violation, if the call failed: it died, raised or took too long
NO_MACHINE_CODE = 0  # in the place of the objective's address

_NOISE_TOLERANCE = 1e-9  # a smaller relative difference between two answers is only rounding

# The columns of `Hive.seen`.
_SEEN_HASH = 0
_SEEN_EVALUATION = 1

# For `_hash_design`. They are unsigned, since NumPy and numba turn mixed integers into floats.
_HASH_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_HALF_WORD = np.uint64(32)
_ONE = np.uint64(1)


@record
class Control(Record):
    """What the caller asks of the driver. Unlike the hive, it is not part of a checkpoint.

    Attributes:
        stop_step: Stop when this many steps have been taken.
        stop_evaluations: Stop when this many candidates have been judged.
        stop_on: Stop after a step that passes one of this set of `Milestone`s.
        edited: Whether the settings have just been changed.
        objective: The address of the objective's machine code, or NO_MACHINE_CODE.
        answered: The number of rows of `State.answers` that are filled.
        has_designs: Whether each answer ends with the design that it belongs to.
    """

    stop_step: int
    stop_evaluations: int
    stop_on: int
    edited: bool
    objective: int
    answered: int
    has_designs: bool


class State(NamedTuple):
    """All that the driver reads and writes. It is the driver's only argument.

    Attributes:
        control: What the caller asks for.
        answers: If Python evaluates, a row for each evaluation: the objectives, then the violation.
        trace: As far as its rows reach, each evaluation's variables, objectives and violation.
        designs: Those of the candidates, as `proposed_designs` returns them.
        bits: Their memory, viewed as integers, so that it can be hashed.
        hive: The state that every algorithm has.
        settings: The values of the algorithm's parameters.
        memory: The algorithm's own state.
    """

    control: Control
    answers: Floats
    trace: Floats
    designs: Floats
    bits: NDArray[np.uint64]
    hive: Hive
    settings: Settings
    memory: Any


@kernel
def evaluate(state: State, move: MoveRecord) -> None:
    """Fill in the candidate's objectives and violation, and count the evaluation."""
    hive = state.hive
    clock = hive.clock
    candidates = hive.candidates
    x = state.designs[move.row]
    f = candidates.F[move.row]
    if state.control.objective == NO_MACHINE_CODE:
        violation = _read_answer(state, move, f)
    else:
        violation = call(state.control.objective, x, f, hive.task.data)
    if clock.evaluations < len(state.trace):
        _write_trace(state.trace[clock.evaluations], x, f, violation)

    valid = 0 <= violation < UNDEFINED
    for k in range(len(f)):
        f[k] *= hive.task.signs[k]
        valid &= abs(f[k]) < math.inf  # false for NaN too
    if not valid:
        clock.invalid += 1
        if violation == LOST:
            clock.lost += 1
        if not violation >= UNDEFINED:  # NaN included
            violation = math.inf
        for k in range(len(f)):
            f[k] = 0.0

    clock.evaluations += 1
    candidates.violation[move.row] = violation
    candidates.found[move.row] = clock.evaluations
    candidates.finder[move.row] = finder_of(move.phase, move.colony)
    record_point(hive, move, PointRole.CANDIDATE, candidates, move.row)


@kernel
def _read_answer(state: State, move: MoveRecord, f: Floats) -> float:
    """Copy the logged objectives into f, and return the violation."""
    evaluation = state.hive.clock.evaluations
    for k in range(len(f)):
        f[k] = state.answers[evaluation, k]
    violation: float = state.answers[evaluation, len(f)]
    if state.control.has_designs:
        if math.isnan(state.answers[evaluation, -1]):  # a log from before designs were saved
            log_proposal(state, move)
        else:
            _take_logged_design(state, move)
    if violation != LOST:
        _check_for_noise(state, move)
    return violation


@kernel
def log_proposal(state: State, move: MoveRecord) -> None:
    """Write the candidate's design at the end of the row that its answer has, or will have."""
    x = state.designs[move.row]
    logged = state.answers[state.hive.clock.evaluations, -len(x) :]
    for variable in range(len(x)):
        logged[variable] = x[variable]


@kernel
def _take_logged_design(state: State, move: MoveRecord) -> None:
    """An answer belongs to the design beside it, so that design replaces the proposal.

    The two differ after a repair, or if a replay no longer proposes what the saved run did.
    """
    x = state.designs[move.row]
    logged = state.answers[state.hive.clock.evaluations, -len(x) :]
    for variable in range(len(x)):
        if x[variable] != logged[variable]:
            move.repaired = True
            x[variable] = logged[variable]
    if move.repaired:
        write_coordinates(state.hive, move.row)


@kernel
def _check_for_noise(state: State, move: MoveRecord) -> None:
    """If the same design happens to have been evaluated recently, compare the two answers."""
    hive = state.hive
    evaluation = hive.clock.evaluations
    design_hash = _hash_design(state.bits[move.row])
    row = design_hash & (len(hive.seen) - 1)  # the remainder, since the length is a power of two
    seen = hive.seen[row]
    if seen[_SEEN_HASH] == design_hash:
        n_obj = len(hive.task.signs)
        for column in range(n_obj + 1):  # the objectives and the violation
            old = state.answers[seen[_SEEN_EVALUATION], column]
            new = state.answers[evaluation, column]
            if _NOISE_TOLERANCE * (abs(old) + abs(new)) < abs(old - new) < math.inf:
                hive.clock.noisy = True
    seen[_SEEN_HASH] = design_hash
    seen[_SEEN_EVALUATION] = evaluation


@kernel
def _hash_design(words: NDArray[np.uint64]) -> np.int64:
    """A multiplicative hash. The shifts let the high bits of each word affect the low ones."""
    mixed = _ONE
    for word in words:
        mixed = (mixed ^ word ^ (word >> _HALF_WORD)) * _HASH_MULTIPLIER
    mixed ^= mixed >> _HALF_WORD
    return np.int64(mixed >> _ONE)  # 63 bits fit a signed integer


@kernel
def _write_trace(row: Floats, x: Floats, f: Floats, violation: float) -> None:
    for variable in range(len(x)):
        row[variable] = x[variable]
    for k in range(len(f)):
        row[len(x) + k] = f[k]
    row[-1] = violation
