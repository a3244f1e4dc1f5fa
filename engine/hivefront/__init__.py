"""Multi-objective artificial bee colony algorithms that can be stepped, rewound and explained.

The public interface is the names below and those in `hivefront.choose`, `hivefront.files`,
`hivefront.indicators` and `hivefront.studies`.
"""

from hivefront.algorithms import algorithm_names, get_algorithm
from hivefront.algorithms.algorithm import Algorithm
from hivefront.algorithms.parameters import Parameter
from hivefront.algorithms.traits import Traits
from hivefront.archives.grid import Grid
from hivefront.core.codes import Milestone, Phase, Reason, Verdict
from hivefront.errors import EvaluationError, HivefrontError, InputError
from hivefront.problems import get_problem, problem_from_source, problem_names
from hivefront.problems.constraints import ConstraintValues
from hivefront.problems.problem import Problem
from hivefront.runs.events import Event, Move, Point
from hivefront.runs.explanation import Explanation, explain
from hivefront.runs.history import Sample
from hivefront.runs.recording import Recording
from hivefront.runs.result import Result
from hivefront.runs.run import Run
from hivefront.runs.setup import Setup
from hivefront.runs.snapshot import Snapshot
from hivefront.runs.tally import Tally
from hivefront.solving import minimize

__version__ = "0.1.0"

__all__ = [
    "Algorithm",
    "ConstraintValues",
    "EvaluationError",
    "Event",
    "Explanation",
    "Grid",
    "HivefrontError",
    "InputError",
    "Milestone",
    "Move",
    "Parameter",
    "Phase",
    "Point",
    "Problem",
    "Reason",
    "Recording",
    "Result",
    "Run",
    "Sample",
    "Setup",
    "Snapshot",
    "Tally",
    "Traits",
    "Verdict",
    "algorithm_names",
    "explain",
    "get_algorithm",
    "get_problem",
    "minimize",
    "problem_from_source",
    "problem_names",
]
