"""Objectives that machine code can call."""

import functools
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from hivefront.compiler.address_table import AddressTable
from hivefront.compiler.compiled import Compiled, compiler_works, seconds_to_load
from hivefront.compiler.kernels import call, kernel, plain_address
from hivefront.core.arrays import Floats

_PLAIN_SECONDS_A_ROW = 2e-5
_MOST_PLAIN_SECONDS = 1.5


class Code(Protocol):
    """An objective as a C function, with the constants that it reads."""

    @property
    def data(self) -> Floats: ...

    @property
    def compiled(self) -> Compiled | None:
        """What numba has to make first, if anything."""

    def address(self, native: bool) -> int:
        """Unless `native`, an address that only plain Python can call will do."""


class KernelCode(NamedTuple):
    """A benchmark's objective: a Python function that numba compiles."""

    function: Callable[..., float]
    data: Floats

    @property
    def compiled(self) -> Compiled:
        return _compiled(self.function)

    def address(self, native: bool) -> int:
        return int(self.compiled.load().address) if native else plain_address(self.function)


class _RowsToEvaluate(NamedTuple):
    address: int
    data: Floats
    X: Floats
    answers: Floats


def evaluate_rows(code: Code, X: Floats, n_obj: int) -> Floats:
    """Return the objectives and the violation for each row of X.

    Plain Python does the work until it has cost as much time as compiling would.
    """
    parts = [part for part in (_FILL_ANSWERS, code.compiled) if part]
    loaded = all(part.code for part in parts)
    wait = 0.0 if loaded else min(seconds_to_load(parts), _MOST_PLAIN_SECONDS)
    spent = _FILL_ANSWERS.plain_seconds + len(X) * _PLAIN_SECONDS_A_ROW
    native = spent >= wait and compiler_works()
    rows = _RowsToEvaluate(code.address(native), code.data, X, np.empty((len(X), n_obj + 1)))
    if native:
        table = AddressTable(rows)
        _FILL_ANSWERS.load(rows)(table.address)
    else:
        _FILL_ANSWERS.plain_seconds = spent
        _fill_answers(rows)
    return rows.answers


@kernel
def _fill_answers(rows: _RowsToEvaluate) -> None:
    for row in range(len(rows.X)):
        rows.answers[row, -1] = call(rows.address, rows.X[row], rows.answers[row, :-1], rows.data)


_compiled = functools.cache(Compiled)
_FILL_ANSWERS = Compiled(_fill_answers)
