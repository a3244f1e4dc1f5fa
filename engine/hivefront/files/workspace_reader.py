"""Reading a workspace. Nothing in the file is trusted: every size and type is checked."""

import functools
import io
import json
import os
import zipfile
import zlib

import numpy as np
from numpy.typing import NDArray

from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.errors import InputError
from hivefront.files.problem_record import Trust, restore_problem
from hivefront.files.study_record import Number, SavedStudy, unpack_study
from hivefront.files.workspace import DOCUMENT, FORMAT, MARKS, VERSION, Overlay, SavedRun, Workspace
from hivefront.files.workspace_migration import upgrade_document, upgraded_log
from hivefront.files.zips import check_size, read_member
from hivefront.limits import MAX_WORKSPACE_BYTES, MAX_WORKSPACE_JSON_BYTES
from hivefront.problems.problem import Problem
from hivefront.runs.answer_log import PENDING, Failures, failures_within
from hivefront.runs.history import Position, Sample
from hivefront.runs.recording import Recording
from hivefront.runs.result import Result, advice_of, choices_of, constraints_of, outputs_of
from hivefront.runs.setup import Setup
from hivefront.text import Document, size_text

# What reading a damaged file may raise.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    AttributeError,
    EOFError,
    LookupError,
    MemoryError,
    OSError,
    OverflowError,
    RuntimeError,
    SyntaxError,
    TypeError,
    ValueError,
)

_Shape = tuple[int | None, ...]  # None allows any length


def read_workspace(path: str | os.PathLike[str], trust: Trust | None = None) -> Workspace:
    """Read a workspace. Python code in it runs only if `trust(code)` returns True.

    Without its code a Python problem's runs can be shown and replayed, but not continued.
    """
    try:
        stream = open(path, "rb")  # noqa: PTH123, SIM115 - its errors are not damage
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    try:
        with stream, zipfile.ZipFile(stream) as archive:
            return _WorkspaceReader(archive, trust).read()
    except InputError as error:
        raise InputError(f"Cannot open {path}: {error}") from error
    except _DAMAGE as error:
        raise InputError(f"{path} is damaged, cut short or not a workspace.") from error


def _failures(record: Document) -> Failures:
    by_reason = record.get("failures", {})
    return {int(number): reason for reason, numbers in by_reason.items() for number in numbers}


