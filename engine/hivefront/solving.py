"""`minimize`: running to the end, with a time limit, progress reports and a checkpoint."""

import contextlib
import functools
import logging
import math
import os
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from hivefront.algorithms.parameters import parse_real
from hivefront.errors import EvaluationError, HivefrontError, InputError, OptionWriter, unknown_name
from hivefront.files.checkpoint import CheckpointFile
from hivefront.files.design_import import read_designs
from hivefront.files.resuming import IF_CHANGED, Resumption
from hivefront.problems import ProblemLike, as_problem
from hivefront.runs.fingerprint import fingerprint_of
from hivefront.runs.progress import BudgetWarning, ProgressLine, stalls_reported
from hivefront.runs.recording import Recording
from hivefront.runs.result import Result
from hivefront.runs.setup import Edits, Setup, default_batch
from hivefront.runs.unattended import UnattendedRun
from hivefront.runs.workers import Workers, count_workers
from hivefront.signals import Terminated, interrupts_ignored, termination_as_interrupt

_SECONDS_BETWEEN_REPORTS = 0.4
_EXAMPLE_TIMEOUT = 60  # seconds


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
    timeout: float | None = None,
    skip_failures: bool = False,
    check_workers: bool = True,
    if_changed: str = "refuse",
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
    timeout: the seconds that one call may take. After that its design fails, and its processes
        are ended. The function then runs in another process, also without workers.
    skip_failures: if the function raises an error, count that design as failed and go on.
    check_workers: repeat up to two evaluations beyond the budget, to check the workers' answers.
    if_changed: if the model has changed since the checkpoint, "refuse" to resume, "restart" from
        its designs, or "keep" its answers.
    parameters: the algorithm's, by name or by the paper's symbol.

    An `EvaluationError` or a `KeyboardInterrupt` carries the front so far as its `result`.

    >>> result = minimize("ZDT1", "forager", evaluations=30_000)
    >>> result.F.shape
    (100, 2)
    """
    with open_checkpoint(checkpoint) as file:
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
            calls=CallOptions(workers, cache, timeout, skip_failures, check_workers),
            file=file,
            if_changed=if_changed,
        )
        given = evaluations is not None
        return finish(run, seconds=seconds, file=file, progress=progress, budget_given=given)


class CallOptions(NamedTuple):
    """The arguments of `minimize` that say how a Python function is called."""

    workers: Workers | None
    cache: bool
    timeout: float | None
    skip_failures: bool
    check_workers: bool


def open_checkpoint(
    path: str | os.PathLike[str] | None,
) -> contextlib.AbstractContextManager[CheckpointFile | None]:
    return contextlib.nullcontext() if path is None else contextlib.closing(CheckpointFile(path))


def _as_argument(name: str, value: object) -> str:
    return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"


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
    calls: CallOptions,
    file: CheckpointFile | None,
    if_changed: str,
    write_option: OptionWriter = _as_argument,
) -> UnattendedRun:
    """Make a new run, or resume the one in `file`. `minimize` explains the arguments."""
    if if_changed not in IF_CHANGED:
        raise InputError(unknown_name("if_changed", str(if_changed), IF_CHANGED), "if_changed")
    problem = as_problem(problem)
    if isinstance(start, str | os.PathLike):
        start = read_designs(start, problem)
    make_setup = functools.partial(
        Setup.of, problem, algorithm, seed=seed, parameters=parameters, edits=edits, preset=preset
    )

    def make_run(setup: Setup, recording: Recording | None) -> UnattendedRun:
        saved = file is not None
        return UnattendedRun(setup, history=saved, recording=recording, **calls._asdict())

    if file:
        file.model = fingerprint_of(problem)
    if file and file.saved:
        old = file.saved.setup
        if batch is None:
            batch = old.batch
        resumption = Resumption(file, problem, make_run, write_option)
        if if_changed == "restart" and resumption.model_changed:
            budget = old.evaluations if evaluations is None else evaluations
            return resumption.restart(make_setup(evaluations=budget, batch=batch))
        if if_changed == "restart" and old.start is not None:  # the same command, after a restart
            start = None
        setup = make_setup(evaluations=old.budgets, batch=batch, start=start)
        given = [setup.algorithm.parameter(name).name for name in parameters]
        return resumption.resume(setup, given, evaluations, keep=if_changed == "keep")
    setup = make_setup(evaluations=evaluations, batch=batch, start=start)
    if batch is None and calls.workers is not None and not problem.compiled:
        batch = max(count_workers(calls.workers), default_batch(problem, setup.budgets[0]))
        setup = make_setup(evaluations=evaluations, batch=batch, start=start)
    return make_run(setup, None)


def finish(
    run: UnattendedRun,
    *,
    seconds: object,
    file: CheckpointFile | None,
    progress: bool,
    budget_given: bool,
    write_option: OptionWriter = _as_argument,
) -> Result:
    """Run to the end or for so many seconds, and close the run."""
    limit = math.inf if seconds is None else parse_real("seconds", seconds, 0, math.inf)
    deadline = time.perf_counter() + limit
    report = ProgressLine(run) if progress else None
    may_take_hours = not (budget_given or seconds or run.setup.problem.compiled)
    advice = ""
    if not run.has_timeout:
        advice = f"If it is stuck, {write_option('timeout', _EXAMPLE_TIMEOUT)} ends such calls."
    run.watch_solvers()
    if file:
        file.write_first(run)
        if file.was_abandoned and not (run.parallel or run.setup.problem.compiled):
            option = write_option("timeout", _EXAMPLE_TIMEOUT)
            logging.getLogger("hivefront").warning(
                f"The last run ended abruptly. If the function crashed it, add {option}: the "
                "function then runs in another process, and a crash fails only one design."
            )
    try:
        with termination_as_interrupt(), stalls_reported(run, advice):
            _advance_until(run, deadline, file, report, may_take_hours=may_take_hours)
            if file:
                file.write_last(run)
            return run.final_result()
    except (HivefrontError, KeyboardInterrupt) as error:
        with interrupts_ignored():
            if isinstance(error, Terminated):  # Ctrl-C reaches the solvers by itself
                run.kill_solvers_among(error.running)
            if isinstance(error, EvaluationError) and error.reason:
                option = write_option("skip_failures", True)
                way_on = f"To count such a design as failed and go on, add {option}."
                error.args = (f"{error}. {way_on}",)
            error.result = run.result()  # type: ignore[union-attr]
            if file:
                file.write_last(run)
        raise
    finally:
        run.close()
        if report:
            report.end()


def _advance_until(
    run: UnattendedRun,
    deadline: float,
    file: CheckpointFile | None,
    report: ProgressLine | None,
    *,
    may_take_hours: bool,
) -> None:
    run.compile_if_worthwhile(deadline)
    warning = BudgetWarning(run, parallel=run.parallel) if may_take_hours else None
    while not run.done and (left := deadline - time.perf_counter()) > 0:
        if file:
            left = min(left, file.interval)
        elif report or warning:
            left = min(left, _SECONDS_BETWEEN_REPORTS)
        run.advance_for(left)
        if warning and warning.check():
            warning = None
        if file:
            file.write(run)
        if report:
            report.show()
