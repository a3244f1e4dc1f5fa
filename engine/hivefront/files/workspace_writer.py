"""Writing a workspace."""

import json
import os
import zipfile

import numpy as np

from hivefront.core.arrays import Floats, Ints
from hivefront.errors import InputError
from hivefront.files.atomic import atomic_write
from hivefront.files.problem_record import describe_constraints, describe_problem
from hivefront.files.study_record import pack_study
from hivefront.files.workspace import DOCUMENT, FORMAT, MARKS, VERSION, SavedRun, Workspace
from hivefront.limits import MAX_WORKSPACE_BYTES, MAX_WORKSPACE_JSON_BYTES
from hivefront.runs.answer_log import Failures
from hivefront.runs.recording import Recording
from hivefront.runs.setup import setup_options
from hivefront.text import Document, size_text

_NPY_HEADER_BYTES = 128

_Arrays = dict[str, Floats | Ints]  # by name within the archive


def write_workspace(path: str | os.PathLike[str], workspace: Workspace) -> None:
    document, arrays = _pack(workspace)
    # Indenting also makes the encoder run as Python, which lets other threads have their turn.
    text = json.dumps(document, indent=0, default=lambda array: array.tolist())
    size = len(text) + sum(array.nbytes + _NPY_HEADER_BYTES for array in arrays.values())
    if size > MAX_WORKSPACE_BYTES or len(text) > MAX_WORKSPACE_JSON_BYTES:
        raise InputError(
            f"A workspace holds at most {size_text(MAX_WORKSPACE_BYTES)}. Remove runs or studies."
        )
    with (
        atomic_write(path) as stream,
        zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        archive.writestr(DOCUMENT, text)
        for name, array in arrays.items():
            # A log is not compressed: it hardly shrinks, and a checkpoint writes it very often.
            entry = zipfile.ZipInfo(f"{name}.npy") if name.endswith("/log") else f"{name}.npy"
            with archive.open(entry, "w") as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def _pack(workspace: Workspace) -> tuple[Document, _Arrays]:
    arrays: _Arrays = {}
    overlays = []
    for i, each in enumerate(workspace.overlays):
        overlays.append({"name": each.name, "problem": each.problem, "reference": each.reference})
        arrays[f"overlay{i}"] = each.F
    runs = []
    for i, run in enumerate((workspace.current, *workspace.pinned)):
        runs.append(_run_record(run))
        for name, array in _run_arrays(run.recording).items():
            arrays[f"run{i}/{name}"] = array
    studies = []
    for i, study in enumerate(workspace.studies):
        record, numbers, counts = pack_study(study)
        studies.append(record)
        arrays[f"study{i}/numbers"] = numbers
        arrays[f"study{i}/counts"] = counts
    document = {
        "format": FORMAT,
        "version": VERSION,
        "runs": runs,
        "overlays": overlays,
        "studies": studies,
        "view": dict(workspace.view),
    }
    return document, arrays


def _run_record(run: SavedRun) -> Document:
    recording = run.recording
    setup = recording.setup
    problem = setup.problem
    return {
        "name": run.name,
        "step": run.step,
        "colour": run.colour,
        "problem": describe_problem(problem) | {"constraints": describe_constraints(problem)},
        "algorithm": setup.algorithm.name,
        **setup_options(setup),
        "reached": list(recording.reached),
        "finished": recording.finished,
        "invalid": recording.front.invalid,
        "lost": recording.front.lost,
        "noisy": recording.front.noisy,
        "failures": _numbers_by_reason(recording.failures),
        "cautions": list(recording.front.cautions),
        "model": dict(recording.model),
    }


def _numbers_by_reason(failures: Failures) -> dict[str, list[int]]:
    numbers: dict[str, list[int]] = {}
    for number, reason in sorted(failures.items()):
        numbers.setdefault(reason, []).append(number)
    return numbers


def _run_arrays(recording: Recording) -> _Arrays:
    front = recording.front
    index = [
        (each.step, each.evaluations, len(each.F), each.feasible) for each in recording.samples
    ]
    arrays: _Arrays = {
        "X": front.X,
        "F": front.F,
        "violation": front.violation,
        "found": front.found,
        "samples": np.array(index, np.int64),
        "sampled_F": np.concatenate([sample.F for sample in recording.samples]),
    }
    for name in MARKS:
        arrays[f"{name}_marks"] = recording.marks[name]
    if recording.evaluation_log is not None:
        arrays["log"] = recording.evaluation_log
    return arrays
