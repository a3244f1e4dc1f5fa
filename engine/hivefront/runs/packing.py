"""Sending a problem to another process, so that it is the same problem there.

The other process runs the problem's file, or imports its modules, as the user's program did. That
gives it its own pools and scratch folders. But a model that is fitted at random would come out
differently. So if its numbers differ from the sender's, a copy of the sender's problem is used.
"""

import contextlib
import functools
import json
import weakref
from dataclasses import dataclass, field, replace

import cloudpickle

from hivefront.problems import problem_from_source
from hivefront.problems.import_scope import ImportScope
from hivefront.problems.problem import Problem
from hivefront.problems.user_modules import user_modules
from hivefront.runs.fingerprint import changed_data, fingerprint_of
from hivefront.runs.pickling import numbers_digest, pickled


@dataclass(frozen=True)
class PackedProblem:
    """What another process needs to make a problem.

    Attributes:
        source: Its source as JSON. It is tried first.
        pickled: Its pickle, which names the modules that it needs.
        copy: A pickle that holds what it needs of the user's modules too.
        digest: The `numbers_digest` of that copy. Without one, the copy is always used.
        data: If no copy could be made, the items of the fingerprint of its data.
    """

    source: str | None
    pickled: bytes | None
    copy: bytes | None = field(default=None, repr=False)
    digest: str | None = field(default=None, repr=False)
    data: tuple[tuple[str, str], ...] = field(default=(), repr=False)

    def exact(self) -> "PackedProblem":
        """Return a package that always gives the copy of the sender's problem, if there is one."""
        return replace(self, digest=None)


_packed_files: weakref.WeakKeyDictionary[Problem, PackedProblem] = weakref.WeakKeyDictionary()


def pack_problem(problem: Problem) -> PackedProblem:
    scope = problem.evaluator.scope
    if scope and problem.source:
        if problem not in _packed_files:
            _packed_files[problem] = _with_copy(_packed_file(problem, scope), problem)
        return _packed_files[problem]
    if problem.compiled and problem.source:
        return PackedProblem(json.dumps(dict(problem.source)), None)
    return _with_copy(PackedProblem(None, pickled(problem)), problem)


def _packed_file(problem: Problem, scope: ImportScope) -> PackedProblem:
    # The token keeps `unpack_problem` from reusing an earlier run of the same text.
    source = json.dumps({**(problem.source or {}), "token": scope.token})
    scope.enter()
    try:
        return PackedProblem(source, pickled(problem, [scope.main]))
    except Exception:
        return PackedProblem(source, None)


def _with_copy(packed: PackedProblem, problem: Problem) -> PackedProblem:
    modules = user_modules()
    try:
        copy = pickled(problem, modules)
        if packed.source or copy != packed.pickled:
            return replace(packed, copy=copy, digest=numbers_digest(problem, modules))
    except Exception:  # it holds something that cannot be copied
        return replace(packed, data=tuple(fingerprint_of(problem, data_only=True).items()))
    return packed


@functools.lru_cache(maxsize=32)  # later, calls may have changed its arrays
def differs_here(packed: PackedProblem) -> bool:
    """Whether a problem that could not be copied has other data here than its sender has."""
    if not packed.data:
        return False
    here = fingerprint_of(unpack_problem(packed), data_only=True)
    return bool(changed_data(dict(packed.data), here))


@functools.lru_cache(maxsize=32)
def unpack_problem(packed: PackedProblem) -> Problem:
    problem = _made_again(packed)
    with contextlib.suppress(Exception):
        if packed.copy and numbers_digest(problem, user_modules()) != packed.digest:
            copy: Problem = cloudpickle.loads(packed.copy)
            copy.evaluator.scope = problem.evaluator.scope
            return copy
    return problem


def _made_again(packed: PackedProblem) -> Problem:
    if packed.source:
        try:
            return problem_from_source(json.loads(packed.source), trusted=True)
        except Exception:
            if not packed.pickled:
                raise
    problem: Problem = cloudpickle.loads(packed.pickled)
    return problem
