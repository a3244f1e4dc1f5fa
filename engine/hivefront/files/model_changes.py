"""Finding out whether a saved run's model has changed since."""

import contextlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hivefront.errors import HivefrontError
from hivefront.limits import MAX_PYTHON_BYTES
from hivefront.problems.problem import Problem
from hivefront.problems.source_digests import code_digest, file_digest
from hivefront.runs.fingerprint import CONSTRAINTS, LIMITS, Fingerprint, changed_data, differing
from hivefront.runs.recording import Recording
from hivefront.text import parse_toml, read_text

Source = Mapping[str, Any]


class ModelChanges(NamedTuple):
    """How a problem differs from the one that gave a saved run its answers.

    Attributes:
        parts: The names of the files, functions and values that have changed.
        limits: Whether its limits on objectives and outputs have.
        constraints: Whether its constraint functions may have.
    """

    parts: list[str]
    limits: bool
    constraints: bool


def model_changes(saved: Recording, problem: Problem, fingerprint: Fingerprint) -> ModelChanges:
    old = saved.setup.problem.source or {}
    new = problem.source or {}
    parts = _changed_code(saved.setup.problem, problem)
    changed = differing(saved.model, fingerprint)
    limits = LIMITS in changed
    if old.get("kind") == new.get("kind") == "python" and not parts:
        limits = code_digest(str(old["text"])) != code_digest(str(new["text"])) or limits
    in_constraints = [name for name in changed if name.startswith(CONSTRAINTS)]
    added_or_removed = _has_constraints(saved.model) != _has_constraints(fingerprint)
    if old and new:  # a file's text says more than its compiled code, which varies with Python
        parts += changed_data(saved.model, fingerprint)
    elif saved.model and not (old or new):
        parts += changed_data(saved.model, fingerprint)
        parts += [name.removeprefix(CONSTRAINTS).strip() for name in in_constraints]
        if added_or_removed:
            parts.append("the constraints")
    constraints = bool(parts) and (bool(in_constraints) or added_or_removed)
    return ModelChanges(list(dict.fromkeys(parts)), limits, constraints)


def _changed_code(saved: Problem, problem: Problem) -> list[str]:
    """Name the files whose code has changed, apart from the limits in it."""
    old = saved.source or {}
    new = problem.source or {}
    if old.get("kind", "python") != new.get("kind", "python"):
        return ["the kind of problem"]
    if not new:  # a script may have imported the file that was run before
        return changed_files(saved)
    names = changed_modules(old, new)
    if old.get("kind") == "python":
        digests = {code_digest(str(each["text"]), with_limits=False) for each in (old, new)}
        if len(digests) > 1:
            names.insert(0, Path(new["path"]).name)
    return names


def changed_modules(old: Source, new: Source) -> list[str]:
    """Name the imported files whose code differs between two sources of a Python problem."""
    return differing(old.get("modules", {}), new.get("modules", {}))


def changed_files(problem: Problem) -> list[str]:
    """Name the files of a problem that are no longer as they were when it was made.

    Comments do not count, and neither does a file that is gone. Nothing is run.
    """
    source = problem.source or {}
    if "path" not in source:
        return []
    path = Path(str(source["path"]))
    names = []
    with contextlib.suppress(HivefrontError, OSError, ValueError):
        if path.is_file() and _means_another_problem(source, read_text(path, MAX_PYTHON_BYTES)):
            names.append(path.name)
    for name, digest in source.get("modules", {}).items():
        if file_digest(path.parent / name) not in (digest, None):
            names.append(name)
    return names


def _means_another_problem(source: Source, text: str) -> bool:
    saved = str(source["text"])
    if source["kind"] == "python":
        return code_digest(text) != code_digest(saved)
    try:
        return repr(parse_toml(text)) != repr(parse_toml(saved))  # the order counts too
    except HivefrontError:
        return text != saved


def _has_constraints(fingerprint: Mapping[str, str]) -> bool:
    return any(name.startswith(CONSTRAINTS) for name in fingerprint)
