"""The front that a run has found."""

from dataclasses import dataclass

import numpy as np

from hivefront.core.archive import Archive
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.hive import Hive
from hivefront.problems.problem import Problem


@dataclass(frozen=True, eq=False)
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
        if self.violation.any():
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


def read_result(problem: Problem, hive: Hive) -> Result:
    archive, clock = hive.archive, hive.clock
    points, (F, slots) = archive.points, read_objectives(problem, archive)
    return Result(
        frozen(points.X[slots]),
        F,
        frozen(points.violation[slots]),
        frozen(points.found[slots], np.int64),
        int(clock.evaluations),
        int(clock.invalid),
        problem.variables,
        problem.objectives,
        problem.constrained or bool(points.violation[slots].any()),
        hive.batch,
        clock.lost,
    )
