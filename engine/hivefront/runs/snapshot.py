"""A read-only picture of a run at one moment."""

import functools
from dataclasses import dataclass

import numpy as np

from hivefront.algorithms.parameters import Values
from hivefront.algorithms.traits import Traits
from hivefront.archives.grid import Grid
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Phase
from hivefront.core.points import UNDEFINED
from hivefront.runs.result import Result, read_designs, read_result
from hivefront.runs.setup import Setup
from hivefront.runs.stepper import Stepper


@dataclass(frozen=True, eq=False)
class Sources:
    """The food sources, one a row.

    Attributes:
        X: Their variables.
        F: Their objectives; NaN for a source that is invalid or not yet placed.
        violation: 0 for a feasible source.
        found: The evaluation that found each; 0 until it is placed.
        trials: Its failures since it last improved.
        chances: Its probability of being picked, as last computed for the onlookers.
        colony: The colony that it belongs to.
    """

    X: Floats
    F: Floats
    violation: Floats
    found: Ints
    trials: Ints
    chances: Floats
    colony: Ints


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A run between two steps.

    Attributes:
        setup: The run's setup.
        step, evaluations: The steps taken and the evaluations spent.
        cycle, phase: Those of the next step. The cycle is 0 while the sources are placed.
        parameters: The values that apply now.
        sources: The food sources.
        front: The archive's members.
        grid: The archive's grid, if it has one.
        elite: The objectives of the archive member that would migrate, if any.
    """

    setup: Setup
    step: int
    evaluations: int
    cycle: int
    phase: Phase
    parameters: Values
    sources: Sources
    front: Result
    grid: Grid | None
    elite: Floats | None

    @property
    def finished(self) -> bool:
        return self.phase == Phase.DONE

    @functools.cached_property
    def traits(self) -> Traits:
        """How the algorithm behaves with the parameters in force."""
        return self.setup.algorithm.traits(self.parameters)


def read_snapshot(setup: Setup, stepper: Stepper) -> Snapshot:
    hive = stepper.hive
    clock = hive.clock
    signs = setup.problem.signs
    upcoming = hive.queue[clock.judged] if clock.judged < clock.queued else clock
    grid = None
    if setup.algorithm.grid and hive.archive.status.size:
        grid = setup.algorithm.grid(hive, stepper.settings, stepper.memory).signed(signs)
    return Snapshot(
        setup=setup,
        step=int(clock.step),
        evaluations=int(clock.evaluations),
        cycle=upcoming.cycle,
        phase=Phase(upcoming.phase),
        parameters=setup.parameters_at(int(clock.step)),
        sources=_read_sources(stepper, signs),
        front=read_result(setup.problem, hive, stepper.log),
        grid=grid,
        elite=_read_elite(stepper, signs),
    )


def _read_sources(stepper: Stepper, signs: Floats) -> Sources:
    hive = stepper.hive
    points = hive.sources
    count = len(hive.trials)
    valid = points.violation < UNDEFINED
    return Sources(
        X=read_designs(hive, points, np.arange(count), stepper.log),
        F=frozen(np.where(valid[:, None], points.F * signs, np.nan)),
        violation=frozen(np.where(valid, points.violation, np.inf)),
        found=frozen(points.found, np.int64),
        trials=frozen(hive.trials, np.int64),
        chances=frozen(hive.chances),
        colony=frozen(np.arange(count) // (count // hive.colonies), np.int64),
    )


def _read_elite(stepper: Stepper, signs: Floats) -> Floats | None:
    if stepper.algorithm.elite is None:
        return None
    with np.errstate(all="ignore"):
        member = stepper.algorithm.elite(stepper.hive, stepper.memory)
    if member < 0:
        return None
    archive = stepper.hive.archive
    return frozen(archive.points.F[archive.slots[member]] * signs)