class _WorkspaceReader:
    def __init__(self, archive: zipfile.ZipFile, trust: Trust | None) -> None:
        self._archive = archive
        self._trust = functools.cache(trust or (lambda code: False))  # ask once for each text
        self._problems: dict[str, Problem] = {}  # runs of one problem share its object
        self._version = VERSION  # that the file was written in

    def read(self) -> Workspace:
        document = self._document()
        runs = [self._run(record, f"run{i}/") for i, record in enumerate(document["runs"])]
        studies = [self._study(each, f"study{i}/") for i, each in enumerate(document["studies"])]
        overlays = [
            self._overlay(each, f"overlay{i}") for i, each in enumerate(document["overlays"])
        ]
        return Workspace(
            current=runs[0],
            pinned=tuple(runs[1:]),
            overlays=tuple(overlays),
            studies=tuple(studies),
            view=dict(document["view"]),
        )

    def _document(self) -> Document:
        check_size(self._archive, MAX_WORKSPACE_BYTES)
        if self._archive.getinfo(DOCUMENT).file_size > MAX_WORKSPACE_JSON_BYTES:
            raise InputError(f"its description is over {size_text(MAX_WORKSPACE_JSON_BYTES)}.")
        document: Document = json.loads(read_member(self._archive, DOCUMENT))
        if document["format"] != FORMAT:
            raise ValueError
        if document["version"] > VERSION:
            raise InputError("a newer Hivefront saved it. Upgrade to open it.")
        self._version = document["version"]
        upgrade_document(document)
        return document

    def _problem(self, record: Document) -> Problem:
        key = json.dumps(record)
        if key not in self._problems:
            self._problems[key] = restore_problem(record, self._trust)
        return self._problems[key]

    def _overlay(self, record: Document, name: str) -> Overlay:
        F = self._floats(name, (None, None))
        return Overlay(str(record["name"]), str(record["problem"]), F, bool(record["reference"]))

    def _study(self, record: Document, prefix: str) -> SavedStudy:
        numbers = self._array(f"{prefix}numbers", (None,), np.float64)
        counts = self._ints(f"{prefix}counts", (None,))
        for contender in record["plan"]["contenders"]:
            guest = contender["algorithm"]
            if isinstance(guest, dict):
                guest["trusted"] = bool(guest["text"] and self._trust(str(guest["text"])))
        problems = tuple(map(self._problem, record["problems"]))
        return unpack_study(record, problems, numbers, counts)

    def _run(self, record: Document, prefix: str) -> SavedRun:
        problem = self._problem(record["problem"])
        setup = Setup.of(
            problem,
            record["algorithm"],
            seed=record["seed"],
            evaluations=record["evaluations"],
            parameters=record["parameters"],
            edits=record["edits"],
            batch=record.get("batch", 1),
            start=record.get("start"),
        )
        reached = Position(*map(int, record["reached"]))
        step = int(record["step"])
        if not (0 <= step <= reached.step and 0 <= reached.evaluations <= setup.evaluations):
            raise ValueError
        log = self._log(prefix, problem)
        recording = Recording(
            setup,
            reached,
            finished=bool(record["finished"]),
            front=self._front(record, prefix, setup, reached.evaluations, log),
            samples=self._samples(prefix, problem.n_obj),
            marks={name: self._ints(f"{prefix}{name}_marks", (None, 2)) for name in MARKS},
            evaluation_log=log,
            failures=_failures(record),
            model={name: str(part) for name, part in record.get("model", {}).items()},
        )
        colour = None if record.get("colour") is None else int(record["colour"])
        return SavedRun(str(record["name"]), recording, step, colour)

    def _log(self, prefix: str, problem: Problem) -> Floats | None:
        if f"{prefix}log.npy" not in self._archive.namelist():
            return None
        log = self._array(f"{prefix}log", (None, None), np.float64)
        if self._version < VERSION:
            log = upgraded_log(log, problem)
        if log.shape[1] < problem.evaluator.log_width:
            raise ValueError
        # The driver uses a logged design as it is, so it must be one of the problem's.
        known = ~np.isnan(log[:, -1]) & (log[:, problem.n_obj] != PENDING)
        X = log[known, -problem.n_var :]
        if not np.isfinite(X).all() or (X[:, problem.log] <= 0).any():
            raise ValueError
        if problem.choices and not np.array_equal(X, problem.nearest_designs(X)):
            raise ValueError
        return log

    def _front(
        self, record: Document, prefix: str, setup: Setup, evaluations: int, log: Floats | None
    ) -> Result:
        problem = setup.problem
        X = self._floats(f"{prefix}X", (None, problem.n_var))
        if len(X) and problem.choices and not np.array_equal(X, problem.nearest_designs(X)):
            raise ValueError
        found = self._ints(f"{prefix}found", (len(X),))
        answers = np.empty((0, problem.evaluator.width))
        if log is not None:
            answers = log[:, : -problem.n_var]
        return Result(
            X=X,
            F=self._floats(f"{prefix}F", (len(X), problem.n_obj)),
            violation=self._floats(f"{prefix}violation", (len(X),)),
            found=found,
            evaluations=evaluations,
            invalid=int(record["invalid"]),
            variables=problem.variables,
            objectives=problem.objectives,
            constrained=problem.constrained,
            batch=setup.batch,
            lost=int(record.get("lost", 0)),
            noisy=bool(record.get("noisy")),
            outputs=outputs_of(problem, X, found, log),
            choices=choices_of(problem),
            failures=failures_within(_failures(record), evaluations),
            cautions=tuple(map(str, record.get("cautions", ()))),
            advice=tuple(advice_of(problem, answers.__getitem__, evaluations)),
            constraints=constraints_of(problem, X, found, answers.__getitem__, evaluations),
        )

    def _samples(self, prefix: str, n_obj: int) -> tuple[Sample, ...]:
        # A row for each sample: its step, its evaluations, its size, and whether it is feasible.
        index = self._ints(f"{prefix}samples", (None, 4))
        if index.min() < 0:
            raise ValueError
        sizes = index[:, 2]
        all_points = self._floats(f"{prefix}sampled_F", (int(sizes.sum()), n_obj))
        fronts = np.split(all_points, np.cumsum(sizes[:-1]))
        return tuple(
            Sample(step, evaluations, F, bool(feasible))
            for (step, evaluations, _, feasible), F in zip(index.tolist(), fronts, strict=True)
        )

    def _ints(self, name: str, shape: _Shape) -> Ints:
        return self._array(name, shape, np.int64)

    def _floats(self, name: str, shape: _Shape) -> Floats:
        """Read an array that must be finite."""
        array = self._array(name, shape, np.float64)
        if not np.isfinite(array).all():
            raise ValueError
        return array

    def _array(self, name: str, shape: _Shape, dtype: type[Number]) -> NDArray[Number]:
        data = io.BytesIO(read_member(self._archive, f"{name}.npy"))
        array = np.lib.format.read_array(data, allow_pickle=False)
        sizes = zip(shape, array.shape, strict=True)
        if array.dtype != dtype or any(wanted not in (None, size) for wanted, size in sizes):
            raise ValueError
        return frozen(array, dtype)
