"""The runs that tuning has made. A run is made once, however many curves or searches ask for it."""

import contextlib
import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from hivefront.algorithms.parameters import parse_integer
from hivefront.errors import InputError
from hivefront.problems.problem import Problem
from hivefront.runs.child_process import ChildProcess
from hivefront.runs.outcome import Outcome
from hivefront.runs.setup import Setup
from hivefront.runs.workers import MAX_WORKERS
from hivefront.studies.dask_workers import run_on_dask
from hivefront.studies.execution import RunRequest
from hivefront.studies.local_workers import run_locally
from hivefront.studies.results import StudyResults
from hivefront.studies.runner import usable_cores
from hivefront.studies.store import Store
from hivefront.studies.study import Contender, Job, Study

_END_ONLY = (1.0,)  # the shares of the budget at which a run is scored


class WantedRun(NamedTuple):
    setting: Contender
    problem: Problem
    seed: int


class _Runs(NamedTuple):
    """The runs of one setup, by seed. `setup` is a message if the setting does not suit."""

    setup: Setup | str
    outcomes: dict[int, Outcome]


class RunCache:
    """Outcomes by setting, problem and seed. Settings that give the same setup share their runs.

    One thread may add runs while others read.

    Attributes:
        added: The number of outcomes that it has been given.
    """

    def __init__(self) -> None:
        self.added = 0
        self._by_setting: dict[Hashable, _Runs] = {}
        self._by_setup: dict[Hashable, _Runs] = {}
        self._starts: dict[int, object] = {}  # kept alive, since keys hold only their identity

    def outcomes(self, setting: Contender, problem: Problem) -> dict[int, Outcome]:
        """Return the runs that have ended, by seed."""
        return self._runs(setting, problem).outcomes.copy()

    def outcome(self, run: WantedRun) -> Outcome | None:
        return self._runs(run.setting, run.problem).outcomes.get(run.seed)

    def add(self, run: WantedRun, outcome: Outcome) -> None:
        self._runs(run.setting, run.problem).outcomes[run.seed] = outcome
        self.added += 1

    @property
    def size(self) -> int:
        """Outcomes and setups together, each of which takes a few kilobytes."""
        return self.added + len(self._by_setting)

    def setup(self, run: WantedRun) -> Setup:
        setup = self._runs(run.setting, run.problem).setup
        if isinstance(setup, str):
            raise InputError(setup)
        return replace(setup, seed=run.seed)

    def missing(self, runs: Iterable[WantedRun]) -> list[WantedRun]:
        """List those that are still to be made, each once."""
        wanted: dict[tuple[int, int], WantedRun] = {}
        for run in runs:
            known = self._runs(run.setting, run.problem)
            if run.seed not in known.outcomes:
                wanted.setdefault((id(known), run.seed), run)
        return list(wanted.values())

    def results(self, study: Study) -> StudyResults:
        """Return what is known of a study."""
        results = StudyResults(study, _END_ONLY)
        for job in study.jobs():
            known = self._runs(study.contenders[job.contender], study.problems[job.problem])
            if job.seed in known.outcomes:
                results.add(job, known.outcomes[job.seed], reused=True)
        return results

    def keep_only(self, runs: Iterable[WantedRun]) -> "RunCache":
        """Return a new cache with those of these runs that have ended."""
        kept = RunCache()
        for run in runs:
            if outcome := self.outcome(run):
                kept.add(run, outcome)
        return kept

    def forget_failures(self) -> None:
        """Let the runs that failed be tried again."""
        for runs in list(self._by_setup.values()):
            for seed in [seed for seed, outcome in list(runs.outcomes.items()) if outcome.error]:
                del runs.outcomes[seed]

    def _runs(self, setting: Contender, problem: Problem) -> _Runs:
        parameters = tuple(setting.parameters.items())
        choices = setting.preset, parameters, setting.evaluations, setting.batch, id(setting.start)
        key = problem, setting.algorithm, choices
        if key not in self._by_setting:
            self._starts[id(setting.start)] = setting.start
            setup: Setup | str
            same_runs: Hashable = key
            try:
                setup = setting.setup(problem, None)
            except InputError as error:
                setup = str(error)
            else:
                values = tuple(setup.parameters.items())
                start = None if setup.start is None else setup.start.tobytes()
                same_runs = problem, setup.algorithm, values, setup.budgets, setup.batch, start
            self._by_setting[key] = self._by_setup.setdefault(same_runs, _Runs(setup, {}))
        return self._by_setting[key]


class BatchRunner:
    """Makes batch after batch of runs on a study's workers. Close it to end their processes.

    The arguments after `cache` are those of `run_study`.

    Attributes:
        cache: Gets the outcomes.
        made: The number of runs that the workers have ended.
        remark: What the runner is waiting for, if anything.
    """

    def __init__(
        self,
        cache: RunCache,
        folder: str | os.PathLike[str] | None = None,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self.cache = cache
        self.made = 0
        self.remark = ""
        if workers is None:
            workers = usable_cores()
        self._workers = parse_integer("workers", workers, 1, MAX_WORKERS)
        self._processes = [ChildProcess() for _ in range(self._workers)]
        self._scheduler = scheduler
        self._store = None if folder is None else Store(folder)
        self._cancelled = cancelled

    def run(self, runs: Iterable[WantedRun], progress: Callable[[], object]) -> bool:
        """Make those that are missing, and call `progress` after each. Say whether all ended."""
        missing = self.cache.missing(runs)
        requests = self._requests(missing)

        def remark(text: str) -> None:
            self.remark = text
            progress()

        if self._scheduler and requests:
            finishing = run_on_dask(requests, self._scheduler, self._cancelled, remark)
        else:
            finishing = run_locally(requests, self._workers, self._cancelled, self._processes)
        with contextlib.closing(finishing):
            for job, outcome in finishing:
                if self._store and outcome.error is None:
                    self._store.save(requests[job], outcome)
                self.cache.add(missing[job.contender], outcome)
                self.made += 1
                progress()
        return not self.cache.missing(missing)

    def close(self) -> None:
        for process in self._processes:
            process.close()

    def _requests(self, runs: Sequence[WantedRun]) -> dict[Job, RunRequest]:
        """Leave out the runs that are stored or impossible. A job's contender is its position."""
        requests = {}
        for position, run in enumerate(runs):
            try:
                request = RunRequest(self.cache.setup(run), "auto", _END_ONLY)
            except InputError as error:
                self.cache.add(run, Outcome(error=str(error)))
                continue
            if self._store and (stored := self._store.load(request)):
                self.cache.add(run, stored)
            else:
                requests[Job(problem=0, contender=position, seed=run.seed)] = request
        return requests


def runs_of(
    settings: Sequence[Contender], problems: Sequence[Problem], seeds: Iterable[int]
) -> list[WantedRun]:
    """List them seed by seed, so that work that is cut short has whole seeds."""
    return [
        WantedRun(setting, problem, seed)
        for seed in seeds
        for setting in settings
        for problem in problems
    ]
