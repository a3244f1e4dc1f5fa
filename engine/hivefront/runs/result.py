"""The front that a run has found."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from hivefront.core.archive import Archive
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.evaluation import LOST
from hivefront.core.hive import Hive
from hivefront.core.log_scale import designs_at, has_log_variables
from hivefront.core.points import EMPTY, UNDEFINED, Points
from hivefront.errors import HivefrontError
from hivefront.problems.constraints import Constraints, misses_text
from hivefront.problems.problem import Problem
from hivefront.runs.answer_log import AnswerLog, Failures, failures_within
from hivefront.runs.notebook import Column, result_html
from hivefront.text import plural

_MOST_OBJECTIVES_SHOWN = 4
_MOST_ANSWERS_READ = 2000  # of a log, to learn what its constraints are like
WORKER_DIED = "its worker died"
NOISY = (
    "The function is noisy: it gave two answers for one design. The front favours answers that "
    "were good by chance."
)
_NOTHING_FEASIBLE = "No feasible point was found."
_UNDEFINED = "a value was undefined or infinite"


class EarlierFronts(NamedTuple):
    """The feasible solutions' objectives at two moments, and the problem's `signs`.

    The second moment is just before the end, where Forager has not yet thinned its archive.
    """

    halfway: Floats
    before_the_end: Floats
    signs: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Solutions, one a row, sorted by the first objective.

    Attributes:
        X: Their variables. A choice is given by its position.
        F: Their objectives, in the user's signs.
        violation: How far each is from meeting the constraints; 0 if it meets them.
        found: The evaluation that found each solution, which identifies it within its run.
        evaluations: The number spent.
        invalid: The evaluations whose objectives or constraints were undefined or infinite.
        variables, objectives: The names of the columns of X and F.
        constrained: Whether the problem has constraints.
        batch: As in the setup, unless the algorithm had too few bees for that.
        lost: Of the invalid evaluations, those whose call died, raised or took too long.
        noisy: Whether the function gave two different answers for one design.
        outputs: Each output's values, one for each solution.
        choices: The names of the choices, for each variable that has them.
        failures: Why evaluations failed, by their numbers, as in `found`.
        cautions: What was found to be doubtful about the answers. They are among the `notes`.
        advice: What in the problem may need a change. It is among the `notes`.
        constraints: Each constraint's `ConstraintValues`, by its name, with an entry for each
            solution. A benchmark reports only its violation, and so does `Run.evaluated`.
        earlier: Earlier fronts of the run, from which `improving` follows.
    """

    X: Floats
    F: Floats
    violation: Floats
    found: Ints
    evaluations: int
    invalid: int
    variables: tuple[str, ...]
    objectives: tuple[str, ...]
    constrained: bool
    batch: int = 1
    lost: int = 0
    noisy: bool = False
    outputs: Mapping[str, Floats] = field(default_factory=dict)
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    failures: Failures = field(default_factory=dict)
    cautions: tuple[str, ...] = ()
    advice: tuple[str, ...] = ()
    constraints: Constraints = field(default_factory=dict)
    earlier: EarlierFronts | None = None

    def __repr__(self) -> str:
        return f"<Result: {self._summary()}>"

    def _repr_html_(self) -> str:
        notes = [*self.notes(), *trend_of(self)]
        return result_html(self._summary(), notes, result_columns(self), self.objectives)

    def to_pandas(self) -> Any:
        """Return a DataFrame with the columns of the CSV export. It needs pandas."""
        try:
            import pandas
        except ImportError:
            raise HivefrontError("to_pandas needs pandas: pip install pandas") from None
        return pandas.DataFrame(result_columns(self))

    def _summary(self) -> str:
        names = ", ".join(self.objectives[:_MOST_OBJECTIVES_SHOWN])
        names = " ".join(names.split())  # a name may hold a newline
        if len(self.objectives) > _MOST_OBJECTIVES_SHOWN:
            names += ", …"
        solutions = plural("solution", len(self.F))
        if self._all_infeasible():
            solutions = f"infeasible {solutions}"
        return f"{len(self.F):,} {solutions} for {names} after {self.evaluations:,} evaluations"

    def _all_infeasible(self) -> bool:
        return len(self.violation) > 0 and bool(self.violation.all())

    @property
    def feasible(self) -> bool:
        return len(self.violation) > 0 and not self.violation.any()

    @property
    def improving(self) -> bool | None:
        """Whether the later half of the budget still added 2% of the front's hypervolume.

        It is None unless `minimize` has spent the whole budget, and has found a feasible front.
        """
        if self.earlier is None or not self.feasible:
            return None
        from hivefront import convergence  # it imports moocore, which a run does not need

        fronts = self.earlier.halfway, self.earlier.before_the_end, self.F
        shares = convergence.hypervolume_shares(fronts, self.earlier.signs)
        return bool(1 - shares[0] >= convergence.LEAST_GAIN)

    def notes(self) -> list[str]:
        """Say what a user should know before trusting this front."""
        notes = list(self.cautions)
        if self.lost:
            notes.append(self._failure_note())
        if self.invalid > self.lost:
            notes.append(
                f"{self.invalid - self.lost:,} of {self.evaluations:,} points gave an "
                "undefined or infinite value and were left out."
            )
        if self.noisy and not self.cautions:  # each caution explains two answers for one design
            notes.append(NOISY)
        if self._all_infeasible():
            misses = misses_text(self.constraints, int(self.violation.argmin()))
            least = f"The least violation is {self.violation.min():.6g}."
            notes.append(_infeasible_note(misses) if misses else f"{_NOTHING_FEASIBLE} {least}")
        return [*notes, *self.advice]

    def _failure_note(self) -> str:
        note = f"{self.lost:,} of {self.evaluations:,} evaluations failed and were left out"
        for number, reason in sorted(self.failures.items()):
            if reason != _UNDEFINED:
                return f"{note}. The first was number {number:,}: {reason.rstrip('.')}."
        return f"{note}: a worker died."


