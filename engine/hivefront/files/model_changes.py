"""Finding out whether a saved run's model has changed since."""

import contextlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from hivefront.errors import HivefrontError
from hivefront.limits import MAX_PYTHON_BYTES
from hivefront.problems.problem import Problem
from hivefront.problems.source_digests import code_digest, file_digest
from hivefront.runs.fingerprint import CONSTRAINTS, LIMITS, Fingerprint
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
    """A part that only one of the two has is no evidence: it may be a cache, or a late import."""
    old = saved.setup.problem.source or {}
    new = problem.source or {}
    changed = []
    if bool(old) == bool(new):  # or the two fingerprints were taken in different ways
        changed = _differing(saved.model, fingerprint)
    parts = changed_modules(old, new)
    limits = LIMITS in _differing(saved.model, fingerprint)
    if old.get("kind") == new.get("kind") == "python":
        texts = (str(old["text"]), str(new["text"]))
        if len({code_digest(text, with_limits=False) for text in texts}) > 1:
            parts.insert(0, Path(new["path"]).name)
        elif len({code_digest(text) for text in texts}) > 1:
            limits = True
    elif old.get("kind", "python") != new.get("kind", "python"):
        parts.append("the kind of problem")
    elif not new:  # a script may have imported the file that was run before
        parts += changed_files(saved.setup.problem)
    files_changed = bool(parts)
    constraints = any(name.startswith(CONSTRAINTS) for name in changed)
    for name in changed:
        # A file's text says more than its compiled code, which depends on Python's version.
        if name != LIMITS and not (new and name.startswith(CONSTRAINTS)):
            parts.append(name.removeprefix(CONSTRAINTS).strip())
    if _has_constraints(saved.model) != _has_constraints(fingerprint):
        constraints = True
        if saved.model and not files_changed and bool(old) == bool(new):
            parts.append("the constraints")
    return ModelChanges(list(dict.fromkeys(parts)), limits, constraints and bool(parts))


def changed_modules(old: Source, new: Source) -> list[str]:
    """Name the imported files whose code differs between two sources of a Python problem."""
    return _differing(old.get("modules", {}), new.get("modules", {}))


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


def _differing(old: Mapping[str, str], new: Mapping[str, str]) -> list[str]:
    return [name for name, part in old.items() if new.get(name, part) != part]


def _has_constraints(fingerprint: Mapping[str, str]) -> bool:
    return any(name.startswith(CONSTRAINTS) for name in fingerprint)
