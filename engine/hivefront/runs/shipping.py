"""Sending a problem to another process."""

import contextlib
import functools
import io
import json
import sys
from typing import Any, NamedTuple

import cloudpickle

from hivefront.problems import problem_from_source
from hivefront.problems.problem import Problem

_CACHED_FUNCTION = type(functools.cache(len))


class Parcel(NamedTuple):
    source: str | None
    pickled: bytes | None


def pack_problem(problem: Problem) -> Parcel:
    """A problem's file runs again there. Its pickle stands in, should it need files from here."""
    source = json.dumps(dict(problem.source)) if problem.source and problem._runnable else None
    if source and problem.compiled and problem.source and problem.source["kind"] != "python":
        return Parcel(source, None)
    for name, module in list(sys.modules.items()):
        if name.startswith("hivefront_problem_"):  # a file that was run, which nobody can import
            cloudpickle.register_pickle_by_value(module)
    with contextlib.suppress(*[Exception] * bool(source)):
        return Parcel(source, pickled(problem))
    return Parcel(source, None)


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
