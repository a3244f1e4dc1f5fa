"""Objectives that machine code can call."""

import functools
from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from hivefront.compiler.address_table import AddressTable
from hivefront.compiler.compiled import Compiled, compiler_is_off, seconds_to_load
from hivefront.compiler.kernels import call, kernel, plain_address
from hivefront.core.arrays import Floats

_PLAIN_ROW = 2e-5  # seconds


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
    function: Callable[..., float]
    data: Floats

    @property
    def compiled(self) -> Compiled:
        return _compiled(self.function)

    def address(self, native: bool) -> int:
        return int(self.compiled.load().address) if native else plain_address(self.function)


class _Rows(NamedTuple):
    address: int
    data: Floats
    X: Floats
    answers: Floats


def evaluate_rows(code: Code, X: Floats, n_obj: int) -> Floats:
    parts = [each for each in (_ROWS, code.compiled) if each]
    wait = 0.0 if all(each.code for each in parts) else min(seconds_to_load(parts), 1.5)
    spent = _ROWS.plain_seconds + len(X) * _PLAIN_ROW
    native = spent >= wait and not compiler_is_off()
    rows = _Rows(code.address(native), code.data, X, np.empty((len(X), n_obj + 1)))
    if native:
        table = AddressTable(rows)
        _ROWS.load(rows)(table.address)
    else:
        _ROWS.plain_seconds = spent
        _fill_answers(rows)
    return rows.answers


@kernel
def _fill_answers(rows: _Rows) -> None:
    for row in range(len(rows.X)):
        rows.answers[row, -1] = call(rows.address, rows.X[row], rows.answers[row, :-1], rows.data)


_compiled = functools.cache(Compiled)
_ROWS = Compiled(_fill_answers)
