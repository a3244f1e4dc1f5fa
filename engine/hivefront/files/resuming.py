"""Going on from a checkpoint, so that its answers are never passed off as another model's."""

import warnings
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError, OptionWriter
from hivefront.files.checkpoint import CheckpointFile
from hivefront.files.model_changes import model_changes
from hivefront.files.problem_record import describe_problem
from hivefront.files.workspace_migration import RELEASED_PARAMETERS
from hivefront.problems.problem import Problem
from hivefront.runs.fingerprint import CONSTRAINTS, LIMITS, kept_answers_note
from hivefront.runs.recording import Recording
from hivefront.runs.rejudging import contradicts_limits, rejudged
from hivefront.runs.setup import Setup, setup_options
from hivefront.runs.start_designs import designs_from
from hivefront.runs.unattended import UnattendedRun

IF_CHANGED = ("refuse", "restart", "keep")

# What may change in a problem's description without changing the meaning of its log.
_FREE_TO_CHANGE = ("source", "name", "description", "constrained", "units")
_MOST_CHANGES_NAMED = 3

MakeRun = Callable[[Setup, Recording | None], UnattendedRun]


class Resumption:
    """One attempt to go on from the run that a checkpoint holds."""

    def __init__(
        self, file: CheckpointFile, problem: Problem, make_run: MakeRun, write_option: OptionWriter
    ) -> None:
        assert file.saved
        self._file = file
        self._saved = file.saved
        self._problem = problem
        self._make_run = make_run
        self._write_option = write_option
        self._changes = model_changes(self._saved, problem, file.model)
        log = self._saved.evaluation_log
        if log is not None and contradicts_limits(problem, log):
            self._changes = self._changes._replace(limits=True)
        old = self._saved.setup.problem
        self._redeclared = _first_difference(_declaration(old), _declaration(problem))

    @property
    def model_changed(self) -> bool:
        old = self._saved.setup.problem
        retyped = old.compiled and _text_of(old) != _text_of(self._problem)
        return bool(self._redeclared or self._changes.parts or self._changes.limits or retyped)

    def restart(self, setup: Setup) -> UnattendedRun:
        """Start afresh from the designs of the saved front. The saved run gets another file."""
        start = designs_from(self._saved.front, self._problem, setup.budgets[0])
        run = self._make_run(replace(setup, start=start), None)
        copy = self._file.set_aside()
        count = 0 if start is None else len(start)
        warnings.warn(
            f"The model has changed, so the run starts afresh from {count:,} of its old designs. "
            f"The old run is now {copy}.",
            stacklevel=4,
        )
        return run

    def resume(
        self, setup: Setup, given: Collection[str], evaluations: object, *, keep: bool
    ) -> UnattendedRun:
        """Go on. `given` names the parameters that the user has set.

        With `keep`, the answers of a changed model are kept.
        """
        if self._redeclared:
            raise self._refusal(self._redeclared, ways=["restart"])
        setup = self._checked(self._with_inherited_values(setup, given))
        changes = self._changes
        if (changes.parts or changes.limits) and not keep:
            raise self._refusal(f"{self._changes_text()} changed", ways=["restart", "keep"])
        if evaluations is not None:
            budget = Setup.of(setup.problem, evaluations=evaluations).evaluations
            if budget != setup.evaluations:
                setup = setup.extended(evaluations)
        run = self._replayed(setup, self._saved)
        is_recomputed = keep and setup.problem.compiled  # formulas leave no answers to mix up
        if not (self._saved.has_designs or is_recomputed):
            self._check_front(run)
        if changes.parts or changes.limits:
            return self._replayed(setup, self._kept(run.recording()))
        self._settle_unchanged_model()
        return run

    def _with_inherited_values(self, setup: Setup, given: Collection[str]) -> Setup:
        """Take from the saved run what the same command would no longer give."""
        old = self._saved.setup
        if setup.start is None:  # it may have been started afresh from old designs
            setup = replace(setup, start=old.start)
        if old.problem.compiled and not self.model_changed:  # its formulas keep their old meaning
            setup = replace(setup, problem=old.problem)
        released = RELEASED_PARAMETERS.get(setup.algorithm.name)
        if released and released.items() <= old.parameters.items():  # defaults have changed since
            kept = {name: value for name, value in old.parameters.items() if name not in given}
            setup = replace(setup, parameters={**setup.parameters, **kept})
        return setup

    def _checked(self, setup: Setup) -> Setup:
        if difference := _first_difference(_settings(self._saved.setup), _settings(setup)):
            raise self._refusal(difference)
        return setup

    def _replayed(self, setup: Setup, recording: Recording) -> UnattendedRun:
        run = self._make_run(setup, recording)
        run.replay_to(recording.reached)
        return run

    def _check_front(self, run: UnattendedRun) -> None:
        """Without logged designs, only the front shows that the replay has found the same ones."""
        result = run.result()
        designs = dict(zip(result.found.tolist(), result.X, strict=True))
        front = self._saved.front
        for found, x in zip(front.found.tolist(), front.X, strict=True):
            if np.array_equal(designs.get(found, ()), x):
                continue
            if self.model_changed and self._problem.compiled:
                raise self._refusal("its formulas have changed", ways=["restart"])
            raise self._refusal("it no longer comes out as it was saved")

    def _kept(self, recording: Recording) -> Recording:
        """Fit the saved answers to the new model's constraints, and mark them as old."""
        log: Floats | None = recording.evaluation_log
        if log is None:
            return recording
        if self._changes.limits or self._changes.constraints:
            log = rejudged(self._problem, log, same_functions=not self._changes.constraints)
        cautions = recording.front.cautions
        if self._changes.parts:
            cautions += (kept_answers_note(len(log), self._changes_text()),)
        front = replace(recording.front, cautions=cautions)
        return replace(recording, evaluation_log=log, front=front)

    def _settle_unchanged_model(self) -> None:
        old = self._saved.model
        if old:  # what an earlier run has left out of the fingerprint stays out
            self._file.model = {
                name: part
                for name, part in self._file.model.items()
                if name in old or name == LIMITS or name.startswith(CONSTRAINTS)
            }
        texts = {_text_of(self._saved.setup.problem), _text_of(self._problem)}
        if len(texts - {None}) > 1 and not self._problem.compiled:
            warnings.warn(
                f"The problem's code has changed since {self._file.path.name} was written, but "
                "only in its comments, its layout or its block for __main__. The answers are kept.",
                stacklevel=5,
            )

    def _changes_text(self) -> str:
        names = self._changes.parts[:_MOST_CHANGES_NAMED]
        if self._changes.limits:
            names.append(LIMITS)
        return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

    def _refusal(self, cause: str, ways: Collection[str] = ()) -> InputError:
        message = f"{self._file.path} cannot be resumed: {cause}."
        if not ways:
            return InputError(f"{message} Name another checkpoint for this run.")
        restart = self._write_option("if_changed", "restart")
        message += f" To start afresh from its designs, add {restart}."
        if "keep" in ways:
            keep = self._write_option("if_changed", "keep")
            message += f" If its answers still hold, keep them with {keep}."
        return InputError(message, "if_changed")


def _declaration(problem: Problem) -> dict[str, object]:
    described = describe_problem(problem)
    return {name: value for name, value in described.items() if name not in _FREE_TO_CHANGE}


def _settings(setup: Setup) -> dict[str, object]:
    options = setup_options(setup)
    parameters = options.pop("parameters")
    return {"algorithm": setup.algorithm.name, **options, **parameters}


def _first_difference(old: dict[str, object], new: dict[str, object]) -> str | None:
    for name, was in old.items():
        if was != new.get(name):
            return f"its {name} was {was!r:.60}, not {new.get(name)!r:.60}"
    return None


def _text_of(problem: Problem) -> object:
    return (problem.source or {}).get("text")
