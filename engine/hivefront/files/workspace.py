"""Workspaces: a zip archive of one JSON document and plain arrays. See docs/files.md."""

import functools
import io
import json
import os
import zipfile
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError
from hivefront.files.atomic import atomic_write
from hivefront.files.problem_record import Trust, describe_problem, restore_problem
from hivefront.files.study_record import SavedStudy, pack_study, unpack_study
from hivefront.files.zips import check_size, read_member
from hivefront.limits import MAX_WORKSPACE_BYTES, MAX_WORKSPACE_JSON_BYTES
from hivefront.problems.problem import Problem
from hivefront.runs.history import Position, Sample
from hivefront.runs.recording import Recording
from hivefront.runs.result import Result, choices_of, outputs_of
from hivefront.runs.setup import Setup
from hivefront.text import size_text

FORMAT, VERSION = "hivefront-workspace", 2
_DOCUMENT = "workspace.json"
_MARKS = ("scout", "migration", "edit")
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, EOFError, MemoryError, OverflowError, RuntimeError),
    *(AttributeError, LookupError, SyntaxError, TypeError, ValueError, OSError),
)


@dataclass(frozen=True, eq=False)
class SavedRun:
    name: str
    recording: Recording
    step: int  # the moment that was on show
    colour: int | None = None  # a pinned run's place in the window's palette


@dataclass(frozen=True, eq=False)
class Overlay:
    """A front from a file, drawn with the runs of one problem."""

    name: str
    problem: str
    F: Floats
    reference: bool = False  # it stands for the true front


@dataclass(frozen=True, eq=False)
class Workspace:
    current: SavedRun
    pinned: tuple[SavedRun, ...] = ()
    overlays: tuple[Overlay, ...] = ()
    studies: tuple[SavedStudy, ...] = ()  # sweeps too
    view: Mapping[str, Any] = field(default_factory=dict)  # how the window stood, as JSON


