"""Sending a problem to another process."""

import contextlib
import functools
import io
import json
import weakref
from typing import Any, NamedTuple

import cloudpickle

from hivefront.problems import problem_from_source
from hivefront.problems.problem import Problem
from hivefront.problems.scope import Scope

_CACHED_FUNCTION = type(functools.cache(len))


class Parcel(NamedTuple):
    source: str | None
    pickled: bytes | None


_parcels: weakref.WeakKeyDictionary[Problem, Parcel] = weakref.WeakKeyDictionary()


def pack_problem(problem: Problem) -> Parcel:
    """A problem's file runs again there. Its pickle stands in, should it need files from here."""
    if problem._scope and problem.source:
        if problem not in _parcels:
            source = json.dumps({**problem.source, "token": problem._scope.token})
            _parcels[problem] = Parcel(source, _pickled_file(problem, problem._scope))
        return _parcels[problem]
    if problem.compiled and problem.source:
        return Parcel(json.dumps(dict(problem.source)), None)
    return Parcel(None, pickled(problem))


def _pickled_file(problem: Problem, scope: Scope) -> bytes | None:
    scope.enter()
    cloudpickle.register_pickle_by_value(scope.main)
    try:
        return pickled(problem)
    except Exception:
        return None
    finally:
        cloudpickle.unregister_pickle_by_value(scope.main)


@functools.lru_cache(maxsize=32)
def unpack_problem(parcel: Parcel) -> Problem:
    if parcel.source:
        with contextlib.suppress(*[Exception] * bool(parcel.pickled)):
            return problem_from_source(json.loads(parcel.source), trusted=True)
    problem: Problem = cloudpickle.loads(parcel.pickled)
    return problem


def pickled(value: object) -> bytes:
    stream = io.BytesIO()
    _Pickler(stream).dump(value)
    return stream.getvalue()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, _CACHED_FUNCTION) and value.__module__ == "__main__":
            return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Any, options: dict[str, Any]) -> Any:
    return functools.lru_cache(**options)(function)
