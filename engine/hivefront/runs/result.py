"""The front that a run has found."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hivefront.core.archive import Archive
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.hive import Hive
from hivefront.errors import HivefrontError
from hivefront.problems.calling import compiled_outputs
from hivefront.problems.problem import Problem
from hivefront.runs.notebook import result_html


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """Solutions, one a row, sorted by the first objective. `F` has the user's signs."""

    X: Floats
    F: Floats
    violation: Floats
    found: Ints  # the evaluation that found each solution, which identifies it within its run
    evaluations: int
    invalid: int  # evaluations whose objectives or constraints were undefined or infinite
    variables: tuple[str, ...]
    objectives: tuple[str, ...]
    constrained: bool
    batch: int = 1  # as in the setup, unless the algorithm had too few bees for that
    lost: int = 0  # of the invalid evaluations, those whose worker died
    noisy: bool = False
    outputs: Mapping[str, Floats] = field(default_factory=dict)  # a value for each solution
    choices: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # X has their positions

    def __repr__(self) -> str:
        return f"<Result: {self._summary()}>"

    def _repr_html_(self) -> str:
        return result_html(self._summary(), self.notes(), self._columns(), self.objectives)

    def to_pandas(self) -> Any:
        """Return a DataFrame with the columns of the CSV export. It needs pandas."""
        try:
            import pandas
        except ImportError:
            raise HivefrontError("to_pandas needs pandas: pip install pandas") from None
        return pandas.DataFrame(self._columns())

    def _summary(self) -> str:
        names = " ".join(", ".join(self.objectives[:4]).split()) + ", …" * (
            len(self.objectives) > 4
        )
        kind = "infeasible " * bool(self.violation.size and self.violation.all())
        count = f"{len(self.F):,} {kind}solution{'s' * (len(self.F) != 1)}"
        return f"{count} for {names} after {self.evaluations:,} evaluations"

    def _columns(self) -> dict[str, Any]:
        columns = dict(
            zip((*self.variables, *self.objectives), (*self.X.T, *self.F.T), strict=True)
        )
        for name, choices in self.choices.items():
            columns[name] = np.array(choices, object)[columns[name].astype(int)]
        columns |= self.outputs
        if self.constrained:
            columns["violation" + "_" * ("violation" in columns)] = self.violation
        return columns

    @property
    def feasible(self) -> bool:
        return len(self.violation) > 0 and not self.violation.any()

    def notes(self) -> list[str]:
        """Say what a user should know before trusting this front."""
        notes = []
        if self.lost:
            notes.append(f"{self.lost:,} evaluations were lost, because their worker died.")
        if self.invalid > self.lost:
            notes.append(
                f"{self.invalid - self.lost:,} of {self.evaluations:,} points gave an "
                "undefined or infinite value and were left out."
            )
        if self.noisy:
            notes.append(
                "The function is noisy: it gave two answers for one design. The front favours "
                "lucky answers."
            )
        if self.violation.size and self.violation.all():
            notes.append(
                f"No feasible point was found. The least violation is {self.violation.min():.6g}."
            )
        return notes


def read_objectives(problem: Problem, archive: Archive) -> tuple[Floats, Ints]:
    """Return the members' objectives, in the user's signs and in order, and their slots."""
    slots = archive.slots[: archive.status.size]
    F = archive.points.F[slots] * problem.signs + 0.0  # adding 0 turns -0.0 into 0.0
    order = np.lexsort(F.T[::-1])
    return frozen(F[order]), slots[order]


def read_result(problem: Problem, hive: Hive, answers: Floats) -> Result:
    points, clock, (F, slots) = (
        hive.archive.points,
        hive.clock,
        read_objectives(problem, hive.archive),
    )
    X, found = frozen(points.X[slots]), frozen(points.found[slots], np.int64)
    return Result(
        X,
        F,
        frozen(points.violation[slots]),
        found,
        clock.evaluations,
        clock.invalid,
        problem.variables,
        problem.objectives,
        problem.constrained or bool(points.violation[slots].any()),
        hive.batch,
        clock.lost,
        clock.noisy,
        outputs_of(problem, X, found, answers),
        choices_of(problem),
    )


def with_trace(result: Result, problem: Problem, trace: Floats, answers: Floats) -> Result:
    X, F, violation = map(frozen, np.split(trace, [problem.n_var, -1], axis=1))
    valid = np.isfinite(F).all(axis=1) & (violation[:, 0] >= 0)
    found = frozen(np.arange(1, len(X) + 1), np.int64)
    return replace(
        result,
        X=X,
        F=F,
        violation=frozen(np.where(valid, violation[:, 0], np.inf)),
        found=found,
        outputs=outputs_of(problem, X, found, answers),
    )


def outputs_of(
    problem: Problem, X: Floats, found: Ints, answers: Floats | None
) -> dict[str, Floats]:
    if not problem.outputs:
        return {}
    if problem.compiled or answers is None:
        table = compiled_outputs(problem, X)
    else:
        table = answers[found - 1, problem.n_obj + 1 : problem._width]
    return dict(zip(problem.outputs, map(frozen, table.T), strict=True))


def choices_of(problem: Problem) -> dict[str, tuple[str, ...]]:
    return {problem.variables[variable]: names for variable, names in problem.choices.items()}