def trend_of(result: Result) -> list[str]:
    """Say whether the front was still improving, if that is known."""
    improving = result.improving
    if improving is None:
        return []
    if improving:
        return ["The front was still improving, so more evaluations should give a better one."]
    return ["The front had settled: the later half of the evaluations added little."]


def _infeasible_note(misses: str) -> str:
    return f"{_NOTHING_FEASIBLE} The nearest design misses {misses}."


def result_columns(result: Result) -> dict[str, Column]:
    """Return a result as a table: variables, objectives, outputs and any violation, by name."""
    columns: dict[str, Column] = dict(zip(result.variables, result.X.T, strict=True))
    columns.update(zip(result.objectives, result.F.T, strict=True))
    for name, choices in result.choices.items():
        columns[name] = np.array(choices, object)[columns[name].astype(int)]
    columns.update(result.outputs)
    if result.constrained:
        name = "violation_" if "violation" in columns else "violation"
        columns[name] = result.violation
    reasons = [result.failures.get(found, "") for found in result.found.tolist()]
    if any(reasons):
        name = "failure_" if "failure" in columns else "failure"
        columns[name] = np.array(reasons, object)
    return columns


def read_objectives(problem: Problem, archive: Archive) -> tuple[Floats, Ints]:
    """Return the members' objectives, in the user's signs and in order, and their slots."""
    slots = archive.slots[: archive.status.size]
    F = archive.points.F[slots] * problem.signs + 0.0  # adding 0 turns -0.0 into 0.0
    order = np.lexsort(F.T[::-1])
    return frozen(F[order]), slots[order]


def read_designs(hive: Hive, points: Points, rows: Ints, log: AnswerLog) -> Floats:
    """Return the designs of these rows of `points`, exactly as they were evaluated."""
    X = points.X[rows]
    if not has_log_variables(hive.scale):
        return frozen(X)
    X = designs_at(hive.scale, X)
    logged = log.designs(hive.clock.evaluations) if len(log.rows) else None
    if logged is not None:  # a repaired value need not have an exact coordinate
        found = points.found[rows]
        placed = found != EMPTY
        X[placed] = logged[found[placed] - 1]
    return frozen(X)


