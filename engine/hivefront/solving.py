"""`minimize`: running to the end, with a time limit, progress reports and a checkpoint."""

import contextlib
import functools
import math
import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import replace

from hivefront.algorithms.parameters import parse_real
from hivefront.errors import HivefrontError
from hivefront.files.checkpoint import CheckpointFile
from hivefront.files.design_import import read_designs
from hivefront.problems import ProblemLike, as_problem
from hivefront.runs.progress import BudgetWarning, ProgressLine
from hivefront.runs.result import Result
from hivefront.runs.setup import Edits, Setup, default_batch
from hivefront.runs.unattended import UnattendedRun
from hivefront.runs.workers import Workers, count_workers
from hivefront.signals import interrupts_ignored, termination_as_interrupt

_SECONDS_BETWEEN_REPORTS = 0.4


def minimize(
    problem: ProblemLike,
    algorithm: str | None = None,
    *,
    seed: int = 1,
    evaluations: float | str | Sequence[int] | None = None,
    edits: Mapping[int, Mapping[str, object]] | None = None,
    batch: int | None = None,
    workers: Workers | None = None,
    seconds: float | None = None,
    start: object = None,
    cache: bool = False,
    checkpoint: str | os.PathLike[str] | None = None,
    progress: bool = False,
    preset: str | None = None,
    **parameters: object,
) -> Result:
    """Run an algorithm, and return the front.

    problem: a `Problem`, a built-in one's name, a .toml or .py file, or a pymoo problem.
    algorithm: by default MOABC for a benchmark, and Forager for any other problem.
    evaluations: the budget; 300,000 by default.
    edits: changes of parameters, under the number of steps that precede them.
    batch: how many bees propose before any is judged. The result depends on it.
    workers: a number of processes, or an executor, for a Python function. With the same `batch`,
        any number of workers gives the same result.
    seconds: stop after this time, if the budget lasts longer.
    start: designs to evaluate first, as rows, a `Result`, a DataFrame or a table's file.
    cache: never call a Python function twice for one design. A repeat still uses up budget.
    checkpoint: a .hive file that is written as the run goes, and resumed if it exists.
    progress: report on standard error.
    preset: the name of one of the algorithm's presets. Other arguments override it.
    parameters: the algorithm's, by name or by the paper's symbol.

    An `EvaluationError` or a `KeyboardInterrupt` carries the front so far as its `result`.

    >>> result = minimize("ZDT1", "forager", evaluations=30_000)
    >>> result.F.shape
    (100, 2)
    """
    file = None if checkpoint is None else CheckpointFile(checkpoint)
    run = open_run(
        problem,
        algorithm,
        seed=seed,
        evaluations=evaluations,
        parameters=parameters,
        edits=edits,
        batch=batch,
        start=start,
        preset=preset,
        workers=workers,
        cache=cache,
        file=file,
    )
    budget_given = evaluations is not None
    return finish(run, seconds=seconds, file=file, progress=progress, budget_given=budget_given)


def open_run(
    problem: ProblemLike,
    algorithm: str | None,
    *,
    seed: object,
    evaluations: object,
    parameters: Mapping[str, object],
    edits: Edits | None,
    batch: object,
    start: object,
    preset: str | None,
    workers: Workers | None,
    cache: bool,
    file: CheckpointFile | None,
) -> UnattendedRun:
    """Make a new run, or resume the one in `file`. `minimize` explains the arguments."""
    problem = as_problem(problem)
    if isinstance(start, str | os.PathLike):
        start = read_designs(start, problem)
    make_setup = functools.partial(
        Setup.of,
        problem,
        algorithm,
        seed=seed,
        parameters=parameters,
        edits=edits,
        start=start,
        preset=preset,
    )
    if file and file.saved:
        saved = file.saved.setup
        if batch is None:
            batch = saved.batch
        setup = make_setup(evaluations=saved.budgets, batch=batch)
        given = {setup.algorithm.parameter(name).name for name in parameters}
        inherited = file.inherited_parameters(setup.algorithm.name)
        kept = {name: value for name, value in inherited.items() if name not in given}
        setup = replace(setup, parameters={**setup.parameters, **kept})
        run = UnattendedRun(
            file.resumed_setup(setup, evaluations),
            evaluation_log=file.saved.evaluation_log,
            failures=file.saved.failures,
            workers=workers,
            cache=cache,
        )
        file.replay(run)
        return run
    setup = make_setup(evaluations=evaluations, batch=batch)
    if batch is None and workers is not None and not problem.compiled:
        batch = max(count_workers(workers), default_batch(problem, setup.budgets[0]))
        setup = make_setup(evaluations=evaluations, batch=batch)
    return UnattendedRun(setup, history=file is not None, workers=workers, cache=cache)


def finish(
    run: UnattendedRun,
    *,
    seconds: object,
    file: CheckpointFile | None,
    progress: bool,
    budget_given: bool,
) -> Result:
    """Run to the end or for so many seconds, and close the run."""
    limit = math.inf if seconds is None else parse_real("seconds", seconds, 0, math.inf)
    deadline = time.perf_counter() + limit
    report = ProgressLine(run) if progress else None
    may_take_hours = not (budget_given or seconds or run.setup.problem.compiled)
    try:
        with termination_as_interrupt():
            if file:
                file.write(run)  # a place that cannot be written is found before any work
            run.compile_if_worthwhile(deadline)
            warning = BudgetWarning(run, parallel=run.parallel) if may_take_hours else None
            while not run.finished and (left := deadline - time.perf_counter()) > 0:
                if file:
                    left = min(left, file.interval)
                elif report or warning:
                    left = min(left, _SECONDS_BETWEEN_REPORTS)
                run.advance(seconds=left)
                if warning and warning.check():
                    warning = None
                if file:
                    file.write(run)
                if report:
                    report.show()
            return run.result()
    except (HivefrontError, KeyboardInterrupt) as error:
        with interrupts_ignored():
            error.result = run.result()  # type: ignore[union-attr]
            if file:
                with contextlib.suppress(HivefrontError):
                    file.write(run)
        raise
    finally:
        run.close()
        if report:
            report.end()
