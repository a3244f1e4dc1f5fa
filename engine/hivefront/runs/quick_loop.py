"""The loop for a plain Python function without constraints, which may take only microseconds."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.driver import STOPPED
from hivefront.core.evaluation import Control
from hivefront.problems.answers import numbers_in
from hivefront.problems.calling import excuse
from hivefront.problems.problem import Problem

_FLOATS, _SEQUENCES = frozenset({float, np.float64}), frozenset({tuple, list})


def answer_quickly(
    problem: Problem,
    drive: Callable[[Any], int],
    argument: Any,
    X: Floats,
    log: Floats,
    control: Control,
    deadline: float,
) -> None:
    """Do what `answer_one` and `Answers.append` do, without a call that can be spared."""
    function, count, width, now = problem._function, problem.n_obj, log.shape[1], time.perf_counter
    cells: Any = log.reshape(-1).data
    copies, answered, timed = [x.copy for x in X], control.answered, deadline < math.inf
    while (row := drive(argument)) != STOPPED:
        cell = answered * width
        try:
            answer: Any = function(copies[row]())
            if type(answer) not in _SEQUENCES or len(answer) != count:
                answer = numbers_in(answer, problem.objectives)
            for value in answer:
                if type(value) not in _FLOATS:
                    log[answered, :count] = numbers_in(answer, problem.objectives)
                    break
                cells[cell] = value
                cell += 1
        except (Exception, SystemExit) as error:
            log[answered] = excuse(problem, error, X[row : row + 1])
        control.answered = answered = answered + 1
        if timed and now() > deadline:
            control.stop_evaluations = min(control.stop_evaluations, answered)
