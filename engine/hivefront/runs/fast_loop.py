"""The loop for a Python function without constraints, which may take only microseconds."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.driver import STOPPED
from hivefront.core.evaluation import Control
from hivefront.problems.problem import Problem
from hivefront.problems.python_evaluator import PythonEvaluator

_FLOATS = frozenset({float, np.float64})
_SEQUENCES = frozenset({tuple, list})


def run_fast_loop(
    problem: Problem,
    evaluator: PythonEvaluator,
    drive: Callable[[], int],
    X: Floats,
    log: Floats,
    control: Control,
    deadline: float,
) -> None:
    """Do what `evaluate_one` and `AnswerLog.append` do, with as few calls as possible.

    The usual return value, a tuple or list of floats, goes straight into the log. The violation
    stays at the 0 that the log is filled with.
    """
    function = evaluator.function
    read = evaluator.reader.numbers
    n_obj = problem.n_obj
    width = log.shape[1]
    cells: Any = log.reshape(-1).data  # a memoryview takes single numbers faster than an array
    copy_row = [x.copy for x in X]
    answered = control.answered
    timed = deadline < math.inf
    now = time.perf_counter
    while (row := drive()) != STOPPED:
        cell = answered * width
        try:
            values: Any = function(copy_row[row]())
            if type(values) not in _SEQUENCES or len(values) != n_obj:
                values = read(values)
            for value in values:
                if type(value) not in _FLOATS:
                    log[answered, :n_obj] = read(values)
                    break
                cells[cell] = value
                cell += 1
        except (Exception, SystemExit) as error:
            log[answered, : evaluator.width] = evaluator.answer_for_error(error, X[row : row + 1])
        answered += 1
        control.answered = answered
        if timed and now() > deadline:
            control.stop_evaluations = min(control.stop_evaluations, answered)