def read_result(problem: Problem, hive: Hive, log: AnswerLog) -> Result:
    """Read the archive. The log has a Python function's outputs and failures."""
    points = hive.archive.points
    F, slots = read_objectives(problem, hive.archive)
    X = read_designs(hive, points, slots, log)
    violation = frozen(points.violation[slots])
    found = frozen(points.found[slots], np.int64)
    count = hive.clock.evaluations
    return Result(
        X=X,
        F=F,
        violation=violation,
        found=found,
        evaluations=hive.clock.evaluations,
        invalid=hive.clock.invalid,
        variables=problem.variables,
        objectives=problem.objectives,
        constrained=problem.constrained or bool(violation.any()),
        batch=hive.batch,
        lost=hive.clock.lost,
        noisy=hive.clock.noisy,
        outputs=outputs_of(problem, X, found, log.rows),
        choices=choices_of(problem),
        failures=failures_within(log.failures, hive.clock.evaluations),
        cautions=tuple(log.cautions),
        advice=(*_why_empty(problem, hive, log), *advice_of(problem, log.answers, count)),
        constraints=constraints_of(problem, X, found, log.answers, count),
    )


def _why_empty(problem: Problem, hive: Hive, log: AnswerLog) -> list[str]:
    """If no design was defined, name the constraints that the best food source fails."""
    if hive.archive.status.size > 0 or hive.sources.violation.min() == np.inf:
        return []
    best = np.array([hive.sources.violation.argmin()])
    X = read_designs(hive, hive.sources, best, log)
    found = hive.sources.found[best]
    misses = misses_text(constraints_of(problem, X, found, log.answers, hive.clock.evaluations), 0)
    is_undefined = hive.sources.violation.min() >= UNDEFINED
    return [_infeasible_note(misses)] if misses and is_undefined else []


def constraints_of(
    problem: Problem, X: Floats, found: Ints, answers_at: Callable[[Ints], Floats], count: int
) -> Constraints:
    """`answers_at` reads rows of a log that has `count`. Formulas do without it."""
    if problem.compiled:
        none = np.empty((0, problem.evaluator.width))
        return problem.evaluator.constraint_values(X, none, none)
    seen = answers_at(_some_rows(count))
    return problem.evaluator.constraint_values(X, answers_at(found - 1), seen)


def advice_of(problem: Problem, answers_at: Callable[[Ints], Floats], count: int) -> list[str]:
    """Say how the problem could be declared better. The arguments are as for `constraints_of`."""
    if problem.compiled or not problem.constrained:
        return problem.notes()
    return [*problem.evaluator.doubts(answers_at(_some_rows(count))), *problem.notes()]


def _some_rows(count: int) -> Ints:
    return np.arange(0, count, 1 + count // _MOST_ANSWERS_READ)


def with_trace(result: Result, problem: Problem, trace: Floats, answers: Floats) -> Result:
    """Replace a result's solutions by every evaluation in a trace."""
    X = frozen(trace[:, : problem.n_var])
    F = frozen(trace[:, problem.n_var : -1])
    violation = trace[:, -1]
    valid = np.isfinite(F).all(axis=1) & (violation >= 0) & (violation < UNDEFINED)
    found = frozen(np.arange(1, len(X) + 1), np.int64)
    failures = dict(result.failures)
    if failures or result.lost:  # once there is a column of reasons, it explains every gap
        for row in np.flatnonzero(~valid).tolist():
            failures.setdefault(row + 1, WORKER_DIED if violation[row] == LOST else _UNDEFINED)
    return replace(
        result,
        failures=failures,
        constraints={},
        X=X,
        F=F,
        violation=frozen(np.where(valid, violation, np.inf)),
        found=found,
        outputs=outputs_of(problem, X, found, answers),
    )


def outputs_of(
    problem: Problem, X: Floats, found: Ints, answers: Floats | None
) -> dict[str, Floats]:
    if not problem.outputs:
        return {}
    if problem.compiled or answers is None:
        table = problem.evaluator.compiled_outputs(X)
    else:
        table = answers[found - 1, problem.n_obj + 1 : problem.evaluator.width]
    return dict(zip(problem.outputs, map(frozen, table.T), strict=True))


def choices_of(problem: Problem) -> dict[str, tuple[str, ...]]:
    return {problem.variables[variable]: names for variable, names in problem.choices.items()}
