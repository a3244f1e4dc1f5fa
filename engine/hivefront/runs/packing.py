"""Sending a problem to another process."""

import functools
import io
import json
import weakref
from collections.abc import Callable
from typing import Any, NamedTuple

import cloudpickle

from hivefront.problems import problem_from_source
from hivefront.problems.import_scope import ImportScope
from hivefront.problems.problem import Problem

_CACHED_FUNCTION = type(functools.cache(len))


class PackedProblem(NamedTuple):
    """A problem's source as JSON, its pickle, or both. The source is tried first."""

    source: str | None
    pickled: bytes | None


_packed_files: weakref.WeakKeyDictionary[Problem, PackedProblem] = weakref.WeakKeyDictionary()


def pack_problem(problem: Problem) -> PackedProblem:
    """A Python file runs again in the other process. If it fails there, its pickle is used."""
    scope = problem.evaluator.scope
    if scope and problem.source:
        if problem not in _packed_files:
            # The token keeps `unpack_problem` from reusing an earlier run of the same text.
            source = json.dumps({**problem.source, "token": scope.token})
            _packed_files[problem] = PackedProblem(source, _pickled_file(problem, scope))
        return _packed_files[problem]
    if problem.compiled and problem.source:
        return PackedProblem(json.dumps(dict(problem.source)), None)
    return PackedProblem(None, pickled(problem))


def _pickled_file(problem: Problem, scope: ImportScope) -> bytes | None:
    scope.enter()
    cloudpickle.register_pickle_by_value(scope.main)
    try:
        return pickled(problem)
    except Exception:
        return None
    finally:
        cloudpickle.unregister_pickle_by_value(scope.main)


@functools.lru_cache(maxsize=32)
def unpack_problem(packed: PackedProblem) -> Problem:
    if packed.source:
        try:
            return problem_from_source(json.loads(packed.source), trusted=True)
        except Exception:
            if not packed.pickled:
                raise
    problem: Problem = cloudpickle.loads(packed.pickled)
    return problem


def pickled(value: object) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(value)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also pickles a script's functions that have an `lru_cache`."""

    def reducer_override(self, value: Any) -> object:
        if isinstance(value, _CACHED_FUNCTION) and value.__module__ == "__main__":
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., object], options: dict[str, Any]) -> object:
    return functools.lru_cache(**options)(function)
