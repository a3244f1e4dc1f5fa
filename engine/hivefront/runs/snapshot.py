"""A read-only picture of a run at one moment."""

from dataclasses import dataclass

import numpy as np

from hivefront.algorithms.parameters import Values
from hivefront.archives.grid import Grid
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Phase
from hivefront.runs.result import Result, read_result
from hivefront.runs.setup import Setup
from hivefront.runs.stepper import Stepper


@dataclass(frozen=True, eq=False)
class Sources:
    """The food sources, one a row. `F` is NaN for one that is invalid or not yet placed."""

    X: Floats
    F: Floats
    violation: Floats
    found: Ints  # 0 until the source is placed
    trials: Ints
    chances: Floats  # as the onlookers last reckoned them
    colony: Ints


@dataclass(frozen=True, eq=False)
class Snapshot:
    setup: Setup
    step: int
    evaluations: int
    cycle: int  # of the next step; 0 while the sources are placed
    phase: Phase  # of the next step
    parameters: Values
    sources: Sources
    front: Result
    grid: Grid | None
    elite: Floats | None  # objectives of the archive member that would migrate

    @property
    def finished(self) -> bool:
        return self.phase == Phase.DONE


def read_snapshot(setup: Setup, stepper: Stepper) -> Snapshot:
    hive, algorithm, signs = stepper.hive, setup.algorithm, setup.problem.signs
    points, count, step = hive.sources, len(hive.trials), int(hive.clock.step)
    valid = np.isfinite(points.violation)[:, None]
    grid, elite, clock = None, None, hive.clock
    upcoming = hive.queue[clock.judged] if clock.judged < clock.queued else clock
    if algorithm.grid and hive.archive.status.size:
        grid = algorithm.grid(hive, stepper.settings, stepper.memory).signed(signs)
    with np.errstate(all="ignore"):
        member = algorithm.elite(hive, stepper.memory) if algorithm.elite else -1
    if member >= 0:
        elite = frozen(hive.archive.points.F[hive.archive.slots[member]] * signs)
    return Snapshot(
        setup,
        step,
        int(hive.clock.evaluations),
        upcoming.cycle,
        Phase(upcoming.phase),
        setup.parameters_at(step),
        Sources(
            frozen(points.X),
            frozen(np.where(valid, points.F * signs, np.nan)),
            frozen(points.violation),
            frozen(points.found, np.int64),
            frozen(hive.trials, np.int64),
            frozen(hive.chances),
            frozen(np.arange(count) // (count // hive.colonies), np.int64),
        ),
        read_result(setup.problem, hive, stepper.answers.rows),
        grid,
        elite,
    )
