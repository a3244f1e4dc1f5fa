"""Running to the end, with a time limit, progress, a checkpoint, and a front whatever happens."""

import contextlib
import math
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

from hivefront.algorithms.parameters import parse_real
from hivefront.errors import HivefrontError
from hivefront.files.checkpoint import CheckpointFile
from hivefront.files.design_import import read_designs
from hivefront.problems import as_problem
from hivefront.runs.result import Result
from hivefront.runs.run import Run
from hivefront.runs.setup import Setup, usual_batch
from hivefront.runs.workers import count_workers
from hivefront.text import duration_text

_SECONDS_A_ROUND, _LONG = 0.4, 3600


class Terminated(KeyboardInterrupt):
    """SIGTERM or SIGHUP, which end a run as Ctrl-C does."""


def minimize(
    problem: Any,
    algorithm: str | None = None,
    *,
    seed: int = 1,
    evaluations: Any = None,
    edits: Mapping[int, Mapping[str, object]] | None = None,
    batch: int | None = None,
    workers: Any = None,
    seconds: float | None = None,
    start: Any = None,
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
    workers: a number of processes, or an executor, for a Python function. It does not.
    seconds: stop after this time, if the budget lasts longer.
    start: designs to evaluate first, as rows, a `Result`, a DataFrame or a table's file.
    cache: never call a Python function twice for one design. The repeat still counts.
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
    options = {"seed": seed, "parameters": parameters, "edits": edits, "start": start}
    options["preset"] = preset
    run = open_run(problem, algorithm, evaluations, batch, workers, cache, file, **options)
    return finish(run, seconds, file, progress, budget_chosen=evaluations is not None)


def open_run(
    problem: Any,
    algorithm: str | None,
    evaluations: Any,
    batch: Any,
    workers: Any,
    cache: bool,
    file: CheckpointFile | None,
    **options: Any,
) -> Run:
    problem, evaluating = as_problem(problem), {"workers": workers, "cache": cache}
    if isinstance(options["start"], str | os.PathLike):
        options["start"] = read_designs(options["start"], problem)
    if file and file.saved:
        setup = file.resumed_setup(problem, algorithm, evaluations, batch, options)
        return file.replay(Run(setup, evaluation_log=file.saved.evaluation_log, **evaluating))
    setup = Setup.of(problem, algorithm, evaluations=evaluations, batch=batch, **options)
    if batch is None and workers is not None and not problem.compiled:
        batch = max(count_workers(workers), usual_batch(problem, setup.budgets[0]))
        setup = Setup.of(problem, algorithm, evaluations=evaluations, batch=batch, **options)
    return Run(setup, history=file is not None, **evaluating)


def finish(
    run: Run, seconds: Any, file: CheckpointFile | None, progress: bool, budget_chosen: bool
) -> Result:
    limit = math.inf if seconds is None else parse_real("seconds", seconds, 0, math.inf)
    deadline, report = time.perf_counter() + limit, _Progress(run) if progress else None
    costly = not (budget_chosen or seconds or run.setup.problem.compiled)
    try:
        with ending_as_on_ctrl_c():
            if file:
                file.write(run)  # a place that cannot be written is found before any work
            run._choose_speed(run.setup.evaluations - run.position.evaluations, deadline)
            warner = _BudgetWarner(run) if costly else None
            while not run.finished and (left := deadline - time.perf_counter()) > 0:
                pause = file.pause if file else _SECONDS_A_ROUND if report or warner else math.inf
                run.advance(seconds=min(left, pause))
                if warner and warner.has_judged():
                    warner = None
                if file:
                    file.write(run)
                if report:
                    report.show()
            return run.result()
    except (HivefrontError, KeyboardInterrupt) as error:
        with undisturbed():
            error.result = run.result()  # type: ignore[union-attr]
            if file:
                with contextlib.suppress(HivefrontError):
                    file.write(run)
        raise
    finally:
        run.close()
        if report:
            report.end()


def ending_as_on_ctrl_c() -> contextlib.AbstractContextManager[None]:
    return _handling(("SIGTERM", "SIGHUP", "SIGBREAK"), _terminate, instead_of=signal.SIG_DFL)


def undisturbed() -> contextlib.AbstractContextManager[None]:
    """Keep a second interrupt from costing what the first has left."""
    return _handling(("SIGINT", "SIGTERM", "SIGHUP"), signal.SIG_IGN)


@contextlib.contextmanager
def _handling(names: tuple[str, ...], handler: Any, instead_of: Any = None) -> Iterator[None]:
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    before = {
        number: old
        for number in numbers
        if threading.current_thread() is threading.main_thread()
        and (old := signal.getsignal(number)) is not None
        and instead_of in (None, old)
    }
    try:
        for number in before:
            signal.signal(number, handler)
        yield
    finally:
        for number, old in before.items():
            signal.signal(number, old)


def _terminate(number: int, frame: object) -> None:
    raise Terminated(number)


class _BudgetWarner:
    """Says early that a budget which nobody chose would take hours."""

    def __init__(self, run: Run) -> None:
        self._run, self._first, self._began = run, run.position.evaluations, time.monotonic()
        self._patience = 4.0 if run._stepper.answerer.workers else 0.3  # workers must start first

    def has_judged(self) -> bool:
        spent, seconds = self._run.position.evaluations, time.monotonic() - self._began
        if spent == self._first or seconds < self._patience:
            return False
        budget = self._run.setup.evaluations
        if (left := seconds * (budget - spent) / (spent - self._first)) > _LONG:
            warnings.warn(
                f"The default budget of {budget:,} evaluations would take about "
                f"{duration_text(left)}. Give evaluations or seconds.",
                stacklevel=4,
            )
        return True


class _Progress:
    """One line that is rewritten on a terminal; elsewhere a line every ten seconds."""

    def __init__(self, run: Run) -> None:
        self._run, self._first = run, run.position.evaluations
        self._began = self._shown = time.monotonic()
        self._terminal = sys.stderr.isatty()

    def show(self) -> None:
        if time.monotonic() - self._shown > (0.2 if self._terminal else 10):
            self._print("\r" if self._terminal else "\n")

    def end(self) -> None:
        self._print("\n", last=True)

    def _print(self, ending: str, last: bool = False) -> None:
        self._shown, budget = time.monotonic(), self._run.setup.evaluations
        front = self._run.result()
        text = f"{front.evaluations:,} of {budget:,} evaluations, {len(front.F):,} solutions"
        if not last and (done := front.evaluations - self._first):
            left = (self._shown - self._began) * (budget - front.evaluations) / done
            text += f", about {duration_text(left)} left"
        with contextlib.suppress(OSError):  # the terminal may have closed
            print(text.ljust(76 * self._terminal), end=ending, file=sys.stderr, flush=True)