def write_workspace(path: str | os.PathLike[str], workspace: Workspace) -> None:
    arrays: dict[str, Any] = {f"overlay{i}": each.F for i, each in enumerate(workspace.overlays)}
    runs = (workspace.current, *workspace.pinned)
    document = {
        "format": FORMAT,
        "version": VERSION,
        "runs": [_pack_run(run, f"run{i}/", arrays) for i, run in enumerate(runs)],
        "overlays": [
            {"name": each.name, "problem": each.problem, "reference": each.reference}
            for each in workspace.overlays
        ],
        "studies": [pack_study(s, f"study{i}/", arrays) for i, s in enumerate(workspace.studies)],
        "view": dict(workspace.view),
    }
    # Indenting also makes the encoder run as Python, which lets other threads have their turn.
    text = json.dumps(document, indent=0, default=lambda array: array.tolist())
    size = len(text) + sum(each.nbytes + 128 for each in arrays.values())
    if size > MAX_WORKSPACE_BYTES or len(text) > MAX_WORKSPACE_JSON_BYTES:
        raise InputError(
            f"A workspace holds at most {size_text(MAX_WORKSPACE_BYTES)}. Remove runs or studies."
        )
    with (
        atomic_write(path) as stream,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(_DOCUMENT, text)
        for name, array in arrays.items():
            # A log hardly shrinks, and a checkpoint writes it again and again.
            entry = zipfile.ZipInfo(f"{name}.npy") if name.endswith("/log") else f"{name}.npy"
            with archive.open(entry, "w") as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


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
            return _Reader(archive, trust).workspace()
    except InputError as error:
        raise InputError(f"Cannot open {path}: {error}") from error
    except _DAMAGE as error:
        raise InputError(f"{path} is damaged, cut short or not a workspace.") from error


def _pack_run(run: SavedRun, prefix: str, arrays: dict[str, Any]) -> dict[str, Any]:
    recording, setup, front = run.recording, run.recording.setup, run.recording.front
    index = [(s.step, s.evaluations, len(s.F), s.feasible) for s in recording.samples]
    own = {
        **{name: getattr(front, name) for name in ("X", "F", "violation", "found")},
        "samples": np.array(index, np.int64),
        "sampled_F": np.concatenate([sample.F for sample in recording.samples]),
        **{f"{name}_marks": recording.marks[name] for name in _MARKS},
        "log": recording.evaluation_log,
    }
    arrays |= {prefix + name: array for name, array in own.items() if array is not None}
    return {
        "name": run.name,
        "step": run.step,
        "colour": run.colour,
        "problem": describe_problem(setup.problem),
        "algorithm": setup.algorithm.name,
        **setup._options(),
        "reached": list(recording.reached),
        "finished": recording.finished,
        "invalid": front.invalid,
        "lost": front.lost,
        "noisy": front.noisy,
    }


def _upgrade(document: dict[str, Any]) -> None:
    """Version 1 has no studies or view, and formulas that are now read otherwise."""
    document |= {"studies": [], "view": {}}
    for source in (run["problem"]["source"] or {} for run in document["runs"]):
        if source.get("kind") == "formulas" and ("%" in source["text"] or "==" in source["text"]):
            source["dialect"] = 1


class _Reader:
    def __init__(self, archive: zipfile.ZipFile, trust: Trust | None) -> None:
        self._archive, self._trust = archive, functools.cache(trust or (lambda code: False))
        self._problems: dict[str, Problem] = {}

    def workspace(self) -> Workspace:
        check_size(self._archive, MAX_WORKSPACE_BYTES)
        if self._archive.getinfo(_DOCUMENT).file_size > MAX_WORKSPACE_JSON_BYTES:
            raise InputError(f"its description is over {size_text(MAX_WORKSPACE_JSON_BYTES)}.")
        document = json.loads(read_member(self._archive, _DOCUMENT))
        if document["format"] != FORMAT:
            raise ValueError
        if document["version"] > VERSION:
            raise InputError("a newer Hivefront saved it. Upgrade to open it.")
        if document["version"] == 1:
            _upgrade(document)
        runs = [self._run(record, f"run{i}/") for i, record in enumerate(document["runs"])]
        overlays = (
            Overlay(
                str(each["name"]),
                str(each["problem"]),
                self._array(f"overlay{i}", None, None),
                bool(each["reference"]),
            )
            for i, each in enumerate(document["overlays"])
        )
        studies = tuple(self._study(s, f"study{i}/") for i, s in enumerate(document["studies"]))
        return Workspace(runs[0], tuple(runs[1:]), tuple(overlays), studies, dict(document["view"]))

    def _problem(self, record: Mapping[str, Any]) -> Problem:
        if (key := json.dumps(record)) not in self._problems:
            self._problems[key] = restore_problem(record, self._trust)
        return self._problems[key]

    def _study(self, record: Mapping[str, Any], prefix: str) -> SavedStudy:
        numbers = self._array(f"{prefix}numbers", None, finite=False)
        counts = self._array(f"{prefix}counts", None, kind=np.int64)
        for guest in (each["algorithm"] for each in record["plan"]["contenders"]):
            if isinstance(guest, dict):
                guest["trusted"] = bool(guest["text"] and self._trust(str(guest["text"])))
        return unpack_study(record, tuple(map(self._problem, record["problems"])), numbers, counts)

    def _run(self, record: Mapping[str, Any], prefix: str) -> SavedRun:
        problem = self._problem(record["problem"])
        options = {name: record[name] for name in ("seed", "evaluations", "parameters", "edits")}
        setup = Setup.of(
            problem,
            record["algorithm"],
            batch=record.get("batch", 1),
            start=record.get("start"),
            **options,
        )
        reached, step = Position(*map(int, record["reached"])), int(record["step"])
        if not (0 <= step <= reached.step and 0 <= reached.evaluations <= setup.evaluations):
            raise ValueError
        X = self._array(f"{prefix}X", None, problem.n_var)
        found, log = self._array(f"{prefix}found", len(X), kind=np.int64), None
        if f"{prefix}log.npy" in self._archive.namelist():
            log = self._array(f"{prefix}log", None, problem._logged_width, finite=False)
        if len(X) and problem.choices and not np.array_equal(X, problem.nearest_designs(X)):
            raise ValueError
        front = Result(
            X,
            self._array(f"{prefix}F", len(X), problem.n_obj),
            self._array(f"{prefix}violation", len(X)),
            found,
            reached.evaluations,
            int(record["invalid"]),
            problem.variables,
            problem.objectives,
            problem.constrained,
            setup.batch,
            int(record.get("lost", 0)),
            bool(record.get("noisy")),
            outputs_of(problem, X, found, log),
            choices_of(problem),
        )
        marks = {
            name: self._array(f"{prefix}{name}_marks", None, 2, kind=np.int64) for name in _MARKS
        }
        samples = self._samples(prefix, problem.n_obj)
        recording = Recording(setup, reached, bool(record["finished"]), front, samples, marks, log)
        colour = None if record.get("colour") is None else int(record["colour"])
        return SavedRun(str(record["name"]), recording, step, colour)

    def _samples(self, prefix: str, n_obj: int) -> tuple[Sample, ...]:
        index = self._array(f"{prefix}samples", None, 4, kind=np.int64)
        if index.min() < 0:
            raise ValueError
        pooled = self._array(f"{prefix}sampled_F", int(index[:, 2].sum()), n_obj)
        fronts = np.split(pooled, np.cumsum(index[:-1, 2]))
        return tuple(
            Sample(step, evaluations, F, bool(feasible))
            for (step, evaluations, _, feasible), F in zip(index.tolist(), fronts, strict=True)
        )

    def _array(
        self, name: str, *shape: int | None, kind: Any = np.float64, finite: bool = True
    ) -> Any:
        data = io.BytesIO(read_member(self._archive, f"{name}.npy"))
        array = np.lib.format.read_array(data, allow_pickle=False)
        sizes = zip(shape, array.shape, strict=True)
        if array.dtype != kind or any(wanted not in (None, size) for wanted, size in sizes):
            raise ValueError
        if finite and not np.isfinite(array).all():
            raise ValueError
        return frozen(array, kind)
